"""Reading a column of times, and writing times again in one plain form."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice
from typing import Any

import numpy as np

from timegrain._checks import shown
from timegrain._errors import InputError
from timegrain._grid import grid_of
from timegrain._reading.forms import is_date, parse

_COUNT = re.compile(r"[+-]?\d{1,18}(\.0*)?")
_NUMBER = re.compile(r"[+-]?\d{1,18}(\.\d*)?")
_ISO = re.compile(
    r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,6})?)?)?"
)
_YEAR, _MONTH = r"((?:1[5-9]|2[01])\d\d)", "(0[1-9]|1[0-2])"
# Dates that pass for numbers, if the whole column is written so.
_COMPACT = [
    (re.compile(rf"{_YEAR}{_MONTH}([0-3]\d)"), r"\1-\2-\3"),
    (re.compile(rf"{_YEAR}\.?{_MONTH}"), r"\1-\2"),
    (re.compile(rf"{_MONTH}\.{_YEAR}"), r"\2-\1"),
]
# The range in which a number in a column of dates counts some unit from an origin.
_EPOCHS = [
    (1e4, 7e4, "1899-12-30", 86_400, "a spreadsheet's day numbers"),
    (1e8, 5e9, "1970-01-01", 1, "seconds since 1970"),
    (1e11, 5e12, "1970-01-01", 1e-3, "milliseconds since 1970"),
]
_LATEST_SHORT_YEAR = 2049


@dataclass(frozen=True)
class Times:
    """As in `_grid`. The `form` is "number", "year", "half", "quarter", "month", "week", "date",
    "time", or "zoned" for times with an offset."""

    clock: Any
    moments: Any
    form: str

    def __getitem__(self, rows: Any) -> Times:
        return replace(self, clock=self.clock[rows], moments=self.moments[rows])

    def labels(self) -> list[Any]:
        clock, form = self.clock, self.form
        if form == "number":
            return list(clock.tolist())
        if form in ("year", "half", "quarter"):
            years, months = divmod(clock.astype("M8[M]").astype(int) + 12 * 1970, 12)
            letter, parts = form[0].upper(), months // (3 if form == "quarter" else 6) + 1
            pairs = zip(years.tolist(), parts.tolist(), strict=True)
            return [year if form == "year" else f"{year}{letter}{part}" for year, part in pairs]
        if form == "week":
            weeks = map(date.isocalendar, clock.astype("M8[D]").tolist())
            return [f"{week.year}-W{week.week:02}" for week in weeks]
        whole = (clock == clock.astype("M8[s]")).all()
        unit = {"month": "M", "date": "D"}.get(form, "s" if whole else "us")
        texts = list(map(str, clock.astype(f"M8[{unit}]")))
        if form != "zoned":
            return texts
        offsets = (clock - self.moments).astype("m8[m]").astype(int).tolist()
        signed = (("-" if ahead < 0 else "+", *divmod(abs(ahead), 60)) for ahead in offsets)
        return [
            f"{text}{sign}{hours:02}:{minutes:02}"
            for text, (sign, hours, minutes) in zip(texts, signed, strict=True)
        ]


def read_times(
    cells: list[str], lines: Sequence[int], dated: bool, day_first: bool | None, notes: list[str]
) -> Times | None:
    """None if they are in no known form. `dated` says that the column's name promises dates."""

    def refuse(row: int, cause: str) -> InputError:
        return InputError(f"the time {shown(cells[row])} on line {lines[row]} {cause}")

    sample, texts = cells[:: len(cells) // 200 + 1], cells
    for pattern, form in _COMPACT:
        if all(map(pattern.fullmatch, cells)):
            texts = sample = [pattern.sub(form, cell) for cell in cells]
    if _are_fiscal_years(cells):
        texts = sample = [cell[:4] for cell in cells]
        notes.append(f"A year such as {cells[0]!r} is labelled by its start.")
    if 2 * sum(bool(_NUMBER.fullmatch(text)) for text in sample) > len(sample):
        if (
            row := next((t for t, text in enumerate(texts) if not _NUMBER.fullmatch(text)), -1)
        ) >= 0:
            raise refuse(row, "is unlike the others; mend or remove that row")
        return _counted(texts, dated, notes)
    if all(map(_ISO.fullmatch, texts)):
        try:
            return _with_form(np.array(texts, "M8[us]"), "date")
        except ValueError:
            pass  # The slower way says which one is impossible.
    if 2 * sum(map(is_date, sample[:400])) <= len(sample[:400]):
        return None
    return _dated(texts, day_first, refuse, notes)


def _are_fiscal_years(cells: list[str]) -> bool:
    matches = (re.fullmatch(r"(\d{4})[-/–](?:\d\d)?(\d\d)", cell) for cell in cells)
    return all(match and (int(match[1]) + 1) % 100 == int(match[2]) for match in matches)


def _counted(texts: list[str], dated: bool, notes: list[str]) -> Times:
    whole = all(map(_COUNT.fullmatch, texts))
    numbers = np.array(
        [text.partition(".")[0] for text in texts] if whole else texts, np.int64 if whole else float
    )
    if whole and numbers.min() >= 1000 and numbers.max() < 3000:
        years = (numbers - 1970).astype("M8[Y]").astype("M8[us]")
        return Times(years, years, "year")
    for low, high, origin, seconds, name in _EPOCHS if dated else ():
        if low < numbers.min() and numbers.max() < high:
            notes.append(f"The times were read as {name}.")
            ticks = np.round(numbers * seconds) * 1e6 if seconds >= 1 else numbers * 1000
            return _with_form(np.datetime64(origin, "us") + ticks.astype("m8[us]"), "date")
    return Times(numbers, numbers, "number")


def _with_form(clock: Any, form: str, moments: Any = None) -> Times:
    timed = form == "date" and (clock != clock.astype("M8[D]")).any()
    return Times(clock, clock if moments is None else moments, "time" if timed else form)


def _dated(
    texts: list[str],
    day_first: bool | None,
    refuse: Callable[[int, str], InputError],
    notes: list[str],
) -> Times:
    distinct = {text: i for i, text in enumerate(dict.fromkeys(texts))}
    fields, forms = np.empty((len(distinct), 5), np.int64), dict[tuple[str, bool], str]()
    for text, i in distinct.items():
        if (written := parse(text)) is None:
            raise refuse(texts.index(text), "is unlike the others; mend or remove that row")
        fields[i] = (*written[1:5], written.offset or 0)
        forms.setdefault((written.form, written.offset is not None), text)
    if len(forms) > 1:
        cause = f"is not written like {shown(texts[0])}; write all the times in one way"
        raise refuse(texts.index(next(islice(forms.values(), 1, None))), cause)
    ((form, zoned),), rows = (
        forms,
        np.fromiter(map(distinct.__getitem__, texts), np.intp, len(texts)),
    )
    year, month, day, clock, offset = fields.T
    if year.max() < 100:
        year = _whole_years(year)
        notes.append(f"The two-digit years were read as {year.min()} to {year.max()}.")
    unsure = form in ("either", "dotted")
    days = _days(year, month, day)
    if unsure:
        swapped = _days(year, day, month)
        if day_first is None:
            day_first = _is_day_first(days, swapped, form == "dotted", notes)
        if day_first is None:
            row = int((days != swapped)[rows].argmax())
            raise refuse(
                row,
                "is ambiguous: its day or its month may be first; "
                "pass --day-first or --month-first",
            )
        days = days if day_first else swapped
    if np.isnat(days).any():
        order = f" with the {'day' if day_first else 'month'} first" * unsure
        raise refuse(int(np.isnat(days)[rows].argmax()), f"is no possible date{order}; mend it")
    clock = days + clock.astype("m8[us]")
    form = "zoned" if zoned else "date" if unsure else form
    return _with_form(clock[rows], form, (clock - offset.astype("m8[m]"))[rows])


def _whole_years(years: Any) -> Any:
    """As one unbroken run."""
    seen = np.unique(years)
    gaps = np.diff(seen, append=seen[0] + 100)
    if gaps.max() > 1:
        years = (years - seen[gaps.argmax()] - 1) % 100 + seen[gaps.argmax()] + 1
    else:
        years = np.unwrap(years, period=100)
    return years + (_LATEST_SHORT_YEAR - years.max()) // 100 * 100


def _days(year: Any, month: Any, day: Any) -> Any:
    """NaT for any that does not exist."""
    months = (12 * (year - 1970) + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1)
    possible = (month >= 1) & (month <= 12) & (days.astype("M8[M]") == months) & (year >= 100)
    return np.where(possible, days, np.datetime64("NaT"))


def _is_day_first(day_first: Any, month_first: Any, dotted: bool, notes: list[str]) -> bool | None:
    faults = [np.isnat(days).sum() for days in (day_first, month_first)]
    if any(faults) or dotted or (day_first == month_first).all():
        return bool(faults[0] <= faults[1])
    steady = []
    for days in map(np.unique, (day_first, month_first)):
        grid = grid_of(days, days)
        steady.append(grid is not None and grid.rows[-1] < 1.2 * len(days))
    if steady[0] == steady[1]:
        return None
    first = "day" if steady[0] else "month"
    notes.append(
        f"The dates were read with the {first} first, since only that spaces them evenly; "
        "--day-first or --month-first can settle it."
    )
    return steady[0]
