"""The regular steps behind a column of times, found with NumPy alone.

Times come as two arrays: what the `clock` on the wall showed, and the `moments` in universal time.
Days and months follow the first, and shorter steps the second.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

Unit: TypeAlias = Literal["month", "day", "elapsed", "period", "integer", "row"]

HOUR = 3_600_000_000  # in microseconds, as are all elapsed times here
DAY = 24 * HOUR
# The last day of a month, whatever its length.
MONTH_END = 31
_LONGEST_SEASON = 100
# A date may lie this share of a step from the calendar, as when a holiday moves it.
_SLACK = 0.3


class Step(NamedTuple):
    """So many of a unit. The unit "row" stands for business days, among which no date counts as
    absent; the size is then their season."""

    unit: Unit
    size: Any
    day: int = 1
    """Of the month."""
    steady: bool = True
    """Whether all dates fall on that day."""


def season_of(unit: str, step: int) -> int:
    """The steps in the shortest natural cycle, or 0."""
    if unit == "row":
        return step if step > 1 else 0
    cycles = {"month": [12], "day": [7, 364], "elapsed": [DAY, HOUR], "integer": []}
    counts = [cycle // step for cycle in cycles[unit] if cycle % step == 0]
    return next((count for count in counts if 1 < count <= _LONGEST_SEASON), 0)


def rows_on_grid(steps: Any, *, dense: bool = False) -> Any:
    """The nearest whole steps, if they are near and distinct. Scattered moments fit any grid that
    is fine enough; `dense` refuses one that they leave mostly empty."""
    rounded = np.round(steps)
    regular = np.abs(steps - rounded).max() <= _SLACK and (np.diff(rounded) > 0).all()
    sparse = dense and rounded[-1] > 10 * len(steps) + 1000
    return rounded.astype(np.int64) if regular and not sparse else None


def ticks(clock: Any, moments: Any, unit: str) -> Any:
    if unit == "elapsed":
        return moments.astype("M8[us]").astype(np.int64)
    return clock.astype("M8[M]" if unit == "month" else "M8[D]").astype(np.int64)


def _sizes(gaps: Any) -> list[Any]:
    sizes = [np.median(gaps), gaps.min()]
    return sizes if (gaps % gaps.min()).any() else sizes[::-1]


def likely_steps(clock: Any, moments: Any) -> list[Step]:
    """Those that two or more distinct times in order may follow, likeliest first."""
    days, months = clock.astype("M8[D]"), clock.astype("M8[M]")
    day_gaps, month_gaps = np.diff(days).astype(np.int64), np.diff(months).astype(np.int64)
    if day_gaps.min() <= 0:
        gaps = np.maximum(np.diff(ticks(clock, moments, "elapsed")), 1)
        return [Step("elapsed", int(size)) for size in (np.median(gaps), gaps.min())]
    if day_gaps.min() == 1 and len(days) > 5 and np.is_busday(days).all():
        # Holidays move the days of the week against the rows, which spoils a weekly season.
        return [Step("row", 5 if np.busday_count(days[0], days[-1]) == len(days) - 1 else 1)]
    by_day = [Step("day", int(size)) for size in _sizes(day_gaps)]
    if month_gaps.min() == 0 or day_gaps.min() < 25:
        return by_day
    dates = (days - months).astype(np.int64) + 1
    ends = bool(((days + 1).astype("M8[M]") > months).all())
    steady = ends or dates.min() == dates.max()
    day = MONTH_END if ends or (dates.min() > 24 and not steady) else int(dates.min())
    by_month = [Step("month", int(np.gcd.reduce(month_gaps)), day, steady)]
    return by_month if steady or (day_gaps % day_gaps.min()).any() else by_day


def moved(clock: Any, unit: str, moves: Any, day: int) -> Any:
    """The same time of day, so many days later or on this `day` so many months later."""
    today = clock.astype("M8[D]")
    if unit == "month":
        months = clock.astype("M8[M]") + moves
        days = np.minimum(months.astype("M8[D]") + day, (months + 1).astype("M8[D]")) - 1
    else:
        days = today + moves
    return days + (clock - today)


@dataclass(frozen=True, eq=False)
class Grid:
    """Times that keep to a step, and how many steps after the first each lies."""

    step: Step
    clock: Any
    moments: Any
    rows: Any = None

    @property
    def season(self) -> int:
        return season_of(self.step.unit, self.step.size)

    def ahead(self, count: int) -> tuple[Any, Any]:
        """The clock and the moments of the next so many steps."""
        return self.at(self.rows[-1] + np.arange(1, count + 1))

    def at(self, rows: Any) -> tuple[Any, Any]:
        """The clock and the moments of these steps, in the time zone of the last time before."""
        known = np.searchsorted(self.rows, rows, side="right") - 1
        clock, moves, (unit, size, day, _) = self.clock[known], rows - self.rows[known], self.step
        if unit == "integer":
            return (clock + moves * size,) * 2
        if unit == "elapsed":
            later = clock + (moves * size).astype("m8[us]")
        elif unit == "row":
            today = clock.astype("M8[D]")
            later = np.busday_offset(today, moves) + (clock - today)
        else:
            later = np.where(moves > 0, moved(clock, unit, moves * size, day), clock)
        return later, later + (self.moments[known] - clock)


def grid_of(clock: Any, moments: Any) -> Grid | None:
    """For distinct times in order, which may be plain numbers; None if they keep to no step."""
    if len(clock) < 2:
        return None
    if numeric := clock.dtype.kind != "M":
        steps = [Step("integer", size.astype(clock.dtype)) for size in _sizes(np.diff(clock))]
    else:
        clock, moments = clock.astype("M8[us]"), moments.astype("M8[us]")
        steps = likely_steps(clock, moments)
    for step in steps:
        grid = Grid(step, clock, moments, np.arange(len(clock)))
        if step.unit == "row":
            return grid
        counts = clock if numeric else ticks(clock, moments, step.unit)
        if (rows := rows_on_grid((counts - counts[0]) / step.size, dense=True)) is not None:
            return replace(grid, rows=rows)
    return None


def whole_periods(clock: Any, unit: str) -> Any:
    """Where evenly spaced times enter each day, week, month, quarter or year, and leave the last.
    A period at either end counts only if it is as full as the others."""
    if unit in ("day", "week"):
        # Day 0 was a Thursday, and weeks run from Monday.
        numbers = (ticks(clock, clock, "day") + 3) // (7 if unit == "week" else 1)
    else:
        numbers = ticks(clock, clock, "month") // {"month": 1, "quarter": 3, "year": 12}[unit]
    bounds = np.concatenate([[0], np.flatnonzero(np.diff(numbers)) + 1, [len(clock)]])
    counts = np.diff(bounds)
    least = counts[1:-1].min(initial=counts.max())
    return bounds[int(counts[0] < least) : len(bounds) - int(counts[-1] < least)]
