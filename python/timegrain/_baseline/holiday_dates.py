"""The argument `holidays`, as days that share a number with the same holiday in other years."""

from __future__ import annotations

import copy
import datetime
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError, import_extra
from timegrain._base.stored import Stored
from timegrain._baseline.day_names import date_name
from timegrain._input.clock import Clock, ClockStep
from timegrain._time.index import period_starts
from timegrain._time.labels import times_in
from timegrain._time.steps import DAY, ticks

if TYPE_CHECKING:
    from timegrain._base.types import Integers

# A row covers days so far from its own date at most, as a quarter does.
_REACH_IN_DAYS = 92
# A `holidays` object works a year out only when it is asked, and cannot be saved. So it is asked
# at once for so many years after the series. More would swell each saved fit.
_YEARS_AHEAD = 30
_UNNAMED = "the dates that do not repeat"
_EPOCH = datetime.date(1970, 1, 1)


class Holiday(NamedTuple):
    day: int
    """From the start of 1970."""
    name: int
    """Its position among the names."""


@dataclass(frozen=True, eq=False)
class Holidays(Stored):
    """Those of a country in any year, or else some given days."""

    names: tuple[str, ...]
    """A country's are those that it had in the years of the series."""
    country: str | None
    days: Integers
    """In order, from the start of 1970."""
    numbers: Integers
    """The position of each day's name."""

    def around(self, clock: Clock) -> list[Holiday]:
        """Those that the rows of a dated clock may cover."""
        first, last = _days_around(clock)
        if self.country is None:
            start, stop = np.searchsorted(self.days, [first, last + 1])
            pairs = zip(self.days[start:stop], self.numbers[start:stop], strict=True)
            return [Holiday(int(day), int(number)) for day, number in pairs]
        numbers = {name: number for number, name in enumerate(self.names)}
        return [
            Holiday(day, numbers.get(name, len(numbers)))
            for day, name in _of_country(self.country, clock).items()
            if first <= day <= last
        ]


def as_holidays(holidays: object, clock: Clock) -> Holidays | None:
    """Check the argument, for a series with this clock. None stands for no holidays."""
    if holidays is None:
        return None
    if not clock.is_dated:
        raise InputError(
            "holidays need a series whose dates follow a calendar; give it a date index"
        )
    if isinstance(holidays, str) and not holidays[:1].isdigit():
        # An unknown country is refused even if the series lies outside the years of any.
        _of_year(holidays, _EPOCH.year)
        names = _numbered(_of_country(holidays, clock)).names
        return replace(_numbered({}), names=names, country=holidays)
    named = _named_days(holidays, clock)
    return _numbered(named) if named else None


def check_holidays(holidays: object) -> None:
    """Check the argument before there is a series."""
    as_holidays(holidays, Clock(ClockStep("elapsed", DAY), 0, 1, np.zeros(1, np.int64)))


def _numbered(named: dict[int, str]) -> Holidays:
    days = sorted(named)
    names = tuple(dict.fromkeys(named[day] for day in days))
    numbers = {name: number for number, name in enumerate(names)}
    each_number = np.array([numbers[named[day]] for day in days], np.int64)
    return Holidays(names, None, np.array(days, np.int64), each_number)


def _named_days(holidays: object, clock: Clock) -> dict[int, str]:
    package = sys.modules.get("holidays")
    if package is not None and isinstance(holidays, package.HolidayBase):
        return _of_calendar(holidays, clock)
    pandas = sys.modules.get("pandas")
    if pandas is not None and isinstance(holidays, pandas.Series):
        # Its dates are its labels if it holds names, and otherwise its values.
        has_names = isinstance(holidays.index, pandas.DatetimeIndex) and holidays.dtype.kind != "M"
        holidays = holidays.to_dict() if has_names else pandas.Index(holidays)
    if isinstance(holidays, Mapping):
        return dict(zip(_as_days(list(holidays)), map(str, holidays.values()), strict=True))
    return _named_by_date(_as_days(holidays))


def _named_by_date(days: list[int]) -> dict[int, str]:
    """Days share a name if their month and day repeat, and all the others share one."""
    names = {day: date_name(_date(day)) for day in days}
    counts = Counter(names.values())
    return {day: name if counts[name] > 1 else _UNNAMED for day, name in names.items()}


def _as_days(dates: object) -> list[int]:
    if isinstance(dates, str | datetime.date | np.datetime64):
        dates = [dates]
    elif isinstance(dates, Set | Iterator):
        dates = list(dates)
    if isinstance(dates, list | tuple | np.ndarray) and np.shape(np.array(dates, object)) == (0,):
        return []
    times = None if hasattr(dates, "columns") else times_in(dates)
    if times is None or not times.is_dated:
        raise InputError(
            "holidays must be dates of one type, a mapping of dates to names, or a country code "
            f"such as 'US', not {quoted(dates)}"
        )
    if times.missing.any():
        raise InputError(f"holidays has a missing date at position {times.missing.argmax()}")
    return [int(day) for day in ticks(period_starts(times), "day")]


def _of_calendar(calendar: Mapping[datetime.date, str], clock: Clock) -> dict[int, str]:
    """Those of a `holidays` object, which stays as it is."""
    calendar = copy.deepcopy(calendar)
    for year in _years_around(clock, _YEARS_AHEAD):
        calendar.get(datetime.date(year, 1, 1))
    return _first_names(calendar)


def _of_country(code: str, clock: Clock) -> dict[int, str]:
    years = _years_around(clock)
    return {day: name for year in years for day, name in _of_year(code, year).items()}


@lru_cache(maxsize=1024)
def _of_year(code: str, year: int) -> dict[int, str]:
    package = import_extra("holidays", "a country code", "holidays")
    country, _, region = code.partition("-")
    if len(country) <= len("USA"):
        country = country.upper()
    try:
        # The names number the holidays, so they must not follow the locale.
        calendar = package.country_holidays(country, region or None, year, language="en_US")
    except (NotImplementedError, TypeError):
        raise InputError(
            f"holidays={quoted(code)} is an unknown country or region; use an ISO code such as "
            "'US' or 'US-CA', or pass the dates"
        ) from None
    return _first_names(calendar)


def _first_names(calendar: Mapping[datetime.date, str]) -> dict[int, str]:
    """The `holidays` package joins the names of holidays that share a day."""
    return {(date - _EPOCH).days: name.partition("; ")[0] for date, name in calendar.items()}


def _days_around(clock: Clock) -> tuple[int, int]:
    first = int(clock.local_times[0]) // DAY
    last = int(clock.local_times[-1]) // DAY
    return first - _REACH_IN_DAYS, last + _REACH_IN_DAYS


def _years_around(clock: Clock, n_later: int = 0) -> range:
    first, last = _days_around(clock)
    return range(_date(first).year, min(_date(last).year + n_later + 1, datetime.MAXYEAR))


def _date(day: int) -> datetime.date:
    """The nearest that Python has."""
    ordinal = _EPOCH.toordinal() + day
    return datetime.date.fromordinal(min(max(ordinal, 1), datetime.date.max.toordinal()))
