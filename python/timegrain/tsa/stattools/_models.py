"""Comparisons of fitted models."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain._base import checks
from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain.tsa import _input
from timegrain.tsa._errors import InfeasibleTestError, familiar, only
from timegrain.tsa._input import ArrayLike, integer
from timegrain.tsa.tsatools import lagmat2ds


class Bunch(dict[str, Any]):
    """A dictionary whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def grangercausalitytests(x: ArrayLike, maxlag: Any, addconst: bool = True) -> dict[int, Any]:
    """Whether the second column's past helps to predict the first.

    For each lag up to `maxlag`, or each listed, it gives four tests by name, and a list of the
    restricted fit, the full fit and the restrictions.
    """
    only(addconst=(addconst, True))
    values = _input.matrix(x, "x")
    if values.shape[1] != 2:
        raise InputError(f"x must have two columns, not {values.shape[1]}")
    most = min((len(values) - 2) // 3, _input.MAX_LAGS // 3)
    if not _input.is_listed(maxlag):
        maxlag = range(1, integer("maxlag", maxlag, 1, most) + 1)
    return {lag: _granger(values, lag) for lag in [integer("maxlag", k, 1, most) for k in maxlag]}


def _granger(values: Any, lag: int) -> tuple[dict[str, Any], list[Any]]:
    from timegrain.tsa._ols import OLS

    table = lagmat2ds(values, lag, trim="both", dropex=1)
    if (table[:, 1:] == table[0, 1:]).all(axis=0).any():
        raise familiar(InfeasibleTestError)("a column of x is constant, so there is no test")
    ones = np.ones((len(table), 1))
    own, joint = (
        OLS(table[:, 0], np.hstack([table[:, 1 : count + 1], ones])).fit()
        for count in (lag, 2 * lag)
    )
    if joint.ssr <= np.finfo(float).eps * joint.centered_tss or not joint.centered_tss:
        raise familiar(InfeasibleTestError)("the lags predict x exactly, so there is no test")
    gain, ratio = (own.ssr - joint.ssr) / joint.ssr, 2 * (joint.llf - own.llf)
    restrictions, freedom = np.eye(lag, 2 * lag + 1, lag), joint.df_resid
    wald, f = joint.f_test(restrictions), gain * freedom / lag
    tests = {
        "ssr_ftest": (f, survival("F", f, lag, freedom), freedom, lag),
        "ssr_chi2test": (own.nobs * gain, survival("chi2", own.nobs * gain, lag), lag),
        "lrtest": (ratio, survival("chi2", ratio, lag), lag),
        "params_ftest": (wald.fvalue, wald.pvalue, freedom, wald.df_num),
    }
    return tests, [own, joint, restrictions]


def arma_order_select_ic(
    y: ArrayLike,
    max_ar: int = 4,
    max_ma: int = 2,
    ic: Any = "bic",
    trend: str = "c",
    model_kw: dict[str, Any] | None = None,
    fit_kw: dict[str, Any] | None = None,
) -> Bunch:
    """A DataFrame of each criterion, by AR order down and MA order across, and its best order
    under a name such as ``bic_min_order``. An order too large for the series gives NaN."""
    from timegrain.tsa.arima.model import ARIMA

    listed = ic if isinstance(ic, list | tuple) else [ic]
    names = [_input.option("ic", name, "aic", "aicc", "bic", "hqic") for name in listed]
    most, trend = checks.MAX_FITTED_ORDER, _input.option("trend", trend, "n", "c")
    shape = integer("max_ar", max_ar, 0, most) + 1, integer("max_ma", max_ma, 0, most) + 1
    values, tables = _input.vector(y, "y", missing=True), np.full((len(names), *shape), np.nan)
    for p, q in np.ndindex(shape):
        try:
            fit = ARIMA(
                values, order=(p, 0, q), trend=trend, **_input.keywords("model_kw", model_kw)
            ).fit(**_input.keywords("fit_kw", fit_kw))
            tables[:, p, q] = [getattr(fit, name) for name in names]
        except InputError:
            if p == q == 0:
                raise
    found = Bunch(zip(names, map(_input.pandas().DataFrame, tables), strict=True))
    for name, table in zip(names, tables, strict=True):
        found[f"{name}_min_order"] = divmod(int(np.nanargmin(table)), shape[1])
    return found
