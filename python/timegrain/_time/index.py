"""From a pandas index to times, and back. pandas is loaded already wherever there is an index."""

from __future__ import annotations

import re
import sys
from dataclasses import replace
from datetime import UTC
from typing import TYPE_CHECKING, TypeGuard

import numpy as np

from timegrain._base.errors import InputError
from timegrain._time import zones
from timegrain._time.containers import times_of_objects
from timegrain._time.numbered import are_years, compact_dates
from timegrain._time.times import Form, Times
from timegrain._time.words import time_role
from timegrain._time.write import as_numbers

if TYPE_CHECKING:
    import pandas as pd
    from pandas.tseries.offsets import BaseOffset

    from timegrain._base.types import Integers

# pandas' names for the calendar's periods. Weeks run from Monday.
PERIOD_CODES = {"year": "Y", "quarter": "Q", "month": "M", "week": "W", "day": "D", "hour": "h"}
_INTEGER_FORMS = ("number", "yyyymm", "yyyymmdd")


def is_index(value: object) -> TypeGuard[pd.Index]:
    """Whether it is a pandas index of any kind."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Index)


def is_date_index(value: object) -> bool:
    """Whether it is a `DatetimeIndex` or a `PeriodIndex`."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DatetimeIndex | pandas.PeriodIndex)


def times_of_index(index: pd.Index, integer_form: Form | None = None) -> Times | None:
    """The reverse of `as_index`. Integers are read only if their form is given."""
    pandas = sys.modules["pandas"]
    if isinstance(index, pandas.PeriodIndex):
        ordinals = index.asi8
        return Times(ordinals, ordinals, "period", None, index.freq, index.name)
    if isinstance(index, pandas.DatetimeIndex):
        local = index.tz_localize(None).to_numpy()
        if index.tz is None:
            return Times(local, local, "time", None, index.freq, index.name)
        return Times(local, index.to_numpy(local.dtype), "zoned", index.tz, index.freq, index.name)
    if integer_form not in _INTEGER_FORMS or not _holds_integers(index):
        return None
    numbers = index.to_numpy(np.int64)
    times = Times.naive(numbers, "number") if integer_form == "number" else compact_dates(numbers)
    return None if times is None else replace(times, name=index.name)


def recognise_times(index: pd.Index) -> Times | None:
    """The times in an index that plainly holds some, in whatever type; else None.

    Text that looks like dates but cannot be read raises `UnreadableTimeError`.
    """
    if is_date_index(index):
        return times_of_index(index)
    pandas = sys.modules["pandas"]
    if not len(index) or isinstance(index, pandas.MultiIndex):
        return None
    if index.dtype == object and isinstance(index[0], pandas.Period):
        periods = index.infer_objects()
        return times_of_index(periods) if is_date_index(periods) else None
    if _holds_integers(index):
        times = _integers_as_times(index)
    elif hasattr(index, "categories"):
        return recognise_times(index.astype(index.categories.dtype)) if not index.hasnans else None
    elif index.dtype.kind == "M":
        times = _arrow_times(index)
    elif index.dtype.kind in "OU":
        times = _objects_as_times(index)
    else:
        return None
    return None if times is None else replace(times, name=index.name)


def evenly_numbered(index: pd.Index) -> Times | None:
    """Integers that rise evenly, as counts. Any others are the numbers of rows, and no times."""
    times = times_of_index(index, "number")
    if times is None or len(times) < 2:
        return None
    gaps = np.diff(times.local)
    return times if gaps[0] > 0 and (gaps == gaps[0]).all() else None


def as_index(times: Times) -> pd.Index:
    """A `DatetimeIndex`, unless the times came as periods or as integers."""
    pandas = sys.modules["pandas"]
    if times.form in _INTEGER_FORMS:
        return pandas.Index(as_numbers(times), name=times.name)
    if times.form == "period":
        periods = pandas.arrays.PeriodArray(times.local, pandas.PeriodDtype(times.frequency))
        return pandas.PeriodIndex(periods, name=times.name)
    if times.zone is None:
        return pandas.DatetimeIndex(times.local, name=times.name)
    return pandas.DatetimeIndex(times.utc, name=times.name).tz_localize(UTC).tz_convert(times.zone)


def period_starts(times: Times) -> Times:
    """When each pandas period starts. Other times stay as they are."""
    if times.form != "period":
        return times
    starts = as_index(times).to_timestamp()
    return Times(starts.to_numpy(), starts.to_numpy(), "time", None, starts.freq, times.name)


def periods_holding(times: Times, frequency: str | BaseOffset) -> Times:
    """The pandas period of this frequency in which each time falls."""
    periods = sys.modules["pandas"].DatetimeIndex(times.local).to_period(frequency)
    return Times(periods.asi8, periods.asi8, "period", None, periods.freq, times.name)


def label_periods(starts: Times, unit: str, *, as_periods: bool) -> pd.Index:
    """The labels of consecutive calendar periods, given their starts and the last one's end."""
    periods = as_index(periods_holding(starts, PERIOD_CODES[unit]))
    if as_periods:
        return periods[:-1]
    # By way of periods, the index learns its frequency.
    dates = periods.to_timestamp()[:-1]
    if starts.zone is None or zones.is_fixed(starts.zone):
        return dates.tz_localize(starts.zone)
    return as_index(starts[:-1]).as_unit(dates.unit)


def follow_frequency(origin: Times, frequency: BaseOffset, positions: Integers) -> Times:
    """The dates so many of a pandas offset's steps after the origin."""
    pandas = sys.modules["pandas"]
    first = as_index(origin)
    back = -int(positions.min(initial=0))
    forward = int(positions.max(initial=0))

    def dates_in(unit: str | None) -> pd.Index:
        start = first if unit is None else first.as_unit(unit)
        options = {"freq": frequency, "unit": unit}
        earlier = pandas.date_range(end=start[0] - frequency, periods=back, **options)
        later = pandas.date_range(start[0] + frequency, periods=forward, **options)
        return earlier.append([start, later])[positions + back]

    # pandas may choose nanoseconds, which end in 2262.
    for unit in (None, "us"):
        try:
            dates = times_of_index(dates_in(unit))
        except (ValueError, OverflowError, NotImplementedError):
            continue
        assert dates is not None
        return origin.like(dates.local, dates.utc)
    raise InputError("the dates cannot be continued so far; ask for fewer steps")


def business_day() -> BaseOffset:
    """pandas' offset for Monday to Friday."""
    return sys.modules["pandas"].offsets.BDay()


def has_working_week(frequency: BaseOffset | None) -> TypeGuard[BaseOffset]:
    """Whether it is a custom business offset, which has its own working days and holidays."""
    return isinstance(getattr(frequency, "calendar", None), np.busdaycalendar)


def exact_frequency(frequency: BaseOffset) -> BaseOffset:
    """The same offset, with the working week that it follows among its own options.

    An offset made from a NumPy calendar reports Monday to Friday whatever that holds, and pandas
    pickles only the report.
    """
    if not has_working_week(frequency):
        return frequency
    calendar = frequency.calendar
    if np.array_equal(calendar.weekmask, np.busdaycalendar(frequency.weekmask).weekmask):
        return frequency
    return with_working_week(frequency, calendar.weekmask.tolist())


def with_working_week(frequency: BaseOffset, working_days: list[bool]) -> BaseOffset:
    """A custom business offset with other working days, from Monday."""
    weekmask = "".join("1" if works else "0" for works in working_days)
    options = frequency.kwds | {"weekmask": weekmask, "calendar": None}
    return type(frequency)(n=frequency.n, normalize=frequency.normalize, **options)


def _holds_integers(index: pd.Index) -> bool:
    return index.dtype.kind in "iu" and not index.hasnans


def _integers_as_times(index: pd.Index) -> Times | None:
    """Such as 202401, or years that are named so. If some repeat, they only group the rows."""
    first = np.array([index[0]]).astype(np.int64)
    if isinstance(index.name, str) and time_role(index.name) == "year" and are_years(first):
        years = index.to_numpy(np.int64)
        return Times.naive(years, "number") if are_years(years) and index.is_unique else None
    if compact_dates(first) is None or not index.is_unique:
        return None
    return compact_dates(index.to_numpy(np.int64))


def _arrow_times(index: pd.Index) -> Times | None:
    """Timestamps or dates that Arrow holds."""
    arrow_type = index.dtype.pyarrow_dtype
    if not hasattr(arrow_type, "unit"):
        return _objects_as_times(index)
    zone = None if arrow_type.tz is None else zones.zone_named(arrow_type.tz)
    utc = index.array.__arrow_array__().to_numpy()
    if zone is None:
        return Times.naive(utc)
    return Times(zones.to_local(utc, zone), utc, "zoned", zone)


def _objects_as_times(index: pd.Index) -> Times | None:
    times = times_of_objects(index.to_numpy(object), ~np.asarray(index.isna()))
    if times is None or not times.is_dated or times.missing.all():
        return None
    if _are_mere_names(times, index):
        return None
    if times.form != "zoned" or times.zone is not None or not times.in_order:
        return times
    # An index has one zone, so offsets that are those of none leave the times in UTC.
    zone = zones.zone_of_offsets(times.local, times.utc)
    return replace(times, zone=zone) if zone else Times(times.utc, times.utc, "zoned", UTC)


def _are_mere_names(times: Times, index: pd.Index) -> bool:
    """Whether text that can be read as dates is likelier something else.

    Four digits may be a code, and "Jan 05" a day with no year. Such labels count as times only if
    they are distinct and run one way, and not through a single month.
    """
    has_whole_year = re.search(r"\d{4}", str(index[0])) is not None
    if times.form not in ("year", "yyyymm", "yyyymmdd") and (
        has_whole_year or times.form != "month"
    ):
        return False
    if not index.is_unique or not (times.in_order or times[::-1].in_order):
        return True
    months = times.local.astype("M8[M]").astype(np.int64) % 12
    return times.form == "month" and len(times) > 1 and bool((months == months[0]).all())
