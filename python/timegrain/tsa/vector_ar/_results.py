"""A fitted vector autoregression."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain._base import checks
from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import none_of
from timegrain.tsa._input import ArrayLike, flag, integer
from timegrain.tsa._least_squares import TRENDS, Regression, autoregress, powers
from timegrain.tsa._summary import Summary, Table, facts
from timegrain.tsa.vector_ar import _tests
from timegrain.tsa.vector_ar._process import (
    SINGULAR,
    VARProcess,
    cholesky,
    correlations,
    ma_weights,
    recursion,
)
from timegrain.tsa.vector_ar.hypothesis_test_results import ErrorBand
from timegrain.tsa.vector_ar.irf import FEVD, IRAnalysis

if TYPE_CHECKING:
    from timegrain.tsa.vector_ar.var_model import VAR


def _log_determinant(fit: Regression, rows: int) -> float:
    """Of the errors' covariance by maximum likelihood."""
    pivots, responses = cholesky(fit.products).diagonal(), fit.triangle[:, fit.count :]
    if (pivots < 1e-13 * np.abs(responses).max(axis=0)).any() or (
        pivots**2 < 1e-14 * fit.products.diagonal()
    ).any():
        raise InputError(SINGULAR)
    return float(2 * np.log(pivots).sum() - len(pivots) * math.log(rows))


def criteria(fit: Regression, rows: int) -> dict[str, float]:
    width, spread = len(fit.products), _log_determinant(fit, rows)
    share, inflation = fit.count * width / rows, (rows + fit.count) / (rows - fit.count)
    return {
        "aic": spread + 2 * share,
        "bic": spread + math.log(rows) * share,
        "hqic": spread + 2 * math.log(math.log(rows)) * share,
        "fpe": float(np.exp(spread + width * math.log(inflation))),
    }


def _matrices(fit: Regression, lags: int) -> Floats:
    width = len(fit.products)
    own = fit.coefficients[fit.count - lags * width :]
    return own.reshape(lags, width, width).swapaxes(1, 2).copy()


class VARResults(VARProcess):
    """`params` has a column for each equation, and a row for each of `exog_names`."""

    def __init__(self, model: VAR, fit: Regression, lags: int, trend: str) -> None:
        self.model, self.data, self._fit, self.trend = model, model.data, fit, trend
        self.endog, self.exog, self.names = model.endog, model.exog, model.endog_names
        self.k_ar, self.neqs, self.n_totobs = lags, model.neqs, model.n_totobs
        self.nobs, self.dates = self.n_totobs - lags, self.data.row_labels
        self.df_model, self.df_resid = fit.count, self.nobs - fit.count
        self.k_trend, self.k_exog_user = len(TRENDS[trend]), self.data.exog.shape[1]
        self.k_exog = self.k_trend + self.k_exog_user
        self.coefs, self.coefs_exog = _matrices(fit, lags), fit.coefficients[: self.k_exog].T
        self.intercept = fit.coefficients[0] if self.k_trend else np.zeros(self.neqs)
        self._sigma = fit.products / self.df_resid

    @cached_property
    def exog_names(self) -> list[Any]:
        own = self.data.exog_names or [f"exog{i}" for i in range(self.k_exog_user)]
        past = [f"L{lag + 1}.{name}" for lag in range(self.k_ar) for name in self.names]
        return ["const", "trend", "trend**2"][: self.k_trend] + own + past

    @cached_property
    def endog_lagged(self) -> Floats:
        """The regressors."""
        past = [self.endog[self.k_ar - lag : -lag] for lag in range(1, self.k_ar + 1)]
        return np.hstack([self.model._fixed(self.trend)[self.k_ar :], *past])

    def _by_regressor(self, values: Floats) -> Any:
        return (
            values if self.dates is None else self.data.by_name(values, self.exog_names, self.names)
        )

    @cached_property
    def _errors(self) -> Floats:
        return np.sqrt(np.outer(self._fit.unscaled.diagonal(), self._sigma.diagonal()))

    @cached_property
    def _residuals(self) -> Floats:
        return self.endog[self.k_ar :] - self.endog_lagged @ self._fit.coefficients

    @property
    def params(self) -> Any:
        return self._by_regressor(self._fit.coefficients.copy())

    @property
    def bse(self) -> Any:
        return self._by_regressor(self._errors.copy())

    stderr = bse

    @property
    def tvalues(self) -> Any:
        return self.params / self.bse

    @property
    def pvalues(self) -> Any:
        return self._by_regressor(2 * survival("normal", np.abs(np.asarray(self.tvalues))))

    def cov_params(self) -> Any:
        """Of the parameters, read row by row."""
        _input.check_size((self.df_model * self.neqs) ** 2, "the covariance")
        covariance = np.kron(self._fit.unscaled, self._sigma)
        if self.dates is None:
            return covariance
        index = _input.pandas().MultiIndex.from_product([self.exog_names, self.names])
        return self.data.by_name(covariance, index, index)

    @property
    def sigma_u(self) -> Any:
        return self.data.by_name(self._sigma, self.names, self.names)

    @property
    def sigma_u_mle(self) -> Any:
        return self.sigma_u * self.df_resid / self.nobs

    @property
    def resid(self) -> Any:
        return self.data.by_row(self._residuals.copy(), self.names)

    @property
    def fittedvalues(self) -> Any:
        return self.data.by_row(self.endog[self.k_ar :] - self._residuals, self.names)

    @property
    def resid_corr(self) -> Floats:
        return self.resid_acorr(0)[0]

    @property
    def llf(self) -> float:
        constant = self.neqs * (math.log(math.tau) + 1)
        return -0.5 * self.nobs * (constant + _log_determinant(self._fit, self.nobs))

    @property
    def detomega(self) -> float:
        return float(np.linalg.det(self._sigma))

    @cached_property
    def info_criteria(self) -> dict[str, float]:
        return criteria(self._fit, self.nobs)

    aic = property(lambda self: self.info_criteria["aic"])
    bic = property(lambda self: self.info_criteria["bic"])
    hqic = property(lambda self: self.info_criteria["hqic"])
    fpe = property(lambda self: self.info_criteria["fpe"])

    @property
    def roots(self) -> Any:
        """Of the determinant of the lag polynomial, largest first."""
        zeros = np.linalg.eigvals(self._companion)[: self.k_ar * self.neqs] ** -1
        return zeros[np.argsort(np.abs(zeros))[::-1]]

    def get_eq_index(self, name: Any) -> int:
        """The position of a series given by its name or its position."""
        if checks.is_integer(name):
            return integer("a series' position", name, 0, self.neqs - 1)
        if not isinstance(name, str) or name not in self.names:
            raise InputError(f"{checks.quoted(name)} is not among the series {self.names}")
        return self.names.index(name)

    def sample_acov(self, nlags: int = 1) -> Floats:
        return _tests.autocovariances(self.endog[self.k_ar :], nlags)

    def sample_acorr(self, nlags: int = 1) -> Floats:
        return correlations(self.sample_acov(nlags))

    def resid_acov(self, nlags: int = 1) -> Floats:
        return _tests.autocovariances(self._residuals, nlags)

    def resid_acorr(self, nlags: int = 1) -> Floats:
        return correlations(self.resid_acov(nlags))

    def _drift(self, steps: int, exog_future: ArrayLike) -> Floats:
        exog = self.data.exog_until(self.n_totobs + steps, exog_future, "exog_future")[-steps:]
        return (
            np.hstack([powers(range(self.k_trend), steps, self.n_totobs + 1), exog])
            @ self.coefs_exog.T
        )

    def _own_drift(self, steps: int | None) -> Floats:
        if self.k_exog_user == 0 and self.k_trend <= 1:
            return super()._own_drift(steps)
        if steps not in (None, self.nobs):
            raise InputError(f"with a trend or exog, steps must be the {self.nobs} rows fitted")
        return self.endog_lagged[:, : self.k_exog] @ self.coefs_exog.T

    def irf(
        self, periods: int = 10, var_decomp: ArrayLike = None, var_order: Any = None
    ) -> IRAnalysis:
        """The responses up to lag `periods`. `var_decomp` replaces the Cholesky factor."""
        none_of(var_order=var_order)
        return IRAnalysis(self, var_decomp, periods)

    def fevd(self, periods: int = 10, var_decomp: ArrayLike = None) -> FEVD:
        """Each shock's share of the forecast error variances, up to so many steps."""
        return FEVD(self, var_decomp, periods)

    def irf_resim(
        self,
        orth: bool = False,
        repl: int = 1000,
        steps: int = 10,
        rng: Any = None,
        burn: int = 100,
        cum: bool = False,
    ) -> Floats:
        """The responses of the model refitted to each of `repl` series simulated from it."""
        repl, steps, burn = integer("repl", repl, 1), integer("steps", steps), integer("burn", burn)
        _input.check_size(max(repl * (steps + 1) * self.neqs, burn) * self.neqs, "the simulation")
        fixed, rng, root = self.model._fixed(self.trend), _input.generator(rng), self._impact(None)
        drift = (fixed @ self.coefs_exog.T)[np.maximum(np.arange(-burn, self.n_totobs), 0)]
        found = np.empty((repl, steps + 1, self.neqs, self.neqs))
        for responses in found:
            rows = recursion(self.coefs, drift + rng.standard_normal(drift.shape) @ root.T, 0)
            fit = autoregress(fixed, rows[burn:], range(1, self.k_ar + 1), self.k_ar)
            responses[:] = ma_weights(_matrices(fit, self.k_ar), steps)
            if flag("orth", orth):
                responses[:] = responses @ cholesky(fit.products / self.df_resid)
        return found.cumsum(axis=1) if flag("cum", cum) else found

    def irf_errband_mc(
        self,
        orth: bool = False,
        repl: int = 1000,
        steps: int = 10,
        signif: float = 0.05,
        rng: Any = None,
        burn: int = 100,
        cum: bool = False,
    ) -> ErrorBand:
        """The quantiles of :meth:`irf_resim` that leave out a share `signif`."""
        tail = checks.share("signif", signif) / 2
        draws = self.irf_resim(orth, repl, steps, rng, burn, cum)
        return ErrorBand(
            *np.quantile(draws, [tail, 1 - tail], axis=0, method="closest_observation")
        )

    test_causality = _tests.granger_causality
    test_inst_causality = _tests.instantaneous_causality
    test_whiteness = _tests.whiteness
    test_normality = _tests.normality

    def summary(self) -> Summary:
        entries = {"No. of Equations": self.neqs, "Lags": self.k_ar, "Nobs": self.nobs}
        entries |= {
            "Log likelihood": self.llf,
            **{k.upper(): v for k, v in self.info_criteria.items()},
        }
        tables = [facts("VAR Results, by least squares", entries)]
        columns = np.array([self.params, self.bse, self.tvalues, self.pvalues]).T
        for name, rows in zip(self.names, columns, strict=True):
            body = [(label, *row) for label, row in zip(self.exog_names, rows, strict=True)]
            head = ("", "coefficient", "std. error", "t-stat", "prob")
            tables.append(Table([head, *body], f"Results for equation {name}"))
        body = [(name, *row) for name, row in zip(self.names, self.resid_corr, strict=True)]
        return Summary(
            *tables, Table([("", *self.names), *body], "Correlation matrix of residuals")
        )

    def plot(self) -> Any:
        """A figure of the series."""
        from timegrain.tsa._plots.univariate import plot_parts

        return plot_parts(dict(zip(self.names, map(self.data.by_row, self.endog.T), strict=True)))

    def plot_forecast(self, steps: int, alpha: float = 0.05, plot_stderr: bool = True) -> Any:
        """A figure of each series and its forecasts."""
        from timegrain.tsa._plots.var import plot_forecasts

        return plot_forecasts(
            self, self.forecast_interval(self.endog, steps, alpha), alpha if plot_stderr else None
        )

    def plot_acorr(self, nlags: int = 10, resid: bool = True, linewidth: float = 8) -> Any:
        """A figure of the residuals' correlations across lags, or of the model's own."""
        from timegrain.tsa._plots.var import plot_correlations

        if not resid:
            return plot_correlations(self.acorr(nlags), self.names, "of the model", linewidth)
        values = self.resid_acorr(nlags)
        return plot_correlations(
            values, self.names, "of the residuals", linewidth, 2 / self.nobs**0.5
        )

    def plot_sample_acorr(self, nlags: int = 10, linewidth: float = 8) -> Any:
        """A figure of the series' correlations across lags."""
        from timegrain.tsa._plots.var import plot_correlations

        return plot_correlations(self.sample_acorr(nlags), self.names, "of the data", linewidth)
