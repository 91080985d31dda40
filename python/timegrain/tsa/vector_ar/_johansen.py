"""Johansen's tests for the number of cointegrating relations."""

from __future__ import annotations

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import warn
from timegrain.tsa._summary import Table
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.tsatools import detrend
from timegrain.tsa.vector_ar._johansen_tables import LARGEST_EIGENVALUE, TRACE, CriticalValues
from timegrain.tsa.vector_ar._reduced_rank import canonical_correlations, lagged_changes

_LEVELS = (0.1, 0.05, 0.01)


class JohansenTestResult(Stored):
    """Johansen's statistics. Entry ``r`` of each tests that there are at most ``r`` relations.

    Attributes
    ----------
    trace_stat, lr1
        The trace statistics, against any more relations.
    trace_stat_crit_vals, cvt
        A row of their critical values at 10%, 5% and 1%.
    max_eig_stat, lr2
        The statistics of the largest eigenvalue, against one more.
    max_eig_stat_crit_vals, cvm
        A row of their critical values at 10%, 5% and 1%.
    eig, evec, ind
        The eigenvalues from the largest, a column of weights for each, and their numbers.
    r0t, rkt
        What the lagged changes leave of the changes, and of the levels.
    meth
        "johansen".
    """

    meth = "johansen"

    def __init__(self, eig: Floats, evec: Floats, r0t: Floats, rkt: Floats, order: int) -> None:
        self.eig = eig
        self.evec = evec
        self.ind = np.arange(len(eig))
        self.r0t = r0t
        self.rkt = rkt
        self.max_eig_stat = -len(r0t) * np.log1p(-eig)
        self.trace_stat = self.max_eig_stat[::-1].cumsum()[::-1]
        self.max_eig_stat_crit_vals = _critical_values(LARGEST_EIGENVALUE, order, len(eig))
        self.trace_stat_crit_vals = _critical_values(TRACE, order, len(eig))
        self.lr1 = self.trace_stat
        self.lr2 = self.max_eig_stat
        self.cvt = self.trace_stat_crit_vals
        self.cvm = self.max_eig_stat_crit_vals


def _critical_values(table: CriticalValues, order: int, n_series: int) -> Floats:
    known = table.get(order, [])[:n_series]
    return np.array([*known, *[(np.nan,) * len(_LEVELS)] * (n_series - len(known))])[::-1]


def coint_johansen(endog: ArrayLike, det_order: int, k_ar_diff: int) -> JohansenTestResult:
    """Test how many combinations of the series are stationary.

    Parameters
    ----------
    endog
        A table with a series in each column.
    det_order
        -1 for no trend, 0 for a constant, and 1 for a line. Critical values are NaN, with a
        warning, for a higher order or over 12 series.
    k_ar_diff
        The number of lagged changes.

    Returns
    -------
    JohansenTestResult
        The statistics and their critical values.

    References
    ----------
    Johansen (1991), Estimation and hypothesis testing of cointegration vectors in Gaussian vector
    autoregressive models, Econometrica 59.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.vector_ar.vecm import coint_johansen
    >>> noise = np.random.default_rng(0).normal(size=(300, 3))
    >>> test = coint_johansen(noise[:, :1].cumsum(axis=0) + noise[:, 1:], -1, 1)
    >>> test.trace_stat > test.trace_stat_crit_vals[:, 1]
    array([ True, False])
    """
    values = _input.matrix(endog, "endog")
    order = _input.integer("det_order", det_order, -1, _input.MAX_LAGS)
    n_lags = _input.integer("k_ar_diff", k_ar_diff, 0, min(len(values) - 2, _input.MAX_LAGS))
    n_series = values.shape[1]
    if n_series == 0 or (values == values[0]).all(axis=0).any():
        raise InputError("endog needs columns that vary")
    scales = np.abs(values).max(axis=0)
    values = values / scales if order < 0 else np.asarray(detrend(values / scales, order))
    changes = np.diff(values, axis=0)
    short_run = lagged_changes(changes, n_lags)
    if order >= 0:
        short_run = np.column_stack([np.ones(len(short_run)), short_run])
    # Given the lagged changes, the level at any lag from 1 to theirs leaves the same residual.
    levels = values[n_lags:-1]
    squares, vectors, regression = canonical_correlations(changes[n_lags:], levels, short_run)
    residuals = np.hstack([levels, changes[n_lags:]]) - short_run @ regression.coefficients
    with np.errstate(over="ignore"):
        vectors = _input.finite_result(vectors / scales[:, None], "the weights")
        rkt, r0t = np.hsplit(
            _input.finite_result(residuals * np.tile(scales, 2), "the residuals"), 2
        )
    result = JohansenTestResult(
        squares, np.where(vectors[0] < 0, -vectors, vectors), r0t, rkt, order
    )
    if np.isnan(result.cvt).any():
        warn(
            "critical values are known for up to 12 series and a det_order up to 1; others are NaN"
        )
    return result


class CointRankResults(Stored):
    """The number of cointegrating relations, with the tests that led to it.

    Attributes
    ----------
    rank, neqs
        The numbers of relations and of series.
    test_stats, crit_vals, r_1
        For each test that was made: the statistic, its critical value, and the rank under the
        alternative.
    method, signif
        The statistic's name, and the level of each test.
    """

    def __init__(self, statistics: Floats, critical: Floats, method: str, signif: float) -> None:
        self.neqs = len(statistics)
        self.rank = int(np.append(statistics < critical, True).argmax())
        self.test_stats = statistics[: self.rank + 1]
        self.crit_vals = critical[: self.rank + 1]
        self.r_1 = [self.neqs if method == "trace" else i + 1 for i in range(len(self.test_stats))]
        self.method = method
        self.signif = signif

    def summary(self) -> Table:
        """A row for each test."""
        rows = zip(range(self.neqs), self.r_1, self.test_stats, self.crit_vals, strict=False)
        title = (
            f"Johansen's {self.method} tests at {self.signif:.0%}, which choose rank {self.rank}"
        )
        return Table([("r_0", "r_1", "test statistic", "critical value"), *rows], title)

    def __repr__(self) -> str:
        return str(self.summary())


def select_coint_rank(
    endog: ArrayLike, det_order: int, k_ar_diff: int, method: str = "trace", signif: float = 0.05
) -> CointRankResults:
    """The lowest number of cointegrating relations that Johansen's test does not reject.

    Parameters
    ----------
    endog
        A table with a series in each of up to 12 columns.
    det_order
        -1 for no trend, 0 for a constant, and 1 for a line.
    k_ar_diff
        The number of lagged changes.
    method
        The statistic: "trace" or "maxeig".
    signif
        The level of each test: 0.1, 0.05 or 0.01.

    Returns
    -------
    CointRankResults
        Its `rank` is the choice.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.vector_ar.vecm import select_coint_rank
    >>> noise = np.random.default_rng(0).normal(size=(300, 3))
    >>> select_coint_rank(noise[:, :1].cumsum(axis=0) + noise[:, 1:], -1, 1).rank
    1
    """
    method = _input.option("method", method, "trace", "maxeig")
    if checks.number("signif", signif) not in _LEVELS:
        raise InputError(f"signif must be 0.1, 0.05 or 0.01, not {signif}")
    if _input.matrix(endog, "endog").shape[1] > len(TRACE[0]):
        raise InputError(f"critical values are known for up to {len(TRACE[0])} series")
    test = coint_johansen(endog, _input.integer("det_order", det_order, -1, 1), k_ar_diff)
    statistics, critical = (test.lr1, test.cvt) if method == "trace" else (test.lr2, test.cvm)
    return CointRankResults(statistics, critical[:, _LEVELS.index(signif)], method, signif)
