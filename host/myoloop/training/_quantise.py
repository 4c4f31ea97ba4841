"""From a floating-point network to the core's int8 layers."""

from dataclasses import replace

import numpy as np

from myoloop._arrays import Floats, Ints, Numbers
from myoloop.core import Chain
from myoloop.core.internal import MYO, Blob, group_sizes, pack, parse, record_size, unpack
from myoloop.training._network import Layer, Network, Shapes, class_means
from myoloop.training._windows import Windows

_FEATURE_SPREAD = 16
POINT_UNIT = 1 << MYO["POINT_FRACTION_BITS"]
_SIGMOID_UNIT = 1 << MYO["SIGMOID_FRACTION_BITS"]
_SHARPNESS_UNIT = 4096
_TIGHTNESS_UNIT = 64
_OFFSET_UNIT = 8
_AXIS_UNIT = 128
_MAX_SHIFT = 20


def equalise_features(chain: Chain, windows: Windows) -> tuple[Chain, Windows]:
    """Drop low bits of the wide-ranging groups, so that all weights need the same eight bits."""
    residuals = windows.features - class_means(windows.features, windows.labels)[windows.labels]
    sizes = group_sizes(chain)
    spreads = [np.median(part) for part in np.split(residuals.std(axis=0), np.cumsum(sizes)[:-1])]
    shifts = [
        min(int(np.log2(max(spread / _FEATURE_SPREAD, 1))), 15 - group.shift)
        for group, spread in zip(chain.groups, spreads, strict=True)
    ]
    groups = (replace(g, shift=g.shift + s) for g, s in zip(chain.groups, shifts, strict=True))
    features = windows.features >> np.repeat(shifts, sizes).astype(np.int16)
    return replace(chain, groups=tuple(groups)), replace(windows, features=features)


def _round_weights(weights: Floats, inputs: Numbers) -> Ints:
    """Round a column at a time, and let the inputs that correlate with it make up the error."""
    centred = inputs - inputs.mean(axis=0)
    covariance = centred.T @ centred / len(inputs)
    covariance += np.diag(0.001 * np.diag(covariance) + 1)
    feedback = np.linalg.cholesky(np.linalg.inv(covariance)).T
    weights = weights.copy()
    rounded = np.empty(weights.shape, np.int8)
    for column, row in enumerate(feedback):
        rounded[:, column] = np.clip(np.rint(weights[:, column]), -127, 127)
        weights -= np.outer((weights[:, column] - rounded[:, column]) / row[column], row)
    return rounded


def layer_section(layer: Layer, inputs: Numbers, input_unit: int) -> bytes:
    weights = layer.weights * POINT_UNIT / input_unit
    inputs = inputs * float(input_unit)
    mean = inputs.mean(axis=0)
    mean_output = weights @ mean + layer.biases * POINT_UNIT
    room = np.minimum(
        127 / np.maximum(np.abs(weights).max(axis=1), 1e-12),
        MYO["BIAS_MAX"] / 2 / np.maximum(np.abs(layer.biases * POINT_UNIT), 1),
    )
    shifts = np.clip(np.floor(np.log2(room)), 0, _MAX_SHIFT)
    rounded = _round_weights(weights * 2 ** shifts[:, None], inputs)
    # The added half turns the core's truncating shift into rounding.
    biases = np.floor((mean_output + 0.5) * 2**shifts - rounded @ mean)
    biases = np.clip(biases, -MYO["BIAS_MAX"], MYO["BIAS_MAX"])
    activation = MYO["ACTIVATION_SIGMOID" if layer.sigmoid else "ACTIVATION_NONE"]
    header = pack("layer", inputs=weights.shape[1], outputs=len(weights), activation=activation)
    return b"".join([header, biases.astype("<i4"), shifts.astype("u1"), rounded.tobytes()])


def _shape_records(shapes: Shapes) -> bytes:
    # Toward zero, since an axis longer than one would make distance a gain.
    axes = np.trunc(shapes.axes * _AXIS_UNIT).astype(np.int8)
    tightness = np.clip(np.rint(shapes.tightness * _TIGHTNESS_UNIT), 1, 255).astype(int)
    offsets = np.minimum(np.rint(shapes.offsets * _OFFSET_UNIT), 255).astype(int)
    return b"".join(
        pack("shape", tightness=tight, offset=offset) + axis.tobytes()
        for tight, offset, axis in zip(tightness, offsets, axes, strict=True)
    )


def _factor(sharpness: float) -> int:
    return int(np.clip(sharpness * _SHARPNESS_UNIT, 1, 0xFFFF))


def sharpness_of(blob: Blob) -> float:
    return float(unpack("head", blob.section("head"))["sharpness"] / _SHARPNESS_UNIT)


def with_sharpness(blob: Blob, sharpness: float) -> Blob:
    section = blob.section("head")
    head = pack("head", **unpack("head", section) | {"sharpness": _factor(sharpness)})
    return blob.with_sections(("head", head + section[len(head) :]))


def hidden_of(blob: Blob) -> tuple[int, ...]:
    return tuple(layer["inputs"] for layer in blob.layers[1:])


def head_section(kind: str, centroids: Floats, sharpness: float, unit: int = POINT_UNIT) -> bytes:
    head = pack(
        "head",
        kind=MYO[f"HEAD_{kind}"],
        dimensions=centroids.shape[1],
        sharpness=_factor(sharpness),
    )
    return head + np.clip(np.rint(centroids * unit), -32767, 32767).astype("<i2").tobytes()


def first_layer(blob: Blob) -> Layer:
    """With its weights as they were rounded, and no activation."""
    section, (layer, *_) = blob.section("layer"), blob.layers
    rows, at = layer["outputs"], record_size("layer")
    biases = np.frombuffer(section, "<i4", rows, at)
    scales = 2.0 ** -np.frombuffer(section, "u1", rows, at + 4 * rows).astype(float) / POINT_UNIT
    weights = np.frombuffer(section, "i1", offset=at + 5 * rows).reshape(rows, -1)
    return Layer(weights * scales[:, None], biases * scales)


def with_classifier(blob: Blob, network: Network, windows: Windows, sharpness: float = 1) -> Blob:
    """The blob with this network, rounded to suit its training windows."""
    inputs: Numbers = windows.features
    layers, unit = [], 1
    for layer in network.layers:
        inputs = inputs[:, : layer.weights.shape[1]]
        layers.append(("layer", layer_section(layer, inputs, unit)))
        inputs, unit = layer.apply(inputs), _SIGMOID_UNIT if layer.sigmoid else POINT_UNIT
    kind = "SHAPED" if network.shapes else "LARGEST" if network.centroids is None else "NEAREST"
    centroids = (
        class_means(inputs, windows.labels) if network.centroids is None else network.centroids
    )
    shapes = _shape_records(network.shapes) if network.shapes else b""
    return blob.with_sections(
        *layers, ("head", head_section(kind, centroids, sharpness, unit) + shapes)
    )


def classify(blob: Blob, features: Ints) -> Ints:
    """The labels that the core gives these feature vectors."""
    _, decisions = parse(blob.to_bytes()).classify(np.ascontiguousarray(features, np.int16))
    return decisions[:, 0]
