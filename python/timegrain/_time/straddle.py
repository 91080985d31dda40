"""The stretch of time that each dated value stands for, where that cuts across calendar units."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._time.calendar import Grid, find_grid
from timegrain._time.periods import DAYS_IN, REGULAR_SHARE, Periods, PeriodUnit, periods_of
from timegrain._time.steps import DAY, MONTH_END, Unit, ticks
from timegrain._time.subdivide import period_edges
from timegrain._time.times import Times

if TYPE_CHECKING:
    from timegrain._base.types import Dates, Integers

MOST_DAYS_IN = {"day": 1, "week": 7, "month": 31, "quarter": 92, "year": 366}
# Any two dates lie one step apart, so it takes three to show a step other than a week.
_DATES_TO_SHOW_STEP = 3


class Straddle(NamedTuple):
    """The periods of some values and the calendar units that they reach, in the same ticks."""

    starts: Integers
    ends: Integers
    """The tick after each period's last."""
    units: Periods
    unit_edges: Integers


def find_straddle(times: Times, unit: PeriodUnit) -> Straddle | None:
    """For distinct dates in order. None unless they stand for periods that the units cut."""
    grid = find_grid(times)
    if grid is None or not _shows_periods(grid):
        return None
    edges = _edges_with_absent(grid)
    tick: Unit = "elapsed" if grid.calendar.step.unit in ("elapsed", "period") else "day"
    edge_ticks = ticks(edges, tick)
    day = DAY if tick == "elapsed" else 1
    shortest = int(np.diff(edge_ticks).min())
    # Steps that divide a day put the same number in each, wherever they start.
    if day % shortest == 0 or shortest > MOST_DAYS_IN[unit] * day:
        return None
    reach = edges.local[[0, -1]].astype("M8[us]" if tick == "elapsed" else "M8[D]") - [0, 1]
    units = periods_of(replace(edges, local=reach, utc=reach), unit)
    unit_ticks = ticks(units.starts, tick)
    inner = unit_ticks[(unit_ticks > edge_ticks[0]) & (unit_ticks < edge_ticks[-1])]
    if np.isin(inner, edge_ticks).all():
        return None
    return Straddle(edge_ticks[grid.positions], edge_ticks[grid.positions + 1], units, unit_ticks)


def day_edges(times: Times) -> Dates | None:
    """The first day of each date's period, and the day after the last period.

    None unless the periods are consecutive, and made of whole days.
    """
    grid = find_grid(times) if times.in_order and not times.repeats.any() else None
    edges = period_edges(grid)
    if grid is None or edges is None or grid.calendar.step.unit == "elapsed":
        return None
    days: Dates = edges.local.astype("M8[D]")
    if times.form == "period" and (days != edges.local).any():
        return None
    return days


def unit_edges(first_day: np.datetime64, end_day: np.datetime64, unit: PeriodUnit) -> Dates:
    """The first day of each unit that holds any day before `end_day`, and the day after them."""
    reach = Times.naive(np.array([first_day, end_day - 1], "M8[D]"))
    edges: Dates = periods_of(reach, unit).starts.local.astype("M8[D]")
    return edges


def _shows_periods(grid: Grid) -> bool:
    """Whether the dates plainly stand for periods of their step, and not for scattered events."""
    times = grid.times
    step = grid.calendar.step
    if step.unit == "period":
        assert times.frequency is not None
        return bool(step.size == times.frequency.n)
    if step.unit == "month":
        # Publishers date a calendar quarter or year by any of its months, so such a date is taken
        # to start its period only if the index declares that.
        starts_period = step.day_of_month == 1 and times.frequency is not None
        return step.on_one_day and (step.day_of_month == MONTH_END or starts_period)
    if step.unit not in ("day", "elapsed"):
        return False
    is_weekly = step.unit == "day" and step.size == DAYS_IN["week"]
    if len(times) < _DATES_TO_SHOW_STEP and times.frequency is None and not is_weekly:
        return False
    return bool(np.mean(np.diff(ticks(times, step.unit)) == step.size) >= REGULAR_SHARE)


def _edges_with_absent(grid: Grid) -> Times:
    """When each period of the grid starts, those of absent dates included, and the last ends."""
    calendar = grid.calendar
    if calendar.step.unit == "day":
        # A holiday may have moved the first date, so the days are counted from a typical one.
        delays = ticks(grid.times, "day") - grid.positions * calendar.step.size
        typical = int(np.argsort(delays)[len(delays) // 2])
        calendar = calendar.starting_at(grid.times.one(typical))
        calendar = calendar.advanced(-int(grid.positions[typical]))
    positions = np.arange(grid.length)
    edges = period_edges(Grid(calendar, calendar.at(positions), positions))
    assert edges is not None
    return edges
