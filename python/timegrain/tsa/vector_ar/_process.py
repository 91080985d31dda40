"""What follows from the coefficients of a vector autoregression."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.distributions import normal_margin
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import only
from timegrain.tsa._input import ArrayLike, integer
from timegrain.tsa.vector_ar.hypothesis_test_results import ForecastInterval

SINGULAR = "the errors' covariance is singular: use fewer lags, or drop a series that others fix"


def cholesky(covariance: Floats) -> Floats:
    try:
        return np.linalg.cholesky(covariance)  # type: ignore[return-value]
    except np.linalg.LinAlgError as error:
        raise InputError(SINGULAR) from error


def recursion(coefs: Floats, rows: Floats, start: int) -> Floats:
    """The rows, with each from `start` on increased by the coefficients times those before it."""
    return _core.recurse(rows.ravel(), coefs.ravel(), rows.shape[1], start).reshape(rows.shape)


def ma_weights(coefs: Floats, last: int) -> Floats:
    width = coefs.shape[1]
    _input.check_size((last + 1) * width**2, "the responses")
    shocks = np.zeros((width, last + 1, width))
    shocks[:, 0] = np.eye(width)
    return np.stack([recursion(coefs, shock, 0) for shock in shocks], axis=-1)


def correlations(covariances: Floats) -> Floats:
    deviations = np.sqrt(covariances[0].diagonal())
    return covariances / deviations / deviations[:, None]


class VARProcess:
    """``y[t] = coefs_exog z[t] + Σ coefs[j] y[t - 1 - j] + u[t]``, with errors of covariance
    `sigma_u`. On its own, its one term `z` is a constant."""

    def __init__(
        self, coefs: ArrayLike, coefs_exog: ArrayLike, sigma_u: ArrayLike, names: Any = None
    ) -> None:
        self.coefs = _input.array(coefs, "coefs")
        if self.coefs.ndim != 3 or not self.coefs.shape[1] == self.coefs.shape[2] > 0:
            raise InputError(f"coefs must be a square matrix for each lag, not {self.coefs.shape}")
        self.k_ar, self.neqs, _ = self.coefs.shape
        constant = np.zeros(self.neqs) if coefs_exog is None else coefs_exog
        self.coefs_exog = _input.array(constant, "coefs_exog", (self.neqs, 1))
        self._sigma = _input.array(sigma_u, "sigma_u", (self.neqs, self.neqs))
        self.intercept, self.names = self.coefs_exog[:, 0], names

    @property
    def sigma_u(self) -> Any:
        return self._sigma

    @property
    def _companion(self) -> Floats:
        size = max(self.k_ar, 1) * self.neqs
        matrix = np.eye(size, k=-self.neqs)
        matrix[: self.neqs, : self.k_ar * self.neqs] = self.coefs.swapaxes(0, 1).reshape(
            self.neqs, -1
        )
        return matrix

    def is_stable(self, verbose: bool = False) -> bool:
        sizes = np.abs(np.linalg.eigvals(self._companion))
        if verbose:
            print(f"The sizes of the companion matrix's eigenvalues: {sizes}")
        return bool((sizes <= 1).all())

    def long_run_effects(self) -> Floats:
        """The responses to a unit shock, summed over all lags."""
        try:
            return np.linalg.inv(np.eye(self.neqs) - self.coefs.sum(axis=0))
        except np.linalg.LinAlgError as error:
            raise InputError("the process has a unit root, so it has no long run") from error

    def mean(self) -> Floats:
        """The level that the intercept alone leads to."""
        return self.long_run_effects() @ self.intercept

    intercept_longrun = mean

    def ma_rep(self, maxn: int = 10) -> Floats:
        """The matrices of the MA form at lags 0 to `maxn`."""
        return ma_weights(self.coefs, integer("maxn", maxn))

    def orth_ma_rep(self, maxn: int = 10, P: ArrayLike = None) -> Floats:
        """The same for shocks ``P e``; by default `P` is the Cholesky factor of `sigma_u`."""
        return self.ma_rep(maxn) @ self._impact(P)

    def _impact(self, given: ArrayLike) -> Floats:
        return (
            cholesky(self._sigma) if given is None else _input.array(given, "P", self._sigma.shape)
        )

    def acf(self, nlags: int | None = None) -> Floats:
        """The autocovariance matrices at lags 0 to `nlags`, by default the order."""
        nlags, k = self.k_ar if nlags is None else integer("nlags", nlags), self.neqs
        _input.check_size((nlags + 1) * k * k, "the autocovariances")
        power = self._companion
        if np.abs(np.linalg.eigvals(power)).max() >= 1:
            raise InputError("the process is not stable, so it has no autocovariances")
        state = np.zeros_like(power)
        state[:k, :k] = self._sigma
        # Each doubling adds the variance from as many shocks again.
        for _ in range(64):
            state, power = state + power @ state @ power.T, power @ power
        # Column j of the matrices follows the recursion, from its values at lags 1 - p to 0.
        past = state[:k].reshape(k, -1, k)[:, ::-1].transpose(1, 2, 0)
        rows = np.concatenate([past, np.zeros((nlags, k, k))])
        paths = [recursion(self.coefs, rows[:, :, j].copy(), len(past)) for j in range(k)]
        return np.stack(paths, axis=-1)[len(past) - 1 :]

    def acorr(self, nlags: int | None = None) -> Floats:
        return correlations(self.acf(nlags))

    def _drift(self, steps: int, exog_future: ArrayLike) -> Floats:
        """What the terms `z` add to each of the next rows."""
        only(exog_future=(exog_future, None))
        return np.tile(self.intercept, (steps, 1))

    def forecast(self, y: ArrayLike, steps: int, exog_future: ArrayLike = None) -> Floats:
        """The rows that follow the last rows of `y`."""
        steps, past = integer("steps", steps, 1, checks.MAX_SPAN), _input.array(y, "y")
        _input.check_size(steps * self.neqs, "the forecast")
        if past.ndim != 2 or past.shape[1] != self.neqs or len(past) < self.k_ar:
            raise InputError(f"y needs {self.neqs} columns and {self.k_ar} rows, not {past.shape}")
        rows = np.vstack([past[len(past) - self.k_ar :], self._drift(steps, exog_future)])
        return recursion(self.coefs, rows, self.k_ar)[self.k_ar :]

    def mse(self, steps: int) -> Floats:
        """The covariance of the forecast errors at each step, with the coefficients as known."""
        weights = self.ma_rep(integer("steps", steps, 1) - 1)
        with np.errstate(over="ignore", invalid="ignore"):
            found = np.cumsum(weights @ self._sigma @ weights.swapaxes(1, 2), axis=0)
        return _input.finite_result(found, "the variances")

    def forecast_cov(self, steps: int = 1, method: str = "mse") -> Floats:
        only(method=(method, "mse"))
        return self.mse(steps)

    def forecast_interval(
        self, y: ArrayLike, steps: int, alpha: float = 0.05, exog_future: ArrayLike = None
    ) -> ForecastInterval:
        """The forecasts, and their lower and upper bounds."""
        mean = self.forecast(y, steps, exog_future)
        margin = normal_margin(alpha) * np.sqrt(self.mse(steps).diagonal(axis1=1, axis2=2))
        return ForecastInterval(mean, mean - margin, mean + margin)

    def _own_drift(self, steps: int | None) -> Floats:
        return self._drift(steps or 1000, None)

    def simulate_var(
        self,
        steps: int | None = None,
        offset: ArrayLike = None,
        rng: Any = None,
        initial_values: ArrayLike = None,
        nsimulations: int | None = None,
    ) -> Floats:
        """Rows of the process, of which the first hold `initial_values`; by default the offset.

        `offset` replaces the intercept. `nsimulations` adds a first axis of so many runs.
        """
        steps = None if steps is None else integer("steps", steps, 1, checks.MAX_SPAN)
        if offset is None:
            drift = self._own_drift(steps)
        else:
            drift = _input.array(offset, "offset")
            if drift.ndim < 2:
                drift = np.tile(_input.array(drift, "offset", (self.neqs,)), (steps or 1000, 1))
            drift = _input.array(drift, "offset", (steps or len(drift), self.neqs))
        runs = 1 if nsimulations is None else integer("nsimulations", nsimulations, 1)
        _input.check_size(runs * drift.size, "the simulation")
        shocks = _input.generator(rng).standard_normal((runs, *drift.shape)) @ self._impact(None).T
        shocks[:, : self.k_ar] = 0
        rows = shocks + drift
        if initial_values is not None:
            shape = (self.k_ar if np.ndim(initial_values) == 2 else 1, self.neqs)
            rows[:, : self.k_ar] = _input.array(initial_values, "initial_values", shape)[
                : len(drift)
            ]
        paths = np.array([recursion(self.coefs, each, self.k_ar) for each in rows])
        return paths[0] if nsimulations is None else paths
