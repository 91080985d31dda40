"""Reading a column of times from text, or from integers such as 202401."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.checks import quoted
from timegrain._time.forms import Layout, is_date, parse_time
from timegrain._time.steps import is_dense, likely_steps, ticks, whole_steps
from timegrain._time.times import Form, Times

if TYPE_CHECKING:
    from timegrain._base.types import Dates, Integers
    from timegrain._time.times import TimeArray


class UnreadableTimeError(Exception):
    """One time spoils a column that is plainly one of times. Each container words its own error."""

    def __init__(self, row: int, text: str, cause: str, remedy: str = "") -> None:
        super().__init__(f"the time {quoted(text)} {cause}")
        self.row = row
        self.cause = cause
        self.remedy = remedy
        """For a file."""


class Reading(NamedTuple):
    """Times, with a note on each guess that reading them took."""

    times: Times
    notes: list[str]


class _Compact(NamedTuple):
    """Dates that pass for numbers, if the whole column is written so."""

    pattern: re.Pattern[str]
    as_iso: str


class _Epoch(NamedTuple):
    """Numbers between `low` and `high` that count a unit of so many `seconds` from an origin."""

    low: float
    high: float
    origin: str
    seconds: float
    name: str


class _Fields(NamedTuple):
    """The parts of each distinct time in a column that has one layout."""

    layout: Layout
    zoned: bool
    year: Integers
    month: Integers
    day: Integers
    microseconds: Integers
    offset: Integers


_COUNT = re.compile(r"[+-]?\d{1,18}(\.0*)?")
_NUMBER = re.compile(r"[+-]?\d{1,18}(\.\d*)?")
_ISO = re.compile(
    r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
    r"(?:[T ][0-9]{2}(?::[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,6})?)?)?)?"
)
_FISCAL_YEAR = re.compile(r"(?P<start>\d{4})[-/–](?:\d\d)?(?P<end>\d\d)")
# A date written as one number has its year in this range.
_COMPACT_YEARS = range(1500, 2200)
_YEAR = r"((?:1[5-9]|2[01])\d\d)"
_MONTH = "(0[1-9]|1[0-2])"
_COMPACT = [
    _Compact(re.compile(rf"{_YEAR}{_MONTH}([0-3]\d)"), r"\1-\2-\3"),
    _Compact(re.compile(rf"{_YEAR}\.?{_MONTH}"), r"\1-\2"),
    _Compact(re.compile(rf"{_MONTH}\.{_YEAR}"), r"\2-\1"),
]
_EPOCHS = [
    _Epoch(1e4, 7e4, "1899-12-30", 86_400, "a spreadsheet's day numbers"),
    _Epoch(1e8, 5e9, "1970-01-01", 1, "seconds since 1970"),
    _Epoch(1e11, 5e12, "1970-01-01", 1e-3, "milliseconds since 1970"),
]
_LATEST_SHORT_YEAR = 2049
# About so many times are looked at to tell what kind a column holds.
_SAMPLE = 200
# An order of day and month spaces the dates evenly if their grid is at most this much longer.
_EVEN_GRID_RATIO = 1.2
_UNLIKE = "is unlike the others"
_MEND_ROW = "mend or remove that row"


def read_times(
    cells: list[str], *, expect_dates: bool = False, day_first: bool | None = None
) -> Reading | None:
    """The times in a column of text; None if they are in no known form.

    With `expect_dates`, as when the column's name promises them, large numbers may count days or
    seconds from an epoch. By default the order of day and month is told from the dates.
    """
    notes: list[str] = []
    texts = _spelt_out(cells, notes)
    sample = cells[:: len(cells) // _SAMPLE + 1] if texts is cells else texts
    if 2 * sum(1 for text in sample if _NUMBER.fullmatch(text)) > len(sample):
        for row, text in enumerate(texts):
            if not _NUMBER.fullmatch(text):
                raise UnreadableTimeError(row, text, _UNLIKE, _MEND_ROW)
        return Reading(_read_numbers(texts, expect_dates, notes), notes)
    if all(map(_ISO.fullmatch, texts)):
        try:
            return Reading(_dates_or_times(np.array(texts, "M8[us]")), notes)
        except ValueError:
            pass  # The slower way says which one is impossible.
    sample = sample[: 2 * _SAMPLE]
    if 2 * sum(map(is_date, sample)) <= len(sample):
        return None
    return Reading(_read_dates(texts, day_first, notes), notes)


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
    days = _days(year, month, day)
    return None if np.isnat(days).any() else Times.naive(days.astype("M8[us]"), form)


def _spelt_out(cells: list[str], notes: list[str]) -> list[str]:
    """With dates such as 202401, and years such as 2019/20, in a form that cannot be mistaken."""
    texts = cells
    for compact in _COMPACT:
        if all(map(compact.pattern.fullmatch, cells)):
            texts = [compact.pattern.sub(compact.as_iso, cell) for cell in cells]
    # Alone, 2011-12 is far likelier a month.
    if all(map(_is_fiscal_year, cells)) and (len(cells) > 1 or not is_date(cells[0])):
        notes.append(f"A year such as {cells[0]!r} is labelled by its start.")
        return [cell[:4] for cell in cells]
    return texts


def _is_fiscal_year(cell: str) -> bool:
    match = _FISCAL_YEAR.fullmatch(cell)
    return match is not None and (int(match["start"]) + 1) % 100 == int(match["end"])


def _read_numbers(texts: list[str], expect_dates: bool, notes: list[str]) -> Times:
    numbers: TimeArray
    if all(map(_COUNT.fullmatch, texts)):
        numbers = np.array([text.partition(".")[0] for text in texts], np.int64)
        if are_years(numbers):
            return Times.naive((numbers - 1970).astype("M8[Y]").astype("M8[us]"), "year")
    else:
        numbers = np.array(texts, float)
    for epoch in _EPOCHS if expect_dates else ():
        if epoch.low < numbers.min() and numbers.max() < epoch.high:
            notes.append(f"The times were read as {epoch.name}.")
            return _from_epoch(numbers, epoch)
    return Times.naive(numbers, "number")


def _from_epoch(numbers: TimeArray, epoch: _Epoch) -> Times:
    # A spreadsheet's fractions of a day miss whole seconds by a little.
    microseconds = np.round(numbers * epoch.seconds) * 1e6 if epoch.seconds >= 1 else numbers * 1000
    return _dates_or_times(np.datetime64(epoch.origin, "us") + microseconds.astype("m8[us]"))


def _dates_or_times(local: Dates) -> Times:
    at_midnight = (local == local.astype("M8[D]")).all()
    return Times.naive(local, "date" if at_midnight else "time")


def _read_dates(texts: list[str], day_first: bool | None, notes: list[str]) -> Times:
    """The slow way, which parses each distinct text once."""
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    fields = _parse_distinct(list(codes), texts)
    rows = np.fromiter(map(codes.__getitem__, texts), np.int64, len(texts))
    if fields.year.max() < 100:
        fields = fields._replace(year=_four_digit_years(fields.year))
        notes.append(
            f"The two-digit years were read as {fields.year.min()} to {fields.year.max()}."
        )
    days = _settled_days(fields, rows, texts, day_first, notes)
    local = (days + fields.microseconds.astype("m8[us]"))[rows]
    if fields.zoned:
        return Times(local, local - fields.offset.astype("m8[m]")[rows], "zoned")
    if fields.layout in ("date", "either", "dotted"):
        return _dates_or_times(local)
    return Times.naive(local, fields.layout)


def _parse_distinct(distinct: Sequence[str], texts: list[str]) -> _Fields:
    parts = np.empty((len(distinct), 5), np.int64)
    # The first text of each layout, with and without an offset.
    examples: dict[tuple[Layout, bool], str] = {}
    for i, text in enumerate(distinct):
        written = parse_time(text)
        if written is None:
            raise UnreadableTimeError(texts.index(text), text, _UNLIKE, _MEND_ROW)
        date = written.date
        parts[i] = (date.year, date.month, date.day, written.microseconds, written.offset or 0)
        examples.setdefault((date.layout, written.offset is not None), text)
    if len(examples) > 1:
        odd = list(examples.values())[1]
        cause = f"is not written like {quoted(texts[0])}"
        raise UnreadableTimeError(texts.index(odd), odd, cause, "write all the times in one way")
    layout, zoned = next(iter(examples))
    return _Fields(layout, zoned, *parts.T)


def _settled_days(
    fields: _Fields, rows: Integers, texts: list[str], day_first: bool | None, notes: list[str]
) -> Dates:
    """The day of each distinct text. `rows` says which of those each of the `texts` is."""
    days = _days(fields.year, fields.month, fields.day)
    order = ""
    if fields.layout in ("either", "dotted"):
        swapped = _days(fields.year, fields.day, fields.month)
        if day_first is None:
            day_first = _is_day_first(days, swapped, fields.layout, notes)
        if day_first is None:
            row = int((days != swapped)[rows].argmax())
            cause = "is ambiguous: its day or its month may be first"
            raise UnreadableTimeError(row, texts[row], cause, "pass --day-first or --month-first")
        days = days if day_first else swapped
        order = " with the day first" if day_first else " with the month first"
    if np.isnat(days).any():
        row = int(np.isnat(days)[rows].argmax())
        raise UnreadableTimeError(row, texts[row], f"is no possible date{order}", "mend it")
    return days


def _four_digit_years(years: Integers) -> Integers:
    """Two-digit years as one unbroken run, which starts after the longest gap among them."""
    seen = np.unique(years)
    gaps = np.diff(seen, append=seen[0] + 100)
    if gaps.max() > 1:
        last = seen[gaps.argmax()]
        run = (years - last - 1) % 100 + last + 1
    else:
        run = np.unwrap(years, period=100)
    whole: Integers = run + (_LATEST_SHORT_YEAR - run.max()) // 100 * 100
    return whole


def _days(year: Integers, month: Integers, day: Integers) -> Dates:
    """NaT for any that does not exist."""
    months = (12 * (year - 1970) + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1)
    possible = (month >= 1) & (month <= 12) & (days.astype("M8[M]") == months) & (year >= 100)
    return np.where(possible, days, np.datetime64("NaT"))


def _is_day_first(
    if_day_first: Dates, if_month_first: Dates, layout: Layout, notes: list[str]
) -> bool | None:
    """The order that leaves fewer impossible dates, or else the one that spaces them evenly."""
    impossible_day_first = int(np.isnat(if_day_first).sum())
    impossible_month_first = int(np.isnat(if_month_first).sum())
    if impossible_day_first or impossible_month_first:
        return impossible_day_first <= impossible_month_first
    if layout == "dotted" or (if_day_first == if_month_first).all():
        return True
    day_first = _is_evenly_spaced(if_day_first)
    if day_first == _is_evenly_spaced(if_month_first):
        return None
    notes.append(
        f"The dates were read with the {'day' if day_first else 'month'} first, since only that "
        "spaces them evenly; --day-first or --month-first can settle it."
    )
    return day_first


def _is_evenly_spaced(days: Dates) -> bool:
    times = Times.naive(np.unique(days))
    for step in likely_steps(times) if len(times) > 1 else ():
        if step.unit == "row":
            return True
        counts = ticks(times, step.unit)
        positions = whole_steps((counts - counts[0]) / step.size)
        if positions is not None and is_dense(positions):
            return bool(positions[-1] < _EVEN_GRID_RATIO * len(times))
    return False
