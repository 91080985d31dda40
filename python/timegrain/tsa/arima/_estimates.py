"""An ARIMA model at given parameters: its likelihood, its residuals and its polynomials."""

from __future__ import annotations

import math
from functools import cached_property
from typing import cast

import numpy as np

from timegrain._base.types import Floats, Labelled
from timegrain.tsa import _input
from timegrain.tsa._errors import unsupported
from timegrain.tsa._inference import CriterionCounts, Estimates
from timegrain.tsa._polynomials import fitted_roots, root_frequencies
from timegrain.tsa._types import ArrayLike, Roots
from timegrain.tsa.arima._covariance import COV_TYPES, arima_covariance
from timegrain.tsa.arima._engine import Innovations
from timegrain.tsa.arima._specification import ArimaSpecification
from timegrain.tsa.arima._state import Predictions, one_step_predictions, reduced_polynomials


class ArimaEstimates(Estimates):
    """The base of `ARIMAResults` on which its predictions, simulations and tests are built."""

    _recomputed = (*Estimates._recomputed, "_fitted", "_innovations")

    nobs: int
    mle_retvals: dict[str, float]

    def __init__(self, model: ArimaSpecification, params: Floats, cov_type: str) -> None:
        if not isinstance(cov_type, str) or cov_type not in COV_TYPES:
            raise unsupported("cov_type", cov_type)
        self.model = model
        self.data = model.data
        self.param_names = model.param_names
        self.cov_type = cov_type
        self._params = params
        self._beta, self._noise_model = model._split(params)
        # After `extend`, this is the noise of the earlier data, which still informs predictions.
        self._earlier_noise: Floats = np.empty(0)

        self.nobs = model.nobs
        self.loglikelihood_burn = model.loglikelihood_burn
        self.nobs_effective = self.nobs - self.loglikelihood_burn
        self.df_model = len(params)
        self.df_resid = math.inf

        self.arparams: Floats = np.array(self._noise_model.ar)
        self.maparams: Floats = np.array(self._noise_model.ma)
        self.seasonalarparams: Floats = np.array(self._noise_model.seasonal_ar)
        self.seasonalmaparams: Floats = np.array(self._noise_model.seasonal_ma)
        self.polynomial_ar: Floats = np.append(1, -self.arparams)
        self.polynomial_ma: Floats = np.append(1, self.maparams)

    @property
    def _criterion_counts(self) -> CriterionCounts:
        return CriterionCounts(self.df_model, self.nobs_effective)

    @cached_property
    def _covariance(self) -> Floats:  # type: ignore[override]
        return arima_covariance(self.model, self._params, self.cov_type)

    @property
    def zvalues(self) -> Labelled:
        """Each estimate over its standard error."""
        return self.tvalues

    # Filtering

    def _noise_until(self, stop: int) -> Floats:
        """All the noise that is known before this position."""
        return np.append(self._earlier_noise, self.model._noise(self._beta)[:stop])

    def _regression_until(self, stop: int, exog: ArrayLike | None) -> Floats:
        """The effect of the trend and the regressors. `exog` has the rows past the data."""
        with np.errstate(over="ignore", invalid="ignore"):
            effect = self.model._with_trend(self.data.exog_until(stop, exog)) @ self._beta
        return _input.finite_result(effect, "the regression")

    def _predictions(
        self, stop: int, n_observed: int, exog: ArrayLike | None = None
    ) -> Predictions:
        """The prediction of each value before `stop`, from the first so many observations."""
        n_observed = min(n_observed, stop)
        noise = np.append(self._noise_until(n_observed), np.full(stop - n_observed, np.nan))
        of_noise = one_step_predictions(self._noise_model, noise)
        first = len(self._earlier_noise)
        mean = of_noise.mean[first:] + self._regression_until(stop, exog)
        return Predictions(mean, of_noise.stderr[first:])

    @cached_property
    def _fitted(self) -> Predictions:
        return self._predictions(self.nobs, self.nobs)

    @cached_property
    def _innovations(self) -> Innovations:
        if len(self._earlier_noise) == 0:
            return self.model._innovations(self._params)
        mean, stderr = self._fitted
        return Innovations(np.where(np.isinf(stderr), np.nan, self.data.endog - mean), stderr)

    # The fit

    @property
    def llf_obs(self) -> Floats:
        """Each value's term of the log-likelihood; 0 if it is missing or used up by differences."""
        return self._innovations.loglike_terms()

    @cached_property
    def llf(self) -> float:  # type: ignore[override]
        """The exact Gaussian log-likelihood of the values that differences do not use up."""
        loglike: float = self.llf_obs.sum()
        return loglike

    @property
    def fittedvalues(self) -> Labelled:
        """The prediction of each value from those before it."""
        return self.data.by_row(self._fitted.mean.copy())

    @property
    def resid(self) -> Labelled:
        """Each value less its prediction from those before it."""
        return self.data.by_row(self.data.endog - self._fitted.mean)

    @property
    def standardized_forecasts_error(self) -> Floats:
        """One row of the residuals over their standard deviations; 0 where they do not count."""
        return np.nan_to_num(self._innovations.standardized())[None]

    @property
    def sse(self) -> float:
        """The sum of the squared residuals."""
        return np.nansum(self.resid**2)

    @property
    def mse(self) -> float:
        """The mean of the squared residuals."""
        return cast("float", np.nanmean(self.resid**2))

    @property
    def mae(self) -> float:
        """The mean of the absolute residuals."""
        return cast("float", np.nanmean(np.abs(self.resid)))

    # Polynomials

    @property
    def polynomial_reduced_ar(self) -> Floats:
        """The product of the AR and the seasonal AR polynomial, from lag 0."""
        return reduced_polynomials(self._noise_model).ar

    @property
    def polynomial_reduced_ma(self) -> Floats:
        """The product of the MA and the seasonal MA polynomial, from lag 0."""
        return reduced_polynomials(self._noise_model).ma

    @property
    def arroots(self) -> Roots:
        """The roots of the AR and seasonal AR polynomials, which lie outside the unit circle."""
        return fitted_roots(self.polynomial_reduced_ar)

    @property
    def maroots(self) -> Roots:
        """The roots of the MA and seasonal MA polynomials."""
        return fitted_roots(self.polynomial_reduced_ma)

    @property
    def arfreq(self) -> Floats:
        """The frequency of each AR root, in cycles a step."""
        return root_frequencies(self.arroots)

    @property
    def mafreq(self) -> Floats:
        """The frequency of each MA root, in cycles a step."""
        return root_frequencies(self.maroots)
