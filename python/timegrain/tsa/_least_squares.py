"""Regressions on stretches of series, through the triangular factor of a QR decomposition."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, TypeVar, cast

import numpy as np

from timegrain import _core
from timegrain._base.cached import cached_property
from timegrain._base.stored import Stored
from timegrain._base.types import Floats

TINY = 1e-300
"""A floor for a scale that is divided by, so that a scale of zero gives no NaN."""
# A singular value of the rescaled factor counts as zero below this. A larger tolerance would take
# more regressors as collinear, and a smaller one would fit rounding errors.
_RANK_TOLERANCE = 1e-11
# Naming the columns takes a tenth of the time of a small fit, so the latest layouts are kept.
_CACHED_LAYOUTS = 16


class DesignColumn(NamedTuple):
    """A column of a regression, as a stretch of one of the series that the core is given."""

    series: int
    start: int


class Regression(Stored):
    """The least-squares fit of the last columns of a matrix on its other columns.

    Collinear regressors get the coefficients of least length.

    Parameters
    ----------
    triangle
        The upper triangular factor R of the matrix.
    n_responses
        How many of its columns are responses.

    Attributes
    ----------
    coefficients
        A row for each regressor and a column for each response.
    n_regressors, rank
        The number of regressors, and of those that are linearly independent.
    """

    def __init__(self, triangle: Floats, n_responses: int = 1) -> None:
        n_regressors = len(triangle) - n_responses
        self.triangle = triangle
        self.n_regressors = n_regressors
        self.rank = n_regressors
        self._residual_factor = triangle[n_regressors:, n_regressors:]
        rotated_responses = triangle[:n_regressors, n_regressors:]
        inverse = _core.invert(triangle.ravel(), n_regressors)
        if inverse is None:
            self._use_pseudoinverse(rotated_responses)
        else:
            self._inverse: Floats = inverse.reshape(n_regressors, n_regressors)
        self.coefficients: Floats = self._inverse @ rotated_responses

    def _use_pseudoinverse(self, rotated_responses: Floats) -> None:
        """For collinear regressors, find the rank and leave out the directions beyond it."""
        factor = self.triangle[: self.n_regressors, : self.n_regressors]
        scales = np.abs(self.triangle).max(axis=0)[: self.n_regressors]
        rank = int(np.linalg.matrix_rank(factor / np.maximum(scales, TINY), _RANK_TOLERANCE))
        left, singular_values, right = np.linalg.svd(factor)
        unexplained = left[:, rank:].T @ rotated_responses
        self.rank = rank
        self._inverse = right[:rank].T / singular_values[:rank] @ left[:, :rank].T
        self._residual_factor = np.vstack([self._residual_factor, unexplained])

    @cached_property
    def unscaled_covariance(self) -> Floats:
        """The inverse of the regressors' cross products."""
        return self._inverse @ self._inverse.T

    @cached_property
    def residual_products(self) -> Floats:
        """The residuals' cross products, with a row and a column for each response."""
        return self._residual_factor.T @ self._residual_factor

    def leading(self, n_regressors: int) -> Regression:
        """The regression on the first so many regressors."""
        return self.subset(range(n_regressors))

    def subset(self, regressors: Iterable[int]) -> Regression:
        """The regression on the regressors at these positions."""
        responses = range(self.n_regressors, len(self.triangle))
        columns = self.triangle[:, [*regressors, *responses]]
        triangle = cast("Floats", np.linalg.qr(columns, mode="r"))
        triangle *= np.where(triangle.diagonal() < 0, -1, 1)[:, None]
        return Regression(triangle, len(responses))


def regress(x: Floats, y: Floats) -> Regression:
    """The regression of a series on the columns of a matrix."""
    return autoregress(x, y[:, None], (), 0)


def autoregress(exog: Floats, y: Floats, lags: Iterable[int], start: int) -> Regression:
    """The regression of the columns of `y`, from row `start`, on `exog` and then on their lags."""
    n_exog = exog.shape[1]
    n_rows, n_responses = y.shape
    series = np.concatenate([exog.T, y.T], out=np.empty((n_exog + n_responses, n_rows)))
    columns = _design_columns(n_exog, n_responses, tuple(lags), start)
    triangle = _core.triangle(list(series), columns, n_rows - start)
    return Regression(triangle.reshape(len(columns), -1), n_responses)


@lru_cache(maxsize=_CACHED_LAYOUTS)
def _design_columns(
    n_exog: int, n_responses: int, lags: tuple[int, ...], start: int
) -> tuple[DesignColumn, ...]:
    """The other regressors, then the responses at each lag, and last the responses themselves."""
    columns = [DesignColumn(i, start) for i in range(n_exog)]
    for lag in (*lags, 0):
        columns += [DesignColumn(n_exog + i, start - lag) for i in range(n_responses)]
    return tuple(columns)


_Squares = TypeVar("_Squares", float, "Floats")


def gaussian_loglike(ssr: _Squares, nobs: float) -> _Squares:
    """The log-likelihood for a sum of squared residuals, with the variance at its estimate.

    It is infinite for an exact fit.
    """
    with np.errstate(divide="ignore"):
        loglike: _Squares = -0.5 * nobs * (np.log(math.tau * ssr / nobs) + 1)
    return loglike
