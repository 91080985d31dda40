"""The dates of the fine steps inside dated observations."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from timegrain import _checks
from timegrain._dates import Calendar, calendar_of, is_dated, localized
from timegrain._errors import InputError

_PERIODS = {"year": "Y", "quarter": "Q", "month": "M", "week": "W", "day": "D", "hour": "h"}
_MONTHS = {"year": 12, "quarter": 3, "month": 1}
_HOURS = {"week": 168, "day": 24, "hour": 1}


def calendar_spans(index: Any, unit: str) -> Any:
    """How many of a calendar unit each period of a dated index holds, ready for ``span=``.

    Parameters
    ----------
    index : pandas DatetimeIndex or PeriodIndex, or a Series with one
        Consecutive periods. A date stands for the period that it starts, except that the last
        day of a month, or a weekly date other than a Monday, stands for the one that it ends.
    unit : "hour", "day", "business_day", "week", "month", "quarter" or "year"
        Business days are Monday to Friday.

    Examples
    --------
    >>> import pandas as pd
    >>> tg.calendar_spans(pd.period_range("2024-01", periods=3, freq="M"), "day")
    array([31, 29, 31])
    """
    _checks.option("unit", unit, "business_day", *_PERIODS)
    index = index if is_dated(index) else getattr(index, "index", None)
    if not is_dated(index) or not len(index) or not index.is_monotonic_increasing:
        raise InputError("index must be a pandas DatetimeIndex or PeriodIndex, in time order")
    edges = _edges(index)
    if edges is None:
        raise InputError(
            "index is not a run of consecutive periods; "
            "add the absent ones, with NaN for their values"
        )
    counts = _counts(edges, unit)
    if counts is None:
        raise InputError(f"the periods of index do not hold whole {unit}s; choose a finer unit")
    return counts


def fine_calendar(index: Any, spans: Any) -> Calendar | None:
    """The calendar of the fine steps, from the first, if the spans match a calendar unit."""
    if not is_dated(index):
        return None
    pandas, spans = sys.modules["pandas"], np.broadcast_to(spans, len(index)).astype(np.int64)
    edges = _edges(index)
    if edges is None:
        return _mixed_calendar(index, spans)
    for unit in (*_PERIODS, "business_day"):
        if not np.array_equal(_counts(edges, unit), spans):
            continue
        start = edges[:1].rename(index.name)
        if unit == "business_day":
            offset = pandas.offsets.BDay()
            return Calendar("row", 5, start + 0 * offset, offset=offset)
        if isinstance(index, pandas.PeriodIndex):
            return Calendar("period", 1, start.to_period(_PERIODS[unit]))
        if unit in _MONTHS:
            calendar = Calendar("month", _MONTHS[unit], start)
            if (index.day == index.days_in_month).all():
                end = start + pandas.offsets.MonthEnd(calendar.step)
                return Calendar("month", calendar.step, end, 31)
            return calendar
        if unit == "hour":
            return Calendar("elapsed", 3_600_000_000, start)
        return Calendar("day", _HOURS[unit] // 24, start)
    return None


def first_row(index: Any, spans: Any, fine: Any) -> int:
    """The row of the fine dates at which the observations start. It checks that they cover them."""
    if not (fine.is_monotonic_increasing and fine.is_unique and len(fine)):
        raise InputError("the dates of indicators must be in time order, each once")
    spans = np.broadcast_to(spans, len(index)).astype(np.int64)
    edges, calendar = _edges(index), fine_calendar(index, spans)
    if edges is None and calendar:
        edges, spans = _edges(calendar.labels(np.arange(spans.sum()))), np.ones(spans.sum(), int)
    if edges is None:
        raise InputError(
            "the dates of x follow no calendar; pass indicators as an array, with offset"
        )
    # A fine period belongs where its label lies.
    dates = fine.to_timestamp() if hasattr(fine, "to_timestamp") else fine
    if (dates.tz is None) != (edges.tz is None):
        dates, edges = dates.tz_localize(None), edges.tz_localize(None)
    rows = np.searchsorted(dates.to_numpy("M8[us]"), edges.to_numpy("M8[us]"))
    if (wrong := np.diff(rows) != spans).any():
        t = int(wrong.argmax())
        cause = "are too short" if rows[t] == 0 or rows[t + 1] == len(fine) else "do not match span"
        raise InputError(
            f"indicators {cause}: they have {rows[t + 1] - rows[t]} rows in the period "
            f"from {edges[t].date()}, where span is {spans[t]}"
        )
    return int(rows[0])


def _mixed_calendar(index: Any, spans: Any) -> Calendar | None:
    """For dates that lie as far apart as their spans, as when quarters give way to months."""
    calendar = calendar_of(index)
    if calendar is None or calendar.unit == "row":
        return None
    gaps = np.diff(calendar.positions(index))
    if np.array_equal(gaps, spans[:-1]):
        return calendar
    if np.array_equal(gaps, spans[1:]):
        return calendar.moved_to(calendar.labels(1 - spans[:1]))
    return None


def _edges(index: Any) -> Any:
    """When each period starts, and when the last ends; None unless they are consecutive."""
    pandas, calendar = sys.modules["pandas"], calendar_of(index)
    if calendar is None or calendar.unit == "row":
        return None
    if calendar.positions(index)[-1] != len(index) - 1:
        return None
    steps = np.arange(len(index) + 1)
    if calendar.unit == "period":
        return calendar.labels(steps).to_timestamp()
    if calendar.unit == "elapsed":
        return calendar.labels(steps)
    first = index[:1].tz_localize(None).normalize()
    if calendar.unit == "month":
        earlier = calendar.step - 1 if calendar.day == 31 else 0
        first = pandas.DatetimeIndex((first.to_numpy().astype("M8[M]") - earlier).astype("M8[s]"))
    elif calendar.step == 7 and first[0].day_of_week > 0:
        first -= np.timedelta64(6, "D")
    return localized(Calendar(calendar.unit, calendar.step, first).labels(steps), index.tz)


def _counts(edges: Any, unit: str) -> Any:
    """The units between the edges; None unless they are whole."""
    clock = edges.tz_localize(None).to_numpy()
    if unit == "hour":
        amounts = np.diff(edges.to_numpy("M8[us]")) / np.timedelta64(1, "h")
    elif (clock != clock.astype("M8[M]" if unit in _MONTHS else "M8[D]")).any():
        return None
    elif unit == "business_day":
        amounts = np.busday_count(clock[:-1].astype("M8[D]"), clock[1:].astype("M8[D]"))
    elif unit in _MONTHS:
        amounts = np.diff(clock.astype("M8[M]")).astype(int) / _MONTHS[unit]
    else:
        amounts = np.diff(clock) / np.timedelta64(_HOURS[unit], "h")
    return None if (amounts % 1).any() else amounts.astype(np.int64)
