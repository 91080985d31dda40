"""The types of arrays and of the arguments that several functions share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias

import numpy as np

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = "NDArray[np.float64]"
Integers: TypeAlias = "NDArray[np.int64]"
Flags: TypeAlias = "NDArray[np.bool_]"
Dates: TypeAlias = "NDArray[np.datetime64]"
Durations: TypeAlias = "NDArray[np.timedelta64]"
Sizes: TypeAlias = "NDArray[np.uintp]"
"""Counts and positions, in the type that the core takes."""

SeriesLike: TypeAlias = "ArrayLike | Sized"
"""A list, a NumPy array, or a pandas, Polars or Arrow column."""
Labelled: TypeAlias = "Floats | pd.Series"
"""An array, or a pandas Series if the data were one."""


class NamedColumns(Protocol):
    """A pandas, Polars or Arrow frame."""

    def __getitem__(self, name: str, /) -> SeriesLike: ...


TableLike: TypeAlias = "SeriesLike | Mapping[str, SeriesLike] | NamedColumns"
"""One column, a two-dimensional array, a dict of columns or a data frame."""

How: TypeAlias = Literal["sum", "mean", "last", "first"]
LevelMethod: TypeAlias = Literal["profile", "classic"]
VarianceMethod: TypeAlias = Literal["robust", "classic"]
Scale: TypeAlias = Literal["mad", "trimmed", "model"]
Transform: TypeAlias = Literal["log", "sqrt"] | None
TransformChoice: TypeAlias = Literal["auto", "log", "sqrt"] | None
ValueKind: TypeAlias = Literal["continuous", "counts", "sparse", "rounded"]
Period: TypeAlias = "float | Sequence[float] | None"
"""The steps in one season, or in each of several."""
HolidaysLike: TypeAlias = "str | Iterable[object] | None"
"""A country code, some dates, or a mapping of dates to names."""
Order: TypeAlias = tuple[int, int, int]
"""(p, d, q)."""
SeasonalOrder: TypeAlias = tuple[int, int, int] | tuple[int, int, int, int]
"""(P, D, Q) or (P, D, Q, period)."""
Span: TypeAlias = "int | Sequence[int] | NDArray[np.integer]"
"""The fine steps in an observation: one number for all, or one for each."""
Rng: TypeAlias = "int | np.random.Generator | None"
