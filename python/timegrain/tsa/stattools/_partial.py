"""Partial autocorrelations, and autoregressions from autocovariances."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import warn
from timegrain.tsa._input import MAX_LAGS, ArrayLike, flag, integer, quick_vector
from timegrain.tsa._least_squares import autoregress
from timegrain.tsa.stattools._correlation import acovf, intervals

# Yule-Walker and Levinson-Durbin are one estimator; each name says if its covariances are adjusted.
_ADJUSTED = dict.fromkeys(
    ("yw", "ywa", "ywadjusted", "yw_adjusted", "ld", "lda", "ldadjusted", "ld_adjusted"), True
) | dict.fromkeys(("ywm", "ywmle", "yw_mle", "ldb", "ldbiased", "ld_biased"), False)
_OTHERS = ("ols", "ols-inefficient", "ols-adjusted", "burg")


class PacfResult(NamedTuple):
    pacf: Floats
    confint: Floats | None


class PacfBurgResult(NamedTuple):
    pacf: Floats
    sigma2: Floats


class LevinsonDurbinResult(NamedTuple):
    sigma_v: float
    arcoefs: Floats
    pacf: Floats
    sigma: Floats
    phi: Floats


class LevinsonDurbinPacfResult(NamedTuple):
    arcoefs: Floats
    acf: Floats


class YuleWalkerResult(NamedTuple):
    rho: Floats
    sigma: float
    Rinv: Any


def _lags(nlags: Any, n: int, usual: int, most: int) -> int:
    if nlags is None:
        return max(1, min(int(10 * math.log10(n)), usual))
    return max(1, integer("nlags", nlags, 0, most))


def pacf(
    x: ArrayLike,
    nlags: int | None = None,
    method: str = "ywadjusted",
    alpha: float | None = None,
    *,
    result_object: bool | None = None,
) -> Any:
    """The partial autocorrelations at lags 0 to `nlags`, which is at most half the length.

    `method` is Yule-Walker on adjusted ("yw", "ld") or plain ("ywm", "ldb") autocovariances,
    "ols", "ols-inefficient", "ols-adjusted" or "burg". `alpha` adds intervals.
    """
    values = quick_vector(x, 2)
    n = len(values)
    nlags = _lags(nlags, n, n // 2 - 1, n // 2)
    if type(method) is not str or method not in _ADJUSTED:
        method = _input.option("method", method, *_ADJUSTED, *_OTHERS)
    if method in _ADJUSTED:
        found = _yule_walker_partials(values, nlags, _ADJUSTED[method])
    elif method == "burg":
        found = pacf_burg(values, nlags).pacf
    else:
        found = pacf_ols(values, nlags, method != "ols-inefficient", method == "ols-adjusted")
    if alpha is None:
        return PacfResult(found, None) if _input.wanted("result_object", result_object) else found
    return PacfResult(found, intervals(found, (np.arange(nlags + 1) > 0) / n, alpha))


def _yule_walker_partials(values: Floats, nlags: int, adjusted: bool) -> Floats:
    record = _core.partial_autocorrelations(values, nlags + 1, adjusted)
    found, proper = record["partials"], record["bounded"]
    if not proper:
        warn(
            "some partial autocorrelations exceed 1 in size, as adjusted autocovariances allow; "
            "method='ywm' and method='burg' keep within 1"
        )
    return found


def pacf_yw(x: ArrayLike, nlags: int | None = None, method: str = "adjusted") -> Floats:
    """The partial autocorrelations from "adjusted" or plain ("mle") autocovariances."""
    values, method = quick_vector(x, 2), _input.option("method", method, "adjusted", "mle")
    n = len(values)
    return _yule_walker_partials(values, _lags(nlags, n, n - 1, n - 1), method == "adjusted")


def pacf_ols(
    x: ArrayLike, nlags: int | None = None, efficient: bool = True, adjusted: bool = False
) -> Floats:
    """The last coefficient of the autoregression of each order.

    Each `efficient` one has a constant and all the rows it can; the others share their rows.
    """
    values = _input.vector(x, least=2)
    n, found = len(values), [1.0]
    nlags = _lags(nlags, n, n // 2, min(n // 2, MAX_LAGS))
    if (values == values[0]).all():
        raise InputError("x is constant, so it has no autocorrelations")
    y, lags = values[:, None], range(1, nlags + 1)
    if flag("efficient", efficient):
        fits = (autoregress(np.ones((n, 1)), y, lags[:lag], lag) for lag in lags)
    else:
        y = y / np.abs(y).max()
        whole = autoregress(np.empty((n, 0)), y - y.mean(), lags, nlags)
        fits = (whole.leading(lag) for lag in lags)
    found += [fit.coefficients[-1, 0] for fit in fits]
    return np.array(found) * n / (n - np.arange(nlags + 1) * flag("adjusted", adjusted))


def pacf_burg(x: ArrayLike, nlags: int | None = None, demean: bool = True) -> PacfBurgResult:
    """Burg's partial autocorrelations, and the error variance of each order."""
    values = quick_vector(x, 2)
    n = len(values)
    return PacfBurgResult(
        *_core.burg(values, _lags(nlags, n, n - 1, n - 1), flag("demean", demean)).values()
    )


def levinson_durbin(s: ArrayLike, nlags: int = 10, isacov: bool = False) -> LevinsonDurbinResult:
    """The autoregressions up to order `nlags` of a series or, with `isacov`, of autocovariances.

    Column `k` of `phi` holds the coefficients of order `k`, and ``sigma[k]`` its error variance.
    """
    nlags = integer("nlags", nlags, 1, MAX_LAGS)
    values = _input.vector(s, "s", least=nlags + 1)
    covariances = values[: nlags + 1] if flag("isacov", isacov) else acovf(values, nlag=nlags)
    fits = _core.autoregressions(covariances)
    coefficients, variances = fits["coefficients"], fits["variances"]
    phi = np.zeros((nlags + 1, nlags + 1))
    phi.T[1:, 1:][np.tri(nlags, dtype=bool)] = coefficients
    partials = np.append(1.0, phi.diagonal()[1:])
    return LevinsonDurbinResult(variances[-1], phi[1:, -1], partials, np.append(0, variances), phi)


def levinson_durbin_pacf(pacf: ArrayLike, nlags: int | None = None) -> LevinsonDurbinPacfResult:
    """The AR coefficients and the autocorrelations that go with partials from lag 0."""
    partials = _input.vector(pacf, "pacf")
    if partials[0] != 1 or np.abs(partials).max() > 1:
        raise InputError("pacf must start with the 1 of lag 0, and stay between -1 and 1")
    most = len(partials) - 1
    nlags = integer("nlags", most if nlags is None else nlags, 0, min(most, MAX_LAGS))
    coefficients, correlations, variance = np.empty(0), np.ones(nlags + 1), 1.0
    for lag, partial in enumerate(partials[1 : nlags + 1], 1):
        correlations[lag] = partial * variance + coefficients @ correlations[lag - 1 : 0 : -1]
        coefficients = np.append(coefficients - partial * coefficients[::-1], partial)
        variance *= 1 - partial**2
    return LevinsonDurbinPacfResult(coefficients, correlations)


def toeplitz(covariances: Floats) -> Floats:
    lags = np.arange(len(covariances))
    return covariances[np.abs(lags - lags[:, None])]


def yule_walker(
    x: ArrayLike,
    order: int = 1,
    method: str = "adjusted",
    df: int | None = None,
    inv: bool = False,
    demean: bool = True,
    *,
    result_object: bool | None = None,
) -> Any:
    """An autoregression's coefficients and the standard deviation of its errors.

    `df` stands in for the length. `inv` adds the inverse of the matrix of autocovariances.
    """
    values, adjusted = _input.vector(x), _input.option("method", method, "adjusted", "mle") != "mle"
    order = integer("order", order, 0, min(len(values) - 1, MAX_LAGS))
    n = len(values) if df is None else checks.integer("df", df, order + 1, 2**53)
    sums = _core.lagged_products(values, values, order + 1, flag("demean", demean))
    covariances = sums / (n - np.arange(order + 1) * adjusted)
    fits = _core.autoregressions(covariances)
    coefficients, variances = fits["coefficients"], fits["variances"]
    variance = variances[-1] if order else covariances[0]
    if variance < 0:
        warn("adjusted autocovariances give a negative variance here, so sigma is NaN; use 'mle'")
    rho, sigma = (
        coefficients[len(coefficients) - order :],
        variance**0.5 if variance >= 0 else np.nan,
    )
    if flag("inv", inv):
        return YuleWalkerResult(rho, sigma, np.linalg.inv(toeplitz(covariances[:-1])))
    return (
        YuleWalkerResult(rho, sigma, None)
        if _input.wanted("result_object", result_object)
        else (rho, sigma)
    )
