"""A trained model: the blob that boards run, and what the host keeps beside it."""

import shlex
from dataclasses import dataclass, field, replace

from myoloop._arrays import Ints
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.core import Chain
from myoloop.core.internal import Blob, parse, unpack
from myoloop.profiles import Profile
from myoloop.profiles.internal import Compiled, Target, as_released, blanking_of, compile_profile
from myoloop.recordings.internal import IGNORE, LOCK, REST
from myoloop.training._intake import Intake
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
    intake: Intake = field(default_factory=Intake)
    blanking: tuple[int, int] | None = None
    """The period of the pulses that it was trained with, and the samples blanked after each."""
    spares: tuple[bytes, ...] = ()
    """For doing without each channel. They are in the blob only if the profile carries on."""

    @property
    def classes(self) -> tuple[str, ...]:
        """Empty for control straight from the muscles."""
        return Blob.from_bytes(self.blob).classes

    @property
    def actions(self) -> dict[str, str]:
        """In words, what the profile makes each class do."""
        return compiled_for(self, self.profile).actions

    def with_profile(self, profile: Profile | PathLike) -> "Model":
        """The same recogniser with other outputs: a `Profile`, a built-in's name or a TOML file."""
        profile = profile if isinstance(profile, Profile) else Profile.load(profile)
        profile = profile if is_guarded(self) else as_released(profile)
        compiled = compiled_for(self, profile)
        blob = Blob.from_bytes(self.blob).without("caution", "spare")
        blob = blob.with_sections(("profile", compiled.data))
        if compiled.caution:
            spares = self.spares if unpack("caution", compiled.caution)["on_loss"] else ()
            blob = blob.with_sections(
                ("caution", compiled.caution), *(("spare", s) for s in spares)
            )
        data = blob.to_bytes()
        parse(data)
        return replace(self, blob=data, profile=profile)

    def require_classifier(self) -> None:
        if not self.classes:
            raise InputError(
                "this model has no classifier: it drives its outputs from the envelope"
            )


def is_guarded(model: Model) -> bool:
    """Whether it rejects strange windows and watches its electrodes. Version 1 does neither."""
    return bool(Blob.from_bytes(model.blob).section("electrodes"))


def rest_of(model: Model) -> str | None:
    """The class that is rest, by its signal or, in version 1, by its name."""
    blob = Blob.from_bytes(model.blob)
    if meanings := blob.section("meanings"):
        return dict(enumerate(blob.classes)).get(unpack("meanings", meanings)["rest"])
    return REST if REST in blob.classes else None


def gestures_of(model: Model) -> tuple[str, ...]:
    """The classes that are meant to move something."""
    return tuple(name for name in model.classes if name not in (rest_of(model), IGNORE, LOCK))


def compiled_for(model: Model, profile: Profile) -> Compiled:
    chain = model.chain
    sampling = chain.rate_hz, chain.hop_ms, chain.channels, model.envelope_ranges
    return compile_profile(
        profile, Target(model.classes, *sampling, is_guarded(model), rest_of(model))
    )


def profile_warnings(model: Model) -> tuple[str, ...]:
    compiled, warnings = compiled_for(model, model.profile), []
    if compiled.unplaced and compiled.caution:
        option = shlex.quote(f"{compiled.unplaced[0]}=POSE")
        warnings.append(
            f"the profile has nothing for {', '.join(compiled.unplaced)}, so that moves nothing. "
            f"Give --pose {option}, with one of {', '.join(compiled.choices)}"
        )
    blanking = blanking_of(model.profile, model.chain.rate_hz)
    if blanking and model.chain.of_levels:
        warnings.append(
            "a faulty envelope or rectified sensor goes unnoticed, and can pass for rest or for a "
            "gesture: use raw EMG to stimulate anyone"
        )
    if blanking not in (None, model.blanking):
        warnings.append(
            "the model was not trained for this profile's pulses, so it will understand less "
            "during stimulation: train it with this profile"
        )
    return tuple(warnings)
