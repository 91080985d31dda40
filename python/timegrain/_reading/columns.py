"""Choosing the times, the ids and the series among a table's columns."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from timegrain._checks import shown
from timegrain._errors import InputError
from timegrain._reading.forms import MONTHS, is_date, time_role
from timegrain._reading.numbers import evident_mark, is_missing, is_number, read_numbers
from timegrain._reading.options import Options
from timegrain._reading.source import SAMPLE
from timegrain._reading.table import Table, read_table
from timegrain._reading.times import Times, read_times
from timegrain._series import Floats

_HOUR = re.compile(r"\d\d?:\d\d.*")
_PARTS = ("month day hour", "month day", "week", "month", "quarter")
_LETTERS = {"quarter": "Q", "week": "W", "month": "M"}


@dataclass(frozen=True)
class Rows:
    """What a file holds, in the order of its rows."""

    series: list[tuple[str, Floats]]
    time_names: list[str]
    times: Times | None
    labels: list[str] | None
    """The times as written, if they are in no known form."""
    ids: list[str] | None
    lines: Any
    notes: list[str]

    def taken(self, rows: Any) -> Rows:
        def among(items: list[str] | None) -> list[str] | None:
            return items and [items[row] for row in rows.tolist()]

        series, times = (
            [(name, x[rows]) for name, x in self.series],
            self.times and self.times[rows],
        )
        return replace(
            self,
            series=series,
            times=times,
            labels=among(self.labels),
            ids=among(self.ids),
            lines=self.lines[rows],
        )


def read_rows(path: str, options: Options) -> Rows:
    notes: list[str] = []
    table = read_table(path, options, notes)
    names, columns = table.names, table.columns
    chosen = [_find(names, name, "--column") for name in dict.fromkeys(options.column or ())]
    ids = None if options.id is None else _find(names, options.id, "--id")
    free = [i for i in range(len(names)) if i not in chosen and i != ids]
    if options.time is None:
        clocks = _time_columns(table, free if len(names) > 1 else [])
    else:
        listed = [options.time] if options.time in names else options.time.split(",")
        clocks = [_find(names, name, "--time") for name in listed]
    chosen = chosen or _value_columns(table, [i for i in free if i not in clocks], notes)
    times = cells = None
    if clocks:
        cells, dated = _joined(table, clocks), time_role(names[clocks[0]]) == "date"
        dated &= names[clocks[0]].lower() not in ("t", "ds", "period")
        times = read_times(cells, table.lines, dated, options.day_first, notes)
    samples = (columns[i][:SAMPLE] for i in chosen)
    shown_marks = set(map(evident_mark, samples)) - {None}
    marks = options.decimal, shown_marks.pop() if len(shown_marks) == 1 else None, table.delimiter
    series = [
        (names[i], read_numbers(names[i], columns[i], table.lines, marks, notes)) for i in chosen
    ]
    return Rows(
        series,
        [names[i] for i in clocks],
        times,
        None if times else cells,
        None if ids is None else columns[ids],
        np.asarray(table.lines),
        notes,
    )


def _find(names: list[str], name: str, flag: str) -> int:
    """By its name, in any case if that is enough."""
    wanted = " ".join(name.split())
    found = [i for i, own in enumerate(names) if own == wanted]
    found = found or [i for i, own in enumerate(names) if own.casefold() == wanted.casefold()]
    if len(found) != 1:
        cause = "names several columns" if found else "is not a column"
        listed = ", ".join(map(shown, names[:30])) + ", ..." * (len(names) > 30)
        raise InputError(f"{flag} {name!r} {cause}; the file has {listed}")
    return found[0]


def _share(test: Any, cells: list[str]) -> float:
    sample = [cell for cell in cells[:: len(cells) // SAMPLE + 1] if not is_missing(cell)]
    return sum(map(bool, map(test, sample))) / max(len(sample), 1)


def _is_count(cells: list[str]) -> bool:
    """Whether it holds whole numbers that mostly go up, or down, by one step."""
    counts = [int(cell) for cell in cells[:SAMPLE] if cell.isdecimal() and len(cell) < 19]
    steps = Counter(np.diff(counts).tolist()).most_common(1)
    return bool(steps and steps[0][0] and steps[0][1] >= 0.8 * (len(cells[:SAMPLE]) - 1))


def _time_columns(table: Table, free: list[int]) -> list[int]:
    """One column of times, or several that are parts of them."""
    columns, roles = table.columns, {time_role(table.names[i]): i for i in reversed(free)}
    roles.pop(None, None)
    dated = [i for i in free if _share(is_date, columns[i]) > 0.5]
    if dated:
        main = next((i for i in dated if time_role(table.names[i])), dated[0])
        hours = [
            i for i in free if _share(_HOUR.fullmatch, columns[i]) == 1 or i == roles.get("hour")
        ]
        repeats = len(set(columns[main][:SAMPLE])) < len(columns[main][:SAMPLE])
        return [main, *hours[: repeats and ":" not in columns[main][0]]]
    if "year" in roles:
        # Statistical offices write parts such as M01 in a column called "period".
        coded = "date" in roles and re.fullmatch(r"[MQWH]\d\d?", columns[roles["date"]][0])
        for parts in map(str.split, [*_PARTS, *["date"] * bool(coded)]):
            if all(part in roles for part in parts):
                return [roles[part] for part in ("year", *parts)]
    counts = [i for i in free[:2] if _is_count(columns[i])]
    # pandas writes its row numbers first, and then the years.
    years = [i for i in counts if len(columns[i][0]) == 4]
    lettered = _share(lambda cell: re.search(r"\d", cell) and not is_number(cell), columns[0]) > 0.5
    first = (
        [0]
        if 0 in free and (0 in counts or (lettered and len(set(columns[0][:SAMPLE])) > 1))
        else []
    )
    return [*sorted(roles.values()), *(years if first else []), *first][:1]


def _value_columns(table: Table, free: list[int], notes: list[str]) -> list[int]:
    names, columns = table.names, table.columns
    # A column that is partly numbers is taken, so that its first bad cell is reported.
    numeric = [i for i in free if _share(is_number, columns[i]) > 0.25]
    unnamed = re.compile(r"column 1|unnamed: 0|index|row|#|no\.?", re.IGNORECASE)
    chosen = [
        i
        for i in numeric
        if not time_role(names[i]) and not (unnamed.fullmatch(names[i]) and _is_count(columns[i]))
    ]
    if (
        len(names) == 1
        and not chosen
        and (_share(is_date, columns[0]) > 0.5 or _is_count(columns[0]))
    ):
        free = numeric = []
    if not (chosen := chosen or numeric or [i for i in free if any(columns[i])][-1:]):
        raise InputError("the file has no column of values beside its times")
    if left := [shown(names[i]) for i in free if i not in chosen]:
        notes.append(f"Left out, as holding no series of numbers: {', '.join(left)}.")
    return chosen


def _joined(table: Table, clocks: list[int]) -> list[str]:
    """The text of each row's time, from its parts."""
    first, *parts = (table.columns[i] for i in clocks)
    if not parts:
        return first
    if is_date(first[0]):
        hours = (cell if ":" in cell else f"{cell}:00" for cell in parts[0])
        return [f"{day} {hour}" for day, hour in zip(first, hours, strict=True)]
    letter, texts, year = _LETTERS.get(time_role(table.names[clocks[1]]) or "", "M"), [], ""
    for written, part, *rest in zip(first, *parts, strict=True):
        # A year is often written only beside its first part.
        year, part = written or year, str(MONTHS.get(part.lower().rstrip("."), part))
        if rest:
            texts.append(f"{year}-{part}-{rest[0]}" + "".join(f" {hour}:00" for hour in rest[1:2]))
        else:
            texts.append(f"{year}{letter * part.isdecimal()}{part}")
    return texts
