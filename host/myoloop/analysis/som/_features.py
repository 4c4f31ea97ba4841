"""The five classic features of a recording, or of each of its segments."""

import math
from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop.analysis._filters import HIGHPASS_HZ, lowpassed
from myoloop.analysis._hum import EITHER_MAINS_HZ
from myoloop.analysis._mains import check_mains, without_mains
from myoloop.analysis._usable import received
from myoloop.analysis.cohort.internal import Setup, centred_signal, live_channels
from myoloop.recordings import Recording

FEATURES = ("rms", "mav", "std", "var", "zc")
_LEAST_S = 0.2
_THRESHOLD_IN_RMS = 0.1


@dataclass(frozen=True)
class MapSettings:
    """How a recording becomes points on a map."""

    segment_s: float | None = None
    """Each segment of this length is a point. By default the whole recording is one."""
    crossing_threshold: float | None = None
    """The least step that counts as a zero crossing; by default a tenth of the channel's RMS."""
    mains_hz: tuple[float, ...] = EITHER_MAINS_HZ
    logarithmic: bool = True
    """Tissue divides amplitudes, so on a linear scale the weakest people crowd together."""

    def __post_init__(self) -> None:
        check_mains(self.mains_hz)
        if self.segment_s is not None and not _LEAST_S <= self.segment_s < math.inf:
            raise InputError(f"a segment must last {_LEAST_S} s or more, not {self.segment_s:g}")
        if not 0 <= (self.crossing_threshold or 0) < math.inf:
            raise InputError("the zero-crossing threshold must be a number, zero or more")


@dataclass(frozen=True, eq=False)
class Points:
    names: tuple[str, ...]
    features: Floats
    """Points × `FEATURES`."""
    setup: Setup


def measure(recording: Recording, settings: MapSettings) -> Points:
    rate_hz, source = recording.rate_hz, recording.source
    emg = centred_signal(recording, settings.segment_s or _LEAST_S)[:, live_channels(recording)]
    emg = without_mains(emg, rate_hz, settings.mains_hz)
    emg = emg - lowpassed(emg, rate_hz, HIGHPASS_HZ)
    real = received(recording)
    if settings.segment_s:
        length = round(settings.segment_s * rate_hz)
        parts = {
            f"{source}@{start / rate_hz:g}s": emg[start : start + length]
            for start in range(0, len(emg) - length + 1, length)
            if real[start : start + length].all()
            and np.ptp(recording.emg[start : start + length], axis=0).any()
        }
    else:
        parts = {source: emg[real]} if real.sum() >= round(_LEAST_S * rate_hz) else {}
    if not parts:
        raise InputError(f"{source} has too little signal between its gaps: record it again")
    rows = [classic_features(part, rate_hz, settings.crossing_threshold) for part in parts.values()]
    if not np.isfinite(on_scale(np.array(rows), settings)).all():
        raise InputError(f"{source} holds numbers too large or small to be EMG: check its format")
    return Points(tuple(parts), np.array(rows), Setup.of(recording))


def on_scale(features: Floats, settings: MapSettings) -> Floats:
    """Points × `FEATURES` as the map compares them, before their ranges are normalised."""
    if not settings.logarithmic:
        return features
    return np.column_stack([np.log(features[:, :-1]), features[:, -1]])


def classic_features(emg: Floats, rate_hz: float, threshold: float | None) -> Floats:
    """`FEATURES`, each as its mean over the channels. Crossings are counted per second."""
    power = np.square(emg).sum(axis=0)
    rms = np.sqrt(power / len(emg))
    least_step = _THRESHOLD_IN_RMS * rms if threshold is None else threshold
    crossings = (emg[:-1] * emg[1:] < 0) & (np.abs(np.diff(emg, axis=0)) >= least_step)
    by_channel = [
        rms,
        np.abs(emg).mean(axis=0),
        emg.std(axis=0, ddof=1),
        power / (len(emg) - 1),
        crossings.sum(axis=0) * rate_hz / len(emg),
    ]
    return np.asarray(np.mean(by_channel, axis=1))
