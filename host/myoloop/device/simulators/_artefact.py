"""What a stimulator's own pulses add at the electrodes. It is synthetic, and not measured."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop.core.internal import FULL_SCALE, MYO
from myoloop.recordings import shield_response

_COUNT = 2 * FULL_SCALE / 1024
# A built-in stand: two gates of 300 us.
_USUAL_WIDTH_US = 600
_SPIKE_S, _TAIL_S, _TAIL_SHARE = 0.001, 0.002, 0.5
_M_WAVE_S = (0.005, 0.019)
_LENGTH_S, _FINE_HZ = 0.25, 20_000


@dataclass(frozen=True)
class Artefact:
    """A spike with a short tail, and an M-wave of half its height, in proportion to the width.

    Each channel gets from half of it to all of it, with either sign.
    """

    counts: float
    """The spike's height for 600 us of pulses in all, in counts of a 10-bit ADC."""
    shield: str | None = None
    """``stock`` or ``widened`` to pass it through that front end."""
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 <= self.counts < np.inf:
            raise InputError(f"an artefact of {self.counts:g} counts cannot be: give 0 or more")


@cache
def _waveform(rate_hz: float, shield: str | None) -> Floats:
    time_s = np.arange(round(_LENGTH_S * _FINE_HZ)) / _FINE_HZ
    wave = np.where(time_s < _SPIKE_S, 1, _TAIL_SHARE * np.exp((_SPIKE_S - time_s) / _TAIL_S))
    start_s, stop_s = _M_WAVE_S
    wave += 0.5 * np.sin(2 * np.pi * np.clip((time_s - start_s) / (stop_s - start_s), 0, 1))
    if shield:
        length = 16 * len(wave)
        response = shield_response(np.fft.rfftfreq(length, 1 / _FINE_HZ), shield)
        wave = np.fft.irfft(np.fft.rfft(wave, length) * response)[: len(wave)]
    # A pulse is seen only when it has been fired, so its own sample is past.
    return np.interp(np.arange(1, round(_LENGTH_S * rate_hz)) / rate_hz, time_s, wave)


class Echo:
    """The artefacts of the pulses so far that are still to come, in core samples."""

    def __init__(self, artefact: Artefact) -> None:
        random, channels = np.random.default_rng(artefact.seed), MYO["MAX_CHANNELS"]
        sizes = random.uniform(0.5, 1, channels) * random.choice([-1, 1], channels)
        self.artefact, self._sizes = artefact, artefact.counts * _COUNT / _USUAL_WIDTH_US * sizes
        self._width_us = 0.0
        self._coming: Floats = np.zeros(0)

    def hear(self, width_us: float) -> None:
        self._width_us += width_us

    def next_set(self, rate_hz: float, channels: int) -> Floats:
        if self._width_us:
            wave = self._width_us * _waveform(rate_hz, self.artefact.shield)
            wave[: len(self._coming)] += self._coming[: len(wave)]
            self._width_us, self._coming = 0.0, wave
        now, self._coming = self._coming[:1].sum(), self._coming[1:]
        values: Floats = now * self._sizes[:channels]
        return values
