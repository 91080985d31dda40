"""Terms that depend on a row's date, so that they follow the calendar across gaps."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa._dates import as_offset
from timegrain.tsa._errors import ArgumentTypeError
from timegrain.tsa._input import flag, integer
from timegrain.tsa._labels import import_pandas
from timegrain.tsa.deterministic._by_position import trend_settings
from timegrain.tsa.deterministic._term import (
    MAX_ORDER,
    DeterministicTerm,
    dummies,
    harmonics,
    powers,
)

if TYPE_CHECKING:
    import pandas as pd

# For each cycle, by the first letter of its name, how many of each unit it holds.
_UNITS_IN_CYCLE = {
    "D": {"h": 24},
    "W": {"h": 168, "D": 7, "B": 5},
    "Q": {"MS": 3, "ME": 3},
    "Y": {"MS": 12, "ME": 12, "QE": 4},
}
_CYCLES = {"D": "D", "W": "W", "Q": "Q", "QE": "Q", "A": "Y", "Y": "Y", "YE": "Y"}
# Programs also name a calendar unit as pandas' periods do, which its offsets no longer accept.
_END_OFFSETS = {"A": "YE", "Y": "YE", "Q": "QE", "M": "ME"}


def _frequency_name(freq: object) -> str:
    name = _END_OFFSETS.get(freq, freq) if isinstance(freq, str) else freq
    return str(as_offset(name).freqstr)


def _check_dated(labels: pd.Index, term: DeterministicTerm) -> None:
    pandas = import_pandas()
    if not isinstance(labels, pandas.DatetimeIndex | pandas.PeriodIndex):
        raise ArgumentTypeError(f"{type(term).__name__} needs a DatetimeIndex or a PeriodIndex")


def _in_units(labels: pd.Index, freq: str) -> tuple[pd.PeriodIndex, Floats]:
    """The calendar unit in which each label lies, and the share of it that has passed."""
    is_periodic = isinstance(labels, import_pandas().PeriodIndex)
    times = labels.to_timestamp() if is_periodic else labels.tz_localize(None)
    try:
        units = times.to_period(as_offset(freq))
    except (ValueError, AttributeError, TypeError) as error:
        raise InputError(f"freq={freq!r} is no calendar unit; try 'D', 'W' or 'YE'") from error
    starts = units.to_timestamp()
    return units, np.asarray((times - starts) / ((units + 1).to_timestamp() - starts))


class CalendarFourier(DeterministicTerm):
    """Sines and cosines that complete a cycle in each calendar unit, however long that is.

    Parameters
    ----------
    freq
        The unit, as a frequency of pandas such as "D", "W" or "YE".
    order
        The number of harmonics.

    Examples
    --------
    >>> import pandas as pd
    >>> from timegrain.tsa.deterministic import CalendarFourier
    >>> CalendarFourier("D", 1).in_sample(pd.to_datetime(["2024-05-01 06:00"])).round(2)
                         sin(1,freq=D)  cos(1,freq=D)
    2024-05-01 06:00:00            1.0            0.0
    """

    def __init__(self, freq: str, order: int) -> None:
        self.freq = _frequency_name(freq)
        self.order = integer("order", order, 0, MAX_ORDER)

    def _table(self, labels: pd.Index, first: int) -> pd.DataFrame:
        _check_dated(labels, self)
        _, shares = _in_units(labels, self.freq)
        return harmonics(shares, labels, self.order, f"freq={self.freq}")


class CalendarSeasonality(DeterministicTerm):
    """A dummy for each unit of a calendar cycle, such as each day of the week.

    Parameters
    ----------
    freq
        The unit: "h", "D", "B" for business days, "MS" or "ME" for months, or "QE".
    period
        The cycle: "D" for hours; "W" for hours and days; "Q" for months; and "Y" for months and
        quarters.

    Examples
    --------
    >>> import pandas as pd
    >>> from timegrain.tsa.deterministic import CalendarSeasonality
    >>> CalendarSeasonality("D", "W").in_sample(pd.to_datetime(["2024-05-01"])).to_numpy()
    array([[0., 0., 1., 0., 0., 0., 0.]])
    """

    _is_dummy = True

    def __init__(self, freq: str, period: str) -> None:
        self.period = checks.option("period", period, *_CYCLES)
        units = _UNITS_IN_CYCLE[_CYCLES[period]]
        self.freq = _frequency_name(checks.option(f"freq, for period={period!r},", freq, *units))

    def _table(self, labels: pd.Index, first: int) -> pd.DataFrame:
        _check_dated(labels, self)
        unit = self.freq.partition("-")[0]
        n_seasons = _UNITS_IN_CYCLE[_CYCLES[self.period]][unit]
        if unit == "B" and (labels.day_of_week >= n_seasons).any():
            raise InputError("the index has days of the weekend; pass freq='D'")
        if unit == "h":
            counts = 24 * labels.day_of_week + labels.hour
        elif unit in ("D", "B"):
            counts = labels.day_of_week
        else:
            counts = (labels.quarter if unit == "QE" else labels.month) - 1
        names = [f"s({unit}={i + 1}, period={self.period})" for i in range(n_seasons)]
        return dummies(counts % n_seasons, labels, names)


class CalendarTimeTrend(DeterministicTerm):
    """Powers of the time that has passed, counted in calendar units.

    Parameters
    ----------
    freq
        The unit, as a frequency of pandas such as "D" or "YE".
    constant
        Whether to have a column of ones.
    order
        The highest power.
    base_period
        A date in the unit at whose start time is 1. The default is the start of 1970.

    Examples
    --------
    >>> import pandas as pd
    >>> from timegrain.tsa.deterministic import CalendarTimeTrend
    >>> trend = CalendarTimeTrend("D", False, 1, base_period="2024-05-01")
    >>> trend.in_sample(pd.to_datetime(["2024-05-03 12:00"])).to_numpy()
    array([[3.5]])
    """

    def __init__(
        self, freq: str, constant: bool = True, order: int = 0, *, base_period: object = None
    ) -> None:
        self.freq = _frequency_name(freq)
        self.constant = flag("constant", constant)
        self.order = integer("order", order, 0, MAX_ORDER)
        self.base_period = None if base_period is None else str(base_period)
        self._first_unit()

    @classmethod
    def from_string(cls, freq: str, trend: str, base_period: object = None) -> CalendarTimeTrend:
        """The trend of a name.

        Parameters
        ----------
        freq
            The unit of time.
        trend
            "n" for none, "c" for a constant, "t" for a slope, "ct" for both, and "ctt" for a
            parabola.
        base_period
            A date in the unit at whose start time is 1.
        """
        return cls(freq, *trend_settings(trend), base_period=base_period)

    def _first_unit(self) -> int:
        if self.base_period is None:
            return 0
        try:
            base = import_pandas().DatetimeIndex([self.base_period])
        except ValueError as error:
            raise InputError(f"base_period={self.base_period!r} is no date") from error
        return int(_in_units(base, self.freq)[0].asi8[0])

    def _table(self, labels: pd.Index, first: int) -> pd.DataFrame:
        _check_dated(labels, self)
        units, shares = _in_units(labels, self.freq)
        times = (units.asi8 - self._first_unit() + 1) + shares
        return powers(times, labels, self.constant, self.order)
