"""The estimates of a vector autoregression, their errors, and its residuals."""

from __future__ import annotations

import math
from typing import Protocol

import numpy as np

from timegrain._base import checks
from timegrain._base.cached import cached_property
from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._input import integer
from timegrain.tsa._labels import import_pandas
from timegrain.tsa._least_squares import Regression
from timegrain.tsa._saving import Saveable
from timegrain.tsa._trends import TREND_EXPONENTS, trend_columns
from timegrain.tsa._types import ArrayLike, LabelledTable, Names, Roots
from timegrain.tsa.vector_ar._criteria import information_criteria, log_determinant
from timegrain.tsa.vector_ar._matrices import (
    as_correlations,
    companion_matrix,
    kronecker,
    sample_autocovariances,
)
from timegrain.tsa.vector_ar._process import VARProcess

_TREND_NAMES = ("const", "trend", "trend**2")


class VarModel(Protocol):
    """What the results use of a `VAR`."""

    data: ModelData
    endog: Floats
    exog: Floats | None
    endog_names: Names
    n_totobs: int
    neqs: int

    def _exogenous_columns(self, trend: str) -> Floats: ...


def lag_matrices(regression: Regression, n_lags: int) -> Floats:
    """The matrix of each lag, from a regression whose last regressors are the lags."""
    n_series = len(regression.residual_products)
    coefficients = regression.coefficients[regression.n_regressors - n_lags * n_series :]
    return coefficients.reshape(n_lags, n_series, n_series).swapaxes(1, 2).copy()


def position_of(name: int | str, names: Names) -> int:
    """The position of the series with this name or position."""
    if checks.is_integer(name):
        return integer("a series' position", name, 0, len(names) - 1)
    if not isinstance(name, str) or name not in names:
        raise InputError(f"{checks.quoted(name)} is not among the series {names}")
    return names.index(name)


class VarEstimates(VARProcess, Saveable):
    """The base of `VARResults` on which its tests and its impulse responses are built."""

    names: Names

    def __init__(self, model: VarModel, fit: Regression, lags: int, trend: str) -> None:
        self.model = model
        self.data = model.data
        self.endog = model.endog
        self.exog = model.exog
        self.names = model.endog_names
        self.dates = model.data.row_labels
        self.trend = trend
        self._regression = fit

        self.k_ar = lags
        self.neqs = model.neqs
        self.n_totobs = model.n_totobs
        self.nobs = self.n_totobs - lags
        self.df_model = fit.n_regressors
        self.df_resid = self.nobs - fit.n_regressors
        self.k_trend = len(TREND_EXPONENTS[trend])
        self.k_exog_user: int = self.data.exog.shape[1]
        self.k_exog = self.k_trend + self.k_exog_user

        self.coefs = lag_matrices(fit, lags)
        self.coefs_exog = fit.coefficients[: self.k_exog].T
        self.intercept = fit.coefficients[0] if self.k_trend else np.zeros(self.neqs)
        self._error_covariance = fit.residual_products / self.df_resid

    # The regressors

    @cached_property
    def exog_names(self) -> Names:
        """The names of the regressors: the trend, then `exog`, then each series at each lag."""
        given = self.data.exog_names or [f"exog{i}" for i in range(self.k_exog_user)]
        lagged = [f"L{lag + 1}.{name}" for lag in range(self.k_ar) for name in self.names]
        return [*_TREND_NAMES[: self.k_trend], *given, *lagged]

    @cached_property
    def endog_lagged(self) -> Floats:
        """The matrix of regressors: the trend, then `exog`, then each series at each lag."""
        exogenous = self.model._exogenous_columns(self.trend)[self.k_ar :]
        lagged = [self.endog[self.k_ar - lag : -lag] for lag in range(1, self.k_ar + 1)]
        return np.hstack([exogenous, *lagged])

    def get_eq_index(self, name: int | str) -> int:
        """The position of a series among the equations.

        Parameters
        ----------
        name
            The name of the series, or its position.

        Returns
        -------
        int
            The position, from 0.
        """
        return position_of(name, self.names)

    def _lag_covariance(self) -> Floats:
        """The covariance of the lags' coefficients, by lag and column."""
        unscaled = self._regression.unscaled_covariance[self.k_exog :, self.k_exog :]
        return kronecker(unscaled, self._error_covariance)

    def _future_offsets(self, steps: int, exog_future: ArrayLike | None) -> Floats:
        exog = self.data.exog_until(self.n_totobs + steps, exog_future, "exog_future")[-steps:]
        trend = trend_columns(range(self.k_trend), steps, self.n_totobs + 1)
        return np.hstack([trend, exog]) @ self.coefs_exog.T

    def _default_offsets(self, steps: int | None) -> Floats:
        if self.k_exog_user == 0 and self.k_trend <= 1:
            return super()._default_offsets(steps)
        if steps not in (None, self.nobs):
            raise InputError(f"with a trend or exog, steps must be the {self.nobs} rows fitted")
        return self.endog_lagged[:, : self.k_exog] @ self.coefs_exog.T

    # The coefficients

    def _by_regressor(self, values: Floats) -> LabelledTable:
        if self.dates is None:
            return values
        return self.data.by_name(values, self.exog_names, self.names)

    @cached_property
    def _standard_errors(self) -> Floats:
        unscaled_variances = self._regression.unscaled_covariance.diagonal()
        return np.sqrt(np.outer(unscaled_variances, self._error_covariance.diagonal()))

    @property
    def params(self) -> LabelledTable:
        """The coefficients, with a row for each of `exog_names` and a column for each equation."""
        return self._by_regressor(self._regression.coefficients.copy())

    @property
    def bse(self) -> LabelledTable:
        """The coefficients' standard errors, by regressor and equation. `stderr` is the same."""
        return self._by_regressor(self._standard_errors.copy())

    stderr = bse

    @property
    def tvalues(self) -> LabelledTable:
        """Each coefficient over its standard error, by regressor and equation."""
        return self.params / self.bse

    @property
    def pvalues(self) -> LabelledTable:
        """The coefficients' two-sided normal p-values against zero, by regressor and equation."""
        return self._by_regressor(2 * survival("normal", np.abs(np.asarray(self.tvalues))))

    def cov_params(self) -> LabelledTable:
        """The covariance of the coefficients.

        Returns
        -------
        ndarray or DataFrame
            A square matrix. Its rows are those of the first regressor in each equation, then of
            the second, and so on.
        """
        _input.check_size((self.df_model * self.neqs) ** 2, "the covariance")
        covariance = kronecker(self._regression.unscaled_covariance, self._error_covariance)
        if self.dates is None:
            return covariance
        index = import_pandas().MultiIndex.from_product([self.exog_names, self.names])
        return self.data.by_name(covariance, index, index)

    @property
    def roots(self) -> Roots:
        """The roots of the determinant of the lag polynomial, from the largest in size."""
        eigenvalues = np.linalg.eigvals(companion_matrix(self.coefs))[: self.k_ar * self.neqs]
        roots = eigenvalues**-1
        return roots[np.argsort(np.abs(roots))[::-1]]

    # The residuals

    @cached_property
    def _residuals(self) -> Floats:
        return self.endog[self.k_ar :] - self.endog_lagged @ self._regression.coefficients

    @property
    def resid(self) -> LabelledTable:
        """The one-step errors of the rows after the first `k_ar`, with a column for each series."""
        return self.data.by_row(self._residuals.copy(), self.names)

    @property
    def fittedvalues(self) -> LabelledTable:
        """The one-step predictions of the rows after the first `k_ar`."""
        return self.data.by_row(self.endog[self.k_ar :] - self._residuals, self.names)

    @property
    def sigma_u(self) -> LabelledTable:
        """The covariance of the errors: the residuals' cross products over `df_resid`."""
        return self.data.by_name(self._error_covariance, self.names, self.names)

    @property
    def sigma_u_mle(self) -> LabelledTable:
        """The maximum-likelihood covariance of the errors, which divides by `nobs`."""
        return self.sigma_u * self.df_resid / self.nobs

    @property
    def detomega(self) -> float:
        """The determinant of the covariance of the errors."""
        return float(np.linalg.det(self._error_covariance))

    @property
    def resid_corr(self) -> Floats:
        """The correlation matrix of the residuals."""
        correlations: Floats = self.resid_acorr(0)[0]
        return correlations

    def resid_acov(self, nlags: int = 1) -> Floats:
        """The sample autocovariances of the residuals.

        Parameters
        ----------
        nlags
            The last lag.

        Returns
        -------
        ndarray
            Entry ``[h, i, j]`` is that of series i with series j, h steps earlier.
        """
        return sample_autocovariances(self._residuals, nlags)

    def resid_acorr(self, nlags: int = 1) -> Floats:
        """The sample autocorrelations of the residuals.

        Parameters
        ----------
        nlags
            The last lag.

        Returns
        -------
        ndarray
            Entry ``[h, i, j]`` is that of series i with series j, h steps earlier.
        """
        return as_correlations(self.resid_acov(nlags))

    def sample_acov(self, nlags: int = 1) -> Floats:
        """The sample autocovariances of the data, without the first `k_ar` rows.

        Parameters
        ----------
        nlags
            The last lag.

        Returns
        -------
        ndarray
            Entry ``[h, i, j]`` is that of series i with series j, h steps earlier.
        """
        return sample_autocovariances(self.endog[self.k_ar :], nlags)

    def sample_acorr(self, nlags: int = 1) -> Floats:
        """The sample autocorrelations of the data, without the first `k_ar` rows.

        Parameters
        ----------
        nlags
            The last lag.

        Returns
        -------
        ndarray
            Entry ``[h, i, j]`` is that of series i with series j, h steps earlier.
        """
        return as_correlations(self.sample_acov(nlags))

    # The likelihood

    @property
    def llf(self) -> float:
        """The Gaussian log-likelihood, given the first `k_ar` rows."""
        constant = self.neqs * (math.log(math.tau) + 1)
        return -0.5 * self.nobs * (constant + log_determinant(self._regression, self.nobs))

    @cached_property
    def info_criteria(self) -> dict[str, float]:
        """The information criteria, under the keys "aic", "bic", "hqic" and "fpe"."""
        return information_criteria(self._regression, self.nobs)

    @property
    def aic(self) -> float:
        """Akaike's criterion, ``log det(sigma_u_mle) + 2 k / nobs`` for k coefficients in all."""
        return self.info_criteria["aic"]

    @property
    def bic(self) -> float:
        """Schwarz's criterion, ``log det(sigma_u_mle) + log(nobs) k / nobs``."""
        return self.info_criteria["bic"]

    @property
    def hqic(self) -> float:
        """Hannan and Quinn's criterion, ``log det(sigma_u_mle) + 2 log(log(nobs)) k / nobs``."""
        return self.info_criteria["hqic"]

    @property
    def fpe(self) -> float:
        """The final prediction error: the determinant of the one-step forecast covariance."""
        return self.info_criteria["fpe"]
