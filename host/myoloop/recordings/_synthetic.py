"""A synthetic person: motor units firing under a ring of electrodes. No real EMG is in it."""

import zlib
from collections.abc import Sequence

import numpy as np

from myoloop._arrays import Floats, Ints
from myoloop.core.internal import FULL_SCALE, samples_to_counts
from myoloop.recordings._recording import IGNORE, Recording

GESTURES = ("rest", "close", "open", "flexion", "extension", "pinch")

_MUSCLES = 8
_UNITS_A_MUSCLE = 20
_POTENTIAL_S = 0.02
_RESPONSE_S = 0.06
_NOISE = 25.0
_HUM = 120.0
_FIDGET_S = (0.15, 0.7)


class SyntheticPerson:
    """Makes gestures on request, with cross-talk, mains hum, noise and no two repetitions alike.

    Any name is a gesture: it decides which muscles work. The same seed gives the same person.
    Only ``ignore`` is none: it is moderate activity that keeps changing, as in daily life.
    """

    def __init__(self, seed: int = 0, *, channels: int = 6, mains_hz: float = 50.0) -> None:
        self.channels = channels
        self.gesture = "rest"
        self._seed, self._mains_hz = seed, mains_hz
        self._random = random = np.random.default_rng(seed)
        units = _MUSCLES * _UNITS_A_MUSCLE
        self._muscle = np.repeat(np.arange(_MUSCLES), _UNITS_A_MUSCLE)
        self._threshold = 0.02 * 40 ** np.tile(np.linspace(0, 1, _UNITS_A_MUSCLE), _MUSCLES)
        self._width_s = random.uniform(0.0012, 0.003, units)
        self._skew = random.uniform(-0.6, 0.6, units)
        angle = 2 * np.pi * (self._muscle + random.normal(0, 0.3, units)) / _MUSCLES
        apart = np.angle(np.exp(1j * (angle[:, None] - 2 * np.pi * np.arange(channels) / channels)))
        # Late recruits are larger, and every electrode picks up a little of every unit.
        size = 300 + 3000 * self._threshold
        self._pickup = size[:, None] / (1 + (apart / 0.55) ** 2)
        self._hum = _HUM * random.uniform(0.3, 1, channels)
        self._until_firing = random.uniform(0, 1, units)
        self._drive, self._target = np.zeros(_MUSCLES), np.zeros(_MUSCLES)
        self._tail = np.zeros((0, channels))
        self._time_s = 0.0
        self._effort, self._until_fidget = 1.0, 0

    def perform(self, gesture: str, effort: float = 1.0) -> None:
        """Start a repetition. An effort of 1 is a comfortable contraction."""
        self.gesture, self._effort, self._until_fidget = gesture, effort, 0
        habit = np.random.default_rng([self._seed, zlib.crc32(gesture.encode())])
        pattern = 0.05 + 0.6 * habit.permutation(np.linspace(0, 1, _MUSCLES) ** 2)
        variation = self._random.lognormal(0, 0.22, _MUSCLES) * self._random.lognormal(0, 0.15)
        self._target = (0.02 if gesture == "rest" else effort * pattern) * variation

    def draw(self, count: int, rate_hz: float) -> Ints:
        """The next samples × channels, as core samples."""
        times_s = np.arange(1, count + 1) / rate_hz
        drive = self._fidget(times_s, rate_hz) if self.gesture == IGNORE else self._follow(times_s)
        signal = self._potentials(drive, rate_hz)
        mains = np.sin(2 * np.pi * self._mains_hz * (self._time_s + times_s))
        self._time_s += count / rate_hz
        signal += np.outer(mains, self._hum) + self._random.normal(0, _NOISE, signal.shape)
        return np.clip(np.rint(signal), -FULL_SCALE, FULL_SCALE - 1).astype(np.int16)

    def record(
        self,
        gestures: Sequence[str] = GESTURES,
        *,
        repetitions: int = 4,
        seconds: float = 2.0,
        rate_hz: float = 1000.0,
    ) -> Recording:
        """Each gesture in turn, labelled, as a 10-bit board would record it."""
        length = round(seconds * rate_hz)
        classes, parts = tuple(dict.fromkeys(gestures)), []
        for gesture in list(gestures) * repetitions:
            self.perform(gesture)
            parts.append(self.draw(length, rate_hz))
        return Recording(
            samples_to_counts(np.vstack(parts), 10),
            rate_hz,
            labels=np.tile(
                np.repeat([classes.index(name) for name in gestures], length), repetitions
            ),
            classes=classes,
            adc_bits=10,
            source="the synthetic recording",
        )

    def _follow(self, times_s: Floats) -> Floats:
        """Each muscle's drive at these times from now, on its way to the target."""
        lag = np.exp(-times_s / _RESPONSE_S)
        drive: Floats = self._target + np.outer(lag, self._drive - self._target)
        self._drive = drive[-1]
        return drive

    def _fidget(self, times_s: Floats, rate_hz: float) -> Floats:
        random, parts, left = self._random, [], len(times_s)
        while left:
            if not self._until_fidget:
                self._until_fidget = max(1, round(random.uniform(*_FIDGET_S) * rate_hz))
                vigour = self._effort * random.uniform(0.1, 0.5)
                self._target = 0.02 + vigour * random.random(_MUSCLES) ** 2
            count = min(left, self._until_fidget)
            parts.append(self._follow(times_s[:count]))
            left, self._until_fidget = left - count, self._until_fidget - count
        return np.vstack(parts)

    def _potentials(self, drive: Floats, rate_hz: float) -> Floats:
        count, length = len(drive), round(_POTENTIAL_S * rate_hz)
        signal = np.zeros((count + max(length, len(self._tail)), self.channels))
        signal[: len(self._tail)] = self._tail
        excess = drive[:, self._muscle] - self._threshold
        cycles = np.cumsum(np.where(excess > 0, 8 + 25 * excess, 0) / rate_hz, axis=0)
        for unit in np.flatnonzero(cycles[-1] >= self._until_firing):
            while self._until_firing[unit] <= cycles[-1, unit]:
                start = np.searchsorted(cycles[:, unit], self._until_firing[unit])
                lag_s = (np.arange(length) + self._random.random()) / rate_hz - _POTENTIAL_S / 2
                u = lag_s / self._width_s[unit]
                shape = (u + self._skew[unit] * (1 - 2 * u**2)) * np.exp(-(u**2))
                signal[start : start + length] += np.outer(shape, self._pickup[unit])
                self._until_firing[unit] += max(0.4, self._random.normal(1, 0.18))
        self._until_firing -= cycles[-1]
        self._tail = signal[count:]
        return signal[:count]
