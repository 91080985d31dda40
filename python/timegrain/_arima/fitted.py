"""A fitted model, and what follows from it."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.forecast import Forecast, gaussian_forecast
from timegrain._arima.model import Arima, model_name, named_coefficients
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.results import JsonObject, Result, json_ready
from timegrain._base.text import estimates_table
from timegrain._input.data import Data, joined
from timegrain._input.horizon import Horizon
from timegrain._input.series import Series
from timegrain._time.index import as_index
from timegrain._time.subdivide import fine_calendar

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from timegrain._base.stored import Fields
    from timegrain._base.types import Floats, How, Labelled, Order, SeriesLike, Span, TableLike

BAD_FIT_PVALUE = 0.01
"""Residuals whose Ljung-Box p-value is below this are called autocorrelated."""

# The Ljung-Box test looks at so many lags at least, at two seasons, and at so many more lags than
# the model has coefficients; but at no more than a quarter of the values.
_FEWEST_LAGS = 10
_SPARE_LAGS = 3
_STATE_PARTS = ("mean", "covariance", "unknowns")


class Diagnosis(NamedTuple):
    """How far residuals are from white noise."""

    autocorrelations: Floats
    """From lag 1."""
    pvalue: float
    """Of the Ljung-Box test."""


@dataclass(frozen=True, eq=False, repr=False)
class ArimaFit(Result):
    """A regression with ARIMA errors, as `fit` estimates it.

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
    """The observations that the parameters were estimated from, before any update."""

    @property
    def order(self) -> Order:
        """(p, d, q): the number of AR coefficients, of differences and of MA coefficients."""
        return self.model.order

    @property
    def seasonal_order(self) -> tuple[int, int, int, int]:
        """(P, D, Q, period): the orders of the seasonal part, and the fine steps in a season."""
        return self.model.seasonal_order

    @property
    def params(self) -> dict[str, float]:
        """The estimates by name: ``ar1``, ..., ``ma1``, ..., ``seasonal_ar1``, ...,
        ``seasonal_ma1``, ..., ``mean`` if there is one, the columns of `exog`, and ``sigma2``."""
        params = named_coefficients(self.model)
        if self._has_mean:
            params["mean"] = self.model.mean
        params |= zip(self._exog_names, self.beta.tolist(), strict=True)
        params["sigma2"] = self.model.sigma2
        return params

    @property
    def stderr(self) -> dict[str, float]:
        """The standard error of each estimate by its name, from the observed information. They are
        NaN if the likelihood is flat in some direction."""
        return dict(self._stderr)

    @property
    def aic(self) -> float:
        """Akaike's information criterion. Every estimate counts, ``sigma2`` too."""
        return 2 * len(self.params) - 2 * self.loglike

    @property
    def aicc(self) -> float:
        """AIC corrected for short series; infinite if the series is too short for that."""
        n_params = len(self.params)
        spare = self.nobs - n_params - 1
        return self.aic + 2 * n_params * (n_params + 1) / spare if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        """Schwarz's Bayesian information criterion."""
        return len(self.params) * math.log(self.nobs) - 2 * self.loglike

    @property
    def residuals(self) -> Labelled:
        """The one-step prediction error of each value, with the data's labels. Missing values,
        and those that differencing uses up, get NaN."""
        data = self._data("residuals")
        return data.given.with_labels(data.drop_filled(self._residuals(standardized=False)))

    def forecast(
        self,
        steps: int,
        *,
        span: Span | None = None,
        how: How | None = None,
        exog: TableLike | None = None,
        alpha: float = 0.05,
    ) -> Forecast:
        """Forecast the next observations.

        Parameters
        ----------
        steps : int
            How many.
        span : int, or one for each forecast, optional
            The fine steps that each forecast covers; by default, as many as the data's do. With
            monthly data, ``forecast(1, span=12)`` is next year's total, with its exact variance.
        how : "sum", "mean", "last" or "first", optional
            How those steps become one forecast; by default, as in the data.
        exog : array, dict of columns or data frame, optional
            The regressors, with a row for each future fine step.
        alpha : float
            The chance that an interval misses. The parameters are taken as known.

        Returns
        -------
        Forecast
            The means, their standard errors and their intervals, with the data's labels continued.

        Examples
        --------
        >>> fit = tg.fit([3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0], (0, 1, 0))
        >>> fit.forecast(2).mean.round(9)
        array([6., 6.])
        """
        steps = checks.integer("steps", steps, 1, checks.MAX_SPAN)
        future = self._horizon.future(steps, span, how, exog)
        prediction = _core.forecast(self.model, self._state, future, self.beta.tolist())
        # The plot can show the data before the forecasts only if both have one grain.
        history = self._history
        before = None
        if (
            history is not None
            and how is None
            and (span is None or (future.span or 0) == history.span)
        ):
            before = history.series
        mean = future.series.with_values(prediction["mean"])
        return gaussian_forecast(mean, prediction["stderr"], alpha, before)

    def smooth(self, *, alpha: float = 0.05) -> Forecast:
        """Estimate each fine value, and each missing one, from all the observations.

        Parameters
        ----------
        alpha : float
            The chance that an interval misses. The parameters are taken as known.

        Returns
        -------
        Forecast
            A mean, a standard error and an interval for each fine step.

        Examples
        --------
        >>> fit = tg.fit([3.0, 1.0, 4.0, None, 6.0, 9.0, 2.0, 6.0], (0, 1, 0))
        >>> float(fit.smooth().mean[3].round(9))
        5.0
        """
        data = self._data("smooth()")
        prediction = _core.smooth(self.model, data, self.beta.tolist())
        mean = prediction["mean"]
        stderr = prediction["stderr"]
        if len(data.exog) > len(data.continuations) and data.given_positions is not None:
            # Nothing is known of the regressors on absent dates.
            absent = np.repeat(~np.isin(np.arange(len(data)), data.given_positions), data.span or 1)
            mean[absent] = np.nan
            stderr[absent] = np.inf
        return gaussian_forecast(Series(mean, _fine_index(data), data.series.name), stderr, alpha)

    def update(
        self, new: SeriesLike, *, span: Span | None = None, exog: TableLike | None = None
    ) -> ArimaFit:
        """Take further observations, and keep the parameters as they are.

        Parameters
        ----------
        new : float or series
            The next value or values. NaN and skipped dates are gaps.
        span : int, or one for each value, optional
            The fine steps in each. It is needed only if the spans so far do not imply it.
        exog : array, dict of columns or data frame, optional
            The regressors, with a row for each new fine step.

        Returns
        -------
        ArimaFit
            A new fit, whose likelihood and residuals extend over the new values.

        Examples
        --------
        >>> fit = tg.fit([3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0], (0, 1, 0))
        >>> fit.update(7.0).forecast(1).mean.round(9)
        array([7.])
        """
        data, horizon = self._horizon.extended(new, span, exog)
        step = _core.update(self.model, self._state, data, self.beta.tolist())
        updated = replace(
            self,
            loglike=self.loglike + step["loglike"],
            nobs=self.nobs + step["nobs"],
            _history=None if self._history is None else joined(self._history, data),
        )
        vars(updated).update(_state=step["state"], _horizon=horizon)
        if "_stderr" in vars(self):
            vars(updated)["_stderr"] = self._stderr
        return updated

    def compact(self) -> ArimaFit:
        """Drop the history.

        Returns
        -------
        ArimaFit
            A fit that still forecasts and updates, in time and space that do not depend on the
            series' length. It has no residuals, and cannot smooth or plot.

        Examples
        --------
        >>> fit = tg.fit([3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0], (0, 1, 0))
        >>> fit.compact().forecast(1).mean.round(9)
        array([6.])
        """
        compacted = replace(self, _history=None)
        vars(compacted).update(self._caches())
        return compacted

    def summary(self) -> str:
        """The fit in plain words.

        Returns
        -------
        str
            The model, its estimates and criteria, and a check of its residuals.
        """
        lines = [f"{model_name(self.model)}, by exact maximum likelihood on {self.nobs:,} values"]
        lines += estimates_table(self.params, self._stderr)
        lines.append(f"Log-likelihood {self.loglike:.2f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}")
        pvalue = math.nan if self._history is None else self._diagnosis().pvalue
        if pvalue < BAD_FIT_PVALUE:
            lines.append(f"The residuals are autocorrelated (Ljung-Box p = {pvalue:.2g}).")
        elif not math.isnan(pvalue):
            lines.append(
                f"The residuals show no clear autocorrelation (Ljung-Box p = {pvalue:.2g})."
            )
        if not self.converged:
            lines.append("The optimiser did not converge.")
        return "\n".join(lines)

    def to_dict(self) -> JsonObject:
        """The fit as plain values.

        Returns
        -------
        dict
            The attributes, the orders, the estimates and the criteria, ready for JSON. The
            residuals are left out.
        """
        names = ("order", "seasonal_order", "params", "stderr", "aic", "aicc", "bic")
        return super().to_dict() | {name: json_ready(getattr(self, name)) for name in names}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the standardised residuals, their autocorrelations and their normal quantile plot.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw the residuals alone. By default a new figure is made, with all three.

        Returns
        -------
        matplotlib Axes
            Those of the residuals.
        """
        from timegrain._views.plots.arima import plot_diagnostics

        residuals = self._data("plot()").series.with_values(self._residuals(standardized=True))
        return plot_diagnostics(residuals, self._diagnosis(), model_name(self.model), ax)

    def __repr__(self) -> str:
        return f"ArimaFit({self.model!r}, loglike={self.loglike:.2f}, nobs={self.nobs})"

    def _data(self, purpose: str = "this") -> Data:
        if self._history is None:
            raise InputError(f"{purpose} needs the history, which compact() has dropped")
        return self._history

    def _residuals(self, *, standardized: bool) -> Floats:
        """One for each observation, absent dates included."""
        return _core.residuals(self.model, self._data(), self.beta.tolist(), standardized)

    def _diagnosis(self, residuals: Floats | None = None) -> Diagnosis:
        """Of these standardised residuals, or else of the fit's own."""
        data = self._data()
        n_coefficients = len(named_coefficients(self.model))
        model_season = self.model.period // data.span if data.span else 0
        season = max(model_season, data.calendar.season if data.calendar else 0)
        lags = min(max(_FEWEST_LAGS, 2 * season, n_coefficients + _SPARE_LAGS), self.nobs // 4)
        if residuals is None:
            residuals = self._residuals(standardized=True)
        return Diagnosis(**_core.diagnose(residuals, lags, n_coefficients))

    def _caches(self) -> Fields:
        """All that stands in for the history, worked out now if it has not been."""
        return {"_state": self._state, "_horizon": self._horizon, "_stderr": self._stderr}

    @cached_property
    def _state(self) -> _core.StateRecord:
        return _core.update(self.model, None, self._data(), self.beta.tolist())["state"]

    @cached_property
    def _horizon(self) -> Horizon:
        return Horizon.of(self._data())

    @cached_property
    def _stderr(self) -> dict[str, float]:
        fitted = self._data().first(self._fitted_length)
        stderr = _core.standard_errors(self.model, fitted, self._has_mean)
        # The core lists both AR parts before the MA parts.
        names = list(named_coefficients(self.model, ("ar", "seasonal_ar", "ma", "seasonal_ma")))
        names += list(self.params)[len(names) :]
        by_name = dict(zip(names, stderr, strict=True))
        return {name: by_name[name] for name in self.params}

    def _stored_fields(self) -> Fields:
        fields = super()._stored_fields()
        if "_state" in fields:
            fields["_state"] = tuple(fields["_state"][part] for part in _STATE_PARTS)
        return fields

    def _restore(self, fields: Fields) -> None:
        if "_state" in fields:
            fields["_state"] = dict(zip(_STATE_PARTS, fields["_state"], strict=True))
        super()._restore(fields)


def _fine_index(data: Data) -> pd.Index | None:
    """The labels of the fine steps, if the data have an index."""
    if data.series.index is None:
        return None
    if data.span == 1:
        return data.given.index if data.given_positions is None else data.series.index
    calendar = fine_calendar(data.series.times, data.spans)
    steps = np.arange(data.steps)
    return sys.modules["pandas"].Index(steps) if calendar is None else as_index(calendar.at(steps))
