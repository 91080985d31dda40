"""The regular steps that times may keep to: telling them, their seasons, and moving by them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

import numpy as np

from timegrain._time import zones
from timegrain._time.times import Times, furthest_day, unit_of, unit_that_reaches

if TYPE_CHECKING:
    from timegrain._base.types import Dates, Durations, Floats, Integers
    from timegrain._time.times import TimeArray

Unit: TypeAlias = Literal["month", "day", "elapsed", "row", "integer", "period"]
"""What a step counts.

"elapsed" counts microseconds of UTC. With "row", each row is one step and no date counts as absent,
as among business days. "integer" counts plain numbers, and "period" the ordinals of pandas periods.
"""

SECOND = 10**6
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
MONTH_END = 31
"""As a day of the month, the last one, whatever the month's length."""
BUSINESS_WEEK = 5
EPOCH_WEEKDAY = 3
"""1 January 1970 was a Thursday, and weeks run from Monday."""

# A longer season makes a seasonal ARIMA too slow to be assumed unasked.
_LONGEST_SEASON = 100
# The cycles that a season may span, in each unit. 364 days make a year of whole weeks.
_CYCLES = {"month": (12,), "day": (7, 364), "elapsed": (DAY, HOUR), "integer": ()}
_NAMES = {
    "month": {12: "year", 6: "half-year", 3: "quarter", 1: "month"},
    "day": {7: "week", 1: "day"},
    "elapsed": {HOUR: "hour", MINUTE: "minute", SECOND: "second", 1: "microsecond"},
}
# February's 28 days, less a weekend and a holiday that move a date.
_SHORTEST_MONTH_GAP = 25
# A time may lie this share of a step from its place, as when a holiday moves a weekly date.
_SLACK = 0.3
# Scattered times fit any grid that is fine enough, so a grid may have only so many places for
# each time, and so many more.
_PLACES_PER_TIME = 10
_SPARE_PLACES = 1000


class Step(NamedTuple):
    """So many of a unit."""

    unit: Unit
    size: int = 1
    """Plain numbers may have a fractional one."""
    day_of_month: int = 1
    on_one_day: bool = True
    """Whether all the dates fall on that day of the month."""
    row_season: int = 0
    """The season of rows, which their dates do not give."""

    @property
    def season(self) -> int:
        """The steps in the shortest natural cycle, or 0."""
        if self.unit == "row":
            return self.row_season
        for cycle in _CYCLES[self.unit]:
            if cycle % self.size == 0 and 1 < cycle // self.size <= _LONGEST_SEASON:
                return cycle // self.size
        return 0

    @property
    def name(self) -> str:
        """Such as "quarter" or "15 minutes"."""
        if self.unit == "row":
            return "business day"
        if self.unit == "integer":
            return f"step of {self.size:g}"
        names = _NAMES[self.unit]
        size = next(size for size in names if self.size % size == 0)
        return names[size] if size == self.size else f"{self.size // size} {names[size]}s"


def ticks(times: Times, unit: Unit) -> TimeArray:
    """Each time as a count of the unit."""
    if not times.is_on_clock:
        return times.local
    if unit == "elapsed":
        return times.utc.astype("M8[us]", copy=False).astype(np.int64)
    return times.local.astype("M8[M]" if unit == "month" else "M8[D]").astype(np.int64)


def natural_unit(times: Times) -> Unit:
    """The coarsest unit that tells two or more dates in order apart."""
    days = ticks(times, "day")
    shortest_gap = np.diff(days).min()
    if shortest_gap <= 0:
        return "elapsed"
    if shortest_gap == 1 and len(days) > BUSINESS_WEEK and np.is_busday(days.astype("M8[D]")).all():
        return "row"
    if shortest_gap >= _SHORTEST_MONTH_GAP and np.diff(ticks(times, "month")).min() > 0:
        return "month"
    return "day"


def likely_steps(times: Times) -> list[Step]:
    """Those that two or more distinct times in order may keep to, likeliest first."""
    if not times.is_on_clock:
        sizes = _likely_sizes(np.diff(times.local))
        return [Step("integer", size) for size in sizes.astype(times.local.dtype).tolist()]
    unit = natural_unit(times)
    if unit == "elapsed":
        gaps = np.maximum(np.diff(ticks(times, unit)), 1)
        return [Step(unit, int(size)) for size in (np.median(gaps), gaps.min())]
    days = times.local.astype("M8[D]")
    if unit == "row":
        # Holidays move the days of the week against the rows, which spoils a weekly season.
        has_holidays = np.busday_count(days[0], days[-1]) != len(days) - 1
        return [Step(unit, row_season=0 if has_holidays else BUSINESS_WEEK)]
    gaps = np.diff(days).astype(np.int64)
    if unit == "month":
        monthly = _monthly_step(days)
        # Dates that lie four or thirteen weeks apart drift through the month, and are no months.
        if monthly.on_one_day or (gaps % gaps.min()).any():
            return [monthly]
    return [Step("day", int(size)) for size in _likely_sizes(gaps)]


def _likely_sizes(gaps: TimeArray) -> TimeArray:
    """The shortest gap first if it divides all the others, and else the usual one first."""
    shortest = gaps.min()
    if shortest == gaps.max():
        return gaps[:1]
    usual = np.median(gaps)
    return np.array([usual, shortest] if (gaps % shortest).any() else [shortest, usual])


def _monthly_step(days: Dates) -> Step:
    months = days.astype("M8[M]")
    size = int(np.gcd.reduce(np.diff(months).astype(np.int64)))
    if are_month_ends(days):
        return Step("month", size, MONTH_END)
    days_of_month = (days - months).astype(np.int64) + 1
    earliest = int(days_of_month.min())
    if earliest == days_of_month.max():
        return Step("month", size, earliest)
    # Such as each month's last trading day.
    near_end = earliest >= _SHORTEST_MONTH_GAP
    return Step("month", size, MONTH_END if near_end else earliest, on_one_day=False)


def are_month_ends(local: Dates) -> bool:
    """Whether each falls on the last day of its month."""
    days = local.astype("M8[D]")
    return bool(((days + 1).astype("M8[M]") > days.astype("M8[M]")).all())


def weekdays(local: Dates) -> Integers:
    """The day of the week of each, from 0 for Monday."""
    return (local.astype("M8[D]").astype(np.int64) + EPOCH_WEEKDAY) % 7


def whole_steps(steps: Floats) -> Integers | None:
    """The nearest whole numbers, if they are near and distinct."""
    rounded = np.round(steps)
    if np.abs(steps - rounded).max() <= _SLACK and (np.diff(rounded) > 0).all():
        return rounded.astype(np.int64)
    return None


def is_dense(positions: Integers) -> bool:
    """Whether times at these positions fill enough of their grid to be said to keep to it."""
    return bool(positions[-1] <= _PLACES_PER_TIME * len(positions) + _SPARE_PLACES)


def advance(start: Times, step: Step, counts: Integers) -> Times:
    """The times so many steps after `start`, which holds one time, or one for each count.

    Days and months keep their time on the local clock. Without a zone, each keeps its offset too.
    """
    counts = np.asarray(counts, np.int64)
    if not start.is_on_clock:
        return start.like(start.local + counts * step.size)
    if step.unit == "elapsed":
        utc = _after_microseconds(start.utc, counts, step.size)
        if start.zone is not None:
            return start.like(zones.to_local(utc, start.zone), utc)
        if start.utc is start.local:
            return start.like(utc)
        return start.like(utc + _offsets(start, utc), utc)
    days = start.local.astype("M8[D]")
    time_of_day = start.local - days
    if step.unit == "row":
        # pandas' business days are in microseconds at the coarsest.
        time_of_day = time_of_day + np.timedelta64(0, "us")
    local = _at_time_of_day(_later_days(days, step, counts), time_of_day)
    if start.zone is not None or start.utc is start.local:
        return on_clock_of(start, local)
    return start.like(local, local - _offsets(start, local))


def on_clock_of(example: Times, local: Dates) -> Times:
    """The times at which the clock of the example's zone, if it has one, shows these."""
    if example.zone is None:
        return example.like(local)
    utc = zones.to_utc(local, example.zone)
    return example.like(zones.to_local(utc, example.zone), utc)


def _offsets(times: Times, like: Dates) -> Durations:
    """How far each time is ahead of UTC, in the unit of another array."""
    offsets: Durations = (times.local - times.utc).astype(f"m8[{unit_of(like)}]")
    return offsets


def _later_days(days: Dates, step: Step, counts: Integers) -> Dates:
    if step.unit == "row":
        forwards = np.busday_offset(days, counts, roll="backward")
        backwards = np.busday_offset(days, counts, roll="forward")
        return np.where(counts > 0, forwards, np.where(counts < 0, backwards, days))
    if step.unit == "day":
        return days + counts * step.size
    months = days.astype("M8[M]") + counts * step.size
    next_starts = (months + 1).astype("M8[D]")
    later: Dates = np.minimum(months.astype("M8[D]") + step.day_of_month, next_starts) - 1
    return later


def _at_time_of_day(days: Dates, time_of_day: Durations) -> Dates:
    unit = unit_that_reaches(furthest_day(days), unit_of(time_of_day))
    local: Dates = days.astype(f"M8[{unit}]") + time_of_day.astype(f"m8[{unit}]")
    return local


def _after_microseconds(start: Dates, counts: Integers, size: int) -> Dates:
    days = furthest_day(start) + float(np.abs(counts).max(initial=0)) * size / DAY
    unit = unit_that_reaches(days, "ns" if unit_of(start) == "ns" else "us")
    one_step = np.timedelta64(size, "us").astype(f"m8[{unit}]")
    later: Dates = start.astype(f"M8[{unit}]") + counts * one_step
    return later
