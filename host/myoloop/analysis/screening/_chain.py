"""From a recording to its features: filter bank, ICA, segments, scaling and wavelets."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
import pywt

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop.analysis._filters import lowpassed
from myoloop.analysis._hum import EITHER_MAINS_HZ
from myoloop.analysis._mains import check_mains, without_mains
from myoloop.analysis._usable import received
from myoloop.analysis.cohort.internal import centred_signal, live_channels
from myoloop.analysis.screening._denoise import without_noisy_components
from myoloop.recordings import Recording

AMPLITUDE_FEATURES = 2
_LOW_HZ, _HIGH_HZ = 20.0, 60.0
_FAMILIES = {"coiflet": "coif1", "symlet": "sym4"}
_LEAST_ENERGY = 1e-12


@dataclass(frozen=True)
class ScreenSettings:
    """How a recording becomes features."""

    wavelet: str = "haar"
    """``haar``, ``coiflet``, ``symlet``, or any discrete wavelet of PyWavelets."""
    levels: int = 4
    segment_s: float = 0.5
    gains: tuple[float, float, float] = (0.1, 1.0, 1.0)
    """Of the low-pass branch (under 20 Hz), the notch branch, and the high-pass (over 60 Hz)."""
    mains_hz: tuple[float, ...] = EITHER_MAINS_HZ
    ica: bool = True

    def __post_init__(self) -> None:
        check_mains(self.mains_hz)
        if self.wavelet not in (*_FAMILIES, *pywt.wavelist(kind="discrete")):
            raise InputError(
                f"there is no wavelet '{self.wavelet}': choose haar, coiflet, symlet, "
                "or a discrete one of PyWavelets, such as db4"
            )
        if self.levels not in range(1, 17):
            raise InputError(f"the wavelet transform has from 1 to 16 levels, not {self.levels}")
        if not 0.1 <= self.segment_s < math.inf:
            raise InputError(f"a segment must last 0.1 s or more, not {self.segment_s:g}")
        usable = len(self.gains) == 3 and all(0 <= gain < math.inf for gain in self.gains)
        if not (usable and any(self.gains)):
            raise InputError("give three gains, none negative and not all zero")

    @property
    def features_a_channel(self) -> int:
        return self.levels + 1 + AMPLITUDE_FEATURES


def describe(recording: Recording, settings: ScreenSettings) -> Floats:
    """Channels × features: each band's log energy, then level and contrast. NaN where flat."""
    features = np.array(
        [channel_features(one, settings) for one in clean_segments(recording, settings)]
    )
    if not np.isfinite(features).any():
        raise InputError(f"{recording.source} is flat in every segment: check the electrodes")
    return features


def filter_bank(emg: Floats, rate_hz: float, settings: ScreenSettings) -> Floats:
    """The branches add up to the notched signal when every gain is 1."""
    notched = without_mains(emg, rate_hz, settings.mains_hz)
    low = lowpassed(notched, rate_hz, _LOW_HZ)
    high = notched - lowpassed(notched, rate_hz, _HIGH_HZ)
    low_gain, notch_gain, high_gain = settings.gains
    return low_gain * low + notch_gain * (notched - low - high) + high_gain * high


def clean_segments(recording: Recording, settings: ScreenSettings) -> list[Floats]:
    """For each channel, segments × samples, without those that are flat or hold a gap."""
    emg = centred_signal(recording, 2 * settings.segment_s)
    length = round(settings.segment_s * recording.rate_hz)
    if length < 2**settings.levels:
        raise InputError(
            f"{recording.source} has {length} samples a segment, too few for {settings.levels} "
            "levels: ask for fewer levels or longer segments"
        )
    usable = len(emg) // length * length
    whole = received(recording)[:usable].reshape(-1, length).all(axis=1)
    if whole.sum() < 2:
        raise InputError(f"{recording.source} has under two whole segments: record for longer")
    filtered = filter_bank(emg, recording.rate_hz, settings)
    segments = []
    for raw, channel, live in zip(emg.T, filtered.T, live_channels(recording), strict=True):
        clean = without_noisy_components(channel) if settings.ica and live else channel
        moving = np.ptp(raw[:usable].reshape(-1, length), axis=1) > 0
        segments.append(clean[:usable].reshape(-1, length)[whole & moving])
    return segments


def channel_features(segments: Floats, settings: ScreenSettings) -> Floats:
    """Means over segments, so that the length of a recording is not among them.

    Only the louder half gives band energies: scaled to 0..1, a resting segment shows the amplifier.
    """
    if len(segments) < 2:
        return np.full(settings.features_a_channel, np.nan)
    by_loudness = segments[np.argsort(segments.std(axis=1), kind="stable")]
    half = len(segments) // 2
    quiet, loud = by_loudness[:half], by_loudness[-half:]
    # The mean of a segment scaled to 0..1 says only which way round the electrodes were.
    scaled = (loud - loud.mean(axis=1, keepdims=True)) / np.ptp(loud, axis=1, keepdims=True)
    wavelet = _FAMILIES.get(settings.wavelet, settings.wavelet)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level value")  # a long wavelet wraps round the segment
        bands = pywt.wavedec(scaled, wavelet, "periodization", settings.levels)
    energies = [np.log(np.square(band).mean(axis=1) + _LEAST_ENERGY).mean() for band in bands]
    level, floor = (np.log(np.ptp(part, axis=1)).mean() for part in (loud, quiet))
    return np.array([*energies, level, level - floor])
