"""Covariances of least-squares estimates that allow for changing variance and autocorrelation."""

from __future__ import annotations

import math
from typing import NamedTuple

from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import refuse_options, unsupported
from timegrain.tsa._input import integer
from timegrain.tsa._least_squares import Regression

_COV_TYPES = ("HC0", "HC1", "HC2", "HC3", "HAC")


class _Estimator(NamedTuple):
    """A checked `cov_type` with its keywords."""

    name: str
    max_lag: int
    corrects_df: bool


def sandwich_covariance(
    regression: Regression, x: Floats, residuals: Floats, cov_type: object, cov_kwds: object
) -> Floats:
    """The covariance of the coefficients of a regression on `x`.

    "HC0" to "HC3" are those of MacKinnon and White (1985), and "HAC" is that of Newey and West
    (1987).
    """
    nobs = len(x)
    estimator = _as_estimator(cov_type, cov_kwds, nobs)
    influence = x @ regression.unscaled_covariance
    if estimator.name in ("HC2", "HC3"):
        leverage = (influence * x).sum(axis=1)
        exponent = 0.5 if estimator.name == "HC2" else 1
        residuals = residuals / (1 - leverage) ** exponent
    correction = 1.0
    if estimator.corrects_df:
        correction = nobs / (nobs - regression.rank) if nobs > regression.rank else math.nan
    return correction * _bartlett_sum(influence * residuals[:, None], estimator.max_lag)


def _as_estimator(cov_type: object, cov_kwds: object, nobs: int) -> _Estimator:
    options = _input.keywords("cov_kwds", cov_kwds)
    if not isinstance(cov_type, str) or cov_type.upper() not in _COV_TYPES:
        raise unsupported("cov_type", cov_type)
    name = cov_type.upper()
    if name == "HAC":
        max_lag = integer("maxlags in cov_kwds", options.pop("maxlags", None), 0, nobs - 1)
        corrects_df = bool(options.pop("use_correction", False))
    else:
        max_lag = 0
        corrects_df = name == "HC1"
    refuse_options(options)
    return _Estimator(name, max_lag, corrects_df)


def _bartlett_sum(scores: Floats, max_lag: int) -> Floats:
    """The cross products of the rows at all lags, under weights that fall linearly with the lag."""
    one_side: Floats = scores.T @ scores / 2
    for lag in range(1, max_lag + 1):
        one_side += (1 - lag / (max_lag + 1)) * scores[lag:].T @ scores[:-lag]
    return one_side + one_side.T
