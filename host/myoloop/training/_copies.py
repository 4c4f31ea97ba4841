"""Finding repetitions that were given twice, which would be scored against themselves."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from myoloop._arrays import Ints, Numbers
from myoloop.recordings import Recording, Stretch
from myoloop.recordings.internal import UNLABELLED

_WORD_BITS = 32
_PROBES = 8
_MOST_HITS = 8
# Rounding to a file's width stays above this, and two repetitions under strong hum below it.
_ALIKE = 0.9995


@dataclass(frozen=True, eq=False)
class _Repetition:
    file: int
    stretch: Stretch
    name: str
    emg: Numbers


def _words(values: Numbers) -> tuple[Ints, Ints]:
    """At each change of value, its next rises and falls as bits. No unit or offset alters them."""
    places = np.flatnonzero(values[1:] != values[:-1])
    words = (values[places + 1] > values[places]).astype(np.uint32)
    for doubling in range(_WORD_BITS.bit_length() - 1):
        width = 1 << doubling
        words = words[:-width] | words[width:] << np.uint32(width)
    return words, places[: len(words)]


def _lies_in(copy: Numbers, original: Numbers, offset: int) -> bool:
    """Whether half or more of the copy is in the original, where it would start at `offset`."""
    start, stop = max(0, -offset), min(len(copy), len(original) - offset)
    if 2 * (stop - start) < len(copy):
        return False
    parts = copy[start:stop], original[start + offset : stop + offset]
    a, b = (np.diff(part.astype(np.float64), axis=0) for part in parts)
    return bool(np.sum(a * b) > _ALIKE * np.sqrt(np.sum(a * a) * np.sum(b * b)))


def _copies(repetitions: list[_Repetition]) -> Iterator[tuple[_Repetition, _Repetition]]:
    """Each copy, with a longer or earlier repetition that holds it."""
    ranked = sorted(repetitions, key=lambda each: -len(each.emg))
    channel = int(ranked[0].emg.std(axis=0).argmax())
    worded = [_words(each.emg[:, channel]) for each in ranked]
    probes = [slice(None, None, len(words) // _PROBES + 1) for words, _ in worded]
    sought = np.concatenate([words[at] for (words, _), at in zip(worded, probes, strict=True)])
    sieve = np.zeros(1 << 20, bool)
    sieve[sought % len(sieve)] = True
    seen: defaultdict[int, list[tuple[_Repetition, int]]] = defaultdict(list)
    for each, (words, places), at in zip(ranked, worded, probes, strict=True):
        matches = (
            other
            for word, place in zip(words[at].tolist(), places[at].tolist(), strict=True)
            for other, other_place in seen[word][:_MOST_HITS]
            if _lies_in(each.emg, other.emg, other_place - place)
        )
        if original := next(matches, None):
            yield each, original
            continue
        kept = sieve[words % len(sieve)]
        for word, place in zip(words[kept].tolist(), places[kept].tolist(), strict=True):
            seen[word].append((each, place))


def without_copies(recordings: Sequence[Recording]) -> tuple[list[Recording], tuple[str, ...]]:
    """The recordings with each copy unlabelled, less any that were all copies; and warnings."""
    repetitions = [
        _Repetition(file, s, recording.classes[s.label], recording.emg[s.start : s.stop])
        for file, recording in enumerate(recordings)
        for s in recording.stretches()
        if s.stop - s.start > _WORD_BITS and recording.emg.shape[1] == recordings[0].emg.shape[1]
    ]

    def place(each: _Repetition) -> str:
        recording = recordings[each.file]
        start_s = each.stretch.start / recording.rate_hz
        return f"'{each.name}' at {start_s:.1f} s of {Path(recording.source).name}"

    labels: dict[int, Ints] = {}
    copied, clashing = list[str](), list[str]()
    for copy, original in _copies(repetitions) if repetitions else ():
        same = copy.name == original.name
        (copied if same else clashing).append(f"{place(copy)} is a copy of {place(original)}")
        if same:
            if copy.file not in labels:
                labels[copy.file] = np.array(recordings[copy.file].labels, np.int32)
            labels[copy.file][copy.stretch.start : copy.stretch.stop] = UNLABELLED
    outcomes = (
        (copied, "Copies are left out, so that none is scored against itself"),
        (clashing, "One signal cannot be two gestures: check the labels"),
    )
    warnings = tuple(
        found[0] + (f", and so are {len(found) - 1} more" if found[1:] else "") + f". {outcome}"
        for found, outcome in outcomes
        if found
    )
    return [
        replace(recording, labels=labels[file]) if file in labels else recording
        for file, recording in enumerate(recordings)
        if file not in labels or labels[file].max() > UNLABELLED
    ], warnings
