"""What FastICA and Infomax share: all but the rule that finds the sources in whitened data."""

import warnings
from abc import ABCMeta, abstractmethod
from collections.abc import Sequence
from numbers import Integral
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_array, check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from myoloop._arrays import Floats, Numbers
from myoloop._errors import InputError
from myoloop.analysis.ica._sphered import Sphered
from myoloop.analysis.ica._whitening import Whitening, whiten

Seed: TypeAlias = int | np.random.RandomState | None

_SAMPLES_A_WEIGHT = 10


def orthonormal(matrix: Floats) -> Floats:
    """The nearest orthonormal matrix."""
    left, _, right = np.linalg.svd(matrix)
    return np.asarray(left @ right)


class ICA(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator, metaclass=ABCMeta):  # type: ignore[misc]
    n_components: int | None
    max_iter: int
    tol: float
    random_state: Seed

    components_: Floats
    """Components × channels: the unmixing matrix."""
    mixing_: Floats
    """Channels × components. Each column has unit length, and its largest entry is positive."""
    mean_: Floats
    power_: Floats
    """Each component's variance, in the channels' unit squared. `fit` puts the largest first."""
    rank_: int
    n_iter_: int
    converged_: bool
    residual_: float
    """What the last iteration compared with `tol`."""

    @abstractmethod
    def _solve(self, data: Sphered, start: Floats) -> tuple[Floats, int, float]:
        """The matrix that unmixes whitened data, the iterations taken and the residual."""

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Learn from samples × channels. Warns of too few samples, lost rank or no convergence."""
        signal = validate_data(self, X, ensure_all_finite=False)
        return self._warn(self._fit(signal))

    def refit(self, X: ArrayLike) -> Self:
        """Fit again, so that each component keeps the place and sign of the one most like it."""
        check_is_fitted(self)
        signal = validate_data(self, X, reset=False, ensure_all_finite=False)
        return self._warn(self._fit(signal, follow=True))

    def transform(self, X: ArrayLike) -> Floats:
        """Samples × components."""
        check_is_fitted(self)
        return np.asarray((validate_data(self, X, reset=False) - self.mean_) @ self.components_.T)

    def inverse_transform(self, X: ArrayLike) -> Floats:
        """Samples × channels, from samples × components."""
        check_is_fitted(self)
        return np.asarray(check_array(X) @ self.mixing_.T + self.mean_)

    @property
    def _n_features_out(self) -> int:
        return len(self.components_)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "components_")

    def _fit(self, signal: Numbers, names: Sequence[str] = (), follow: bool = False) -> list[Any]:
        """Returns the warnings, for the caller to raise or report."""
        samples, channels = signal.shape
        self._check_settings(samples, channels)
        whitening = whiten(signal, names or [f"channel {n + 1}" for n in range(channels)])
        size = len(self.components_) if follow else self.n_components or whitening.rank
        doubts = _check_enough(whitening, size, samples)
        forward, backward = whitening.forward[:size], whitening.backward[:, :size]
        if follow:
            start = self.components_ @ backward / np.sqrt(self.power_)[:, None]
        else:
            start = check_random_state(self.random_state).normal(size=(size, size))
        data = Sphered.of(signal, whitening.mean, forward)
        rotation, self.n_iter_, self.residual_ = self._solve(data, orthonormal(start))

        mixing = backward @ np.linalg.inv(rotation)
        lengths = np.linalg.norm(mixing, axis=0)
        mixing /= lengths
        power = lengths**2 * (rotation**2).sum(axis=1)
        order, signs = _like(self.mixing_, mixing) if follow else _by_power(mixing, power)
        self.components_ = (lengths[:, None] * rotation @ forward)[order] * signs[:, None]
        self.mixing_, self.power_ = mixing[:, order] * signs, power[order]
        self.mean_, self.rank_, self.n_features_in_ = whitening.mean, whitening.rank, channels
        self.converged_ = bool(self.residual_ < self.tol)
        if not self.converged_:
            doubts.append(
                ConvergenceWarning(
                    f"{type(self).__name__} had not settled after {self.n_iter_} iterations "
                    f"({self.residual_:.1e} against {self.tol:g}): allow more, or ask for fewer "
                    "components. Sources that are nearly Gaussian cannot be told apart"
                )
            )
        return doubts

    def _warn(self, doubts: list[Warning]) -> Self:
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=3)
        return self

    def _check_settings(self, samples: int, channels: int) -> None:
        wanted = channels if self.n_components is None else self.n_components
        if not (isinstance(wanted, Integral) and 1 <= wanted <= channels):
            raise InputError(f"cannot find {wanted} components: ask for 1 to {channels}")
        if not (isinstance(self.max_iter, Integral) and self.max_iter >= 1 and self.tol > 0):
            raise InputError("max_iter must be a whole number from 1, and tol above 0")
        if samples <= wanted:
            raise InputError(
                f"{samples} samples are too few for {wanted} components: give a longer "
                "signal, as samples × channels"
            )


def _check_enough(whitening: Whitening, size: int, samples: int) -> list[Warning]:
    doubts: list[Warning] = []
    if whitening.redundancies and size >= whitening.rank:
        cause = f"{'; '.join(whitening.redundancies)}, so the rank is {whitening.rank}"
        if size > whitening.rank:
            raise InputError(f"{cause}: ask for that many components or fewer, not {size}")
        doubts.append(UserWarning(f"{cause}, and there are only that many components"))
    if samples < (needed := _SAMPLES_A_WEIGHT * size**2):
        doubts.append(
            UserWarning(f"{samples} samples are too few to trust {size} components: give {needed}")
        )
    return doubts


def _by_power(mixing: Floats, power: Floats) -> tuple[Numbers, Floats]:
    order = np.argsort(-power, kind="stable")
    return order, np.sign(mixing[np.abs(mixing).argmax(axis=0)[order], order])


def _like(previous: Floats, mixing: Floats) -> tuple[Numbers, Floats]:
    cosines = previous.T @ mixing
    places, order = linear_sum_assignment(np.abs(cosines), maximize=True)
    return order, np.where(cosines[places, order] < 0, -1.0, 1.0)


def fit_quietly(ica: ICA, signal: Numbers, *, follow: bool) -> list[Any]:
    """Fit, and return the doubts that `fit` and `refit` would raise as warnings."""
    return ica._fit(signal, follow=follow)
