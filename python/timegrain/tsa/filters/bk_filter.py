"""The Baxter-King filter."""

from __future__ import annotations

import numpy as np

from timegrain import _core
from timegrain.tsa._input import integer, quick_vector
from timegrain.tsa._types import ArrayLike, LabelledArray
from timegrain.tsa.filters.filtertools import _checked_band, _checked_columns, _labelled_like

__all__ = ["bkfilter"]


def bkfilter(x: ArrayLike, low: float = 6, high: float = 32, K: int = 12) -> LabelledArray:
    """The Baxter-King band-pass filter: a symmetric moving average that keeps a band of cycles.

    Parameters
    ----------
    x
        A series, or a table with a column for each of several.
    low, high
        The shortest and the longest period to pass, in observations. The defaults are those of
        business cycles in quarterly data.
    K
        The values on each side of the average. More of them sharpen the band, and so many rows
        are lost at each end.

    Returns
    -------
    ndarray, Series or DataFrame
        The cycles, in ``2 K`` fewer rows than `x` has.

    References
    ----------
    Baxter and King (1999), Measuring business cycles: approximate band-pass filters for economic
    time series, Review of Economics and Statistics 81.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.filters import bkfilter
    >>> bkfilter(tg.Arima(d=1).simulate(100, rng=1)).shape
    (76,)
    """
    low, high = _checked_band(low, high)
    half_width = integer("K", K)
    width = 2 * half_width + 1
    if type(x) is np.ndarray and x.ndim == 1:
        return _core.baxter_king(quick_vector(x, width), low, high, half_width)
    columns = _checked_columns(x, width)
    cycles = [_core.baxter_king(column, low, high, half_width) for column in columns]
    cycle = np.column_stack(cycles) if np.asarray(x).ndim == 2 else cycles[0]
    return _labelled_like(x, cycle, "cycle", half_width)
