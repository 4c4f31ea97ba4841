"""A recording taken apart into components, and put together again without some."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from myoloop._arrays import Floats, Ints
from myoloop._errors import InputError
from myoloop.analysis import _filters, _usable
from myoloop.analysis._hum import mains_lines
from myoloop.analysis._mains import hum
from myoloop.analysis.ica._estimator import ICA
from myoloop.analysis.ica._fastica import FastICA
from myoloop.analysis.ica._heartbeat import find_beats, heart_part
from myoloop.analysis.ica._infomax import Infomax
from myoloop.analysis.ica._information import mutual_information
from myoloop.recordings import Recording

_METHODS: dict[str, Callable[..., ICA]] = {
    "fastica": FastICA,
    "infomax": Infomax,
    "extended-infomax": partial(Infomax, extended=True),
}
_LEAST_S = 0.5
_HEART_BOTTOM_HZ = 2.0


@dataclass(frozen=True, eq=False)
class Separation:
    """Components are counted from 0, strongest first."""

    recording: Recording
    ica: ICA
    """The fitted estimator, with the patterns in `mixing_` and the convergence report."""
    components: Recording
    """Their time courses, with the recording's rate, labels and gaps."""
    information_before: Floats
    """Mutual information between channels, in bits."""
    information_after: Floats
    """And between components."""
    warnings: tuple[str, ...]

    @cached_property
    def beats(self) -> Ints:
        """The sample of each heartbeat; empty if no component shows one."""
        return find_beats(self.components.emg, self.recording.rate_hz)

    @cached_property
    def heartbeat(self) -> dict[int, float]:
        """For each component that carries the heartbeat, the share of its power that it makes."""
        shares = {}
        for index in range(len(self.components.channels) if len(self.beats) else 0):
            values = self._unfiltered(index)
            if (part := heart_part(values, self.beats, self.recording.rate_hz)) is not None:
                shares[index] = min(1.0, float(part.var() / values.var()))
        return shares

    @cached_property
    def hum(self) -> dict[int, list[float]]:
        """The frequencies of the mains lines in each component that has any."""
        rate_hz, columns = self.recording.rate_hz, self.components.emg.T
        found = {n: lines for n, c in enumerate(columns) if (lines := mains_lines(c, rate_hz))}
        if not found:
            return {}
        mains_hz = 60.0 if found[min(found)][0] % 60 == 0 else 50.0
        return {n: lines for n in found if (lines := mains_lines(columns[n], rate_hz, mains_hz))}

    def without(
        self, components: Iterable[int] = (), *, heartbeat: bool = False, hum: bool = False
    ) -> Recording:
        """The recording less these whole components, and less the beats or the hum in the others.

        All else stays: its unit, its offset, and what lies below the high-pass.
        """
        whole, count = set(components), len(self.components.channels)
        if unknown := sorted(whole - set(range(count))):
            raise InputError(f"there is no component {unknown[0] + 1}: choose from 1 to {count}")
        unwanted = np.zeros(self.components.emg.shape)
        for index in range(count):
            unwanted[:, index] = self._unwanted(index, index in whole, heartbeat, hum)
        unwanted[~_usable.received(self.recording)] = 0
        emg = self.recording.emg - unwanted @ self.ica.mixing_.T
        if bits := self.recording.adc_bits:  # counts stay counts, so that models still take them
            emg = np.clip(np.rint(emg), 0, 2**bits - 1).astype(self.recording.emg.dtype)
        return replace(self.recording, emg=emg)

    def _unfiltered(self, index: int) -> Floats:
        """A component with its slow part, which holds some of each beat."""
        values = self.recording.emg @ self.ica.components_[index]
        values = _filters.bridged(values, _usable.received(self.recording))
        return _filters.highpassed(values, self.recording.rate_hz, _HEART_BOTTOM_HZ)

    def _unwanted(self, index: int, whole: bool, beats: bool, lines: bool) -> Floats:
        values, rate_hz = self.components.emg[:, index], self.recording.rate_hz
        if whole:
            return values
        part = hum(values, rate_hz, self.hum.get(index, []) if lines else [])
        if beats and index in self.heartbeat:
            heart = heart_part(self._unfiltered(index) - part, self.beats, rate_hz)
            return part if heart is None else part + heart
        return part


def separate(
    recording: Recording, *, method: str = "fastica", n_components: int | None = None, seed: int = 0
) -> Separation:
    """High-pass the channels and unmix them by ``fastica``, ``infomax`` or ``extended-infomax``.

    >>> from myoloop.recordings import SyntheticPerson
    >>> separate(SyntheticPerson(channels=3).record(repetitions=1)).components.channels
    ('IC1', 'IC2', 'IC3')
    """
    if method not in _METHODS:
        raise InputError(f"there is no method '{method}': choose from {', '.join(_METHODS)}")
    if len(recording.channels) < 2:
        raise InputError(f"{recording.source} has one channel: ICA needs two or more")
    _usable.check_usable(recording, _LEAST_S, "ICA")
    present = _usable.received(recording)
    signal = np.empty(recording.emg.shape)
    for index, column in enumerate(recording.emg.T):
        signal[:, index] = _filters.highpassed(_filters.bridged(column, present), recording.rate_hz)
    kept = present if recording.gaps else slice(None)
    ica = _METHODS[method](n_components, random_state=seed)
    doubts = ica._fit(signal[kept], recording.channels)
    courses = signal @ ica.components_.T
    names = tuple(f"IC{number + 1}" for number in range(courses.shape[1]))
    return Separation(
        recording,
        ica,
        replace(recording, emg=courses, channels=names, adc_bits=None),
        mutual_information(signal[kept]),
        mutual_information(courses[kept]),
        tuple(map(str, doubts)),
    )
