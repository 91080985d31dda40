"""The covariance of a switching regression's estimates."""

from __future__ import annotations

import numpy as np

from timegrain import _core
from timegrain._base.types import Floats
from timegrain.tsa._information import estimate_covariance, jacobian, observed_information
from timegrain.tsa.regime_switching._specification import MarkovSpecification

MARKOV_COV_TYPES = ("opg", "approx", "robust", "none")

# A probability this near to 0 or 1 lies on the boundary, where it has no standard error.
_BOUNDARY = 1e-6
# The steps of the numerical derivatives, as shares of each parameter's scale. A longer step has
# more error from curvature, and a shorter one more from rounding.
_JACOBIAN_STEP = 1e-5
_HESSIAN_STEP = 3e-3


def markov_covariance(model: MarkovSpecification, params: Floats, cov_type: str) -> Floats:
    """The covariance, with NaN for any parameter that cannot be moved both ways."""
    covariance = np.full((len(params), len(params)), np.nan)
    if cov_type == "none":
        return covariance
    scales = _parameter_scales(model, params)
    is_transition = np.arange(len(params)) < model._n_transitions
    is_free = np.isfinite(scales) & ((scales > _BOUNDARY) | ~is_transition)

    def completed(trials: Floats) -> Floats:
        """Rows of the free parameters, with the others filled in, end to end."""
        rows = np.tile(params, (len(trials), 1))
        rows[:, is_free] = trials
        return rows.ravel()

    def loglike_terms(trial: Floats) -> Floats:
        return model._loglike_terms(completed(trial[None]))

    def loglikes(trials: Floats) -> Floats:
        return _core.markov_loglikes(model._design, completed(trials), len(params))

    def scores() -> Floats:
        return jacobian(loglike_terms, params[is_free], _JACOBIAN_STEP * scales[is_free])

    def observed() -> Floats:
        return observed_information(loglikes, params[is_free], _HESSIAN_STEP * scales[is_free])

    estimator = "robust_approx" if cov_type == "robust" else cov_type
    with np.errstate(all="ignore"):
        covariance[np.ix_(is_free, is_free)] = estimate_covariance(
            estimator, scores, approx=observed
        )
    return covariance


def _parameter_scales(model: MarkovSpecification, params: Floats) -> Floats:
    """How far each parameter can move.

    A probability or a variance can move to its bound, and a coefficient as far as shifts the fit
    by the smallest standard deviation.
    """
    scales = params.copy()
    transitions = model._transition_matrix(params)
    scales[: model._n_transitions] = np.minimum(transitions[:-1], transitions[-1]).ravel()
    deviation = params[-model._n_variances :].min() ** 0.5
    with np.errstate(divide="ignore"):
        regressor_sizes = np.sqrt((model.exog**2).mean(axis=0))
        scales[model._coefficient_positions] = deviation / regressor_sizes[:, None]
    return scales
