"""The Hodrick-Prescott filter."""

from __future__ import annotations

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain.tsa._input import ArrayLike, quick_vector
from timegrain.tsa.filters.filtertools import CycleTrendResult, _like

__all__ = ["hpfilter"]


def hpfilter(x: ArrayLike, lamb: float = 1600) -> CycleTrendResult:
    """The cycle and the trend, where `lamb` is the penalty on the trend's second differences.

    The customary values are 6.25 for years, 1600 for quarters and 129,600 for months.
    """
    if not (type(lamb) is int and 0 <= lamb < 2**53) and checks.number("lamb", lamb) < 0:
        raise InputError(f"lamb must not be negative, but is {lamb}")
    values = quick_vector(x)
    found = _core.hodrick_prescott(values, lamb)
    parts = found["cycle"], found["trend"]
    if values is x:
        return tuple.__new__(CycleTrendResult, parts)
    return CycleTrendResult(_like(x, parts[0], "cycle"), _like(x, parts[1], "trend"))
