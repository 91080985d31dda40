"""Reading a column of times from text, or from integers such as 202401."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cells import Cells, Digits, NumberForm, is_own_shape
from timegrain._base.checks import quoted
from timegrain._time.forms import Layout, TimeForm, annotated_form, is_date, time_form
from timegrain._time.numbered import are_years, days_of
from timegrain._time.steps import is_dense, likely_steps, ticks, weekdays, whole_steps
from timegrain._time.times import Times, UnreadableTimeError
from timegrain._time.yearless import lacks_years

if TYPE_CHECKING:
    from timegrain._base.types import Dates, Durations, Flags, Integers
    from timegrain._time.times import TimeArray


class Reading(NamedTuple):
    """Times, with a note on each guess that reading them took."""

    times: Times
    notes: list[str]


class Hints(NamedTuple):
    """What is known of a column of times, beside its texts."""

    expect_dates: bool = False
    """As when its name promises them. Large numbers may then count days or seconds."""
    day_first: bool | None = None
    """By default the order of day and month is told from the dates."""
    annotated: bool = False
    """Whether a time may have a flag or a remark beside it."""
    day_zero: str = "1899-12-30"
    """That of a spreadsheet's day numbers."""


class _Epoch(NamedTuple):
    """Numbers between `low` and `high` that count a unit of so many `seconds` from an origin."""

    low: float
    high: float
    origin: str
    """Empty for that of the spreadsheet."""
    seconds: float
    name: str


class _Fields(NamedTuple):
    """The parts of each time in a column that has one layout."""

    layout: Layout
    year: Integers
    month: Integers
    day: Integers
    part: Integers


_NUMBER = re.compile(r"(?P<sign>[+-]?)(?P<whole>\d{1,18})(?:\.(?P<fraction>\d*))?")
_FISCAL_YEAR = re.compile(r"(?:FY ?)?(?P<start>\d{4})[-/–](?:\d\d)?(?P<end>\d\d)\D*")
_YEAR = r"(?:1[5-9]|2[01])\d\d"
_MONTH = "(?:0[1-9]|1[0-2])"
# Dates that pass for numbers, if the whole column is written so.
_COMPACT_DAY = re.compile(rf"{_YEAR}{_MONTH}[0-3]\d(?:[0-2]\d(?:[0-5]\d){{0,2}})?")
_COMPACT_MONTH = re.compile(rf"{_YEAR}\.?{_MONTH}")
_MONTH_THEN_YEAR = re.compile(rf"{_MONTH}\.{_YEAR}")
_EPOCHS = [
    _Epoch(1e4, 7e4, "", 86_400, "a spreadsheet's day numbers"),
    _Epoch(1e8, 5e9, "1970-01-01", 1, "seconds since 1970"),
    _Epoch(1e11, 5e12, "1970-01-01", 1e-3, "milliseconds since 1970"),
]
_MONTHS_IN = {"quarter": 3, "half": 6}
_REMARK_NOTES = {
    "flag": "The flag beside a time such as {} was left aside.",
    "words": "The words beside a time such as {} were left aside.",
    "range": "A stretch such as {} is labelled by its start.",
    "days": "A stretch such as {} is labelled by its last day.",
    "months": "A stretch such as {} is labelled by its last month.",
}
_LATEST_SHORT_YEAR = 2049
# About so many times are looked at to tell what kind a column holds.
_SAMPLE = 200
# An order of day and month spaces the dates evenly if their grid is at most this much longer.
_EVEN_GRID_RATIO = 1.2
UNLIKE = "is unlike the others"
_MEND_ROW = "mend or remove that row"
_NO_HINTS = Hints()


def read_times(cells: Cells, hints: Hints = _NO_HINTS) -> Reading | None:
    """The times in a column of text; None if they are in no known form."""
    notes: list[str] = []
    if not len(cells):
        return None
    cells = _without_fiscal_years(cells, notes)
    forms = _compact_forms(cells)
    if forms is not None:
        return Reading(_read_dates(cells, forms, hints, notes), notes)
    form_of = annotated_form if hints.annotated else time_form
    sample = cells.sample(_SAMPLE).shapes
    is_dated = 2 * sample.where(form_of).sum() > len(sample.codes)
    if 2 * sample.where(_NUMBER.fullmatch).sum() > len(sample.codes):
        is_number = cells.shapes.where(_NUMBER.fullmatch)
        if is_number.all():
            return Reading(_read_numbers(cells, hints, notes), notes)
        if not is_dated:
            raise _unlike(cells, int(is_number.argmin()))
    if not is_dated or lacks_years(cells):
        return None
    forms = []
    for code, shape in enumerate(cells.shapes.texts):
        form = form_of(shape)
        if form is None:
            raise _unlike(cells, cells.shapes.first_row(code))
        forms.append(form)
    return Reading(_read_dates(cells, forms, hints, notes), notes)


def are_compact_dates(cells: Cells) -> bool:
    """Whether all are dates such as 202401, 20240131 or 2024013112."""
    return _compact_forms(cells) is not None


def are_possible_days(cells: Cells) -> Flags:
    """False for each text such as "2019-2-30", and true for any other."""
    unknown = TimeForm("date", Digits(constant=2000))
    forms = [time_form(shape) or unknown for shape in cells.shapes.texts]
    year = cells.integers([form.year for form in forms])
    month = cells.integers([form.month for form in forms])
    day = cells.integers([form.day for form in forms])
    return ~np.isnat(days_of(np.where(year < 100, year + 2000, year), month, day))


def _unlike(cells: Cells, row: int) -> UnreadableTimeError:
    return UnreadableTimeError(row, cells.text(row), UNLIKE, _MEND_ROW)


def _compact_forms(cells: Cells) -> list[TimeForm] | None:
    """The form of each shape, if all the cells are dates that pass for numbers."""
    if not len(cells):
        return None
    for pattern in (_COMPACT_DAY, _COMPACT_MONTH, _MONTH_THEN_YEAR):
        if not pattern.fullmatch(cells.text(0)):
            continue
        shapes = cells.shapes.texts
        if len(set(map(len, shapes))) > 1 or any(map(is_own_shape, shapes)):
            return None
        # Long stamps are no counts, so a bad one among them is an error that the sample may miss.
        is_long = len(shapes[0]) > len("20240131") and all(map(str.isdecimal, shapes))
        texts = cells.sample(_SAMPLE).texts() if is_long else cells.distinct.texts
        if all(map(pattern.fullmatch, texts)):
            return [_compact_form(pattern)] * len(shapes)
    return None


def _compact_form(pattern: re.Pattern[str]) -> TimeForm:
    if pattern is _MONTH_THEN_YEAR:
        return TimeForm("month", year=Digits(2, 4), month=Digits(0, 2))
    form = TimeForm("month", year=Digits(0, 4), month=Digits(4, 2))
    if pattern is _COMPACT_MONTH:
        return form
    # Digits that a cell lacks count as zero.
    day, hour, minute, second = (Digits(start, 2) for start in range(6, 14, 2))
    return form._replace(layout="date", day=day, hour=hour, minute=minute, second=second)


def _without_fiscal_years(cells: Cells, notes: list[str]) -> Cells:
    """With 2019 for each year such as 2019/20, if all are written so."""
    first = cells.text(0)
    # Alone, 2011-12 is far likelier a month.
    if not is_fiscal_year(first) or (len(cells) == 1 and is_date(first)):
        return cells
    if not all(map(is_fiscal_year, cells.distinct.texts)):
        return cells
    notes.append(f"A year such as {first!r} is labelled by its start.")
    return cells.mapped(lambda cell: _FISCAL_YEAR.sub(r"\g<start>", cell))


def is_fiscal_year(cell: str) -> bool:
    """Whether it may be one such as 2019/20."""
    match = _FISCAL_YEAR.fullmatch(cell)
    return match is not None and (int(match["start"]) + 1) % 100 == int(match["end"])


def _read_numbers(cells: Cells, hints: Hints, notes: list[str]) -> Times:
    numbers = _as_numbers(cells)
    if numbers.dtype.kind == "i" and are_years(numbers):
        return Times.naive((numbers - 1970).astype("M8[Y]").astype("M8[us]"), "year")
    for epoch in _EPOCHS if hints.expect_dates else ():
        if epoch.low < numbers.min() and numbers.max() < epoch.high:
            notes.append(f"The times were read as {epoch.name}.")
            return _from_epoch(numbers, epoch._replace(origin=epoch.origin or hints.day_zero))
    return Times.naive(numbers, "number")


def _as_numbers(cells: Cells) -> TimeArray:
    """Integers, unless some cell has a fraction."""
    if any(map(is_own_shape, cells.shapes.texts)):
        cells = cells.mapped(lambda cell: re.sub(r"\d", lambda digit: str(int(digit[0])), cell))
    forms = []
    wholes = []
    for match in filter(None, map(_NUMBER.fullmatch, cells.shapes.texts)):
        places = len(match["fraction"] or "")
        sign = -1 if match["sign"] == "-" else 1
        forms.append(NumberForm(sign, len(match["whole"]) + places, -places))
        wholes.append(Digits(0, len(match["whole"])))
    if any(form.power for form in forms):
        numbers = cells.numbers(forms)
        if (numbers % 1).any():
            return numbers
    signs = np.array([form.factor for form in forms], np.int64)
    integers: Integers = cells.integers(wholes) * signs[cells.shapes.codes]
    return integers


def _from_epoch(numbers: TimeArray, epoch: _Epoch) -> Times:
    # A spreadsheet's fractions of a day miss whole seconds by a little.
    microseconds = np.round(numbers * epoch.seconds) * 1e6 if epoch.seconds >= 1 else numbers * 1000
    return _dates_or_times(np.datetime64(epoch.origin, "us") + microseconds.astype("m8[us]"))


def _dates_or_times(local: Dates) -> Times:
    at_midnight = (local == local.astype("M8[D]")).all()
    return Times.naive(local, "date" if at_midnight else "time")


def _read_dates(cells: Cells, forms: Sequence[TimeForm], hints: Hints, notes: list[str]) -> Times:
    """Given the form of each shape."""
    _check_one_layout(cells, forms)
    fields = _Fields(
        forms[0].layout,
        year=cells.integers([form.year for form in forms]),
        month=cells.integers([form.month for form in forms]),
        day=cells.integers([form.day for form in forms]),
        part=cells.integers([form.part for form in forms]),
    )
    if fields.year.max() < 100:
        fields = fields._replace(year=_four_digit_years(fields.year))
        notes.append(
            f"The two-digit years were read as {fields.year.min()} to {fields.year.max()}."
        )
    local = _settled_days(fields, cells, hints.day_first, notes) + _times_of_day(cells, forms)
    notes += _remark_notes(cells, forms)
    if forms[0].offset_sign:
        return Times(local, local - _offsets(cells, forms), "zoned")
    if fields.layout in ("date", "either", "dotted", "ordinal"):
        return _dates_or_times(local)
    return Times.naive(local, fields.layout)


def _check_one_layout(cells: Cells, forms: Sequence[TimeForm]) -> None:
    first = forms[0]
    for code, form in enumerate(forms):
        if form.layout != first.layout or bool(form.offset_sign) != bool(first.offset_sign):
            row = cells.shapes.first_row(code)
            cause = f"is not written like {quoted(cells.text(0))}"
            raise UnreadableTimeError(row, cells.text(row), cause, "write all the times in one way")


def _remark_notes(cells: Cells, forms: Sequence[TimeForm]) -> list[str]:
    codes = {form.remark: code for code, form in reversed(list(enumerate(forms))) if form.remark}
    return [
        _REMARK_NOTES[remark].format(quoted(cells.text(cells.shapes.first_row(code))))
        for remark, code in codes.items()
    ]


def _times_of_day(cells: Cells, forms: Sequence[TimeForm]) -> Durations:
    codes = cells.shapes.codes
    hour = cells.integers([form.hour for form in forms])
    minute = cells.integers([form.minute for form in forms])
    if any(form.meridiem for form in forms):
        meridiem = np.array([form.meridiem for form in forms])[codes]
        hour = np.where(meridiem == "", hour, hour % 12 + np.where(meridiem == "P", 12, 0))
    is_impossible = (hour > 24) | (minute > 59)
    if is_impossible.any():
        raise _unlike(cells, int(is_impossible.argmax()))
    microseconds = (hour * 60 + minute) * 60 + cells.integers([form.second for form in forms])
    microseconds *= 10**6
    if any(form.fraction_length for form in forms):
        scales = np.array([10 ** (6 - form.fraction_length) for form in forms], np.int64)
        microseconds += cells.integers([form.fraction for form in forms]) * scales[codes]
    return microseconds.view("m8[us]")


def _offsets(cells: Cells, forms: Sequence[TimeForm]) -> Durations:
    """How far each time is ahead of UTC."""
    minutes = 60 * cells.integers([form.offset_hours for form in forms])
    minutes += cells.integers([form.offset_minutes for form in forms])
    signs = np.array([form.offset_sign for form in forms], np.int64)
    offsets: Durations = (signs[cells.shapes.codes] * minutes).astype("m8[m]")
    return offsets


def _settled_days(fields: _Fields, cells: Cells, day_first: bool | None, notes: list[str]) -> Dates:
    days = _first_days(fields)
    order = ""
    if fields.layout in ("either", "dotted"):
        swapped = days_of(fields.year, fields.day, fields.month)
        if day_first is None:
            day_first = _is_day_first(days, swapped, fields.layout, notes)
        if day_first is None:
            row = int((days != swapped).argmax())
            cause = "is ambiguous: its day or its month may be first"
            remedy = "pass --day-first or --month-first"
            raise UnreadableTimeError(row, cells.text(row), cause, remedy)
        days = days if day_first else swapped
        order = " with the day first" if day_first else " with the month first"
    if np.isnat(days).any():
        row = int(np.isnat(days).argmax())
        raise UnreadableTimeError(row, cells.text(row), f"is no possible date{order}", "mend it")
    return days


def _first_days(fields: _Fields) -> Dates:
    """The day on which each time starts, or NaT."""
    if fields.layout in _MONTHS_IN:
        return days_of(fields.year, 1 + _MONTHS_IN[fields.layout] * (fields.part - 1), fields.day)
    if fields.layout not in ("week", "ordinal"):
        return days_of(fields.year, fields.month, fields.day)
    new_year = days_of(fields.year, fields.month, fields.month)
    if fields.layout == "ordinal":
        days = new_year + (fields.day - 1)
        deciding_days = days
    else:
        # 4 January is in the first ISO week, and a week belongs to the year of its Thursday.
        days = new_year + 3 - weekdays(new_year + 3) + 7 * (fields.part - 1)
        deciding_days = days + 3
    is_in_year = deciding_days.astype("M8[Y]") == new_year.astype("M8[Y]")
    return np.where(is_in_year, days, np.datetime64("NaT"))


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
