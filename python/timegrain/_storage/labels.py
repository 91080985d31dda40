"""Dates, pandas indexes and their frequencies as named parts, and back."""

from __future__ import annotations

import datetime
import sys
from collections.abc import Callable
from typing import Any

from timegrain._checks import shown
from timegrain._errors import InputError, extra

_CLOCKS = (datetime.datetime, datetime.date, datetime.time)


def _pandas() -> Any:
    return extra("pandas", "a file with a pandas index", "pandas")


def parts(value: Any) -> tuple[str, dict[str, Any]]:
    if pandas := sys.modules.get("pandas"):
        if isinstance(value, pandas.Index):
            return _index_parts(value, pandas)
        if (
            isinstance(value, pandas.Timestamp | pandas.Period | pandas.Interval)
            or value is pandas.NaT
        ):
            return "label", {"index": pandas.Index([value])}
        if isinstance(value, pandas.offsets.BaseOffset) and hasattr(
            pandas.offsets, type(value).__name__
        ):
            options = {key: item for key, item in value.kwds.items() if key != "calendar"}
            if "holidays" in options:
                options["holidays"] = [str(day) for day in options["holidays"]]
            options |= {"n": value.n, "normalize": value.normalize}
            return "offset", {"name": type(value).__name__, "options": options}
    if isinstance(value, datetime.timedelta):
        return "duration", {"microseconds": value // datetime.timedelta(microseconds=1)}
    for kind in _CLOCKS:
        if isinstance(value, kind):
            return "clock", {"kind": kind.__name__, "text": value.isoformat()}
    raise InputError(
        f"the label or name {shown(value)} cannot be saved; use text, numbers or dates"
    )


def _index_parts(index: Any, pandas: Any) -> tuple[str, dict[str, Any]]:
    if isinstance(index, pandas.MultiIndex):
        return "levels", {"levels": [index.get_level_values(i) for i in range(index.nlevels)]}
    if isinstance(index, pandas.RangeIndex):
        kind, own = "range", [index.start, index.stop, index.step]
    elif isinstance(index, pandas.PeriodIndex):
        kind, own = "periods", [index.asi8, index.freq]
    elif isinstance(index, pandas.DatetimeIndex):
        kind, own = "dates", [index.to_numpy(f"M8[{index.unit}]"), index.freq, _zone(index.tz)]
    elif isinstance(index, pandas.TimedeltaIndex):
        kind, own = "durations", [index.to_numpy(), index.freq]
    elif isinstance(index, pandas.CategoricalIndex):
        kind, own = "categories", [index.codes, index.categories, index.ordered]
    elif isinstance(index, pandas.IntervalIndex):
        kind, own = "intervals", [index.left, index.right, index.closed]
    elif index.dtype.kind in "biuf" and not index.hasnans:
        kind, own = "values", [index.to_numpy(), str(index.dtype)]
    else:
        kind, own = "values", [[None if x is pandas.NA else x for x in index], str(index.dtype)]
    return "index", {"kind": kind, "parts": own, "name": index.name}


def _zone(zone: Any) -> Any:
    """Its name, or its fixed distance from universal time."""
    if zone is None or (name := getattr(zone, "key", None) or getattr(zone, "zone", None)):
        return zone and name
    if (offset := zone.utcoffset(None)) is None:
        raise InputError(f"the time zone {zone} has no name to save; convert it to one like 'UTC'")
    return offset


def _index(kind: str, parts: list[Any], name: Any) -> Any:
    pandas = _pandas()

    def dates(moments: Any, freq: Any, zone: Any) -> Any:
        index = pandas.DatetimeIndex(moments)
        if zone is not None:
            zone = zone if isinstance(zone, str) else datetime.timezone(zone)
            index = index.tz_localize("UTC").tz_convert(zone)
        return pandas.DatetimeIndex(index, freq=freq)

    builders: dict[str, Callable[..., Any]] = {
        "range": pandas.RangeIndex,
        "periods": lambda counts, freq: pandas.arrays.PeriodArray(counts, pandas.PeriodDtype(freq)),
        "dates": dates,
        "durations": lambda values, freq: pandas.TimedeltaIndex(values, freq=freq),
        "categories": pandas.Categorical.from_codes,
        "intervals": pandas.IntervalIndex.from_arrays,
        "values": lambda values, dtype: pandas.Index(values, dtype, tupleize_cols=False),
    }
    built = builders[kind](*parts)
    return (built if isinstance(built, pandas.Index) else pandas.Index(built)).rename(name)


def _offset(name: str, options: dict[str, Any]) -> Any:
    kind = getattr(_pandas().offsets, name)
    if not issubclass(kind, _pandas().offsets.BaseOffset):
        raise InputError(f"{name} is no frequency")
    return kind(**options)


def _clock(kind: str, text: str) -> Any:
    return {own.__name__: own for own in _CLOCKS}[kind].fromisoformat(text)


BUILDERS: dict[str, Callable[..., Any]] = {
    "index": _index,
    "levels": lambda levels: _pandas().MultiIndex.from_arrays(levels),
    "label": lambda index: index[0],
    "offset": _offset,
    "duration": datetime.timedelta,
    "clock": _clock,
}
