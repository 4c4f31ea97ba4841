"""The one type that every reader gives and every analysis takes."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, NoReturn

import numpy as np

from myoloop._arrays import Ints, Numbers
from myoloop._errors import InputError

UNLABELLED = -1
REST, IGNORE, LOCK = "rest", "ignore", "lock"


class Stretch(NamedTuple):
    """A run of samples with one label: one repetition of a gesture."""

    start: int
    stop: int
    label: int


@dataclass(frozen=True, eq=False)
class Recording:
    """EMG with its rate, and perhaps its labels. Creating one checks it."""

    emg: Numbers
    """Samples × channels, all finite."""
    rate_hz: float
    channels: tuple[str, ...] = ()
    """Names; ``ch1``, ``ch2`` and so on if none are given."""
    labels: Ints | None = None
    """An index into `classes` for each sample, or -1."""
    classes: tuple[str, ...] = ()
    adc_bits: int | None = None
    """Set when `emg` holds unsigned ADC counts of this width."""
    gaps: tuple[tuple[int, int], ...] = ()
    """(start, stop) of samples that were lost, and only stand in to keep time."""
    source: str = "the recording"
    """What messages call it."""
    front_end: str | None = None
    """``stock`` or ``widened``, if it came through an Olimex shield."""
    measured_rate_hz: float | None = None
    """The board's rate by the host's clock, where `rate_hz` is the nominal one."""
    microvolts_per_unit: float | None = None
    """At the electrodes, for one unit or count of `emg`."""
    notes: tuple[str, ...] = ()
    """What the reader inferred or set aside."""
    warnings: tuple[str, ...] = ()
    """What the reader doubts: every command shows these."""
    resampled_from_hz: float | None = None
    """The rate that it had before `resample`. Files do not keep this."""

    def __post_init__(self) -> None:
        self._check_signal()
        if not self.channels:
            names = tuple(f"ch{index + 1}" for index in range(self.emg.shape[1]))
            object.__setattr__(self, "channels", names)
        if len(self.channels) != self.emg.shape[1]:
            self._refuse(f"names {len(self.channels)} channels but holds {self.emg.shape[1]}")
        if self.adc_bits is not None:
            self._check_counts(self.adc_bits)
        if self.labels is not None:
            self._check_labels(self.labels)
        if any(not 0 <= start < stop <= len(self.emg) for start, stop in self.gaps):
            self._refuse("marks a gap outside its samples")

    @property
    def duration_s(self) -> float:
        return len(self.emg) / self.rate_hz

    def stretches(self) -> list[Stretch]:
        """The labelled stretches, in order."""
        if self.labels is None:
            return []
        edges = [0, *(np.flatnonzero(self.labels[1:] != self.labels[:-1]) + 1), len(self.labels)]
        runs = (
            Stretch(int(start), int(stop), int(self.labels[start]))
            for start, stop in pairwise(edges)
        )
        return [run for run in runs if run.label != UNLABELLED]

    def _refuse(self, why: str) -> NoReturn:
        raise InputError(f"{self.source} {why}")

    def _check_signal(self) -> None:
        emg = self.emg
        if emg.ndim != 2 or emg.dtype.kind not in "iuf":
            self._refuse(
                f"must hold real numbers as samples × channels, not {emg.dtype} {emg.shape}"
            )
        if not emg.size:
            self._refuse("holds no samples")
        if not (math.isfinite(self.rate_hz) and self.rate_hz > 0):
            self._refuse(f"has a rate of {self.rate_hz} Hz: give the real sampling rate")
        if emg.dtype.kind == "f" and not np.isfinite([emg.min(), emg.max()]).all():
            sample, channel = np.argwhere(~np.isfinite(emg))[0]
            self._refuse(
                f"has NaN or infinity at sample {sample} of channel {channel + 1}: "
                "cut that part out, or fill it in"
            )

    def _check_counts(self, bits: int) -> None:
        if not 1 <= bits <= 32:
            self._refuse(f"claims an ADC of {bits} bits")
        least, most = self.emg.min(), self.emg.max()
        whole = self.emg.dtype.kind != "f" or bool((self.emg % 1 == 0).all())
        if not whole or least < 0 or int(most) >= 1 << bits:
            self._refuse(
                f"runs from {least:g} to {most:g}, but {bits}-bit counts are whole numbers from 0 "
                f"to {(1 << bits) - 1}: correct adc_bits, or leave it out"
            )

    def _check_labels(self, labels: Ints) -> None:
        if labels.shape != (len(self.emg),) or labels.dtype.kind not in "iu":
            self._refuse(f"needs one whole-number label for each of its {len(self.emg)} samples")
        if labels.min() < UNLABELLED or labels.max() >= len(self.classes):
            self._refuse(
                f"has labels from {labels.min()} to {labels.max()} but {len(self.classes)} class "
                "names: each label is an index into the names, or -1"
            )
        if len(set(self.classes)) != len(self.classes):
            self._refuse("names one class twice")
        if not all(name and name.isprintable() for name in self.classes):
            self._refuse("has a class name that is empty or holds a control character")
