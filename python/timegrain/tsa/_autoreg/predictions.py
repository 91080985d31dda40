"""An autoregression at given parameters: its fit to the data, and its predictions."""

from __future__ import annotations

import math

import numpy as np

from timegrain import _core
from timegrain._base.cached import cached_property
from timegrain._base.types import Floats, Labelled
from timegrain.tsa import _input
from timegrain.tsa._autoreg.specification import AutoRegSpecification
from timegrain.tsa._inference import CriterionCounts, Estimates
from timegrain.tsa._labels import with_labels
from timegrain.tsa._least_squares import gaussian_loglike
from timegrain.tsa._polynomials import fitted_roots, power_series, root_frequencies
from timegrain.tsa._prediction import PredictionResults
from timegrain.tsa._types import ArrayLike, Roots, RowKey


class AutoRegPredictions(Estimates):
    """The base of `AutoRegResults`, which adds other data, tests, summaries and plots."""

    nobs: int

    def __init__(
        self,
        model: AutoRegSpecification,
        params: Floats,
        cov_type: str,
        use_t: bool,
        ssr: float | None = None,
    ) -> None:
        self.model = model
        self.data = model.data
        self.param_names = model.exog_names
        self.ar_lags = model.ar_lags
        self._params = params
        self.cov_type = cov_type
        self.use_t = use_t
        self.nobs = model.nobs
        self.df_model = len(params)
        self.df_resid = model.nobs - len(params)
        self.ssr: float = (np.asarray(self.resid) ** 2).sum() if ssr is None else ssr
        self.sigma2 = self.ssr / self.nobs
        self.scale = self.sigma2

    @property
    def _criterion_counts(self) -> CriterionCounts:
        # The variance counts as a parameter.
        return CriterionCounts(self.df_model + 1, self.nobs)

    @cached_property
    def llf(self) -> float:  # type: ignore[override]
        """The Gaussian log-likelihood, given the values that are held back."""
        return gaussian_loglike(self.ssr, self.nobs)

    @property
    def fpe(self) -> float:
        """Akaike's final prediction error, ``sigma2 (n + k) / (n - k)`` for k coefficients."""
        if self.df_resid == 0:
            return math.inf
        return self.sigma2 * (self.nobs + self.df_model) / self.df_resid

    @property
    def centered_tss(self) -> float:
        """The sum of squares about their mean, of the values that are not held back."""
        return float(self.nobs * self.data.endog[self.model.hold_back :].var())

    @property
    def uncentered_tss(self) -> float:
        """The sum of squares of the values that are not held back."""
        return float((self.data.endog[self.model.hold_back :] ** 2).sum())

    @property
    def _total_squares(self) -> float:
        return self.centered_tss if self.model.k_constant else self.uncentered_tss

    @property
    def ess(self) -> float:
        """The sum of squares that is explained: about the mean, if the model has a constant."""
        return self._total_squares - self.ssr

    @property
    def rsquared(self) -> float:
        """The share of the sum of squares that is explained.

        That sum is about the mean if the regressors can form a constant.
        """
        return 1 - self.ssr / self._total_squares

    @cached_property
    def _ar_coefficients(self) -> Floats:
        """The coefficient of each lag from 1, with zeros for those that the model leaves out."""
        lags = self.model._lags
        coefficients = np.zeros(max(lags, default=0))
        coefficients[np.array(lags, int) - 1] = self._params[self.model._lag_slice]
        return coefficients

    @property
    def roots(self) -> Roots:
        """The roots of the lag polynomial. A stationary model has all outside the unit circle."""
        return fitted_roots(np.append(1, -self._ar_coefficients))

    @property
    def arfreq(self) -> Floats:
        """The frequency of each root of the lag polynomial, in cycles a step."""
        return root_frequencies(self.roots)

    @property
    def fittedvalues(self) -> Labelled:
        """The one-step predictions of the values that are not held back."""
        means = self._predicted_means(self.data.exog, len(self.data))
        return self.data.by_row(means[self.model.hold_back :])

    @property
    def resid(self) -> Labelled:
        """The one-step errors of the values that are not held back."""
        return self.data.endog[self.model.hold_back :] - self.fittedvalues

    def _predicted_means(self, exog: Floats, n_observed: int) -> Floats:
        """A prediction for each row of `exog`, from the first so many observations."""
        observed = self.data.endog[:n_observed]
        hold_back = self.model.hold_back
        ar = self._ar_coefficients
        with np.errstate(over="ignore", invalid="ignore"):
            exogenous_params = np.delete(self._params, self.model._lag_slice)
            means = self.model._exogenous_columns(exog) @ exogenous_params
            continued = _core.recurse(np.append(observed, means[n_observed:]), ar, 1, n_observed)
            means[n_observed:] = continued[n_observed:]
            if n_observed > hold_back:
                means[:n_observed] += np.convolve(observed, np.append(0, ar))[:n_observed]
        _input.finite_result(means[hold_back:], "the predictions")
        means[:hold_back] = np.nan
        return means

    def _prediction_errors(self, stop: int, n_observed: int) -> Floats:
        """The standard error of each prediction before `stop`, from so many observations."""
        ar_polynomial = np.append(1, -self._ar_coefficients)
        multiples = np.ones(stop)
        with np.errstate(over="ignore"):
            psi_weights = power_series(np.ones(1), ar_polynomial, stop - n_observed)
            multiples[n_observed:] = np.sqrt(np.cumsum(psi_weights**2))
        multiples[: self.model.hold_back] = np.nan
        deviation: float = self.sigma2**0.5
        return multiples * deviation

    def _future_exog(self, stop: int, exog_oos: ArrayLike | None) -> ArrayLike | None:
        """The argument `exog_oos` without any rows past those that are needed."""
        n_needed = (stop - len(self.data)) * self.data.exog.shape[1]
        if exog_oos is None or n_needed <= 0:
            return exog_oos
        return _input.array(exog_oos, "exog_oos").reshape(-1)[:n_needed]

    def get_prediction(
        self,
        start: RowKey | None = None,
        end: RowKey | None = None,
        dynamic: bool | RowKey = False,
        exog: ArrayLike | None = None,
        exog_oos: ArrayLike | None = None,
    ) -> PredictionResults:
        """Predictions with their standard errors. They are NaN for the values that are held back.

        Parameters
        ----------
        start, end
            The first and the last value to predict, as positions or dates. They may lie past
            the data. The defaults are the first and the last observation.
        dynamic
            The point from which predictions replace the observed values as the past: an offset
            from `start`, a date, or True for `start` itself. With False, each prediction uses
            all the observations before it.
        exog
            Regressors to use in place of the model's, for the rows within the data.
        exog_oos
            The regressors for each step past the data.

        Returns
        -------
        PredictionResults
            It has ``predicted_mean``, ``se_mean``, ``conf_int()`` and ``summary_frame()``.
        """
        data = self.data
        window = data.prediction_window(start, end, dynamic)
        future = self._future_exog(window.stop, exog_oos)
        regressors = data.exog_until(window.stop, future, "exog_oos").copy()
        labels = data.labels(window.start, window.stop)
        if exog is not None:
            regressors[: len(data)] = _input.array(exog, "exog", data.exog.shape)[: window.stop]
        n_observed = min(max(window.n_observed, self.model.hold_back), window.stop)
        means = self._predicted_means(regressors, n_observed)
        errors = self._prediction_errors(window.stop, n_observed)
        return PredictionResults(means[window.start :], errors[window.start :], labels)

    def predict(
        self,
        start: RowKey | None = None,
        end: RowKey | None = None,
        dynamic: bool | RowKey = False,
        exog: ArrayLike | None = None,
        exog_oos: ArrayLike | None = None,
    ) -> Labelled:
        """Predict values within the data or past them.

        Parameters
        ----------
        start, end
            The first and the last value to predict, as positions or dates. They may lie past
            the data. The defaults are the first and the last observation.
        dynamic
            The point from which predictions replace the observed values as the past: an offset
            from `start`, a date, or True for `start` itself. With False, each prediction uses
            all the observations before it.
        exog
            Regressors to use in place of the model's, for the rows within the data.
        exog_oos
            The regressors for each step past the data.

        Returns
        -------
        ndarray or Series
            The predictions, which are NaN for the values that are held back.
        """
        prediction = self.get_prediction(start, end, dynamic, exog, exog_oos)
        return with_labels(prediction._mean, prediction.row_labels)

    def forecast(self, steps: RowKey = 1, exog: ArrayLike | None = None) -> Labelled:
        """Predict the values that follow the data.

        Parameters
        ----------
        steps
            The number of values to forecast, or the date of the last one.
        exog
            The regressors for each of those values, if the model has any.

        Returns
        -------
        ndarray or Series
            The forecasts.
        """
        return self.predict(len(self.data), self.data.forecast_end(steps), exog_oos=exog)
