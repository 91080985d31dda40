"""The ways in which one time is written, and the names that columns of times have."""

from __future__ import annotations

import re
from datetime import date
from typing import NamedTuple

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
_CLOCK = re.compile(
    r"(?:T|,? +)(\d{1,2})[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?"
    r" ?([AP]M)? ?(Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$",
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
# Each form, and its layouts. Capital letters and two marks stand for the pieces above.
_LAYOUTS = [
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
_PATTERNS = [
    (form, re.compile("".join(_PIECES.get(mark, mark) for mark in layout), re.IGNORECASE))
    for form, layout in _LAYOUTS
]
_MONTHS_IN = {"quarter": 3, "half": 6}


class Written(NamedTuple):
    """A time as written. In the forms "either" and "dotted", day and month may be swapped."""

    form: str
    year: int
    month: int
    day: int
    clock: int
    """In microseconds from midnight."""
    offset: int | None
    """In minutes ahead of universal time."""


def time_role(name: str) -> str | None:
    """What a column of this name holds, if it is a time or a part of one."""
    return next((role for role, names in _ROLES.items() if name.lower() in names.split()), None)


def is_date(cell: str) -> bool:
    return parse(cell) is not None


def parse(cell: str) -> Written | None:
    """None unless it is laid out like a date. It need not be a possible one."""
    if len(cell) > 60:
        return None
    cell, clock, offset = _WEEKDAY.sub("", " ".join(cell.split()).lstrip("'")), 0, None
    if ":" in cell and (match := _CLOCK.search(cell)):
        hour, minute, second, fraction, half, universal, sign, hours, minutes = match.groups()
        hour = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)
        clock = ((hour * 60 + int(minute)) * 60 + int(second or 0)) * 10**6
        clock += int(f"{fraction or 0:0<6}"[:6])
        if sign or universal:
            offset = (60 * int(hours or 0) + int(minutes or 0)) * (-1 if sign == "-" else 1)
        if hour > 24 or int(minute) > 59:
            return None
        cell = cell[: match.start()]
    for form, pattern in _PATTERNS:
        if not (match := pattern.fullmatch(cell)):
            continue
        pieces = match.groupdict()
        year, name, day = int(pieces["year"]), pieces.get("month", "1"), int(pieces.get("day", 1))
        if (month := int(name) if name.isdecimal() else MONTHS.get(name.lower())) is None:
            continue
        if form == "week":
            try:
                year, month, day = date.fromisocalendar(year, int(pieces["part"]), 1).timetuple()[
                    :3
                ]
            except ValueError:
                month = 0
        elif form in _MONTHS_IN:
            month = 1 + _MONTHS_IN[form] * (int(pieces["part"]) - 1)
        return Written(form, year, month, day, clock, offset)
    return None
