"""The types of the arguments and results that several parts of `tsa` share."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sized
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    import numpy.typing as npt
    import pandas as pd

    from timegrain._base.types import Floats

ArrayLike: TypeAlias = "npt.ArrayLike | Sized"
"""A sequence, a NumPy array, or a pandas Series or DataFrame."""
LabelledTable: TypeAlias = "Floats | pd.DataFrame"
"""A matrix, or a DataFrame if the data came from pandas."""
LabelledArray: TypeAlias = "Floats | pd.Series | pd.DataFrame"
"""One column or several, as a pandas object if the data came from pandas."""
Roots: TypeAlias = "npt.NDArray[np.inexact]"
"""The roots of a polynomial. The array is complex unless all of them are real."""

Names: TypeAlias = list[Hashable]
"""The names of columns or parameters. pandas allows other names than strings."""
RowKey: TypeAlias = int | Hashable
"""A row's position, or its label: a date, a period, or text such as "2005Q1"."""
Lags: TypeAlias = int | Iterable[int]
"""The longest lag, or each of the lags."""
Keywords: TypeAlias = Mapping[str, object]
"""Options that are passed on to another function."""

RandomSource: TypeAlias = "int | np.random.Generator | np.random.RandomState | None"
FigureSize: TypeAlias = tuple[float, float]
# Each keyword has a type of its own, which matplotlib knows and a checker cannot.
PlotStyle: TypeAlias = dict[str, Any]
