"""An ARIMA model at given parameters."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain._base import checks
from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._errors import none_of, only, unsupported
from timegrain.tsa._inference import Estimates
from timegrain.tsa._input import ArrayLike, flag, integer, labelled
from timegrain.tsa._moments import jarque_bera
from timegrain.tsa._polynomials import frequencies
from timegrain.tsa._prediction import NamedPredictionResults
from timegrain.tsa._summary import Summary, facts
from timegrain.tsa.arima import _covariance, _state
from timegrain.tsa.stattools._correlation import acf, ljung_box

if TYPE_CHECKING:
    from timegrain.tsa.arima.model import ARIMA


class ARIMAResults(Estimates):
    """The likelihood is that of the values that differencing does not use up."""

    mle_retvals: dict[str, Any]

    def __init__(self, model: ARIMA, params: Floats, cov_type: str) -> None:
        if not isinstance(cov_type, str) or cov_type not in _covariance.KINDS:
            raise unsupported("cov_type", cov_type)
        self.model, self.data, self.param_names = model, model.data, model.param_names
        self._params, self.cov_type = params, cov_type
        self._beta, self._noise = model._split(params)
        self.nobs, self.loglikelihood_burn = model.nobs, model.loglikelihood_burn
        self.nobs_effective = self.nobs - self.loglikelihood_burn
        self.df_model, self.df_resid = len(params), math.inf
        self._charged = self.df_model, self.nobs_effective
        noise = self._noise
        self.arparams, self.maparams = np.array(noise.ar), np.array(noise.ma)
        self.seasonalarparams = np.array(noise.seasonal_ar)
        self.seasonalmaparams = np.array(noise.seasonal_ma)
        self.polynomial_ar, self.polynomial_ma = (
            np.append(1, -self.arparams),
            np.append(1, noise.ma),
        )
        # What `extend` has left behind: earlier errors of the regression, which still inform.
        self._before = np.empty(0)

    @cached_property
    def _covariance(self) -> Floats:
        return _covariance.of(self.model, self._params, self.cov_type)

    def _errors_until(self, stop: int) -> Floats:
        """Of the regression."""
        return np.append(
            self._before, (self.data.endog - self.model._regressors @ self._beta)[:stop]
        )

    def _predictions(self, stop: int, unseen: int, exog: ArrayLike = None) -> tuple[Floats, Floats]:
        unseen, skipped = min(unseen, stop), len(self._before)
        values = np.append(self._errors_until(unseen), np.full(stop - unseen, np.nan))
        mean, stderr = _state.predictions(self._noise, values)
        return mean[skipped:] + self._regression(stop, exog), stderr[skipped:]

    def _regression(self, stop: int, exog: ArrayLike) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            effect = self.model._design(self.data.exog_until(stop, exog)) @ self._beta
        return _input.finite_result(effect, "the regression")

    @cached_property
    def _fitted(self) -> tuple[Floats, Floats]:
        return self._predictions(self.nobs, self.nobs)

    @cached_property
    def _innovations(self) -> tuple[Floats, Floats]:
        if len(self._before):
            mean, stderr = self._fitted
            return np.where(np.isinf(stderr), np.nan, self.data.endog - mean), stderr
        return self.model._innovations(self._params)

    @property
    def llf_obs(self) -> Floats:
        """Each value's term of the log-likelihood; 0 if it is missing or used up."""
        return _covariance.terms(*self._innovations)

    @cached_property
    def llf(self) -> Any:
        return self.llf_obs.sum()

    @property
    def fittedvalues(self) -> Any:
        return self.data.by_row(self._fitted[0].copy())

    @property
    def resid(self) -> Any:
        return self.data.by_row(self.data.endog - self._fitted[0])

    @property
    def standardized_forecasts_error(self) -> Floats:
        return np.nan_to_num(np.divide(*self._innovations))[None]

    @property
    def sse(self) -> Any:
        return np.nansum(self.resid**2)

    @property
    def mse(self) -> Any:
        return np.nanmean(self.resid**2)

    @property
    def mae(self) -> Any:
        return np.nanmean(np.abs(self.resid))

    @property
    def zvalues(self) -> Any:
        return self.tvalues

    @property
    def polynomial_reduced_ar(self) -> Floats:
        return _state.sides(self._noise)[0]

    @property
    def polynomial_reduced_ma(self) -> Floats:
        return _state.sides(self._noise)[1]

    @property
    def arroots(self) -> Any:
        return np.roots(self.polynomial_reduced_ar) ** -1

    @property
    def maroots(self) -> Any:
        return np.roots(self.polynomial_reduced_ma) ** -1

    @property
    def arfreq(self) -> Any:
        return frequencies(self.arroots)

    @property
    def mafreq(self) -> Any:
        return frequencies(self.maroots)

    def get_prediction(
        self,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        information_set: str = "predicted",
        signal_only: bool = False,
        index: Any = None,
        exog: ArrayLike = None,
        **kwargs: Any,
    ) -> NamedPredictionResults:
        """Predictions from `start` to `end`, which are positions or dates and may lie ahead.

        Each uses the values before it, up to `dynamic`: an offset from `start`, a date, or True
        for `start` itself. `exog` has a row for each step past the data.
        """
        only(information_set=(information_set, "predicted"), signal_only=(signal_only, False))
        none_of(kwargs, index=index)
        first, stop, unseen = self.data.stretch(start, end, dynamic)
        labels, (mean, stderr) = (
            self.data.labels(first, stop),
            self._predictions(stop, unseen, exog),
        )
        return NamedPredictionResults(mean[first:], stderr[first:], labels, self.data.name)

    def predict(
        self,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        information_set: str = "predicted",
        signal_only: bool = False,
        **kwargs: Any,
    ) -> Any:
        """The means of :meth:`get_prediction`."""
        # Predictions are always of levels, which older programs ask for by name.
        only(typ=(kwargs.pop("typ", "levels"), "levels"))
        found = self.get_prediction(start, end, dynamic, information_set, signal_only, **kwargs)
        # statsmodels leaves a single prediction unnamed.
        return labelled(
            found._mean, found.row_labels, "predicted_mean" if len(found._mean) > 1 else None
        )

    def get_forecast(self, steps: Any = 1, signal_only: bool = False, **kwargs: Any) -> Any:
        """Predictions of the next `steps` values, or up to a date."""
        end = self.data.horizon(steps)
        return self.get_prediction(self.nobs, end, signal_only=signal_only, **kwargs)

    def forecast(self, steps: Any = 1, signal_only: bool = False, **kwargs: Any) -> Any:
        """The means of :meth:`get_forecast`."""
        return self.predict(self.nobs, self.data.horizon(steps), signal_only=signal_only, **kwargs)

    def append(
        self,
        endog: ArrayLike,
        exog: ArrayLike = None,
        refit: bool = False,
        fit_kwargs: dict[str, Any] | None = None,
        **kwargs: Any,
    ) -> ARIMAResults:
        """The results on the data followed by these, with the same parameters unless `refit`."""
        none_of(kwargs)
        found = self._on(self.model._on(self.data.extended(endog, exog)), refit, fit_kwargs)
        found._before = found._before if refit else self._before
        return found

    def apply(
        self,
        endog: ArrayLike,
        exog: ArrayLike = None,
        refit: bool = False,
        fit_kwargs: dict[str, Any] | None = None,
        copy_initialization: bool = False,
        **kwargs: Any,
    ) -> ARIMAResults:
        """The results on other data, with the same parameters unless `refit`."""
        none_of(kwargs)
        only(copy_initialization=(copy_initialization, False))
        return self._on(self.model._on(ModelData(endog, exog, gaps=True)), refit, fit_kwargs)

    def extend(self, endog: ArrayLike, exog: ArrayLike = None, **kwargs: Any) -> ARIMAResults:
        """The results on these later values alone, given the data so far."""
        none_of(kwargs)
        later = (
            part if part is None else part[self.nobs :]
            for part in self.data.extended(endog, exog).arguments()
        )
        found = self._on(self.model._on(ModelData(*later, gaps=True), self.nobs), False, None)  # type: ignore[arg-type]
        found._before, found.loglikelihood_burn = self._errors_until(self.nobs), 0
        found.nobs_effective, found._charged = found.nobs, (self.df_model, found.nobs)
        return found

    def _on(self, model: ARIMA, refit: bool, options: dict[str, Any] | None) -> ARIMAResults:
        if flag("refit", refit):
            return model.fit(**_input.keywords("fit_kwargs", options))
        none_of(options)
        found = ARIMAResults(model, self._params, self.cov_type)
        found._covariance = self._covariance
        return found

    def simulate(
        self,
        nsimulations: int,
        measurement_shocks: ArrayLike = None,
        state_shocks: ArrayLike = None,
        initial_state: ArrayLike = None,
        anchor: Any = None,
        repetitions: int | None = None,
        exog: ArrayLike = None,
        *,
        rng: Any = None,
        **kwargs: Any,
    ) -> Any:
        """So many values from `anchor` ("start", "end", a position or a date), given those before.

        Shock `t` first moves value ``t + 1``, since the initial state holds the first shock.
        """
        rng = _input.generator(kwargs.pop("random_state", rng))
        none_of(kwargs)
        count = integer("nsimulations", nsimulations, 1, checks.MAX_SPAN)
        shape = count, 1 if repetitions is None else integer("repetitions", repetitions, 1)
        _input.check_size(count * shape[1], "the simulation")
        first, noise = self._anchor(anchor), self._noise
        labels, effect = (
            self.data.labels(first, first + count),
            self._regression(first + count, exog),
        )
        if initial_state is None:
            paths = _state.drawn_paths(noise, self._errors_until(first), shape, rng)
        else:
            state = _input.array(initial_state, "initial_state", (_state.state_size(noise),))
            paths = _state.free_path(noise, state, count)[:, None]
        shocks = np.zeros(shape)
        if state_shocks is None:
            shocks[1:] = rng.standard_normal((count - 1, shape[1])) * noise.sigma2**0.5
        else:
            shocks[1:] = _input.array(state_shocks, "state_shocks", (count, 1))[:-1]
        paths = paths + _state.responses(noise, shocks) + effect[first:, None]
        if measurement_shocks is not None:
            paths += _input.array(measurement_shocks, "measurement_shocks", (count, 1))
        if repetitions is None:
            return labelled(paths[:, 0], labels, self.data.name)
        if labels is None:
            return paths[:, None]
        columns = _input.pandas().MultiIndex.from_product([[self.data.name], range(repetitions)])
        return labelled(paths, labels, columns)

    def _anchor(self, anchor: Any) -> int:
        if anchor is None or (isinstance(anchor, str) and anchor in ("start", "end")):
            return self.nobs * (anchor == "end")
        if (first := self.data.position("anchor", anchor)) > self.nobs:
            raise InputError("anchor lies past the end of the data; use anchor='end'")
        return first

    def impulse_responses(
        self,
        steps: int = 1,
        impulse: Any = 0,
        orthogonalized: bool = False,
        cumulative: bool = False,
        **kwargs: Any,
    ) -> Any:
        """The responses to a unit shock, or to one standard deviation, at lags 0 to `steps`."""
        self._anchor(kwargs.pop("anchor", None))  # They are the same from any.
        none_of(kwargs)
        size = (
            _input.array(impulse, "impulse", ())
            if _input.is_listed(impulse)
            else 1 + integer("impulse", impulse, 0, 0)
        )
        size = size * self._noise.sigma2 ** (0.5 * flag("orthogonalized", orthogonalized))
        found = size * self._noise.psi_weights(integer("steps", steps, 0, checks.MAX_SPAN) + 1)
        found = found.cumsum() if flag("cumulative", cumulative) else found
        return self.data.by_name(found, range(len(found)), self.data.name)

    @property
    def _standardized(self) -> Floats:
        values: Floats = np.divide(*self._innovations)
        return values[~np.isnan(values)]

    def test_normality(self, method: str | None) -> Floats:
        """One row: the Jarque-Bera statistic, its p-value, the skewness and the kurtosis."""
        only(method=(method or "jarquebera", "jarquebera"))
        return np.array([jarque_bera(self._standardized)])

    def test_heteroskedasticity(
        self, method: str | None, alternative: str = "two-sided", use_f: bool = True
    ) -> Floats:
        """One row: the last third's squared errors over the first third's, and the p-value."""
        only(method=(method or "breakvar", "breakvar"), alternative=(alternative, "two-sided"))
        only(use_f=(use_f, True))
        squares = self._standardized**2
        if (third := round(len(squares) / 3)) < 2 or not squares[:third].any():
            raise InputError("the series is too short or too even to compare its thirds")
        ratio = squares[-third:].sum() / squares[:third].sum()
        return np.array([[ratio, 2 * survival("F", max(ratio, 1 / ratio), third, third)]])

    def test_serial_correlation(
        self, method: str | None, df_adjust: bool = False, lags: int | None = None
    ) -> Floats:
        """One table, whose two rows are the Ljung-Box statistics and p-values from lag 1."""
        only(method=(method or "ljungbox", "ljungbox"))
        errors, period = self._standardized, self.model.seasonal_order[3]
        lags = min(2 * period or 10, len(errors) // 5) if lags is None else lags
        lags = integer("lags", lags, 1, len(errors) - 1)
        statistics = ljung_box(acf(errors, nlags=lags)[1:], len(errors))
        freedom = np.arange(1, lags + 1) - (self.df_model - 1) * flag("df_adjust", df_adjust)
        return np.array([[statistics, survival("chi2", statistics, freedom)]])

    def summary(self, alpha: float = 0.05, start: Any = None) -> Summary:
        none_of(start=start)
        name = f"ARIMA{self.model.order}"
        name += f"x{self.model.seasonal_order}" * any(self.model.seasonal_order[:3])
        try:
            values = [*self.test_serial_correlation(None, lags=1).ravel()]
            values += [*self.test_heteroskedasticity(None)[0], *self.test_normality(None)[0]]
        except InputError:
            return self._summary("ARIMA Results", alpha, {"Model": name})
        names = ["Ljung-Box (L1) (Q)", "Prob(Q)", "Heteroskedasticity (H)", "Prob(H)"]
        names += ["Jarque-Bera (JB)", "Prob(JB)", "Skew", "Kurtosis"]
        checks = facts("", dict(zip(names, values, strict=True)))
        return self._summary("ARIMA Results", alpha, {"Model": name}, checks)

    def plot_diagnostics(
        self,
        variable: int = 0,
        lags: int = 10,
        fig: Any = None,
        figsize: tuple[float, float] | None = None,
        **kwargs: Any,
    ) -> Any:
        """A figure of the standardised errors, and their histogram, quantiles and correlogram."""
        from timegrain.tsa._plots.univariate import plot_residuals

        only(variable=(variable, 0))
        none_of(kwargs)
        return plot_residuals(self.data.by_row(np.divide(*self._innovations)), lags, fig, figsize)
