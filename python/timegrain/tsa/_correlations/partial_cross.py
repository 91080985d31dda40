"""Partial cross-correlations."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.stored import Reduction
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import warn
from timegrain.tsa._least_squares import autoregress
from timegrain.tsa._probability import normal_intervals
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._types import ArrayLike

_ADJUSTED = ("yw", "ywa", "ywadjusted", "yw_adjusted")
_UNADJUSTED = ("ywm", "ywmle", "yw_mle")
# Less than this share of a series' variance is rounding, with which nothing is correlated.
_ROUNDING = 1e-13


class PccfResult(NamedTuple):
    """Partial cross-correlations with their intervals.

    Attributes
    ----------
    pccf
        The correlation at each lag from 1.
    confint
        A row of bounds for each, or None.
    """

    pccf: Floats
    confint: Floats | None

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


def pccf(
    x: ArrayLike,
    y: ArrayLike,
    *,
    nlags: int | None = None,
    method: str = "ywm",
    alpha: float | None = None,
    result_object: bool | None = None,
) -> Floats | PccfResult:
    """The correlation of `x` with a later `y`, given the values of both that lie between.

    Parameters
    ----------
    x, y
        Two series of one length.
    nlags
        The longest lag, up to half the length. The default is ``10 log10(n)``.
    method
        "ywm" solves the Yule-Walker equations; "yw" does so with each covariance divided by its
        own number of terms; and "ols" correlates the residuals of two regressions.
    alpha
        If given, intervals with coverage ``1 - alpha`` are returned too.
    result_object
        Whether to return the named tuple even without `alpha`.

    Returns
    -------
    ndarray or PccfResult
        The correlation at each lag from 1. It is NaN, with a warning, where the values between
        determine either series.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.stattools import pccf
    >>> x, noise = np.random.default_rng(0).normal(size=(2, 5000))
    >>> abs(pccf(x, np.roll(x, 2) + noise, nlags=3)).round(1)
    array([0. , 0.7, 0. ])
    """
    first = _input.vector(x, "x", min_length=2)
    second = _input.vector(y, "y", min_length=2)
    nobs = len(first)
    if len(second) != nobs:
        raise InputError(f"x and y must have the same length, not {nobs} and {len(second)}")
    method = _input.option("method", method, "ols", *_ADJUSTED, *_UNADJUSTED)
    if nlags is None:
        nlags = max(min(int(10 * math.log10(nobs)), nobs // 2 - 1), 1)
    nlags = _input.integer("nlags", nlags, 1, min(nobs // 2, _input.MAX_LAGS))
    rows = np.column_stack([_standardized(first), _standardized(second)])
    if method == "ols":
        values = np.array([_by_regression(rows, lag) for lag in range(1, nlags + 1)])
    else:
        values = _by_recursion(rows, nlags, method in _ADJUSTED)
    if np.isnan(values).any():
        warn(f"the correlation at lag {np.isnan(values).argmax() + 1} is undefined, and so NaN")
    if alpha is not None:
        return PccfResult(values, normal_intervals(values, np.full(nlags, nobs**-0.5), alpha))
    return (
        PccfResult(values, None) if _input.optional_flag("result_object", result_object) else values
    )


def _standardized(values: Floats) -> Floats:
    if values.min() == values.max():
        return np.zeros(len(values))
    scaled = values / np.abs(values).max()
    centred = scaled - scaled.mean()
    standardized: Floats = centred / centred.std()
    return standardized


def _by_regression(rows: Floats, lag: int) -> float:
    n_pairs = len(rows) - lag
    if n_pairs <= 2 * lag - 1:
        return math.nan
    between = [rows[step : step + n_pairs] for step in range(1, lag)]
    ends = np.column_stack([rows[:n_pairs, 0], rows[lag:, 1]])
    products = autoregress(
        np.hstack([np.ones((n_pairs, 1)), *between]), ends, (), 0
    ).residual_products
    return _correlation(
        products[0, 1] / n_pairs, products[0, 0] / n_pairs, products[1, 1] / n_pairs
    )


def _by_recursion(rows: Floats, nlags: int, is_adjusted: bool) -> Floats:
    """Whittle's recursion, which predicts forwards and backwards from ever more lags."""
    nobs = len(rows)
    lags = np.arange(nlags + 1)
    sums = np.array([rows[lag:].T @ rows[: nobs - lag] for lag in lags])
    covariances = sums / (nobs - lags * is_adjusted)[:, None, None]
    forward = np.empty((0, 2, 2))
    backward = np.empty((0, 2, 2))
    forward_error = covariances[0]
    backward_error = covariances[0]
    values = np.full(nlags, np.nan)
    for lag in range(1, nlags + 1):
        if min(abs(np.linalg.det(forward_error)), abs(np.linalg.det(backward_error))) < _ROUNDING:
            break
        cross = covariances[lag] - (forward @ covariances[lag - 1 : 0 : -1]).sum(axis=0)
        values[lag - 1] = _correlation(cross[1, 0], backward_error[0, 0], forward_error[1, 1])
        if np.isnan(values[lag - 1]):
            break
        last_forward = cross @ np.linalg.inv(backward_error)
        last_backward = cross.T @ np.linalg.inv(forward_error)
        shorter_forward = forward - last_forward @ backward[::-1]
        shorter_backward = backward - last_backward @ forward[::-1]
        forward = np.concatenate([shorter_forward, [last_forward]])
        backward = np.concatenate([shorter_backward, [last_backward]])
        forward_error = forward_error - last_forward @ cross.T
        backward_error = backward_error - last_backward @ cross
    return values


def _correlation(covariance: float, variance: float, other_variance: float) -> float:
    if min(variance, other_variance) < _ROUNDING:
        return math.nan
    return covariance / math.sqrt(variance * other_variance)
