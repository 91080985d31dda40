"""Trends, seasonal dummies and Fourier terms, as columns that continue past the data."""

from timegrain._base.lacking import missing_names
from timegrain.tsa.deterministic._by_date import (
    CalendarFourier,
    CalendarSeasonality,
    CalendarTimeTrend,
)
from timegrain.tsa.deterministic._by_position import Fourier, Seasonality, TimeTrend
from timegrain.tsa.deterministic._process import DeterministicProcess
from timegrain.tsa.deterministic._term import DeterministicTerm

__all__ = [
    "CalendarFourier",
    "CalendarSeasonality",
    "CalendarTimeTrend",
    "DeterministicProcess",
    "DeterministicTerm",
    "Fourier",
    "Seasonality",
    "TimeTrend",
]

missing_names(globals())
