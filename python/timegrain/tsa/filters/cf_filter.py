"""The Christiano-Fitzgerald filter."""

from __future__ import annotations

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain.tsa._input import flag
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.filters.filtertools import (
    CycleTrendResult,
    _checked_band,
    _checked_columns,
    _labelled_like,
)

__all__ = ["cffilter"]


def cffilter(
    x: ArrayLike, low: float = 6, high: float = 32, drift: bool = True
) -> CycleTrendResult:
    """The Christiano-Fitzgerald band-pass filter, which takes the series as a random walk.

    It uses all the data for every row, and so loses none at the ends.

    Parameters
    ----------
    x
        A series, or a table with a column for each of several.
    low, high
        The shortest and the longest period to pass, in observations. The defaults are those of
        business cycles in quarterly data.
    drift
        Whether to remove the line through the first and the last value. The trend then lacks it.

    Returns
    -------
    CycleTrendResult
        The named tuple ``(cycle, trend)``, of pandas objects if `x` is one.

    References
    ----------
    Christiano and Fitzgerald (2003), The band pass filter, International Economic Review 44.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.filters import cffilter
    >>> wave = np.sin(2 * np.pi * np.arange(200) / 12)
    >>> cycle, trend = cffilter(wave + np.arange(200) / 10)
    >>> print(np.corrcoef(cycle, wave)[0, 1] > 0.95)
    True
    """
    low, high = _checked_band(low, high)
    drift = flag("drift", drift)
    if low < 2:
        raise InputError(f"low must be at least 2, the shortest period that data show, not {low}")
    columns = _checked_columns(x, 2)
    records = [_core.christiano_fitzgerald(column, low, high, drift) for column in columns]
    if len(records) == 1:
        cycle = records[0]["cycle"]
        trend = records[0]["trend"]
    else:
        cycle = np.column_stack([record["cycle"] for record in records])
        trend = np.column_stack([record["trend"] for record in records])
    return CycleTrendResult(_labelled_like(x, cycle, "cycle"), _labelled_like(x, trend, "trend"))
