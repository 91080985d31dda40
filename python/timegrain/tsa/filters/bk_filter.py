"""The Baxter-King filter."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain import _core
from timegrain.tsa._input import ArrayLike, integer, quick_vector
from timegrain.tsa.filters.filtertools import _band, _columns, _like

__all__ = ["bkfilter"]


def bkfilter(x: ArrayLike, low: float = 6, high: float = 32, K: int = 12) -> Any:
    """Each column's cycles with periods from `low` to `high`. `K` rows are lost at each end."""
    (low, high), reach = _band(low, high), integer("K", K)
    if type(x) is np.ndarray and x.ndim == 1:
        return _core.baxter_king(quick_vector(x, 2 * reach + 1), low, high, reach)
    cycles = [_core.baxter_king(column, low, high, reach) for column in _columns(x, 2 * reach + 1)]
    return _like(x, np.column_stack(cycles) if np.ndim(x) == 2 else cycles[0], "cycle", reach)
