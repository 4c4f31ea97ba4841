"""Learning the course in time of a brief lock gesture, such as a snap. See myo_lock.h."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from myoloop._arrays import Floats, Ints
from myoloop.core import Chain
from myoloop.core.internal import MYO, pack
from myoloop.recordings import Recording
from myoloop.recordings.internal import LOCK

_BRIEF_S = 0.8
_PEAK = MYO["LOCK_BEFORE"]
_TAPS = _PEAK + np.array([-14, -10, -6, -3, 3, 6])
# In sixteenths of an octave. A few repetitions understate how much the next will differ.
_LEAST_LEVEL_SPREAD, _LEAST_SHARE_SPREAD = 4.0, 2.0
# The most that a gesture may cost, for each deviation that is summed.
_COST_A_DEVIATION = 1.8


def _brief_locks(recording: Recording) -> list[tuple[int, int, int]]:
    locks = [
        stretch for stretch in recording.stretches() if recording.classes[stretch.label] == LOCK
    ]
    brief = (
        locks
        and np.median([stop - start for start, stop, _ in locks]) < _BRIEF_S * recording.rate_hz
    )
    return list(locks) if brief else []


def with_whole_locks(recording: Recording, chain: Chain) -> Recording:
    """Each brief lock's label widened, where it must be, to hold a window or two."""
    if not (locks := _brief_locks(recording)) or recording.labels is None:
        return recording
    labels = recording.labels.copy()
    for start, stop, label in locks:
        short = max(0, chain.window + 2 * chain.hop - (stop - start)) // 2
        labels[max(0, start - short) : stop + short] = label
    return replace(recording, labels=labels)


def lock_courses(recording: Recording, ends: Ints, levels: Ints) -> list[Floats]:
    """Windows × channels around the peak of each brief lock, given each window's levels."""
    logarithms = 16 * np.log2(np.maximum(levels, 1)) - 0.5
    courses = []
    for start, stop, _ in _brief_locks(recording):
        within = np.flatnonzero((ends > start) & (ends <= stop))
        if len(within):
            peak = within[logarithms[within].mean(axis=1).argmax()]
            around = peak - _PEAK + np.arange(MYO["LOCK_WINDOWS"])
            courses.append(logarithms[np.clip(around, 0, len(ends) - 1)])
    return courses


def _weights(values: Floats, least_spread: float) -> list[int]:
    variances = values.var(axis=0)
    spreads = np.sqrt((variances + variances.mean()) / 2 + least_spread**2)
    weights: list[int] = np.rint(256 / spreads).astype(int).tolist()
    return weights


def lock_section(courses: Sequence[Floats]) -> bytes:
    stacked = np.array(courses)
    peaks, means = stacked[:, _PEAK], stacked.mean(axis=2)
    drops = means[:, [_PEAK]] - means[:, _TAPS]
    marks = zip(
        np.rint(np.maximum(peaks.mean(axis=0), 0)).astype(int).tolist(),
        _weights(peaks - means[:, [_PEAK]], _LEAST_SHARE_SPREAD),
        strict=True,
    )
    return pack(
        "lock",
        most_cost=round(4 * _COST_A_DEVIATION * (peaks.shape[1] + 1 + len(_TAPS))),
        peak_weight=_weights(means[:, [_PEAK]], _LEAST_LEVEL_SPREAD)[0],
        windows=_TAPS.tolist(),
        drops=np.rint(np.maximum(drops.mean(axis=0), 0)).astype(int).tolist(),
        weights=_weights(drops, _LEAST_LEVEL_SPREAD),
    ) + b"".join(pack("mark", level=level, weight=weight) for level, weight in marks)
