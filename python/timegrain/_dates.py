"""The calendar behind a pandas index: its step, its season, its gaps and its continuation."""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from timegrain._errors import InputError

_HOUR = 3_600_000_000  # in microseconds, as are all elapsed times here
_DAY = 24 * _HOUR
_LONGEST_SEASON = 100
# A date may lie this share of a step from the calendar, as when a holiday moves it.
_SLACK = 0.3
# The last day of a month, whatever its length.
_MONTH_END = 31


@dataclass(frozen=True, eq=False)
class Calendar:
    """Evenly spaced labels, `step` units apart.

    The unit "row" stands for a calendar, such as business days, in which no date counts as
    absent; `step` is then its season. A pandas `offset`, if there is one, gives the next date.
    """

    unit: Literal["month", "day", "elapsed", "period", "integer", "row"]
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
        if self.unit == "row":
            return self.step if self.step > 1 else 0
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
        clock = origin.tz_localize(None).to_numpy()
        today = clock.astype("M8[D]")
        if self.unit == "day":
            days = today + moves
        else:
            months = clock.astype("M8[M]") + moves
            days = np.minimum(months.astype("M8[D]") + self.day, (months + 1).astype("M8[D]")) - 1
        return localized(pandas.DatetimeIndex(days + (clock - today), name=origin.name), origin.tz)

    def moved_to(self, label: Any) -> Calendar:
        """The same calendar from another origin, an index that holds one label."""
        return replace(self, origin=label)


def season_of(unit: str, step: int) -> int:
    """The steps in the shortest natural cycle, or 0."""
    cycles = {"month": [12], "day": [7, 364], "elapsed": [_DAY, _HOUR], "integer": []}
    counts = [cycle // step for cycle in cycles[unit] if cycle % step == 0]
    return next((count for count in counts if 1 < count <= _LONGEST_SEASON), 0)


def rows_on_grid(steps: Any, *, dense: bool = False) -> Any:
    """The nearest whole steps, if they are near and distinct. Scattered moments fit any grid that
    is fine enough; `dense` refuses one that they leave mostly empty."""
    rounded = np.round(steps)
    regular = np.abs(steps - rounded).max() <= _SLACK and (np.diff(rounded) > 0).all()
    sparse = dense and rounded[-1] > 10 * len(steps) + 1000
    return rounded.astype(np.int64) if regular and not sparse else None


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
    day_gaps, month_gaps = np.diff(_ticks(index, "day")), np.diff(_ticks(index, "month"))
    if day_gaps.min() == 0:
        gaps = np.diff(_ticks(index, "elapsed"))
        return [Calendar("elapsed", int(step), origin) for step in (np.median(gaps), gaps.min())]
    if day_gaps.min() == 1 and len(index) > 5 and index.day_of_week.max() < 5:
        days = _ticks(index, "day").astype("M8[D]")
        # Holidays move the days of the week against the rows, which spoils a weekly season.
        week = 5 if np.busday_count(days[0], days[-1]) == len(index) - 1 else 1
        offset = index.freq or sys.modules["pandas"].offsets.BDay()
        return [Calendar("row", week, origin, offset=offset)]
    by_day = [Calendar("day", int(step), origin) for step in (np.median(day_gaps), day_gaps.min())]
    if not (day_gaps % day_gaps.min()).any():
        by_day.reverse()
    if month_gaps.min() == 0 or day_gaps.min() < 25:
        return by_day if index.freq is None or day_gaps.min() == day_gaps.max() else []
    days = index.day
    ends = (days == index.days_in_month).all()
    fixed = days.min() == days.max() or ends
    day = _MONTH_END if ends or (days.min() > 24 and not fixed) else days.min()
    step, offset = int(np.gcd.reduce(month_gaps)), None if fixed else index.freq
    by_month = [Calendar("month", step, origin, int(day), offset)]
    return by_month if fixed or (day_gaps % day_gaps.min()).any() else by_day


def _ticks(index: Any, unit: str) -> Any:
    if unit == "integer":
        return index.to_numpy(np.int64)
    if unit == "period":
        return index.asi8
    if unit == "elapsed":
        return index.to_numpy("M8[us]").astype(np.int64)
    clock = index.tz_localize(None).to_numpy()
    return clock.astype("M8[M]" if unit == "month" else "M8[D]").astype(np.int64)
