"""Autoregressions from autocovariances, and from partial autocorrelations."""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Reduction
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._correlations.auto import acovf
from timegrain.tsa._errors import warn
from timegrain.tsa._input import MAX_EXACT_INTEGER, MAX_LAGS, flag, integer, option, optional_flag
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._types import ArrayLike


class LevinsonDurbinResult(NamedTuple):
    """The autoregressions of each order up to the last.

    Attributes
    ----------
    sigma_v, arcoefs
        The error variance and the coefficients of the last order.
    pacf
        The partial autocorrelations from lag 0.
    sigma
        The error variance of each order. The entry for order 0 is zero.
    phi
        Column k holds the coefficients of order k, in rows 1 to k.
    """

    sigma_v: float
    arcoefs: Floats
    pacf: Floats
    sigma: Floats
    phi: Floats

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


class LevinsonDurbinPacfResult(NamedTuple):
    """The autoregression that has given partial autocorrelations.

    Attributes
    ----------
    arcoefs
        Its coefficients from lag 1.
    acf
        Its autocorrelations from lag 0.
    """

    arcoefs: Floats
    acf: Floats

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


class YuleWalkerResult(NamedTuple):
    """An autoregression from the Yule-Walker equations.

    Attributes
    ----------
    rho
        The coefficients from lag 1.
    sigma
        The standard deviation of the errors.
    Rinv
        The inverse of the matrix of autocovariances, or None if it was not asked for.
    """

    rho: Floats
    sigma: float
    Rinv: Floats | None

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


def levinson_durbin(s: ArrayLike, nlags: int = 10, isacov: bool = False) -> LevinsonDurbinResult:
    """The autoregressions of every order up to `nlags`, by the Levinson-Durbin recursion.

    Parameters
    ----------
    s
        A series or, with `isacov`, its autocovariances from lag 0.
    nlags
        The last order.
    isacov
        Whether `s` holds autocovariances.

    Returns
    -------
    LevinsonDurbinResult
        The named tuple ``(sigma_v, arcoefs, pacf, sigma, phi)``. The first two are the error
        variance and the coefficients of the last order. ``pacf[k]``, ``sigma[k]`` and column k of
        `phi` are the partial autocorrelation, error variance and coefficients of order k.

    References
    ----------
    Durbin (1960), The fitting of time-series models, Review of the International Statistical
    Institute 28.

    Examples
    --------
    >>> from timegrain.tsa.stattools import levinson_durbin
    >>> levinson_durbin([1, 0.5, 0.4], 2, isacov=True).arcoefs.round(2)
    array([0.4, 0.2])
    """
    nlags = integer("nlags", nlags, 1, MAX_LAGS)
    values = _input.vector(s, "s", min_length=nlags + 1)
    covariances = values[: nlags + 1] if flag("isacov", isacov) else acovf(values, nlag=nlags)
    record = _core.autoregressions(covariances)
    phi = np.zeros((nlags + 1, nlags + 1))
    # The core lists the coefficients of one order after another, which fills a triangle.
    phi.T[1:, 1:][np.tri(nlags, dtype=bool)] = record["coefficients"]
    return LevinsonDurbinResult(
        sigma_v=record["variances"][-1],
        arcoefs=phi[1:, -1],
        pacf=np.append(1.0, phi.diagonal()[1:]),
        sigma=np.append(0, record["variances"]),
        phi=phi,
    )


def levinson_durbin_pacf(pacf: ArrayLike, nlags: int | None = None) -> LevinsonDurbinPacfResult:
    """The autoregression that has given partial autocorrelations.

    Parameters
    ----------
    pacf
        The partial autocorrelations, starting with the 1 of lag 0.
    nlags
        The order. By default it is the last lag of `pacf`.

    Returns
    -------
    LevinsonDurbinPacfResult
        The named tuple ``(arcoefs, acf)``: the coefficients from lag 1, and the autocorrelations
        from lag 0.

    References
    ----------
    Durbin (1960), The fitting of time-series models, Review of the International Statistical
    Institute 28.

    Examples
    --------
    >>> from timegrain.tsa.stattools import levinson_durbin_pacf
    >>> levinson_durbin_pacf([1, 0.5, 0.2]).arcoefs.round(2)
    array([0.4, 0.2])
    """
    partials = _input.vector(pacf, "pacf")
    if partials[0] != 1 or np.abs(partials).max() > 1:
        raise InputError("pacf must start with the 1 of lag 0, and stay between -1 and 1")
    last_lag = len(partials) - 1
    nlags = integer("nlags", last_lag if nlags is None else nlags, 0, min(last_lag, MAX_LAGS))
    coefficients = np.empty(0)
    correlations = np.ones(nlags + 1)
    error_variance = 1.0
    for lag, reflection in enumerate(partials[1 : nlags + 1], 1):
        predicted = coefficients @ correlations[lag - 1 : 0 : -1]
        correlations[lag] = reflection * error_variance + predicted
        coefficients = np.append(coefficients - reflection * coefficients[::-1], reflection)
        error_variance *= 1 - reflection**2
    return LevinsonDurbinPacfResult(coefficients, correlations)


def yule_walker(
    x: ArrayLike,
    order: int = 1,
    method: str = "adjusted",
    df: int | None = None,
    inv: bool = False,
    demean: bool = True,
    *,
    result_object: bool | None = None,
) -> tuple[Floats, float] | YuleWalkerResult:
    """Estimate an autoregression from the Yule-Walker equations.

    Parameters
    ----------
    x
        The series.
    order
        The number of lags.
    method
        "adjusted" divides the sum of products at lag k by ``n - k``, and "mle" by n.
    df
        A number to use for n in place of the length.
    inv
        Whether to add the inverse of the matrix of autocovariances.
    demean
        Whether to subtract the mean first.
    result_object
        Whether to return a `YuleWalkerResult` even without `inv`.

    Returns
    -------
    tuple or YuleWalkerResult
        ``(rho, sigma)``: the coefficients from lag 1, and the standard deviation of the errors.
        With `inv` it is the named tuple ``(rho, sigma, Rinv)``.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.api import yule_walker
    >>> x = tg.Arima(ar=[0.6]).simulate(500, rng=1)
    >>> rho, sigma = yule_walker(x, order=1)
    >>> print(rho.round(1), sigma.round(1))
    [0.5] 0.9
    """
    values = _input.vector(x)
    adjusted = option("method", method, "adjusted", "mle") == "adjusted"
    order = integer("order", order, 0, min(len(values) - 1, MAX_LAGS))
    nobs = len(values) if df is None else checks.integer("df", df, order + 1, MAX_EXACT_INTEGER)
    sums = _core.lagged_products(values, values, order + 1, flag("demean", demean))
    covariances = sums / (nobs - np.arange(order + 1)) if adjusted else sums / nobs

    record = _core.autoregressions(covariances)
    all_orders = record["coefficients"]
    rho = all_orders[len(all_orders) - order :]
    variance = record["variances"][-1] if order > 0 else covariances[0]
    if variance < 0:
        warn("adjusted autocovariances give a negative variance here, so sigma is NaN; use 'mle'")
    sigma = variance**0.5 if variance >= 0 else np.nan

    if flag("inv", inv):
        inverse = np.linalg.inv(_toeplitz(covariances[:-1]))
        return YuleWalkerResult(rho, sigma, cast("Floats", inverse))
    if optional_flag("result_object", result_object):
        return YuleWalkerResult(rho, sigma, None)
    return rho, sigma


def _toeplitz(covariances: Floats) -> Floats:
    """The covariance matrix of consecutive values that have these autocovariances."""
    lags = np.arange(len(covariances))
    matrix: Floats = covariances[np.abs(lags - lags[:, None])]
    return matrix
