"""The same work on a Dask frame, lazily."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd

    from timegrain.panel._columns import ColumnNames

    _Work = Callable[[pd.DataFrame], pd.DataFrame]

_Frame = TypeVar("_Frame")


def is_dask(data: object) -> bool:
    """Whether it is a Dask frame."""
    module = sys.modules.get("dask.dataframe")
    return module is not None and isinstance(data, module.DataFrame)


def by_series(data: _Frame, names: ColumnNames, work: _Work, finish: _Work) -> _Frame:
    """Does the `work` on partitions of whole series, and then `finish` on all their results."""
    frame = cast("dd.DataFrame", data)
    names.check(list(frame.columns))
    # A shuffle by tasks lets a lost worker's share be done again, and no more than that.
    whole = frame[names.used].shuffle(list(names.id), ignore_index=True, shuffle_method="tasks")
    results = _mapped(_mapped(whole, partial(_with_numbers, names=names)), work)
    return cast("_Frame", _mapped(results.repartition(npartitions=1), finish))


def _with_numbers(rows: pd.DataFrame, names: ColumnNames) -> pd.DataFrame:
    """Dask turns each column of objects into text, so those of numbers are turned back."""
    for name in filter(None, (names.value, names.weights, *names.exog)):
        if rows[name].dtype == "string":
            numbers = [_number(cell) for cell in rows[name].fillna("nan")]
            rows = rows.assign(**{name: np.array(numbers, float)})
    return rows


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        # As among pandas' objects, this marks a cell that spoils only its own series.
        return np.inf


def _mapped(frame: dd.DataFrame, work: _Work) -> dd.DataFrame:
    meta = work(frame._meta)
    mapped = frame.map_partitions(work, meta=meta, enforce_metadata=False)  # type: ignore[no-untyped-call]
    return cast("dd.DataFrame", mapped)
