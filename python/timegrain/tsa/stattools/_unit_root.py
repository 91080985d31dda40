"""Tests for a unit root, for stationarity and for cointegration."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import CollinearityWarning, InterpolationWarning, familiar, warn
from timegrain.tsa._input import ArrayLike, flag, integer, option
from timegrain.tsa._least_squares import TRENDS, powers, regress
from timegrain.tsa.stattools import _mackinnon
from timegrain.tsa.tsatools import lagmat

_LEVELS = ("1%", "5%", "10%")
# Table 1 of Kwiatkowski, Phillips, Schmidt and Shin (1992).
_KPSS_LEVELS = (0.1, 0.05, 0.025, 0.01)
_KPSS = {
    "c": {"10%": 0.347, "5%": 0.463, "2.5%": 0.574, "1%": 0.739},
    "ct": {"10%": 0.119, "5%": 0.146, "2.5%": 0.176, "1%": 0.216},
}
_BOUNDS = {
    0.1: "the statistic is below the table, so the p-value exceeds 0.1",
    0.01: "the statistic is above the table, so the p-value is below 0.01",
}


class _TestResult(SimpleNamespace):
    """It unpacks to the statistic and the p-value."""

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, key: Any) -> Any:
        return (self.statistic, self.pvalue)[key]


class ADFullerResult(_TestResult):
    """`statistic`, `pvalue`, `lags`, `nobs`, `critical_values`, `icbest` and `resstore`."""


class KPSSResult(_TestResult):
    """`statistic`, `pvalue`, `lags`, `critical_values` and `resstore`."""


class CointResult(NamedTuple):
    coint_t: float
    pvalue: float
    critical_values: Any


def _schwert(n: int) -> int:
    return math.ceil(12 * (n / 100) ** 0.25)


def adfuller(
    x: ArrayLike,
    maxlag: int | None = None,
    regression: str = "c",
    autolag: str | None = "AIC",
    store: bool = False,
    regresults: bool = False,
    *,
    result_object: bool | None = None,
) -> Any:
    """The augmented Dickey-Fuller test. A small p-value speaks against a unit root.

    `regression` is the trend: "n", "c", "ct" or "ctt". `autolag` chooses up to `maxlag` lagged
    differences by "AIC", "BIC" or "t-stat"; None takes them all. It returns the statistic, the
    p-value, the lags, the rows used, the critical values and, with `autolag`, the best criterion.
    """
    values, trend = _input.vector(x), option("regression", regression, "c", "ct", "ctt", "n")
    rule = None if autolag is None else option("autolag", autolag, "aic", "bic", "t-stat")
    n, terms = len(values), len(TRENDS[trend])
    if (most := n // 2 - terms - 1) < 0 or n < 3:
        raise InputError(f"x is too short for regression={trend!r}: it has {n} values")
    most = min(most, _schwert(n)) if maxlag is None else integer("maxlag", maxlag, 0, most)
    test = _core.dickey_fuller(values, terms, most, rule)
    statistic, lags, best = test["statistic"], test["lags"], test["criterion"]
    rows, pvalue = n - 1 - lags, _mackinnon.pvalue(statistic, trend, 1)
    critical = dict(zip(_LEVELS, _mackinnon.critical_values(trend, 1, rows), strict=True))
    kept = None
    if flag("store", store) | flag("regresults", regresults):
        kept = SimpleNamespace(adfstat=statistic, critvalues=critical, icbest=best, nobs=rows)
        vars(kept).update(maxlag=most, usedlag=lags, resols=_regression(values, trend, lags))
        vars(kept).update(H0="The series has a unit root", HA="The series is stationary")
        if regresults and rule:
            tried = (_regression(values, trend, count, most) for count in range(most + 1))
            kept.autolag_results = dict(enumerate(tried, terms + 1))
    if _input.wanted("result_object", result_object):
        fields = {"lags": lags, "nobs": rows, "critical_values": critical, "icbest": best}
        return ADFullerResult(statistic=statistic, pvalue=pvalue, **fields, resstore=kept)
    if kept:
        return statistic, pvalue, critical, kept
    return (statistic, pvalue, lags, rows, critical, best)[: 6 if rule else 5]


def _regression(x: Floats, trend: str, lags: int, held: int | None = None) -> Any:
    """The test's regression; or, with `held` rows set aside, one of those that chose its lags."""
    from timegrain.tsa._ols import OLS

    start = lags if held is None else held
    changes = lagmat(np.diff(x), start, "both", "in")
    own = np.column_stack([x[start:-1], changes[:, 1 : lags + 1]])
    blocks = [own, powers(TRENDS[trend], len(own))]
    return OLS(changes[:, 0], np.hstack(blocks if held is None else blocks[::-1])).fit()


def kpss(
    x: ArrayLike,
    regression: str = "c",
    nlags: str | int = "auto",
    store: bool = False,
    *,
    result_object: bool | None = None,
) -> Any:
    """The KPSS test. A small p-value speaks against stationarity about a level ("c") or a line.

    It returns the statistic, the p-value, the lags and the critical values. The p-value comes
    from a table that runs from 0.01 to 0.1, and a warning says when it is only a bound.
    """
    values = _input.quick_vector(x, 3)
    if type(regression) is not str or regression not in _KPSS:
        regression = option("regression", regression, *_KPSS)
    n, critical = len(values), _KPSS[regression].copy()
    if nlags is not None and not isinstance(nlags, str):
        wanted = integer("nlags", nlags, 0, n - 1)
    elif nlags == "auto":
        wanted = None
    elif nlags == "legacy":
        wanted = min(_schwert(n), n - 1)
    else:
        raise InputError(f"nlags must be an integer, 'auto' or 'legacy', not {nlags!r}")
    test = _core.kpss(values, regression == "ct", wanted)
    statistic, lags = test["statistic"], test["lags"]
    if not critical["10%"] < statistic < critical["1%"]:
        pvalue = 0.1 if statistic <= critical["10%"] else 0.01
        warnings.warn(_BOUNDS[pvalue], familiar(InterpolationWarning), 2)
    else:
        pvalue = float(np.interp(statistic, list(critical.values()), _KPSS_LEVELS))
    kept = None
    if store is not False and flag("store", store):
        kind = "level" if regression == "c" else "trend"
        kept = SimpleNamespace(lags=lags, nobs=n, H0=f"The series is {kind} stationary")
        kept.HA = f"The series is not {kind} stationary"
    if result_object is not None and flag("result_object", result_object):
        fields = {"lags": lags, "critical_values": critical, "resstore": kept}
        return KPSSResult(statistic=statistic, pvalue=pvalue, **fields)
    return (statistic, pvalue, critical, kept) if kept else (statistic, pvalue, lags, critical)


def coint(
    y0: ArrayLike,
    y1: ArrayLike,
    trend: str = "c",
    method: str = "aeg",
    maxlag: int | None = None,
    autolag: str | None = "aic",
    return_results: bool | None = None,
) -> CointResult:
    """The Engle-Granger test. A small p-value speaks for cointegration of `y0` with `y1`.

    There is no table of critical values for ``trend="n"``, so they are NaN.
    """
    option("method", method, "aeg")
    y, others = _input.vector(y0, "y0", least=3), _input.matrix(y1, "y1")
    trend, count = option("trend", trend, "c", "ct", "ctt", "n"), others.shape[1] + 1
    if len(others) != len(y) or not 2 <= count <= 6:
        raise InputError(f"y1 must have {len(y)} rows and 1 to 5 columns, not shape {others.shape}")
    if (y == y[0]).all():
        raise InputError("y0 is constant, so it has no unit root to share")
    x = np.hstack([powers(TRENDS[trend], len(y)), others])
    fit = regress(x, y)
    centred = y if trend == "n" else y - y.mean()
    if fit.products.item() > 100 * np.finfo(float).eps ** 0.5 * (centred @ centred):
        statistic = adfuller(y - x @ fit.coefficients[:, 0], maxlag, "n", autolag)[0]
    else:
        statistic = -math.inf
        warn(
            "y0 is all but a linear function of y1, so the test is not reliable",
            CollinearityWarning,
        )
    critical: Any = [math.nan] * 3
    if trend != "n":
        critical = np.array(_mackinnon.critical_values(trend, count, len(y) - 1))
    return CointResult(statistic, _mackinnon.pvalue(statistic, trend, count), critical)
