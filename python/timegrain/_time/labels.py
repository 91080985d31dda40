"""The times behind a series' labels, checked and with errors in the user's words."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.errors import InputError, warn
from timegrain._time import index as pandas_index
from timegrain._time.containers import times_of_array, times_of_column
from timegrain._time.times import UnreadableTimeError
from timegrain._time.write import as_labels, as_numbers

if TYPE_CHECKING:
    import pandas as pd

    from timegrain._time.times import Times


def checked_times(index: pd.Index, name: str) -> Times | None:
    """The times in the index of the argument `name`, if it has any. They must be in order."""
    try:
        times = pandas_index.recognise_times(index)
    except UnreadableTimeError as error:
        warn(
            f"the labels of {name} look like dates, but {error}, so its values count as evenly "
            "spaced; convert the labels with pandas.to_datetime"
        )
        return None
    if times is not None and not times.in_order:
        raise _out_of_order(index, name)
    return times


def check_order(index: pd.Index, name: str) -> None:
    """For a caller that needs no times. It spares a long index the reading of its local clock."""
    if not pandas_index.is_date_index(index):
        checked_times(index, name)
    elif not index.is_monotonic_increasing:
        raise _out_of_order(index, name)


def _out_of_order(index: pd.Index, name: str) -> InputError:
    if pandas_index.is_date_index(index) or index.dtype.kind not in "OU":
        remedy = f"use {name}.sort_index()"
    else:
        # Text need not sort by time.
        remedy = f"convert them with pandas.to_datetime, and use {name}.sort_index()"
    return InputError(f"the dates of {name} are missing or not in time order; {remedy}")


def check_distinct(times: Times) -> None:
    """Refuse times in order of which two are the same."""
    repeats = times.repeats
    if repeats.any():
        first = times.one(int(repeats.argmax()))
        raise InputError(f"x repeats the date {time_text(first)}; keep one value each")


def time_text(time: Times) -> str:
    """One time as a message shows it, which is as pandas would."""
    if time.form == "period":
        return str(pandas_index.as_index(time)[0])
    if time.form in ("number", "yyyymm", "yyyymmdd"):
        return str(as_numbers(time)[0])
    spelt_out = replace(time, form="zoned" if time.form == "zoned" else "time")
    return str(as_labels(spelt_out)[0]).replace("T", " ")


def dates_of_table(table: object) -> Times | None:
    """The dates in the index of a pandas Series or frame; None for anything else."""
    index = getattr(table, "index", None)
    return dates_in_index(index) if pandas_index.is_index(index) else None


def dates_in_index(index: pd.Index) -> Times | None:
    """None if it holds no dates that can be read."""
    try:
        times = pandas_index.recognise_times(index)
    except UnreadableTimeError:
        return None
    return times if times is not None and times.is_dated else None


def times_in(value: object) -> Times | None:
    """Those of a pandas index, of a pandas Series' index, or of any other column."""
    index = value if pandas_index.is_index(value) else getattr(value, "index", None)
    try:
        if pandas_index.is_index(index):
            return pandas_index.recognise_times(index)
        return _times_of_any_column(value)
    except UnreadableTimeError as error:
        raise InputError(f"{error}; pass dates in place of text") from None


def _times_of_any_column(value: object) -> Times | None:
    import narwhals.stable.v1 as nw

    if hasattr(value, "__arrow_c_array__") and hasattr(value, "type"):
        # narwhals takes Arrow's arrays only in chunks.
        import pyarrow

        value = pyarrow.chunked_array([value])
    column = nw.from_native(value, series_only=True, pass_through=True)
    if isinstance(column, nw.Series):
        times = times_of_column(column)
    else:
        try:
            array = np.asarray(value)
        except (TypeError, ValueError):
            return None
        times = times_of_array(array) if array.ndim == 1 else None
    return None if times is None else times.in_microseconds()
