"""Choosing the times and the series among a table's columns."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from timegrain._checks import shown
from timegrain._cli.table import Table
from timegrain._cli.times import Timeline, read_times
from timegrain._errors import InputError
from timegrain._series import Floats

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_COUNT = re.compile(r"0|[1-9][0-9]{0,17}")
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", ".", ".."}
_TIME_NAMES = {"year", "quarter", "month", "week", "day", "date", "time", "timestamp", "ds", "t"}


@dataclass(frozen=True)
class Column:
    """A series, oldest value first, and what the user should know of how it was read."""

    name: str
    values: Floats
    labels: list[Any] | None
    timeline: Timeline
    notes: list[str]


def choose_columns(table: Table, wanted: list[str] | None, time: str | None) -> list[Column]:
    names, start, notes = _header(table)
    lines = table.lines[start:]
    if not lines:
        raise InputError("the file has a header but no rows")
    cells = [list(column) for column in zip(*table.rows[start:], strict=True)]
    chosen = [_find(names, name, "--column") for name in wanted or ()]
    clock = _time_column(names, cells, chosen) if time is None else _find(names, time, "--time")
    if not chosen:
        others = [i for i in range(len(names)) if i != clock and any(cells[i])]
        # A column that is partly numbers is taken, so that its first bad cell is reported.
        chosen = [i for i in others if any(map(_NUMBER.fullmatch, cells[i]))] or others[-1:]
        notes += [f"Column {names[i]!r} is not numeric." for i in others if i not in chosen]
    if not chosen:
        raise InputError("the file has no column of values beside its times")
    direction, labels, timeline = 1, None, Timeline()
    if clock is not None:
        timeline = read_times(cells[clock], lines)
        direction = -1 if timeline.backwards else 1
        notes += timeline.notes
        notes += ["The newest row came first, so the rows were reversed."] * timeline.backwards
        counted = all(map(_COUNT.fullmatch, cells[clock]))
        labels = [int(cell) if counted else cell for cell in cells[clock][::direction]]
    return [
        Column(
            names[i],
            _numbers(names[i], cells[i], lines)[::direction].copy(),
            labels,
            timeline,
            notes,
        )
        for i in chosen
    ]


def _header(table: Table) -> tuple[list[str], int, list[str]]:
    """The columns' names, the first row of data, and a note if the names were made up."""
    first = table.rows[0]
    made_up = [f"column {i}" for i in range(1, len(first) + 1)]
    # pandas names a bare series "0", beside an index without a name.
    if first[0] and _NUMBER.fullmatch(first[-1]) and re.search(r"\d", first[0]):
        return made_up, 0, ["The first line holds numbers, so it was read as data."]
    return [name or default for name, default in zip(first, made_up, strict=True)], 1, []


def _find(names: list[str], name: str, flag: str) -> int:
    if names.count(name) != 1:
        cause = "names several columns" if name in names else "is not a column"
        raise InputError(f"{flag} {name!r} {cause}; the file has {', '.join(map(repr, names))}")
    return names.index(name)


def _time_column(names: list[str], cells: list[list[str]], chosen: list[int]) -> int | None:
    """The first column with a time's name, or else the first if it holds dates or a count."""
    free = [i for i in range(len(names)) if i not in chosen] if len(names) > 1 else []
    named = [i for i in free if names[i].lower() in _TIME_NAMES]
    if named or 0 not in free:
        return named[0] if named else None
    if all(map(_COUNT.fullmatch, cells[0])):
        steps = {int(later) - int(earlier) for earlier, later in pairwise(cells[0])}
        return 0 if len(steps) == 1 and 0 not in steps else None
    dated = sum(bool(re.search(r"\d", cell)) and not _NUMBER.fullmatch(cell) for cell in cells[0])
    return 0 if 2 * dated > len(cells[0]) and len(set(cells[0])) > 1 else None


def _numbers(name: str, cells: list[str], lines: list[int]) -> Floats:
    cells = ["nan" if cell.lower() in _MISSING else cell for cell in cells]
    for cell, line in zip(cells, lines, strict=True):
        if cell != "nan" and (not _NUMBER.fullmatch(cell) or math.isinf(float(cell))):
            raise InputError(
                f"column {name!r} holds {shown(cell)} on line {line}, where a number such as "
                "-1234.5 is needed; mend it, or choose other columns with --column"
            )
    return np.array(cells, dtype=float)
