"""Telling raw EMG from what a sensor such as the MyoWare has already rectified or smoothed."""

from typing import Literal, TypeAlias

import numpy as np

from myoloop._arrays import Floats
from myoloop.recordings._misprints import wrapping
from myoloop.recordings._recording import Recording
from myoloop.recordings._roles import words_of
from myoloop.recordings._runs import mask_of

SignalKind: TypeAlias = Literal["raw", "rectified", "envelope"]

SLOWEST_RAW_HZ = 100.0

_BLOCK_S = 0.25
_MOST_BLOCKS = 1000
_LAG_S = 0.005
_NEAR_ZERO = 2.5  # standard deviations; rectified noise has its mean at 1.3
_LEVEL_RANGE = 1.5
_ROUGHNESS_RANGE = 3.0
_LOPSIDED = 1.4
_ROUGH = 0.3  # of the level, from one sample to that `_LAG_S` later


def signal_kinds(recording: Recording) -> tuple[SignalKind, ...]:
    """For each channel, ``raw``, ``rectified`` or ``envelope``.

    Raw EMG swings both ways about a steady baseline, while the others rise from a floor. A fast
    envelope shows by its name, or where it holds both rest and effort; else it passes for raw.

    >>> emg = np.random.default_rng(0).normal(size=(2000, 1))
    >>> signal_kinds(Recording(np.hstack([emg, np.abs(emg)]), 1000))
    ('raw', 'rectified')
    """
    emg, rate_hz = recording.emg, recording.rate_hz
    size = min(len(emg), max(5, round(_BLOCK_S * rate_hz)))
    starts = np.linspace(0, len(emg) - size, min(len(emg) // size, _MOST_BLOCKS)).astype(int)
    rows = starts[:, None] + np.arange(0, size, max(1, int(rate_hz / 1000)))
    whole = ~mask_of(recording.gaps, len(emg))[rows].any(axis=1)
    rows = rows[whole] if whole.any() else rows
    captured_hz = min(rate_hz, recording.resampled_from_hz or rate_hz)
    return tuple(
        _kind(values[rows].astype(np.float64), captured_hz, name)
        for values, name in zip(emg.T, recording.channels, strict=True)
    )


def _kind(blocks: Floats, rate_hz: float, name: str) -> SignalKind:
    blocks = blocks[np.ptp(blocks, axis=1) > 0]  # a rail or a dropout says nothing
    if not len(blocks) or blocks.min() < -0.05 * blocks.max() or wrapping(blocks.ravel()):
        return "raw"
    levels, spreads = blocks.mean(axis=1), blocks.std(axis=1)
    lag = min(max(1, round(_LAG_S * blocks.shape[1] / _BLOCK_S)), blocks.shape[1] - 1)
    roughness = (blocks[:, lag:] - blocks[:, :-lag]).std(axis=1)
    low, high = np.percentile(levels, [5, 98])
    calm, rough = np.percentile(roughness, [5, 98])
    bursts = rough > _ROUGHNESS_RANGE * calm
    least, middle, most = np.percentile(blocks, [0.5, 50, 99.5])
    lopsided = most - middle > _LOPSIDED * (middle - least)
    if rate_hz < SLOWEST_RAW_HZ:
        return "raw" if bursts and not lopsided and high - low < spreads.max() else "envelope"
    at_zero = lopsided and np.percentile(levels / spreads, 90) < _NEAR_ZERO
    named = {"env", "envelope", "rms", "rectified"} & set(words_of(name).split())
    rises = high > _LEVEL_RANGE * low and _rises_with_effort(levels, spreads, roughness, bursts)
    if not (at_zero or named or rises):
        return "raw"
    loud = levels >= (low + high) / 2
    return "rectified" if np.median(roughness[loud] / levels[loud]) > _ROUGH else "envelope"


def _rises_with_effort(levels: Floats, spreads: Floats, roughness: Floats, bursts: bool) -> bool:
    """Unlike a baseline that drifts, or that a tug on the cable shifts."""
    low, high = np.percentile(levels, [5, 98])
    loud, quiet = levels > (low + high) / 2, levels < low + (high - low) / 4
    gain = np.median(roughness[loud]) / max(np.median(roughness[quiet]), 1e-300)
    if high - low < np.median(spreads[loud]):
        return False
    # Bursts of raw EMG over a wandering baseline come as often when that is low.
    if bursts and np.percentile(roughness[quiet], 75) > np.median(roughness[loud]):
        return False
    passes = np.count_nonzero(np.diff(loud[loud | quiet]))
    return bool(gain > 1.5 or passes > 1)
