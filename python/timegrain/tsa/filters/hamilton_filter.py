"""Hamilton's regression filter."""

from __future__ import annotations

import numpy as np

from timegrain._base.types import Floats
from timegrain.tsa._input import MAX_LAGS, finite_result, integer
from timegrain.tsa._least_squares import autoregress
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.filters.filtertools import CycleTrendResult, _checked_columns, _labelled_like

__all__ = ["hamilton_filter"]


def hamilton_filter(x: ArrayLike, h: int = 8, p: int = 4) -> CycleTrendResult:
    """Hamilton's filter: the cycle is what could not be predicted `h` steps earlier.

    Parameters
    ----------
    x
        The series, or a table with one in each column.
    h
        The horizon: 8 for quarters, and 24 for months.
    p
        The number of values that the prediction is regressed on: 4 for quarters, and 12 for months.

    Returns
    -------
    CycleTrendResult
        The named tuple ``(cycle, trend)``, labelled if `x` is. The first ``h + p - 1`` rows are
        NaN.

    References
    ----------
    Hamilton (2018), Why you should never use the Hodrick-Prescott filter, Review of Economics and
    Statistics 100.

    Examples
    --------
    >>> from timegrain.tsa.filters.api import hamilton_filter
    >>> cycle, trend = hamilton_filter([1, 3, 2, 4, 3, 6], h=2, p=1)
    >>> trend.round(1)
    array([nan, nan, 1.8, 4.4, 3.1, 5.7])
    """
    h = integer("h", h, 1, MAX_LAGS)
    p = integer("p", p, 1, MAX_LAGS)
    columns = _checked_columns(x, 2 * p + h)
    shape = np.asarray(x).shape
    trend = np.column_stack([_predictions(column, h, p) for column in columns]).reshape(shape)
    cycle = np.column_stack(columns).reshape(shape) - trend
    return CycleTrendResult(_labelled_like(x, cycle, "cycle"), _labelled_like(x, trend, "trend"))


def _predictions(values: Floats, horizon: int, n_lags: int) -> Floats:
    first = horizon + n_lags - 1
    lags = range(horizon, first + 1)
    with np.errstate(over="ignore", invalid="ignore"):
        regression = autoregress(np.ones((len(values), 1)), values[:, None], lags, first)
        constant, *weights = regression.coefficients[:, 0]
        predictions = constant + np.convolve(values[:-horizon], weights, "valid")
        finite_result(values[first:] - predictions, "the cycle")
    return np.append(np.full(first, np.nan), predictions)
