"""Tests of causality in a fitted vector autoregression, and of its residuals."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa._input import flag, integer, option
from timegrain.tsa._types import Names
from timegrain.tsa.vector_ar._estimates import VarEstimates
from timegrain.tsa.vector_ar._matrices import sample_autocovariances, whiten_rows
from timegrain.tsa.vector_ar.hypothesis_test_results import (
    CausalityTestResults,
    NormalityTestResults,
    WhitenessTestResults,
)

SeriesKeys: TypeAlias = int | str | list[int] | list[str] | tuple[int | str, ...]


class VarTests(VarEstimates):
    """The methods of `VARResults` that test hypotheses."""

    def test_causality(
        self,
        caused: SeriesKeys,
        causing: SeriesKeys | None = None,
        kind: str = "f",
        signif: float = 0.05,
    ) -> CausalityTestResults:
        """Granger's test. A small p-value means that the past of `causing` helps to predict.

        Parameters
        ----------
        caused
            The series to predict, as a name or a position, or a list of them.
        causing
            The possible causes, in the same form. By default they are all the other series.
        kind
            "f" for the F distribution, or "wald" for chi-squared.
        signif
            The level of the test: the chance of rejecting a true hypothesis.

        Returns
        -------
        CausalityTestResults
            It has ``test_statistic``, ``pvalue``, ``conclusion`` and ``summary()``.
        """
        effects, causes = self._two_groups(caused, causing)
        kind = option("kind", kind, "f", "wald")
        if self.k_ar == 0:
            raise InputError("the model has no lags, so there is nothing to test")
        statistic = self._granger_statistic(causes, effects, self.k_ar)
        return self._granger_results(statistic, causes, effects, self.k_ar, kind, signif)

    def _granger_results(
        self,
        statistic: float,
        causes: list[int],
        effects: list[int],
        n_lags: int,
        kind: str,
        signif: float,
    ) -> CausalityTestResults:
        """The test with this Wald statistic for the first so many lags."""
        n_restrictions = n_lags * len(causes) * len(effects)
        df: int | tuple[int, int] = n_restrictions
        method = "Wald"
        if kind == "f":
            statistic = statistic / n_restrictions
            df = (n_restrictions, self.neqs * self.df_resid)
            method = "F"
        return CausalityTestResults(
            statistic,
            df,
            signif,
            title=f"Granger causality {method}-test",
            h0=self._no_causality_text(causes, "Granger-cause", effects),
            causing=self._names_of(causes),
            caused=self._names_of(effects),
            test="granger",
            method=method,
        )

    def _granger_statistic(self, causes: list[int], effects: list[int], n_lags: int) -> float:
        """Wald's statistic for the coefficients of the causes' lags in the effects' equations."""
        rows = [self.k_exog + lag * self.neqs + i for lag in range(n_lags) for i in causes]
        coefficients = self._regression.coefficients[np.ix_(rows, effects)]
        # Their covariance is a Kronecker product, so each side of the block is whitened in turn.
        across = whiten_rows(coefficients, self._error_covariance[np.ix_(effects, effects)])
        whitened = whiten_rows(across.T, self._regression.unscaled_covariance[np.ix_(rows, rows)])
        statistic: float = (whitened**2).sum()
        return statistic

    def test_inst_causality(
        self, causing: SeriesKeys, signif: float = 0.05
    ) -> CausalityTestResults:
        """Test for instantaneous causality.

        A small p-value means that the errors of `causing` are correlated with those of the other
        series.

        Parameters
        ----------
        causing
            A series, as a name or a position, or a list of them.
        signif
            The level of the test: the chance of rejecting a true hypothesis.

        Returns
        -------
        CausalityTestResults
            It has ``test_statistic``, ``pvalue``, ``conclusion`` and ``summary()``.
        """
        causes, effects = self._two_groups(causing, None)
        sigma = self._error_covariance
        i, j = (grid.ravel() for grid in np.meshgrid(causes, effects))
        # This is the covariance of the estimates of the entries sigma[i, j], times `nobs`.
        covariance = (
            sigma[np.ix_(i, i)] * sigma[np.ix_(j, j)] + sigma[np.ix_(i, j)] * sigma[np.ix_(j, i)]
        )
        statistic = self.nobs * (whiten_rows(sigma[i, j], covariance) ** 2).sum()
        return CausalityTestResults(
            statistic,
            len(i),
            signif,
            title="Instantaneous causality",
            h0=self._no_causality_text(causes, "instantaneously cause", effects),
            causing=self._names_of(causes),
            caused=self._names_of(effects),
            test="inst",
            method="Wald",
        )

    def _two_groups(
        self, first: SeriesKeys, second: SeriesKeys | None
    ) -> tuple[list[int], list[int]]:
        """The positions of two groups of series. By default the second is all the others."""
        first_group = self._positions_of(first)
        if second is None:
            second_group = [i for i in range(self.neqs) if i not in first_group]
        else:
            second_group = self._positions_of(second)
        if not (first_group and second_group):
            raise InputError("the test needs at least one series on each side")
        return first_group, second_group

    def _positions_of(self, keys: SeriesKeys) -> list[int]:
        """The positions of these series, without repeats."""
        listed = keys if isinstance(keys, list | tuple) else [keys]
        return list(dict.fromkeys(self.get_eq_index(key) for key in listed))

    def _names_of(self, positions: list[int]) -> Names:
        return [self.names[i] for i in positions]

    def _no_causality_text(self, causes: list[int], verb: str, effects: list[int]) -> str:
        subject = ", ".join(map(str, self._names_of(causes)))
        target = ", ".join(map(str, self._names_of(effects)))
        auxiliary = "does" if len(causes) == 1 else "do"
        return f"{subject} {auxiliary} not {verb} {target}"

    def test_whiteness(
        self, nlags: int = 10, signif: float = 0.05, adjusted: bool = False
    ) -> WhitenessTestResults:
        """The portmanteau test. A small p-value speaks for autocorrelated residuals.

        Parameters
        ----------
        nlags
            The longest lag, which must exceed the order of the model.
        signif
            The level of the test: the chance of rejecting a true hypothesis.
        adjusted
            Whether the statistic is adjusted for small samples, in the manner of Ljung and Box.

        Returns
        -------
        WhitenessTestResults
            It has ``test_statistic``, ``pvalue``, ``conclusion`` and ``summary()``.
        """
        covariance = self.resid_acov(0)[0]
        return whiteness_test(self._residuals, covariance, self.coefs.size, nlags, signif, adjusted)

    def test_normality(self, signif: float = 0.05) -> NormalityTestResults:
        """The Jarque-Bera test of all the residuals. A small p-value speaks against normal errors.

        The residuals are first made uncorrelated, so the order of the series matters.

        Parameters
        ----------
        signif
            The level of the test: the chance of rejecting a true hypothesis.

        Returns
        -------
        NormalityTestResults
            It has ``test_statistic``, ``pvalue``, ``conclusion`` and ``summary()``.
        """
        return normality_test(self._residuals, signif)


def whiteness_test(
    residuals: Floats, covariance: Floats, n_fitted: int, nlags: int, signif: float, adjusted: bool
) -> WhitenessTestResults:
    """The portmanteau test of the residuals of a model with so many coefficients of lags."""
    nobs, n_series = residuals.shape
    nlags = integer("nlags", nlags, n_fitted // n_series**2 + 1, nobs - 1)
    whitened = whiten_rows(residuals, covariance)
    squares = (sample_autocovariances(whitened, nlags)[1:] ** 2).sum(axis=(1, 2))
    divisors = nobs - np.arange(1, nlags + 1) if flag("adjusted", adjusted) else nobs
    return WhitenessTestResults(
        (nobs * nobs * squares / divisors).sum(),
        n_series**2 * nlags - n_fitted,
        signif,
        title="Portmanteau test",
        h0=f"the residuals are uncorrelated up to lag {nlags}",
        lags=nlags,
        adjusted=adjusted,
        method="Portmanteau",
    )


def normality_test(residuals: Floats, signif: float) -> NormalityTestResults:
    """The Jarque-Bera test of the residuals, once they are made uncorrelated."""
    centred = residuals - residuals.mean(axis=0)
    whitened = whiten_rows(centred, sample_autocovariances(residuals, 0)[0])
    skewness = (whitened**3).mean(axis=0)
    excess_kurtosis = (whitened**4).mean(axis=0) - 3
    return NormalityTestResults(
        len(residuals) * (skewness @ skewness / 6 + excess_kurtosis @ excess_kurtosis / 24),
        2 * residuals.shape[1],
        signif,
        title="Skewness and kurtosis test",
        h0="the errors are normal",
        method="Jarque-bera",
    )
