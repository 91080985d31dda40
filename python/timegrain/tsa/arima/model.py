"""The ARIMA model: statsmodels' specification, run by timegrain's engine."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any

import numpy as np

import timegrain
from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import ConvergenceWarning, InputError
from timegrain._base.types import Floats
from timegrain._input.request import Request
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData, numbered
from timegrain.tsa._errors import none_of, only, unsupported, warn
from timegrain.tsa._input import ArrayLike, integer
from timegrain.tsa._least_squares import TRENDS, powers
from timegrain.tsa.arima._results import ARIMAResults
from timegrain.tsa.arima._state import engine_data

if TYPE_CHECKING:
    from timegrain import Arima

__all__ = ["ARIMA", "ARIMAResults"]

_PARTS = {"ar": "ar.L", "ma": "ma.L", "seasonal_ar": "ar.S.L", "seasonal_ma": "ma.S.L"}


class ARIMA:
    """A regression on a trend and on `exog`, with errors of this `order` and `seasonal_order`.

    `trend` is "n", "c", "t", "ct", or flags for the powers of time from 0; by default a constant
    if nothing is differenced. NaN in `endog` is a gap. Estimates are invertible whatever
    `enforce_invertibility` says, since an invertible model always attains the maximum.
    """

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike = None,
        order: Any = (0, 0, 0),
        seasonal_order: Any = (0, 0, 0, 0),
        trend: Any = None,
        enforce_stationarity: bool = True,
        enforce_invertibility: bool = True,
        concentrate_scale: bool = False,
        trend_offset: int = 1,
        dates: Any = None,
        freq: Any = None,
        missing: str = "none",
        validate_specification: bool = True,
        validate_exog: bool = True,
    ) -> None:
        only(
            enforce_stationarity=(enforce_stationarity, True),
            concentrate_scale=(concentrate_scale, False),
            validate_specification=(validate_specification, True),
            validate_exog=(validate_exog, True),
        )
        self.enforce_invertibility = _input.flag("enforce_invertibility", enforce_invertibility)
        self.order = _orders(order, "order", 3)
        seasonal_order = (0, 0, 0, 0) if seasonal_order is None else seasonal_order
        self.seasonal_order = _orders(seasonal_order, "seasonal_order", 4)
        (p, d, q), (seasonal_p, seasonal_d, seasonal_q, period) = self.order, self.seasonal_order
        if period == 1 or (period == 0 and any(self.seasonal_order)):
            raise InputError("the period, which is last in seasonal_order, must be at least 2")
        if (seasonal_p and p >= period) or (seasonal_q and q >= period):
            raise InputError(f"lag {period} is in both order and seasonal_order; lower order")
        self._counts = dict(zip(_PARTS, (p, q, seasonal_p, seasonal_q), strict=True))
        self.trend = ("n" if d + seasonal_d else "c") if trend is None else trend
        self._exponents = _exponents(self.trend)
        if min(self._exponents, default=d + seasonal_d) < d + seasonal_d:
            raise InputError(
                f"differencing removes powers of time below {d + seasonal_d}, so trend cannot hold "
                "them; after one difference, trend='t' gives a drift"
            )
        self.trend_offset = integer("trend_offset", trend_offset, -(2**53), 2**53)
        self.loglikelihood_burn = d + seasonal_d * period
        self._bind(ModelData(endog, exog, missing, gaps=True).dated(dates, freq))
        constant = len(self.data) > 1 and _input.constant_columns(self.data.exog).any()
        if constant and 0 in self._exponents:
            raise InputError("exog has a constant column, as has the trend; pass trend='n'")

    def _bind(self, data: ModelData) -> None:
        self.data, self.nobs, self.endog_names = data, len(data), data.name
        self.endog, self._regressors = data.endog[:, None], self._design(data.exog)
        self.exog = self._regressors if self._regressors.size else None
        self.exog_names = numbered(self._regressors)
        if data.exog_names:
            trends = [{0: "const", 1: "drift"}.get(k, f"trend.{k}") for k in self._exponents]
            self.exog_names = trends + data.exog_names
        self.param_names = self.exog_names.copy()
        for part, count in self._counts.items():
            step = self.seasonal_order[3] if part.startswith("seasonal") else 1
            self.param_names += [f"{_PARTS[part]}{step * lag}" for lag in range(1, count + 1)]
        self.param_names.append("sigma2")
        self.k_params = len(self.param_names)

    def _on(self, data: ModelData, offset: int = 0) -> ARIMA:
        """The same specification for other data, whose trend starts so much later."""
        if data.exog.shape[1] != self.data.exog.shape[1]:
            raise InputError(
                f"exog must have {self.data.exog.shape[1]} columns, as the model's has"
            )
        model = copy.copy(self)
        model.trend_offset += offset
        model._bind(data)
        return model

    def _design(self, exog: Floats) -> Floats:
        return np.hstack([powers(self._exponents, len(exog), self.trend_offset), exog])

    def _split(self, params: Floats) -> tuple[Floats, Arima]:
        """The regression's coefficients, and the model of its errors."""
        start, parts = len(self.exog_names), dict[str, Any]()
        for part, count in self._counts.items():
            parts[part], start = params[start : start + count], start + count
        _, seasonal_d, _, period = self.seasonal_order
        parts |= {"d": self.order[1], "seasonal_d": seasonal_d, "period": period}
        return params[: len(self.exog_names)], timegrain.Arima(**parts, sigma2=params[-1])

    def _innovations(self, params: Floats) -> tuple[Floats, Floats]:
        """The one-step errors, NaN where they do not count, and their standard deviations."""
        beta, model = self._split(params)
        found = _core.innovations(model, engine_data(self.data.endog - self._regressors @ beta))
        return found["residuals"], found["deviations"]

    def fit(
        self,
        start_params: ArrayLike = None,
        transformed: bool = True,
        includes_fixed: bool = False,
        method: str | None = None,
        method_kwargs: dict[str, Any] | None = None,
        gls: bool | None = None,
        gls_kwargs: dict[str, Any] | None = None,
        cov_type: str | None = None,
        cov_kwds: dict[str, Any] | None = None,
        return_params: bool = False,
        low_memory: bool = False,
    ) -> Any:
        """Exact maximum likelihood, from starts of the engine's own.

        `cov_type` is "opg" by default, or "oim", "approx", "robust", "robust_approx" or "none".
        """
        options = _input.keywords("method_kwargs", method_kwargs)
        loud = options.pop("warn_convergence", True)
        none_of(options, start_params=start_params, gls=gls or None, gls_kwargs=gls_kwargs)
        only(transformed=(transformed, True), includes_fixed=(includes_fixed, False))
        only(low_memory=(low_memory, False))
        if method not in (None, "statespace", "innovations_mle"):
            raise unsupported("method", method)
        constant = 0 in self._exponents
        columns = list(zip(map(str, self.exog_names), self._regressors.T.copy(), strict=True))
        request = Request(self.order, self.seasonal_order[:3], self.seasonal_order[3], constant)
        found = _core.fit(engine_data(self.data.endog, columns[constant:]), request)  # type: ignore[arg-type]
        if loud and not found["converged"]:
            warn("the fit stopped before it reached a maximum; lower the order", ConvergenceWarning)
        model = found["model"]
        parts = [model[part] for part in _PARTS]
        params = np.concatenate(
            [[model["mean"]] * constant, found["beta"], *parts, [model["sigma2"]]]
        )
        if _input.flag("return_params", return_params):
            return params
        results = self.filter(params, cov_type=cov_type, cov_kwds=cov_kwds)
        results.mle_retvals = {
            "converged": found["converged"],
            "fopt": -found["loglike"] / self.nobs,
        }
        return results

    def filter(
        self,
        params: ArrayLike,
        transformed: bool = True,
        includes_fixed: bool = False,
        complex_step: bool = False,
        cov_type: str | None = None,
        cov_kwds: dict[str, Any] | None = None,
        **kwargs: Any,
    ) -> ARIMAResults:
        """The results at these parameters."""
        only(transformed=(transformed, True), includes_fixed=(includes_fixed, False))
        only(complex_step=(complex_step, False))
        none_of(kwargs, cov_kwds=cov_kwds or None)
        params = _input.array(params, "params", (self.k_params,)).copy()
        return ARIMAResults(self, params, "opg" if cov_type is None else cov_type)

    smooth = filter

    def loglike(self, params: ArrayLike, **kwargs: Any) -> float:
        return float(self.filter(params, **kwargs).llf)

    def loglikeobs(self, params: ArrayLike, **kwargs: Any) -> Floats:
        return self.filter(params, **kwargs).llf_obs


def _orders(given: Any, name: str, length: int) -> tuple[int, ...]:
    if not isinstance(given, tuple | list | np.ndarray) or len(given) != length:
        raise InputError(f"{name} must have {length} entries, not {checks.quoted(given)}")
    entries = list(given)
    for i in (0, 2):
        if _input.is_listed(entries[i]):
            lags = list(entries[i])
            if lags not in ([1] * len(lags), list(range(1, len(lags) + 1))):
                raise unsupported(f"a gap among the lags of {name}", given)
            entries[i] = len(lags)
    limits = (checks.MAX_FITTED_ORDER, checks.MAX_DIFFERENCES, checks.MAX_FITTED_ORDER)
    pairs = zip(entries, (*limits, checks.MAX_LAG), strict=False)
    return tuple(integer(f"each entry of {name}", entry, 0, most) for entry, most in pairs)


def _exponents(trend: Any) -> tuple[int, ...]:
    if isinstance(trend, str):
        return TRENDS[_input.option("trend", trend, *TRENDS)]
    flags = _input.vector(trend, "trend", least=0)
    if len(flags) > 12 or not np.isin(flags, (0, 1)).all():
        raise InputError("trend must be a name, or up to 12 zeros and ones for the powers of time")
    return tuple(np.flatnonzero(flags).tolist())
