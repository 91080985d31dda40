"""Recognising a column of times: their order, their gaps and their season."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

import numpy as np

from timegrain._errors import InputError
from timegrain._grid import rows_on_grid, season_of

_QUARTER = re.compile(r"(\d{4})[- ]?Q([1-4])", re.IGNORECASE)
_MONTH = re.compile(r"(\d{4})[-/M](0?[1-9]|1[0-2])", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?\d{1,18}(\.\d+)?")
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_DAY = 86_400


@dataclass(frozen=True)
class Timeline:
    backwards: bool = False
    """Whether the newest row comes first."""
    rows: Any = None
    """How many steps after the oldest each row lies, oldest first, if the times are regular."""
    period: int = 0
    notes: list[str] = field(default_factory=list)


def read_times(cells: list[str], lines: list[int]) -> Timeline:
    moments = [_moment(cell) for cell in cells]
    if all(map(_NUMBER.fullmatch, cells)) and len({moment and moment[0] for moment in moments}) > 1:
        # A plain count, in which some numbers merely look like compact dates.
        moments = [("integer", float(cell)) for cell in cells]
    forms = [
        moment[0] if moment else bool(re.search(r"\d", cell))
        for moment, cell in zip(moments, cells, strict=True)
    ]
    usual = Counter(forms).most_common(1)[0][0]
    for cell, line, form in zip(cells, lines, forms, strict=True):
        if form != usual:
            raise InputError(
                f"{cell!r} on line {line} is no time like the others; mend or remove that row"
            )
    known = [moment for moment in moments if moment]
    if not known:
        years = [_YEAR.search(cell) for cell in (cells[0], cells[-1])]
        note = (
            f"The time {cells[0]!r} on line {lines[0]} is in no known form, so the rows were "
            "taken as evenly spaced, and seasons are modelled only with --period."
        )
        return Timeline(bool(years[0] and years[1] and years[0][0] > years[1][0]), notes=[note])
    unit, ticks = known[0][0], np.array([moment[1] for moment in known])
    direction = -1 if ticks[0] > ticks[-1] else 1
    for row in 1 + np.flatnonzero(direction * np.diff(ticks) <= 0):
        cause = "repeats" if ticks[row] == ticks[row - 1] else "is out of order"
        raise InputError(
            f"the time {cells[row]!r} on line {lines[row]} {cause}; "
            "the file needs one row for each time, in order"
        )
    rows, period = _calendar(unit, ticks[::direction]) if len(ticks) > 1 else (np.zeros(1, int), 0)
    notes = ["The times follow no regular calendar, so the rows were taken as evenly spaced."]
    return Timeline(direction < 0, rows, period, notes * (rows is None))


def _calendar(unit: str, ticks: Any) -> tuple[Any, int]:
    if unit == "elapsed" and np.diff(ticks).min() > 0.9 * _DAY:
        days = np.round((ticks - ticks[0] % _DAY) / _DAY).astype("M8[D]")
        months, gaps = days.astype("M8[M]").astype(int), np.diff(days).astype(int)
        if gaps.min() == 1 and len(days) > 5 and np.is_busday(days).all():
            whole = np.busday_count(days[0], days[-1]) == len(days) - 1
            return np.arange(len(days)), 5 * int(whole)
        monthly = gaps.min() >= 25 and np.diff(months).min() > 0
        unit, ticks = ("month", months) if monthly else ("day", days.astype(int))
    elif unit == "elapsed":
        ticks = np.round(ticks * 1e6)
    gaps = np.diff(ticks)
    for step in (gaps.min(), np.median(gaps))[:: 1 if (gaps % gaps.min() == 0).all() else -1]:
        rows = rows_on_grid((ticks - ticks[0]) / step, dense=True)
        if rows is not None:
            return rows, season_of(unit, int(step)) if step >= 1 else 0
    return None, 0


def _moment(cell: str) -> tuple[str, float] | None:
    """A unit, as a calendar has it, and a count of it; elapsed time is in seconds."""
    for pattern, months in ((_QUARTER, 3), (_MONTH, 1)):
        if match := pattern.fullmatch(cell):
            return "month", 12 * int(match[1]) + months * int(match[2])
    compact_date = len(cell) == 8 and cell.startswith(("18", "19", "20"))
    try:
        if compact_date or not _NUMBER.fullmatch(cell):
            moment = datetime.fromisoformat(cell.replace("/", "-"))
            return "elapsed", (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    except ValueError:
        pass
    if (
        len(cell) == 6
        and cell.isdecimal()
        and 1800 < int(cell[:4]) < 2200
        and 0 < int(cell[4:]) <= 12
    ):
        return "month", 12 * int(cell[:4]) + int(cell[4:])
    return ("integer", float(cell)) if _NUMBER.fullmatch(cell) else None
