"""The kinds of classifier, and how each is scored on repetitions that it has not seen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Floats, Ints
from myoloop._errors import InputError
from myoloop.core.internal import MYO, Blob
from myoloop.training._blocks import block_splits
from myoloop.training._lda import fit_lda
from myoloop.training._mlp import fit_mlp
from myoloop.training._network import Network
from myoloop.training._quantise import classify, with_classifier
from myoloop.training._svm import fit_svm
from myoloop.training._task import Task
from myoloop.training._windows import Windows

CLASSIFIERS: dict[str, Callable[[Windows, Task], Network]] = {
    "lda": fit_lda,
    "svm": fit_svm,
    "mlp": fit_mlp,
}

_FOLDS = 5
_USUAL_HIDDEN = (9,)


def hidden_layers(classifier: str, hidden: Sequence[int]) -> tuple[int, ...]:
    """Check a choice of classifier, and give its hidden layers."""
    if classifier not in CLASSIFIERS:
        known = ", ".join(CLASSIFIERS)
        raise InputError(f"there is no classifier '{classifier}': choose from {known}")
    if classifier != "mlp":
        if hidden:
            raise InputError(f"'{classifier}' has no hidden layers: choose the classifier 'mlp'")
        return ()
    layers, units = MYO["MAX_LAYERS"] - 1, MYO["MAX_UNITS"]
    if len(hidden) > layers or not all(1 <= size <= units for size in hidden):
        raise InputError(f"an MLP has up to {layers} hidden layers, each of 1 to {units} units")
    return tuple(map(int, hidden)) or _USUAL_HIDDEN


@dataclass(frozen=True, eq=False)
class LeftOut:
    """For each window, what a classifier trained without its repetition made of it."""

    truth: Ints
    labels: Ints
    """From the integer core."""
    scores: Floats
    """From the floating-point weights."""
    in_blocks: bool


def leave_repetitions_out(
    blob: Blob, classifier: str, windows: Windows, task: Task, versions: int
) -> LeftOut | None:
    """If no class has two repetitions, blocks are left out. None if they are too short for that."""
    outcomes, folds = [], [(~left_out, left_out) for left_out in windows.folds(_FOLDS)]
    for trained, left_out in folds or block_splits(windows, task.chain, versions):
        kept, test = windows.select(trained), windows.select(left_out)
        network = CLASSIFIERS[classifier](kept, task)
        labels = classify(with_classifier(blob, network, kept), test.features)
        outcomes.append((test.labels, labels, network.scores(test.features)))
    if not outcomes:
        return None
    truth, labels, scores = map(np.concatenate, zip(*outcomes, strict=True))
    return LeftOut(truth, labels, scores, in_blocks=not folds)
