"""Autocorrelations and cross-correlations.

`fft` changes no result, so the quicker method is used whatever it says.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base.distributions import normal_margin, survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import ArrayLike, flag, integer, quick_vector


class AcfResult(NamedTuple):
    acf: Floats
    confint: Floats | None
    qstat: Floats | None
    pvalues: Floats | None


class CcfResult(NamedTuple):
    ccf: Floats
    confint: Floats | None


class QStatResult(NamedTuple):
    statistic: Floats
    pvalue: Floats


def _with_gaps(x: ArrayLike, missing: str) -> Floats:
    missing = _input.option("missing", missing, "none", "raise", "conservative", "drop")
    values = _input.vector(x, missing=missing in ("conservative", "drop"))
    if np.isnan(values).all():
        raise InputError("x holds only missing values")
    return values


def acovf(
    x: ArrayLike,
    adjusted: bool = False,
    demean: bool = True,
    fft: bool = True,
    missing: str = "none",
    nlag: int | None = None,
) -> Floats:
    """The autocovariances at lags 0 to `nlag`, by default all.

    They are sums of products over the number of values or, if `adjusted`, of pairs. NaN is an
    error unless `missing` is "drop", which closes the gaps, or "conservative", which keeps them.
    A lag that the gaps leave no pair at has an adjusted autocovariance of 0.
    """
    values, demean = _with_gaps(x, missing), flag("demean", demean)
    present = ~np.isnan(values)
    if missing.lower() == "drop":
        values, present = values[present], present[present]
    count = len(values) if nlag is None else integer("nlag", nlag, 0, len(values) - 1) + 1
    if present.all():
        sums = _core.lagged_products(values, values, count, demean)
        return sums / (len(values) - np.arange(count) * flag("adjusted", adjusted))
    with np.errstate(over="ignore", invalid="ignore"):
        shifted = values - values[present][0] if demean else values
        values = np.where(present, shifted - (shifted[present].mean() if demean else 0), 0)
    sums, marks = _core.lagged_products(values, values, count, False), present.astype(float)
    if not flag("adjusted", adjusted):
        return sums / present.sum()
    pairs = _core.lagged_products(marks, marks, count, False).round()
    return np.where(pairs > 0, sums / np.maximum(pairs, 1), 0.0)


def acf(
    x: ArrayLike,
    adjusted: bool = False,
    nlags: int | None = None,
    qstat: bool = False,
    fft: bool = True,
    alpha: float | None = None,
    bartlett_confint: bool = True,
    missing: str = "none",
    *,
    result_object: bool | None = None,
) -> Any:
    """The autocorrelations at lags 0 to `nlags`, by default 10 log10(n).

    `alpha` adds intervals, and `qstat` the Ljung-Box statistics and their p-values, in a tuple.
    `adjusted` and `missing` are as in :func:`acovf`.
    """
    plain = type(missing) is str and missing == "none"
    values = quick_vector(x) if plain else _with_gaps(x, missing)
    n = len(values)
    count = 1 + (int(10 * math.log10(n)) if nlags is None else integer("nlags", nlags))
    if plain:
        adjusted = adjusted is not False and flag("adjusted", adjusted)
        try:
            found = _core.autocorrelations(values, count, adjusted)
        except InputError:
            _input.vector(values)  # It says where any NaN is.
            raise
    else:
        n = int((~np.isnan(values)).sum())
        longest = min(count, n if missing.lower() == "drop" else len(values)) - 1
        found = acovf(values, adjusted, missing=missing, nlag=longest)
        if found[0] == 0:
            raise InputError("x is constant, so it has no autocorrelations")
        found /= found[0]
    if alpha is None and qstat is False and result_object is None:
        return found
    bounds = None
    if alpha is not None:
        variances = np.ones(len(found))
        if flag("bartlett_confint", bartlett_confint):
            variances[0] = 0
            variances[2:] += 2 * np.cumsum(found[1:-1] ** 2)
        bounds = intervals(found, variances / n, alpha)
    tests = q_stat(found[1:], n) if flag("qstat", qstat) else (None, None)
    if _input.wanted("result_object", result_object) or (qstat and bounds is not None):
        return AcfResult(found, bounds, *tests)
    return (found, *tests) if qstat else found if bounds is None else (found, bounds)


def intervals(centres: Floats, variances: Any, alpha: float) -> Floats:
    return centres[:, None] + normal_margin(alpha) * np.outer(np.sqrt(variances), [-1, 1])


def ljung_box(correlations: Floats, n: int) -> Floats:
    return n * (n + 2.0) * np.cumsum(correlations**2 / (n - 1 - np.arange(len(correlations))))


def q_stat(x: ArrayLike, nobs: int) -> QStatResult:
    """The Ljung-Box test up to each lag, from the autocorrelations of `nobs` values from lag 1."""
    correlations = _input.vector(x, least=0)
    with np.errstate(over="ignore"):
        statistics = ljung_box(correlations, integer("nobs", nobs, len(correlations) + 1, 2**53))
    return QStatResult(statistics, survival("chi2", statistics, 1 + np.arange(len(statistics))))


def ccovf(
    x: ArrayLike, y: ArrayLike, adjusted: bool = True, demean: bool = True, fft: bool = True
) -> Floats:
    """The covariance of ``x[t + k]`` with ``y[t]``, for each `k` below the length of `x`."""
    x, y = _input.vector(x), _input.vector(y, "y")
    sums = _core.lagged_products(x, y, len(x), flag("demean", demean))
    pairs = np.minimum(len(y), len(x) - np.arange(len(x)))
    return sums / (pairs if flag("adjusted", adjusted) else len(x))


def ccf(
    x: ArrayLike,
    y: ArrayLike,
    adjusted: bool = True,
    fft: bool = True,
    *,
    nlags: int | None = None,
    alpha: float | None = None,
    result_object: bool | None = None,
) -> Any:
    """The first `nlags` correlations of ``x[t + k]`` with ``y[t]``; with intervals for `alpha`."""
    x, y = _input.vector(x), _input.vector(y, "y")
    deviations = [math.sqrt(acovf(values, nlag=0)[0]) for values in (x, y)]
    if min(deviations) < 1e-150:
        raise InputError("x or y is constant, or all but, so they have no correlation")
    found = ccovf(x, y, adjusted)[: None if nlags is None else integer("nlags", nlags)]
    found = found / deviations[0] / deviations[1]
    if alpha is None:
        return CcfResult(found, None) if _input.wanted("result_object", result_object) else found
    return CcfResult(found, intervals(found, 1 / len(x), alpha))
