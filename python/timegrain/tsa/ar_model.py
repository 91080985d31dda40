"""Autoregressions by least squares."""

from __future__ import annotations

import copy
import math
from itertools import combinations
from typing import Any

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._ar_results import AutoRegResults
from timegrain.tsa._data import ModelData
from timegrain.tsa._errors import none_of
from timegrain.tsa._input import MAX_LAGS, ArrayLike, flag, integer
from timegrain.tsa._least_squares import (
    TREND_NAMES,
    TRENDS,
    Regression,
    autoregress,
    gaussian_loglike,
    powers,
)
from timegrain.tsa._ols import sandwich

__all__ = ["AROrderSelectionResults", "AutoReg", "AutoRegResults", "ar_select_order"]

_MOST_SUBSET_LAGS = 20


class AutoReg:
    """A regression on a trend, seasonal dummies, the series' own `lags`, and `exog`.

    `lags` is the longest lag or a list of them. The first `hold_back` values, by default as many
    as the longest lag, serve only as the past of later ones.
    """

    def __init__(
        self,
        endog: ArrayLike,
        lags: Any,
        trend: str = "c",
        seasonal: bool = False,
        exog: ArrayLike = None,
        hold_back: int | None = None,
        period: int | None = None,
        missing: str = "none",
        *,
        deterministic: Any = None,
    ) -> None:
        none_of(deterministic=deterministic)
        data = ModelData(endog, exog, missing)
        self.trend, self.seasonal = (
            _input.option("trend", trend, *TRENDS),
            flag("seasonal", seasonal),
        )
        self.period = None if period is None else integer("period", period, 1, MAX_LAGS)
        if self.seasonal and period is None and (period := data.period) is None:
            raise InputError(
                "endog has no dates with a frequency that implies a season; pass period"
            )
        self.period = self.period or period
        if not _input.is_listed(lags):
            self._lags = list(
                range(1, integer("lags", 0 if lags is None else lags, 0, MAX_LAGS) + 1)
            )
        else:
            self._lags = sorted(integer("each of lags", lag, 1, MAX_LAGS) for lag in lags)
        if len(set(self._lags)) < len(self._lags):
            raise InputError("lags lists a lag twice")
        self.ar_lags, longest = self._lags.copy() or None, max(self._lags, default=0)
        self.hold_back = longest if hold_back is None else integer("hold_back", hold_back, longest)
        self._bind(data)

    def _bind(self, data: ModelData) -> None:
        self.data, self.endog, self.endog_names = data, data.endog, data.name
        self.exog, self.nobs = data.exog if data.exog.size else None, len(data) - self.hold_back
        names = [TREND_NAMES[exponent] for exponent in TRENDS[self.trend]]
        names += [f"s({season + 1},{self.period})" for season in self._seasons]
        self._own = slice(len(names), len(names) + len(self._lags))
        names += [f"{data.name}.L{lag}" for lag in self._lags]
        self.exog_names = names + (
            data.exog_names or [f"x{i + 1}" for i in range(data.exog.shape[1])]
        )
        self.df_model = len(self.exog_names)
        if self.nobs < max(self.df_model, 1):
            raise InputError(
                f"the model has {self.df_model} regressors, but only {max(self.nobs, 0)} values "
                "are left once the first are held back; use fewer lags"
            )

    def _on(self, data: ModelData) -> AutoReg:
        if data.exog.shape[1] != self.data.exog.shape[1]:
            raise InputError(
                f"exog must have {self.data.exog.shape[1]} columns, as the model's has"
            )
        model = copy.copy(self)
        model._bind(data)
        return model

    @property
    def _seasons(self) -> range:
        return range(int("c" in self.trend), self.period or 0) if self.seasonal else range(0)

    def _fixed(self, exog: Floats) -> Floats:
        """The regressors other than the lags."""
        _input.check_size(len(exog) * self.df_model, "the regressors")
        columns = [powers(TRENDS[self.trend], len(exog))]
        if self.seasonal and self.period:
            columns.append(np.arange(len(exog))[:, None] % self.period == np.array(self._seasons))
        return np.hstack([*columns, exog]) if self.seasonal or exog.size else columns[0]

    def _regression(self) -> Regression:
        """With the lags last."""
        return autoregress(
            self._fixed(self.data.exog), self.endog[:, None], self._lags, self.hold_back
        )

    def fit(
        self,
        cov_type: str = "nonrobust",
        cov_kwds: dict[str, Any] | None = None,
        use_t: bool = False,
    ) -> AutoRegResults:
        """`cov_type` may be "nonrobust", "HC0" to "HC3", or "HAC" with ``maxlags``."""
        fit, use_t, own = self._regression(), flag("use_t", use_t), self._own
        fixed = self.df_model - len(self._lags)
        order = [*range(own.start), *range(fixed, self.df_model), *range(own.start, fixed)]
        results = AutoRegResults(
            self, fit.coefficients[order, 0], cov_type, use_t, fit.products[0, 0]
        )
        if cov_type == "nonrobust":
            none_of(cov_kwds)
            freedom = self.nobs - fit.rank * use_t
            covariance = fit.unscaled * (results.ssr / freedom if freedom else math.nan)
        else:
            past = [self.endog[self.hold_back - lag : -lag, None] for lag in self._lags]
            x = np.hstack([self._fixed(self.data.exog)[self.hold_back :], *past])
            covariance = sandwich(fit, x, np.asarray(results.resid), cov_type, cov_kwds)
        results._covariance = covariance[order][:, order]
        return results

    def loglike(self, params: ArrayLike) -> float:
        return float(self._at(params).llf)

    def predict(
        self,
        params: ArrayLike,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        exog: ArrayLike = None,
        exog_oos: ArrayLike = None,
    ) -> Any:
        return self._at(params).predict(start, end, dynamic, exog, exog_oos)

    def _at(self, params: ArrayLike) -> AutoRegResults:
        return AutoRegResults(self, _input.array(params, "params", (self.df_model,)), "none", False)


class AROrderSelectionResults:
    """The chosen `model` and its `ar_lags`. `aic`, `bic` and `hqic` map each set of lags tried
    to its criterion, best first; 0 stands for no lag."""

    def __init__(self, model: AutoReg, criteria: dict[str, dict[Any, float]]) -> None:
        self.model, self.ar_lags = model, model.ar_lags
        self.trend, self.seasonal, self.period = model.trend, model.seasonal, model.period
        self.aic, self.bic, self.hqic = criteria["aic"], criteria["bic"], criteria["hqic"]


def ar_select_order(
    endog: ArrayLike,
    maxlag: int,
    ic: str = "bic",
    glob: bool = False,
    trend: str = "c",
    seasonal: bool = False,
    exog: ArrayLike = None,
    hold_back: int | None = None,
    period: int | None = None,
    missing: str = "none",
) -> AROrderSelectionResults:
    """Choose among the lags from 1 to each length up to `maxlag` or, with `glob`, all subsets."""
    ic, glob = _input.option("ic", ic, "aic", "bic", "hqic"), flag("glob", glob)
    maxlag = integer("maxlag", maxlag, 0, _MOST_SUBSET_LAGS if glob else MAX_LAGS)
    options = (trend, seasonal, exog, hold_back, period, missing)
    full, lags = AutoReg(endog, maxlag, *options), tuple(range(1, maxlag + 1))
    fit, fixed, n = full._regression(), full.df_model - maxlag, full.nobs
    sets = [lags[:count] for count in range(maxlag + 1)]
    if glob:
        sets = [chosen for count in range(maxlag + 1) for chosen in combinations(lags, count)]
    fits = (fit.subset([*range(fixed), *(fixed + lag - 1 for lag in chosen)]) for chosen in sets)
    squares, ranks = np.array([(each.products[0, 0], each.rank) for each in fits]).T
    # statsmodels counts the variance only in a model without any regressor.
    deviances, counts = -2 * gaussian_loglike(squares, n), np.maximum(ranks, 1)
    criteria = {}
    for name, penalty in {
        "aic": 2,
        "bic": np.log(n),
        "hqic": 2 * np.log(np.log(max(n, 2))),
    }.items():
        values = deviances + penalty * counts
        criteria[name] = {sets[i] or 0: values[i] for i in np.argsort(values, kind="stable")}
    return AROrderSelectionResults(AutoReg(endog, next(iter(criteria[ic])), *options), criteria)
