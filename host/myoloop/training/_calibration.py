"""Levels that control needs from the training data: effort, muscle range, confidence and rest."""

import numpy as np

from myoloop._arrays import Floats, Ints
from myoloop.core.internal import pack
from myoloop.profiles.internal import usual_name
from myoloop.recordings.internal import IGNORE, LOCK, REST

_SHARPNESSES = 2.0 ** np.arange(-6, 3.1, 0.25)
_REST_SHARE = 0.6


def effort_section(levels: Floats, labels: Ints) -> bytes:
    """No strength at half of a class's usual level, and full where its top tenth begins."""
    records = []
    for label in range(labels.max() + 1):
        usual, strong = np.percentile(levels[labels == label], [50, 90])
        records.append(pack("effort", none=int(usual / 2), full=int(max(strong, usual / 2 + 1))))
    return b"".join(records)


def envelope_ranges(envelope: Ints) -> tuple[tuple[float, float], ...]:
    """Each channel at rest and at its strongest."""
    rest, strongest = np.percentile(envelope, [5, 98], axis=0).tolist()
    return tuple(zip(rest, strongest, strict=True))


def fit_sharpness(scores: Floats, labels: Ints) -> float:
    """The factor on left-out scores under which their softmax best predicts the truth."""
    scores = scores - scores.max(axis=1, keepdims=True)
    true_scores = scores[np.arange(len(labels)), labels]

    def surprise(sharpness: float) -> float:
        chance = np.exp(sharpness * true_scores) / np.exp(sharpness * scores).sum(axis=1)
        # The floor keeps a few mislabelled windows from flattening every confidence.
        return float(-np.log(chance + 0.002).mean())

    return float(min(_SHARPNESSES, key=surprise))


def find_rest(classes: tuple[str, ...], levels: Floats, labels: Ints) -> str | None:
    """The class named for rest, or else one that is much quieter than the gestures."""
    usual = {
        name: float(np.median(levels[labels == label]))
        for label, name in enumerate(classes)
        if name not in (IGNORE, LOCK)
    }
    if named := [name for name in usual if usual_name(name) == REST]:
        return REST if REST in named else min(named, key=usual.__getitem__)
    quietest, *others = sorted(usual, key=usual.__getitem__) or [""]
    louder = [usual[name] for name in others]
    return quietest if louder and usual[quietest] < _REST_SHARE * np.median(louder) else None
