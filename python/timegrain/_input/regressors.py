"""From a user's table of regressors to named columns."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from timegrain._base.errors import InputError
from timegrain._input.series import Series, as_floats
from timegrain._time.index import is_date_index
from timegrain._time.labels import dates_of_table

if TYPE_CHECKING:
    from timegrain._base.types import Floats

Columns: TypeAlias = "dict[str, Floats]"

_MOST_COLUMNS = 1000


class Continuation(NamedTuple):
    """How a regressor such as a step or a trend goes on by itself."""

    latest: float
    slope: float
    """Its rise in each fine step."""

    def after(self, steps: int) -> Continuation:
        return Continuation(self.latest + self.slope * steps, self.slope)

    def next_values(self, steps: int) -> Floats:
        return self.latest + self.slope * np.arange(1.0, steps + 1)


class _Table(NamedTuple):
    columns: dict[str, object]
    has_names: bool
    """Whether the names can be matched with others; a lone Series is matched by position."""


def as_columns(table: object, name: str = "exog", expected: list[str] | None = None) -> Columns:
    """Checked copies of the columns of the argument `name`.

    If some are `expected`, the table must hold those: by name if it has names, else by position.
    """
    columns, has_names = _split(table, name)
    if len(columns) > _MOST_COLUMNS:
        raise InputError(
            f"{name} has {len(columns):,} columns, and the limit is {_MOST_COLUMNS:,}; "
            "it needs a row for each step and a column for each regressor"
        )
    if expected is not None:
        by_name = has_names and expected != _default_names(len(expected))
        columns = _matched(columns, expected, name, by_name=by_name)
    return {
        key: as_floats(column, f"column {key!r} of {name}").copy()
        for key, column in columns.items()
    }


def check_rows(columns: Columns, rows: int, what: str) -> None:
    """Refuse columns that do not have so many rows, one for each `what`."""
    for column in columns.values():
        if len(column) != rows:
            raise InputError(f"exog has {len(column)} rows, but needs {rows}: one for each {what}")


def check_dates(table: object, series: Series, name: str = "exog") -> None:
    """Rows are matched by position, so dates that disagree with the series' are a mistake."""
    dates = dates_of_table(table)
    needed = series.times
    if dates is None or needed is None or series.index is None or len(dates) != len(needed):
        return
    index = table.index  # type: ignore[attr-defined]
    if is_date_index(index):
        agree = type(index) is not type(series.index) or index.equals(series.index)
    elif needed.is_on_clock and dates.in_order:
        # A label such as "2020-01" stands for any time up to the next label.
        starts = dates.in_microseconds().local
        ends = np.append(starts[1:], np.datetime64("NaT"))
        wanted = needed.in_microseconds().local
        agree = ((wanted == starts) | ((wanted > starts) & ~(wanted >= ends))).all()
    else:
        agree = not needed.is_on_clock
    if not agree:
        raise InputError(
            f"the dates of {name}, from {index[0]}, differ from those needed, "
            f"from {series.index[0]}; reindex it, or pass an array"
        )


def _default_names(count: int) -> list[str]:
    return [f"x{i}" for i in range(1, count + 1)]


def _matched(
    columns: dict[str, object], expected: list[str], name: str, *, by_name: bool
) -> dict[str, object]:
    if len(columns) != len(expected) or (by_name and set(columns) != set(expected)):
        if not expected:
            raise InputError(f"the fit has no regressors; drop {name}")
        raise InputError(f"the fit needs {name} with the columns {', '.join(map(repr, expected))}")
    if by_name:
        return {key: columns[key] for key in expected}
    return dict(zip(expected, columns.values(), strict=True))


def _split(table: object, name: str) -> _Table:
    if table is None:
        return _Table({}, has_names=False)
    keys = table.keys() if isinstance(table, Mapping) else None
    # An Arrow table's `columns` are its values, and not their names.
    keys = getattr(table, "column_names", None) or getattr(table, "columns", keys)
    if keys is not None:
        columns = {str(key): table[key] for key in keys}  # type: ignore[index]
        if len(columns) < len(keys):
            raise InputError(f"{name} has two columns of one name; rename one")
        return _Table(columns, has_names=True)
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(table, pandas.Series) and isinstance(table.name, str):
        return _Table({table.name: table}, has_names=False)
    return _Table(_split_array(table, name), has_names=False)


def _split_array(table: object, name: str) -> dict[str, object]:
    try:
        array = np.asarray(table)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be a table with rows of equal length") from error
    if array.ndim > 2:
        raise InputError(f"{name} must be a column or a table, but has shape {array.shape}")
    if array.ndim < 2:
        array = array.reshape(-1, 1)
    return dict(zip(_default_names(array.shape[1]), array.T, strict=True))
