"""Help in choosing a recogniser, and a set of gestures, from the user's own recording."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np

from myoloop._errors import InputError
from myoloop.recordings import Recording
from myoloop.recordings.internal import REST
from myoloop.training._classifiers import CLASSIFIERS, hidden_layers
from myoloop.training._evaluation import Evaluation
from myoloop.training._feature_sets import FEATURE_SETS, feature_groups
from myoloop.training._fit import BoardFit, DoesNotFitError, board_fit
from myoloop.training._train import train

_USUAL_FEATURES = tuple(name for name in FEATURE_SETS if name != "spiking-uninhibited")
_NOTABLE_CONFUSION = 0.02
_SETS_KEPT = 50


@dataclass(frozen=True, eq=False)
class Candidate:
    features: str
    classifier: str
    held_out: Evaluation
    """The integer model, on repetitions left out in turn."""
    fit: BoardFit
    warnings: tuple[str, ...] = ()
    optimistic: bool = False
    """As in `Training`, like the warnings."""


@dataclass(frozen=True)
class Confusion:
    first: str
    second: str
    share: float
    """Of the two classes' windows, those taken for the other."""


@dataclass(frozen=True, eq=False)
class Comparison:
    candidates: tuple[Candidate, ...]
    """The most accurate first."""
    best: Candidate
    """The most accurate that fits a board, or of all if none does."""
    confusions: tuple[Confusion, ...]
    """The best one's, worst first."""
    drop: tuple[str, ...]
    """The fewest gestures to give up to reach the goal. Empty if it is met, or out of reach."""
    smaller: Candidate | None
    """The best one, trained again without those."""


def confusions(evaluation: Evaluation) -> tuple[Confusion, ...]:
    counts, names = evaluation.confusion, evaluation.classes
    pairs = (
        Confusion(names[i], names[j], float((counts[i, j] + counts[j, i]) / counts[[i, j]].sum()))
        for i, j in combinations(range(len(names)), 2)
        if counts[i, j] or counts[j, i]
    )
    notable = (pair for pair in pairs if pair.share >= _NOTABLE_CONFUSION)
    return tuple(sorted(notable, key=lambda pair: -pair.share))


def sets_to_drop(evaluation: Evaluation) -> Iterator[tuple[tuple[str, ...], float]]:
    """One class, then two, and so on, each with the accuracy among the rest. Rest always stays."""
    everything = frozenset(range(len(evaluation.classes)))
    optional = {index for index in everything if evaluation.classes[index] != REST}

    def accuracy(kept: frozenset[int]) -> float:
        counts = evaluation.confusion[np.ix_(sorted(kept), sorted(kept))]
        return float(counts.trace() / max(counts.sum(), 1))

    # The best pair to drop need not hold the best single class, so many sets go forward.
    leaders = [everything]
    while len(leaders[0]) > 2:
        smaller = {kept - {index} for kept in leaders for index in kept & optional}
        leaders = sorted(sorted(smaller, key=sorted), key=accuracy, reverse=True)[:_SETS_KEPT]
        dropped = sorted(everything - leaders[0])
        yield tuple(evaluation.classes[index] for index in dropped), accuracy(leaders[0])


def _candidate(
    recordings: Recording | Sequence[Recording], features: str, classifier: str, **settings: Any
) -> Candidate:
    settings |= {"features": features, "classifier": classifier}
    if classifier != "mlp":
        settings["hidden"] = ()
    try:
        training = train(recordings, **settings)
    except DoesNotFitError:
        settings["host_only"] = True
        training = train(recordings, **settings)
    training.model.require_classifier()
    if training.held_out is None:
        raise InputError("no class is repeated, so nothing can be scored: record three repetitions")
    return Candidate(
        features,
        classifier,
        training.held_out,
        board_fit(training.model),
        training.warnings,
        training.optimistic,
    )


def compare(
    recordings: Recording | Sequence[Recording],
    *,
    features: Sequence[str] = (),
    classifiers: Sequence[str] = (),
    goal: float = 0.95,
    progress: Callable[[str], None] | None = None,
    **settings: Any,
) -> Comparison:
    """Try each feature set with each classifier, or all the usual ones. `settings` go to `train`.

    The winners are picked on the scores that are reported, which flatters them a little.

    >>> from myoloop.recordings import SyntheticPerson
    >>> recording = SyntheticPerson().record(["rest", "close", "open"])
    >>> len(compare(recording, features=["rms", "ar"], classifiers=["lda"]).candidates)
    2
    """
    if not 0 < goal <= 1:
        raise InputError(f"the goal is {goal:g}, and must be an accuracy above 0 and up to 1")
    recipes = dict.fromkeys(product(features or _USUAL_FEATURES, classifiers or CLASSIFIERS))
    # A misspelt name should not wait for the others to train.
    for feature_set, classifier in recipes:
        feature_groups(feature_set, 1)
        hidden_layers(classifier, settings.get("hidden", ()) if classifier == "mlp" else ())
    report, candidates = progress or (lambda _: None), []
    for recipe in recipes:
        report("trying {} with {}".format(*recipe))
        candidates.append(_candidate(recordings, *recipe, **settings))
    candidates.sort(key=lambda candidate: -candidate.held_out.accuracy)
    best = next((candidate for candidate in candidates if candidate.fit.fits), candidates[0])

    confused = confusions(best.held_out)
    for drop, hope in sets_to_drop(best.held_out) if best.held_out.accuracy < goal else ():
        if hope >= goal:
            report(f"trying without {', '.join(drop)}")
            fewer = settings | {"drop": (*settings.get("drop", ()), *drop)}
            smaller = _candidate(recordings, best.features, best.classifier, **fewer)
            if smaller.held_out.accuracy >= goal:
                return Comparison(tuple(candidates), best, confused, drop, smaller)
    return Comparison(tuple(candidates), best, confused, (), None)
