"""Dates from text such as "1959Q1" and "1959m3", each at the last day of its period."""

from __future__ import annotations

import calendar
import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple, cast

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain.tsa._input import integer
from timegrain.tsa._labels import import_pandas

__all__ = ["date_parser", "date_range_str", "dates_from_range", "dates_from_str"]

_PERIOD = re.compile(r"(\d{1,4})(?::?([qm])(\d{1,2}|[ivx]+))?")
_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_PERIODS_IN_YEAR = {"": 1, "q": 4, "m": 12}


class _Period(NamedTuple):
    letter: str
    """ "q" for a quarter, "m" for a month, and nothing for a year."""
    ordinal: int
    """The periods before it, from the start of year 0."""

    def text(self) -> str:
        year, earlier = divmod(self.ordinal, _PERIODS_IN_YEAR[self.letter])
        return f"{year}{self.letter}{earlier + 1}" if self.letter else str(year)

    def last_day(self) -> datetime.datetime:
        per_year = _PERIODS_IN_YEAR[self.letter]
        year, earlier = divmod(self.ordinal, per_year)
        if not datetime.MINYEAR <= year <= datetime.MAXYEAR:
            raise InputError(f"the year of {self.text()} must lie from 1 to 9999")
        month = (earlier + 1) * _PERIODS_IN_YEAR["m"] // per_year
        return datetime.datetime(year, month, calendar.monthrange(year, month)[1])


def _read_period(text: object) -> _Period | None:
    match = _PERIOD.fullmatch(text.lower()) if isinstance(text, str) else None
    if match is None:
        return None
    year, letter, part = match.groups("")
    per_year = _PERIODS_IN_YEAR[letter]
    names = {name: i for i in range(per_year) for name in (str(i + 1), f"{i + 1:02}", _NUMERALS[i])}
    earlier = names.get(part) if letter else 0
    return None if earlier is None else _Period(letter, int(year) * per_year + earlier)


def date_parser(timestr: str, parserinfo: object = None, **kwargs: object) -> datetime.datetime:
    """Read one date. A year, a quarter or a month stands for its last day.

    Parameters
    ----------
    timestr
        Such as "1959", "1959Q1", "1959:qIV" or "1959m3", or any date that pandas reads.
    parserinfo
        It has no effect.
    **kwargs
        Keywords for pandas' ``to_datetime``.

    Returns
    -------
    datetime.datetime

    Examples
    --------
    >>> from timegrain.tsa.base.datetools import date_parser
    >>> date_parser("1960m2")
    datetime.datetime(1960, 2, 29, 0, 0)
    """
    period = _read_period(timestr)
    if period is not None:
        return period.last_day()
    try:
        return cast("datetime.datetime", import_pandas().to_datetime(str(timestr), **kwargs))
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"{checks.quoted(timestr)} is no date; write it like 1959Q1 or 1959-03-31"
        ) from error


def dates_from_str(dates: Iterable[str]) -> list[datetime.datetime]:
    """Read several dates. A year, a quarter or a month stands for its last day.

    Parameters
    ----------
    dates
        Texts such as "1959", "1959Q1" or "1959m3", or any dates that pandas reads.

    Returns
    -------
    list of datetime.datetime

    Examples
    --------
    >>> from timegrain.tsa.base.datetools import dates_from_str
    >>> [date.month for date in dates_from_str(["1959Q1", "1959Q2"])]
    [3, 6]
    """
    return [date_parser(date) for date in dates]


def date_range_str(start: str, end: str | None = None, length: int | None = None) -> list[str]:
    """The names of consecutive years, quarters or months.

    Parameters
    ----------
    start, end
        The first and the last, such as "1959", "1959Q1" or "1959m3".
    length
        How many there are, if `end` is not given.

    Returns
    -------
    list of str

    Examples
    --------
    >>> from timegrain.tsa.base.datetools import date_range_str
    >>> date_range_str("1959Q4", length=2)
    ['1959q4', '1960q1']
    """
    first = _read_period(start)
    if first is None:
        raise InputError(
            f"start must be like '1959', '1959Q1' or '1959m3', not {checks.quoted(start)}"
        )
    if end is not None:
        last = _read_period(end)
        if last is None or last.letter != first.letter or last.ordinal < first.ordinal:
            raise InputError(f"end must be a period of the same kind as {start}, and no earlier")
        length = last.ordinal - first.ordinal + 1
    if length is None:
        raise InputError("pass end or length")
    count = integer("length", length, 1, datetime.MAXYEAR * _PERIODS_IN_YEAR[first.letter])
    return [_Period(first.letter, first.ordinal + i).text() for i in range(count)]


def dates_from_range(
    start: str, end: str | None = None, length: int | None = None
) -> list[datetime.datetime]:
    """The last days of consecutive years, quarters or months.

    Parameters
    ----------
    start, end
        The first and the last period, such as "1959", "1959Q1" or "1959m3".
    length
        How many there are, if `end` is not given.

    Returns
    -------
    list of datetime.datetime

    Examples
    --------
    >>> from timegrain.tsa.base.datetools import dates_from_range
    >>> [date.year for date in dates_from_range("1700", "1702")]
    [1700, 1701, 1702]
    """
    return dates_from_str(date_range_str(start, end, length))
