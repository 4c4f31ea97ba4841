"""Bringing a recording to another rate, and rows with irregular stamps onto an even grid."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from myoloop._arrays import Floats, Numbers
from myoloop._errors import InputError
from myoloop.recordings._holes import with_holes
from myoloop.recordings._limits import MAX_RATE_HZ, check_values
from myoloop.recordings._recording import Recording
from myoloop.recordings._runs import mask_of, merged, runs_of

_PASSED = 0.8  # of the lower rate's band; nothing is left at its edge
_STOPPED_DB = 80.0
_LARGEST_FACTOR = 20_000
_EPOCH_S = 1e9


def resample(recording: Recording, rate_hz: float) -> Recording:
    """The recording at another rate, with its labels and gaps, and nothing moved in time.

    What lies above half the lower rate is filtered out. ADC counts are rounded, and stay counts.

    >>> resample(Recording(np.zeros((44100, 1)), 44100), 1000).emg.shape
    (1000, 1)
    """
    from scipy import signal as dsp

    old_hz, count = recording.rate_hz, len(recording.emg)
    if not (0 < rate_hz <= MAX_RATE_HZ and 1e-4 <= rate_hz / old_hz <= 1e4):
        raise InputError(
            f"cannot bring {recording.source} from {old_hz:g} to {rate_hz:g} Hz: ask for a rate "
            "nearer its own"
        )
    if rate_hz == old_hz:
        return recording
    ratio = Fraction(min(rate_hz, old_hz) / max(rate_hz, old_hz)).limit_denominator(_LARGEST_FACTOR)
    up, down = (ratio if rate_hz < old_hz else 1 / ratio).as_integer_ratio()
    length = -(-count * up // down)
    check_values(length * recording.emg.shape[1], f"{recording.source} at {rate_hz:g} Hz")
    edge = 1 / max(up, down)
    taps, beta = dsp.kaiserord(_STOPPED_DB, (1 - _PASSED) * edge)
    lowpass: Any = dsp.firwin(taps | 1, (1 + _PASSED) / 2 * edge, window=("kaiser", beta))
    emg = np.empty((length, recording.emg.shape[1]))
    for channel, values in enumerate(recording.emg.T):
        level = values.mean(dtype=np.float64)  # so that an offset leaves no ripple
        emg[:, channel] = level + dsp.resample_poly(
            values - level, up, down, window=lowpass, padtype="edge"
        )
    nearest = np.minimum((np.arange(length) * down + up // 2) // up, count - 1)
    gaps = ((start * up // down, math.ceil(stop * up / down)) for start, stop in recording.gaps)
    measured_hz = recording.measured_rate_hz
    return replace(
        recording,
        emg=_in_its_range(emg, recording),
        rate_hz=float(rate_hz),
        labels=None if recording.labels is None else _labels_at(recording, nearest),
        gaps=merged(gaps, length),
        measured_rate_hz=measured_hz and measured_hz * up / down,
        resampled_from_hz=recording.resampled_from_hz or old_hz,
        notes=(*recording.notes, f"Resampled from {old_hz:g} Hz"),
    )


def _labels_at(recording: Recording, rows: Numbers) -> Numbers:
    """Two repetitions of one class stay apart, even if the row between them is passed over."""
    assert recording.labels is not None
    labels = recording.labels[rows].astype(np.int16)
    changes = np.cumsum(np.diff(recording.labels, prepend=recording.labels[0]) != 0)[rows]
    labels[:-1][(labels[:-1] == labels[1:]) & (changes[:-1] != changes[1:])] = -1
    return labels


def _in_its_range(emg: Floats, recording: Recording) -> Numbers:
    if bits := recording.adc_bits:
        return np.clip(np.rint(emg), 0, (1 << bits) - 1).astype("u2" if bits <= 16 else "u4")
    # A filter's ringing must not take an envelope below zero.
    return np.maximum(emg, np.where(recording.emg.min(axis=0) < 0, -np.inf, 0))


def placed_by_stamps(recording: Recording, stamps_s: Floats) -> Recording:
    """Even samples at the recording's rate, where the stamps show that its rows are not.

    Stamps that clump, or that a computer's clock gave to steady rows, tell only when rows arrived.
    """
    steps = np.diff(stamps_s) * recording.rate_hz
    if steps.min(initial=1) < -1:
        raise InputError(
            f"time starts again in {recording.source}, so its rows cannot be put at their times: "
            "split it, or give --time-column none and --rate"
        )
    if len(steps) < 4 or np.mean(steps < 0.2) > 0.05:
        return recording
    # Rounding and late stamps both leave a row near its place on an even grid; a lost row does not.
    drift = np.cumsum(steps - 1)
    steady = np.mean(np.abs(steps - 1) < 0.3) > 0.8
    if steady and (stamps_s[0] > _EPOCH_S or np.median(np.abs(steps - 1)) < 0.02):
        settled = np.minimum.accumulate(drift[::-1])[::-1]
        lost = np.where(steps > 1.6, np.diff(settled, prepend=0), 0).clip(0)
        lost = np.diff(np.rint(np.cumsum(lost)), prepend=0)  # so that roundings do not add up
        return with_holes(recording, None, lost.astype(np.int64))[0] if lost.any() else recording
    if np.ptp(drift) <= 1 and len(np.unique(steps.round(2))) <= 2:
        return recording
    return _interpolated(recording, np.append(0, np.cumsum(steps)))


def _interpolated(recording: Recording, places: Floats) -> Recording:
    """`places` are the rows' times, in samples."""
    from scipy.interpolate import CubicSpline

    check_values(places[-1] * recording.emg.shape[1], recording.source)
    grid = np.arange(math.floor(places[-1] + 1e-6) + 1)
    rows = np.flatnonzero(places - np.maximum.accumulate(np.append(-1, places[:-1])) > 0.1)
    before = np.clip(np.searchsorted(places[rows], grid, "right") - 1, 0, len(rows) - 2)
    paused = (np.diff(places[rows])[before] > 3) & (grid > places[rows][before] + 0.5)
    emg = CubicSpline(places[rows], recording.emg[rows].astype(np.float64))(grid)
    emg[paused] = recording.emg[rows[before[paused]]]
    lost = paused | mask_of(recording.gaps, len(places))[rows[before]]
    return replace(
        recording,
        emg=_in_its_range(emg, recording),
        labels=None if recording.labels is None else _labels_at(recording, rows[before]),
        gaps=runs_of(lost),
        notes=(*recording.notes, "Put each row at the time of its stamp"),
    )
