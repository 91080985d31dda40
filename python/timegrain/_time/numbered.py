"""Whole numbers that stand for times, such as 2024 or 202401."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._time.times import Form, Times

if TYPE_CHECKING:
    from timegrain._base.types import Dates, Integers
    from timegrain._time.times import TimeArray

# A date written as one number has its year in this range.
_COMPACT_YEARS = range(1500, 2200)


def are_years(numbers: Integers) -> bool:
    """Whether all these whole numbers could be years."""
    return bool(numbers.min() >= 1000 and numbers.max() < 3000)


def compact_dates(numbers: TimeArray) -> Times | None:
    """The dates behind numbers such as 202401 or 20240131; None unless every one is such a date."""
    if not len(numbers):
        return None
    lowest = numbers.min()
    highest = numbers.max()
    form: Form
    if _COMPACT_YEARS.start * 100 < lowest and highest < _COMPACT_YEARS.stop * 100:
        form = "yyyymm"
    elif _COMPACT_YEARS.start * 10_000 < lowest and highest < _COMPACT_YEARS.stop * 10_000:
        form = "yyyymmdd"
    else:
        return None
    whole = numbers.astype(np.int64)
    if (whole != numbers).any():
        return None
    year, month_and_day = np.divmod(whole * 100 + 1 if form == "yyyymm" else whole, 10_000)
    month, day = np.divmod(month_and_day, 100)
    days = days_of(year, month, day)
    return None if np.isnat(days).any() else Times.naive(days.astype("M8[us]"), form)


def days_of(year: Integers, month: Integers, day: Integers) -> Dates:
    """NaT for any that does not exist."""
    months = (12 * (year - 1970) + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1)
    possible = (month >= 1) & (month <= 12) & (days.astype("M8[M]") == months) & (year >= 100)
    return np.where(possible, days, np.datetime64("NaT"))
