"""The likelihood and the information criteria of a vector autoregression."""

from __future__ import annotations

import math

import numpy as np

from timegrain._base.errors import InputError
from timegrain.tsa._least_squares import Regression
from timegrain.tsa.vector_ar._matrices import SINGULAR_COVARIANCE, cholesky

# An equation's errors are taken as rounding if, given those of the earlier equations, their size
# is below the first share of the series' size, or their sum of squares is below the second share of
# what it is without those others.
_EXACT_FIT_TOLERANCE = 1e-13
_COLLINEARITY_TOLERANCE = 1e-14


def log_determinant(regression: Regression, nobs: int) -> float:
    """That of the maximum-likelihood estimate of the errors' covariance."""
    products = regression.residual_products
    pivots = cholesky(products).diagonal()
    series_sizes = np.abs(regression.triangle[:, regression.n_regressors :]).max(axis=0)
    fits_exactly = (pivots < _EXACT_FIT_TOLERANCE * series_sizes).any()
    is_collinear = (pivots**2 < _COLLINEARITY_TOLERANCE * products.diagonal()).any()
    if fits_exactly or is_collinear:
        raise InputError(SINGULAR_COVARIANCE)
    return float(2 * np.log(pivots).sum() - len(pivots) * math.log(nobs))


def information_criteria(regression: Regression, nobs: int) -> dict[str, float]:
    """The four criteria by name, in the forms of Lütkepohl (2005), section 4.3."""
    n_series = len(regression.residual_products)
    n_regressors = regression.n_regressors
    log_det = log_determinant(regression, nobs)
    params_per_row = n_regressors * n_series / nobs
    inflation = (nobs + n_regressors) / (nobs - n_regressors)
    return {
        "aic": log_det + 2 * params_per_row,
        "bic": log_det + math.log(nobs) * params_per_row,
        "hqic": log_det + 2 * math.log(math.log(nobs)) * params_per_row,
        "fpe": float(np.exp(log_det + n_series * math.log(inflation))),
    }
