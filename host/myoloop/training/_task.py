"""What a classifier is told besides its windows, and how features answer to effort."""

from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Bools, Floats
from myoloop.core import Chain
from myoloop.core.internal import FEATURE_KINDS, group_sizes
from myoloop.recordings.internal import REST

_OCTAVE = 256 / np.log(2)


@dataclass(frozen=True, eq=False)
class Task:
    chain: Chain
    classes: tuple[str, ...]
    hidden: tuple[int, ...] = ()
    """Units in each of an MLP's hidden layers."""
    rest: str | None = REST
    guarded: bool = False
    """Whether the model is to reject windows that are far from every class."""

    @property
    def active(self) -> Bools:
        """The classes that can be made harder or more softly."""
        return np.array([name != self.rest for name in self.classes])

    def of_kind(self, *kinds: str) -> Bools:
        """Which features are of these kinds."""
        return self._each_feature([group.kind in kinds for group in self.chain.groups]) > 0

    @property
    def of_signs(self) -> Bools:
        return self._each_feature([FEATURE_KINDS[g.kind].of_signs for g in self.chain.groups]) > 0

    @property
    def of_channels(self) -> Bools:
        """Channels in use × features: whether the channel has a part in the feature."""
        parts = [name.split("_") for name in self.chain.feature_names]
        return np.array(
            [[f"ch{index + 1}" in part for part in parts] for index in self.chain.channels]
        )

    def effort_slopes(self, features: Floats) -> Floats:
        """How each feature moves with the natural logarithm of the signal's gain."""
        groups = self.chain.groups
        kinds = [FEATURE_KINDS[group.kind] for group in groups]
        sizes = group_sizes(self.chain)
        logarithmic = np.concatenate([*map(np.resize, (kind.logarithms for kind in kinds), sizes)])
        units = self._each_feature([2.0**-group.shift for group in groups])
        powers = self._each_feature([kind.gain_power for kind in kinds])
        slopes: Floats = _OCTAVE * units * logarithmic + powers * features
        return slopes

    def _each_feature(self, values: list[float]) -> Floats:
        return np.repeat(np.array(values, np.float64), group_sizes(self.chain))
