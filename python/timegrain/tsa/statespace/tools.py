"""Differences of a series."""

from __future__ import annotations

from timegrain._base import checks
from timegrain.tsa import _input
from timegrain.tsa._columns import differences
from timegrain.tsa._input import integer
from timegrain.tsa._labels import is_pandas, with_labels
from timegrain.tsa._types import ArrayLike, LabelledArray

__all__ = ["diff"]

_MOST_DIFFERENCES = 1000


def diff(
    series: ArrayLike,
    k_diff: int = 1,
    k_seasonal_diff: int | None = None,
    seasonal_periods: int = 1,
) -> LabelledArray:
    """Take ordinary and seasonal differences.

    Parameters
    ----------
    series
        A series, or a table with a column for each of several. NaN is passed on.
    k_diff
        The number of ordinary differences.
    k_seasonal_diff
        The number of seasonal differences. By default there is none.
    seasonal_periods
        The observations in a season.

    Returns
    -------
    ndarray, Series or DataFrame
        The differences, without the first rows, which they use up.

    Examples
    --------
    >>> from timegrain.tsa.statespace.tools import diff
    >>> diff([1, 4, 9, 16, 25], 1, 1, 2)
    array([4., 4.])
    """
    table = _input.matrix(series, "series", allow_nan=True)
    values = table if getattr(series, "ndim", 1) == 2 or table.shape[1] > 1 else table[:, 0]
    d = integer("k_diff", k_diff, 0, _MOST_DIFFERENCES)
    seasonal_d = (
        0
        if k_seasonal_diff is None
        else integer("k_seasonal_diff", k_seasonal_diff, 0, _MOST_DIFFERENCES)
    )
    period = integer("seasonal_periods", seasonal_periods, 1 if seasonal_d else 0, checks.MAX_SPAN)
    result = differences(values, d, seasonal_d, period).copy()
    if not is_pandas(series):
        return result
    names = series.name if series.ndim == 1 else series.columns
    return with_labels(result, series.index[len(values) - len(result) :], names)
