"""All that `tsa` knows of dates and frequencies, as functions of a pandas index.

Only `ModelData` uses this module.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.errors import InputError
from timegrain.tsa._labels import import_pandas

if TYPE_CHECKING:
    import pandas as pd

# The observations in a season, by pandas' code for the unit of the frequency.
_SEASONS = {"Y": 1, "A": 1, "Q": 4, "M": 12, "W": 52, "D": 7, "B": 5, "h": 24, "H": 24}


def index_from_dates(dates: object, n_rows: int) -> pd.Index:
    """The index that a model's `dates` argument stands for."""
    try:
        return import_pandas().Series(0, range(n_rows)).set_axis(dates).index
    except (TypeError, ValueError, NotImplementedError) as error:
        raise InputError(f"dates must hold {n_rows} labels, one a row") from error


def with_frequency(index: pd.Index, freq: object) -> pd.Index:
    """The index with a model's `freq` argument, which its dates must follow."""
    try:
        return type(index)(index, freq=freq)
    except (TypeError, ValueError) as error:
        raise InputError(f"the dates of endog do not have freq={freq!r}") from error


def regular_index(index: pd.Index) -> pd.Index | None:
    """The same labels as an index that knows its step; None if they are not evenly spaced."""
    pandas = import_pandas()
    if isinstance(index, pandas.RangeIndex):
        return index
    if isinstance(index, pandas.PeriodIndex):
        unbroken = pandas.period_range(index[0], periods=len(index), freq=index.freq)
        return index if index.equals(unbroken) else None
    if isinstance(index, pandas.DatetimeIndex):
        freq = index.freq or index.inferred_freq
        return pandas.DatetimeIndex(index, freq=freq) if freq else None
    if index.dtype.kind in "iu":
        step = int(index[1]) - int(index[0]) if len(index) > 1 else 1
        unbroken = pandas.RangeIndex(index[0], int(index[-1]) + 1, max(step, 1), name=index.name)
        return unbroken if index.equals(unbroken) else None
    return None


def season_length(regular: pd.Index | None) -> int | None:
    """The observations in a season, if a regular index has a frequency that implies one."""
    freq = getattr(regular, "freq", None)
    if freq is None:
        return None
    code = freq.rule_code
    unit = code if code in _SEASONS else code.removeprefix("B")[:1]
    return _SEASONS.get(unit)


def continued_labels(regular: pd.Index | None, start: int, stop: int) -> pd.Index:
    """The labels of these positions of a regular index, which may lie past its end."""
    if regular is None:
        raise InputError(
            "the index of endog has no frequency, so it cannot be continued; "
            "set one with asfreq(), or pass the values alone"
        )
    pandas = import_pandas()
    if isinstance(regular, pandas.RangeIndex):
        first = regular.start + regular.step * start
        after_last = regular.start + regular.step * stop
        return pandas.RangeIndex(first, after_last, regular.step, name=regular.name)
    date_range = _range_function(regular)
    try:
        return date_range(regular[0], periods=stop, freq=regular.freq, name=regular.name)[start:]
    except (ValueError, OverflowError) as error:
        raise InputError(f"the dates of endog cannot be continued to row {stop}") from error


def locate_label(index: pd.Index, label: object, *, last_match: bool) -> int:
    """The position of a label, or of a date past the end. pandas' error is raised if it has none.

    A date between two labels stands for the later. Text such as "2005" may match several labels,
    and stands for the first of them or, with `last_match`, the last.
    """
    pandas = import_pandas()
    if isinstance(label, str) and label in index:
        matches = np.ravel(np.arange(len(index))[index.get_loc(label)])
        return int(matches[-1] if last_match else matches[0])
    if isinstance(index, pandas.PeriodIndex):
        return _locate_date(index, pandas.Period(label, index.freq))
    if isinstance(index, pandas.DatetimeIndex):
        date = pandas.Timestamp(label)
        return _locate_date(index, date.tz_localize(index.tz) if date.tz is None else date)
    return int(np.arange(len(index))[index.get_loc(label)].item())


def _locate_date(index: pd.Index, date: pd.Timestamp | pd.Period) -> int:
    # NaT compares as false with every date, so it is refused here too.
    if not date >= index[0]:
        raise KeyError(date)
    if date <= index[-1]:
        return int(index.searchsorted(date))
    regular = regular_index(index)
    if regular is None:
        raise KeyError(date)
    later = _range_function(index)(index[-1], date, freq=regular.freq)
    steps_past_end = len(later) - 1 if later[-1] == date else len(later)
    return len(index) - 1 + steps_past_end


def _range_function(index: pd.Index) -> Callable[..., pd.Index]:
    """The function of pandas that makes a run of this index's kind of dates."""
    pandas = import_pandas()
    is_periods = isinstance(index, pandas.PeriodIndex)
    function: Callable[..., pd.Index] = pandas.period_range if is_periods else pandas.date_range
    return function
