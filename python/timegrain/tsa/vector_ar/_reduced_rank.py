"""The canonical correlations behind Johansen's test and his estimator."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa._least_squares import TINY, Regression, autoregress

# A column of which earlier ones leave less than this share of its size is determined by them.
_ROUNDING = 1e-11


class CanonicalCorrelations(NamedTuple):
    """Between the levels and the changes, given the short-run regressors."""

    squares: Floats
    """The squared correlations, from the largest."""
    vectors: Floats
    """A column of weights on the levels for each. What it leaves has a mean square of 1."""
    regression: Regression
    """Of the levels and the changes, side by side, on the short-run regressors."""


def canonical_correlations(
    changes: Floats, levels: Floats, short_run: Floats
) -> CanonicalCorrelations:
    """They come from triangular factors, so that no product of the data is ever inverted."""
    n_rows, n_levels = levels.shape
    n_columns = short_run.shape[1] + n_levels + changes.shape[1]
    if n_rows < n_columns:
        raise InputError(f"{n_rows} rows are too few for so many series and lags; lower k_ar_diff")
    regression = autoregress(short_run, np.hstack([levels, changes]), (), 0)
    sizes = np.maximum(np.abs(regression.triangle).max(axis=0), TINY)
    if not (np.abs(regression.triangle.diagonal()) > _ROUNDING * sizes).all():
        raise InputError("the other series and the deterministic terms fix a series; drop it")
    factor = regression.triangle[short_run.shape[1] :, short_run.shape[1] :]
    of_changes = np.linalg.qr(factor[:, n_levels:]).Q
    directions, correlations, _ = np.linalg.svd(of_changes[:n_levels], full_matrices=False)
    vectors = np.linalg.solve(factor[:n_levels, :n_levels], directions) * n_rows**0.5
    return CanonicalCorrelations(correlations**2, vectors, regression)


def lagged_changes(changes: Floats, n_lags: int) -> Floats:
    """The changes at each lag, side by side, from the first row that has them all."""
    lagged = [changes[n_lags - lag : -lag] for lag in range(1, n_lags + 1)]
    return np.hstack([changes[n_lags:, :0], *lagged])
