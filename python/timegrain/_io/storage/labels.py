"""Dates, pandas indexes and their frequencies as named parts, and back."""

from __future__ import annotations

import contextlib
import datetime
import sys
from collections.abc import Callable, Hashable
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError, import_extra
from timegrain._time.index import exact_frequency

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray
    from pandas.tseries.offsets import BaseOffset

    from timegrain._base.stored import Fields
    from timegrain._base.types import Dates, Durations, Integers

# A datetime is a date too, so it comes first.
_CLOCK_TYPES = (datetime.datetime, datetime.date, datetime.time)
# pandas reads a zone's name after this as one of dateutil's.
_DATEUTIL = "dateutil/"
# NumPy's kind of the array that is the first part of each of these indexes.
_ARRAY_KINDS = {"periods": "i", "dates": "M", "durations": "m", "categories": "i"}


class Tagged(NamedTuple):
    """What a value is, and its parts by name."""

    tag: str
    fields: Fields


class _IndexParts(NamedTuple):
    """`parts` are the arguments of the entry for this `kind` in `_INDEX_BUILDERS`."""

    kind: str
    parts: list[object]


def tagged(value: object) -> Tagged:
    """A label, a name, an index or an offset that is no plain value."""
    pandas = sys.modules.get("pandas")
    if pandas is not None:
        if isinstance(value, pandas.MultiIndex):
            levels = [value.get_level_values(level) for level in range(value.nlevels)]
            return Tagged("levels", {"levels": levels})
        if isinstance(value, pandas.Index):
            return Tagged("index", _index_parts(value)._asdict() | {"name": value.name})
        is_label = isinstance(value, pandas.Timestamp | pandas.Period | pandas.Interval)
        if is_label or value is pandas.NaT:
            return Tagged("label", {"index": pandas.Index([value])})
        name = type(value).__name__
        if isinstance(value, pandas.offsets.BaseOffset) and hasattr(pandas.offsets, name):
            return Tagged("offset", {"name": name, "options": _offset_options(value)})
    if isinstance(value, datetime.timedelta):
        return Tagged("duration", {"microseconds": value // datetime.timedelta(microseconds=1)})
    for kind in _CLOCK_TYPES:
        if isinstance(value, kind):
            return Tagged("clock", {"kind": kind.__name__, "text": value.isoformat()})
    raise InputError(
        f"the label or name {quoted(value)} cannot be saved; use text, numbers or dates"
    )


def _index_parts(index: pd.Index) -> _IndexParts:
    pandas = sys.modules["pandas"]
    if isinstance(index, pandas.RangeIndex):
        return _IndexParts("range", [index.start, index.stop, index.step])
    if isinstance(index, pandas.PeriodIndex):
        return _IndexParts("periods", [index.asi8, index.freq])
    if isinstance(index, pandas.DatetimeIndex):
        utc = index.to_numpy(f"M8[{index.unit}]")
        return _IndexParts("dates", [utc, index.freq, _stored_zone(index.tz)])
    if isinstance(index, pandas.TimedeltaIndex):
        return _IndexParts("durations", [index.to_numpy(), index.freq])
    if isinstance(index, pandas.CategoricalIndex):
        return _IndexParts("categories", [index.codes, index.categories, index.ordered])
    if isinstance(index, pandas.IntervalIndex):
        return _IndexParts("intervals", [index.left, index.right, index.closed])
    if index.dtype.kind in "biuf" and not index.hasnans:
        return _IndexParts("values", [index.to_numpy(), str(index.dtype)])
    items = [None if item is pandas.NA else item for item in index]
    return _IndexParts("values", [items, str(index.dtype)])


def _offset_options(offset: BaseOffset) -> Fields:
    options = dict(exact_frequency(offset).kwds)
    # Its working days and holidays are among the other options.
    options.pop("calendar", None)
    if "holidays" in options:
        options["holidays"] = [str(day) for day in options["holidays"]]
    return options | {"n": offset.n, "normalize": offset.normalize}


def _stored_zone(zone: datetime.tzinfo | None) -> str | datetime.timedelta | None:
    """Its name, or its fixed offset from UTC."""
    if zone is None:
        return None
    if type(zone).__module__.startswith("dateutil"):
        name = "UTC" if type(zone).__name__ == "tzutc" else _dateutil_name(zone)
        if name:
            return _DATEUTIL + name
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    if name:
        return str(name)
    offset = zone.utcoffset(None)
    if offset is None:
        raise InputError(f"the time zone {zone} has no name to save; convert it to one like 'UTC'")
    return offset


def _dateutil_name(zone: datetime.tzinfo) -> str | None:
    """Older releases of dateutil keep only the path of a zone's file."""
    _, found, name = str(getattr(zone, "_filename", "")).rpartition("zoneinfo/")
    return getattr(zone, "key", None) or (name if found else None)


def _pandas() -> ModuleType:
    return import_extra("pandas", "a file with a pandas index", "pandas")


def _date_index(
    utc: Dates, frequency: BaseOffset | None, zone: str | datetime.timedelta | None
) -> pd.Index:
    pandas = _pandas()
    in_utc = pandas.DatetimeIndex(utc)
    if zone is None:
        return _with_frequency(in_utc, frequency)
    in_utc = in_utc.tz_localize("UTC")
    named = zone if isinstance(zone, str) else datetime.timezone(zone)
    local = _with_frequency(in_utc.tz_convert(named), frequency)
    if local.freq is None and frequency is not None:
        # pandas 2 keeps a daily frequency when it converts from UTC, though the hour then moves.
        return _with_frequency(in_utc, frequency).tz_convert(named)
    return local


def _with_frequency(index: pd.Index, frequency: BaseOffset | None) -> pd.Index:
    """Without it, if pandas finds that the dates do not keep to it."""
    with contextlib.suppress(ValueError):
        return _pandas().DatetimeIndex(index, freq=frequency)
    return index


def _period_index(ordinals: Integers, frequency: BaseOffset) -> pd.Index:
    pandas = _pandas()
    return pandas.Index(pandas.arrays.PeriodArray(ordinals, pandas.PeriodDtype(frequency)))


def _duration_index(durations: Durations, frequency: BaseOffset | None) -> pd.Index:
    return _pandas().TimedeltaIndex(durations, freq=frequency)


def _category_index(codes: Integers, categories: pd.Index, ordered: bool) -> pd.Index:
    return _pandas().Index(_pandas().Categorical.from_codes(codes, categories, ordered))


def _plain_index(values: list[Hashable] | NDArray[np.generic], dtype: str) -> pd.Index:
    return _pandas().Index(values, dtype, tupleize_cols=False)


_INDEX_BUILDERS: dict[str, Callable[..., pd.Index]] = {
    "range": lambda start, stop, step: _pandas().RangeIndex(start, stop, step),
    "periods": _period_index,
    "dates": _date_index,
    "durations": _duration_index,
    "categories": _category_index,
    "intervals": lambda left, right, closed: _pandas().IntervalIndex.from_arrays(
        left, right, closed
    ),
    "values": _plain_index,
}


def _index(kind: str, parts: list[object], name: Hashable) -> pd.Index:
    # pandas trusts some of its constructors' arrays, and can crash on anything else.
    first = parts[0]
    if kind in _ARRAY_KINDS and not (
        isinstance(first, np.ndarray) and first.dtype.kind == _ARRAY_KINDS[kind]
    ):
        raise InputError(f"an index of {kind} has the wrong type")
    return _INDEX_BUILDERS[kind](*parts).rename(name)


def _offset(name: str, options: Fields) -> BaseOffset:
    offsets = _pandas().offsets
    kind = getattr(offsets, name)
    if not issubclass(kind, offsets.BaseOffset):
        raise InputError(f"{name} is no frequency")
    return kind(**options)


def _clock(kind: str, text: str) -> datetime.date | datetime.time:
    types = {clock_type.__name__: clock_type for clock_type in _CLOCK_TYPES}
    return types[kind].fromisoformat(text)


BUILDERS: dict[str, Callable[..., object]] = {
    "index": _index,
    "levels": lambda levels: _pandas().MultiIndex.from_arrays(levels),
    "label": lambda index: index[0],
    "offset": _offset,
    "duration": datetime.timedelta,
    "clock": _clock,
}
"""For each tag, what makes the value from its fields."""
