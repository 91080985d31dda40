"""What the layouts are built from. The series to be found holds the first values of `X`."""

import io
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import openpyxl
import pandas as pd

_RANDOM = np.random.default_rng(0)
X = np.round(100 + 5 * _RANDOM.normal(size=800), 1).tolist()
Y = np.round(40 + 3 * _RANDOM.normal(size=800), 1).tolist()
COUNTS = _RANDOM.integers(900, 2600, 800).tolist()
MONTHS = pd.period_range("2019-01", periods=24, freq="M")
QUARTERS = pd.period_range("2019Q1", periods=12, freq="Q")
YEARS = range(2010, 2022)
DAYS = pd.date_range("2024-01-01", periods=30)
WORKDAYS = pd.bdate_range("2024-01-01", periods=30)
WEEKS = pd.date_range("2024-01-07", periods=20, freq="W")
HOURS = pd.date_range("2024-01-13", periods=72, freq="h")
HALF_HOURS = pd.date_range("2024-01-13", periods=144, freq="30min")
MONTH_NAMES = MONTHS[:12].strftime("%b").tolist()
GERMAN_MONTHS = ["Januar", "Februar", "März", "April", "Mai", "Juni", "Juli", "August"]
GERMAN_MONTHS += ["September", "Oktober", "November", "Dezember"]


class Span(NamedTuple):
    """The times of a series."""

    first: str | int
    grain: str | None
    length: int


BY_MONTH = Span("2019-01", "month", 24)
BY_MONTH_START = Span("2019-01-01", "month", 24)
BY_MONTH_END = Span("2019-01-31", "month", 24)
BY_QUARTER = Span("2019Q1", "quarter", 12)
BY_YEAR = Span(2010, "year", 12)
BY_DAY = Span("2024-01-01", "day", 30)
BY_WORKDAY = Span("2024-01-01", "business day", 30)
BY_WEEK = Span("2024-01-07", "week", 20)
BY_HOUR = Span("2024-01-13T00:00:00", "hour", 72)
BY_HOUR_END = Span("2024-01-13T01:00:00", "hour", 72)
BY_UTC_HOUR = Span("2024-01-13T00:00:00+00:00", "hour", 72)
BY_HALF_HOUR = Span("2024-01-13T00:00:00", "30 minutes", 144)


class Layout(NamedTuple):
    """A file, and one series in it."""

    build: Callable[[], str | bytes]
    name: str
    span: Span
    values: list[float]
    series_count: int
    options: dict[str, object]
    """Without each of these, the file must be refused in words that name it."""
    given: dict[str, object]
    """Options that only the user can know to be needed."""


LAYOUTS: dict[str, Layout] = {}


def layout(name, span, count=1, *, values=X, gaps=(), given=None, **options):
    """Registers a function that writes a file of `count` series."""
    expected = [np.nan if i in gaps else value for i, value in enumerate(values[: span.length])]

    def register(build):
        assert build.__name__ not in LAYOUTS
        LAYOUTS[build.__name__] = Layout(build, name, span, expected, count, options, given or {})
        return build

    return register


def lines(*parts):
    """Each part is a line, or several."""
    flat = [line for part in parts for line in ([part] if isinstance(part, str) else part)]
    return "\n".join(flat) + "\n"


def rows(pattern, times, x=X, y=Y):
    """A line for each time `t`, with its position `i` and its values `x` and `y`."""
    stamps = [time.start_time if isinstance(time, pd.Period) else time for time in times]
    return [
        pattern.format(t=stamp, p=time, i=i, x=x[i], y=y[i])
        for i, (stamp, time) in enumerate(zip(stamps, times, strict=True))
    ]


def hours_from_one(pattern):
    """As `rows` for `HOURS`, with `h` from 1 to 24."""
    return [pattern.format(t=t, h=t.hour + 1, x=X[i], y=Y[i]) for i, t in enumerate(HOURS)]


def across(mark, *parts):
    """One line. Each part is a cell, or several."""
    cells = [cell for part in parts for cell in ([part] if isinstance(part, str) else part)]
    return mark.join(map(str, cells))


def marked(values, **marks):
    """With the text `at_3` in the place of the value at 3, and so on. `{}` is that value."""
    changed = {int(key.removeprefix("at_")): text for key, text in marks.items()}
    return [changed.get(i, "{}").format(value) for i, value in enumerate(values)]


def commas(values):
    """With decimal commas."""
    return [str(value).replace(".", ",") for value in values]


def chunks(values, size, count):
    """The rows of a grid."""
    return [values[i * size : (i + 1) * size] for i in range(count)]


def workbook(sheets, change=None):
    """An xlsx file with these rows on each sheet. `change` may edit the book."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, sheet_rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in sheet_rows:
            sheet.append(list(row))
    if change:
        change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
