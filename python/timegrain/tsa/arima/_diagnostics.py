"""The tests, the summary and the plot by which an ARIMA model's results are judged."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa._correlations.auto import acf, ljung_box
from timegrain.tsa._errors import refuse_options, require_default
from timegrain.tsa._input import flag, integer
from timegrain.tsa._moments import jarque_bera
from timegrain.tsa._summary import Summary, Table, facts_table
from timegrain.tsa._types import FigureSize
from timegrain.tsa.arima._estimates import ArimaEstimates

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class ArimaDiagnostics(ArimaEstimates):
    """The methods of `ARIMAResults` that examine its standardised residuals."""

    @property
    def _counted_residuals(self) -> Floats:
        """The standardised residuals, without those that are missing or used up by differences."""
        standardized = self._innovations.standardized()
        return standardized[~np.isnan(standardized)]

    def test_normality(self, method: str | None) -> Floats:
        """The Jarque-Bera test. A small p-value speaks against normal residuals.

        Parameters
        ----------
        method
            "jarquebera" or None, which mean the same.

        Returns
        -------
        ndarray
            One row: the statistic, its p-value, the skewness and the kurtosis.
        """
        require_default("method", method or "jarquebera", "jarquebera")
        return np.array([jarque_bera(self._counted_residuals)])

    def test_heteroskedasticity(
        self, method: str | None, alternative: str = "two-sided", use_f: bool = True
    ) -> Floats:
        """Compare the variance of the last third of the residuals with that of the first.

        A small p-value speaks for a change in either direction.

        Parameters
        ----------
        method
            "breakvar" or None, which mean the same.
        alternative
            What the variance does if it is not constant: "increasing", "decreasing" or "two-sided".
        use_f
            Whether to use the F distribution, or the chi-squared that it tends to.

        Returns
        -------
        ndarray
            One row: the last third's sum of squares over the first third's, and its p-value.
        """
        from timegrain.tsa._break_variance import breakvar_heteroskedasticity_test

        require_default("method", method or "breakvar", "breakvar")
        residuals = self._counted_residuals
        third = round(len(residuals) / 3)
        if third < 2 or not residuals[:third].any():
            raise InputError("the series is too short or too even to compare its thirds")
        return np.array([breakvar_heteroskedasticity_test(residuals, third, alternative, use_f)])

    def test_serial_correlation(
        self, method: str | None, df_adjust: bool = False, lags: int | None = None
    ) -> Floats:
        """The Ljung-Box test. A small p-value speaks for autocorrelated residuals.

        Parameters
        ----------
        method
            "ljungbox" or None, which mean the same.
        df_adjust
            Whether each parameter other than the variance takes away a degree of freedom.
        lags
            The longest lag. The default is two seasons, or 10 without a season, but at most a
            fifth of the residuals.

        Returns
        -------
        ndarray
            Of shape ``(1, 2, lags)``: the statistics up to each lag from 1, then their p-values.
        """
        from timegrain.tsa._diagnostics import default_test_lags

        require_default("method", method or "ljungbox", "ljungbox")
        residuals = self._counted_residuals
        if lags is None:
            lags = default_test_lags(len(residuals), self.model._period)
        lags = integer("lags", lags, 1, len(residuals) - 1)
        statistics = ljung_box(acf(residuals, nlags=lags)[1:], len(residuals))
        df = np.arange(1, lags + 1)
        if flag("df_adjust", df_adjust):
            df -= self.df_model - 1
        return np.array([[statistics, survival("chi2", statistics, df)]])

    def summary(self, alpha: float = 0.05, start: object = None) -> Summary:
        """Tables of the fit, the estimates and, if the data allow them, tests of the residuals.

        Parameters
        ----------
        alpha
            The chance that an interval misses: 0.05 gives 95% intervals.
        start
            Not supported: anything but None raises `NotImplementedError`.

        Returns
        -------
        Summary
            Print it, or call its ``as_text``, ``as_html`` or ``as_csv``.
        """
        refuse_options(start=start)
        kind = "SARIMAX" if self.model._has_inner_trend else "ARIMA"
        name = f"{kind}{self.model.order}"
        if any(self.model.seasonal_order[:-1]):
            name += f"x{self.model.seasonal_order}"
        try:
            further = [self._diagnostics_table()]
        except InputError:
            further = []
        return self._summary(f"{kind} Results", alpha, {"Model": name}, *further)

    def _diagnostics_table(self) -> Table:
        ljung_box_q, ljung_box_pvalue = self.test_serial_correlation(None, lags=1).ravel()
        variance_ratio, variance_pvalue = self.test_heteroskedasticity(None).ravel()
        normality, normality_pvalue, skewness, kurtosis = self.test_normality(None).ravel()
        facts = {
            "Ljung-Box (L1) (Q)": ljung_box_q,
            "Prob(Q)": ljung_box_pvalue,
            "Heteroskedasticity (H)": variance_ratio,
            "Prob(H)": variance_pvalue,
            "Jarque-Bera (JB)": normality,
            "Prob(JB)": normality_pvalue,
            "Skew": skewness,
            "Kurtosis": kurtosis,
        }
        return facts_table("", facts)

    def plot_diagnostics(
        self,
        variable: int = 0,
        lags: int = 10,
        fig: Figure | None = None,
        figsize: FigureSize | None = None,
        **kwargs: object,
    ) -> Figure:
        """Draw the standardised residuals, and their histogram, quantiles and correlogram.

        Parameters
        ----------
        lags
            The longest lag of the correlogram.
        fig
            The figure to draw in. By default a new one is made.
        figsize
            The width and height of a new figure, in inches.
        variable
            The position of the series. There is only one, so it must be 0.
        **kwargs
            Not supported: any further keyword raises `NotImplementedError`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from timegrain.tsa._plots.univariate import plot_residuals

        require_default("variable", variable, 0)
        refuse_options(kwargs)
        standardized = self.data.by_row(self._innovations.standardized())
        return plot_residuals(standardized, lags, fig, figsize)
