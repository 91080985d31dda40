"""A fitted model, and what follows from it."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain import _checks, _core
from timegrain._arima import Arima, model_name, parameters
from timegrain._checks import How, Order
from timegrain._data import Data, Span
from timegrain._errors import InputError
from timegrain._fine_dates import fine_calendar
from timegrain._forecast import Forecast, forecast_from
from timegrain._horizon import Horizon, joined
from timegrain._results import Result, estimates_table, plain
from timegrain._series import Floats, Series, SeriesLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class ArimaFit(Result):
    """A model fitted by :func:`fit`.

    Attributes
    ----------
    model : Arima
        The estimates, at the fine grain and with invertible MA parts.
    beta : array
        The coefficients of the columns of `exog`.
    loglike : float
        The exact Gaussian log-likelihood, given the values that differencing uses up.
    nobs : int
        The number of values in that likelihood.
    converged : bool
        Whether the optimiser reached a maximum.
    """

    model: Arima
    beta: Floats
    loglike: float
    nobs: int
    converged: bool
    _has_mean: bool
    _exog_names: tuple[str, ...]
    _history: Data | None
    """None once compacted; the cached properties below then stand in for it."""
    _fitted_length: int

    @property
    def order(self) -> Order:
        """(p, d, q)."""
        return self.model.order

    @property
    def seasonal_order(self) -> tuple[int, int, int, int]:
        """(P, D, Q, period)."""
        return self.model.seasonal_order

    @property
    def params(self) -> dict[str, float]:
        """The estimates by name: ``ar1``, ..., ``ma1``, ..., ``seasonal_ar1``, ...,
        ``seasonal_ma1``, ..., ``mean`` if there is one, the columns of `exog`, and ``sigma2``."""
        named = parameters(self.model)
        variance = {"sigma2": named.pop("sigma2")}
        if not self._has_mean:
            del named["mean"]
        return named | dict(zip(self._exog_names, self.beta.tolist(), strict=True)) | variance

    @property
    def stderr(self) -> dict[str, float]:
        """The standard errors of :attr:`params`, from the observed information. They are NaN if
        the likelihood is flat in some direction."""
        return dict(self._stderr)

    @property
    def aic(self) -> float:
        """Akaike's criterion. All of :attr:`params` count, ``sigma2`` too."""
        return 2 * len(self.params) - 2 * self.loglike

    @property
    def aicc(self) -> float:
        """AIC corrected for short series; infinite if the series is too short for that."""
        count = len(self.params)
        spare = self.nobs - count - 1
        return self.aic + 2 * count * (count + 1) / spare if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        """Schwarz's criterion."""
        return len(self.params) * math.log(self.nobs) - 2 * self.loglike

    @property
    def residuals(self) -> SeriesLike:
        """The one-step prediction errors, as :meth:`Arima.residuals` gives them."""
        data = self._data("residuals")
        return data.given.dress(data.own(self._errors(standardized=False)))

    def forecast(
        self,
        steps: int,
        *,
        span: Span | None = None,
        how: How | None = None,
        exog: Any = None,
        alpha: float = 0.05,
    ) -> Forecast:
        """Forecast the next `steps` observations.

        Parameters
        ----------
        span, how
            Each forecast covers `span` fine steps; by default, as the data do. With monthly
            data, ``forecast(1, span=12)`` is next year's total, with its exact variance.
        exog : table, optional
            The regressors, with a row for each future fine step.
        alpha : float
            The chance that an interval misses. The parameters are taken as known.
        """
        steps = _checks.integer("steps", steps, 1, _checks.MAX_SPAN)
        future = self._horizon.future(steps, span, how, exog)
        mean, stderr = _core.forecast(self.model, self._state, future.core, self.beta.tolist())
        history = self._history
        alike = (
            history is not None
            and how is None
            and (span is None or (future.span or 0) == history.span)
        )
        before = history.series if history is not None and alike else None
        return forecast_from(replace(future.series, values=mean), stderr, alpha, before)

    def smooth(self, *, alpha: float = 0.05) -> Forecast:
        """Each fine value, and each missing one, given all the observations."""
        data = self._data("smooth()")
        mean, stderr = _core.smooth(self.model, data.core, self.beta.tolist())
        if len(data.exog) > len(data.futures) and data.rows is not None:
            # Nothing is known of the regressors on absent dates.
            absent = np.repeat(~np.isin(np.arange(len(data)), data.rows), data.span or 1)
            mean[absent], stderr[absent] = np.nan, np.inf
        index = data.series.index
        if index is not None and data.span != 1:
            calendar, steps = fine_calendar(index, data.spans), np.arange(data.steps)
            index = calendar.labels(steps) if calendar else sys.modules["pandas"].Index(steps)
        return forecast_from(Series(mean, index, data.series.name), stderr, alpha)

    def update(self, new: SeriesLike, *, span: Span | None = None, exog: Any = None) -> ArimaFit:
        """The same parameters, after one or more further observations.

        NaN and skipped dates are gaps. `span` is needed only if the spans so far do not imply
        it. The likelihood and the residuals extend over the new values.
        """
        data, horizon = self._horizon.continued(new, span, exog)
        state, loglike, count = _core.update(self.model, self._state, data.core, self.beta.tolist())
        history = None if self._history is None else joined(self._history, data)
        later = replace(
            self, loglike=self.loglike + loglike, nobs=self.nobs + count, _history=history
        )
        if "_stderr" in vars(self):
            vars(later)["_stderr"] = self._stderr
        vars(later).update(_state=state, _horizon=horizon)
        return later

    def compact(self) -> ArimaFit:
        """The fit without its history. It still forecasts and updates, in time and space that
        do not depend on the series' length."""
        compacted = replace(self, _history=None)
        vars(compacted).update(_state=self._state, _horizon=self._horizon, _stderr=self._stderr)
        return compacted

    def summary(self) -> str:
        """The model, its estimates and criteria, and a check of its residuals."""
        lines = [f"{model_name(self.model)}, by exact maximum likelihood on {self.nobs:,} values"]
        lines += estimates_table(self.params, self._stderr)
        lines.append(f"Log-likelihood {self.loglike:.2f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}")
        if self._history is not None and not math.isnan(pvalue := self._diagnosis()[1]):
            verdict = "are autocorrelated" if pvalue < 0.01 else "show no clear autocorrelation"
            lines.append(f"The residuals {verdict} (Ljung-Box p = {pvalue:.2g}).")
        if not self.converged:
            lines.append("The optimiser did not converge.")
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """The fit, without its residuals, as plain values ready for JSON."""
        names = ("order", "seasonal_order", "params", "stderr", "aic", "aicc", "bic")
        return super().to_dict() | {name: plain(getattr(self, name)) for name in names}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the standardised residuals and, unless `ax` is given, their autocorrelations and
        their normal quantile plot. It returns the residuals' axes."""
        from timegrain._plots.fit import plot_diagnostics

        errors = replace(self._data("plot()").series, values=self._errors(standardized=True))
        return plot_diagnostics(errors, *self._diagnosis(), model_name(self.model), ax)

    def __repr__(self) -> str:
        return f"ArimaFit({self.model!r}, loglike={self.loglike:.2f}, nobs={self.nobs})"

    def _data(self, wanted: str) -> Data:
        if self._history is None:
            raise InputError(f"{wanted} needs the history, which compact() has dropped")
        return self._history

    def _errors(self, *, standardized: bool) -> Floats:
        return _core.residuals(
            self.model, self._data("this").core, self.beta.tolist(), standardized
        )

    def _diagnosis(self, errors: Floats | None = None) -> tuple[Floats, float]:
        """The residuals' autocorrelations, and the Ljung-Box p-value."""
        data = self._data("this")
        count = len(parameters(self.model)) - 2
        season = max(
            self.model.period // (data.span or math.inf),
            data.calendar.season if data.calendar else 0,
        )
        lags = min(max(10, 2 * int(season), count + 3), self.nobs // 4)
        errors = self._errors(standardized=True) if errors is None else errors
        return _core.diagnose(errors, lags, count)

    @cached_property
    def _state(self) -> _core.State:
        return _core.update(self.model, None, self._data("this").core, self.beta.tolist())[0]

    @cached_property
    def _horizon(self) -> Horizon:
        return Horizon.of(self._data("this"))

    @cached_property
    def _stderr(self) -> dict[str, float]:
        data = self._data("this").first(self._fitted_length)
        found = _core.standard_errors(self.model, data.core, self._has_mean)
        # The core lists both AR parts before the MA parts.
        p, seasonal_p, q = len(self.model.ar), len(self.model.seasonal_ar), len(self.model.ma)
        found[p : p + seasonal_p + q] = found[p + seasonal_p :][:q] + found[p:][:seasonal_p]
        return dict(zip(self.params, found, strict=True))
