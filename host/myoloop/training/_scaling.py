"""How a recording's numbers become core samples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Floats, Ints, Numbers
from myoloop._errors import InputError
from myoloop.core import counts_to_samples
from myoloop.core.internal import FULL_SCALE, MYO, SAMPLE_BITS
from myoloop.recordings import Recording

_CHUNK_SAMPLES = 1 << 16
_BASELINE_S = 0.2
# Room for contractions harder than any in training.
_HEADROOM, _LEVEL_HEADROOM = 3.0, 1.5
_BOARD_COUNT = MYO["FLAT_RANGE"]


def counted_bits(adc_bits: int | None) -> int | None:
    """The ADC's width, if the core can take its counts as a board delivers them."""
    return adc_bits if adc_bits and adc_bits <= SAMPLE_BITS else None


def opening_samples(rate_hz: float) -> int:
    """How many samples the opening level is taken from."""
    return max(1, round(_BASELINE_S * rate_hz))


def opening_level(values: Numbers, rate_hz: float) -> Floats:
    # One of the signal's own values, so that whole numbers stay whole.
    opening = values[: opening_samples(rate_hz)]
    return np.asarray(np.percentile(opening, 50, axis=0, method="lower"), np.float64)


def scaled_samples(values: Numbers, level: Floats, scale: float) -> Ints:
    """Values in any unit as core samples, taken about `level`."""
    scaled = np.rint((values - level) * scale)
    samples: Ints = np.clip(scaled, -FULL_SCALE, FULL_SCALE - 1).astype(np.int16)
    return samples


def level_samples(values: Numbers, scale: float) -> Ints:
    """An envelope in any unit as core samples, with its zero where an ADC's is."""
    # Whole counts of the narrowest ADC give the same decisions on every board.
    step = _BOARD_COUNT if values.shape[1] <= MYO["BOARD_CHANNELS"] else 1
    heights = np.clip(step * np.rint(values * (scale / step)), 0, 2 * FULL_SCALE - step)
    samples: Ints = (heights - FULL_SCALE).astype(np.int16)
    return samples


def _baseline(recording: Recording) -> Floats:
    return opening_level(recording.emg, recording.rate_hz)


@dataclass(frozen=True)
class Scaling:
    """Counts of an ADC, or else any unit times `scale` about the recording's opening level."""

    adc_bits: int | None = None
    scale: float | None = None
    of_levels: bool = False
    """Then other units are taken from zero, and not about their opening level."""

    @classmethod
    def choose(cls, recordings: Sequence[Recording], of_levels: bool = False) -> "Scaling":
        widths = {counted_bits(recording.adc_bits) for recording in recordings}
        if None not in widths:
            return cls(counted_bits(recordings[0].adc_bits), None, of_levels)
        if len(widths) > 1:
            raise InputError("some recordings hold ADC counts and some do not: use one kind")
        heights = (r.emg if of_levels else np.abs(r.emg - _baseline(r)) for r in recordings)
        peak = max(np.percentile(height, 99.9) for height in heights)
        if not 1e-30 < peak < 1e30:
            raise InputError(f"{recordings[0].source} is flat: check the electrodes and the file")
        # A power of two keeps coarse data exact when a board digitises it again.
        span, headroom = (2 * FULL_SCALE, _LEVEL_HEADROOM) if of_levels else (FULL_SCALE, _HEADROOM)
        return cls(None, 2.0 ** float(np.floor(np.log2(span / (headroom * peak)))), of_levels)

    def bits_of(self, recording: Recording) -> int | None:
        """The width of the counts in a recording that this model is given; None if it is scaled."""
        if self.adc_bits is None:
            if counted_bits(recording.adc_bits):
                raise InputError(
                    f"{recording.source} holds ADC counts, but the model was trained on other "
                    "units: train it on recordings from the same amplifier"
                )
            return None
        if bits := counted_bits(recording.adc_bits):
            return bits
        emg, span = recording.emg, 1 << self.adc_bits
        centred = self.of_levels or span / 8 < np.median(_baseline(recording)) < span * 7 / 8
        if not (centred and emg.min() >= 0 and emg.max() < span and (emg % 1 == 0).all()):
            raise InputError(
                f"the model was trained on {self.adc_bits}-bit ADC counts, and "
                f"{recording.source} holds something else: use a recording from the same board"
            )
        return self.adc_bits

    def chunks(self, recording: Recording) -> Iterator[Ints]:
        """The recording as core samples, a bounded piece at a time."""
        bits, baseline = self.bits_of(recording), _baseline(recording)
        for start in range(0, len(recording.emg), _CHUNK_SAMPLES):
            chunk = recording.emg[start : start + _CHUNK_SAMPLES]
            if bits:
                yield counts_to_samples(chunk, bits)
            else:
                assert self.scale
                yield (
                    level_samples(chunk, self.scale)
                    if self.of_levels
                    else scaled_samples(chunk, baseline, self.scale)
                )

    def samples(self, recording: Recording) -> Ints:
        return np.concatenate(list(self.chunks(recording)))
