"""Parts of a time, which mean nothing without the rest: "March", "Q2", "M13" or "09:30"."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from timegrain._time.words import MONTHS, QUARTER, ROMAN_QUARTERS
from timegrain._time.yearless import month_day

Role = Literal[
    "date",
    "year",
    "half",
    "quarter",
    "month",
    "season",
    "week",
    "day",
    "month-day",
    "hour",
    "minute",
    "clock",
]

_REMARK = re.compile(
    r"(?: ?[*†‡¹²³]++| ?[(\[][^()\[\]]*[)\]]| [pre]| \d[)/]| ?\.)+$", re.IGNORECASE
)
_CLOCK = re.compile(
    r"(?:\D{1,12}[ _])?(?P<start>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]\.?M\.?)?|\d\d? ?[AP]M)"
    r"(?:Z| ?[+-]\d\d:?\d\d(?<!-\d\d:\d\d)| ?(?:[-–]|to) ?\d\d?:\d\d.{0,6}| \D{1,8})?",
    re.IGNORECASE,
)
_NUMBERED: list[tuple[Role, str]] = [
    ("quarter", rf"{QUARTER} ?0?(\d)"),
    ("quarter", rf"(\d)(?:st|nd|rd|th|er|e|[.º°])? ?{QUARTER}"),
    ("month", r"m(\d\d?)"),
    ("month", r"(\d\d?)[月월]"),
    ("week", r"(?:w|wk|week|kw) ?(\d\d?)"),
    ("half", r"(?:h|s|half) ?0?([12])"),
]
_ROMAN_QUARTER = re.compile(rf"(?P<number>i{{1,3}}|iv)(?:\.? {QUARTER})?")
_MONTH_RANGE = re.compile(r"([^\W\d]{3,9})\.?(?: ?[-–] ?| to | bis )([^\W\d]{3,9})\.?")
# A season such as DJF is named by its months, and stands at the middle one.
_INITIALS = "DJFMAMJJASONDJ"
_CODE = re.compile(r"[A-Za-z]\d+|[IV]+\b.*")
ROMAN_MONTHS = {
    numeral: str(month)
    for month, numeral in enumerate(
        ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"), 1
    )
}
"""They are months only in a column that is called so."""
HOUR_RANGE = re.compile(r"(?P<number>[0-2]?[0-9])\s?[-–]\s?[0-2]?[0-9]")
"""Such as "09 - 10"."""
MINUTES_IN_DAY = 24 * 60
SUNDAY = 6
"""Among the days of the week, which count from 0 for Monday."""
_LONGEST_PART = 60
_PARTS_REMEMBERED = 4096


class Part(NamedTuple):
    """What it is, and its plain spelling."""

    role: Role
    text: str


@lru_cache(_PARTS_REMEMBERED)
def part_of_time(text: str) -> Part | None:
    """None unless it is one. A bare number is none, since only its column can tell."""
    clock = _CLOCK.fullmatch(text.strip("[]()")) if ":" in text or text[-1:] in "Mm" else None
    if clock:
        return Part("clock", clock["start"])
    word = _REMARK.sub("", text).lower() if len(text) < _LONGEST_PART else ""
    # A flag may be run into the name, as in "Marp".
    word = word[:-1] if word not in MONTHS and word[:-1] in MONTHS and word[-1] in "pr" else word
    if word in MONTHS:
        return Part("month", str(MONTHS[word]))
    roman = _ROMAN_QUARTER.fullmatch(word)
    if roman:
        return Part("quarter", str(ROMAN_QUARTERS[roman["number"]]))
    if len(text) == 3 and text in _INITIALS:
        return Part("season", str(_INITIALS.index(text) + 1))
    for role, pattern in _NUMBERED:
        match = re.fullmatch(pattern, word)
        if match:
            return Part(role, str(int(match[1])))
    months = month_range(word)
    if months:
        first, last = months
        is_quarter = first % 3 == 1 and last == first + 2
        return Part("quarter", str(last // 3)) if is_quarter else None
    date = month_day(word)
    return Part("month-day", f"{date.month}-{date.day}") if date and date.is_named else None


def is_code(text: str) -> bool:
    """Whether it is one such as "M1", "Q3" or "II", which may be anything unless a year is near."""
    return bool(_CODE.fullmatch(text))


def month_range(text: str) -> tuple[int, int] | None:
    """The first and the last month of a text such as "Jan. - Jun."."""
    match = _MONTH_RANGE.fullmatch(text.lower())
    if match is None or not all(name in MONTHS for name in match.groups()):
        return None
    return MONTHS[match[1]], MONTHS[match[2]]
