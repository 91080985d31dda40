"""The calendar behind a pandas index: its step, its season, its gaps and its continuation."""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from timegrain._errors import InputError
from timegrain._grid import Unit, likely_steps, moved, rows_on_grid, season_of, ticks


@dataclass(frozen=True, eq=False)
class Calendar:
    """Evenly spaced labels, `step` units apart.

    The unit "row" stands for a calendar, such as business days, in which no date counts as
    absent; `step` is then its season. A pandas `offset`, if there is one, gives the next date.
    """

    unit: Unit
    step: int
    origin: Any
    """An index that holds one label."""
    day: int = 1
    """Of the month."""
    offset: Any = None

    @property
    def season(self) -> int:
        """The steps in the shortest natural cycle, or 0."""
        if self.unit == "period":
            dates = self.labels(np.arange(14)).to_timestamp()
            calendar = calendar_of(dates)
            return calendar.season if calendar else 0
        return season_of(self.unit, self.step)

    def positions(self, index: Any) -> Any:
        """How many steps each label lies after the origin; None if they are off the calendar."""
        if self.unit == "row":
            return np.arange(len(index)) + int(index[0] > self.origin[0])
        steps = (_ticks(index, self.unit) - _ticks(self.origin, self.unit)) / self.step
        return rows_on_grid(steps)

    def labels(self, positions: Any) -> Any:
        """The labels so many steps after the origin."""
        pandas, origin, moves = sys.modules["pandas"], self.origin, positions * self.step
        if self.offset is not None:
            back, count = -positions.min(initial=0), positions.max(initial=0)
            earlier = pandas.date_range(end=origin[0] - self.offset, periods=back, freq=self.offset)
            later = pandas.date_range(origin[0] + self.offset, periods=count, freq=self.offset)
            return earlier.append([origin, later]).rename(origin.name)[positions + back]
        if self.unit == "integer":
            return pandas.Index(origin[0] + moves, name=origin.name)
        if self.unit == "period":
            return origin.repeat(len(moves)) + moves // origin.freq.n
        if self.unit == "elapsed":
            return origin.repeat(len(moves)) + moves.astype("m8[us]")
        clock = moved(origin.tz_localize(None).to_numpy(), self.unit, moves, self.day)
        return localized(pandas.DatetimeIndex(clock, name=origin.name), origin.tz)

    def moved_to(self, label: Any) -> Calendar:
        """The same calendar from another origin, an index that holds one label."""
        return replace(self, origin=label)


def is_dated(index: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(index, pandas.DatetimeIndex | pandas.PeriodIndex)


def localized(dates: Any, zone: Any) -> Any:
    if zone is None:
        return dates
    return dates.tz_localize(zone, ambiguous=np.ones(len(dates), bool), nonexistent="shift_forward")


def calendar_of(index: Any) -> Calendar | None:
    """The calendar of an index in time order, from its first label; None if it has none."""
    pandas, origin = sys.modules["pandas"], index[:1].copy(deep=True)
    if not is_dated(index):
        if index.dtype.kind not in "iu" or index.hasnans:
            return None
        steps = np.diff(_ticks(index, "integer")) if len(index) > 1 else np.ones(1, int)
        even = steps[0] > 0 and (steps == steps[0]).all()
        return Calendar("integer", int(steps[0]), origin) if even else None
    if not index.is_unique:
        raise InputError(f"x repeats the date {index[index.duplicated()][0]}; keep one value each")
    if isinstance(index, pandas.PeriodIndex):
        calendar = Calendar(
            "period", int(np.gcd.reduce(np.diff(index.asi8))) or index.freq.n, origin
        )
        return None if rows_on_grid(calendar.positions(index), dense=True) is None else calendar
    if len(index) > 1:
        for calendar in _candidates(index, origin):
            positions = calendar.positions(index)
            dense = positions is not None and rows_on_grid(positions, dense=True) is not None
            if dense and (index.freq is None or positions[-1] == len(index) - 1):
                return calendar
    return None if index.freq is None else Calendar("row", 1, origin, offset=index.freq)


def _candidates(index: Any, origin: Any) -> list[Calendar]:
    """The calendars that the dates may follow, likeliest first."""
    calendars = []
    for unit, size, day, steady in likely_steps(*clocks(index)):
        offset = None if steady else index.freq
        if unit == "row":
            offset = index.freq or sys.modules["pandas"].offsets.BDay()
        calendars.append(Calendar(unit, size, origin, day, offset))
    # A frequency such as half-months has uneven gaps, and is no run of days with some absent.
    uneven = index.freq is not None and np.ptp(np.diff(_ticks(index, "day"))) > 0
    return [] if uneven and calendars[0].unit == "day" else calendars


def clocks(index: Any) -> tuple[Any, Any]:
    """The time on the wall, and in universal time."""
    return index.tz_localize(None).to_numpy(), index.to_numpy("M8[us]")


def _ticks(index: Any, unit: str) -> Any:
    if unit == "integer":
        return index.to_numpy(np.int64)
    if unit == "period":
        return index.asi8
    return ticks(*clocks(index), unit)
