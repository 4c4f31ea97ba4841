"""Linear discriminant analysis, as a projection in which the nearest class mean wins.

That takes a row of weights fewer than one for each class, and a class can be retrained on the
board by moving its mean alone. In those few dimensions, each class can also afford its own shape.
docs/recognisers.md says how the constants were chosen.
"""

import numpy as np

from myoloop._arrays import Floats, Ints
from myoloop.core.internal import MYO
from myoloop.training._network import Layer, Network, Shapes, class_means
from myoloop.training._task import Task
from myoloop.training._windows import Windows

_SHRINKAGE_A_FEATURE = 0.4
_MOST_SHRINKAGE = 0.5
_SIGN_SHRINKAGE = 0.25
_ROOT_DISTRUST = 3
_EFFORT_SPREAD = 0.15
_UNDER_WAY_WEIGHT = 0.1
_OWN_SHAPE = 0.3
# The features' own rounding, which also keeps a constant feature harmless.
_ROUNDING_VARIANCE = 0.1
_LONGEST_AXIS = 30.0
_CHANNEL_SPREAD = 0.1
_FEW_CLASSES = 3
_MOST_LOOKOUTS = 6


def _weights(windows: Windows, means: Floats, task: Task) -> Floats:
    """A gesture's window that is nearer to rest in level was caught starting or ending."""
    logarithms = task.of_kind("log_abs")
    if task.active.all() or not logarithms.any():
        return np.ones(len(windows.labels))
    usual = means[:, logarithms].mean(axis=1)
    halfway = np.where(task.active, (usual + usual[~task.active]) / 2, -np.inf)
    faint = windows.features[:, logarithms].mean(axis=1) < halfway[windows.labels]
    return np.where(faint, _UNDER_WAY_WEIGHT, 1.0)


def shared_covariance(windows: Windows, means: Floats, task: Task) -> Floats:
    """Within a class, as it would be with more windows and with effort that varied."""
    count, features = windows.features.shape
    weights = _weights(windows, means, task)
    residuals = (windows.features - means[windows.labels]) * np.sqrt(weights)[:, None]
    covariance = residuals.T @ residuals / weights.sum()
    trust = 1 - min(_SHRINKAGE_A_FEATURE * features / count, _MOST_SHRINKAGE)
    trusts = trust * (1 - _SIGN_SHRINKAGE * task.of_signs)
    # Roots and logarithms of one amplitude nearly cancel, but only at the efforts that were seen.
    trusts[task.of_kind("root_abs")] = trust**_ROOT_DISTRUST
    variances = (1 - trusts) * np.diag(covariance) + _ROUNDING_VARIANCE
    shrunk = covariance * np.sqrt(np.outer(trusts, trusts)) + np.diag(variances)
    slopes = task.effort_slopes(means[task.active])
    widened: Floats = shrunk + _EFFORT_SPREAD**2 * slopes.T @ slopes / len(slopes)
    return widened


def lda_dimensions(classes: int, features: int) -> int:
    most = min(classes - 1, features, MYO["MAX_UNITS"])
    if classes > MYO["BOARD_CLASSES"]:
        return most
    return min(most, MYO["BOARD_CENTROID_BYTES"] // (2 * classes))


def _shapes(residuals: Floats, labels: Ints) -> Shapes:
    """Each class as a round cloud drawn out along one axis, and leaning to the shared shape."""
    dimensions, rows = residuals.shape[1], []
    for label in range(labels.max() + 1):
        own = residuals[labels == label]
        covariance = (1 - _OWN_SHAPE) * np.eye(dimensions) + _OWN_SHAPE * own.T @ own / len(own)
        variances, directions = np.linalg.eigh(covariance)
        across = variances[: max(dimensions - 1, 1)].mean()
        stretch = np.clip(variances[-1] / across, 1, _LONGEST_AXIS)
        offset = (dimensions * np.log(across) + np.log(stretch)) / 2
        rows.append((1 / across, directions[:, -1] * np.sqrt(1 - 1 / stretch), offset))
    tightness, axes, offsets = map(np.array, zip(*rows, strict=True))
    return Shapes(tightness, axes, offsets - offsets.min())


def _discriminant(means: Floats, covariance: Floats, dimensions: int) -> Layer:
    """The directions that best part the classes, scaled to their spread within a class."""
    centre = means.mean(axis=0)
    weights = np.linalg.solve(covariance, (means - centre).T)
    spreads, directions = np.linalg.eigh((means - centre) @ weights)
    kept = slice(None, -dimensions - 1, -1)
    projection = (weights @ directions[:, kept] / np.sqrt(np.maximum(spreads[kept], 1e-9))).T
    return Layer(projection, -projection @ centre)


def _lookouts(means: Floats, covariance: Floats, task: Task) -> Layer:
    """Further directions, in which no class differs from another but a channel's effort shows.

    Two or three classes span too few for every other movement to fall far from them.
    """
    if not task.guarded or len(means) > _FEW_CLASSES:
        return Layer(means[:0], np.zeros(0))
    whiten = np.linalg.inv(np.linalg.cholesky(covariance))
    spanned = np.linalg.qr(whiten @ (means[1:] - means[0]).T)[0]
    efforts = whiten @ (task.of_channels * task.effort_slopes(means[task.active]).mean(axis=0)).T
    directions, sizes, _ = np.linalg.svd(efforts - spanned @ (spanned.T @ efforts), False)
    # A few repetitions do not show how much each channel's share varies.
    spreads = np.sqrt(1 + (_CHANNEL_SPREAD * sizes) ** 2)
    rows = (directions.T @ whiten / spreads[:, None])[sizes > 1e-6][:_MOST_LOOKOUTS]
    return Layer(rows, -rows @ means.mean(axis=0))


def fit_lda(windows: Windows, task: Task) -> Network:
    means = class_means(windows.features, windows.labels)
    covariance = shared_covariance(windows, means, task)
    layer = _discriminant(means, covariance, lda_dimensions(*means.shape))
    layer = layer.beside(_lookouts(means, covariance, task))
    centroids = layer.apply(means)
    residuals = layer.apply(windows.features) - centroids[windows.labels]
    return Network((layer,), centroids, _shapes(residuals, windows.labels))
