"""The times of the fine steps inside dated observations."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._time import index as pandas_index
from timegrain._time.calendar import Calendar, Grid, find_grid
from timegrain._time.labels import check_distinct, times_in
from timegrain._time.periods import DAYS_IN, MONTHS_IN
from timegrain._time.steps import (
    BUSINESS_WEEK,
    HOUR,
    MONTH_END,
    Step,
    advance,
    are_month_ends,
    on_clock_of,
    ticks,
    weekdays,
)

if TYPE_CHECKING:
    import pandas as pd

    from timegrain._base.types import Integers, SeriesLike, Sizes
    from timegrain._time.times import Times

# Of two units that the spans match, the earlier is taken.
_FINE_UNITS = ("year", "quarter", "month", "week", "day", "hour", "business_day")


def calendar_spans(index: pd.Index | SeriesLike, unit: str) -> Integers:
    """How many of a calendar unit each period of a dated index holds, ready for ``span=``.

    Parameters
    ----------
    index : dates
        Consecutive periods: a pandas index of dates or periods, a Series with one, or a NumPy,
        Polars or Arrow column of dates. A date stands for the period that it starts, except that
        the last day of a month, or a weekly date other than a Monday, stands for the one that it
        ends.
    unit : "hour", "day", "business_day", "week", "month", "quarter" or "year"
        Business days are Monday to Friday. Hours follow the clock changes of a time zone.

    Returns
    -------
    array of int
        One count for each period.

    Examples
    --------
    >>> import pandas as pd
    >>> tg.calendar_spans(pd.period_range("2024-01", periods=3, freq="M"), "day")
    array([31, 29, 31])
    """
    return count_units(times_in(index), unit)


def count_units(times: Times | None, unit: str) -> Integers:
    """How many of a calendar unit the period of each time holds."""
    checks.option("unit", unit, "business_day", *pandas_index.PERIOD_CODES)
    if times is None or not times.is_dated or not len(times) or not times.in_order:
        raise InputError("index must be a pandas DatetimeIndex or PeriodIndex, in time order")
    check_distinct(times)
    edges = period_edges(find_grid(times))
    if edges is None:
        raise InputError(
            "index is not a run of consecutive periods; "
            "add the absent ones, with NaN for their values"
        )
    counts = _units_between(edges, unit)
    if counts is None:
        raise InputError(f"the periods of index do not hold whole {unit}s; choose a finer unit")
    return counts


def holds_whole_units(times: Times, unit: str) -> bool:
    """Whether the times are those of consecutive periods, each a whole number of the unit."""
    edges = period_edges(find_grid(times))
    return edges is not None and _units_between(edges, unit) is not None


def fine_calendar(times: Times | None, spans: Sizes) -> Calendar | None:
    """The calendar of the fine steps, from the first, if the spans match a calendar unit."""
    grid = find_grid(times) if times is not None and times.is_dated else None
    if grid is None:
        return None
    each_span = _each(spans, len(grid.times))
    edges = period_edges(grid)
    if edges is None:
        return _calendar_of_mixed_spans(grid, each_span)
    for unit in _FINE_UNITS:
        counts = _units_between(edges, unit)
        if counts is not None and np.array_equal(counts, each_span):
            return _calendar_of_unit(unit, edges.one(0), grid.times)
    return None


def first_fine_row(times: Times, spans: Sizes, fine_times: Times) -> int:
    """The row of the indicators' times at which the observations start, if they cover them."""
    if not len(fine_times) or not fine_times.in_order or fine_times.repeats.any():
        raise InputError("the dates of indicators must be in time order, each once")
    each_span = _each(spans, len(times))
    edges = period_edges(find_grid(times))
    calendar = fine_calendar(times, spans) if edges is None else None
    if calendar is not None:
        # The observations are no run of like periods, but their fine steps are.
        each_span = np.ones(each_span.sum(), np.int64)
        edges = period_edges(find_grid(calendar.at(np.arange(len(each_span)))))
    if edges is None:
        raise InputError(
            "the dates of x follow no calendar; pass indicators as an array, with offset"
        )
    rows = _rows_at(edges, pandas_index.period_starts(fine_times))
    wrong = np.diff(rows) != each_span
    if wrong.any():
        t = int(wrong.argmax())
        at_an_end = rows[t] == 0 or rows[t + 1] == len(fine_times)
        raise InputError(
            f"indicators {'are too short' if at_an_end else 'do not match span'}: "
            f"they have {rows[t + 1] - rows[t]} rows in the period "
            f"from {edges.local[t].astype('M8[D]')}, where span is {each_span[t]}"
        )
    return int(rows[0])


def _each(spans: Sizes, count: int) -> Integers:
    return np.broadcast_to(spans, count).astype(np.int64)


def _rows_at(edges: Times, times: Times) -> Integers:
    """The first of the times at or after each edge. It goes by UTC only if both have a zone."""
    edges = edges.in_microseconds()
    times = times.in_microseconds()
    if edges.zone is None or times.zone is None:
        return np.searchsorted(times.local, edges.local)
    return np.searchsorted(times.utc, edges.utc)


def _calendar_of_unit(unit: str, start: Times, times: Times) -> Calendar:
    """Fine steps of this unit from `start`, labelled in the manner of the `times`."""
    if unit == "business_day":
        weekday = np.busday_offset(start.local.astype("M8[D]"), 0, roll="forward")
        origin = on_clock_of(start, weekday.astype(start.local.dtype))
        return Calendar(Step("row", row_season=BUSINESS_WEEK), origin)
    if times.form == "period":
        origin = pandas_index.periods_holding(start, pandas_index.PERIOD_CODES[unit])
        return Calendar(Step("period"), origin)
    if unit == "hour":
        return Calendar(Step("elapsed", HOUR), start)
    if unit in DAYS_IN:
        return Calendar(Step("day", DAYS_IN[unit]), start)
    months = MONTHS_IN[unit]
    if not are_month_ends(times.local):
        return Calendar(Step("month", months), start)
    first_end = advance(start, Step("month", 1, MONTH_END), np.array([months - 1]))
    return Calendar(Step("month", months, MONTH_END), first_end)


def _calendar_of_mixed_spans(grid: Grid, spans: Integers) -> Calendar | None:
    """For dates that lie as far apart as their spans, as when quarters give way to months."""
    if grid.calendar.step.unit == "row":
        return None
    gaps = np.diff(grid.positions)
    if np.array_equal(gaps, spans[:-1]):
        return grid.calendar
    if np.array_equal(gaps, spans[1:]):
        # Each date is that of its observation's last fine step.
        return grid.calendar.advanced(1 - int(spans[0]))
    return None


def period_edges(grid: Grid | None) -> Times | None:
    """When each period starts, and when the last ends; None unless they are consecutive."""
    if grid is None or grid.calendar.step.unit == "row" or grid.has_gaps:
        return None
    step = grid.calendar.step
    positions = np.arange(grid.length + 1)
    if step.unit in ("period", "elapsed"):
        return pandas_index.period_starts(grid.calendar.at(positions))
    origin = grid.calendar.origin
    first_day = origin.local.astype("M8[D]")
    if step.unit == "month":
        months_earlier = step.size - 1 if step.day_of_month == MONTH_END else 0
        start = (first_day.astype("M8[M]") - months_earlier).astype("M8[s]")
    elif step.size == DAYS_IN["week"] and weekdays(first_day)[0] > 0:
        start = (first_day - 6).astype(origin.local.dtype)
    else:
        start = first_day.astype(origin.local.dtype)
    # The fine steps are dates, even where the observations' own came as integers.
    example = replace(origin, form="time" if origin.zone is None else "zoned")
    return advance(example.like(start), Step(step.unit, step.size), positions)


def _units_between(edges: Times, unit: str) -> Integers | None:
    """None unless they are whole."""
    if unit == "hour":
        amounts = np.diff(ticks(edges, "elapsed")) / HOUR
    elif (edges.local != edges.local.astype("M8[M]" if unit in MONTHS_IN else "M8[D]")).any():
        return None
    elif unit == "business_day":
        days = edges.local.astype("M8[D]")
        amounts = np.busday_count(days[:-1], days[1:]).astype(float)
    elif unit in MONTHS_IN:
        amounts = np.diff(ticks(edges, "month")) / MONTHS_IN[unit]
    else:
        amounts = np.diff(ticks(edges, "day")) / DAYS_IN[unit]
    return None if (amounts % 1).any() else amounts.astype(np.int64)
