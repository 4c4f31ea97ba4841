"""A whole recording through the monitor."""

from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop.analysis import _usable
from myoloop.analysis.drift._monitor import (
    DEFAULT_BASELINE_S,
    LEAST_BASELINE_S,
    Alarm,
    DriftMonitor,
    Epoch,
)
from myoloop.recordings import Recording
from myoloop.recordings.internal import run_rows

_LEAST_WATCHED_S = 3.0


@dataclass(frozen=True, eq=False)
class Drift:
    alarms: tuple[Alarm, ...]
    epochs: tuple[Epoch, ...]
    """One from the start and one from each alarm. Components keep their order and sign."""
    times_s: Floats
    errors: Floats
    """Times × (spectrum, mixing), over their thresholds. NaN while learning or at rest."""
    baseline_s: float
    wavelet: str
    warnings: tuple[str, ...]


def find_drift(
    recording: Recording,
    *,
    baseline_s: float | None = None,
    wavelet: str = "db4",
    bottleneck: str = "svd",
    margin: float = 1.0,
) -> Drift:
    """What a `DriftMonitor` would have said, had the recording been live.

    The baseline is the first 20 s, or the first third of a recording under a minute long.
    """
    _usable.check_usable(recording, LEAST_BASELINE_S + _LEAST_WATCHED_S, "watching for drift")
    if baseline_s is None:
        baseline_s = float(np.clip(recording.duration_s // 3, LEAST_BASELINE_S, DEFAULT_BASELINE_S))
    monitor = DriftMonitor(
        recording.rate_hz,
        len(recording.channels),
        baseline_s=baseline_s,
        wavelet=wavelet,
        bottleneck=bottleneck,
        margin=margin,
    )
    if baseline_s > recording.duration_s - _LEAST_WATCHED_S:
        raise InputError(
            f"a baseline of {baseline_s:g} s leaves nothing of {recording.source} to watch: "
            f"choose {recording.duration_s - _LEAST_WATCHED_S:.0f} s or less"
        )
    trace = monitor._trace = []
    alarms, at = [], 0
    for start, stop in run_rows(~_usable.received(recording)).tolist():
        alarms += monitor.feed(recording.emg[at:start])
        alarms += monitor.feed(recording.emg[start:stop], lost=True)
        at = stop
    alarms += monitor.feed(recording.emg[at:])
    table = np.array(trace)
    warnings = _usable.channel_warnings(recording) + monitor.warnings
    return Drift(
        tuple(alarms),
        tuple(monitor.epochs),
        table[:, 0],
        table[:, 1:],
        baseline_s,
        wavelet,
        (*warnings, *monitor.blind_spots),
    )
