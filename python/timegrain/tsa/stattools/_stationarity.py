"""Tests for a unit root and for stationarity."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from types import SimpleNamespace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import InterpolationWarning, compatible_class
from timegrain.tsa._input import flag, integer, option, optional_flag, quick_vector
from timegrain.tsa._trends import TREND_EXPONENTS, trend_columns
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.stattools._mackinnon import dickey_fuller_critical_values, dickey_fuller_pvalue
from timegrain.tsa.tsatools import lagmat

if TYPE_CHECKING:
    from timegrain.tsa._regression.results import RegressionResults

_ADF_LEVELS = ("1%", "5%", "10%")
# Table 1 of Kwiatkowski, Phillips, Schmidt and Shin (1992).
_KPSS_PVALUES = (0.1, 0.05, 0.025, 0.01)
_KPSS_CRITICAL_VALUES = {
    "c": {"10%": 0.347, "5%": 0.463, "2.5%": 0.574, "1%": 0.739},
    "ct": {"10%": 0.119, "5%": 0.146, "2.5%": 0.176, "1%": 0.216},
}
_BELOW_TABLE = "the statistic is below the table, so the p-value exceeds 0.1"
_ABOVE_TABLE = "the statistic is above the table, so the p-value is below 0.01"

_CriticalValues: TypeAlias = dict[str, float]
_StoredTest: TypeAlias = tuple[float, float, _CriticalValues, SimpleNamespace]
_AdfTest: TypeAlias = tuple[float, float, int, int, _CriticalValues]
_AdfTestWithCriterion: TypeAlias = tuple[float, float, int, int, _CriticalValues, float | None]


class _TestResult(SimpleNamespace, Stored):
    """A result that unpacks to its statistic and its p-value."""

    statistic: float
    pvalue: float
    lags: int
    critical_values: _CriticalValues
    resstore: SimpleNamespace | None

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, key: int) -> float:
        return (self.statistic, self.pvalue)[key]


class ADFullerResult(_TestResult):
    """An augmented Dickey-Fuller test. It unpacks to the statistic and the p-value.

    The null hypothesis is a unit root, and the alternative is stationarity about the trend.

    Attributes
    ----------
    statistic, pvalue
        The t ratio of the lagged level, and its approximate p-value.
    lags, nobs
        The lagged differences and the rows in the regression.
    critical_values
        Those at "1%", "5%" and "10%".
    icbest
        The criterion at the chosen lags, or None without `autolag`.
    resstore
        The details that `store` or `regresults` asked for, or None.
    """

    nobs: int
    icbest: float | None


class KPSSResult(_TestResult):
    """A KPSS test. It unpacks to the statistic and the p-value.

    The null hypothesis is stationarity about the trend, and the alternative is a unit root.

    Attributes
    ----------
    statistic, pvalue
        The statistic, and its p-value held between 0.01 and 0.1.
    lags
        The lags in the estimate of the long-run variance.
    critical_values
        Those at "10%", "5%", "2.5%" and "1%".
    resstore
        The details that `store` asked for, or None.
    """


def _schwert_lags(nobs: int) -> int:
    """The rule of Schwert (1989) for the number of lags, rounded up."""
    return math.ceil(12 * math.pow(nobs / 100, 0.25))


def adfuller(
    x: ArrayLike,
    maxlag: int | None = None,
    regression: str = "c",
    autolag: str | None = "AIC",
    store: bool = False,
    regresults: bool = False,
    *,
    result_object: bool | None = None,
) -> _AdfTestWithCriterion | _AdfTest | _StoredTest | ADFullerResult:
    """The augmented Dickey-Fuller test. A small p-value speaks against a unit root.

    Parameters
    ----------
    x
        The series.
    maxlag
        The most lagged differences in the regression. The default is ``12 (n / 100)^¼``.
    regression
        The trend: "n" for none, "c" for a constant, "ct" for a line, or "ctt" for a parabola.
    autolag
        "AIC" and "BIC" choose the number of lags by that criterion. "t-stat" drops lags until the
        last is significant at 5%. None uses `maxlag` of them.
    store
        Whether to return the details, with the fitted regression as ``resols``.
    regresults
        The same, and the details also hold the regressions tried, as ``autolag_results``.
    result_object
        Whether to return an `ADFullerResult`, which has the same figures by name.

    Returns
    -------
    tuple or ADFullerResult
        The statistic, the p-value, the lags, the rows used, a dict of critical values and, with
        `autolag`, the best criterion. With `store` or `regresults` it is the statistic, the
        p-value, the critical values and the details.

    References
    ----------
    Said and Dickey (1984), Testing for unit roots in autoregressive-moving average models of
    unknown order, Biometrika 71.

    MacKinnon (1994), Approximate asymptotic distribution functions for unit-root and
    cointegration tests, Journal of Business and Economic Statistics 12.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.stattools import adfuller
    >>> x = tg.Arima(ar=[0.6]).simulate(500, rng=1)
    >>> adfuller(x)[1] < 0.05, adfuller(x.cumsum())[1] < 0.05
    (True, False)
    """
    values = _input.vector(x)
    trend = option("regression", regression, "c", "ct", "ctt", "n")
    rule = None if autolag is None else option("autolag", autolag, "aic", "bic", "t-stat")
    maxlag = _adf_max_lag(maxlag, len(values), trend)
    record = _core.dickey_fuller(values, len(TREND_EXPONENTS[trend]), maxlag, rule)
    statistic = record["statistic"]
    nobs = len(values) - 1 - record["lags"]
    critical = dict(zip(_ADF_LEVELS, dickey_fuller_critical_values(trend, 1, nobs), strict=True))
    test = ADFullerResult(
        statistic=statistic,
        pvalue=dickey_fuller_pvalue(statistic, trend, 1),
        lags=record["lags"],
        nobs=nobs,
        critical_values=critical,
        icbest=record["criterion"],
        resstore=None,
    )

    store = flag("store", store)
    regresults = flag("regresults", regresults)
    if store or regresults:
        test.resstore = _adf_details(test, values, trend, maxlag)
        if regresults and rule is not None:
            test.resstore.autolag_results = _adf_candidates(values, trend, maxlag)

    if optional_flag("result_object", result_object):
        return test
    if test.resstore is not None:
        return statistic, test.pvalue, critical, test.resstore
    if rule is None:
        return statistic, test.pvalue, test.lags, nobs, critical
    return statistic, test.pvalue, test.lags, nobs, critical, test.icbest


def _adf_max_lag(maxlag: object, length: int, trend: str) -> int:
    """The argument or its default, within what leaves more rows than regressors."""
    limit = length // 2 - len(TREND_EXPONENTS[trend]) - 1
    if limit < 0 or length < 3:
        raise InputError(f"x is too short for regression={trend!r}: it has {length} values")
    if maxlag is None:
        return min(limit, _schwert_lags(length))
    return integer("maxlag", maxlag, 0, limit)


def _adf_details(test: ADFullerResult, x: Floats, trend: str, maxlag: int) -> SimpleNamespace:
    return SimpleNamespace(
        adfstat=test.statistic,
        critvalues=test.critical_values,
        icbest=test.icbest,
        nobs=test.nobs,
        maxlag=maxlag,
        usedlag=test.lags,
        resols=_adf_regression(x, trend, test.lags, hold_back=test.lags, trend_first=False),
        H0="The series has a unit root",
        HA="The series is stationary",
    )


def _adf_candidates(x: Floats, trend: str, maxlag: int) -> dict[int, RegressionResults]:
    """The regressions among which the lags were chosen, by their numbers of regressors."""
    n_always = len(TREND_EXPONENTS[trend]) + 1
    return {
        n_always + lags: _adf_regression(x, trend, lags, hold_back=maxlag, trend_first=True)
        for lags in range(maxlag + 1)
    }


def _adf_regression(
    x: Floats, trend: str, lags: int, *, hold_back: int, trend_first: bool
) -> RegressionResults:
    """The differences, less the first `hold_back`, on the level, their own lags and the trend."""
    # The other functions of stattools should not wait for the regression models to load.
    from timegrain.tsa._regression.models import OLS

    differences = lagmat(np.diff(x), hold_back, "both", "in")
    stochastic = np.column_stack([x[hold_back:-1], differences[:, 1 : lags + 1]])
    deterministic = trend_columns(TREND_EXPONENTS[trend], len(stochastic))
    blocks = [deterministic, stochastic] if trend_first else [stochastic, deterministic]
    return OLS(differences[:, 0], np.hstack(blocks)).fit()


def kpss(
    x: ArrayLike,
    regression: str = "c",
    nlags: str | int = "auto",
    store: bool = False,
    *,
    result_object: bool | None = None,
) -> tuple[float, float, int, _CriticalValues] | _StoredTest | KPSSResult:
    """The KPSS test. A small p-value speaks against stationarity.

    The p-value is interpolated in a table that runs from 0.01 to 0.1. Beyond the table it is only
    a bound, and an `InterpolationWarning` says so.

    Parameters
    ----------
    x
        The series.
    regression
        "c" for stationarity about a level, or "ct" for stationarity about a line.
    nlags
        The lags in the estimate of the long-run variance: a number, "auto" to choose them from
        the data, or "legacy" for ``12 (n / 100)^¼``.
    store
        Whether to return the details: ``lags``, ``nobs``, and the hypotheses ``H0`` and ``HA``.
    result_object
        Whether to return a `KPSSResult`, which has the same figures by name.

    Returns
    -------
    tuple or KPSSResult
        The statistic, the p-value, the lags and a dict of critical values. With `store` it is the
        statistic, the p-value, the critical values and the details.

    References
    ----------
    Kwiatkowski, Phillips, Schmidt and Shin (1992), Testing the null hypothesis of stationarity
    against the alternative of a unit root, Journal of Econometrics 54.

    Examples
    --------
    >>> from timegrain.tsa.stattools import kpss
    >>> statistic, pvalue, lags, critical_values = kpss([1, 3, 2, 5, 4, 7, 6, 9], nlags=1)
    >>> round(statistic, 2), round(pvalue, 2)
    (0.52, 0.04)
    """
    # The usual call takes a few microseconds, so its defaults are recognised without a check.
    values = quick_vector(x, 3)
    if type(regression) is not str or regression not in _KPSS_CRITICAL_VALUES:
        regression = option("regression", regression, *_KPSS_CRITICAL_VALUES)
    is_automatic = type(nlags) is str and nlags == "auto"
    given_lags = None if is_automatic else _kpss_lags(nlags, len(values))
    record = _core.kpss(values, regression == "ct", given_lags)
    statistic = record["statistic"]
    lags = record["lags"]

    critical = _KPSS_CRITICAL_VALUES[regression].copy()
    if critical["10%"] < statistic < critical["1%"]:
        pvalue = float(np.interp(statistic, list(critical.values()), _KPSS_PVALUES))
    elif statistic <= critical["10%"]:
        pvalue = _KPSS_PVALUES[0]
        warnings.warn(_BELOW_TABLE, compatible_class(InterpolationWarning), 2)
    else:
        pvalue = _KPSS_PVALUES[-1]
        warnings.warn(_ABOVE_TABLE, compatible_class(InterpolationWarning), 2)

    details = None
    if store is not False and flag("store", store):
        details = _kpss_details(regression, lags, len(values))
    if result_object is not None and flag("result_object", result_object):
        return KPSSResult(
            statistic=statistic,
            pvalue=pvalue,
            lags=lags,
            critical_values=critical,
            resstore=details,
        )
    if details is not None:
        return statistic, pvalue, critical, details
    return statistic, pvalue, lags, critical


def _kpss_lags(nlags: object, nobs: int) -> int | None:
    """The number of lags, or None for the core to choose it."""
    if nlags is not None and not isinstance(nlags, str):
        return integer("nlags", nlags, 0, nobs - 1)
    if nlags == "auto":
        return None
    if nlags == "legacy":
        return min(_schwert_lags(nobs), nobs - 1)
    raise InputError(f"nlags must be an integer, 'auto' or 'legacy', not {nlags!r}")


def _kpss_details(regression: str, lags: int, nobs: int) -> SimpleNamespace:
    kind = "level" if regression == "c" else "trend"
    return SimpleNamespace(
        lags=lags,
        nobs=nobs,
        H0=f"The series is {kind} stationary",
        HA=f"The series is not {kind} stationary",
    )
