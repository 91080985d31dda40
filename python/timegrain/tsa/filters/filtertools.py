"""What the filters share: their result, the checks of their arguments, and their labels."""

from __future__ import annotations

from typing import NamedTuple

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Reduction
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import MAX_EXACT_INTEGER
from timegrain.tsa._labels import column_names, is_pandas, with_labels
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._types import ArrayLike, LabelledArray

__all__ = ["CycleTrendResult"]


class CycleTrendResult(NamedTuple):
    """A series parted by a filter. Both parts are pandas objects if the data were.

    Attributes
    ----------
    cycle
        The movements that the filter passes.
    trend
        The rest.
    """

    cycle: LabelledArray
    trend: LabelledArray

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


def _checked_band(low: float, high: float) -> tuple[float, float]:
    """The shortest and the longest period to pass. The longest may be infinite."""
    if type(low) is type(high) is int and 0 < low <= high < MAX_EXACT_INTEGER:
        return low, high
    low = checks.positive("low", low)
    if isinstance(high, float) and high >= low:
        return low, high
    if checks.number("high", high) < low:
        raise InputError(f"low is {low}, which exceeds high; they are periods, shortest first")
    return low, high


def _checked_columns(x: ArrayLike, min_length: int) -> list[Floats]:
    """Each series of a table as a contiguous array."""
    return [_input.vector(column, min_length=min_length) for column in _input.matrix(x, "x").T]


def _labelled_like(x: ArrayLike, values: Floats, suffix: str, n_trimmed: int = 0) -> LabelledArray:
    """The values with the labels of `x`, less so many at each end, and its names with a suffix."""
    if not is_pandas(x):
        return values
    names = [suffix if name is None else f"{name}_{suffix}" for name in column_names(x) or [None]]
    index = x.index[n_trimmed : len(x) - n_trimmed]
    return with_labels(values, index, names if values.ndim == 2 else names[0])
