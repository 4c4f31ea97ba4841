"""A labelled cohort: features, whose they are, and who must stay together in a fold."""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from myoloop._arrays import Floats, Ints
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.analysis.cohort import Skipped, analyse_files
from myoloop.analysis.cohort.internal import (
    OnProgress,
    Reader,
    Setup,
    keep_comparable,
    list_reasons,
)
from myoloop.analysis.screening._chain import ScreenSettings, describe
from myoloop.analysis.screening._copies import copies, fingerprints
from myoloop.analysis.screening._folder import identity, list_classes, people_of, person_pattern
from myoloop.recordings import Recording, read_recording


@dataclass(frozen=True, eq=False)
class LabelledCohort:
    settings: ScreenSettings
    setup: Setup
    classes: tuple[str, ...]
    people: tuple[str, ...]
    """As ``CLASS/PERSON``."""
    labels: Ints
    """For each person, an index into `classes`."""
    ties: Ints
    """For each person, a number shared with all who must be in the same fold."""
    files: tuple[Path, ...]
    owners: Ints
    """For each file, an index into `people`."""
    features: Floats
    """Files × channels × features."""
    copies: tuple[tuple[Path, Path], ...]
    """Pairs of files that hold the same signal."""
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]


class _Described(NamedTuple):
    features: Floats
    fingerprints: frozenset[bytes]
    setup: Setup


def read_cohort(
    folder: PathLike,
    settings: ScreenSettings | None = None,
    *,
    person: str | None = None,
    read: Reader = read_recording,
    jobs: int | None = None,
    on_progress: OnProgress | None = None,
) -> LabelledCohort:
    """Read a folder that has a subfolder for each class.

    A file's person is its subfolder within the class, or else the start of its name. `person`
    overrules that: a regular expression whose first group, in the path below the class, names them.
    """
    root, settings = Path(folder), settings or ScreenSettings()
    pattern = person_pattern(person) if person else None
    listed = list_classes(root)
    batch = keep_comparable(
        analyse_files(
            partial(_describe, settings=settings),
            [file for files in listed.values() for file in files],
            read=read,
            jobs=jobs,
            on_progress=on_progress,
        )
    )
    whose, unclaimed = _assign(root, list(batch.results), pattern)
    skipped = (*batch.skipped, *unclaimed)
    files, people = list(whose), sorted(set(whose.values()), key=_natural_order)
    classes = tuple(dict.fromkeys(label for label, _ in people))
    if len(classes) < 2:
        raise InputError(
            f"fewer than two classes in {root} have a usable recording" + list_reasons(skipped)
        )
    described = [batch.results[file] for file in files]
    owners = np.array([people.index(whose[file]) for file in files])
    pairs = copies([one.fingerprints for one in described])
    features = np.array([one.features for one in described])
    warnings = [
        *batch.warnings,
        *(f"class {name} has no usable recording" for name in listed if name not in classes),
        *(
            f"{files[a]} and {files[b]} hold the same signal, so they stay in one fold"
            for a, b in pairs
            if owners[a] != owners[b]
        ),
        *flat_channel_warnings(files, features),
    ]
    return LabelledCohort(
        settings,
        described[0].setup,
        classes,
        tuple(f"{label}/{name}" for label, name in people),
        np.array([classes.index(label) for label, _ in people]),
        _ties([name for _, name in people], [(owners[a], owners[b]) for a, b in pairs]),
        tuple(files),
        owners,
        features,
        tuple((files[a], files[b]) for a, b in pairs),
        skipped,
        tuple(warnings),
    )


def flat_channel_warnings(files: list[Path], features: Floats) -> list[str]:
    return [
        f"{file} is flat on channel {', '.join(map(str, np.flatnonzero(flat) + 1))}, "
        "which counts as average"
        for file, flat in zip(files, np.isnan(features[:, :, 0]), strict=True)
        if flat.any()
    ]


def _describe(recording: Recording, settings: ScreenSettings) -> _Described:
    features = describe(recording, settings)
    return _Described(features, fingerprints(recording.emg), Setup.of(recording))


def _assign(
    root: Path, files: list[Path], pattern: re.Pattern[str] | None
) -> tuple[dict[Path, tuple[str, str]], list[Skipped]]:
    """Each file's class and person, and the files that belong to no one."""
    whose, unclaimed = {}, []
    for label in dict.fromkeys(file.relative_to(root).parts[0] for file in files):
        own = [file for file in files if file.is_relative_to(root / label)]
        names = people_of([file.relative_to(root / label) for file in own], pattern)
        for file, name in zip(own, names, strict=True):
            if name is None:
                unclaimed.append(Skipped(file, f"{file} does not match the pattern for a person"))
            else:
                whose[file] = (label, name)
    return whose, unclaimed


def _natural_order(person: tuple[str, str]) -> tuple[str, str, str]:
    label, name = person
    return label, re.sub(r"\d+", lambda number: number[0].zfill(12), name), name


def _ties(names: list[str], sharing: list[tuple[int, int]]) -> Ints:
    sets = DisjointSet(range(len(names)))
    first_called: dict[str, int] = {}
    for index, name in enumerate(names):
        sets.merge(first_called.setdefault(identity(name), index), index)
    for first, second in sharing:
        sets.merge(int(first), int(second))
    lowest = [min(sets.subset(index)) for index in range(len(names))]
    return np.unique(lowest, return_inverse=True)[1]
