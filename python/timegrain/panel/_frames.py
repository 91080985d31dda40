"""From a pandas, Polars or Arrow frame to long arrays, and from columns back to such a frame."""

from __future__ import annotations

import sys
from typing import Any

import narwhals.stable.v1 as nw
import numpy as np

from timegrain import _checks
from timegrain._batch import Long
from timegrain._checks import MAX_LENGTH, shown
from timegrain._dates import localized
from timegrain._errors import InputError
from timegrain._series import Floats


class Frame:
    """The three columns of a long frame."""

    def __init__(self, data: Any, id: str, time: str, value: str) -> None:
        names, pandas = {"id": id, "time": time, "value": value}, sys.modules.get("pandas")
        self._pandas = pandas if pandas and isinstance(data, pandas.DataFrame) else None
        if self._pandas:
            _checks.columns(list(data.columns), names)
            data = data[list(names.values())]
        frame = nw.from_native(data, pass_through=True)
        if not isinstance(frame, nw.DataFrame | nw.LazyFrame):
            raise InputError(
                f"data must be a pandas, Polars, Arrow or Dask frame, not {shown(data)}"
            )
        _checks.columns(frame.collect_schema().names(), names)
        self._lazy, frame = isinstance(frame, nw.LazyFrame), frame.select(id, time, value)
        self._frame: Any = frame.collect() if isinstance(frame, nw.LazyFrame) else frame
        if len(self._frame) > MAX_LENGTH:
            raise InputError(f"data has over {MAX_LENGTH:,} rows, which is the limit; use Dask")
        self.ids, self.times, self._values = (self._frame[name] for name in names.values())

    def long(self) -> Long:
        codes, unnamed = self._codes(), self.ids.is_null()
        faults = {int(codes[unnamed.arg_true()[0]]): "its id is missing"} if unnamed.any() else {}
        return Long(codes, *self._clocks(), self._numbers(), faults)

    def _codes(self) -> Any:
        """In the order of the ids, with any rows that have none last."""
        if self._pandas:
            try:
                codes = self.ids.to_native().factorize(sort=True)[0].astype(np.int32)
            except TypeError as error:
                raise InputError("the ids must be of one kind that can be sorted") from error
        else:
            ids = self.ids.cast(nw.String) if self.ids.dtype == nw.Categorical else self.ids
            codes = ids.rank("dense").cast(nw.Int32).fill_null(0).to_numpy() - 1
        codes[codes < 0] = codes.max(initial=-1) + 1
        return codes

    def _clocks(self) -> tuple[Any, Any]:
        times, kind = self.times, self.times.dtype
        if isinstance(kind, nw.Datetime) and kind.time_zone:
            both = (times, times.dt.convert_time_zone("UTC"))
            clock, moments = (each.dt.replace_time_zone(None).to_numpy() for each in both)
            return clock, moments
        if self._pandas and isinstance(times.to_native().dtype, self._pandas.PeriodDtype):
            values = times.to_native().dt.to_timestamp().to_numpy()
        elif kind.is_numeric():
            whole = kind.is_integer() and not times.null_count()
            values = times.cast(nw.Int64 if whole else nw.Float64).to_numpy()
        else:
            values = times.to_numpy()
        if values.dtype.kind not in "Mif":
            values = _parsed(np.where(times.is_null().to_numpy(), None, values), times.name)
        return values, values

    def _numbers(self) -> Floats:
        values = self._values
        if values.dtype.is_numeric() or values.dtype == nw.Boolean or not len(values):
            return np.asarray(values.cast(nw.Float64).to_numpy(), float)
        if self._pandas and values.to_native().dtype == object:
            # A cell that is no number spoils only its own series.
            numbers = self._pandas.to_numeric(values.to_native(), errors="coerce")
            if numbers.dtype.kind in "biuf" and numbers.notna().any():
                return np.where(numbers.isna() & values.to_native().notna(), np.inf, numbers)
        raise InputError(f"the column {values.name!r} must hold numbers, not {values.dtype}")

    def column(self, values: Any, present: Any = None) -> Any:
        """Of an array or a column of this library, null where not `present`."""
        if isinstance(values, list):
            if self._pandas:
                return self._wrap(self._pandas.Series(values, dtype="string"))
            return nw.new_series("", values, nw.String, backend=self._frame.implementation)
        if isinstance(values, np.ndarray):
            values = nw.new_series("", values, backend=self._frame.implementation)
        if self._pandas:
            native = values.to_native().reset_index(drop=True)
            # The type is the same whether or not any series fails.
            nullable = present is not None and native.dtype.kind in "iu"
            native = native.astype("Int64") if nullable else native
            return self._wrap(native if present is None else native.where(present))
        if present is None:
            return values
        both = {"value": values, "present": self.column(present)}
        return nw.from_dict(both).select(nw.when(nw.col("present")).then(nw.col("value")))["value"]

    def _wrap(self, native: Any) -> Any:
        return nw.from_native(native, series_only=True)

    def later_times(self, clock: Any, moments: Any, elapsed: Any, present: Any) -> Any:
        """A column like that of the times. Those flagged `elapsed` follow their moments."""
        kind = self.times.dtype
        if isinstance(kind, nw.Datetime) and kind.time_zone:
            if self._pandas:
                zone = self.times.to_native().dt.tz
                wall = localized(self._pandas.DatetimeIndex(clock), zone).to_numpy("M8[us]")
            else:
                zone, safe = (
                    kind.time_zone,
                    np.where(elapsed, np.datetime64("2000-01-15T12"), clock),
                )
                local = self.column(safe).dt.replace_time_zone(zone).dt.convert_time_zone("UTC")
                wall = local.dt.replace_time_zone(None).to_numpy()
            times = self.column(np.where(elapsed, moments, wall).astype(f"M8[{kind.time_unit}]"))
            if self._pandas:
                times = self._wrap(times.to_native().dt.tz_localize("UTC").dt.tz_convert(zone))
            else:
                times = times.dt.replace_time_zone("UTC").dt.convert_time_zone(zone)
        elif self._pandas and isinstance(self.times.to_native().dtype, self._pandas.PeriodDtype):
            periods = self._pandas.Series(clock).dt.to_period(self.times.to_native().dt.freq)
            times = self._wrap(periods)
        else:
            times = self.column(clock)
            times = times.cast(kind) if kind in (nw.Datetime, nw.Date) else times
        return self.column(times, present)

    def result(self, columns: dict[str, Any]) -> Any:
        frame = nw.from_dict(columns)
        return (frame.lazy() if self._lazy else frame).to_native()


def _parsed(values: Any, name: str) -> Any:
    """Dates, or text such as 2020-01-31."""
    try:
        if values.dtype.kind == "O" and any(isinstance(value, int) for value in values[:100]):
            return values.astype(float)
        return values.astype("M8[us]")
    except (ValueError, TypeError) as error:
        cause = f"the column {name!r} must hold dates or numbers; convert it first ({error})"
        raise InputError(cause) from None
