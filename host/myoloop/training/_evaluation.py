"""Scoring a model on labelled recordings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from myoloop._arrays import Ints
from myoloop._errors import InputError
from myoloop.recordings import Recording
from myoloop.recordings.internal import IGNORE
from myoloop.training._control import ControlScore, score_control
from myoloop.training._model import Model
from myoloop.training._prediction import decide
from myoloop.training._preparation import as_in_training
from myoloop.training._suitability import at_least_one
from myoloop.training._windows import label_windows


@dataclass(frozen=True, eq=False)
class Evaluation:
    classes: tuple[str, ...]
    confusion: Ints
    """Windows of each true class (rows) given each label (columns)."""
    control: ControlScore | None = None
    """From `evaluate`: how the intent behaves, over the whole of each recording."""
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, classes: tuple[str, ...], truth: Ints, predicted: Ints) -> "Evaluation":
        confusion = np.zeros((len(classes), len(classes)), np.int64)
        np.add.at(confusion, (truth, predicted), 1)
        return cls(classes, confusion)

    @property
    def windows(self) -> int:
        return int(self.confusion.sum())

    @property
    def accuracy(self) -> float:
        """From 0 to 1."""
        return float(self.confusion.trace() / self.windows)


def evaluate(
    model: Model, recordings: Recording | Sequence[Recording], *, bursts: bool = True
) -> Evaluation:
    """Score the windows wholly inside one labelled stretch, with no smoothing or rejection.

    Classes are matched by name. One that the model lacks is added, and its windows count as wrong.
    With `bursts`, the pauses in a file of one gesture count as rest, as they do in `train`.
    """
    model.require_classifier()
    recordings, warnings = as_in_training(model, at_least_one(recordings, "score on"), bursts)
    ends, predicted, _, intents, _ = zip(*(decide(model, r) for r in recordings), strict=True)
    names, counted, labels, _ = label_windows(recordings, ends, model.chain.window)
    if not names:
        raise InputError("no labelled stretch is as long as a window: hold each gesture longer")
    if not set(names) & {*model.classes, IGNORE}:
        raise InputError(
            f"the recording's classes ({', '.join(names)}) are none of the model's "
            f"({', '.join(model.classes)}): name them alike"
        )
    classes = tuple(dict.fromkeys(model.classes + names))
    truth = np.array([classes.index(name) for name in names])[labels]
    control = score_control(model, list(zip(recordings, ends, intents, strict=True)))
    return replace(
        Evaluation.of(classes, truth, np.concatenate(predicted)[counted]),
        control=control,
        warnings=warnings,
    )
