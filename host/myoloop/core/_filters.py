"""Designs the core's filters with SciPy, and rounds them into its records."""

from typing import Any

import numpy as np

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop.core._definitions import MYO, pack

ENVELOPE_CUTOFF_HZ = 10.0
ENVELOPE_RATE_HZ = 100.0
_HEADROOM = 4.0
# Each line of hum, strongest first: its multiple of the mains, and its notch's width in Hz.
_HUM_LINES = ((1, 3.0), (3, 4.0), (5, 6.0), (2, 3.0))
_HUM_RANGE = 0.01
_LINES_APART_HZ = 10.0


def _fraction(value: float) -> int:
    return min(round(value * 65536), 65535)


def _signal() -> Any:
    # SciPy takes a second to import, and running a model does not need it.
    from scipy import signal

    return signal


def design_conditioning(
    rate_hz: int, mains_hz: float, notch_width_hz: float, highpass_hz: float
) -> Floats:
    """The notch and the high-pass as SciPy sections. Mains above Nyquist gets no notch."""
    notch = np.array([1.0, 0, 0, 1, 0, 0])
    if 0 < mains_hz < 0.45 * rate_hz:
        notch = np.concatenate(_signal().iirnotch(mains_hz, mains_hz / notch_width_hz, rate_hz))
    return np.vstack([notch, _signal().butter(2, highpass_hz, "high", fs=rate_hz, output="sos")])


def filter_record(sections: Floats) -> bytes:
    notch, highpass = sections
    impulse = np.zeros(round(20 / min(1 - notch[5], 1 - highpass[5])))
    impulse[0] = 1
    if np.abs(_signal().sosfilt(sections, impulse)).sum() >= _HEADROOM:
        raise InputError("these filters could overflow: choose a narrower notch")
    notched = notch[5] != 0
    versine = round((1 + notch[1] / notch[0] / 2) * 2**24) if notched else 0
    return pack(
        "filter",
        gain=_fraction(notch[0] * highpass[0]),
        notch_damping=_fraction(1 - notch[5]) if notched else 0,
        notch_versine_whole=versine >> 24,
        notch_versine=versine >> 8 & 0xFFFF,
        notch_versine_fine=versine & 0xFF,
        highpass_damping=_fraction(1 - highpass[5]),
        highpass_slope=_fraction(highpass[3:].sum() / (1 - highpass[5])),
    )


def level_record() -> bytes:
    return pack("filter", notch_versine_whole=MYO["FILTER_LEVEL"])


def _cosecant(angle: float) -> int:
    return min(round(256 / max(abs(float(np.sin(angle))), 1e-3)), 32767)


def _line_record(rate_hz: int, line_hz: float, width_hz: float) -> bytes:
    angle = 2 * np.pi * line_hz / rate_hz
    gain = 1 / (1 + np.tan(np.pi * width_hz / rate_hz))
    return pack(
        "line",
        versine=round((1 - np.cos(angle)) * 2**24),
        versine_a_step=round(np.sin(angle) * angle * _HUM_RANGE / MYO["HUM_STEPS"] * 2**24),
        gain=_fraction(gain),
        damping=_fraction(2 * (1 - gain)),
        cosecant=_cosecant(angle),
    )


def hum_section(rate_hz: int, mains_hz: float, lines: int) -> bytes:
    """A harmonic above half the rate is notched where it folds to, if it has room there."""
    section = pack("hum", cosecant=_cosecant(2 * np.pi * mains_hz / rate_hz), mains=mains_hz > 55)
    for base_hz in (50, 60):
        taken_hz = [0.0, rate_hz / 2]
        for index, (multiple, width_hz) in enumerate(_HUM_LINES):
            folded_hz = abs((multiple * base_hz + rate_hz / 2) % rate_hz - rate_hz / 2)
            room = min(abs(folded_hz - hz) for hz in taken_hz) >= _LINES_APART_HZ
            if index < lines and room and base_hz < rate_hz / 2:
                taken_hz.append(folded_hz)
                section += _line_record(rate_hz, multiple * base_hz, width_hz)
            else:
                section += pack("line")
    return section


def envelope_decimation(rate_hz: int) -> int:
    return max(1, round(rate_hz / ENVELOPE_RATE_HZ))


def envelope_record(rate_hz: int) -> bytes:
    decimation = envelope_decimation(rate_hz)
    _, poles, _ = _signal().butter(
        MYO["ENVELOPE_ORDER"], ENVELOPE_CUTOFF_HZ, fs=rate_hz / decimation, output="zpk"
    )
    *_, real, gentle, resonant = sorted(poles, key=lambda pole: pole.imag)
    return pack(
        "envelope",
        decimation=decimation,
        reciprocal=round(32768 / decimation),
        real_pull=_fraction(1 - real.real),
        pull=[_fraction(abs(1 - pole) ** 2) for pole in (gentle, resonant)],
        damping=[_fraction(1 - abs(pole) ** 2) for pole in (gentle, resonant)],
    )
