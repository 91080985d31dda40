"""statsmodels' conventions for dates, on top of the shared model of time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._time.regular import RegularIndex, standard_index
from timegrain.tsa._labels import import_pandas

if TYPE_CHECKING:
    import pandas as pd

# The observations in a season, by pandas' code for the unit of the frequency. statsmodels takes no
# account of a multiple, such as every second month.
_SEASONS = {"Y": 1, "A": 1, "Q": 4, "M": 12, "W": 52, "D": 7, "B": 5, "h": 24, "H": 24}


def index_from_dates(dates: object, n_rows: int, name: str = "dates") -> pd.Index:
    """The index that a model's `dates` argument stands for."""
    try:
        return import_pandas().Series(0, range(n_rows)).set_axis(dates).index
    except (TypeError, ValueError, NotImplementedError) as error:
        raise InputError(f"{name} must hold {n_rows} labels, one a row") from error


def with_frequency(index: pd.Index | None, freq: object) -> pd.Index:
    """The index with a model's `freq` argument, which its dates must follow."""
    refusal = InputError(f"the dates of endog do not have freq={freq!r}")
    if index is None:
        raise refusal
    dates = standard_index(index)
    try:
        return type(dates)(dates, freq=freq)
    except (TypeError, ValueError) as error:
        raise refusal from error


def season_length(regular: RegularIndex | None) -> int | None:
    """The observations in a season, if the labels are dates whose step implies one."""
    if regular is None:
        return None
    try:
        return season_of_offset(regular.index.freq)
    except (AttributeError, NotImplementedError):
        # pandas has no code for this step.
        return regular.season or None


def as_offset(freq: object) -> pd.DateOffset:
    """The offset of pandas for which a frequency stands."""
    try:
        offset = import_pandas().tseries.frequencies.to_offset(freq)
    except (TypeError, ValueError, OverflowError):
        offset = None
    if offset is None:
        raise InputError(f"freq={checks.quoted(freq)} is no frequency that pandas knows")
    return offset


def season_of_offset(offset: pd.DateOffset) -> int | None:
    """The observations in a season, if this step implies one."""
    code = offset.rule_code
    return _SEASONS.get(code if code in _SEASONS else code.removeprefix("B")[:1])


def continued_labels(regular: RegularIndex | None, start: int, stop: int) -> pd.Index:
    """The labels of these positions, which may lie past the end."""
    if regular is None:
        raise InputError(
            "the index of endog has no frequency, so it cannot be continued; "
            "set one with asfreq(), or pass the values alone"
        )
    try:
        return regular.between(start, stop)
    except (ValueError, OverflowError) as error:
        raise InputError(f"the dates of endog cannot be continued to row {stop}") from error
