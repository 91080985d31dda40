"""Which position of a monitor each time belongs to."""

from __future__ import annotations

import sys
from collections.abc import Hashable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.checks import is_integer, quoted
from timegrain._base.errors import InputError
from timegrain._time import index as pandas_index
from timegrain._time import zones
from timegrain._time.containers import times_of_objects
from timegrain._time.times import Times, UnreadableTimeError

if TYPE_CHECKING:
    from timegrain._time.calendar import Calendar

# A pandas frequency is followed one date at a time, and so for no more than this many.
_FURTHEST_ROW = 1 << 14


class Timetable(NamedTuple):
    """A calendar whose origin is the time of the value at the position `anchor`."""

    calendar: Calendar
    anchor: int

    def times(self, position: int, count: int) -> Times:
        """Those of so many values from a position."""
        return self.calendar.at(np.arange(count) + (position - self.anchor))

    def clock_times(self, position: int, count: int) -> Times:
        """The same, but right only on the local clock, for which days and months need no zone."""
        calendar = self.calendar
        if (
            calendar.origin.form == "zoned"
            and calendar.step.unit != "elapsed"
            and not calendar.frequency
        ):
            calendar = calendar.starting_at(Times.naive(calendar.origin.local))
        return Timetable(calendar, self.anchor).times(position, count)

    def label(self, position: int) -> Hashable:
        """The time at a position, as the history's index would hold it."""
        label: Hashable = pandas_index.as_index(self.times(position, 1))[0]
        return label

    def moved_to(self, time: object, next_position: int) -> Timetable:
        """Anchored at a new value's time, which must be later than that of the last value."""
        last = self.calendar.advanced(next_position - 1 - self.anchor)
        new = _read(time, last.origin)
        if not new.utc[0] > last.origin.utc[0]:
            raise InputError(
                f"time is {time}, but must be later than that of the last value, "
                f"{self.label(next_position - 1)}; the monitor has it already, or it came too late"
            )
        steps = _steps_to(new, last)
        if steps is None:
            raise InputError(
                f"time is {time}, which is off the history's calendar; "
                f"the next on it is {self.label(next_position)}"
            )
        # Rows go on from the date that came, and any other calendar keeps its own phase.
        calendar = last.starting_at(new) if last.step.unit == "row" else last.advanced(steps)
        return Timetable(calendar, next_position - 1 + steps)


def _steps_to(new: Times, last: Calendar) -> int | None:
    """From the calendar's origin; None if the time is off the calendar."""
    if last.step.unit != "row":
        positions = last.positions(new)
        return None if positions is None or positions[0] < 1 else int(positions[0])
    if last.frequency is None or last.frequency == pandas_index.business_day():
        first, day = (times.local.astype("M8[D]")[0] for times in (last.origin, new))
        if day == first or not np.is_busday(day):
            return None
        # If the history skipped its holidays, then later ones are no steps either.
        return int(np.busday_count(first, day)) if last.season else 1
    count = 1
    while count < _FURTHEST_ROW and last.at(np.array([count])).utc[0] < new.utc[0]:
        count *= 2
    matches = np.flatnonzero(last.at(np.arange(1, count + 1)).utc == new.utc[0])
    return int(matches[0]) + 1 if len(matches) else None


def _read(time: object, example: Times) -> Times:
    """In the manner of the history's times. One without an offset is on the history's clock."""
    times = _as_times(time, example)
    if times is None or times.missing.any() or times.is_dated != example.is_dated:
        last = pandas_index.as_index(example)[0]
        raise InputError(f"time must be one like the last, {last}, not {quoted(time)}")
    if not example.is_dated:
        return example.like(times.local)
    times = pandas_index.period_starts(times).in_microseconds()
    if example.form == "period":
        assert example.frequency is not None
        return pandas_index.periods_holding(times, example.frequency)
    if times.form == "zoned" and example.form != "zoned":
        raise InputError(f"time is {time}, but the history has no time zone; drop that of time")
    if example.zone is None:
        return example.like(times.local, times.utc)
    utc = times.utc if times.form == "zoned" else zones.to_utc(times.local, example.zone)
    return example.like(zones.to_local(utc, example.zone), utc)


def _as_times(time: object, example: Times) -> Times | None:
    if not example.is_dated:
        return (
            Times.naive(np.array([time]), "number")
            if is_integer(time) and abs(time) < 2**62
            else None
        )
    pandas = sys.modules["pandas"]
    if isinstance(time, pandas.Period):
        return pandas_index.times_of_index(pandas.PeriodIndex([time]))
    if time is pandas.NaT:
        return None
    cell = np.empty(1, object)
    # A lone integer is a year only if the history says so.
    cell[0] = str(time) if is_integer(time) and abs(time) < 10**8 else time
    try:
        return times_of_objects(cell, np.ones(1, bool))
    except UnreadableTimeError as error:
        raise InputError(f"time is {quoted(time)}, which {error.cause}; pass a date") from None
