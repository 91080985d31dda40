"""Cutting a sheet into blocks of rows, each of which may hold a table."""

from __future__ import annotations

from itertools import compress, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._io.reading.across import (
    axis_candidates,
    counts_years,
    heads_undated_times,
    times_across,
)
from timegrain._io.reading.axes import axis_down
from timegrain._io.reading.kinds import (
    COMMENT,
    DATE,
    DATUM,
    GAP,
    NUMBER,
    PART,
    TEXT,
    VALUE,
    WORDS,
    YEAR,
    holds,
    in_each_column,
    in_each_row,
)
from timegrain._io.reading.names import speaks_of_time
from timegrain._time.words import time_role

if TYPE_CHECKING:
    from timegrain._base.types import Flags, Integers
    from timegrain._io.reading.sheet import Sheet

# Each block costs about a millisecond. Beyond so many, the rows that look like headers are none.
_MOST_BLOCKS = 2000


class Block(NamedTuple):
    """Rows from a header, or from a row of times, up to the next."""

    start: int
    stop: int
    is_across: bool = False


def blocks_of(sheet: Sheet, *, seeks_across: bool) -> list[Block]:
    """They follow each other, and cover the sheet."""
    starts = _header_rows(sheet)
    across = _blocks_across(sheet, starts) if seeks_across else []
    for block in across:
        starts = starts[(starts < block.start) | (starts >= block.stop)]
    edges = {0, sheet.height, *starts.tolist()}
    edges.update(edge for block in across for edge in (block.start, block.stop))
    bounds = sorted(edges)
    starts_across = {block.start for block in across}

    def is_across(start: int, stop: int) -> bool:
        is_undated = seeks_across and heads_undated_times(sheet.rows(slice(start, stop)))
        return is_undated or start in starts_across

    return [Block(start, stop, is_across(start, stop)) for start, stop in pairwise(bounds)]


def _header_rows(sheet: Sheet) -> Integers:
    """Rows of words that stand over data, and do not merely repeat the last such row."""
    kinds = sheet.kinds
    has_data = in_each_row(holds(kinds, NUMBER | DATE | YEAR) & ~holds(kinds, TEXT))
    over_dates = _rows_that_name_dates(sheet)
    has_data[over_dates] = False
    data_rows = np.flatnonzero(has_data)
    rows = np.flatnonzero(~has_data & ~holds(kinds[:, 0], COMMENT))
    rows = rows[rows < data_rows.max(initial=0)]
    following = np.searchsorted(data_rows, rows)
    below = holds(kinds[data_rows[following]], DATUM | YEAR)
    names = (holds(kinds[rows], WORDS) & below).sum(axis=1)
    is_set_apart = (following == 0) | ~has_data[rows - 1]
    is_wide = np.count_nonzero(kinds[rows], axis=1) > 1
    is_header = (names >= 2) | ((names == 1) & is_set_apart & is_wide)
    is_header &= is_set_apart | ~_interrupts(sheet, rows, data_rows[following])
    is_header |= np.isin(rows, over_dates)
    # Of several rows over the same data, the last.
    last = dict(zip(following[is_header].tolist(), rows[is_header].tolist(), strict=True))
    headers = []
    previous: list[str] = []
    for row in last.values():
        texts = sheet.row(row).texts()
        if texts != previous:
            headers.append(row)
        previous = texts
    return np.array(headers if len(headers) <= _MOST_BLOCKS else headers[:1], np.int64)


def _rows_that_name_dates(sheet: Sheet) -> Integers:
    """Those among dates that say "Date". Their other names may pass for values, as "1 USD" does."""
    first = sheet.kinds[:, 0]
    is_between = holds(first[:-2], DATE) & (first[1:-1] == TEXT) & holds(first[2:], DATE)
    rows = 1 + np.flatnonzero(is_between)
    names_dates = sheet.column(0)[rows].distinct.where(lambda name: time_role(name) == "date")
    rows = rows[names_dates][:_MOST_BLOCKS]

    def has_only_words(row: int) -> bool:
        texts = list(filter(None, sheet.row(row).texts()))
        return len(texts) > 1 and all(any(map(str.isalpha, text)) for text in texts)

    return np.array(list(filter(has_only_words, rows.tolist())), np.int64)


def _interrupts(sheet: Sheet, rows: Integers, next_rows: Integers) -> Flags:
    """Whether each is only a remark, such as "Holiday, closed", between two rows of one table."""
    first = holds(sheet.kinds[next_rows], DATUM | YEAR | PART).argmax(axis=1)
    is_between: Flags = sheet.kinds[rows - 1, first] == sheet.kinds[next_rows, first]
    labels = sheet.store.texts(sheet.positions[rows[is_between], first[is_between]])
    is_between[is_between] = [not speaks_of_time(label) for label in labels]
    return is_between


def _blocks_across(sheet: Sheet, headers: Integers) -> list[Block]:
    candidates = axis_candidates(sheet)[:_MOST_BLOCKS]
    if not len(candidates):
        return []
    with_values = np.flatnonzero(holds(sheet.kinds, VALUE).any(axis=1))
    starts = np.union1d(headers, [sheet.height])
    blocks: list[Block] = []
    # From the last, so that each block ends where the next one starts.
    limit = sheet.height
    for row in reversed(candidates.tolist()):
        first_values = with_values[np.searchsorted(with_values, row, side="right") :][:1]
        if not len(first_values) or _is_within_data(sheet, row):
            continue
        between = headers[(headers > row) & (headers < first_values[0])]
        if any(_starts_own_table(sheet, header, row) for header in between.tolist()):
            continue
        later_starts = np.minimum(starts[starts > first_values[0]], limit)
        columns = times_across(sheet.rows(slice(row, later_starts[0])))
        if columns is not None:
            blocks.append(Block(row, _end_of_values(sheet, later_starts, columns), is_across=True))
            limit = row
    return blocks[::-1]


def _starts_own_table(sheet: Sheet, header: int, row: int) -> bool:
    """Whether it names a column of times, and an empty row parts it from the times of a `row`."""
    is_set_apart = not sheet.kinds[row:header].any(axis=1).all()
    names = sheet.row(header).texts()
    is_numbered = holds(sheet.kinds[header + 1], NUMBER)
    return is_set_apart and any(map(speaks_of_time, compress(names, is_numbered)))


def _is_within_data(sheet: Sheet, row: int) -> bool:
    """Whether its first cell, or most of its times, lie just under other times."""
    if row == 0:
        return False
    own_times = sheet.kinds[row] & np.uint8(DATE | YEAR)
    is_alike = (own_times & sheet.kinds[row - 1]) != 0
    is_alike |= holds(own_times, YEAR) & holds(sheet.kinds[row - 1], DATE)
    starts_alike = is_alike[np.flatnonzero(sheet.kinds[row])[0]]
    is_next_row = starts_alike and holds(sheet.kinds[row - 1], VALUE | GAP).any()
    if not is_next_row and 2 * is_alike.sum() <= np.count_nonzero(own_times):
        return False
    # A row of years starts a new table, unless it is the first row of values under another.
    above, own = (counts_years(sheet.row(each), sheet.kinds[each]) for each in (row - 1, row))
    return above or not own


def _end_of_values(sheet: Sheet, later_starts: Integers, columns: Flags) -> int:
    """A row of units looks like a header, so the table goes on while values fill its columns."""
    for start, stop in pairwise(later_starts.tolist()):
        block = sheet.rows(slice(start, stop))
        has_values = in_each_column(holds(block.kinds, VALUE))
        axis = axis_down(block) if start < stop else None
        if 2 * has_values[columns].sum() <= columns.sum() or (axis and axis.is_calendar):
            return int(start)
    return int(later_starts[-1])
