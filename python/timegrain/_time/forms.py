"""The ways in which one time is written, and the names that columns of times have."""

from __future__ import annotations

import re
from datetime import date
from functools import cache, lru_cache
from typing import Literal, NamedTuple

Layout = Literal["date", "either", "dotted", "quarter", "half", "week", "month"]
"""How a date is laid out. In "either" and "dotted", the day and the month may be swapped."""

_MONTH_NAMES = (
    "january januar janvier janv enero ene",
    "february februar février févr febrero",
    "march märz mär mrz mars marzo",
    "april avril avr abril abr",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet juil julio",
    "august août agosto ago",
    "september sept septembre septiembre",
    "october oktober okt octobre octubre",
    "november novembre noviembre",
    "december dezember dez décembre déc diciembre dic",
)
MONTHS = {
    name: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in (names[:3], *names.split())
}
_ROLES = {
    "date": "date dates datum fecha time timestamp datetime ds t period "
    "time_period observation_date",
    "year": "year yr jahr année annee año ano",
    "quarter": "quarter qtr quartal trimestre",
    "month": "month mon monat mois mes",
    "week": "week wk woche semaine semana",
    "day": "day tag jour día dia",
    "hour": "hour",
}
_TIME_OF_DAY = re.compile(
    r"(?:T|,? +)(?P<hour>\d{1,2})[:.](?P<minute>\d\d)"
    r"(?:[:.](?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?"
    r" ?(?P<meridiem>[AP]M)? ?(?P<utc>Z|UTC|GMT)?"
    r"(?:(?P<sign>[+-])(?P<offset_hours>\d\d):?(?P<offset_minutes>\d\d)?)?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? ", re.IGNORECASE)
_PIECES = {
    "Y": r"(?P<year>\d{4})",
    "y": r"'?(?P<year>\d{4}|\d\d)",
    "M": r"(?P<month>\d\d?)",
    "N": r"(?P<month>[^\W\d]{3,10})\.?",
    "D": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "P": r"(?P<part>\d\d?)",
    "_": r"(?:[-/.,] ?| )",
    "~": r"(?:[-/.,:] ?| )?",
}
# Each layout, and its spellings. Capital letters and two marks stand for the pieces above.
_SPELLINGS: list[tuple[Layout, str]] = [
    ("date", "Y_M_D"),
    ("either", "D[-/]M[-/]y"),
    ("dotted", r"D\. ?M\. ?y"),
    ("date", "D~N~y"),
    ("date", "N_D_y"),
    ("date", "Y_N_D"),
    ("quarter", "Y~qP"),
    ("quarter", "qP~y"),
    ("quarter", "Pq~y"),
    ("half", "Y~[hs]P"),
    ("half", "[hs]P~y"),
    ("week", "Y~wP"),
    ("week", "wP_Y"),
    ("month", "Y(?:~m|[-/])M"),
    ("month", "M[-/]Y"),
    ("month", "N~y"),
    ("month", "y~N"),
]
_MONTHS_IN = {"quarter": 3, "half": 6}
# No date is longer, and a long cell would only slow the patterns.
_LONGEST_TEXT = 60
_DATES_REMEMBERED = 256


class WrittenDate(NamedTuple):
    """A date as it is written. It need not be a possible one."""

    layout: Layout
    year: int
    month: int
    day: int


class WrittenTime(NamedTuple):
    """A date with its time of day."""

    date: WrittenDate
    microseconds: int = 0
    """From midnight."""
    offset: int | None = None
    """In minutes ahead of UTC."""


def time_role(name: str) -> str | None:
    """What a column of this name holds, if it is a time or a part of one."""
    return next((role for role, names in _ROLES.items() if name.lower() in names.split()), None)


def is_date(text: str) -> bool:
    """Whether it is laid out like a date, with or without a time of day."""
    return parse_time(text) is not None


def parse_time(text: str) -> WrittenTime | None:
    """None unless it is laid out like a date."""
    if len(text) > _LONGEST_TEXT:
        return None
    text = _WEEKDAY.sub("", " ".join(text.split()).lstrip("'"))
    time_of_day = _TIME_OF_DAY.search(text) if ":" in text else None
    if time_of_day is None:
        written = _parse_date(text)
        return None if written is None else WrittenTime(written)
    microseconds = _microseconds(time_of_day)
    written = _parse_date(text[: time_of_day.start()])
    if microseconds is None or written is None:
        return None
    return WrittenTime(written, microseconds, _offset(time_of_day))


def _microseconds(time_of_day: re.Match[str]) -> int | None:
    """From midnight; None if no clock shows this time."""
    hour = int(time_of_day["hour"])
    minute = int(time_of_day["minute"])
    if time_of_day["meridiem"]:
        hour %= 12
        if time_of_day["meridiem"].upper() == "PM":
            hour += 12
    if hour > 24 or minute > 59:
        return None
    seconds = (hour * 60 + minute) * 60 + int(time_of_day["second"] or 0)
    fraction = (time_of_day["fraction"] or "").ljust(6, "0")[:6]
    return seconds * 10**6 + int(fraction)


def _offset(time_of_day: re.Match[str]) -> int | None:
    if not time_of_day["sign"]:
        return 0 if time_of_day["utc"] else None
    minutes = 60 * int(time_of_day["offset_hours"]) + int(time_of_day["offset_minutes"] or 0)
    return -minutes if time_of_day["sign"] == "-" else minutes


@cache
def _patterns() -> list[tuple[Layout, re.Pattern[str]]]:
    """Compiled on first use, since most programs parse no text."""
    return [
        (layout, re.compile("".join(_PIECES.get(mark, mark) for mark in spelling), re.IGNORECASE))
        for layout, spelling in _SPELLINGS
    ]


# The times of one day share their date.
@lru_cache(_DATES_REMEMBERED)
def _parse_date(text: str) -> WrittenDate | None:
    for layout, pattern in _patterns():
        match = pattern.fullmatch(text)
        if match is None:
            continue
        pieces = match.groupdict()
        year = int(pieces["year"])
        if layout == "week":
            return _monday_of(year, int(pieces["part"]))
        if layout in _MONTHS_IN:
            return WrittenDate(layout, year, 1 + _MONTHS_IN[layout] * (int(pieces["part"]) - 1), 1)
        name = pieces["month"]
        month = int(name) if name.isdecimal() else MONTHS.get(name.lower())
        if month is not None:
            return WrittenDate(layout, year, month, int(pieces.get("day", 1)))
    return None


def _monday_of(year: int, week: int) -> WrittenDate:
    """Of an ISO week. One that does not exist gets the impossible month 0."""
    try:
        monday = date.fromisocalendar(year, week, 1)
    except ValueError:
        return WrittenDate("week", year, 0, 1)
    return WrittenDate("week", monday.year, monday.month, monday.day)
