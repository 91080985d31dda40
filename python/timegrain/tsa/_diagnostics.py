"""Tests of residuals for autocorrelation and for changing variance."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import ArrayLike
from timegrain.tsa._ols import OLS, RegressionResults
from timegrain.tsa.stattools._correlation import acf, ljung_box
from timegrain.tsa.tsatools import lagmat


class LMTestResult(NamedTuple):
    lm: float
    lmpval: float
    fval: float
    fpval: float
    res_store: Any


def acorr_ljungbox(
    x: ArrayLike,
    lags: Any = None,
    boxpierce: bool = False,
    model_df: int = 0,
    period: int | None = None,
    return_df: bool = True,
    auto_lag: bool = False,
) -> Any:
    """The Ljung-Box test up to each lag, as a DataFrame whatever `return_df` says.

    A lag that does not exceed `model_df` has no p-value.
    """
    x, model_df = _input.vector(x, least=2), _input.integer("model_df", model_df)
    n = len(x)
    if _input.flag("auto_lag", auto_lag):
        lags = _automatic_lag(acf(x, nlags=n - 1)[1:], n, boxpierce)
    elif period is not None and lags is None:
        lags = min(n // 5, 2 * _input.integer("period", period, 2))
    elif lags is None:
        lags = min(n // 5, 10)
    if not _input.is_listed(lags):
        lags = np.arange(1, _input.integer("lags", lags, 1, n - 1) + 1)
    else:
        lags = np.array([_input.integer("lags", lag, 1, n - 1) for lag in lags], int)
    correlations = acf(x, nlags=int(lags.max(initial=0)))[1:]
    statistics = {"lb": ljung_box(correlations, n)}
    if _input.flag("boxpierce", boxpierce):
        statistics["bp"] = n * np.cumsum(correlations**2)
    columns = {}
    for name, values in statistics.items():
        columns[f"{name}_stat"] = values[lags - 1]
        columns[f"{name}_pvalue"] = survival("chi2", values[lags - 1], lags - model_df)
    return _input.pandas().DataFrame(columns, index=lags)


def _automatic_lag(correlations: Floats, n: int, boxpierce: bool) -> int:
    """Where the statistic most exceeds twice the lag, less one, as in statsmodels."""
    statistics = n * np.cumsum(correlations**2) if boxpierce else ljung_box(correlations, n)
    return max(1, int((statistics - 2 * np.arange(1, n)).argmax()))


def _squares(resid: ArrayLike) -> Floats:
    with np.errstate(over="ignore"):
        squares = _input.finite_result(_input.vector(resid, "resid") ** 2, "the squares of resid")
    if np.ptp(squares) == 0:
        raise InputError("the squares of resid are constant, so there is nothing to test")
    return squares


def _auxiliary(squares: Floats, regressors: Floats) -> RegressionResults:
    fit = OLS(squares, regressors).fit()
    if not (fit.df_resid and fit.df_model and fit.centered_tss):
        raise InputError("resid is too short or too even for so many regressors; use fewer")
    return fit


def het_breuschpagan(
    resid: ArrayLike, exog_het: ArrayLike, robust: bool = True
) -> tuple[float, float, float, float]:
    """Whether the variance depends on `exog_het`, which must hold a constant: the Lagrange
    multiplier statistic and its p-value, then the F statistic and its p-value."""
    squares, regressors = _squares(resid), _input.matrix(exog_het, "exog_het")
    if regressors.shape[1] < 2 or not _input.constant_columns(regressors).any():
        raise InputError("exog_het needs a constant and at least one more column")
    fit = _auxiliary(squares / squares.mean(), regressors)
    statistic = fit.nobs * fit.rsquared if _input.flag("robust", robust) else fit.ess / 2
    return statistic, survival("chi2", statistic, regressors.shape[1] - 1), fit.fvalue, fit.f_pvalue


def het_arch(
    resid: ArrayLike,
    nlags: int | None = None,
    store: bool = False,
    ddof: int = 0,
    *,
    result_object: bool | None = None,
) -> Any:
    """Engle's test of whether squared residuals predict later ones. It returns as
    :func:`het_breuschpagan` does, or an `LMTestResult`."""
    squares = _squares(resid)
    nlags = min(10, len(squares) // 5) if nlags is None else nlags
    nlags = _input.integer("nlags", nlags, 1, _input.MAX_LAGS)
    past = lagmat(squares, nlags, trim="both")
    fit = _auxiliary(squares[nlags:], np.column_stack([np.ones(len(past)), past]))
    statistic = (fit.nobs - _input.integer("ddof", ddof)) * fit.rsquared
    kept = SimpleNamespace(resols=fit, usedlag=nlags) if _input.flag("store", store) else None
    pvalue = survival("chi2", statistic, nlags)
    found = LMTestResult(statistic, pvalue, float(fit.fvalue), float(fit.f_pvalue), kept)
    return found if store or _input.wanted("result_object", result_object) else found[:4]
