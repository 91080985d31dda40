"""Tests on a fitted vector autoregression. They are methods of its results."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa._input import flag, integer, option
from timegrain.tsa.vector_ar._process import cholesky
from timegrain.tsa.vector_ar.hypothesis_test_results import (
    CausalityTestResults,
    NormalityTestResults,
    WhitenessTestResults,
)

if TYPE_CHECKING:
    from timegrain.tsa.vector_ar._results import VARResults


def autocovariances(rows: Floats, nlags: int) -> Floats:
    centred, n = rows - rows.mean(axis=0), len(rows)
    lags = range(integer("nlags", nlags, 0, n - 1) + 1)
    return np.array([centred[lag:].T @ centred[: n - lag] for lag in lags]) / n


def _groups(fit: VARResults, first: Any, second: Any = None) -> tuple[list[int], list[int]]:
    """The positions of two groups of series; by default the second is all the others."""

    def positions(given: Any) -> list[int]:
        listed = given if isinstance(given, list | tuple) else [given]
        return list(dict.fromkeys(map(fit.get_eq_index, listed)))

    own = positions(first)
    others = [i for i in range(fit.neqs) if i not in own] if second is None else positions(second)
    if not (own and others):
        raise InputError("the test needs at least one series on each side")
    return own, others


def _sides(fit: VARResults, causing: list[int], caused: list[int], verb: str) -> dict[str, Any]:
    names = [[fit.names[i] for i in group] for group in (causing, caused)]
    subject, target = (", ".join(map(str, group)) for group in names)
    h0 = f"{subject} {'does' if len(causing) == 1 else 'do'} not {verb} {target}"
    return {"causing": names[0], "caused": names[1], "h0": h0}


def _whitened(rows: Floats, covariance: Floats) -> Floats:
    return np.linalg.solve(cholesky(covariance), rows.T).T  # type: ignore[return-value]


def granger_causality(
    self: VARResults, caused: Any, causing: Any = None, kind: str = "f", signif: float = 0.05
) -> CausalityTestResults:
    """Whether the past of `causing`, by default all other series, helps to predict `caused`."""
    (caused, causing), kind = _groups(self, caused, causing), option("kind", kind, "f", "wald")
    if self.k_ar == 0:
        raise InputError("the model has no lags, so there is nothing to test")
    rows = [self.k_exog + lag * self.neqs + i for lag in range(self.k_ar) for i in causing]
    block = _whitened(
        self._fit.coefficients[np.ix_(rows, caused)], self._sigma[np.ix_(caused, caused)]
    )
    wald = (_whitened(block.T, self._fit.unscaled[np.ix_(rows, rows)]) ** 2).sum()
    method, statistic, df = "Wald", wald, block.size
    if kind == "f":
        method, statistic, df = "F", wald / df, (df, self.neqs * self.df_resid)  # type: ignore[assignment]
    sides, title = (
        _sides(self, causing, caused, "Granger-cause"),
        f"Granger causality {method}-test",
    )
    return CausalityTestResults(
        statistic, df, signif, title, **sides, test="granger", method=method
    )


def instantaneous_causality(
    self: VARResults, causing: Any, signif: float = 0.05
) -> CausalityTestResults:
    """Whether the errors of `causing` are correlated with those of the other series."""
    (causing, caused), sigma = _groups(self, causing), self._sigma
    i, j = (grid.ravel() for grid in np.meshgrid(causing, caused))
    spread = sigma[np.ix_(i, i)] * sigma[np.ix_(j, j)] + sigma[np.ix_(i, j)] * sigma[np.ix_(j, i)]
    statistic = self.nobs * (_whitened(sigma[i, j], spread) ** 2).sum()
    sides, title = _sides(self, causing, caused, "instantaneously cause"), "Instantaneous causality"
    return CausalityTestResults(
        statistic, len(i), signif, title, **sides, test="inst", method="Wald"
    )


def whiteness(
    self: VARResults, nlags: int = 10, signif: float = 0.05, adjusted: bool = False
) -> WhitenessTestResults:
    """The portmanteau test of the residuals up to `nlags`, which must exceed the order."""
    nlags, n = integer("nlags", nlags, self.k_ar + 1, self.nobs - 1), self.nobs
    white = _whitened(self._residuals, self.resid_acov(0)[0])
    squares = (autocovariances(white, nlags)[1:] ** 2).sum(axis=(1, 2))
    statistic = (n * n * squares / (n - np.arange(1, nlags + 1) * flag("adjusted", adjusted))).sum()
    h0, df = f"the residuals are uncorrelated up to lag {nlags}", self.neqs**2 * (nlags - self.k_ar)
    more = {"lags": nlags, "adjusted": adjusted, "method": "Portmanteau"}
    return WhitenessTestResults(statistic, df, signif, "Portmanteau test", h0, **more)


def normality(self: VARResults, signif: float = 0.05) -> NormalityTestResults:
    """The Jarque-Bera test of the residuals, made uncorrelated."""
    white = _whitened(self._residuals - self._residuals.mean(axis=0), self.resid_acov(0)[0])
    skewness, excess = (white**3).mean(axis=0), (white**4).mean(axis=0) - 3
    statistic = self.nobs * (skewness @ skewness / 6 + excess @ excess / 24)
    title, h0 = "Skewness and kurtosis test", "the errors are normal"
    return NormalityTestResults(statistic, 2 * self.neqs, signif, title, h0, method="Jarque-bera")
