"""From a pandas, Polars or Arrow frame to long arrays, and from columns back to such a frame."""

from __future__ import annotations

import sys
from datetime import UTC
from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar, cast

import narwhals.stable.v1 as nw
import numpy as np

from timegrain._base.checks import MAX_LENGTH, quoted
from timegrain._base.errors import InputError
from timegrain._input.long import LongData
from timegrain._time import index as pandas_index
from timegrain._time.containers import times_of_column
from timegrain._time.times import Times, UnreadableTimeError, furthest_day, unit_that_reaches
from timegrain._time.write import as_numbers
from timegrain.panel import _arrow

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    from narwhals.stable.v1.typing import IntoSeries
    from narwhals.typing import TimeUnit
    from numpy.typing import NDArray

    from timegrain._base.types import Flags, Floats, Integers
    from timegrain.panel._columns import ColumnNames

Column: TypeAlias = "nw.Series[IntoSeries]"

_Native = TypeVar("_Native")


class Frame(Generic[_Native]):
    """The columns of a long frame that are used."""

    def __init__(self, data: _Native, names: ColumnNames) -> None:
        pandas = sys.modules.get("pandas")
        self._is_pandas = pandas is not None and isinstance(data, pandas.DataFrame)
        if self._is_pandas:
            # narwhals refuses a frame in which any two columns share a name.
            table = cast("pd.DataFrame", data)
            names.check(list(table.columns))
            data = table[names.used]
        self._arrow_input = data if _arrow.is_arrow(data) else None
        self._id_names = names.id
        if self._arrow_input is not None:
            names.check(cast("pa.Table", data).schema.names)
            data = _arrow.as_plain_table(cast("pa.Table", data).select(names.used))
        frame = nw.from_native(data, pass_through=True)
        if (
            not isinstance(frame, nw.DataFrame | nw.LazyFrame)
            or nw.get_level(frame) == "interchange"
        ):
            raise InputError(
                f"data must be a pandas, Polars, Arrow or Dask frame, not {quoted(data)}"
            )
        names.check(list(frame.collect_schema().names()))
        self._is_lazy = isinstance(frame, nw.LazyFrame)
        selected = frame.select(*names.used)
        rows = selected.collect() if isinstance(selected, nw.LazyFrame) else selected
        if len(rows) > MAX_LENGTH:
            raise InputError(f"data has over {MAX_LENGTH:,} rows, which is the limit; use Dask")
        self._backend = rows.implementation
        self._ids: list[Column] = [rows[name] for name in names.id]
        self.times: Column = rows[names.time]
        self._values: Column = rows[names.value]
        self._weights: Column | None = None if names.weights is None else rows[names.weights]
        self._exog: list[Column] = [rows[name] for name in names.exog]

    def long_data(self) -> LongData:
        """The rows as arrays."""
        codes = self._codes()
        faults = {}
        for ids in self._ids:
            unnamed = np.unique(codes[np.asarray(ids.is_null().to_numpy(), bool)])
            faults.update(dict.fromkeys(unnamed.tolist(), "its id is missing"))
        times = self._read_times()
        weights = None if self._weights is None else self._read_numbers(self._weights)
        exog = {column.name: self._read_numbers(column) for column in self._exog}
        return LongData(codes, times, self._read_numbers(self._values), faults, weights, exog)

    def id_columns(self, rows: Integers) -> dict[str, Column]:
        """The ids of these rows."""
        return {ids.name: self.column(ids[rows]) for ids in self._ids}

    def column(self, values: NDArray[np.generic] | Column, present: Flags | None = None) -> Column:
        """A column of the frame's own library, which is null where not `present`."""
        if isinstance(values, np.ndarray):
            values = nw.new_series("", values, backend=self._backend)
        if self._is_pandas:
            return self._pandas_column(values.to_native(), present)
        if present is None:
            return values
        both = nw.from_dict({"value": values, "present": self.column(present)})
        masked: Column = both.select(nw.when(nw.col("present")).then(nw.col("value")))["value"]
        return masked

    def text_column(self, texts: list[str | None]) -> Column:
        """A column of text, whose type is the same even if all are null."""
        if self._is_pandas:
            return _wrapped(sys.modules["pandas"].Series(texts, dtype="string"))
        return nw.new_series("", texts, nw.String, backend=self._backend)

    def time_column(self, times: Times, present: Flags) -> Column:
        """Later times, in the type of the frame's own. Text and objects become timestamps."""
        frequency = self._period_frequency()
        if frequency is not None:
            periods = pandas_index.as_index(pandas_index.periods_holding(times, frequency))
            column = _wrapped(sys.modules["pandas"].Series(periods))
        elif times.form in ("number", "yyyymm", "yyyymmdd"):
            column = self.column(as_numbers(times))
        elif times.form == "zoned":
            column = self._zoned_column(times)
        elif self.times.dtype == nw.Date:
            column = self.column(times.local).cast(nw.Date)
        elif isinstance(self.times.dtype, nw.Datetime):
            column = self.column(times.local).cast(nw.Datetime(self._time_unit(times)))
        else:
            column = self.column(times.local)
        return self.column(column, present)

    def result(self, columns: dict[str, Column]) -> _Native:
        """A frame of the kind that came in."""
        frame = nw.from_dict(columns)
        if self._arrow_input is not None:
            return cast(
                "_Native", _arrow.like(frame.to_native(), self._arrow_input, self._id_names)
            )
        return cast("_Native", (frame.lazy() if self._is_lazy else frame).to_native())

    def _codes(self) -> NDArray[np.int32]:
        """The number of each row's series, in the order of the first id, and then of the next."""
        codes = self._ranks(self._ids[0])
        for ids in self._ids[1:]:
            ranks = self._ranks(ids)
            pairs = codes.astype(np.int64) * (int(ranks.max(initial=0)) + 1) + ranks
            codes = np.unique(pairs, return_inverse=True)[1].astype(np.int32)
        return codes

    def _ranks(self, ids: Column) -> NDArray[np.int32]:
        """That of each id among the distinct ones, from 0, with a null last."""
        codes: NDArray[np.int32]
        if ids.null_count() == len(ids):
            # Such a column may have Arrow's null type, which older releases cannot rank.
            codes = np.zeros(len(ids), np.int32)
        elif self._is_pandas:
            try:
                codes = _native(ids).factorize(sort=True)[0].astype(np.int32)
            except TypeError as error:
                raise InputError("the ids must be of one kind that can be sorted") from error
        else:
            ids = ids.cast(nw.String) if ids.dtype == nw.Categorical else ids
            codes = ids.rank("dense").cast(nw.Int32).fill_null(0).to_numpy() - 1
        codes[codes < 0] = codes.max(initial=-1) + 1
        return codes

    def _period_frequency(self) -> pd.DateOffset | None:
        """That of the times, if they are pandas periods."""
        dtype = _native(self.times).dtype if self._is_pandas else None
        is_period = self._is_pandas and isinstance(dtype, sys.modules["pandas"].PeriodDtype)
        return _native(self.times).dt.freq if is_period else None

    def _read_times(self) -> Times:
        if self._period_frequency() is not None:
            return Times.naive(_native(self.times).dt.to_timestamp().to_numpy())
        refusal = f"the column {self.times.name!r} must hold dates or numbers; convert it first"
        try:
            times = times_of_column(self.times)
        except UnreadableTimeError as error:
            raise InputError(f"{refusal} ({error})") from None
        if times is None:
            raise InputError(f"{refusal} (it holds {quoted(self.times.drop_nulls().item(0))})")
        return times

    def _read_numbers(self, values: Column) -> Floats:
        if values.dtype.is_numeric() or values.dtype == nw.Boolean or not len(values):
            return np.asarray(values.cast(nw.Float64).to_numpy(), float)
        if self._is_pandas and _native(values).dtype == object:
            cells = _native(values)
            numbers = sys.modules["pandas"].to_numeric(cells, errors="coerce")
            if numbers.dtype.kind in "biuf" and numbers.notna().any():
                # A cell that is no number is marked as infinite, and spoils only its own series.
                return np.where(numbers.isna() & cells.notna(), np.inf, numbers)
        raise InputError(f"the column {values.name!r} must hold numbers, not {values.dtype}")

    def _time_unit(self, times: Times) -> TimeUnit:
        """That of the frame's own times, unless the later ones lie beyond its reach."""
        dtype = self.times.dtype
        wanted = dtype.time_unit if isinstance(dtype, nw.Datetime) else "us"
        return cast("TimeUnit", unit_that_reaches(furthest_day(times.utc), wanted))

    def _zoned_column(self, times: Times) -> Column:
        """In the frame's own zone, or in UTC if its times came with offsets alone."""
        utc = self.column(times.utc).cast(nw.Datetime(self._time_unit(times)))
        if self._is_pandas:
            return _wrapped(_native(utc).dt.tz_localize(UTC).dt.tz_convert(times.zone or UTC))
        dtype = self.times.dtype
        zone = dtype.time_zone if isinstance(dtype, nw.Datetime) else None
        return utc.dt.replace_time_zone("UTC").dt.convert_time_zone(zone or "UTC")

    @staticmethod
    def _pandas_column(values: pd.Series, present: Flags | None) -> Column:
        values = values.reset_index(drop=True)
        if present is None:
            return _wrapped(values)
        if values.dtype.kind in "iu":
            # The type is then the same whether or not any series fails.
            values = values.astype("Int64")
        return _wrapped(values.where(present))


def _native(column: Column) -> pd.Series:
    return column.to_native()


def _wrapped(series: pd.Series) -> Column:
    column: Column = nw.from_native(series, series_only=True)
    return column
