"""Which columns hold parts of the times, such as the month or the hour."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.cells import Cells
from timegrain._io.reading.axes import SAMPLE, YEARS_COMPARED
from timegrain._io.reading.composing import has_times_of_day
from timegrain._io.reading.kinds import PART
from timegrain._io.reading.names import role_in_name, speaks_of_time
from timegrain._io.reading.parts import HOUR_RANGE, ROMAN_MONTHS, Role, part_of_time
from timegrain._io.reading.table import Column, Table
from timegrain._time.forms import annotated_form
from timegrain._time.parse import are_compact_dates
from timegrain._time.words import time_role

if TYPE_CHECKING:
    from timegrain._base.types import Integers

TimeColumns = dict[Role, int]
"""The column of each part of the times. A lone column has the role "date", whatever it holds."""
_CLOCK_NUMBER = re.compile(r"(?:[0-2]?\d[0-5]\d(?:[0-5]\d)?|0+)(?: ?(?:UTC|GMT|Z))?")
_CLOCK_NAME = re.compile(
    r"\W*(?:time|zeit|uhrzeit|hora|heure|hhmm(?:ss)?)\W*(?:utc|gmt|[a-z]st|hhmm)?\W*", re.IGNORECASE
)
_SLOT_NAMES = re.compile(r"period|interval|slot|\bsp\b|half.?hour|時刻|时段", re.IGNORECASE)
# The parts that may follow a year, the fullest first.
_PARTS_OF_YEAR: list[list[Role]] = [
    ["month", "day"],
    ["month-day"],
    ["week"],
    ["month"],
    ["season"],
    ["quarter"],
    ["half"],
    ["day"],
]
# The largest number of each part. A month may be 13, for the whole year, and an hour may be 2400.
_LARGEST: dict[Role, int] = {
    "half": 2,
    "quarter": 5,
    "month": 13,
    "week": 53,
    "day": 366,
    "hour": 2400,
    "minute": 59,
}
# In this share of its rows, a column of days moves on by one at most. That allows for a few gaps.
_IN_TURN_SHARE = 0.9
# The order in which parts follow a year.
UNNAMED_PARTS: list[Role] = ["month", "day", "hour", "minute"]


def small_numbers(cells: Cells) -> Integers | None:
    """The distinct numbers of a column, if nearly all its cells are short and whole."""
    is_whole = cells.shapes.where(lambda shape: re.fullmatch(r"[0-9]{1,4}(\.1?)?", shape))
    if 5 * is_whole.sum() < 4 * cells.filled.sum() or not is_whole.any():
        return None
    numbers = np.array(cells[is_whole].distinct.texts, float)
    return None if (numbers % 1).any() else numbers.astype(np.int64)


def role_of(column: Column) -> Role | None:
    """By its cells if those are words, and else by its name."""
    role = role_in_name(column.name)
    if role == "month" and column.cells.sample(SAMPLE).distinct.where(ROMAN_MONTHS.get).all():
        return role
    if column.share(PART) > 0.5:
        parts = filter(None, map(part_of_time, column.cells.sample(SAMPLE).texts()))
        roles = [part.role for part in parts]
        return max(roles, key=roles.count, default=None)
    if part_of_time(column.name):
        # "Q2" or "Week 1" heads the values of that part, however small they are.
        return None
    is_evident = bool(time_role(column.name)) or speaks_of_time(column.name)
    numbers = small_numbers(column.cells) if role in _LARGEST and is_evident else None
    if role is None or numbers is None or numbers.max() > _LARGEST[role]:
        return None
    # "Day visitors" names a series. A part of the times takes each of its values in turn.
    is_dense = 2 * len(numbers) > np.ptp(numbers) and numbers.min() > 0
    is_dense |= role in ("hour", "minute")
    is_weekday = role == "day" and "week" in column.name.lower()
    return role if time_role(column.name) or (is_dense and not is_weekday) else None


def parts_among(table: Table, free: list[int]) -> TimeColumns:
    """The first column that has each role. After an hour, "mm" is the minute."""
    parts: TimeColumns = {}
    for i in free:
        column = table.columns[i]
        is_minute = parts.get("hour") == i - 1 and column.name.lower().startswith(("mm", "mn"))
        role = (
            "minute" if is_minute and small_numbers(column.cells) is not None else role_of(column)
        )
        if role is not None:
            parts.setdefault(role, i)
    return parts


def lone_part_of_year(cells: Cells) -> Role | None:
    """That which whole numbers from 1 to their largest would be."""
    numbers = small_numbers(cells)
    largest = 0 if numbers is None else int(numbers.max())
    roles: dict[int, Role] = {4: "quarter", 12: "month", 52: "week", 53: "week"}
    return "day" if largest in (31, 365, 366) else roles.get(largest)


def unnamed_parts(table: Table, year: int, free: list[int]) -> TimeColumns:
    """The nameless numbers after a year that repeats, as far as it takes to tell rows apart."""
    parts: TimeColumns = {}
    times = table.columns[year].cells.filled_down()
    for i, role in enumerate(UNNAMED_PARTS, year + 1):
        if i not in free or len(times.distinct.texts) == len(times):
            break
        column = table.columns[i]
        numbers = small_numbers(column.cells)
        is_nameless = not column.is_named or table.is_across or time_role(column.name) == "date"
        if numbers is None or not is_nameless:
            break
        if role == "month" and numbers.max() not in range(5, 13):
            lone = lone_part_of_year(column.cells)
            is_first_months = numbers.max() <= 4 and len(times) > 5 * len(times.distinct.texts)
            if not is_first_months:
                return {} if lone is None else {lone: i}
        if numbers.max() > _LARGEST[role]:
            break
        parts[role] = i
        times = times.joined("-", column.cells)
    return parts


def calendar_parts(table: Table, year: int, free: list[int]) -> TimeColumns:
    """The two columns after a year, whatever their names, if they go through the days in turn."""
    positions = [year + 1, year + 2]
    if not set(positions) <= set(free):
        return {}
    texts = [table.columns[i].cells[:YEARS_COMPARED].texts() for i in positions]
    if not all(text.isdecimal() and len(text) <= 2 for each in texts for text in each):
        return {}
    months, days = np.array(texts, np.int64)
    if months.max() > 12 or days.max() > 31 or min(months.min(), days.min()) < 1:
        return {}
    # Numbered regions and age groups would start again before a month is out.
    turns = np.flatnonzero(np.diff(months))
    ends_months = (np.maximum(days[turns], days[turns + 1]) >= 28).all()
    steps = np.abs(np.diff(days))
    is_in_turn = (steps == 1).any() and ((steps <= 1) | (steps >= 27)).mean() > _IN_TURN_SHARE
    return {"month": year + 1, "day": year + 2} if ends_months and is_in_turn else {}


def after_year(parts: TimeColumns) -> TimeColumns:
    """Those of the parts that together make the finest time within a year."""
    roles = next((each for each in _PARTS_OF_YEAR if all(role in parts for role in each)), [])
    chosen = {role: parts[role] for role in roles}
    return chosen | _time_of_day(parts) if "day" in roles or "month-day" in roles else chosen


def _time_of_day(parts: TimeColumns) -> TimeColumns:
    if "clock" in parts:
        return {"clock": parts["clock"]}
    roles: list[Role] = ["hour", "minute"] if "hour" in parts else []
    return {role: parts[role] for role in roles if role in parts}


def is_monthly(cells: Cells) -> bool:
    """Whether these dates are months."""
    form = annotated_form(cells.text(0))
    is_compact = len(cells.text(0)) == len("202401") and are_compact_dates(cells.sample(SAMPLE))
    return is_compact or (form is not None and form.layout == "month")


def with_finer_parts(table: Table, date: int, parts: TimeColumns, free: list[int]) -> TimeColumns:
    """If the dates repeat, and have no time of day, the columns that give it."""
    cells = table.columns[date].cells
    chosen: TimeColumns = {"date": date}
    parts = {role: i for role, i in parts.items() if i != date}
    slots = [i for i in free if i != date and _holds_slots(table.columns[i])]
    if not parts and not slots:
        return chosen
    if has_times_of_day(cells) or len(cells.distinct.texts) == len(cells):
        return chosen
    if is_monthly(cells):
        return chosen | {"day": parts["day"]} if "day" in parts else chosen
    return chosen | (_time_of_day(parts) or ({"hour": slots[0]} if slots else {}))


def _holds_slots(column: Column) -> bool:
    """Whether it numbers the hours or half-hours of a day, or has times such as 0930."""
    is_clock = _CLOCK_NAME.fullmatch(column.name) and column.varies
    if is_clock and all(map(_CLOCK_NUMBER.fullmatch, column.cells.sample(SAMPLE).texts())):
        return True
    if HOUR_RANGE.fullmatch(column.cells.text(0)):
        ranges = column.cells.distinct.texts
        return len(ranges) in (24, 25) and all(map(HOUR_RANGE.fullmatch, ranges))
    is_named = _SLOT_NAMES.search(column.name) or time_role(column.name) == "date"
    numbers = small_numbers(column.cells) if is_named else None
    return numbers is not None and len(numbers) in (24, 25, 48, 50, 96, 100)
