"""The days, weeks, months, quarters or years that times fall in."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

import numpy as np

from timegrain._base.errors import InputError
from timegrain._time.steps import EPOCH_WEEKDAY, natural_unit, on_clock_of, ticks

if TYPE_CHECKING:
    from timegrain._base.types import Dates, Flags, Integers
    from timegrain._time.times import Times

PeriodUnit: TypeAlias = Literal["day", "week", "month", "quarter", "year"]
PERIOD_UNITS: tuple[PeriodUnit, ...] = ("day", "week", "month", "quarter", "year")
MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
DAYS_IN = {"day": 1, "week": 7}

# Dates are expected at every step only if at least this share of their gaps is one step. Sparser
# ones, such as those of a ledger, lack nothing.
REGULAR_SHARE = 0.6


class Periods(NamedTuple):
    """The consecutive calendar periods from that of the first time to that of the last."""

    unit: PeriodUnit
    starts: Times
    """With the end of the last period after them."""
    bounds: Integers
    """The first row of each period, and the number of rows after them."""


def periods_of(times: Times, unit: PeriodUnit) -> Periods:
    """For times on the clock, in order."""
    if unit in MONTHS_IN:
        numbers = ticks(times, "month") // MONTHS_IN[unit]
    else:
        numbers = (ticks(times, "day") + EPOCH_WEEKDAY) // DAYS_IN[unit]
    wanted = np.arange(numbers[0], numbers[-1] + 2, dtype=np.int64)
    if unit in MONTHS_IN:
        starts = (wanted * MONTHS_IN[unit]).astype("M8[M]")
    else:
        starts = (wanted * DAYS_IN[unit] - EPOCH_WEEKDAY).astype("M8[D]")
    example = replace(times, form="time" if times.zone is None else "zoned")
    bounds = np.searchsorted(numbers, wanted).astype(np.int64)
    return Periods(unit, on_clock_of(example, starts.astype("M8[us]")), bounds)


def lacks_dates(times: Times, periods: Periods) -> Flags:
    """Whether each period lacks dates that the times' own step would put in it."""
    counts = np.diff(periods.bounds)
    if len(times) < 2:
        return np.zeros(len(counts), bool)
    unit = natural_unit(times)
    if unit == "row":
        return _lacks_business_days(times.local.astype("M8[D]"), periods)
    if unit == "month" and periods.unit in DAYS_IN:
        raise _too_fine(periods.unit)
    counted = ticks(times, unit)
    gaps = np.maximum(np.diff(counted), 1)
    step = gaps.min()
    if (gaps % step).any() or np.mean(gaps == step) < REGULAR_SHARE:
        return np.zeros(len(counts), bool)
    # Rounding up gives the first step at or after each period's start.
    first_steps = -((counted[0] - ticks(periods.starts, unit)) // step)
    expected = np.diff(first_steps)
    if not expected.all():
        raise _too_fine(periods.unit)
    lacking: Flags = counts < expected
    return lacking


def full_bounds(periods: Periods) -> Integers:
    """The bounds of the periods that hold rows, less an end that has fewer than any other."""
    bounds = np.unique(periods.bounds)
    counts = np.diff(bounds)
    fewest = counts[1:-1].min(initial=counts.max())
    start = 1 if counts[0] < fewest else 0
    stop = len(bounds) - 1 if counts[-1] < fewest else len(bounds)
    return bounds[start:stop]


def _lacks_business_days(days: Dates, periods: Periods) -> Flags:
    """Absent weekdays are taken as holidays, and one is allowed for at each end too."""
    starts = periods.starts.local.astype("M8[D]")
    lacking = np.zeros(len(starts) - 1, bool)
    lacking[0] = np.busday_count(starts[0], days[0]) > 1
    lacking[-1] |= np.busday_count(days[-1] + 1, starts[-1]) > 1
    return lacking


def _too_fine(unit: PeriodUnit) -> InputError:
    return InputError(f"x has less than one value a {unit}; choose a longer span")
