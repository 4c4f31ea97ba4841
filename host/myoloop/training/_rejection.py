"""What lets a classifier say "none of these", and carry on without any one channel.

docs/wearing.md says how the constants were chosen.
"""

from dataclasses import replace

import numpy as np

from myoloop._arrays import Bools, Floats, Ints
from myoloop.core.internal import MYO, Blob, has_neurons, pack, parse, record_size, unpack
from myoloop.recordings.internal import IGNORE, LOCK
from myoloop.training._fit import GUARDS, could_go_on_a_board
from myoloop.training._lda import fit_lda, lda_dimensions, shared_covariance
from myoloop.training._network import Layer, Network, class_means
from myoloop.training._quantise import (
    POINT_UNIT,
    first_layer,
    head_section,
    layer_section,
    with_classifier,
)
from myoloop.training._task import Task
from myoloop.training._windows import Windows

# A class reaches this many times as far as nine in ten of the gestures' training windows.
_REACH = 3.5
# A class that was moved to one repetition is that much less surely placed.
_TAUGHT_WIDENING, _LEAST_ADAPTED_WIDENING = 1.5, 1.2
_USUAL_PERCENT = 90
# And at least this many times as far as the middles of nine in ten repetitions left out. Few
# repetitions understate that, so it doubles when there are only this many.
_REPETITION_REACH, _FEW_REPETITIONS = 1.5, 8
# It also widens where the usual repetition lies more than this much further out when left out.
_USUAL_DRIFT, _DRIFT_POWER = 1.5, 1.6
_FOLDS = 4
_LEAST_VARIANCE = 1e-3
_SPARE_SHARPNESS = 0.25
_FEWEST_SPARE_DIMENSIONS = 3
_MOST_CLASSES_WITH_LDA_BESIDE = 7


def _distances(network: Network, windows: Windows) -> Floats:
    assert network.shapes
    costs = -network.scores(windows.features)
    distances: Floats = 1 + costs.min(axis=1) - network.shapes.offsets[costs.argmin(axis=1)]
    return distances


def _unsteadiness(windows: Windows, of_gestures: Bools, task: Task) -> float:
    """How much further a class must reach, where repetitions differ more than their windows do."""
    middles = []
    for left_out in windows.folds(_FOLDS):
        new = windows.select(left_out & of_gestures)
        distances = _distances(fit_lda(windows.select(~left_out), task), new)
        repetitions = new.labels + len(task.classes) * new.repetitions.astype(np.int64)
        middles += [np.median(distances[repetitions == one]) for one in np.unique(repetitions)]
    if not middles:
        return 1.0
    seen = _distances(fit_lda(windows, task), windows.select(of_gestures))
    spread = _REPETITION_REACH * (1 + min(_FEW_REPETITIONS / len(middles), 2) ** 2)
    spread *= np.percentile(middles, _USUAL_PERCENT) / (
        _REACH * np.percentile(seen, _USUAL_PERCENT)
    )
    drift = (np.median(middles) / np.median(seen) / _USUAL_DRIFT) ** _DRIFT_POWER
    return float(max(1, spread, drift))


def _with_lda_beside(network: Network, windows: Windows, task: Task) -> tuple[Network, int]:
    """Distance means most in LDA's space, so another classifier carries that where it has room.

    Also gives the first of the first layer's rows in which distance is to be measured.
    """
    first, *later = network.layers
    room = MYO["BOARD_UNITS"] - len(first.weights)
    if len(task.classes) > min(_MOST_CLASSES_WITH_LDA_BESIDE, room + 1):
        return network, 0
    (lda,) = fit_lda(windows, task).layers
    lda = Layer(lda.weights[:room], lda.biases[:room])
    return replace(network, layers=(first.beside(lda), *later)), len(first.weights)


def _whitening(
    means: Floats, covariance: Floats, first: Layer, dimensions: int, start: int = 0
) -> Layer:
    """From the first layer's sums to where a class is a round cloud, best directions first."""
    spread = first.weights @ covariance @ first.weights.T
    spread += _LEAST_VARIANCE * np.eye(len(spread))
    whiten = np.linalg.inv(np.linalg.cholesky(spread[start:, start:]))
    whiten = np.pad(whiten, ((0, 0), (start, 0)))
    sums = first.apply(means)
    directions = np.linalg.svd((sums - sums.mean(axis=0)) @ whiten.T)[2]
    rows = directions[:dimensions] @ whiten
    return Layer(rows, -rows @ sums.mean(axis=0))


def _reach(
    blob: Blob, features: Ints, factor: float, lost: int = MYO["NO_CHANNEL"], taught: bool = False
) -> int:
    _, decisions = parse(blob.to_bytes()).classify(features, lost, taught)
    usual = np.percentile(decisions[:, 2], _USUAL_PERCENT)
    return min(round(256 * float(np.log2(factor * (usual + POINT_UNIT)))), MYO["MAX_REACH"])


def _spare_bytes(inputs: int, dimensions: int, classes: int) -> int:
    records = sum(map(record_size, ("section", "spare", "layer", "head")))
    return records + sum(
        size + -size % 4 for size in (dimensions * (5 + inputs), 2 * dimensions * classes)
    )


def _spare_dimensions(blob: Blob, task: Task, most: int) -> int:
    """As many as there is room for, or none if that is too few to be of use."""
    inputs, channels, classes = (
        blob.layers[0]["outputs"],
        len(task.chain.channels),
        len(task.classes),
    )
    room = MYO[
        "BOARD_MODEL_BYTES" if could_go_on_a_board(task.chain, classes) else "MAX_MODEL_BYTES"
    ]
    # The largest profile and a lock must still fit.
    room -= len(blob.without("profile").to_bytes()) + 112 + MYO["SERVOS"] * classes
    room -= (LOCK in task.classes) * (28 + 2 * channels)
    fitting = (
        size
        for size in range(most, 0, -1)
        if channels * _spare_bytes(inputs, size, classes) <= room
    )
    size = next(fitting, 0)
    return size if size >= min(most, _FEWEST_SPARE_DIMENSIONS) else 0


def _with_spares(blob: Blob, windows: Windows, task: Task, gestures: Ints, reach: float) -> Blob:
    means = class_means(windows.features, windows.labels)
    covariance, first = shared_covariance(windows, means, task), first_layer(blob)
    dimensions = _spare_dimensions(blob, task, unpack("head", blob.section("head"))["dimensions"])
    if not dimensions:
        return blob
    spares = []
    for of_channel in task.of_channels:
        partial = Layer(first.weights * ~of_channel, first.biases)
        whitening = _whitening(means, covariance, partial, dimensions)
        layer = layer_section(whitening, partial.apply(windows.features), POINT_UNIT)
        head = head_section("NEAREST", whitening.apply(partial.apply(means)), _SPARE_SHARPNESS)
        spares.append((layer + bytes(-len(layer) % 4), head))

    def reaching(reaches: list[int]) -> Blob:
        return blob.with_sections(
            *(
                ("spare", pack("spare", reach=own, layer_bytes=len(layer)) + layer + head)
                for own, (layer, head) in zip(reaches, spares, strict=True)
            )
        )

    trial = reaching([0] * len(spares))
    return reaching([_reach(trial, gestures, reach, lost) for lost in range(len(spares))])


def _with_whitening(
    blob: Blob, network: Network, windows: Windows, task: Task, sharpness: float
) -> Blob:
    """For a classifier that goes by its largest output, and so has no distances of its own."""
    network, start = _with_lda_beside(network, windows, task)
    blob = with_classifier(blob, network, windows, sharpness)
    means, first = class_means(windows.features, windows.labels), first_layer(blob)
    dimensions = len(first.weights) - start
    if not start:
        dimensions = min(dimensions, lda_dimensions(*means.shape))
    whitening = _whitening(means, shared_covariance(windows, means, task), first, dimensions, start)
    return blob.with_sections(
        ("whitening", layer_section(whitening, first.apply(windows.features), POINT_UNIT)),
        ("head", head_section("LARGEST", whitening.apply(first.apply(means)), sharpness)),
    )


def adapted_widening(old: Blob, new: Windows) -> float:
    """The more of the new windows that the old model missed, the less its spreads still hold."""
    _, decisions = parse(old.to_bytes()).classify(np.ascontiguousarray(new.features, np.int16))
    reach = 2 ** (unpack("meanings", old.section("meanings"))["reach"] / 256)
    missed = (decisions[:, 0] != new.labels) | (decisions[:, 2] > reach)
    return _LEAST_ADAPTED_WIDENING + 2 * float(missed.mean())


def with_rejection(
    blob: Blob,
    network: Network,
    windows: Windows,
    task: Task,
    sharpness: float,
    widening: float = 1,
) -> Blob:
    """The blob with this network and all that guards it, but for caution and a lock."""
    blob, classes = blob.without(*GUARDS), task.classes
    if network.centroids is None:
        blob = _with_whitening(blob, network, windows, task, sharpness)
    else:
        blob = with_classifier(blob, network, windows, sharpness)
    named = {"rest": task.rest, "ignore": IGNORE, "lock": LOCK}
    labels = {
        key: classes.index(n) if n in classes else MYO["NO_CLASS"] for key, n in named.items()
    }
    of_gestures = ~np.isin(windows.labels, [labels["rest"], labels["ignore"]])
    of_gestures |= not of_gestures.any()
    gestures = np.ascontiguousarray(windows.features[of_gestures], np.int16)
    unsteady = _unsteadiness(windows, of_gestures, task)
    widening *= unsteady
    blob = blob.with_sections(("meanings", pack("meanings", **labels)))
    reaches = {
        "reach": _reach(blob, gestures, widening * _REACH),
        "taught_reach": _reach(blob, gestures, _TAUGHT_WIDENING * unsteady * _REACH, taught=True),
    }
    blob = blob.with_sections(("meanings", pack("meanings", **labels, **reaches)))
    # A lost channel spoils every unmixed one, and every inhibited neuron.
    if len(task.chain.channels) == 1 or task.chain.unmix or has_neurons(task.chain):
        return blob
    return _with_spares(blob, windows, task, gestures, widening * _REACH)
