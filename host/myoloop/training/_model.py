"""A trained model: the blob that boards run, and what the host keeps beside it."""

from dataclasses import dataclass, replace

from myoloop._arrays import Ints
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.core import Chain
from myoloop.core.internal import Blob, parse
from myoloop.profiles import Profile
from myoloop.profiles.internal import Compiled, Target, compile_profile
from myoloop.training._scaling import Scaling
from myoloop.training._windows import Windows


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """Made by `train` or `load_model`. `blob`, `chain`, `classes` and `profile` are public."""

    blob: bytes
    """All that a board needs."""
    chain: Chain
    profile: Profile
    scaling: Scaling
    classifier: str
    envelope_ranges: tuple[tuple[float, float], ...]
    windows: Windows
    """What it was trained on, for adapting it later."""
    test_vectors: Ints
    """Core samples that a board must agree on before it keeps the model."""
    sources: tuple[str, ...]

    @property
    def classes(self) -> tuple[str, ...]:
        """Empty for control straight from the muscles."""
        return Blob.from_bytes(self.blob).classes

    @property
    def actions(self) -> dict[str, str]:
        """In words, what the profile makes each class do."""
        return self._compile(self.profile).actions

    def with_profile(self, profile: Profile | PathLike) -> "Model":
        """The same recogniser with other outputs: a `Profile`, a built-in's name or a TOML file."""
        profile = profile if isinstance(profile, Profile) else Profile.load(profile)
        section = ("profile", self._compile(profile).data)
        blob = Blob.from_bytes(self.blob).with_sections(section).to_bytes()
        parse(blob)
        return replace(self, blob=blob, profile=profile)

    def require_classifier(self) -> None:
        if not self.classes:
            raise InputError(
                "this model has no classifier: it drives its outputs from the envelope"
            )

    def _compile(self, profile: Profile) -> Compiled:
        chain = self.chain
        return compile_profile(
            profile, Target(self.classes, chain.rate_hz, chain.channels, self.envelope_ranges)
        )
