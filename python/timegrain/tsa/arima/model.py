"""The ARIMA model: statsmodels' specification, run by timegrain's engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, TypeAlias, overload

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import ConvergenceWarning, InputError
from timegrain._base.types import Floats
from timegrain._input.request import Request
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._errors import refuse_options, require_default, unsupported, warn
from timegrain.tsa._input import MAX_EXACT_INTEGER, call_with, flag, integer, option
from timegrain.tsa._trends import TREND_EXPONENTS
from timegrain.tsa._types import ArrayLike, Keywords
from timegrain.tsa.arima._engine import Observations, Regressor
from timegrain.tsa.arima._results import ARIMAResults
from timegrain.tsa.arima._specification import ArimaSpecification

__all__ = ["ARIMA", "ARIMAResults"]

# This bounds the degree of the trend, whose high powers of time are all but collinear.
_MAX_TREND_FLAGS = 12
_METHODS = (None, "statespace", "innovations_mle")
# The upper limits of p, d, q and the period.
_ORDER_LIMITS = (
    checks.MAX_FITTED_ORDER,
    checks.MAX_DIFFERENCES,
    checks.MAX_FITTED_ORDER,
    checks.MAX_LAG,
)

_Order: TypeAlias = Sequence[int | Sequence[int]]


class ARIMA(ArimaSpecification):
    """A regression on a trend and on other regressors, with seasonal ARIMA errors.

    Parameters
    ----------
    endog
        The series. NaN is a gap.
    exog
        The regressors, a column for each.
    order
        ``(p, d, q)``: the numbers of AR coefficients, of differences and of MA coefficients. p and
        q may also be lists of all the lags from 1.
    seasonal_order
        ``(P, D, Q, s)``: the same for the seasonal part, and the observations in a season.
    trend
        "n" for none, "c" for a constant, "t" for time, or "ct" for both; or a 0 or a 1 for each
        power of time from 0. The default is "c" if nothing is differenced, and otherwise "n".
        After one difference, "t" gives a drift.
    enforce_invertibility
        It has no effect. Estimates are always invertible, since an invertible model always
        attains the maximum.
    trend_offset
        The time of the first value.
    dates
        A label for each row, in place of the index of `endog`.
    freq
        The pandas frequency of the dates, such as "MS", if they do not state it.
    missing
        "none" keeps NaN in `endog` as gaps, "drop" leaves out its rows, and "raise" refuses it.
    enforce_stationarity, concentrate_scale, validate_specification, validate_exog
        Not supported: anything but the default raises `NotImplementedError`.

    Attributes
    ----------
    param_names, k_params
        The names of the parameters, and their number.
    order, seasonal_order, trend, trend_offset, enforce_invertibility
        The arguments, with their defaults filled in.
    endog, exog, data
        The series as a column; the trend and the regressors, or None; and the data with their
        pandas labels.
    endog_names, exog_names
        The name of the series, and a list of the names of the columns of `exog`.
    nobs, loglikelihood_burn
        The number of values, and of those that differences use up.

    References
    ----------
    Box and Jenkins (1970), Time Series Analysis: Forecasting and Control, Holden-Day.

    Harvey (1989), Forecasting, Structural Time Series Models and the Kalman Filter, Cambridge
    University Press.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.arima.model import ARIMA
    >>> x = tg.Arima(ar=[0.6], mean=10).simulate(500, rng=1)
    >>> fit = ARIMA(x, order=(1, 0, 0)).fit()
    >>> fit.param_names, fit.params.round(1)
    (['const', 'ar.L1', 'sigma2'], array([9.9, 0.5, 0.9]))
    >>> fit.get_forecast(3).conf_int().shape
    (3, 2)
    """

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike | None = None,
        order: _Order = (0, 0, 0),
        seasonal_order: _Order | None = (0, 0, 0, 0),
        trend: str | ArrayLike | None = None,
        enforce_stationarity: bool = True,
        enforce_invertibility: bool = True,
        concentrate_scale: bool = False,
        trend_offset: int = 1,
        dates: object = None,
        freq: object = None,
        missing: str = "none",
        validate_specification: bool = True,
        validate_exog: bool = True,
    ) -> None:
        require_default("enforce_stationarity", enforce_stationarity, True)
        require_default("concentrate_scale", concentrate_scale, False)
        require_default("validate_specification", validate_specification, True)
        require_default("validate_exog", validate_exog, True)
        self.enforce_invertibility = flag("enforce_invertibility", enforce_invertibility)
        self._set_orders(order, (0, 0, 0, 0) if seasonal_order is None else seasonal_order)
        self._set_trend(trend)
        self.trend_offset = integer(
            "trend_offset", trend_offset, -MAX_EXACT_INTEGER, MAX_EXACT_INTEGER
        )
        self._bind(ModelData(endog, exog, missing, gaps=True).dated(dates, freq))
        exog_has_constant = self.nobs > 1 and _input.constant_columns(self.data.exog).any()
        if exog_has_constant and 0 in self._exponents:
            raise InputError("exog has a constant column, as has the trend; pass trend='n'")

    def _set_orders(self, order: object, seasonal_order: object) -> None:
        p, d, q = _as_orders(order, "order", 3)
        seasonal_p, seasonal_d, seasonal_q, period = _as_orders(seasonal_order, "seasonal_order", 4)
        self.order = (p, d, q)
        self.seasonal_order = (seasonal_p, seasonal_d, seasonal_q, period)
        if period == 1 or (period == 0 and any(self.seasonal_order)):
            raise InputError("the period, which is last in seasonal_order, must be at least 2")
        if (seasonal_p > 0 and p >= period) or (seasonal_q > 0 and q >= period):
            raise InputError(f"lag {period} is in both order and seasonal_order; lower order")
        self.loglikelihood_burn = d + seasonal_d * period

    def _set_trend(self, trend: str | ArrayLike | None) -> None:
        _, d, _ = self.order
        _, seasonal_d, _, _ = self.seasonal_order
        n_differences = d + seasonal_d
        if trend is None:
            trend = "c" if n_differences == 0 else "n"
        self.trend = trend
        self._exponents = _as_exponents(trend)
        if any(exponent < n_differences for exponent in self._exponents):
            raise InputError(
                f"differencing removes powers of time below {n_differences}, so trend cannot hold "
                "them; after one difference, trend='t' gives a drift"
            )

    @overload
    def fit(
        self,
        start_params: None = ...,
        transformed: bool = ...,
        includes_fixed: bool = ...,
        method: str | None = ...,
        method_kwargs: Keywords | None = ...,
        gls: bool | None = ...,
        gls_kwargs: None = ...,
        cov_type: str | None = ...,
        cov_kwds: Keywords | None = ...,
        return_params: Literal[False] = ...,
        low_memory: bool = ...,
    ) -> ARIMAResults: ...
    @overload
    def fit(
        self,
        *,
        method: str | None = ...,
        method_kwargs: Keywords | None = ...,
        return_params: Literal[True],
    ) -> Floats: ...
    def fit(
        self,
        start_params: ArrayLike | None = None,
        transformed: bool = True,
        includes_fixed: bool = False,
        method: str | None = None,
        method_kwargs: Keywords | None = None,
        gls: bool | None = None,
        gls_kwargs: Keywords | None = None,
        cov_type: str | None = None,
        cov_kwds: Keywords | None = None,
        return_params: bool = False,
        low_memory: bool = False,
    ) -> ARIMAResults | Floats:
        """Estimate the parameters by exact maximum likelihood, from starts of the engine's own.

        Parameters
        ----------
        method
            None, "statespace" or "innovations_mle", which all give the same result.
        method_kwargs
            ``{"warn_convergence": False}`` silences the warning that no maximum was reached. No
            other key is supported.
        cov_type
            The covariance of the estimates. "opg", the default, is from the outer product of the
            scores, "oim" from Harvey's information matrix, and "approx" from the numerical Hessian.
            "robust" and "robust_approx" are sandwiches of those two, and "none" gives NaN.
        return_params
            Whether to return only the estimates.
        start_params, transformed, includes_fixed, gls, gls_kwargs, cov_kwds, low_memory
            Not supported: anything but the default raises `NotImplementedError`.

        Returns
        -------
        ARIMAResults or ndarray
            The results have ``params``, ``bse``, ``resid``, ``forecast()``, ``summary()`` and
            more. With `return_params` it is an array in the order of `param_names`.
        """
        options = _input.keywords("method_kwargs", method_kwargs)
        warns = options.pop("warn_convergence", True)
        refuse_options(options, start_params=start_params, gls=gls or None, gls_kwargs=gls_kwargs)
        require_default("transformed", transformed, True)
        require_default("includes_fixed", includes_fixed, False)
        require_default("low_memory", low_memory, False)
        if method not in _METHODS:
            raise unsupported("method", method)

        record = self._maximize_likelihood()
        if warns and not record["converged"]:
            warn("the fit stopped before it reached a maximum; lower the order", ConvergenceWarning)
        params = self._params_of(record)
        if flag("return_params", return_params):
            return params
        results = self.filter(params, cov_type=cov_type, cov_kwds=cov_kwds)
        results.mle_retvals = {
            "converged": record["converged"],
            "fopt": -record["loglike"] / self.nobs,
        }
        return results

    def _maximize_likelihood(self) -> _core.FitRecord:
        has_constant = 0 in self._exponents
        columns = zip(self.exog_names, self._regressors.T.copy(), strict=True)
        regressors = [Regressor(str(name), values) for name, values in columns]
        if has_constant:
            # The engine estimates the constant as the mean of the errors.
            del regressors[0]
        request = Request(self.order, self.seasonal_order[:-1], self._period, mean=has_constant)
        return _core.fit(Observations(self.data.endog, regressors), request)

    def _params_of(self, record: _core.FitRecord) -> Floats:
        """The engine's estimates in the order of `param_names`."""
        model = record["model"]
        constant = [model["mean"]] if 0 in self._exponents else []
        arma = [*model["ar"], *model["ma"], *model["seasonal_ar"], *model["seasonal_ma"]]
        return np.array([*constant, *record["beta"], *arma, model["sigma2"]])

    def filter(
        self,
        params: ArrayLike,
        transformed: bool = True,
        includes_fixed: bool = False,
        complex_step: bool = False,
        cov_type: str | None = None,
        cov_kwds: Keywords | None = None,
        **kwargs: object,
    ) -> ARIMAResults:
        """The results at given parameters, without any estimation. `smooth` is the same method.

        Parameters
        ----------
        params
            The parameters, in the order of `param_names`. They must be stationary.
        cov_type
            The covariance of the estimates. "opg", the default, is from the outer product of the
            scores, "oim" from Harvey's information matrix, and "approx" from the numerical Hessian.
            "robust" and "robust_approx" are sandwiches of those two, and "none" gives NaN.
        transformed, includes_fixed, complex_step, cov_kwds, **kwargs
            Not supported: anything but the default raises `NotImplementedError`.

        Returns
        -------
        ARIMAResults
            It has ``llf``, ``resid``, ``forecast()``, ``summary()`` and more.
        """
        require_default("transformed", transformed, True)
        require_default("includes_fixed", includes_fixed, False)
        require_default("complex_step", complex_step, False)
        refuse_options(kwargs, cov_kwds=cov_kwds or None)
        checked = _input.array(params, "params", (self.k_params,)).copy()
        return ARIMAResults(self, checked, "opg" if cov_type is None else cov_type)

    smooth = filter

    def loglike(self, params: ArrayLike, **kwargs: object) -> float:
        """The exact Gaussian log-likelihood.

        Parameters
        ----------
        params
            The parameters, in the order of `param_names`. They must be stationary.
        **kwargs
            Options such as ``transformed``, which are supported only at their defaults.

        Returns
        -------
        float
            The log-likelihood of the values that differences do not use up.
        """
        return float(call_with(self.filter, kwargs, params).llf)

    def loglikeobs(self, params: ArrayLike, **kwargs: object) -> Floats:
        """Each value's term of the exact Gaussian log-likelihood.

        Parameters
        ----------
        params
            The parameters, in the order of `param_names`. They must be stationary.
        **kwargs
            Options such as ``transformed``, which are supported only at their defaults.

        Returns
        -------
        ndarray
            The terms, with 0 for a value that is missing or used up by differences.
        """
        return call_with(self.filter, kwargs, params).llf_obs


def _as_orders(orders: object, name: str, length: int) -> list[int]:
    """Check `order` or `seasonal_order`, which has so many entries."""
    if not isinstance(orders, tuple | list | np.ndarray) or len(orders) != length:
        raise InputError(f"{name} must have {length} entries, not {checks.quoted(orders)}")
    ar, differences, ma, *period = orders
    entries = [_count_lags(ar, name, orders), differences, _count_lags(ma, name, orders), *period]
    return [
        integer(f"each entry of {name}", entry, 0, limit)
        for entry, limit in zip(entries, _ORDER_LIMITS, strict=False)
    ]


def _count_lags(entry: object, name: str, orders: object) -> object:
    """The order for which a list of lags, or of flags for them, stands. A number stays as it is."""
    if not _input.is_listed(entry):
        return entry
    lags = list(entry)
    if lags not in ([1] * len(lags), list(range(1, len(lags) + 1))):
        raise unsupported(f"a gap among the lags of {name}", orders)
    return len(lags)


def _as_exponents(trend: object) -> tuple[int, ...]:
    """The powers of time in a trend."""
    if isinstance(trend, str):
        return TREND_EXPONENTS[option("trend", trend, *TREND_EXPONENTS)]
    flags = _input.vector(trend, "trend", min_length=0)
    if len(flags) > _MAX_TREND_FLAGS or not np.isin(flags, (0, 1)).all():
        raise InputError(
            f"trend must be a name, or up to {_MAX_TREND_FLAGS} zeros and ones for the powers of "
            "time"
        )
    return tuple(np.flatnonzero(flags).tolist())
