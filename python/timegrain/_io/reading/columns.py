"""Reading the times, the ids and the series from a table's columns."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading.choosing import find_column, time_columns, value_columns
from timegrain._io.reading.numbers import MarkEvidence, TextColumn, evident_mark, read_numbers
from timegrain._io.reading.rows import SAMPLE
from timegrain._io.reading.table import Table, read_table
from timegrain._time.forms import MONTHS, is_date, time_role
from timegrain._time.parse import UnreadableTimeError, read_times

if TYPE_CHECKING:
    from timegrain._base.types import Floats, Integers
    from timegrain._io.reading.options import Options
    from timegrain._time.times import Times

_PART_LETTERS = {"quarter": "Q", "week": "W"}
# Columns of these names hold plain counts as often as dates.
_VAGUE_TIME_NAMES = ("t", "ds", "period")


class NamedValues(NamedTuple):
    """One series of a file."""

    name: str
    values: Floats


@dataclass(frozen=True)
class Rows:
    """What a file holds, in the order of its rows."""

    series: list[NamedValues]
    time_names: list[str]
    times: Times | None
    labels: list[str] | None
    """The times as written, if they are in no known form."""
    ids: list[str] | None
    lines: Integers
    notes: list[str]
    weights: Floats | None = None

    @property
    def names(self) -> list[str]:
        return [series.name for series in self.series]

    def taken(self, rows: Integers) -> Rows:
        """These rows, in this order."""

        def among(items: list[str] | None) -> list[str] | None:
            return None if items is None else [items[row] for row in rows.tolist()]

        return replace(
            self,
            series=[NamedValues(name, values[rows]) for name, values in self.series],
            times=None if self.times is None else self.times[rows],
            labels=among(self.labels),
            ids=among(self.ids),
            lines=self.lines[rows],
            weights=None if self.weights is None else self.weights[rows],
        )


class _Choice(NamedTuple):
    """The position of each column that is used."""

    values: list[int]
    times: list[int]
    ids: list[int]
    weights: int | None


def read_rows(path: str, options: Options) -> Rows:
    """The series in a file, with their times and ids."""
    notes: list[str] = []
    table = read_table(path, options, notes)
    choice = _choose(table, options, notes)
    texts = _time_texts(table, choice.times) if choice.times else None
    times = None
    if texts is not None:
        times = _read_times(texts, table, table.names[choice.times[0]], options, notes)
    marks = {evident_mark(table.columns[i][:SAMPLE]) for i in choice.values} - {None}
    evidence = MarkEvidence(
        options.decimal, marks.pop() if len(marks) == 1 else None, table.delimiter
    )

    def numbers(i: int) -> Floats:
        column = TextColumn(table.names[i], table.columns[i], table.lines)
        return read_numbers(column, evidence, notes)

    return Rows(
        series=[NamedValues(table.names[i], numbers(i)) for i in choice.values],
        time_names=[table.names[i] for i in choice.times],
        times=times,
        labels=texts if times is None else None,
        ids=_series_names([table.columns[i] for i in choice.ids]) if choice.ids else None,
        lines=np.asarray(table.lines),
        notes=notes,
        weights=None if choice.weights is None else numbers(choice.weights),
    )


def _choose(table: Table, options: Options, notes: list[str]) -> _Choice:
    """The user's columns, and the likeliest of the rest for whatever is left open."""
    names = table.names
    values = [find_column(names, name, "--column") for name in dict.fromkeys(options.column or ())]
    ids = [] if options.id is None else _listed_columns(names, options.id, "--id")
    weights = None if options.weights is None else find_column(names, options.weights, "--weights")
    free = [i for i in range(len(names)) if i not in values and i not in (*ids, weights)]
    if options.time is None:
        times = time_columns(table, free) if len(names) > 1 else []
    else:
        times = _listed_columns(names, options.time, "--time")
    values = values or value_columns(table, [i for i in free if i not in times], notes)
    return _Choice(values, times, ids, weights)


def _listed_columns(names: list[str], listing: str, flag: str) -> list[int]:
    """The column of this name, or else those whose names it lists with commas between them."""
    is_one = any(name.casefold() == listing.casefold() for name in names)
    listed = [listing] if is_one else listing.split(",")
    return list(dict.fromkeys(find_column(names, name, flag) for name in listed))


def _series_names(columns: list[list[str]]) -> list[str]:
    """Each row's ids as one name, which is empty if any is. Different ids give different names."""
    if len(columns) == 1:
        return columns[0]

    def unambiguous(cell: str) -> str:
        return repr(cell) if "," in cell or cell[0] in "'\"" else cell

    keys = list(zip(*columns, strict=True))
    names = {key: ", ".join(map(unambiguous, key)) if all(key) else "" for key in set(keys)}
    return [names[key] for key in keys]


def _read_times(
    texts: list[str], table: Table, name: str, options: Options, notes: list[str]
) -> Times | None:
    expect_dates = time_role(name) == "date" and name.lower() not in _VAGUE_TIME_NAMES
    try:
        reading = read_times(texts, expect_dates=expect_dates, day_first=options.day_first)
    except UnreadableTimeError as error:
        where = f"the time {quoted(texts[error.row])} on line {table.lines[error.row]}"
        raise InputError(f"{where} {error.cause}; {error.remedy}") from None
    if reading is None:
        return None
    notes += reading.notes
    return reading.times


def _time_texts(table: Table, positions: list[int]) -> list[str]:
    """The text of each row's time, from its parts."""
    first, *parts = (table.columns[i] for i in positions)
    if not parts:
        return first
    if is_date(first[0]):
        hours = (cell if ":" in cell else f"{cell}:00" for cell in parts[0])
        return [f"{day} {hour}" for day, hour in zip(first, hours, strict=True)]
    letter = _PART_LETTERS.get(time_role(table.names[positions[1]]) or "", "M")
    texts = []
    year = ""
    for written_year, *later_parts in zip(first, *parts, strict=True):
        # A year is often written only beside its first part.
        year = written_year or year
        texts.append(_joined(year, later_parts, letter))
    return texts


def _joined(year: str, parts: list[str], letter: str) -> str:
    """A year with its month, day and hour, or with one part that the `letter` names."""
    part, *finer = parts
    part = str(MONTHS.get(part.lower().rstrip("."), part))
    if not finer:
        return f"{year}{letter}{part}" if part.isdecimal() else f"{year}{part}"
    day, *hours = finer
    return f"{year}-{part}-{day} {hours[0]}:00" if hours else f"{year}-{part}-{day}"
