"""A first or last row that sums up the others, and has no word to say so."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._io.reading.spellings import ROUNDING

if TYPE_CHECKING:
    from timegrain._base.types import Floats
    from timegrain._io.reading.rows import Rows
    from timegrain._io.reading.table import Column

# A sum of fewer values may equal another by chance.
_FEWEST_SUMMED = 4


def without_total(rows: Rows, columns: list[Column], notes: list[str]) -> Rows:
    """It has the time of some other row, and lacks a label that they all have."""
    if rows.times is None:
        return rows
    for row in (0, len(rows.lines) - 1):
        shares_time = np.count_nonzero(rows.times.utc == rows.times.utc[row]) > 1
        if (
            shares_time
            and any(_is_sum(series.values, row) for series in rows.series)
            and any(_is_empty_only_at(column, row) for column in columns)
        ):
            notes.append(f"Skipped line {rows.lines[row]}, which holds the total of the others.")
            return rows.taken(np.delete(np.arange(len(rows.lines)), row))
    return rows


def _is_sum(values: Floats, row: int) -> bool:
    with np.errstate(all="ignore"):
        total = np.nansum(values) - values[row]
        is_close = abs(total - values[row]) <= ROUNDING * values[row]
    return bool(is_close and np.count_nonzero(values > 0) > _FEWEST_SUMMED)


def _is_empty_only_at(column: Column, row: int) -> bool:
    return np.flatnonzero(~column.cells.filled).tolist() == [row]
