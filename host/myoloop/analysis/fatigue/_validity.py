"""Reasons why a recording's mean and median frequency would not be the muscle's."""

import numpy as np

from myoloop._arrays import Floats, Numbers
from myoloop.analysis.fatigue._spectrum import fraction_hz
from myoloop.recordings import Recording, signal_kinds

_LEAST_RATE_HZ = 500.0
_LEAST_EDGES_HZ = {0.95: 105.0, 0.99: 180.0}  # below which these shares of the power lie
_STEEPEST_OCTAVE_DB, _LEAST_FURTHER_DB = 15.0, 4.0
_MOST_REPEATS = 0.6
_MOST_CLIPPED = 0.02
_MEANINGLESS = "so the frequencies do not describe the muscle"


def recording_doubts(recording: Recording) -> list[str]:
    if recording.front_end == "stock":
        return [f"the stock shield passes little above 40 Hz, {_MEANINGLESS}: widen it first"]
    if "raw" not in signal_kinds(recording):
        return [f"the sensor has rectified the signal, {_MEANINGLESS}: record its raw output"]
    if recording.rate_hz < _LEAST_RATE_HZ:
        return [
            f"sampling at {recording.rate_hz:g} Hz loses all above {recording.rate_hz / 2:g} Hz, "
            f"{_MEANINGLESS}: record at 1000 Hz"
        ]
    return []


def channel_doubts(
    name: str, active: Numbers, frequencies_hz: Floats, spectrum: Floats, known_narrow: bool
) -> list[str]:
    """Judged on the channel's raw active samples, and on their spectrum."""
    if known_narrow:
        return []
    if (repeats := np.mean(active[1:] == active[:-1])) > _MOST_REPEATS:
        return [
            f"{repeats:.0%} of the samples of {name} repeat the last, {_MEANINGLESS}: "
            "its true rate is lower, or its gain is"
        ]
    if (clipped := np.mean((active == active.min()) | (active == active.max()))) > _MOST_CLIPPED:
        return [f"{name} is clipped {clipped:.0%} of the time, {_MEANINGLESS}: lower the gain"]
    if _has_a_muscles_tail(frequencies_hz, spectrum):
        return []
    above_sway = frequencies_hz >= 10
    for share, least_hz in _LEAST_EDGES_HZ.items():
        (edge_hz,) = fraction_hz(frequencies_hz[above_sway], spectrum[None, above_sway], share)
        if edge_hz < least_hz:
            return [
                f"{name} has too narrow a bandwidth, with {share:.0%} of its power under "
                f"{edge_hz:.0f} Hz, {_MEANINGLESS}: record raw EMG up to 350 Hz or more"
            ]
    return []


def _has_a_muscles_tail(frequencies_hz: Floats, spectrum: Floats) -> bool:
    """A tired muscle is narrow too, but tails off more gently than a filter, and not as a floor."""
    if frequencies_hz[-1] < 330:
        return False
    powers = [np.median(spectrum[np.abs(frequencies_hz - hz) < 20]) for hz in (100, 200, 300)]
    first_db, further_db = -np.diff(10 * np.log10(np.maximum(powers, 1e-300)))
    return bool(first_db < _STEEPEST_OCTAVE_DB and further_db > _LEAST_FURTHER_DB)
