"""A trained screening model: applying it to a new person, and its file."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.analysis.cohort import Skipped, analyse_files
from myoloop.analysis.cohort.internal import (
    Format,
    OnProgress,
    Reader,
    Setup,
    list_reasons,
    stored_array,
    stored_setup,
)
from myoloop.analysis.screening._chain import AMPLITUDE_FEATURES, ScreenSettings, describe
from myoloop.analysis.screening._cohort import LabelledCohort, flat_channel_warnings
from myoloop.analysis.screening._selection import People
from myoloop.analysis.screening._svm import KERNELS, REACH, Candidate, Machine, candidates
from myoloop.recordings import Recording, read_recording

_FORMAT = Format("screening model", 1, "myoloop screen FOLDER -o MODEL.json")
_UNLIKE_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class ScreenModel:
    settings: ScreenSettings
    setup: Setup
    classes: tuple[str, ...]
    machine: Machine


@dataclass(frozen=True, eq=False)
class Screening:
    """Which class some recordings resemble. It is no diagnosis, and a score is no probability."""

    classes: tuple[str, ...]
    files: tuple[Path, ...]
    scores: Floats
    """Files × classes. The highest decides."""
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]

    @property
    def decisions(self) -> tuple[str, ...]:
        return tuple(self.classes[label] for label in self.scores.argmax(axis=1))

    @property
    def together(self) -> str:
        """The decision if all the files are of one person, as people are scored in validation."""
        return self.classes[int(self.scores.mean(axis=0).argmax())]


def train_screen(
    cohort: LabelledCohort, *, kernel: str | None = None, amplitude: bool | None = None
) -> ScreenModel:
    """Select and train on everyone, as `validate` does on the training people of each fold."""
    people = People(cohort.features, cohort.owners, cohort.labels, cohort.ties)
    everyone = np.ones(len(cohort.people), bool)
    machine = people.select_and_fit(everyone, candidates(kernel, amplitude))
    return ScreenModel(cohort.settings, cohort.setup, cohort.classes, machine)


def apply_screen(
    model: ScreenModel,
    files: Iterable[PathLike],
    *,
    read: Reader = read_recording,
    jobs: int | None = None,
    on_progress: OnProgress | None = None,
) -> Screening:
    """Score new recordings, made with the same channels, order, rate and unit as the cohort's."""
    analyse = partial(_describe, model=model)
    batch = analyse_files(analyse, files, read=read, jobs=jobs, on_progress=on_progress)
    if not batch.results:
        raise InputError("no recording could be screened" + list_reasons(batch.skipped))
    usable, features = list(batch.results), np.array(list(batch.results.values()))
    extreme = (np.abs(model.machine.standardise(features)) >= REACH).mean(axis=1)
    unlike = (
        f"{file} is unlike the recordings that the model learnt from, so its class says little"
        for file, share in zip(usable, extreme, strict=True)
        if share > _UNLIKE_SHARE
    )
    warnings = (*batch.warnings, *flat_channel_warnings(usable, features), *unlike)
    scores = model.machine.scores(features)
    return Screening(model.classes, tuple(usable), scores, batch.skipped, warnings)


def save_screen(model: ScreenModel, path: PathLike) -> None:
    """Write a model as JSON. It holds features of some training recordings, and no file names."""
    content = asdict(model)
    content["machine"]["candidate"] = model.machine.candidate._asdict()
    _FORMAT.save(content, path)


def load_screen(path: PathLike) -> ScreenModel:
    """Read and check a saved model."""
    return _FORMAT.load(path, _build)


def _describe(recording: Recording, model: ScreenModel) -> Floats:
    model.setup.require_of(recording, "the model")
    return describe(recording, model.settings)


def _build(content: dict[str, Any]) -> ScreenModel:
    fields, stored = content["settings"], content["machine"]
    nested: dict[str, Any] = {name: tuple(fields[name]) for name in ("gains", "mains_hz")}
    settings, setup = ScreenSettings(**fields | nested), stored_setup(content["setup"])
    classes, candidate = tuple(map(str, content["classes"])), Candidate(**stored["candidate"])
    unused = 0 if candidate.amplitude else AMPLITUDE_FEATURES
    size = setup.channels * (settings.features_a_channel - unused)
    machine = Machine(
        candidate,
        stored_array(stored["mean"], size),
        stored_array(stored["spread"], size),
        vectors := stored_array(stored["vectors"], -1, size),
        stored_array(stored["coefficients"], len(vectors), len(classes)),
        stored_array(stored["intercepts"], len(classes)),
    )
    if candidate.kernel not in KERNELS or machine.spread.min() <= 0 or len(classes) < 2:
        raise ValueError("its parts disagree")
    return ScreenModel(settings, setup, classes, machine)
