"""The names of days, of stretches of days, and of the places in a cycle."""

from __future__ import annotations

import datetime
import math
from typing import TYPE_CHECKING, NamedTuple

from timegrain._base.text import plural

if TYPE_CHECKING:
    from collections.abc import Sequence

    from timegrain import _core

# Python's own names follow the locale.
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_ORDINALS = ("first", "second", "third", "fourth", "last")
_SECONDS_IN_DAY = 86_400
_SECONDS_IN_HOUR = 3600
_COMMON_YEAR = 2001
_DAYS_IN_COMMON_YEAR = 365
_LEAP_YEAR = 2000


class Stretch(NamedTuple):
    """One special day, or several in a row that move the series the same way."""

    name: str
    effect: float
    """Its mean on the transformed scale."""
    is_holiday: bool


class _Day(NamedTuple):
    anchor: str
    """The name of the day that it is counted from, or "" for a fixed date."""
    offset: int
    """The days from that one, or from 1 January of a leap year."""
    effect: float
    is_holiday: bool


def date_name(date: datetime.date) -> str:
    """Such as "25 December"."""
    return f"{date.day} {_MONTHS[date.month - 1]}"


def place_name(season: _core.SeasonRecord, slot: int) -> str:
    """When one of the equal parts of a cycle falls, such as "on Saturdays"."""
    n_slots = len(season["profile"])
    cycle = season["cycle"]
    if cycle == "year":
        return _place_in_year(slot, n_slots)
    if cycle == "week":
        return _place_in_week(slot, n_slots)
    if cycle == "day":
        return f"at {_time_name(slot * _SECONDS_IN_DAY // n_slots)}"
    if cycle == "hour":
        return f"at minute {slot * _SECONDS_IN_HOUR // n_slots // 60}"
    return f"at position {int(slot * season['period'] / n_slots + 0.5)} of each cycle"


def stretches(days: Sequence[_core.SpecialDayRecord], names: Sequence[str]) -> list[Stretch]:
    """The special days by name, with consecutive ones together. `names` are the holidays'."""
    placed = [_placed(day, names) for day in days]
    runs: list[list[_Day]] = []
    for day in [day for day in placed if day.is_holiday] + sorted(
        day for day in placed if not day.is_holiday
    ):
        if runs and _follows(runs[-1][-1], day):
            runs[-1].append(day)
        else:
            runs.append([day])
    _join_across_new_year(runs)
    return [
        Stretch(_run_name(run), _mean([day.effect for day in run]), run[0].is_holiday)
        for run in runs
    ]


def _place_in_year(slot: int, n_slots: int) -> str:
    if n_slots == len(_MONTHS):
        return f"in {_MONTHS[slot]}"
    if n_slots == 4:
        return f"in the {_ORDINALS[slot]} quarter"
    if n_slots < len(_MONTHS):
        size = len(_MONTHS) // n_slots
        return f"from {_MONTHS[slot * size]} to {_MONTHS[(slot + 1) * size - 1]}"
    elapsed = datetime.timedelta(slot * _DAYS_IN_COMMON_YEAR // n_slots)
    return f"around {date_name(datetime.date(_COMMON_YEAR, 1, 1) + elapsed)}"


def _place_in_week(slot: int, n_slots: int) -> str:
    if n_slots <= len(WEEKDAYS):
        return f"on {WEEKDAYS[slot]}s"
    day, seconds = divmod(slot * len(WEEKDAYS) * _SECONDS_IN_DAY // n_slots, _SECONDS_IN_DAY)
    return f"on {WEEKDAYS[day]}s at {_time_name(seconds)}"


def _time_name(seconds: int) -> str:
    hours, minutes = divmod(seconds // 60, 60)
    return f"{hours:02}:{minutes:02}"


def _placed(day: _core.SpecialDayRecord, names: Sequence[str]) -> _Day:
    anchor = day["anchor"]
    offset = day["offset"]
    if anchor == "date":
        name = ""
        offset += datetime.date(_LEAP_YEAR, day["month"], day["day"]).timetuple().tm_yday - 1
    elif anchor == "weekday":
        ordinal = _ORDINALS[day["ordinal"] - 1]
        name = f"the {ordinal} {WEEKDAYS[day['weekday']]} of {_MONTHS[day['month'] - 1]}"
    elif anchor == "easter":
        name = "Easter Sunday"
    else:
        name = names[day["name"]] if anchor == "holiday" else "any other holiday"
    return _Day(name, offset, _mean(day["profile"] or [0.0]), "holiday" in anchor)


def _follows(earlier: _Day, later: _Day) -> bool:
    is_next = (later.anchor, later.offset) == (earlier.anchor, earlier.offset + 1)
    skips_leap_day = (_day_name(earlier), _day_name(later)) == ("28 February", "1 March")
    return (is_next or skips_leap_day) and earlier.effect * later.effect > 0


def _join_across_new_year(runs: list[list[_Day]]) -> None:
    ending = next((run for run in runs if _day_name(run[-1]) == "31 December"), None)
    opening = next((run for run in runs if _day_name(run[0]) == "1 January"), None)
    if ending is None or opening is None or ending is opening:
        return
    if ending[-1].effect * opening[0].effect > 0 and not (ending[0].anchor or opening[0].anchor):
        runs.remove(opening)
        ending.extend(opening)


def _run_name(run: list[_Day]) -> str:
    first = run[0]
    last = run[-1]
    if len(run) == 1:
        return _day_name(first)
    if not first.anchor:
        return f"{_day_name(first)} to {_day_name(last)}"
    if first.offset == 0:
        return f"{first.anchor} and the {_days(last.offset)} after"
    if last.offset == 0:
        return f"{first.anchor} and the {_days(first.offset)} before"
    return f"from {_day_name(first)} to {_distance(last.offset)} it"


def _day_name(day: _Day) -> str:
    if not day.anchor:
        return date_name(datetime.date(_LEAP_YEAR, 1, 1) + datetime.timedelta(day.offset))
    return f"{_distance(day.offset)} {day.anchor}" if day.offset else day.anchor


def _distance(offset: int) -> str:
    count = "the day" if abs(offset) == 1 else _days(offset)
    return f"{count} {'after' if offset > 0 else 'before'}"


def _days(offset: int) -> str:
    count = abs(offset)
    return "day" if count == 1 else f"{count} {plural('day', count)}"


def _mean(values: Sequence[float]) -> float:
    """The standard library's would add a twentieth to the time of a first import."""
    return math.fsum(values) / len(values)
