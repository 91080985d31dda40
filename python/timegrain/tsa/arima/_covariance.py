"""The covariance of an ARIMA model's estimates, of each kind that statsmodels has."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa._information import estimate_covariance, jacobian, observed_information
from timegrain.tsa.arima._specification import ArimaSpecification

COV_TYPES = ("opg", "oim", "approx", "robust", "robust_oim", "robust_approx", "none")

# A longer step of a numerical derivative has more error from curvature, and a shorter one more
# from rounding. The first is in an ARMA coefficient, and the second in standard errors.
_JACOBIAN_STEP = 2e-6
_HESSIAN_STEP = 0.01
# A step that crosses a unit root is refused. The steps are then scaled by each of these in turn.
_STEP_SCALES = (1, 1e-1, 1e-2, 1e-4)


class _Derivatives(NamedTuple):
    """How the innovations that count move with each parameter, which has a row.

    The derivatives are divided by the innovations' standard deviations.
    """

    of_residuals: Floats
    of_deviations: Floats
    standardized_residuals: Floats

    def scores(self) -> Floats:
        """The derivatives of each term of the log-likelihood."""
        standardized = self.standardized_residuals
        return self.of_deviations * (standardized**2 - 1) - self.of_residuals * standardized

    def expected_information(self) -> Floats:
        """Harvey (1989), equation 3.4.69."""
        return (
            self.of_residuals @ self.of_residuals.T + 2 * self.of_deviations @ self.of_deviations.T
        )


def arima_covariance(model: ArimaSpecification, params: Floats, cov_type: str) -> Floats:
    """The covariance; NaN for "none", or if the parameters are too near a unit root to be moved."""
    if cov_type == "robust":
        cov_type = "robust_oim"
    if cov_type != "none":
        for step_scale in _STEP_SCALES:
            try:
                with np.errstate(all="ignore"):
                    return _covariance_with_steps(model, params, cov_type, step_scale)
            except InputError:
                continue
    return np.full((len(params), len(params)), np.nan)


def _covariance_with_steps(
    model: ArimaSpecification, params: Floats, cov_type: str, step_scale: float
) -> Floats:
    derivatives = _differentiate(model, params, step_scale)

    def loglikes(trials: Floats) -> Floats:
        return np.array([model._innovations(trial).loglike_terms().sum() for trial in trials])

    def observed() -> Floats:
        precisions = np.sqrt(derivatives.expected_information().diagonal())
        return observed_information(loglikes, params, _HESSIAN_STEP * step_scale / precisions)

    return estimate_covariance(
        cov_type, derivatives.scores, oim=derivatives.expected_information, approx=observed
    )


def _differentiate(model: ArimaSpecification, params: Floats, step_scale: float) -> _Derivatives:
    coefficients = params[:-1]
    variance = params[-1]
    at_params = model._innovations(params)
    is_counted = ~np.isnan(at_params.residuals)
    residuals = at_params.residuals[is_counted]
    deviations = at_params.deviations[is_counted]

    steps = np.full(len(coefficients), _JACOBIAN_STEP * step_scale)
    # The residuals are linear in the regression, so any step that outweighs rounding will do.
    n_regressors = len(model.exog_names)
    regressor_sizes = np.abs(model._regressors).max(axis=0)
    steps[:n_regressors] = np.abs(params[:n_regressors]) + variance**0.5 / regressor_sizes

    def counted_innovations(trial: Floats) -> Floats:
        stacked = np.array(model._innovations(np.append(trial, variance)))
        return stacked.compress(is_counted, axis=1)

    # For each parameter there is a row for the residuals and a row for their deviations.
    derivatives = np.zeros((len(params), 2, len(residuals)))
    of_coefficients = jacobian(counted_innovations, coefficients, steps)
    derivatives[:-1] = of_coefficients.reshape(-1, 2, len(residuals)) / deviations
    of_residuals, of_deviations = derivatives.swapaxes(0, 1)
    # The variance moves only the deviations, which go as its square root.
    of_deviations[-1] = 0.5 / variance
    return _Derivatives(of_residuals, of_deviations, residuals / deviations)
