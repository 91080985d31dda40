"""When each row of a series falls on the local clock, as the core reads it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._input.data import Data, calendar_of
from timegrain._time.calendar import Calendar, find_grid
from timegrain._time.index import period_starts
from timegrain._time.steps import DAY, natural_unit

if TYPE_CHECKING:
    from timegrain._base.types import Integers
    from timegrain._input.horizon import Horizon
    from timegrain._time.times import Times

# Enough periods to show their step beyond doubt: over a year of months, or two weeks of days.
_PERIODS_TO_TELL_STEP = 14


class ClockStep(NamedTuple):
    """How far apart the rows lie. With "row" they have no dates, or keep to no calendar."""

    unit: Literal["row", "months", "elapsed", "business_day"] = "row"
    size: int = 1
    """The months, or the microseconds that elapse."""


class Clock(NamedTuple):
    """The times of some consecutive rows, gaps included."""

    step: ClockStep
    first_row: int
    length: int
    local_times: Integers
    """In microseconds from the start of 1970. It is empty if the unit is "row"."""

    @property
    def unit(self) -> str:
        return self.step.unit

    @property
    def size(self) -> int:
        return self.step.size

    @property
    def is_dated(self) -> bool:
        return self.step.unit != "row"


def undated_clock(length: int, first_row: int = 0) -> Clock:
    """That of so many rows without dates."""
    return Clock(ClockStep(), first_row, length, np.empty(0, np.int64))


def clock_of(data: Data) -> Clock:
    """With a row for each observation."""
    times = data.series.times
    calendar = calendar_of(data)
    if times is None or calendar is None or not times.is_dated:
        return undated_clock(len(data))
    return clock_at(_step_of(calendar, times), 0, times)


def clock_after(horizon: Horizon, step: ClockStep, later: Data) -> Clock:
    """With a row for each fine step of the observations that follow a series with this step."""
    if step.unit == "row":
        return undated_clock(later.steps, horizon.steps)
    times = later.series.times
    if later.span != 1 or times is None:
        if horizon.fine_calendar is None:
            raise InputError("the dates of the series cannot be continued, so nor can its seasons")
        times = horizon.fine_calendar.at(np.arange(1, later.steps + 1))
    return clock_at(step, horizon.steps, times)


def clock_at(step: ClockStep, first_row: int, times: Times) -> Clock:
    """That of the rows at these times, in a series with this step."""
    if step.unit == "row":
        return undated_clock(len(times), first_row)
    local = period_starts(times).local.astype("M8[us]", copy=False)
    return Clock(step, first_row, len(times), local.astype(np.int64))


def _step_of(calendar: Calendar, times: Times) -> ClockStep:
    step = calendar.step
    if step.unit == "period":
        starts = period_starts(calendar.at(np.arange(_PERIODS_TO_TELL_STEP)))
        grid = find_grid(starts)
        return ClockStep() if grid is None else _step_of(grid.calendar, starts)
    if step.unit == "month":
        return ClockStep("months", step.size)
    if step.unit == "day":
        return ClockStep("elapsed", step.size * DAY)
    if step.unit == "elapsed":
        return ClockStep("elapsed", step.size)
    # Other offsets of pandas, such as half-months, count rows too.
    if step.unit == "row" and len(times) > 1 and natural_unit(times) == "row":
        return ClockStep("business_day")
    return ClockStep()
