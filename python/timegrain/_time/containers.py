"""Times from a column of NumPy, Polars, Arrow or pandas, whatever its type."""

from __future__ import annotations

import contextlib
import datetime
import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain._time import zones
from timegrain._time.numbered import compact_dates
from timegrain._time.times import Times, UnreadableTimeError

if TYPE_CHECKING:
    import narwhals.stable.v1 as nw
    from narwhals.stable.v1.typing import IntoSeries
    from numpy.typing import NDArray

    from timegrain._base.types import Flags
    from timegrain._time.times import TimeArray

_MISSING_TEXTS = ("", "NaT")
_ISO_OF_ANY_PRECISION = re.compile(r"\d{4}-\d\d(-\d\d([T ][\d:.]+)?)?")


def times_of_column(column: nw.Series[IntoSeries]) -> Times | None:
    """Those of a data frame's column; None if it holds no times. A null is NaT or NaN.

    Text that looks like dates but cannot be read raises `UnreadableTimeError`.
    """
    import narwhals.stable.v1 as nw

    dtype = column.dtype
    if isinstance(dtype, nw.Datetime) and dtype.time_zone:
        return _zoned_column(column, dtype.time_zone)
    if dtype.is_numeric():
        whole = dtype.is_integer() and not column.null_count()
        return times_of_array(column.cast(nw.Int64 if whole else nw.Float64).to_numpy())
    values = column.to_numpy()
    if values.dtype.kind in "OU":
        return times_of_objects(values.astype(object, copy=False), ~column.is_null().to_numpy())
    return times_of_array(values)


def times_of_array(values: TimeArray) -> Times | None:
    """Those of a NumPy array of dates, numbers, text or objects; None if it holds no times."""
    if values.dtype.kind == "M":
        return Times.naive(values)
    if values.dtype.kind in "OU":
        objects = values.astype(object, copy=False)
        return times_of_objects(objects, np.array([item is not None for item in objects], bool))
    if values.dtype.kind not in "iuf":
        return None
    present = np.isfinite(values)
    numbers = values if present.all() else values[present]
    dates = compact_dates(numbers)
    if dates is None:
        return Times.naive(values, "number")
    return _among_missing(dates, present)


def times_of_objects(objects: NDArray[np.object_], present: Flags) -> Times | None:
    """Those of Python's dates, of text or of numbers. Where not `present`, one is missing."""
    items = objects if present.all() else objects[present]
    kinds = set(map(type, items))
    times: Times | None
    if not len(items):
        times = _no_times()
    elif all(issubclass(kind, str) for kind in kinds):
        times = _times_of_texts(items.tolist())
    elif all(issubclass(kind, datetime.date | np.datetime64) for kind in kinds):
        times = _times_of_dates(items)
    elif all(issubclass(kind, int | float | np.integer | np.floating) for kind in kinds):
        times = _times_of_numbers(items)
    else:
        times = None
    return None if times is None else _among_missing(times, present)


def _zoned_column(column: nw.Series[IntoSeries], zone_name: str) -> Times:
    utc = column.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
    # pandas keeps the zone itself, whose text need be no name.
    native_type = getattr(column.to_native(), "dtype", None)
    zone = getattr(native_type, "tz", None) or zones.zone_named(zone_name)
    return Times(zones.to_local(utc, zone), utc, "zoned", zone)


def _times_of_texts(texts: list[str]) -> Times | None:
    """Each distinct text is read once, since a panel repeats its times for each series."""
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    distinct = [text.strip() for text in codes]
    written = [text for text in distinct if text not in _MISSING_TEXTS]
    times = _read_texts(written) if written else _no_times()
    if times is None:
        return None
    present = np.array([text not in _MISSING_TEXTS for text in distinct])
    rows = np.fromiter(map(codes.__getitem__, texts), np.int64, len(texts))
    return _among_missing(times, present)[rows]


def _read_texts(texts: list[str]) -> Times | None:
    """In any of a file's forms, or as ISO dates of mixed precision, which NumPy reads."""
    # Their patterns would be a quarter of the time that `fit` takes to import.
    from timegrain._base.cells import Cells
    from timegrain._time.parse import read_times

    if len(set(map(len, texts))) > 1 and all(map(_ISO_OF_ANY_PRECISION.fullmatch, texts)):
        with contextlib.suppress(ValueError):
            return Times.naive(np.array(texts, "M8[us]"))
    reading = read_times(Cells.of(texts))
    return None if reading is None else reading.times


def _no_times() -> Times:
    return Times.naive(np.empty(0, "M8[us]"))


def _times_of_numbers(numbers: NDArray[np.object_]) -> Times | None:
    try:
        return times_of_array(numbers.astype(float))
    except OverflowError:
        return None


def _times_of_dates(dates: NDArray[np.object_]) -> Times:
    zone_of_each = [getattr(date, "tzinfo", None) for date in dates]
    if all(zone is None for zone in zone_of_each):
        return Times.naive(dates.astype("M8[us]"))
    if any(zone is None for zone in zone_of_each):
        row = [zone is None for zone in zone_of_each].index(True)
        raise UnreadableTimeError(row, str(dates[row]), "has no time zone, and others have")
    local = np.array([date.replace(tzinfo=None) for date in dates], "M8[us]")
    utc = local - np.array([date.utcoffset() for date in dates], "m8[us]")
    # pytz has an object for each offset of a zone, and they share only its name.
    first, *others = (getattr(zone, "zone", zone) for zone in zone_of_each)
    shared = all(zone == first for zone in others)
    return Times(local, utc, "zoned", zone_of_each[0] if shared else None)


def _among_missing(times: Times, present: Flags) -> Times:
    """The times at the rows that are `present`, with NaT or NaN at the others."""
    if present.all():
        return times
    blank = np.full(len(present), np.datetime64("NaT", "us") if times.is_on_clock else np.nan)
    local = blank.copy()
    local[present] = times.local
    utc = blank
    utc[present] = times.utc
    return replace(times, local=local, utc=utc)
