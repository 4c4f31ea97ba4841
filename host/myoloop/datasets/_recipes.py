"""Which of the authors' files make each recording, and how."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from myoloop._arrays import Floats
from myoloop.datasets._originals import Original, Repository
from myoloop.recordings import Recording
from myoloop.recordings.internal import IGNORE, REST, UNLABELLED

_MYO = tuple(range(8))
_3DC = Repository(
    "LibEMG/3DCDataset", "1af9058237a5d79a883feb2ce61f4d59090288ac", 10, (0, 2, 3, 5, 7, 8)
)
_CIIL = Repository("LibEMG/CIILData", "b7230dd253b3cd2c2603f5fdeb0c3711551ba19f", 8, _MYO)
_DISCO = Repository("LibEMG/MyoDisCo", "db43facfa8b9116f7aa370b1f31ead4d43ceb2a4", 8, _MYO)
_MCI = Repository(
    "eeddy/DiscreteMCI", "de74fff0cfb5b9b5ed9b3a0933eaf27ce2afa80b", 9, tuple(range(1, 9))
)

_MYO_HZ = 200
_ADC_BITS, _ADC_NOISE_COUNTS = 10, 0.5
_LEVEL_SAMPLES = 30


class Piece(NamedTuple):
    """One repetition."""

    original: Original
    name: str
    cut: Callable[[Floats], Floats] = lambda samples: samples
    is_burst: bool = False
    """Labelled only where it is above half its peak."""


class Recipe(NamedTuple):
    people: Sequence[int]
    rate_hz: float
    pieces: Callable[[int], dict[str, list[Piece]]]
    """Of one person's recordings, by the names of their files."""
    credit: str
    digitised: bool = False

    def cook(self, person: int, samples: Mapping[Original, Floats]) -> dict[str, Recording]:
        made = {
            name: _joined(pieces, samples, self.rate_hz)
            for name, pieces in self.pieces(person).items()
        }
        if self.digitised:
            return _as_a_mega_would(made, seed=person)
        return {name: replace(it, emg=it.emg.astype(np.int16)) for name, it in made.items()}


def _joined(pieces: list[Piece], samples: Mapping[Original, Floats], rate_hz: float) -> Recording:
    classes = tuple(dict.fromkeys(piece.name for piece in pieces))
    parts = [piece.cut(samples[piece.original]) for piece in pieces]
    labels = [
        np.full(len(part), classes.index(p.name), np.int8)
        for p, part in zip(pieces, parts, strict=True)
    ]
    for piece, part, label in zip(pieces, parts, labels, strict=True):
        if piece.is_burst:
            # Whole numbers, so that a tie falls the same way on every computer.
            level = np.convolve(np.abs(part).sum(axis=1), np.ones(_LEVEL_SAMPLES), "same")
            above = np.flatnonzero(level >= level.max() / 2)
            label[: above[0]] = label[above[-1] + 1 :] = UNLABELLED
    return Recording(np.vstack(parts), rate_hz, labels=np.concatenate(labels), classes=classes)


def _as_a_mega_would(recordings: dict[str, Recording], seed: int) -> dict[str, Recording]:
    """Each channel's gain is set so that training all but fills the ADC's range."""
    middle, random = 1 << _ADC_BITS - 1, np.random.RandomState(seed)
    peaks = np.percentile(np.abs(recordings["train"].emg), 99.99, axis=0)
    gains = (middle - 1) / np.maximum(peaks, 1)

    def digitised(recording: Recording) -> Recording:
        noisy = recording.emg * gains + random.normal(0, _ADC_NOISE_COUNTS, recording.emg.shape)
        counts = np.clip(np.rint(noisy) + middle, 0, 2 * middle - 1).astype(np.int16)
        return replace(recording, emg=counts, adc_bits=_ADC_BITS)

    return {name: digitised(recording) for name, recording in recordings.items()}


def _forearm6(person: int) -> dict[str, list[Piece]]:
    wrist = ("radial", "flexion", "ulnar", "extension", "supination", "pronation")
    classes = (REST, *wrist, "power", "open", "chuck", "pinch")
    path = "Participant{}/{}/EMG/3dc_EMG_gesture_{}_{}.txt"
    return {
        part: [
            Piece(Original(_3DC, path.format(person, part, cycle, number)), name)
            for cycle, (number, name) in product(range(4), enumerate(classes))
        ]
        for part in ("train", "test")
    }


def _shift8(person: int) -> dict[str, list[Piece]]:
    def session(folder: str, repetitions: int) -> list[Piece]:
        classes = ("close", "open", REST, "extension", "flexion")
        path = f"ElectrodeShift/subject{person - 1}/{folder}"
        return [
            Piece(Original(_CIIL, f"{path}/R_{repetition}_C_{number}.csv"), name)
            for repetition, (number, name) in product(range(repetitions), enumerate(classes))
        ]

    def middle_second(samples: Floats) -> Floats:
        return samples[max(len(samples) - _MYO_HZ, 0) // 2 :][:_MYO_HZ]

    return {
        "train": session("training", 5),
        "recalibrate": [piece._replace(cut=middle_second) for piece in session("trial_1", 1)],
        "test": [piece for trial in (2, 3, 4) for piece in session(f"trial_{trial}", 2)],
    }


def _daily8(person: int) -> dict[str, list[Piece]]:
    def bursts(day: int, repetitions: Iterable[int], classes: dict[int, str]) -> list[Piece]:
        path = "S{}/day{}/R_{}_C_{}_EMG.csv"
        return [
            Piece(
                Original(_DISCO, path.format(person, day, repetition, number)),
                name,
                is_burst=name != REST,
            )
            for repetition, (number, name) in product(repetitions, classes.items())
        ]

    def activities(part: slice) -> list[Piece]:
        # That repository's numbers run one ahead from the tenth person on.
        folder = f"DiscoDataset/S{person + (person >= 10)}/ADL"
        return [
            Piece(Original(_MCI, f"{folder}/{name}_EMG.csv"), IGNORE, lambda whole: whole[part])
            for name in ("walk", "type", "write", "phone", "other")
        ]

    gestures = {9: REST, 3: "flexion", 1: "extension", 4: "close", 5: "open"}
    snaps = {9: REST, 7: "snap"}
    return {
        "train": bursts(1, range(10), gestures),
        "test": bursts(1, range(10, 20), gestures),
        "nextday": bursts(2, range(20), gestures),
        "snap_train": bursts(1, range(10), snaps),
        "snap_test": bursts(1, range(10, 20), snaps),
        "activities_train": activities(slice(30 * _MYO_HZ)),
        "activities_test": activities(slice(30 * _MYO_HZ, None)),
    }


RECIPES = {
    "forearm6": Recipe(
        [*range(1, 21), 22],  # the files of 21 are a copy of 19's
        1000.0,
        _forearm6,
        f"Côté-Allard et al. 2019, the 3DC data set (github.com/{_3DC.name})",
        digitised=True,
    ),
    "shift8": Recipe(
        range(1, 22), float(_MYO_HZ), _shift8, f"Campbell et al. 2024 (github.com/{_CIIL.name})"
    ),
    "daily8": Recipe(
        range(1, 15),
        float(_MYO_HZ),
        _daily8,
        f"Eddy et al. 2024 (github.com/{_DISCO.name} and github.com/{_MCI.name})",
    ),
}
