"""The covariance of an ARIMA model's estimates, of each kind that statsmodels has."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _information

if TYPE_CHECKING:
    from timegrain.tsa.arima.model import ARIMA

KINDS = ("opg", "oim", "approx", "robust", "robust_oim", "robust_approx", "none")
# The step of a slope in an ARMA coefficient.
_STEP = 2e-6


def terms(errors: Floats, deviations: Floats) -> Floats:
    """Of the log-likelihood."""
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        values = -np.log(deviations) - 0.5 * ((errors / deviations) ** 2 + math.log(math.tau))
    return np.where(np.isnan(errors), 0.0, values)


def of(model: ARIMA, params: Floats, kind: str) -> Floats:
    """NaN if the parameters lie too near a unit root to be moved."""
    # A step that crosses a unit root is refused, and is then shortened.
    for shortening in () if kind == "none" else (1, 1e-1, 1e-2, 1e-4):
        try:
            with np.errstate(all="ignore"):
                return _with_steps(
                    model, params, "robust_oim" if kind == "robust" else kind, shortening
                )
        except InputError:
            continue
    return np.full((len(params), len(params)), np.nan)


def _with_steps(model: ARIMA, params: Floats, kind: str, shortening: float) -> Floats:
    errors, deviations = model._innovations(params)
    counted, count = ~np.isnan(errors), len(model.exog_names)
    errors, deviations = errors[counted], deviations[counted]
    steps = np.full(len(params) - 1, _STEP * shortening)
    # The errors are linear in the regression, so any step that outweighs rounding will do.
    steps[:count] = np.abs(params[:count]) + params[-1] ** 0.5 / np.abs(model._regressors).max(
        axis=0
    )

    def moved(rest: Floats) -> Floats:
        return np.array(model._innovations(np.append(rest, params[-1]))).compress(counted, axis=1)

    # Of each error and of its deviation, over that deviation. The variance moves only the latter.
    slopes = np.zeros((len(params), 2, len(errors)))
    slopes[:-1] = (
        _information.slopes(moved, params[:-1], steps).reshape(-1, 2, len(errors)) / deviations
    )
    slopes[-1, 1] = 0.5 / params[-1]
    shifts, widenings, standardized = slopes[:, 0], slopes[:, 1], errors / deviations

    def expected() -> Floats:
        """Harvey (1989), equation 3.4.69."""
        return shifts @ shifts.T + 2 * widenings @ widenings.T

    def observed() -> Floats:
        def loglikes(points: Floats) -> Floats:
            return np.array([terms(*model._innovations(point)).sum() for point in points])

        return _information.curvature(
            loglikes, params, 0.01 * shortening / np.sqrt(expected().diagonal())
        )

    def scores() -> Floats:
        return widenings * (standardized**2 - 1) - shifts * standardized

    return _information.covariance(kind, scores, oim=expected, approx=observed)
