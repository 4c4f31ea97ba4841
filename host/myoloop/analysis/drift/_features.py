"""From a stream of samples to what is watched: sums for each hop, and features for each window."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import signal as dsp

from myoloop._arrays import Bools, Floats, Numbers
from myoloop.analysis._filters import decimation, highpass_sections
from myoloop.analysis.wavelets.internal import (
    FilterBank,
    filter_bank,
    lipschitz_exponents,
    modulus_maxima,
)

HOP_S = 0.125
WINDOW_HOPS = 12
_NOTCHES_HZ = (50, 60, 100, 120, 150, 180)
_NOTCH_WIDTH_HZ = 2.0
_LOUDEST_HOP = 4
_LEAST_SHARE = 0.01  # a band weaker than this holds mostly the amplifier's noise
_EXPONENT_SPREAD = 0.05


class Hop(NamedTuple):
    end_s: float
    signal: Floats
    """Samples × channels, filtered."""
    sums: Floats
    """Channels × (each level's energy, each level's energy at its maxima, the exponents' sum,
    their count, the products with each channel)."""
    whole: bool
    """False if a lost sample touches it."""


class HopStream:
    """Filters what arrives, and sums it up a hop at a time, however it is divided."""

    def __init__(self, rate_hz: float, channels: int, wavelet: str) -> None:
        self._thinning = decimation(rate_hz)
        self.bank = filter_bank(wavelet, rate_hz / self._thinning)
        self.length = round(HOP_S * self.bank.rate_hz)
        self._sections = _conditioning(rate_hz, self._thinning)
        self._state = np.zeros((len(self._sections), 2, channels))
        self._origin: Floats | None = None
        self._last = np.zeros(channels)
        self._signal = np.zeros((self.bank.margin, channels))
        self._lost = np.zeros(self.bank.margin, bool)
        self._taken = self._given = 0

    def push(self, samples: Numbers, lost: bool) -> Iterator[Hop]:
        if lost:  # holding the last value keeps the filters from ringing
            values = np.tile(self._last, (len(samples), 1))
        else:
            if self._origin is None:
                self._origin = samples[0].astype(np.float64)
            values = samples - self._origin
            self._last = values[-1]
        filtered, self._state = dsp.sosfilt(self._sections, values, axis=0, zi=self._state)
        filtered = filtered[-self._taken % self._thinning :: self._thinning]
        self._taken += len(samples)
        self._signal = np.vstack([self._signal, filtered])
        self._lost = np.r_[self._lost, np.full(len(filtered), lost)]
        margin, length = self.bank.margin, self.length
        while len(self._signal) >= length + 2 * margin:
            span, missing = self._signal[: length + 2 * margin], self._lost[: length + 2 * margin]
            self._signal, self._lost = self._signal[length:], self._lost[length:]
            self._given += length
            end_s = (self._given + margin) / self.bank.rate_hz
            yield Hop(end_s, span[margin:-margin], self._sums(span), not missing.any())

    def _sums(self, span: Floats) -> Floats:
        bank, channels = self.bank, span.shape[1]
        # One transform serves all channels, laid end to end: their margins keep them apart.
        joined = bank.inner(np.r_[span.T.ravel(), np.zeros(2 * bank.margin)])
        details = joined.reshape(bank.levels, channels, -1)[:, :, : self.length]
        details = np.ascontiguousarray(details).reshape(bank.levels, -1)
        maxima = modulus_maxima(details, channels)
        positions, exponents = lipschitz_exponents(details, maxima)
        owners, squares = positions // self.length, details**2 * bank.shares[:, None]
        energy, peaks = (
            part.reshape(bank.levels, channels, -1).sum(axis=2)
            for part in (squares, squares * maxima)
        )
        # Weighted by energy, the exponents of a burst outvote those of the rest beside it.
        weights = energy.sum(axis=0)[owners]
        totals = [np.bincount(owners, w, channels) for w in (weights * exponents, weights)]
        inner = span[bank.margin : -bank.margin]
        return np.vstack([energy, peaks, *totals, inner.T @ inner]).T


def chance_spread(bank: FilterBank) -> Floats:
    """How much each spectral feature would vary if the signal were steady noise."""
    bits = 1 / np.sqrt(bank.edges_hz[1:] * WINDOW_HOPS * HOP_S) / np.log(2)
    return np.concatenate([bits, bits, [_EXPONENT_SPREAD]])


def _conditioning(rate_hz: float, thinning: int) -> Floats:
    # Features are only compared with their own past, so notching both mains costs nothing.
    notches = [
        np.concatenate(dsp.iirnotch(hz, hz / _NOTCH_WIDTH_HZ, rate_hz))
        for hz in _NOTCHES_HZ
        if hz < 0.45 * rate_hz
    ]
    sections = [highpass_sections(rate_hz), *notches]
    if thinning > 1:
        sections.append(dsp.butter(6, 0.9 / thinning, output="sos"))
    return np.vstack(sections)


class Windows(NamedTuple):
    """Each has a row for each window."""

    spectrum: Floats
    """× channels × features: log2 of each level's share of the energy, the same of the energy at
    its maxima, and the mean Lipschitz exponent. None depends on how strong the signal is."""
    products: Floats
    """× channels × channels."""
    power: Floats
    """× channels."""
    filled: Bools
    """× channels: the energy is spread over enough of the window to measure."""


def windows_of(sums: Floats) -> Windows:
    """Every window of hops × channels × sums. A hop that is all zeros counts for nothing."""
    channels = sums.shape[1]
    levels = (sums.shape[2] - channels - 2) // 2
    hops = np.lib.stride_tricks.sliding_window_view(sums, WINDOW_HOPS, axis=0)
    energies = hops[:, :, :levels].sum(axis=2)
    # No hop counts for more than the fourth loudest, so a knock or a twitch cannot rule a window.
    capped = np.minimum(energies, np.sort(energies, axis=2)[:, :, [-_LOUDEST_HOP]])
    totals = np.einsum("wcfh,wch->wcf", hops[:, :, :-channels], capped / (energies + 1e-300))
    power = capped.sum(axis=2) + 1e-300
    shares = np.log2(totals[:, :, : 2 * levels] / power[:, :, None] + _LEAST_SHARE)
    exponent = totals[:, :, 2 * levels] / (totals[:, :, 2 * levels + 1] + 1e-300)
    filled = ((capped / power[:, :, None]) ** 2).sum(axis=2) < 2 / WINDOW_HOPS
    spectrum = np.dstack([shares, exponent])
    return Windows(spectrum, hops[:, :, -channels:].sum(axis=3), power, filled & (power > 1e-200))
