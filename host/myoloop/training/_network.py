"""A classifier in floating point, in the shape that the core runs: layers, then a head."""

from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Floats, Ints, Numbers


@dataclass(frozen=True, eq=False)
class Layer:
    weights: Floats
    """Outputs × inputs."""
    biases: Floats
    sigmoid: bool = False

    def apply(self, inputs: Numbers) -> Floats:
        outputs: Floats = inputs @ self.weights.T + self.biases
        return 0.5 + 0.5 * np.tanh(outputs / 2) if self.sigmoid else outputs

    def beside(self, other: "Layer") -> "Layer":
        """One layer with the outputs of both."""
        return Layer(
            np.vstack([self.weights, other.weights]), np.r_[self.biases, other.biases], self.sigmoid
        )

    def after(self, linear: "Layer") -> "Layer":
        """One layer that does the work of `linear` and then of this one."""
        biases = self.weights @ linear.biases + self.biases
        return Layer(self.weights @ linear.weights, biases, self.sigmoid)


@dataclass(frozen=True, eq=False)
class Shapes:
    """A class at an offset d costs tightness × (|d|² − (axis · d)²) / 2 + offset."""

    tightness: Floats
    axes: Floats
    """Classes × outputs. The nearer an axis is to unit length, the longer the class."""
    offsets: Floats


@dataclass(frozen=True, eq=False)
class Network:
    layers: tuple[Layer, ...]
    centroids: Floats | None = None
    """Classes × outputs, where the nearest wins. Without them the largest output wins."""
    shapes: Shapes | None = None

    def scores(self, features: Numbers) -> Floats:
        """Windows × classes: log-probabilities, but for a constant in each row."""
        for layer in self.layers:
            features = layer.apply(features)
        if self.centroids is None:
            return features
        apart = features[:, None] - self.centroids
        costs: Floats = np.einsum("wcd,wcd->wc", apart, apart) / 2
        if shapes := self.shapes:
            along = np.einsum("wcd,cd->wc", apart, shapes.axes)
            costs = shapes.tightness * (costs - along**2 / 2) + shapes.offsets
        return -costs


def one_output_a_class(layer: Layer) -> Layer:
    """scikit-learn gives two classes a single output, which is positive for the second."""
    if len(layer.weights) > 1:
        return layer
    halves = np.array([-0.5, 0.5])
    return Layer(halves[:, None] * layer.weights, halves * layer.biases)


def class_means(values: Numbers, labels: Ints) -> Floats:
    return np.array([values[labels == label].mean(axis=0) for label in range(labels.max() + 1)])
