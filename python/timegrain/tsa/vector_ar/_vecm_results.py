"""A fitted error-correction model: its forecasts, tests, responses and summary."""

from __future__ import annotations

from typing import TYPE_CHECKING, NoReturn, cast

import numpy as np

from timegrain._base import checks
from timegrain._base.distributions import normal_margin
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import UnsupportedError
from timegrain.tsa._summary import Summary, Table
from timegrain.tsa._types import ArrayLike, Names
from timegrain.tsa.vector_ar._bootstrap import VarBootstrap
from timegrain.tsa.vector_ar._estimates import position_of
from timegrain.tsa.vector_ar._matrices import run_recursion
from timegrain.tsa.vector_ar._process import VARProcess
from timegrain.tsa.vector_ar._results import VARResults
from timegrain.tsa.vector_ar._tests import SeriesKeys, normality_test, whiteness_test
from timegrain.tsa.vector_ar._vecm_estimates import VecmEstimates, intervals, significance
from timegrain.tsa.vector_ar.hypothesis_test_results import (
    CausalityTestResults,
    ForecastInterval,
    NormalityTestResults,
    WhitenessTestResults,
)
from timegrain.tsa.vector_ar.irf import IRAnalysis
from timegrain.tsa.vector_ar.var_model import VAR

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class VECMResults(VecmEstimates):
    """A fitted error-correction model.

    Attributes
    ----------
    alpha
        The loadings: how much of each relation's error each series makes up in a step.
    beta
        The relations, one in each column. Its first rows are the identity.
    gamma
        The coefficients of the lagged changes, with the matrices of the lags side by side.
    det_coef, const, seasonal, lin_trend, exog_coefs
        The coefficients of the deterministic terms outside the relations, and its four parts.
    det_coef_coint, const_coint, lin_trend_coint, exog_coint_coefs
        The coefficients of those inside the relations, and its three parts.
    stderr_alpha, stderr_beta, stderr_gamma, stderr_det_coef, stderr_det_coef_coint, stderr_coint
        The standard errors of each. The last has those of `beta` above those of `det_coef_coint`.
    tvalues_alpha, tvalues_beta, tvalues_gamma, tvalues_det_coef, tvalues_det_coef_coint
        Each estimate over its standard error; 0 for the fixed rows of `beta`.
    pvalues_alpha, pvalues_beta, pvalues_gamma, pvalues_det_coef, pvalues_det_coef_coint
        Their two-sided p-values; 0 for the fixed rows of `beta`.
    sigma_u, llf
        The covariance of the errors, and the log-likelihood.
    fittedvalues, resid, nobs
        The prediction of each row from those before it, its error, and the number of such rows.
    model, y_all, exog, exog_coint, names, dates
        The model, its series with one in each row, its regressors, and the labels of the series.
    neqs, k_ar, coint_rank, deterministic, seasons, first_season
        The numbers of series, of lags in levels and of relations; and the deterministic terms.
    """

    @property
    def _process(self) -> VARProcess:
        return VARProcess(self.var_rep, None, self.sigma_u, self.names)

    def ma_rep(self, maxn: int = 10) -> Floats:
        """The response of the levels to a unit shock, as a matrix for each lag from 0.

        Parameters
        ----------
        maxn
            The last lag.
        """
        return self._process.ma_rep(maxn)

    def orth_ma_rep(self, maxn: int = 10, P: ArrayLike | None = None) -> Floats:
        """The response of the levels to uncorrelated shocks, as a matrix for each lag from 0.

        Parameters
        ----------
        maxn
            The last lag.
        P
            The effect of each shock on impact. The default is the Cholesky factor of `sigma_u`.
        """
        return self._process.orth_ma_rep(maxn, P)

    def irf(self, periods: int = 10) -> IRAnalysis:
        """The impulse responses, with their standard errors and plots.

        Parameters
        ----------
        periods
            The last lag.
        """
        return VecmResponses(self, periods)

    def predict(
        self,
        steps: int = 5,
        alpha: float | None = None,
        exog_fc: ArrayLike | None = None,
        exog_coint_fc: ArrayLike | None = None,
    ) -> Floats | ForecastInterval:
        """Forecast the levels, with a row for each step.

        Parameters
        ----------
        steps
            The number of steps.
        alpha
            If given, the forecasts and the lower and upper bounds of intervals with coverage
            ``1 - alpha`` are returned.
        exog_fc
            The next `steps` rows of `exog`, if the model has it.
        exog_coint_fc
            The next ``steps - 1`` rows of `exog_coint`, if the model has it.
        """
        steps = _input.integer("steps", steps, 1, checks.MAX_SPAN)
        model = self.model
        outer = model._outer_columns(_continued(model.data.exog, exog_fc, steps, "exog_fc"))
        inner_exog = _continued(model._inner_exog, exog_coint_fc, steps - 1, "exog_coint_fc")
        inner = model._inner_columns(inner_exog)
        offsets = outer[-steps:] @ self.det_coef.T
        offsets += inner[-steps:] @ self.det_coef_coint @ self.alpha.T
        rows = np.vstack([model.endog[-self.k_ar :], offsets])
        mean = run_recursion(self.var_rep, rows, self.k_ar)[self.k_ar :]
        if alpha is None:
            return mean
        variances = self._process.mse(steps).diagonal(axis1=1, axis2=2)
        margin = normal_margin(alpha) * np.sqrt(variances)
        return ForecastInterval(mean, mean - margin, mean + margin)

    def _var_in_levels(self, n_lags: int) -> VARResults:
        model = VAR(self.model.endog, self.model._unrestricted_terms())
        model.endog_names = self.names
        return model.fit(n_lags, trend="n")

    def test_granger_causality(
        self, caused: SeriesKeys, causing: SeriesKeys | None = None, signif: float = 0.05
    ) -> CausalityTestResults:
        """Test whether the past of some series helps to predict others.

        It is an F test in a VAR with one lag to spare, which makes it valid despite unit roots.

        Parameters
        ----------
        caused, causing
            Names or positions of series. By default all the others are causing.
        signif
            The level of the test.
        """
        var = self._var_in_levels(self.k_ar + 1)
        effects, causes = var._two_groups(caused, causing)
        wald = var._granger_statistic(causes, effects, self.k_ar) * var.nobs / var.df_resid
        return var._granger_results(wald, causes, effects, self.k_ar, "f", signif)

    def test_inst_causality(
        self, causing: SeriesKeys, signif: float = 0.05
    ) -> CausalityTestResults:
        """Test whether the errors of some series are correlated with those of the others.

        Parameters
        ----------
        causing
            Names or positions of series.
        signif
            The level of the test.
        """
        return self._var_in_levels(self.k_ar).test_inst_causality(causing, signif)

    def test_normality(self, signif: float = 0.05) -> NormalityTestResults:
        """Test whether the residuals have the skewness and kurtosis of normal errors.

        Parameters
        ----------
        signif
            The level of the test.
        """
        return normality_test(self.resid, signif)

    def test_whiteness(
        self, nlags: int = 10, signif: float = 0.05, adjusted: bool = False
    ) -> WhitenessTestResults:
        """The portmanteau test. A small p-value speaks for autocorrelated residuals.

        Parameters
        ----------
        nlags
            The last lag.
        signif
            The level of the test.
        adjusted
            Whether to correct the statistic for a small sample.
        """
        n_fitted = self.gamma.size + self.alpha.size
        return whiteness_test(self.resid, self.sigma_u, n_fitted, nlags, signif, adjusted)

    def summary(self, alpha: float = 0.05) -> Summary:
        """Tables of the short-run terms and the loadings of each equation, and of each relation.

        Parameters
        ----------
        alpha
            One less the coverage of the intervals.
        """
        model = self.model
        lagged = [f"L{lag}.{name}" for lag in range(1, self.k_ar) for name in self.names]
        terms: Names = [*model._outer_terms(model.data.exog), *lagged]
        relations: Names = [f"ec{i + 1}" for i in range(self.coint_rank)]
        levels: Names = [*self.names, *model._inner_terms(model._inner_exog)]
        short_run = np.hstack([self.det_coef, self.gamma])
        errors = np.hstack([self.stderr_det_coef, self.stderr_gamma])
        weights = np.vstack([self.beta, self.det_coef_coint]).T
        groups = [
            ("Short-run terms of equation", self.names, terms, short_run, errors),
            ("Loadings (alpha) of equation", self.names, relations, self.alpha, self.stderr_alpha),
            ("Cointegrating relation (beta)", relations, levels, weights, self.stderr_coint.T),
        ]
        tables = [
            _estimates_table(f"{title} {subject}", names, estimates[i], errors[i], alpha)
            for title, subjects, names, estimates, errors in groups
            for i, subject in enumerate(subjects)
            if names
        ]
        return Summary(*tables)

    def plot_forecast(
        self,
        steps: int,
        alpha: float = 0.05,
        plot_conf_int: bool = True,
        n_last_obs: int | None = None,
    ) -> Figure:
        """Draw each series with its forecasts.

        Parameters
        ----------
        steps
            The number of steps.
        alpha
            One less the coverage of the intervals.
        plot_conf_int
            Whether to draw the intervals.
        n_last_obs
            How many rows of the data to draw. The default is all that were fitted.
        """
        from timegrain.tsa._plots.var import plot_forecasts

        forecasts = cast("ForecastInterval", self.predict(steps, checks.share("alpha", alpha)))
        data = self.model.data
        n_shown = self.nobs if n_last_obs is None else _input.integer("n_last_obs", n_last_obs, 1)
        first = max(len(data) - n_shown, 0)
        is_continued = data._regular_index is not None
        index = data.labels(first, len(data) + len(forecasts[0])) if is_continued else None
        shown_alpha = alpha if plot_conf_int else None
        return plot_forecasts(data.endog[first:], forecasts, self.names, index, shown_alpha)

    def plot_data(self, with_presample: bool = False) -> Figure:
        """Draw each series.

        Parameters
        ----------
        with_presample
            Whether to include the first rows, which serve only as lags.
        """
        from timegrain.tsa._plots.univariate import plot_parts

        columns = zip(self.names, self.y_all[:, 0 if with_presample else self.k_ar :], strict=True)
        return plot_parts({name: self.model.data.by_row(values) for name, values in columns})


def _continued(known: Floats, future: ArrayLike | None, n_rows: int, name: str) -> Floats:
    """Regressors with so many more rows."""
    n_columns = known.shape[1]
    if future is None and n_columns * n_rows == 0:
        return np.vstack([known, np.empty((n_rows, n_columns))])
    if n_columns == 0:
        raise InputError(f"{name} was given, but the model has no such regressors; drop it")
    rows = np.empty((0, 0)) if future is None else _input.matrix(future, name)
    if len(rows) < n_rows or rows.shape[1] != n_columns:
        raise InputError(f"{name} must give {n_rows} further rows of {n_columns} regressors")
    return np.vstack([known, rows[:n_rows]])


def _estimates_table(
    title: str, names: Names, estimates: Floats, errors: Floats, alpha: float
) -> Table:
    bounds = intervals(estimates, errors, alpha)
    _, t_ratios, pvalues = significance(estimates, errors)
    headings = ["", "coef", "std err", "z", "P>|z|", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
    shown = [f"{pvalue:.3f}" for pvalue in pvalues]
    figures = (estimates, errors, t_ratios, shown, bounds["lower"], bounds["upper"])
    return Table([headings, *zip(names, *figures, strict=True)], title)


class LevelsProcess(VARProcess):
    """A fitted error-correction model as a VAR in levels, with what its responses need."""

    names: Names

    def __init__(self, fit: VECMResults) -> None:
        super().__init__(fit.var_rep, None, fit.sigma_u, fit.names)
        self.nobs = fit.nobs
        self._covariance = fit.cov_var_repr

    def _lag_covariance(self) -> Floats:
        return self._covariance

    def get_eq_index(self, name: int | str) -> int:
        """The position of a series."""
        return position_of(name, self.names)

    def irf_errband_mc(self, *args: object, **kwargs: object) -> NoReturn:
        """Not supported."""
        raise UnsupportedError("simulated bands are not supported for an error-correction model")


class VecmResponses(IRAnalysis):
    """The responses of series with unit roots, whose sums grow without limit."""

    def __init__(self, fit: VECMResults, periods: int) -> None:
        super().__init__(cast("VarBootstrap", LevelsProcess(fit)), None, periods)

    def _set_long_run(self) -> None:
        self.lr_effects = np.full((self.neqs, self.neqs), np.nan)
        self.orth_lr_effects = self.lr_effects
