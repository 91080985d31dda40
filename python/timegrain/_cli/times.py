"""Recognising a column of times, and putting its rows in order."""

from __future__ import annotations

import re
from datetime import UTC, datetime
from itertools import pairwise

from timegrain._errors import InputError

_QUARTER = re.compile(r"(\d{4})[- ]?Q([1-4])", re.IGNORECASE)
_MONTH = re.compile(r"(\d{4})[-/M](0?[1-9]|1[0-2])", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?\d{1,18}(\.\d+)?")
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")


def time_order(cells: list[str], lines: list[int]) -> tuple[bool, list[str]]:
    """Whether the newest row comes first, and what the user should know of the times."""
    moments = [_moment(cell) for cell in cells]
    known = [moment for moment in moments if moment is not None]
    if len(known) < len(cells):
        years = [_YEAR.search(cell) for cell in (cells[0], cells[-1])]
        backwards = bool(years[0] and years[1] and years[0][0] > years[1][0])
        odd = moments.index(None)
        return backwards, [
            f"The time {cells[odd]!r} on line {lines[odd]} is in no known form, "
            "so the rows' order and spacing were not checked."
        ]
    backwards = known[0] > known[-1]
    gaps = [earlier - later if backwards else later - earlier for earlier, later in pairwise(known)]
    for row, gap in enumerate(gaps, 1):
        if gap <= 0:
            cause = "repeats" if gap == 0 else "is out of order"
            raise InputError(
                f"the time {cells[row]!r} on line {lines[row]} {cause}; "
                "the file needs one row for each time, in order"
            )
    usual = sorted(gaps)[len(gaps) // 2] if gaps else 0.0
    # A long weekend is no gap in daily data.
    allowed = 4 * usual if usual == 86_400 and _weekdays_only(known) else 1.5 * usual
    wide = [row for row, gap in enumerate(gaps, 1) if gap > allowed]
    if not wide:
        return backwards, []
    return backwards, [
        f"The times skip before line {lines[wide[0]]} ({len(wide)} such gaps in all); "
        "the rows were taken as evenly spaced."
    ]


def _weekdays_only(seconds: list[float]) -> bool:
    # 1 January 1970 was a Thursday.
    return all((moment // 86_400 + 3) % 7 < 5 for moment in seconds)


def _moment(cell: str) -> float | None:
    """A number that grows steadily with time: seconds for dates, periods for the rest."""
    for pattern, per_year in ((_QUARTER, 4), (_MONTH, 12)):
        if match := pattern.fullmatch(cell):
            return int(match[1]) * per_year + int(match[2])
    if _NUMBER.fullmatch(cell):
        return float(cell)
    try:
        moment = datetime.fromisoformat(cell.replace("/", "-"))
    except ValueError:
        return None
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
