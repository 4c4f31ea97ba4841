"""The score on people left out of training, with every choice made inside the folds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from joblib import Parallel, delayed

from myoloop._arrays import Bools, Floats, Ints
from myoloop._errors import InputError
from myoloop.analysis.cohort.internal import OnProgress, list_reasons
from myoloop.analysis.screening._cohort import LabelledCohort
from myoloop.analysis.screening._measures import eight_measures, positive_class, wilson_interval
from myoloop.analysis.screening._selection import People
from myoloop.analysis.screening._svm import Candidate, candidates

_MOST_FOLDS = 25
_MOST_DRAWS = 1000


@dataclass(frozen=True, eq=False)
class Validation:
    """How each person was classed by a model that never saw them."""

    cohort: LabelledCohort
    scores: Floats
    """People × classes."""
    folds: Ints
    """For each person, an index into `chosen`."""
    chosen: tuple[Candidate, ...]
    positive: int | None
    """The class that `measures` treats as positive; None for the mean over classes."""
    shuffled: tuple[float, ...]
    """The accuracy of the same procedure, each time that labels were shuffled between people."""

    @property
    def decisions(self) -> Ints:
        return np.asarray(self.scores.argmax(axis=1))

    @property
    def right(self) -> int:
        return int((self.decisions == self.cohort.labels).sum())

    @property
    def accuracy(self) -> float:
        return self.right / len(self.scores)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval. It is a little narrow, since folds share training people."""
        return wilson_interval(self.right, len(self.scores))

    @property
    def confusion(self) -> Ints:
        """People, true × decided."""
        counts = np.zeros((len(self.cohort.classes),) * 2, int)
        np.add.at(counts, (self.cohort.labels, self.decisions), 1)
        return counts

    @property
    def largest_share(self) -> float:
        """The accuracy of always naming the largest class."""
        return float(np.bincount(self.cohort.labels).max() / len(self.scores))

    @property
    def measures(self) -> dict[str, float]:
        return eight_measures(self.confusion, self.positive)

    @property
    def p_value(self) -> float | None:
        """How often shuffled labels do as well, counting the true labels as one shuffle."""
        as_good = sum(accuracy >= self.accuracy for accuracy in self.shuffled)
        return (1 + as_good) / (1 + len(self.shuffled)) if self.shuffled else None


def validate(
    cohort: LabelledCohort,
    *,
    kernel: str | None = None,
    amplitude: bool | None = None,
    positive: str | None = None,
    shuffles: int = 0,
    seed: int = 0,
    jobs: int | None = None,
    on_progress: OnProgress | None = None,
) -> Validation:
    """Class every person with a model chosen and trained without them.

    `kernel` and `amplitude` are chosen inside each fold unless given. Each of `shuffles` repeats
    all of it with the labels shuffled between people; those run in `jobs` processes.
    """
    choices, positive_index = (
        candidates(kernel, amplitude),
        positive_class(cohort.classes, positive),
    )
    people = People(cohort.features, cohort.owners, cohort.labels, cohort.ties)
    folds = people.folds(np.ones(len(cohort.people), bool), _MOST_FOLDS)
    _require_enough(cohort, people, folds)
    random = np.random.default_rng(seed)
    runs = [people, *(_shuffle(people, folds, random) for _ in range(shuffles))]
    tasks = [delayed(_hold_out)(run, fold, choices) for run in runs for fold in folds]
    outcomes = Parallel(jobs or (-1 if shuffles else 1), return_as="generator")(tasks)
    scores, chosen = np.zeros((len(runs), len(cohort.people), len(cohort.classes))), []
    for done, (held_out, candidate) in enumerate(outcomes):
        scores[done // len(folds), folds[done % len(folds)]] = held_out
        chosen.append(candidate)
        if on_progress:
            on_progress(done + 1, len(tasks))
    accuracies = (scores.argmax(axis=2) == np.array([run.labels for run in runs])).mean(axis=1)
    return Validation(
        cohort,
        scores[0],
        np.argmax(folds, axis=0),
        tuple(chosen[: len(folds)]),
        positive_index,
        tuple(accuracies[1:].tolist()),
    )


def _hold_out(
    people: People, fold: Bools, choices: Sequence[Candidate]
) -> tuple[Floats, Candidate]:
    machine = people.select_and_fit(people.training_for(np.ones_like(fold), fold), choices)
    return people.scores(fold, machine), machine.candidate


def _shuffle(people: People, folds: list[Bools], random: np.random.Generator) -> People:
    for _ in range(_MOST_DRAWS):
        shuffled = replace(people, labels=random.permutation(people.labels))
        if not any(shuffled.missing_classes(~fold) for fold in folds):
            return shuffled
    raise InputError("there are too few people to shuffle their labels: add people")


def _require_enough(cohort: LabelledCohort, people: People, folds: list[Bools]) -> None:
    for label in sorted({label for fold in folds for label in people.missing_classes(~fold)}):
        members = ", ".join(np.array(cohort.people)[cohort.labels == label])
        raise InputError(
            f"class {cohort.classes[label]} has only {members}, and needs two people who share no "
            "recording or number: add people, or say with --person how files name them"
            + list_reasons(cohort.skipped)
        )
