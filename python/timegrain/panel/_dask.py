"""The same work on a Dask frame, lazily."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar, cast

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
    whole = frame[names.used].shuffle(names.id, ignore_index=True, shuffle_method="tasks")
    results = _mapped(whole, work)
    return cast("_Frame", _mapped(results.repartition(npartitions=1), finish))


def _mapped(frame: dd.DataFrame, work: _Work) -> dd.DataFrame:
    meta = work(frame._meta)
    mapped = frame.map_partitions(work, meta=meta, enforce_metadata=False)  # type: ignore[no-untyped-call]
    return cast("dd.DataFrame", mapped)
