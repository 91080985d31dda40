"""What the filters share."""

from __future__ import annotations

from typing import Any, NamedTuple

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input

__all__ = ["CycleTrendResult"]


class CycleTrendResult(NamedTuple):
    cycle: Any
    trend: Any


def _band(low: Any, high: Any) -> tuple[float, float]:
    """The shortest and the longest period to pass. The longest may be infinite."""
    if not (type(low) is type(high) is int and 0 < low <= high < 2**53):
        low = checks.positive("low", low)
        if not (isinstance(high, float) and high >= low) and checks.number("high", high) < low:
            raise InputError(f"low is {low}, which exceeds high; they are periods, shortest first")
    return low, high


def _columns(x: Any, least: int) -> list[Floats]:
    return [_input.vector(column, least=least) for column in _input.matrix(x, "x").T]


def _like(x: Any, values: Floats, suffix: str, trimmed: int = 0) -> Any:
    """With the labels of `x`, less so many at each end, and its names extended."""
    if not _input.is_pandas(x):
        return values
    names = [
        suffix if name is None else f"{name}_{suffix}" for name in _input.column_names(x) or [None]
    ]
    index = x.index[trimmed : len(x) - trimmed]
    return _input.labelled(values, index, names if values.ndim == 2 else names[0])
