"""Activity in a signal that a sensor has already rectified or smoothed: where its level is up."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from myoloop._arrays import Bools, Floats
from myoloop.analysis.onsets._double_threshold import without_brief_states
from myoloop.recordings.internal import run_rows

_SMOOTHING_S = 0.05
_LEAST_RISE = 0.25  # of the resting level
_SPREADS = 6.0
_SHARE = 0.15  # of the way from rest to typical activity


def level_activity(
    values: Floats,
    usable: Bools,
    rest: Bools | None,
    rate_hz: float,
    frame: int,
    shortest_s: float,
    threshold_db: float | None,
) -> tuple[Bools, Floats, float]:
    """A state and the level (dB over rest) for each frame, and the threshold used."""
    frames = slice(0, len(values) // frame * frame, frame)
    level = uniform_filter1d(values, max(1, round(_SMOOTHING_S * rate_hz)))[frames]
    seen = level[usable[frames]] if usable[frames].any() else level
    quiet = level[rest[frames]] if rest is not None and rest[frames].any() else _lowest_state(seen)
    # A sensor that rests at exactly zero has no level of its own to compare with.
    resting = max(float(np.median(quiet)), 0.01 * float(seen.max()), 1e-300)
    ratio = np.maximum(level / resting, 0.03)
    if threshold_db is None:
        spread = 1.48 * float(np.median(np.abs(quiet - np.median(quiet)))) / resting
        sure = 1 + max(_SPREADS * spread, _LEAST_RISE)
        typical = float(np.median(ratio[ratio > sure])) if ratio.max() > sure else sure
        threshold = max((1 + sure) / 2, 1 + _SHARE * (typical - 1))
    else:
        sure = threshold = 10 ** (threshold_db / 20)
    active = without_brief_states(ratio > threshold, max(2, round(shortest_s * rate_hz / frame)))
    for start, stop in run_rows(active):
        active[start:stop] = np.percentile(ratio[start:stop], 75) > sure
    return active, 20 * np.log10(ratio), float(20 * np.log10(threshold))


def _lowest_state(levels: Floats) -> Floats:
    """The levels around the lowest at which the signal dwells, however little of the time."""
    low, high = np.percentile(levels, [5, 98])
    quiet = levels[levels <= low + max((high - low) / 5, _LEAST_RISE * low)]
    middle = np.median(quiet)
    return np.asarray(levels[levels <= middle + 3 * (middle - quiet.min())])
