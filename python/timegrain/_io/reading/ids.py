"""The columns that tell the series of a long file apart."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain._io.reading.kinds import NUMBER
from timegrain._io.reading.part_columns import small_numbers
from timegrain._io.reading.rows import NamedValues, Rows

if TYPE_CHECKING:
    from timegrain._base.cells import Cells, Positions
    from timegrain._base.types import Integers
    from timegrain._io.reading.table import Column, Table
    from timegrain._time.times import Times

# Ids need tell apart only this share of the rows, since an hour repeats when the clocks go back.
_TOLD_APART_SHARE = 0.98
# How many parts a time of each form may be cut into.
_CYCLES = {"year": (4, 12, 52, 53), "month": (31,), "date": (24, 25, 48, 50, 96, 100)}


def series_names(columns: list[Cells]) -> list[str]:
    """Each row's ids as one name, which is empty if any is. Different ids give different names."""
    if len(columns) == 1:
        codes, texts = columns[0].distinct
        return _looked_up(texts, codes)
    groups = groups_of(columns)
    _, first_rows = np.unique(groups, return_index=True)
    keys = zip(*(cells[first_rows].texts() for cells in columns), strict=True)
    names = [", ".join(map(_unambiguous, key)) if all(key) else "" for key in keys]
    return _looked_up(names, groups)


def _looked_up(names: list[str], codes: Integers | Positions) -> list[str]:
    found: list[str] = np.array(names, object)[codes].tolist()
    return found


def _unambiguous(cell: str) -> str:
    return repr(cell) if "," in cell or cell[0] in "'\"" else cell


def groups_of(columns: list[Cells]) -> Integers:
    """A number for each row, which rows with the same cells share."""
    groups = np.zeros(len(columns[0]), np.int64)
    for cells in columns:
        groups = _split(groups, cells)
    return groups


def _split(groups: Integers, cells: Cells) -> Integers:
    """The groups of rows, parted further by their cells, and numbered from 0."""
    codes, texts = cells.distinct
    parted: Integers = np.unique(groups * len(texts) + codes, return_inverse=True)[1]
    return parted


def with_ids_carried(table: Table, positions: list[int], notes: list[str]) -> Table:
    """For ids that are written only in the first row of each series."""
    columns = list(table.columns)
    for i in positions:
        columns[i] = _carried(columns[i])
        if columns[i] is not table.columns[i]:
            notes.append(f"An empty {columns[i].name!r} was read as the one above it.")
    return replace(table, columns=columns)


def _carried(column: Column) -> Column:
    is_filled = column.cells.filled
    is_sparse = is_filled[0] and 2 * is_filled.sum() < len(is_filled)
    return column._replace(cells=column.cells.filled_down()) if is_sparse else column


def ways_to_part(columns: list[Column], times: Times, time_names: list[str]) -> list[str]:
    """The flags that would tell apart the rows which share a time, each with its purpose."""
    chosen = _likely_ids(columns, times.utc)
    if not chosen:
        return []
    ways = [f"--id {','.join(column.name for column in chosen)!r} to tell the series apart"]
    numbers = small_numbers(chosen[0].cells) if len(chosen) == 1 else None
    if numbers is not None and numbers.min() <= 1 and len(numbers) in _CYCLES.get(times.form, ()):
        listing = ",".join([*time_names, chosen[0].name])
        ways.append(f"--time {listing!r} if those numbers are parts of the times")
    return ways


def _likely_ids(columns: list[Column], times: Integers) -> list[Column]:
    """The fewest of these columns that leave about one row for each time; none if they cannot."""
    labels = [
        column
        for column in map(_carried, columns)
        if 2 * len(column.cells.distinct.texts) <= len(times)
    ]
    labels.sort(key=lambda column: (not column.cells.filled.all(), column.share(NUMBER) > 0.5))
    time_groups = np.unique(times, return_inverse=True)[1]
    enough = _TOLD_APART_SHARE * len(times)
    chosen = _telling_apart(labels, time_groups, enough)
    chosen = chosen or _telling_apart(labels, time_groups, len(times))
    if not chosen:
        return []
    # Series share most of their times, which the payees of a ledger do not.
    series_count = int(groups_of([column.cells for column in chosen]).max()) + 1
    is_dense = 2 * len(times) >= series_count * (int(time_groups.max()) + 1)
    return chosen if is_dense else []


def _telling_apart(labels: list[Column], time_groups: Integers, enough: float) -> list[Column]:
    """Those that part the rows of each time, until there are `enough` groups in all."""

    def count_groups(chosen: list[Column]) -> int:
        groups = time_groups
        for column in chosen:
            groups = _split(groups, column.cells)
        return int(groups.max()) + 1

    chosen: list[Column] = []
    count = count_groups(chosen)
    for column in labels:
        if count < enough and (more := count_groups([*chosen, column])) > count:
            chosen.append(column)
            count = more
    if count < enough:
        return []
    for column in chosen[::-1]:
        others = [each for each in chosen if each is not column]
        chosen = others if count_groups(others) >= enough else chosen
    return chosen


def is_constant_in_each(cells: Cells, ids: list[Cells]) -> bool:
    """Whether it only says something of each series, as a code or a latitude does."""
    groups = groups_of(ids)
    return bool(_split(groups, cells).max() == groups.max())


def label_levels(table: Table, listing: str | None) -> list[int]:
    """In a table that was turned, which of its columns of labels --id names, if it names those."""
    names = [name.casefold() for name in table.label_names]
    if listing is None or not table.is_across:
        return []
    listed = [listing] if listing.casefold() in names else listing.split(",")
    wanted = [name.strip().casefold() for name in listed]
    positions = [str(number) for number in range(1, len(names) + 1)]
    if not all(name in names or name in positions for name in wanted):
        return []
    return [names.index(name) if name in names else int(name) - 1 for name in wanted]


def stacked(rows: Rows, columns: list[Column], levels: list[int]) -> Rows:
    """The series of a turned table one after the other, with their labels as ids."""
    length = len(rows.lines)
    names = [
        ", ".join(filter(None, (column.labels[i] for i in levels)))
        if column.labels
        else column.name
        for column in columns
    ]
    values = np.concatenate([series.values for series in rows.series])
    long = replace(rows, series=[]).taken(np.tile(np.arange(length), len(columns)))
    ids = [name for name in names for _ in range(length)]
    return replace(long, series=[NamedValues("value", values)], ids=ids)
