"""Covariances and correlations between two series, across lags."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple, overload

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.stored import Reduction
from timegrain._base.types import Floats, Integers
from timegrain.tsa import _input
from timegrain.tsa._correlations.auto import acovf
from timegrain.tsa._input import flag, integer, optional_flag
from timegrain.tsa._probability import normal_intervals
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._types import ArrayLike

# The square of a smaller standard deviation is too near underflow to divide by.
_SMALLEST_DEVIATION = 1e-150


class CcfResult(NamedTuple):
    """Cross-correlations with their intervals.

    Attributes
    ----------
    ccf
        The correlations from lag 0.
    confint
        A row for each lag with its lower and upper bound, or None.
    """

    ccf: Floats
    confint: Floats | None

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


def ccovf(
    x: ArrayLike, y: ArrayLike, adjusted: bool = True, demean: bool = True, fft: bool = True
) -> Floats:
    """The sample cross-covariances of a series with the past of another.

    Parameters
    ----------
    x, y
        The series, which start at the same time and may differ in length.
    adjusted
        Whether each sum of products is divided by its number of pairs, in place of the length
        of `x`.
    demean
        Whether to subtract each series' mean first.
    fft
        It has no effect: the quicker method is used, and the result is the same.

    Returns
    -------
    ndarray
        The covariance of ``x[t + k]`` with ``y[t]``, for each k below the length of `x`.

    Examples
    --------
    >>> from timegrain.tsa.stattools import ccovf
    >>> ccovf([0, 3, 0, 0], [3, 0, 0, 0], demean=False)
    array([0., 3., 0., 0.])
    """
    later = _input.vector(x)
    earlier = _input.vector(y, "y")
    nobs = len(later)
    sums = _core.lagged_products(later, earlier, nobs, flag("demean", demean))
    if not flag("adjusted", adjusted):
        return sums / nobs
    n_pairs: Integers = np.minimum(len(earlier), nobs - np.arange(nobs))
    return sums / n_pairs


@overload
def ccf(
    x: ArrayLike,
    y: ArrayLike,
    adjusted: bool = ...,
    fft: bool = ...,
    *,
    nlags: int | None = ...,
    alpha: None = ...,
    result_object: Literal[False] | None = ...,
) -> Floats: ...
@overload
def ccf(
    x: ArrayLike,
    y: ArrayLike,
    adjusted: bool = ...,
    fft: bool = ...,
    *,
    nlags: int | None = ...,
    alpha: float | None = ...,
    result_object: bool | None = ...,
) -> Floats | CcfResult: ...
def ccf(
    x: ArrayLike,
    y: ArrayLike,
    adjusted: bool = True,
    fft: bool = True,
    *,
    nlags: int | None = None,
    alpha: float | None = None,
    result_object: bool | None = None,
) -> Floats | CcfResult:
    """The sample cross-correlations of a series with the past of another.

    Parameters
    ----------
    x, y
        The series, which start at the same time and may differ in length.
    adjusted
        Whether each covariance is a mean over its pairs, in place of a sum over the length of `x`.
    fft
        It has no effect: the quicker method is used, and the result is the same.
    nlags
        The number of correlations, that at lag 0 included. By default it is the length of `x`.
    alpha
        If given, intervals that miss with this chance are added. They take the series as
        independent white noise.
    result_object
        Whether to return a `CcfResult` even without `alpha`.

    Returns
    -------
    ndarray or CcfResult
        The correlation of ``x[t + k]`` with ``y[t]`` for each k from 0. With `alpha` it is the
        named tuple ``(ccf, confint)``.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.stattools import ccf
    >>> noise = tg.Arima().simulate(300, rng=1)
    >>> print(ccf(noise[:-2], noise[2:], nlags=5).argmax())
    2
    """
    later = _input.vector(x)
    earlier = _input.vector(y, "y")
    later_deviation = math.sqrt(acovf(later, nlag=0)[0])
    earlier_deviation = math.sqrt(acovf(earlier, nlag=0)[0])
    if min(later_deviation, earlier_deviation) < _SMALLEST_DEVIATION:
        raise InputError("x or y is constant, or all but, so they have no correlation")
    covariances = ccovf(later, earlier, adjusted)
    if nlags is not None:
        covariances = covariances[: integer("nlags", nlags)]
    correlations = covariances / later_deviation / earlier_deviation
    if alpha is not None:
        bounds = normal_intervals(correlations, np.sqrt(1 / len(later)), alpha)
        return CcfResult(correlations, bounds)
    if optional_flag("result_object", result_object):
        return CcfResult(correlations, None)
    return correlations
