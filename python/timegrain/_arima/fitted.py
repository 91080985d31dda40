"""A fitted model, and what follows from it."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.adjustment import Adjustment, adjustment_of, with_offsets
from timegrain._arima.effects import Effect, Effects
from timegrain._arima.forecast import Forecast, gaussian_forecast
from timegrain._arima.model import Arima, model_name, named_coefficients
from timegrain._arima.totals import correlation_of
from timegrain._base import checks
from timegrain._base.cached import cached_property
from timegrain._base.errors import InputError
from timegrain._base.results import JsonObject, Result, json_ready
from timegrain._base.text import estimates_table
from timegrain._baseline.model import Parts
from timegrain._baseline.result import Baseline, outline_entry, plain_baseline
from timegrain._baseline.transforms import Moments, check_domain, log_jacobian
from timegrain._baseline.wording import result_lines
from timegrain._input.clock import clock_after
from timegrain._input.data import Data, as_spans, joined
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

    The model describes what is left of the series, on the scale of the `baseline`'s transform,
    once the baseline's components are taken out. Forecasts are in the units of the series.

    Attributes
    ----------
    model : Arima
        The estimates, at the fine grain and with invertible MA parts.
    beta : array
        The coefficients of the columns of `exog`, and then the sizes of any changes found.
    loglike : float
        The exact Gaussian log-likelihood, given the values that differencing uses up. It
        includes the Jacobian of any transform, so that fits on two scales can be compared.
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
    _baseline: Baseline | None = None
    """Without its series, which is the history. None if nothing was sought."""
    _effects: Effects | None = None
    """Their sizes are at the end of `beta` too."""

    @property
    def baseline(self) -> Baseline:
        """What is normal for the series: its scale, seasons, calendar and special days."""
        history = self._history
        baseline = self._baseline
        if baseline is None:
            baseline = plain_baseline(
                None if history is None else history.first(self._fitted_length)
            )
        return replace(baseline, _data=history)

    @property
    def position(self) -> int:
        """The values seen so far, updates and gaps included. It tells where to go on from."""
        return self._horizon.length if self._history is None else len(self._history)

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
        ``seasonal_ma1``, ..., ``mean`` if there is one, the columns of `exog`, any changes that
        were found, and ``sigma2``."""
        params = named_coefficients(self.model)
        if self._has_mean:
            params["mean"] = self.model.mean
        names = [*self._exog_names, *(effect.name for effect in self._known_effects)]
        params |= zip(names, self.beta.tolist(), strict=True)
        params["sigma2"] = self.model.sigma2
        return params

    @property
    def stderr(self) -> dict[str, float]:
        """The standard error of each estimate by its name, from the observed information. They are
        NaN if the likelihood is flat in some direction."""
        return dict(self._stderr)

    @property
    def aic(self) -> float:
        """Akaike's information criterion. Each of `params` counts, and the baseline does not."""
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
        """The one-step prediction error of each value, with the data's labels. It is on the scale
        of the baseline's transform: under "log", 0.01 is an error of about 1%. Missing values, and
        those that differencing uses up, get NaN."""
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
            monthly data, ``forecast(1, span=12)`` is next year's total. Its variance is exact,
            unless the baseline has a transform or a season in the noise.
        how : "sum", "mean", "last" or "first", optional
            How those steps become one forecast; by default, as in the data.
        exog : array, dict of columns or data frame, optional
            The regressors, with a row for each future fine step.
        alpha : float
            The chance that an interval misses. The ARIMA model's parameters are taken as known,
            and the error in the baseline's components is allowed for.

        Returns
        -------
        Forecast
            The means, their standard errors and their intervals, in the units of the series and
            with its labels continued. Each future value has the typical weight.

        Examples
        --------
        >>> fit = tg.fit([3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0], (0, 1, 0))
        >>> fit.forecast(2).mean.round(9)
        array([6., 6.])
        """
        steps = checks.integer("steps", steps, 1, checks.MAX_SPAN)
        future = self._horizon.future(steps, span, how, exog)
        adjustment = self._later_adjustment(
            future, self._later_parts(future), same_grain=span is None
        )
        of_remainder = self._prediction(future)
        prediction = self._restored(of_remainder, future, adjustment)
        correlation = correlation_of(self.model, of_remainder.stderr) if future.span == 1 else None
        # The plot can show the data before the forecasts only if both have one grain.
        history = self._history
        before = None
        if (
            history is not None
            and how is None
            and (span is None or (future.span or 0) == history.span)
        ):
            before = history.series
        mean = future.series.with_values(prediction.mean)
        transform = None if adjustment is None else adjustment.transform
        return gaussian_forecast(mean, prediction.stderr, alpha, before, transform, correlation)

    def smooth(self, *, alpha: float = 0.05) -> Forecast:
        """Estimate each fine value, and each missing one, from all the observations.

        Parameters
        ----------
        alpha : float
            The chance that an interval misses. The parameters are taken as known.

        Returns
        -------
        Forecast
            A mean, a standard error and an interval for each fine step, in the units of the series.

        Examples
        --------
        >>> fit = tg.fit([3.0, 1.0, 4.0, None, 6.0, 9.0, 2.0, 6.0], (0, 1, 0))
        >>> float(fit.smooth().mean[3].round(9))
        5.0
        """
        data = self._data("smooth()")
        adjustment = self._adjustment()
        smoothed = Moments(**_core.smooth(self.model, self._remainder(), self._exog_beta))
        mean, stderr = smoothed if adjustment is None else adjustment.restored(smoothed)
        if len(data.exog) > len(data.continuations) and data.given_positions is not None:
            # Nothing is known of the regressors on absent dates.
            absent = np.repeat(~np.isin(np.arange(len(data)), data.given_positions), data.span or 1)
            mean[absent] = np.nan
            stderr[absent] = np.inf
        fine = Series(mean, _fine_index(data), data.series.name)
        transform = None if adjustment is None else adjustment.transform
        return gaussian_forecast(fine, stderr, alpha, transform=transform)

    def update(
        self,
        new: SeriesLike,
        *,
        span: Span | None = None,
        exog: TableLike | None = None,
        weights: SeriesLike | None = None,
    ) -> ArimaFit:
        """Take further observations, and keep the parameters and the baseline as they are.

        Parameters
        ----------
        new : float or series
            The next value or values. NaN and skipped dates are gaps.
        span : int, or one for each value, optional
            The fine steps in each. It is needed only if the spans so far do not imply it.
        exog : array, dict of columns or data frame, optional
            The regressors, with a row for each new fine step.
        weights : float or series, optional
            The precision of each new value, in the units of the fit's own weights, or of 1 if it
            had none. By default each has the typical weight.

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
        data, horizon = self._horizon.extended(new, span, exog, weights)
        self._check_scale(data)
        parts = self._later_parts(data)
        adjustment = self._later_adjustment(data, parts, same_grain=True)
        remainder = data if adjustment is None else adjustment.remainder(data)
        step = _core.update(self.model, self._state, remainder, self._exog_beta)
        updated = replace(
            self,
            loglike=self.loglike + step["loglike"] + self._log_jacobian(data, step["nobs"]),
            nobs=self.nobs + step["nobs"],
            _history=None if self._history is None else joined(self._history, data),
            _baseline=self._baseline_followed_by(parts),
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
            series' length. It has no residuals, and cannot smooth or plot. Its baseline goes on,
            but has no components to show.

        Examples
        --------
        >>> fit = tg.fit([3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0], (0, 1, 0))
        >>> fit.compact().forecast(1).mean.round(9)
        array([6.])
        """
        compacted = replace(self, _history=None, _baseline=Baseline(self.baseline._model))
        vars(compacted).update(self._caches())
        return compacted

    def summary(self) -> str:
        """The fit in plain words.

        Returns
        -------
        str
            The model, any baseline, the estimates and criteria, and a check of its residuals.
        """
        lines = [f"{model_name(self.model)}, by exact maximum likelihood on {self.nobs:,} values"]
        if self._baseline is not None:
            lines += result_lines(self._baseline._model)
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
            The attributes, the orders, the estimates and the criteria, ready for JSON, with the
            baseline if it takes anything out. The residuals and the components are left out.
        """
        names = ("order", "seasonal_order", "params", "stderr", "aic", "aicc", "bic")
        entries = {name: json_ready(getattr(self, name)) for name in names}
        return super().to_dict() | entries | outline_entry(self._baseline)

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
        residuals = _core.residuals(self.model, self._remainder(), self._exog_beta, standardized)
        adjustment = self._adjustment() if standardized else None
        return residuals if adjustment is None else adjustment.standardized(residuals, self._data())

    @property
    def _exog_beta(self) -> list[float]:
        beta: list[float] = self.beta[: len(self._exog_names)].tolist()
        return beta

    @property
    def _known_effects(self) -> tuple[Effect, ...]:
        return () if self._effects is None else self._effects.items

    @property
    def _active_baseline(self) -> Baseline | None:
        """None unless it changes anything."""
        baseline = self._baseline
        return None if baseline is None or baseline._model.is_empty else baseline

    def _adjustment(self) -> Adjustment | None:
        """That of the history."""
        return adjustment_of(self._data(), self._baseline, self._effects)

    def _remainder(self) -> Data:
        """What the ARIMA model and its regressors describe of the history."""
        adjustment = self._adjustment()
        return self._data() if adjustment is None else adjustment.remainder(self._data())

    def _later_parts(self, later: Data) -> Parts:
        """What is normal in the fine steps of observations that follow the series."""
        if self._baseline is None or not self._baseline._model.has_parts:
            return Parts({}, None)
        model = self._baseline._model
        return model.parts_at(clock_after(self._horizon, model.step, later))

    def _later_adjustment(
        self, later: Data, parts: Parts, *, same_grain: bool
    ) -> Adjustment | None:
        baseline = self._active_baseline
        adjustment = (
            None if baseline is None else Adjustment.of(baseline._model, parts, later.steps)
        )
        if self._effects is None:
            return adjustment
        start = self._horizon.length
        if same_grain:
            return with_offsets(adjustment, self._effects.in_fine_steps(start, later))
        return with_offsets(adjustment, self._effects.across_grains(start, later.steps))

    def _prediction(self, future: Data) -> Moments:
        """That of the remainder."""
        return Moments(**_core.forecast(self.model, self._state, future, self._exog_beta))

    def _restored(
        self, prediction: Moments, future: Data, adjustment: Adjustment | None
    ) -> Moments:
        """That of the series, on the transformed scale."""
        if adjustment is None:
            return prediction
        if future.span == 1:
            return adjustment.restored(prediction)
        steps = Data(Series(np.full(future.steps, np.nan)), as_spans(1, 0), "sum", future.exog)
        return adjustment.restored_totals(self._prediction(steps), prediction, future)

    def _check_scale(self, new: Data) -> None:
        transform = None if self._baseline is None else self._baseline.transform
        if transform is not None and new.span != 1:
            raise InputError(
                f"a fit with transform={transform!r} takes one step at a time, since a transform "
                "does not commute with a sum; drop span"
            )
        check_domain(transform, new, "new")

    def _log_jacobian(self, new: Data, n_counted: int) -> float:
        """Of the last so many of the new values, since differencing uses up the first."""
        if self._baseline is None or self._baseline.transform is None:
            return 0.0
        model = self._baseline._model
        present = new.values[~np.isnan(new.values)]
        counted = present[len(present) - n_counted :]
        return log_jacobian(model.transform, counted, model.least_positive)

    def _baseline_followed_by(self, later: Parts) -> Baseline | None:
        baseline = self._baseline
        if baseline is None or baseline._parts is None:
            return baseline
        return replace(baseline, _parts=baseline._parts.followed_by(later))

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
        return _core.update(self.model, None, self._remainder(), self._exog_beta)["state"]

    @cached_property
    def _horizon(self) -> Horizon:
        return Horizon.of(self._data())

    @cached_property
    def _stderr(self) -> dict[str, float]:
        fitted = self._remainder().first(self._fitted_length)
        stderr = _core.standard_errors(self.model, fitted, self._has_mean)
        # The core lists both AR parts before the MA parts.
        names = list(named_coefficients(self.model, ("ar", "seasonal_ar", "ma", "seasonal_ma")))
        known = {effect.name: effect.stderr for effect in self._known_effects}
        names += [name for name in list(self.params)[len(names) :] if name not in known]
        by_name = dict(zip(names, stderr, strict=True)) | known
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
