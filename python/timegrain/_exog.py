"""From a user's table of regressors to named columns."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from timegrain._dates import is_dated
from timegrain._errors import InputError
from timegrain._series import Floats, as_floats

Columns: TypeAlias = "dict[str, Floats]"

_MOST_COLUMNS = 1000


def as_columns(table: Any, name: str = "exog", names: list[str] | None = None) -> Columns:
    """Checked copies of the columns. With `names`, they must be those: by name, if they have
    any, and else by position."""
    raw, named = _split(table, name)
    if len(raw) > _MOST_COLUMNS:
        raise InputError(
            f"{name} has {len(raw):,} columns, and the limit is {_MOST_COLUMNS:,}; "
            "it needs a row for each step and a column for each regressor"
        )
    if names is not None:
        by_name = named and names != _default_names(len(names))
        if len(raw) != len(names) or (by_name and set(raw) != set(names)):
            wanted = ", ".join(map(repr, names))
            raise InputError(
                f"the fit needs {name} with the columns {wanted}"
                if names
                else f"the fit has no regressors; drop {name}"
            )
        raw = (
            {key: raw[key] for key in names}
            if by_name
            else dict(zip(names, raw.values(), strict=True))
        )
    return {
        key: as_floats(column, f"column {key!r} of {name}").copy() for key, column in raw.items()
    }


def check_rows(columns: Columns, rows: int, what: str) -> None:
    for column in columns.values():
        if len(column) != rows:
            raise InputError(f"exog has {len(column)} rows, but needs {rows}: one for each {what}")


def check_dates(table: Any, index: Any) -> None:
    """Rows are matched by position, so dates that disagree are a mistake."""
    own: Any = getattr(table, "index", None)
    if (
        is_dated(own)
        and type(own) is type(index)
        and len(own) == len(index)
        and not own.equals(index)
    ):
        raise InputError(
            f"the dates of exog, from {own[0]}, differ from those needed, from {index[0]}; "
            "reindex it, or pass an array"
        )


def _default_names(count: int) -> list[str]:
    return [f"x{i}" for i in range(1, count + 1)]


def _split(table: Any, name: str) -> tuple[dict[str, Any], bool]:
    if table is None:
        return {}, False
    keys = table.keys() if isinstance(table, Mapping) else None
    keys = getattr(table, "column_names", None) or getattr(table, "columns", keys)
    if keys is not None:
        columns = {str(key): table[key] for key in keys}
        if len(columns) < len(keys):
            raise InputError(f"{name} has two columns of one name; rename one")
        return columns, True
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(table, pandas.Series) and isinstance(table.name, str):
        return {table.name: table}, False
    try:
        array = np.asarray(table)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be a table with rows of equal length") from error
    if array.ndim > 2:
        raise InputError(f"{name} must be a column or a table, but has shape {array.shape}")
    array = array if array.ndim == 2 else array.reshape(-1, 1)
    return dict(zip(_default_names(array.shape[1]), array.T, strict=True)), False
