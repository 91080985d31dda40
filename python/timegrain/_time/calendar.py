"""The calendar behind a column of times: its step, its season, its gaps and its continuation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.stored import Fields, Stored
from timegrain._time import index as pandas_index
from timegrain._time import zones
from timegrain._time.steps import Step, advance, is_dense, likely_steps, ticks, whole_steps

if TYPE_CHECKING:
    from pandas.tseries.offsets import BaseOffset

    from timegrain._base.types import Flags, Integers
    from timegrain._time.times import Form, Times

# Enough periods to show their step beyond doubt: over a year of months, or two weeks of days.
_PERIODS_TO_TELL_SEASON = 14
# The form of an origin that is stored as an integer, by the calendar's unit.
_INTEGER_FORMS: dict[str, Form] = {"integer": "number", "month": "yyyymm"}
_SMALLEST_YYYYMMDD = 10**7


@dataclass(frozen=True, eq=False)
class Calendar(Stored):
    """Times that lie one `step` apart, counted from an `origin` that holds one time."""

    step: Step
    origin: Times
    frequency: BaseOffset | None = None
    """A pandas offset, such as half-months or business days with holidays, that alone knows which
    date comes next."""

    @property
    def season(self) -> int:
        """The steps in the shortest natural cycle, or 0."""
        if self.step.unit != "period":
            return self.step.season
        periods = self.at(np.arange(_PERIODS_TO_TELL_SEASON))
        grid = find_grid(pandas_index.period_starts(periods))
        return grid.calendar.season if grid else 0

    def at(self, positions: Integers) -> Times:
        """The times so many steps after the origin."""
        positions = np.asarray(positions, np.int64)
        if self.frequency is not None:
            return pandas_index.follow_frequency(self.origin, self.frequency, positions)
        return advance(self.origin, self.step, positions)

    def positions(self, times: Times) -> Integers | None:
        """How many steps each time lies after the origin; None if they are off the calendar."""
        unit = self.step.unit
        if unit == "row":
            first = 1 if times.utc[0] > self.origin.utc[0] else 0
            return np.arange(first, first + len(times), dtype=np.int64)
        return whole_steps((ticks(times, unit) - ticks(self.origin, unit)) / self.step.size)

    def starting_at(self, origin: Times) -> Calendar:
        """The same calendar from another origin."""
        return replace(self, origin=origin)

    def advanced(self, steps: int) -> Calendar:
        """The same calendar from so many steps later."""
        return self.starting_at(self.at(np.array([steps], np.int64)))

    def _stored_fields(self) -> Fields:
        step = self.step
        frequency = self.frequency
        if step.unit == "row" and frequency is None:
            frequency = pandas_index.business_day()
        return {
            "unit": step.unit,
            "step": max(step.row_season, 1) if step.unit == "row" else step.size,
            "origin": pandas_index.as_index(self.origin),
            "day": step.day_of_month,
            "offset": frequency,
        }

    def _restore(self, fields: Fields) -> None:
        unit = fields["unit"]
        step = Step(unit, fields["step"], fields["day"])
        if unit == "row":
            step = Step(unit, row_season=step.size if step.size > 1 else 0)
        labels = fields["origin"]
        form = _INTEGER_FORMS.get(unit, "yyyymmdd")
        if form == "yyyymm" and labels.dtype.kind in "iu" and labels[0] >= _SMALLEST_YYYYMMDD:
            form = "yyyymmdd"
        origin = pandas_index.times_of_index(labels, form)
        if origin is None:
            raise ValueError("a calendar has no origin")
        vars(self).update(step=step, origin=origin, frequency=fields["offset"])


class Grid(NamedTuple):
    """Times that keep to a calendar, with their positions on it. The first is its origin."""

    calendar: Calendar
    times: Times
    positions: Integers

    @property
    def length(self) -> int:
        """The steps from the first time to the last, absent ones included."""
        return int(self.positions[-1]) + 1

    @property
    def has_gaps(self) -> bool:
        return self.length > len(self.positions)

    def at(self, positions: Integers) -> Times:
        """The times at these positions. One that is absent follows the last time before it."""
        before = np.searchsorted(self.positions, positions, side="right") - 1
        known = self.times[before]
        counts = positions - self.positions[before]
        later = advance(known, self.calendar.step, counts)
        if counts.all():
            return later
        # A known time stays where it is, even if a holiday moved it.
        local = np.where(counts > 0, later.local, known.local)
        return later.like(local, np.where(counts > 0, later.utc, known.utc))

    def ahead(self, count: int) -> Times:
        """The times of the next so many steps."""
        return advance(self.times[-1:], self.calendar.step, np.arange(1, count + 1))


def find_grid(times: Times) -> Grid | None:
    """For distinct times in order; None if they keep to no calendar."""
    for calendar in _likely_calendars(times):
        positions = calendar.positions(times)
        if positions is None or not is_dense(positions):
            continue
        grid = Grid(calendar, times, positions)
        # An index that declares its frequency has no gaps, though periods may.
        if times.frequency is None or times.form == "period" or not grid.has_gaps:
            return grid
    if times.frequency is None or times.form == "period":
        return None
    calendar = Calendar(Step("row"), times.one(0), pandas_index.exact_frequency(times.frequency))
    return Grid(calendar, times, np.arange(len(times), dtype=np.int64))


def _likely_calendars(times: Times) -> list[Calendar]:
    origin = times.one(0)
    if times.form == "period":
        assert times.frequency is not None
        size = int(np.gcd.reduce(np.diff(times.local))) or times.frequency.n
        return [Calendar(Step("period", size), origin)]
    if len(times) < 2:
        return []
    steps = likely_steps(times)
    if times.frequency is None:
        return [Calendar(step, origin) for step in steps]
    # A frequency such as half-months has uneven gaps, and is no run of days with some absent.
    if steps[0].unit == "day" and np.ptp(np.diff(ticks(times, "day"))) > 0:
        return []
    declared = pandas_index.exact_frequency(times.frequency)
    return [
        Calendar(step, origin, declared if step.unit == "row" or not step.on_one_day else None)
        for step in steps
    ]


class Continued(NamedTuple):
    """The later times of several series, end to end."""

    times: Times
    known: Flags
    """False, beside a meaningless time, for a series that has no grid."""


def continue_each(grids: Sequence[Grid | None], count: int, column: Times) -> Continued:
    """The next so many times of each series in a `column`, whose grids were found without its zone.

    The zone is applied once to them all, which costs far less than once for each series.
    """
    dtype = "M8[us]" if column.is_on_clock else column.local.dtype
    local = np.zeros((len(grids), count), dtype)
    utc = local.copy()
    known = np.zeros(local.shape, bool)
    follows_clock = known.copy()
    for i, grid in enumerate(grids):
        if grid is None:
            continue
        ahead = grid.ahead(count)
        if ahead.local.dtype != local.dtype:
            raise InputError("the times cannot be continued so far; ask for fewer steps")
        local[i] = ahead.local
        utc[i] = ahead.utc
        known[i] = True
        follows_clock[i] = grid.calendar.step.unit != "elapsed"
    if column.zone is not None:
        utc[follows_clock] = zones.to_utc(local[follows_clock], column.zone)
        local[known] = zones.to_local(utc[known], column.zone)
    return Continued(column.like(local.ravel(), utc.ravel()), known.ravel())
