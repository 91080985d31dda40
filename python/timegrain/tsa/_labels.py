"""Reading the labels of pandas objects, and putting them on results.

pandas is optional and slow to import, so it is loaded only for a result that needs it.
"""

from __future__ import annotations

import sys
from types import ModuleType
from typing import TYPE_CHECKING, TypeGuard

from timegrain._base.errors import import_extra
from timegrain._base.types import Floats
from timegrain.tsa._types import LabelledArray, Names

if TYPE_CHECKING:
    import pandas as pd


def is_pandas(x: object) -> TypeGuard[pd.Series | pd.DataFrame]:
    """Whether it is a Series or a DataFrame."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(x, pandas.Series | pandas.DataFrame)


def import_pandas() -> ModuleType:
    """pandas, or an error that says how to install it."""
    return import_extra("pandas", "this result", "pandas")


def index_of(x: object) -> pd.Index | None:
    """The index of a pandas object; None for anything else."""
    return x.index if is_pandas(x) else None


def column_names(x: object) -> Names | None:
    """The columns of a DataFrame or the name of a Series; None if there are no names."""
    if not is_pandas(x):
        return None
    if x.ndim == 2:
        return list(x.columns)
    return None if x.name is None else [x.name]


def with_labels(values: Floats, index: pd.Index | None, names: object = None) -> LabelledArray:
    """A Series with this name or a DataFrame with these columns; the array if `index` is None."""
    if index is None:
        return values
    if values.ndim == 1:
        return import_pandas().Series(values, index=index, name=names)
    return import_pandas().DataFrame(values, index=index, columns=names)
