"""The same work on a Dask frame, lazily."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from timegrain import _checks


def is_dask(data: Any) -> bool:
    module = sys.modules.get("dask.dataframe")
    return module is not None and isinstance(data, module.DataFrame)


def by_series(data: Any, names: dict[str, str], work: Callable[[Any], Any]) -> Any:
    """Brings each series' rows into one partition, and works on each partition."""
    _checks.columns(list(data.columns), names)
    # A shuffle by tasks lets a lost worker's share be done again, and no more than that.
    whole = data[list(names.values())].shuffle(
        names["id"], ignore_index=True, shuffle_method="tasks"
    )
    return _mapped(whole, work)


def gathered(results: Any, work: Callable[[Any], Any]) -> Any:
    """Works on all the results at once."""
    return _mapped(results.repartition(npartitions=1), work)


def _mapped(frame: Any, work: Callable[[Any], Any]) -> Any:
    return frame.map_partitions(work, meta=work(frame._meta), enforce_metadata=False)
