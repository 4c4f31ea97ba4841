"""The named sets of features."""

from dataclasses import replace

import numpy as np

from myoloop._errors import InputError
from myoloop.core import FeatureGroup
from myoloop.core.internal import FEATURE_KINDS, MYO
from myoloop.training._levels import LEVEL_FEATURES

Groups = tuple[FeatureGroup, ...]

DEFAULT = "default"

# One count of a 10-bit ADC, in the core's threshold units.
_ONE_COUNT = 4
# The neurons' mean input over the labelled windows, in Izhikevich's units.
_MEAN_CURRENT = 30.0
# See myo_spiking.h.
_GAIN_UNIT = 2**22 / 100

FEATURE_SETS: dict[str, Groups] = {
    # In order of worth, since many channels or classes leave room for only the first few.
    DEFAULT: (
        FeatureGroup("log_abs", 0),
        FeatureGroup("log_abs", 1),
        FeatureGroup("root_abs", 1),
        FeatureGroup("log_abs", 3),
        FeatureGroup("sign_pairs", 1),
        FeatureGroup("sign_pairs", 0, 1),
        FeatureGroup("sign_pairs", 2),
        FeatureGroup("root_abs", 2),
        FeatureGroup("sign_pairs", 2, 1),
        FeatureGroup("root_abs", 0),
        FeatureGroup("log_abs", 2),
    ),
    "rms": (FeatureGroup("rms"),),
    "classic": (
        FeatureGroup("rms"),
        FeatureGroup("mean_abs"),
        FeatureGroup("std"),
        # The variance of a full-scale signal needs 26 bits, so its low ones go.
        FeatureGroup("var", shift=9),
        FeatureGroup("crossings", 0, _ONE_COUNT),
    ),
    "hudgins": (
        FeatureGroup("mean_abs", 0),
        FeatureGroup("mean_abs", 1),
        FeatureGroup("crossings", 0, _ONE_COUNT),
        FeatureGroup("crossings", 1, _ONE_COUNT),
    ),
    "ar": (FeatureGroup("ar"),),
    "spiking": (FeatureGroup("spiking"),),
    "spiking-uninhibited": (FeatureGroup("spiking_uninhibited"),),
}


def feature_groups(name: str, channels: int, signal: str = "raw") -> Groups:
    """The set's groups, but for any that these channels leave empty or leave no room for."""
    if name not in FEATURE_SETS:
        raise InputError(f"there is no feature set '{name}': choose from {', '.join(FEATURE_SETS)}")
    groups, room = [], MYO["MAX_FEATURES"]
    for group in (name == DEFAULT and LEVEL_FEATURES.get(signal)) or FEATURE_SETS[name]:
        if 0 < group.size(channels) <= room:
            groups.append(group)
            room -= group.size(channels)
    return tuple(groups)


def with_spiking_gain(groups: Groups, mean_envelope: float) -> Groups:
    """Set the gain so that this person's gestures neither silence the neurons nor saturate them."""
    gain = _GAIN_UNIT * _MEAN_CURRENT / max(mean_envelope, 1)
    log_gain = int(np.clip(np.rint(16 * np.log2(gain)), 0, 255))
    return tuple(
        replace(g, parameter=log_gain) if FEATURE_KINDS[g.kind].of_neurons else g for g in groups
    )
