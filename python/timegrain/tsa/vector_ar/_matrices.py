"""The matrix algebra of vector autoregressions. ``coefs[j]`` is the matrix of lag j + 1."""

from __future__ import annotations

from typing import cast

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import integer

SINGULAR_COVARIANCE = (
    "the errors' covariance is singular: use fewer lags, or drop a series that others fix"
)
# Each doubling covers twice as many past shocks, so this many leave out nothing that a double can
# hold, however near the process is to a unit root.
_DOUBLINGS = 64


def cholesky(covariance: Floats) -> Floats:
    """The lower triangular factor of a covariance of the errors."""
    try:
        return cast("Floats", np.linalg.cholesky(covariance))
    except np.linalg.LinAlgError as error:
        raise InputError(SINGULAR_COVARIANCE) from error


def kronecker(left: Floats, right: Floats) -> Floats:
    """The Kronecker product, which NumPy does not declare to keep doubles."""
    return cast("Floats", np.kron(left, right))


def whiten_rows(rows: Floats, covariance: Floats) -> Floats:
    """Rows that have this covariance, transformed to have the identity."""
    return cast("Floats", np.linalg.solve(cholesky(covariance), rows.T).T)


def companion_matrix(coefs: Floats) -> Floats:
    """The matrix of the same process as one of order 1, whose state stacks the lags."""
    n_lags, n_series, _ = coefs.shape
    companion = np.eye(max(n_lags, 1) * n_series, k=-n_series)
    companion[:n_series, : n_lags * n_series] = coefs.swapaxes(0, 1).reshape(n_series, -1)
    return companion


def run_recursion(coefs: Floats, rows: Floats, start: int) -> Floats:
    """The rows, with each from `start` on increased by the coefficients times those before it."""
    return _core.recurse(rows.ravel(), coefs.ravel(), rows.shape[1], start).reshape(rows.shape)


def ma_matrices(coefs: Floats, last_lag: int) -> Floats:
    """The matrices of the moving-average form from lag 0."""
    n_series = coefs.shape[1]
    _input.check_size((last_lag + 1) * n_series**2, "the responses")
    impulses = np.zeros((n_series, last_lag + 1, n_series))
    impulses[:, 0] = np.eye(n_series)
    return np.stack([run_recursion(coefs, impulse, 0) for impulse in impulses], axis=-1)


def process_autocovariances(coefs: Floats, error_covariance: Floats, last_lag: int) -> Floats:
    """The autocovariance matrices of a stable process from lag 0."""
    n_series = len(error_covariance)
    _input.check_size((last_lag + 1) * n_series**2, "the autocovariances")
    state_covariance = _stationary_state_covariance(companion_matrix(coefs), error_covariance)
    # Each column of the matrices follows the recursion, from its values at lags 1 - p to 0.
    blocks = state_covariance[:n_series].reshape(n_series, -1, n_series)
    initial = blocks[:, ::-1].transpose(1, 2, 0)
    rows = np.concatenate([initial, np.zeros((last_lag, n_series, n_series))])
    columns = [run_recursion(coefs, rows[:, :, j].copy(), len(initial)) for j in range(n_series)]
    return np.stack(columns, axis=-1)[len(initial) - 1 :]


def _stationary_state_covariance(companion: Floats, error_covariance: Floats) -> Floats:
    """The solution of the Lyapunov equation, by doubling."""
    if np.abs(np.linalg.eigvals(companion)).max() >= 1:
        raise InputError("the process is not stable, so it has no autocovariances")
    n_series = len(error_covariance)
    covariance = np.zeros_like(companion)
    covariance[:n_series, :n_series] = error_covariance
    power = companion
    for _ in range(_DOUBLINGS):
        covariance = covariance + power @ covariance @ power.T
        power = power @ power
    return covariance


def sample_autocovariances(rows: Floats, nlags: object) -> Floats:
    """The autocovariance matrices of a sample at lags 0 to `nlags`."""
    nobs = len(rows)
    centred = rows - rows.mean(axis=0)
    lags = range(integer("nlags", nlags, 0, nobs - 1) + 1)
    sums: Floats = np.array([centred[lag:].T @ centred[: nobs - lag] for lag in lags])
    return sums / nobs


def as_correlations(autocovariances: Floats) -> Floats:
    """Autocovariance matrices from lag 0, over the standard deviations."""
    deviations: Floats = np.sqrt(autocovariances[0].diagonal())
    return autocovariances / deviations / deviations[:, None]
