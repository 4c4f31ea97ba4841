"""Training on a sensor that gives the size of the EMG, where the level itself is the signal."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import cast, get_args

import numpy as np

from myoloop._errors import InputError
from myoloop.core import FeatureGroup
from myoloop.core.internal import MYO
from myoloop.recordings import Recording, signal_kinds
from myoloop.recordings.internal import SignalKind

# An envelope's differences depend on how fast it was logged, so a board would see others.
LEVEL_FEATURES = {
    "envelope": (FeatureGroup("log_abs", 0), FeatureGroup("root_abs", 0)),
    "rectified": (
        FeatureGroup("log_abs", 0),
        FeatureGroup("log_abs", 1),
        FeatureGroup("root_abs", 0),
        FeatureGroup("log_abs", 2),
        FeatureGroup("root_abs", 1),
    ),
}
_MOST_BELOW_ZERO = 0.05


def joined(recordings: Sequence[Recording]) -> Recording:
    """The signals end to end, since a file of one gesture does not show what kind they are."""
    first = recordings[0]
    alike = [each for each in recordings if each.emg.shape[1] == first.emg.shape[1]]
    if len(alike) == 1:
        return first
    starts = np.cumsum([0, *(len(each.emg) for each in alike)]).tolist()
    return replace(
        first,
        emg=np.concatenate([each.emg for each in alike]),
        labels=None,
        gaps=tuple(
            (at + start, at + stop)
            for at, each in zip(starts, alike, strict=False)
            for start, stop in each.gaps
        ),
        adc_bits=first.adc_bits if len({each.adc_bits for each in alike}) == 1 else None,
        source=f"{first.source} and {len(alike) - 1} more",
    )


def choose_signal(
    whole: Recording, left_out: Sequence[int], given: str | None
) -> tuple[SignalKind, tuple[str, ...]]:
    """The one kind that all channels are treated as, and what to tell the user of it."""
    if given is not None and given not in get_args(SignalKind):
        known = ", ".join(get_args(SignalKind))
        raise InputError(f"there is no signal '{given}': choose from {known}")
    if given == "raw":
        return "raw", ()
    least, most = whole.emg.min(axis=0).astype(float), whole.emg.max(axis=0).astype(float)
    used = [at for at in range(len(least)) if at not in left_out and least[at] < most[at]]
    signed = bool((least[used] < -_MOST_BELOW_ZERO * most[used]).any())
    if given and signed:
        raise InputError(f"{whole.source} goes below zero, so it is not {given}: drop --signal")
    if given:
        return cast(SignalKind, given), ()
    kinds = signal_kinds(whole)
    levels = [at for at in used if kinds[at] != "raw"]
    if not levels:
        return "raw", ()
    if signed or 2 * len(levels) < len(used):
        numbers = ", ".join(str(at + 1) for at in levels)
        return "raw", (
            f"beside raw EMG, the level of channel {numbers} is filtered away, though it looks "
            "like an envelope or rectified: use sensors of one kind, or give --leave-out",
        )
    slow = whole.rate_hz < MYO["MIN_RATE_HZ"]
    smooth = slow or all(kinds[at] == "envelope" for at in used)
    alone = " One channel tells gestures apart only by their strength." * (len(used) == 1)
    return "envelope" if smooth else "rectified", (
        f"the signal is {'an envelope' if smooth else 'rectified'}, so the model learns its "
        f"level, unfiltered.{alone} If it is raw EMG, give --signal raw",
    )


def slow_timing(rate_hz: float, window_ms: float, hop_ms: float) -> tuple[float, float]:
    """The window and the hop, lengthened if need be so that each hop brings a new sample."""
    step_ms = 1000 / MYO["MIN_RATE_HZ"]
    period_ms = step_ms * math.ceil(1000 / rate_hz / step_ms - 1e-6)
    if not 0 < hop_ms < period_ms or not math.isfinite(window_ms):
        return window_ms, hop_ms
    return period_ms * math.ceil(window_ms / period_ms), period_ms
