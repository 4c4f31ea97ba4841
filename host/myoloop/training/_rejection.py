"""What lets a classifier say "none of these", and carry on without any one channel.

docs/control.md says how the constants were chosen.
"""

from dataclasses import replace

import numpy as np

from myoloop._arrays import Floats, Ints
from myoloop.core.internal import MYO, Blob, has_neurons, pack, parse, record_size
from myoloop.recordings.internal import IGNORE, LOCK
from myoloop.training._fit import could_go_on_a_board
from myoloop.training._lda import lookouts, shared_covariance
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

GUARDS = ("caution", "meanings", "whitening", "spare", "lock")

# A class reaches this many times as far as nine in ten of the gestures' training windows.
_REACH, _TAUGHT_REACH = 2.3, 3.3
_USUAL_PERCENT = 90
_LEAST_VARIANCE = 1e-3
_SPARE_SHARPNESS = 0.25
_FEWEST_SPARE_DIMENSIONS = 7


def _whitening(means: Floats, covariance: Floats, first: Layer, dimensions: int) -> Layer:
    """From the first layer's sums to where a class is a round cloud, best directions first."""
    spread = first.weights @ covariance @ first.weights.T
    spread += _LEAST_VARIANCE * np.eye(len(spread))
    whiten = np.linalg.inv(np.linalg.cholesky(spread))
    sums = first.apply(means)
    directions = np.linalg.svd((sums - sums.mean(axis=0)) @ whiten.T)[2]
    rows = directions[:dimensions] @ whiten
    return Layer(rows, -rows @ sums.mean(axis=0))


def _reach(
    blob: Blob, features: Ints, factor: float, lost: int = MYO["NO_CHANNEL"], taught: bool = False
) -> int:
    _, decisions = parse(blob.to_bytes()).classify(features, lost, taught)
    usual = np.percentile(decisions[:, 2], _USUAL_PERCENT)
    return round(256 * float(np.log2(factor * (usual + POINT_UNIT))))


def _spare_bytes(inputs: int, dimensions: int, classes: int) -> int:
    records = sum(map(record_size, ("section", "spare", "layer", "head")))
    return records + sum(
        size + -size % 4 for size in (dimensions * (5 + inputs), 2 * dimensions * classes)
    )


def _spare_dimensions(blob: Blob, task: Task, most: int) -> int:
    """As many as there is room for, but never so few that the spares would be useless."""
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
    return max(next(fitting, 0), min(most, _FEWEST_SPARE_DIMENSIONS))


def with_rejection(
    blob: Blob, network: Network, windows: Windows, task: Task, sharpness: float
) -> Blob:
    """The blob with this network and all that guards it, but for caution and a lock."""
    features, classes = windows.features, task.classes
    means = class_means(features, windows.labels)
    covariance = shared_covariance(windows, means, task)
    if network.centroids is None and len(network.layers) == 1:
        network = replace(
            network, layers=(network.layers[0].beside(lookouts(means, covariance, task)),)
        )
    blob = with_classifier(blob.without(*GUARDS), network, windows, sharpness)
    first = first_layer(blob)
    most = min(
        len(first.weights),
        features.shape[1],
        max(
            MYO["BOARD_CENTROID_BYTES"] // (2 * len(classes)),
            len(classes) * (len(classes) > MYO["BOARD_CLASSES"]),
        ),
    )
    if network.centroids is None:
        # An output for each class has one direction fewer than it has outputs.
        most -= len(network.layers) == 1 and most == len(first.weights)
        whitening = _whitening(means, covariance, first, most)
        blob = blob.with_sections(
            ("whitening", layer_section(whitening, first.apply(features), POINT_UNIT)),
            ("head", head_section("LARGEST", whitening.apply(first.apply(means)), sharpness)),
        )

    named = {"rest": task.rest, "ignore": IGNORE, "lock": LOCK}
    labels = {
        key: classes.index(n) if n in classes else MYO["NO_CLASS"] for key, n in named.items()
    }
    of_gestures = ~np.isin(windows.labels, [labels["rest"], labels["ignore"]])
    gestures = np.ascontiguousarray(
        features[of_gestures] if of_gestures.any() else features, np.int16
    )
    blob = blob.with_sections(("meanings", pack("meanings", **labels)))
    reaches = {
        "reach": _reach(blob, gestures, _REACH),
        "taught_reach": _reach(blob, gestures, _TAUGHT_REACH, taught=True),
    }
    blob = blob.with_sections(("meanings", pack("meanings", **labels, **reaches)))
    # A lost channel spoils every unmixed one, and every inhibited neuron.
    if len(task.chain.channels) == 1 or task.chain.unmix or has_neurons(task.chain):
        return blob

    dimensions, spares = _spare_dimensions(blob, task, most), []
    for of_channel in task.of_channels:
        partial = Layer(first.weights * ~of_channel, first.biases)
        whitening = _whitening(means, covariance, partial, dimensions)
        layer = layer_section(whitening, partial.apply(features), POINT_UNIT)
        head = head_section("NEAREST", whitening.apply(partial.apply(means)), _SPARE_SHARPNESS)
        spares.append((layer + bytes(-len(layer) % 4), head))

    def with_spares(reaches: list[int]) -> Blob:
        return blob.with_sections(
            *(
                ("spare", pack("spare", reach=reach, layer_bytes=len(layer)) + layer + head)
                for reach, (layer, head) in zip(reaches, spares, strict=True)
            )
        )

    trial = with_spares([0] * len(spares))
    return with_spares([_reach(trial, gestures, _REACH, lost) for lost in range(len(spares))])
