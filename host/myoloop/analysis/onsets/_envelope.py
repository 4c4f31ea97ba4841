"""Activity from the wavelet envelope: band powers over rest's, divided into two states."""

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from myoloop._arrays import Bools, Floats
from myoloop.analysis.onsets._kernels import segment
from myoloop.analysis.wavelets.internal import FilterBank, filter_bank

_WAVELET = "db2"  # short, so that edges stay sharp
_FRAME_S = 0.004
_SILENT_DB, _SPIKE_DB = -20.0, 18.0
_GUARD_S = 0.1
_CHUNK_FRAMES = 2048
_SMOOTHING_FRAMES = 3
_THRESHOLD_RANGE_DB = (3.0, 12.0)
_THRESHOLD_SHARE = 0.45  # of the way from rest to typical activity
_LEAST_CONTRAST_DB = 4.0
_WEAK_S, _WEAK_CONTRAST_DB, _WEAK_SPREADS = 0.5, 1.8, 3.0
_MOST_EVIDENCE_DB = 6.5  # so that a lone spike, however large, is not a burst


def frame_length(rate_hz: float) -> int:
    return max(1, round(_FRAME_S * rate_hz))


def wavelet_activity(
    white: Floats, rest: Bools, rate_hz: float, shortest_s: float, threshold_db: float | None
) -> tuple[Bools, Floats, float]:
    """A state and the envelope (dB over rest) for each frame, and the threshold used.

    A first pass finds the activity. The second takes rest from all that is left, weights
    each band by how much the activity shows in it, and sets the threshold between the two levels.
    """
    bank, frame = filter_bank(_WAVELET, rate_hz), frame_length(rate_hz)
    powers = _band_powers(bank, white, frame)
    quiet = rest[: powers.shape[1] * frame : frame]
    cost = _MOST_EVIDENCE_DB * shortest_s * rate_hz / frame / 2
    level_db = _THRESHOLD_RANGE_DB[0] if threshold_db is None else threshold_db
    envelope = _decibels(bank.shares, _over_rest(powers, quiet))
    active = _states(envelope - level_db, cost)
    if not active.any():
        weak = (
            _weak_activity(envelope, frame / rate_hz, shortest_s) if threshold_db is None else None
        )
        return (active, envelope, level_db) if weak is None else (weak[0], envelope, weak[1])

    guard = max(1, round(_GUARD_S * rate_hz / frame))
    calm = minimum_filter1d(~active & (envelope < _SPIKE_DB), guard) & (envelope > _SILENT_DB)
    ratios = _over_rest(powers, quiet | calm)
    gains = np.maximum(ratios @ active / active.sum(), 1.01)
    envelope = _decibels(bank.shares * (1 - 1 / gains), ratios)
    if threshold_db is None:
        level_db = _threshold_db(float(np.median(envelope[active])))
    return _states(envelope - level_db, cost), envelope, level_db


def _weak_activity(
    envelope: Floats, frame_s: float, shortest_s: float
) -> tuple[Bools, float] | None:
    """A rise too small for the threshold counts if it lasts, and the level has just two states."""
    slow = uniform_filter1d(envelope, round(_WEAK_S / frame_s))
    level_db = float(np.percentile(slow, [10, 95]).mean())
    cost = _WEAK_CONTRAST_DB / 4 * max(2 * _WEAK_S, shortest_s) / frame_s
    active = _states(envelope - level_db, cost)
    if active[0] or active[-1] or not active.any():
        return None  # with rest on one side only, it may be rest that wanders
    loud, quiet = slow[active], slow[~active]
    contrast_db = np.median(loud) - np.median(quiet)
    spread_db = max(float(np.ptp(np.percentile(state, [25, 75]))) for state in (loud, quiet))
    stands_out = contrast_db > max(_WEAK_CONTRAST_DB, _WEAK_SPREADS * spread_db)
    return (active, level_db) if stands_out else None


def _threshold_db(typical_db: float) -> float:
    if typical_db < _LEAST_CONTRAST_DB:  # that was only rest wandering
        return 2 * _THRESHOLD_RANGE_DB[0]
    return float(np.clip(_THRESHOLD_SHARE * typical_db, *_THRESHOLD_RANGE_DB))


def _band_powers(bank: FilterBank, white: Floats, frame: int) -> Floats:
    frames = len(white) // frame
    padded, powers = np.pad(white, bank.margin, "reflect"), np.empty((bank.levels, frames))
    for first in range(0, frames, _CHUNK_FRAMES):
        last = min(first + _CHUNK_FRAMES, frames)
        details = bank.inner(padded[first * frame : last * frame + 2 * bank.margin])
        powers[:, first:last] = (details**2).reshape(bank.levels, -1, frame) @ np.ones(frame)
    return powers


def _over_rest(powers: Floats, quiet: Bools) -> Floats:
    # The floor stands in for the noise where rest is perfectly silent.
    resting = np.maximum(powers @ quiet / quiet.sum(), 1e-5 * powers.mean(axis=1))
    return np.asarray(powers / resting[:, None])


def _decibels(weights: Floats, ratios: Floats) -> Floats:
    smooth = uniform_filter1d(weights @ ratios / weights.sum(), _SMOOTHING_FRAMES)
    return np.asarray(10 * np.log10(np.maximum(smooth, 1e-3)))


def _states(excess_db: Floats, switch_cost: float) -> Bools:
    states = np.empty(len(excess_db), np.uint8)
    segment(np.clip(excess_db, -_MOST_EVIDENCE_DB, _MOST_EVIDENCE_DB), switch_cost, states)
    return states.view(bool)
