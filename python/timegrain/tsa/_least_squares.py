"""Regressions on stretches of series, through the core's triangular factor."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base.types import Floats


class DesignColumn(NamedTuple):
    series: int
    start: int


class Regression:
    """The last so many `responses` of some columns, on the others.

    Collinear regressors get the coefficients of least length.
    """

    def __init__(self, triangle: Floats, responses: int = 1) -> None:
        self.triangle = triangle
        self.count = count = len(triangle) - responses
        factor, explained = triangle[:count, :count], triangle[:count, count:]
        self.rank, self._rest = count, triangle[count:, count:]
        if (inverse := _core.invert(triangle.ravel(), count)) is not None:
            self._inverse = inverse.reshape(count, count)
        else:
            sizes = np.abs(triangle).max(axis=0)
            self.rank = int(
                np.linalg.matrix_rank(factor / np.maximum(sizes[:count], 1e-300), 1e-11)
            )
            left, values, right = np.linalg.svd(factor)
            self._inverse = right[: self.rank].T / values[: self.rank] @ left[:, : self.rank].T
            self._rest = np.vstack([self._rest, left[:, self.rank :].T @ explained])
        self.coefficients = self._inverse @ explained

    @cached_property
    def unscaled(self) -> Floats:
        """The inverse of the regressors' cross products."""
        return self._inverse @ self._inverse.T

    @cached_property
    def products(self) -> Floats:
        """The residuals' cross products."""
        return self._rest.T @ self._rest

    def leading(self, count: int) -> Regression:
        """The regression on the first so many regressors."""
        return self.subset(range(count))

    def subset(self, kept: Iterable[int]) -> Regression:
        columns = [*kept, *range(self.count, len(self.triangle))]
        factor: Any = np.linalg.qr(self.triangle[:, columns], "r")
        factor *= np.where(factor.diagonal() < 0, -1, 1)[:, None]
        return Regression(factor, len(self.triangle) - self.count)


def regress(x: Floats, y: Floats) -> Regression:
    """Of a series on the columns of a matrix."""
    return autoregress(x, y[:, None], (), 0)


def autoregress(fixed: Floats, y: Floats, lags: Sequence[int], start: int) -> Regression:
    """Of the columns of `y`, from row `start`, on those of `fixed` and then on their own lags."""
    count, width = fixed.shape[1], y.shape[1]
    series = list(np.concatenate([fixed.T, y.T], out=np.empty((count + width, len(y)))))
    columns = [(i, start) for i in range(count)]
    columns += [(count + i, start - lag) for lag in (*lags, 0) for i in range(width)]
    triangle = _core.triangle(series, [DesignColumn(*column) for column in columns], len(y) - start)
    return Regression(triangle.reshape(len(columns), -1), width)


def gaussian_loglike(squares: Any, count: float) -> Any:
    """With the variance at its estimate. It is infinite for an exact fit."""
    with np.errstate(divide="ignore"):
        return -0.5 * count * (np.log(math.tau * squares / count) + 1)


def powers(exponents: Sequence[int], count: int, first: float = 1) -> Floats:
    """Columns of powers of time."""
    columns = np.ones((len(exponents), count))
    for i, exponent in enumerate(exponents):
        if exponent:
            columns[i] = (np.arange(count) + float(first)) ** exponent
    return columns.T


TRENDS = {"n": (), "c": (0,), "t": (1,), "ct": (0, 1), "ctt": (0, 1, 2)}
TREND_NAMES = ("const", "trend", "trend_squared")
