"""Terms that depend on a row's position alone."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._time.regular import as_regular
from timegrain.tsa._dates import season_length
from timegrain.tsa._input import flag, integer, option
from timegrain.tsa._trends import TREND_EXPONENTS
from timegrain.tsa.deterministic._term import (
    MAX_ORDER,
    DeterministicTerm,
    IndexLike,
    dummies,
    harmonics,
    powers,
)

if TYPE_CHECKING:
    import pandas as pd


def trend_settings(trend: str) -> tuple[bool, int]:
    """Whether the trend of this name has a constant, and its order."""
    exponents = TREND_EXPONENTS[option("trend", trend, *TREND_EXPONENTS)]
    return 0 in exponents, max(exponents, default=0)


def implied_period(index: pd.Index) -> int:
    """The length of the season that the frequency of the dates implies."""
    period = season_length(as_regular(index))
    if period is None:
        raise InputError("the index has no frequency that implies a season; pass period")
    return period


class TimeTrend(DeterministicTerm):
    """Powers of time, which is 1 in the first row.

    Parameters
    ----------
    constant
        Whether to have a column of ones.
    order
        The highest power.

    Examples
    --------
    >>> from timegrain.tsa.deterministic import TimeTrend
    >>> TimeTrend(order=2).out_of_sample(1, range(4))
       const  trend  trend_squared
    4    1.0    5.0           25.0
    """

    def __init__(self, constant: bool = True, order: int = 0) -> None:
        self.constant = flag("constant", constant)
        self.order = integer("order", order, 0, MAX_ORDER)

    @classmethod
    def from_string(cls, trend: str) -> TimeTrend:
        """The trend of a name.

        Parameters
        ----------
        trend
            "n" for none, "c" for a constant, "t" for a slope, "ct" for both, and "ctt" for a
            parabola.
        """
        return cls(*trend_settings(trend))

    def _table(self, labels: pd.Index, first: int) -> pd.DataFrame:
        return powers(
            np.arange(len(labels), dtype=float) + first + 1, labels, self.constant, self.order
        )


class Seasonality(DeterministicTerm):
    """A dummy for each season.

    Parameters
    ----------
    period
        The number of seasons.
    initial_period
        The season of the first row, from 1.

    Examples
    --------
    >>> from timegrain.tsa.deterministic import Seasonality
    >>> Seasonality(3, initial_period=3).in_sample(range(2))
       s(1,3)  s(2,3)  s(3,3)
    0     0.0     0.0     1.0
    1     1.0     0.0     0.0
    """

    _is_dummy = True

    def __init__(self, period: int, initial_period: int = 1) -> None:
        self.period = integer("period", period, 2, checks.MAX_SPAN)
        self.initial_period = integer("initial_period", initial_period, 1, self.period)

    @classmethod
    def from_index(cls, index: IndexLike) -> Seasonality:
        """The dummies of the season that dates imply, such as 12 for months.

        Parameters
        ----------
        index
            Dates or periods with a frequency.
        """
        return cls(implied_period(cls._index_like(index)))

    def _table(self, labels: pd.Index, first: int) -> pd.DataFrame:
        seasons = (first + self.initial_period - 1 + np.arange(len(labels))) % self.period
        return dummies(seasons, labels, [f"s({i + 1},{self.period})" for i in range(self.period)])


class Fourier(DeterministicTerm):
    """Sines and cosines, which give a smooth season with few columns.

    Parameters
    ----------
    period
        The length of the season in rows. It need not be whole.
    order
        The number of harmonics, up to half the period.

    Examples
    --------
    >>> from timegrain.tsa.deterministic import Fourier
    >>> Fourier(12, 1).in_sample(range(2)).round(2)
       sin(1,12)  cos(1,12)
    0        0.0       1.00
    1        0.5       0.87
    """

    def __init__(self, period: float, order: int) -> None:
        self.period = checks.positive("period", period)
        self.order = integer("order", order, 0, min(int(self.period / 2), MAX_ORDER))

    def _table(self, labels: pd.Index, first: int) -> pd.DataFrame:
        decimals = 0 if self.period == int(self.period) else 2
        cycles = (first + np.arange(len(labels))) / self.period
        return harmonics(cycles, labels, self.order, f"{self.period:.{decimals}f}")
