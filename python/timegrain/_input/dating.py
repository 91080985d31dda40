"""A series' dates and durations in words, at the series' own grain."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from timegrain._base.text import label_text, plural
from timegrain._time.calendar import find_grid
from timegrain._time.index import period_starts
from timegrain._time.labels import dates_in_index
from timegrain._time.numbered import are_years
from timegrain._time.steps import Step, are_month_ends, natural_unit
from timegrain._time.write import as_labels

if TYPE_CHECKING:
    from timegrain._input.series import Series
    from timegrain._time.times import Times

Precision = Literal["position", "label", "year", "quarter", "month", "week", "date", "time"]
"""How much of a time is written. A label is written as it stands."""

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_PREPOSITIONS: dict[Precision, str] = {
    "position": "at",
    "label": "at",
    "year": "in",
    "quarter": "in",
    "month": "in",
    "week": "in the week of",
    "date": "on",
    "time": "at",
}
# Labels in these forms say more than their start does, as "2019/20" or a fiscal quarter does.
_FORMS_KEPT_AS_WRITTEN = ("year", "half", "quarter", "week")


class Pace(NamedTuple):
    """The time from one value to the next, such as 15 minutes."""

    size: int
    noun: str

    def duration(self, steps: int) -> str:
        """Such as "8 weeks"."""
        total = steps * self.size
        return f"{total:,} {plural(self.noun, total)}"

    def span(self, steps: int) -> str:
        """The same for use after "the" or "every": "8 weeks", but "week" for one."""
        return self.duration(steps).removeprefix("1 ")

    @property
    def each(self) -> str:
        """Such as "a month", after a rate."""
        if self.size > 1:
            return f"every {self.duration(1)}"
        return "an hour" if self.noun == "hour" else f"a {self.noun}"


_BY_STEP = Pace(1, "step")


class Dating(NamedTuple):
    """Writes the times of one series: 1899 for a year, and not 1899-01-01."""

    series: Series
    precision: Precision
    pace: Pace = _BY_STEP
    times: Times | None = None
    """None if the labels are written as they stand."""

    @property
    def is_dated(self) -> bool:
        return self.precision not in ("position", "label")

    def text(self, position: int) -> str:
        """Such as "1899", "1983Q3", "Feb 1983", "1992-09-16" or "2013-01-09 12:00"."""
        if self.precision == "position":
            return f"position {position}"
        if self.times is None:
            return label_text(self.series.label(position))
        return _time_text(self.times.one(position), self.precision)

    def at(self, position: int) -> str:
        """With its preposition, such as "in 1899" or "on 1992-09-16"."""
        return f"{_PREPOSITIONS[self.precision]} {self.text(position)}"

    def between(self, first: int, last: int) -> str:
        """Such as "1897 to 1900", or one time if both read the same."""
        if self.precision == "position" and first != last:
            return f"positions {first} to {last}"
        return " to ".join(dict.fromkeys((self.text(first), self.text(last))))


def dating_of(series: Series) -> Dating:
    """By its times if it has any, else by its labels, and else by position."""
    times = _times_of(series)
    if times is None:
        return _dating_by_labels(series)
    starts = period_starts(times)
    step = _step_of(starts)
    precision = _precision_of(starts, step)
    pace = _pace_of(starts, step)
    if times.form in _FORMS_KEPT_AS_WRITTEN:
        return Dating(series, "year", pace)
    if times.form == "period" and pace.noun in ("year", "quarter"):
        return Dating(series, "year", pace)
    return Dating(series, precision, pace, starts)


def _times_of(series: Series) -> Times | None:
    """A series that was stored has lost its times, but not its index."""
    times = series.times
    if times is None and series.index is not None:
        times = dates_in_index(series.index)
    return times if times is not None and times.is_dated and times.in_order else None


def _dating_by_labels(series: Series) -> Dating:
    labels = series.labels if series.index is None else series.index
    if labels is None:
        return Dating(series, "position")
    numbers = np.asarray(labels)
    if numbers.dtype.kind not in "iu" or numbers.ndim > 1 or len(numbers) < 2:
        return Dating(series, "label")
    if (numbers == np.arange(len(numbers))).all():
        return Dating(series, "position")
    least_gap = int(np.diff(numbers.astype(np.int64)).min())
    if least_gap > 0 and are_years(numbers):
        return Dating(series, "year", Pace(least_gap, "year"))
    return Dating(series, "label")


def _step_of(times: Times) -> Step | None:
    grid = None if times.repeats.any() else find_grid(times)
    return None if grid is None else grid.calendar.step


def _pace_of(times: Times, step: Step | None) -> Pace:
    if step is None or (step.unit == "row" and (len(times) < 2 or natural_unit(times) != "row")):
        return _BY_STEP
    size, _, noun = step.name.partition(" ")
    return Pace(int(size), noun.removesuffix("s")) if size.isdigit() else Pace(1, step.name)


def _precision_of(times: Times, step: Step | None) -> Precision:
    if step is not None and step.unit == "month":
        return _precision_of_months(times, step.size)
    if step is not None and step.name == "week":
        return "week"
    days = times.local.astype("M8[D]")
    return "date" if (days[1:] > days[:-1]).all() else "time"


def _precision_of_months(times: Times, size: int) -> Precision:
    """A year or a quarter that is not the calendar's keeps the name of its month."""
    month = int(times.local[0].astype("M8[M]").astype(np.int64))
    if are_month_ends(times.local):
        month += 1
    if size % 12 == 0 and month % 12 == 0:
        return "year"
    return "quarter" if size == 3 and month % 3 == 0 else "month"


def _time_text(time: Times, precision: Precision) -> str:
    if precision == "month":
        year, month = divmod(int(time.local[0].astype("M8[M]").astype(np.int64)), 12)
        return f"{_MONTHS[month]} {1970 + year}"
    (label,) = as_labels(replace(time, form="date" if precision == "week" else precision))  # type: ignore[arg-type]
    if precision != "time":
        return str(label)
    day, _, clock = str(label).partition("T")
    return f"{day} {clock.removesuffix(':00') if '.' not in clock else clock.rstrip('0')}"
