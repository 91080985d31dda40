"""A test of whether residuals vary more at one end than at the other."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from timegrain._base import checks
from timegrain._base.stored import Reduction
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import warn
from timegrain.tsa._least_squares import TINY
from timegrain.tsa._probability import tail_probability
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._types import ArrayLike


class BreakvarHeteroskedasticityResult(NamedTuple):
    """The outcome of a test for a change of variance, with an entry for each series if several.

    Attributes
    ----------
    statistic
        The later sum of squares over the earlier, or its inverse against a decrease.
    pvalue
        Its p-value.
    """

    statistic: float | Floats
    pvalue: float | Floats

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


def breakvar_heteroskedasticity_test(
    resid: ArrayLike,
    subset_length: float = 1 / 3,
    alternative: str = "two-sided",
    use_f: bool = True,
) -> BreakvarHeteroskedasticityResult:
    """Compare the sums of squares of the first and the last residuals.

    Parameters
    ----------
    resid
        The residuals, or a table with a series of them in each column. NaN is left out.
    subset_length
        How many residuals each end has: a number of rows, or a share of all.
    alternative
        What the variance does if it is not constant: "increasing", "decreasing" or "two-sided".
    use_f
        Whether to use the F distribution, or the chi-squared that it tends to.

    Returns
    -------
    BreakvarHeteroskedasticityResult
        The named tuple ``(statistic, pvalue)``. Both are NaN, with a warning, if an end has fewer
        than two residuals or only zeros.

    Examples
    --------
    >>> from timegrain.tsa.stattools import breakvar_heteroskedasticity_test
    >>> statistic, pvalue = breakvar_heteroskedasticity_test([1, -1, 2, -2, 3, -3])
    >>> print(round(statistic, 3), round(pvalue, 3))
    9.0 0.2
    """
    columns = _input.matrix(resid, "resid", allow_nan=True)
    alternative = _input.option("alternative", alternative, "increasing", "decreasing", "two-sided")
    use_f = _input.flag("use_f", use_f)
    if checks.is_integer(subset_length):
        length = _input.integer("subset_length", subset_length, 1, len(columns))
    else:
        length = round(len(columns) * checks.share("subset_length", subset_length))
    outcomes = []
    for column in columns.T:
        ends = [column[:length], column[len(column) - length :]]
        smaller, larger = ends[::-1] if alternative == "decreasing" else ends
        outcomes.append(_compare(larger, smaller, alternative == "two-sided", use_f))
    statistics, pvalues = np.array(outcomes).reshape(-1, 2).T
    if len(outcomes) == 1:
        return BreakvarHeteroskedasticityResult(statistics[0], pvalues[0])
    return BreakvarHeteroskedasticityResult(statistics, pvalues)


def _compare(larger: Floats, smaller: Floats, is_two_sided: bool, use_f: bool) -> list[float]:
    """The ratio of the sums of squares, and its p-value against the first being larger."""
    larger = larger[~np.isnan(larger)]
    smaller = smaller[~np.isnan(smaller)]
    if min(len(larger), len(smaller)) < 2 or not smaller.any():
        warn("an end of the residuals has too few values for the test, so its outcome is NaN")
        return [np.nan, np.nan]
    with np.errstate(over="ignore"):
        # A power of two, so that scaling rounds nothing.
        scale = np.ldexp(0.5, np.frexp(np.abs(smaller).max())[1])
        ratio = ((larger / scale) ** 2).sum() / ((smaller / scale) ** 2).sum()
        of_means = ratio * (len(smaller) / len(larger))
    if use_f:
        upper = tail_probability("F", of_means, len(larger), len(smaller))
        lower = tail_probability("F", 1 / max(of_means, TINY), len(smaller), len(larger))
    else:
        upper = tail_probability("chi2", float(of_means) * len(larger), len(larger))
        lower = 1 - upper
    return [ratio, 2 * min(lower, upper) if is_two_sided else upper]
