"""Dates of which a spreadsheet rewrote those that it understood, and left the rest as text."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from timegrain._base.errors import InputError

if TYPE_CHECKING:
    from timegrain._base.cells import Cells

_YEAR_LAST = re.compile(
    r"(?P<first>[0-9]{1,2})[-/.](?P<second>[0-9]{1,2})[-/.](?P<year>[0-9]{4}|[0-9]{2})"
    r"(?P<clock>(?: .*)?)"
)
_YEAR_FIRST = re.compile(
    r"(?P<year>[0-9]{4})-(?P<first>[0-9]{2})-(?P<second>[0-9]{2})(?P<clock>(?:[ T].*)?)"
)
_MONTHS_IN_YEAR = 12


class _Day(NamedTuple):
    """They sort in time order."""

    year: int
    month: int
    day: int

    def swapped(self) -> _Day:
        return _Day(self.year, self.day, self.month)


def with_centuries(cells: Cells) -> Cells | None:
    """Where only some years have two digits, and those lie next to the others."""
    lengths = {len(x["year"]) if x else 0 for x in map(_YEAR_LAST.fullmatch, cells.shapes.texts)}
    if lengths != {2, 4}:
        return None
    matches = filter(None, map(_YEAR_LAST.fullmatch, cells.distinct.texts))
    whole = {int(match["year"]) for match in matches if len(match["year"]) == 4}
    near = {f"{year % 100:02}": str(year) for x in whole for year in (x - 1, x, x + 1)}

    def completed(date: re.Match[str]) -> str:
        year = near.get(date["year"], date["year"])
        return date.string[: date.start("year")] + year + date["clock"]

    return cells.mapped(lambda cell: _YEAR_LAST.sub(completed, cell))


def has_two_orders(cells: Cells) -> bool:
    """Whether some are like 2020-01-31, and all the others like 31/01/2020."""
    others = [shape for shape in cells.shapes.texts if not _YEAR_FIRST.fullmatch(shape)]
    has_both = 0 < len(others) < len(cells.shapes.texts)
    return has_both and all(x and len(x["year"]) == 4 for x in map(_YEAR_LAST.fullmatch, others))


def in_one_order(cells: Cells, day_first: bool | None, notes: list[str]) -> Cells | None:
    """With the year first in all, once the user has said what comes first in the others."""
    if day_first is None or not has_two_orders(cells):
        return None
    texts = cells.distinct.texts
    dates = list(filter(None, (_YEAR_FIRST.fullmatch(x) or _YEAR_LAST.fullmatch(x) for x in texts)))
    written = [_Day(int(x["year"]), int(x["first"]), int(x["second"])) for x in dates]
    days = [
        day.swapped() if day_first and date.re is _YEAR_LAST else day
        for day, date in zip(written, dates, strict=True)
    ]
    days = _unswapped(days, [date.re is _YEAR_FIRST for date in dates], notes)
    respelt = {
        date.string: f"{x.year}-{x.month:02}-{x.day:02}{date['clock']}"
        for date, x in zip(dates, days, strict=True)
    }
    return cells.mapped(lambda cell: respelt.get(cell, cell))


def _unswapped(days: list[_Day], are_converted: list[bool], notes: list[str]) -> list[_Day]:
    """A spreadsheet that expects the other order converts only days up to the 12th, and wrongly."""
    pairs = list(zip(days, are_converted, strict=True))
    is_suspect = all((x.day <= _MONTHS_IN_YEAR) == is_converted for x, is_converted in pairs)
    if not is_suspect or _run_one_way(days):
        return days
    mended = [day.swapped() if is_converted else day for day, is_converted in pairs]
    if not _run_one_way(mended):
        raise InputError(
            "only the dates up to the 12th have the year first, so a spreadsheet may have swapped "
            "their days and months; export the file again"
        )
    notes.append(
        "In the dates that have the year first, the day and the month were swapped, "
        "since only that puts the rows in order."
    )
    return mended


def _run_one_way(days: list[_Day]) -> bool:
    return days in (sorted(days), sorted(days, reverse=True))
