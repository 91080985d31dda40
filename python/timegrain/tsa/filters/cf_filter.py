"""The Christiano-Fitzgerald filter."""

from __future__ import annotations

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain.tsa._input import ArrayLike, flag
from timegrain.tsa.filters.filtertools import CycleTrendResult, _band, _columns, _like

__all__ = ["cffilter"]


def cffilter(
    x: ArrayLike, low: float = 6, high: float = 32, drift: bool = True
) -> CycleTrendResult:
    """Each column's cycles with periods from `low` to `high`, and the rest.

    `drift` removes the line through the first and the last value, and the trend then lacks it.
    """
    (low, high), drift = _band(low, high), flag("drift", drift)
    if low < 2:
        raise InputError(f"low must be at least 2, the shortest period that data show, not {low}")
    parts = [_core.christiano_fitzgerald(column, low, high, drift) for column in _columns(x, 2)]
    parts = [(part["cycle"], part["trend"]) for part in parts]
    cycle, trend = parts[0] if len(parts) == 1 else np.stack(parts, axis=-1)
    return CycleTrendResult(_like(x, cycle, "cycle"), _like(x, trend, "trend"))
