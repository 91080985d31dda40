"""One text for each row's time, from the columns that hold its parts."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.cells import Cells
from timegrain._io.reading.axes import SAMPLE
from timegrain._io.reading.kinds import DATE, PART, YEAR, holds, kinds_of
from timegrain._io.reading.names import is_summary
from timegrain._io.reading.parts import (
    HOUR_RANGE,
    MINUTES_IN_DAY,
    ROMAN_MONTHS,
    Role,
    part_of_time,
)
from timegrain._time.words import MONTHS

if TYPE_CHECKING:
    from collections.abc import Mapping

_LETTERS: dict[Role, str] = {
    "half": "H",
    "quarter": "Q",
    "month": "M",
    "season": "M",
    "week": "W",
    "day": "D",
}
_PARTS_IN_YEAR: dict[Role, int] = {"half": 2, "quarter": 4, "month": 12}
_WHOLE = re.compile(r"(?P<number>[0-9]{1,6})(?:\.0?| ?(?:UTC|GMT|Z))?")
_YEAR = re.compile(r"(?<!\d)(?P<start>\d{4})(?:[-/–](?P<end>\d\d|\d{4})(?!\d))?")
_ANNUAL_CODE = re.compile(r"A01|S03|J-D", re.IGNORECASE)
_MIDNIGHT = re.compile(r"[T ](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)$")
_TIME_OF_DAY = re.compile(r"[T ]\d\d?:.*")
_COMPACT_DAY = re.compile(r"(\d{4})(\d\d)(\d\d)")
_COMPACT_MONTH = re.compile(r"(\d{4})(\d\d)")
_YEAR_AND_NAME = re.compile(r"^(\d{4})[- ]([^\W\d]+)$")
_MONTH_NAMES = {number: name for name, number in reversed(MONTHS.items())}


def composed(parts: Mapping[Role, Cells]) -> Cells:
    """In a spelling that the reader of times knows. A part that is none spoils its row's text."""
    if "month" in parts:
        parts = {**parts, "month": parts["month"].mapped(lambda x: ROMAN_MONTHS.get(x, x))}
    date = _date_of(parts)
    if "clock" in parts:
        clock = parts["clock"].mapped(_clock_text)
    elif "minute" in parts and "hour" in parts:
        minutes = parts["minute"].mapped(lambda cell: _number(cell).zfill(2))
        clock = parts["hour"].mapped(_number).joined(":", minutes)
    elif "hour" in parts:
        clock = _clock_of_numbers(parts["hour"])
    else:
        return date
    return date.filled_down().mapped(_day_text).joined(" ", clock)


def _date_of(parts: Mapping[Role, Cells]) -> Cells:
    if "date" in parts:
        date = _with_parts_completed(parts["date"])
        if "day" not in parts:
            return date
        months = date.filled_down().mapped(lambda cell: _COMPACT_MONTH.sub(r"\1-\2", cell))
        days = parts["day"].mapped(_number)
        if re.fullmatch(r"\d{4}[-/]\d\d?", months.text(0)):
            return months.joined("-", days)
        return days.joined(" ", months.mapped(lambda x: _YEAR_AND_NAME.sub(r"\2 \1", x)))
    if "year" not in parts:
        names = parts["month"].filled_down().mapped(_month_name)
        return names.joined(" ", parts["day"].mapped(_number))
    # A year is often written only beside its first part.
    years = parts["year"].filled_down()
    if "month-day" in parts:
        return _plain_years(years).joined("-", parts["month-day"].mapped(_number))
    role = next((role for role in _LETTERS if role in parts), None)
    if role is None:
        return years
    if "month" in parts and "day" in parts:
        months = parts["month"].filled_down().mapped(_number)
        return (
            _calendar_years(years, months)
            .joined("-", months)
            .joined("-", parts["day"].mapped(_number))
        )
    numbers = parts[role].mapped(_number)
    years = _calendar_years(years, numbers) if role == "month" else _plain_years(years)
    return years.joined("", parts[role].mapped(lambda cell: _suffix(cell, role)))


def _number(cell: str) -> str:
    """That of a part, in digits; or else the cell as it is."""
    whole = _WHOLE.fullmatch(cell)
    if whole:
        return str(int(whole["number"]))
    part = part_of_time(cell)
    return cell if part is None else part.text


def _month_name(cell: str) -> str:
    number = _number(cell)
    return _MONTH_NAMES.get(int(number), cell).title() if number.isdecimal() else cell


def _suffix(cell: str, role: Role) -> str:
    """Such as "M3". It is empty for the whole year, which offices also call month 13."""
    part = part_of_time(cell)
    role = role if part is None else part.role
    number = _number(cell)
    if not cell or (part is None and is_summary(cell)) or _ANNUAL_CODE.fullmatch(cell):
        return ""
    if not number.isdecimal() or role not in _LETTERS:
        return f": {cell}"
    is_whole_year = role in _PARTS_IN_YEAR and int(number) == _PARTS_IN_YEAR[role] + 1
    return "" if is_whole_year else _LETTERS[role] + number


def _plain_years(years: Cells) -> Cells:
    def plain(cell: str) -> str:
        match = _YEAR.search(cell)
        if match:
            return match["start"]
        # As the C library has it.
        return f"{19 if cell > '68' else 20}{cell}" if re.fullmatch(r"\d\d", cell) else cell

    return years.mapped(plain)


def _calendar_years(years: Cells, months: Cells) -> Cells:
    """In a year such as 2019/20, the months before the one it starts with lie in 2020."""
    match = _YEAR.search(years.text(0))
    plain = _plain_years(years)
    if match is None or not match["end"]:
        return plain
    codes, texts = months.distinct
    numbers = np.array([int(text) if text.isdecimal() else 99 for text in texts])[codes]
    # The second year, if there is one, is sure to be there from its first month.
    changes = np.flatnonzero(np.diff(years.distinct.codes)) + 1
    is_newest_first = plain.text(0) > plain.text(len(plain) - 1)
    row = 0 if not len(changes) else changes[0] - 1 if is_newest_first else changes[0]
    is_later = (numbers < numbers[row]).tolist()
    pairs = zip(plain.texts(), is_later, strict=True)
    return Cells.of([str(int(x) + 1) if later and x.isdecimal() else x for x, later in pairs])


def _with_parts_completed(cells: Cells) -> Cells:
    """For a column such as "2019 Jan", "Feb", or "2019", "January", or a date, "09:30"."""
    kinds = kinds_of(cells)
    is_part = holds(kinds, PART)
    has_year = holds(kinds, DATE | YEAR)
    if not is_part.any() or not has_year.any() or 2 * is_part.sum() < has_year.sum():
        return cells
    texts = []
    above = ""
    for text, is_whole, lacks_year in zip(cells.texts(), has_year, is_part, strict=True):
        above = text if is_whole else above
        texts.append(_completed(text, above) if lacks_year else text)
    return Cells.of(texts)


def _completed(text: str, above: str) -> str:
    """A part of a time, with what it lacks from the last whole time above it."""
    part = part_of_time(text)
    year = _YEAR.search(above)
    if part is not None and part.role == "clock" and above:
        return f"{_TIME_OF_DAY.sub('', above)} {part.text}"
    if part is None or year is None:
        return text
    if part.role == "month-day":
        return f"{year['start']}-{part.text}"
    return year["start"] + _suffix(text, part.role)


def has_times_of_day(dates: Cells) -> bool:
    """Whether any of the first dates has one, other than midnight."""
    return any(":" in _MIDNIGHT.sub("", text) for text in dates[:SAMPLE].texts())


def _day_text(cell: str) -> str:
    compact = _COMPACT_DAY.fullmatch(cell)
    return "-".join(compact.groups()) if compact else _MIDNIGHT.sub("", cell)


def _clock_text(cell: str) -> str:
    """Of a stretch such as "00:00 - 00:30", the start. An offset from UTC stays."""
    part = part_of_time(cell)
    has_offset = re.search(r"Z$|\+\d\d:?\d\d$", cell)
    return cell if part is None or has_offset else part.text


def _clock_of_numbers(cells: Cells) -> Cells:
    """For hours, times such as 930 or 93000, or a day's half-hours or quarter-hours from 1."""
    if HOUR_RANGE.fullmatch(cells.text(0)):
        cells = cells.mapped(lambda cell: HOUR_RANGE.sub(r"\g<number>", cell))
    numbers = [int(text) for text in map(_number, cells.distinct.texts) if text.isdecimal()]
    largest = max(numbers, default=0)

    def clock(cell: str) -> str:
        text = _number(cell)
        if not text.isdecimal():
            return cell
        if largest <= 25:
            return f"{text}:00"
        if largest > 2400:
            return ":".join(re.findall("..", text.zfill(6)))
        if largest > 100:
            return f"{int(text) // 100}:{int(text) % 100:02}"
        minutes = (
            (int(text) - min(min(numbers), 1)) * MINUTES_IN_DAY // (48 if largest <= 50 else 96)
        )
        return f"{minutes // 60}:{minutes % 60:02}"

    return cells.mapped(clock)
