"""Times that only their column or their file makes plain, written out in full."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cells import Cells, Digits
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading.axes import SAMPLE
from timegrain._io.reading.half_converted import in_one_order, with_centuries
from timegrain._io.reading.names import role_in_name, speaks_of_time
from timegrain._io.reading.parts import part_of_time
from timegrain._time.forms import annotated_form, without_first_day
from timegrain._time.parse import are_compact_dates
from timegrain._time.yearless import MonthDay, lacks_years, month_day, steps_between, years_from

if TYPE_CHECKING:
    from timegrain._io.reading.options import Options
    from timegrain._io.reading.table import Table

_YEAR = r"(?P<year>(?:1[5-9]|2[01])\d\d)"
_YEAR_AND_NUMBER = re.compile(rf"{_YEAR}[-/ ]?(?P<number>[0-5]\d|(?<=[-/ ])\d)")
_YEAR_AND_QUARTER = re.compile(rf"{_YEAR}[-.:/ ]?0?(?P<number>[1-4])")
_YEAR_AND_FOURTH = re.compile(rf"{_YEAR}[. ] ?(?P<number>[1-4])/4")
_MONTHS_OF_QUARTER = re.compile(
    rf"(?:{_YEAR}[/年] ?)?"
    r"(?:(0?1[-~～] ?0?3)|(0?4[-~～] ?0?6)|(0?7[-~～] ?0?9)|(10[-~～]12))[.月]?期?"
)
_YEAR_AND_S = re.compile(rf"{_YEAR}[- ]?S(?P<number>[0-5]?[0-9])", re.IGNORECASE)
_GROUPED_YEAR = re.compile(r"([12])[., ]([0-9]{3})")
_CODED_DATE = re.compile(r"(?P<code>[A-Za-z][A-Za-z0-9]*[-_:])(?P<date>[0-9]{6}(?:[0-9]{2})?)")
# From 2001 to 2065.
_FINE_STAMP = re.compile(r"[12][0-9]{15}(?:[0-9]{3})?")
_DIGITS_OF_MICROSECONDS = 16
_YEAR_OR_MONTH = re.compile(rf"{_YEAR}(?P<month>0[1-9]|1[0-2])?")
_DECIMAL_YEAR = re.compile(rf"{_YEAR}(?:[.,](?P<fraction>\d+))?")
_DAY_IN_REMARK = re.compile(rf"(?<!\d){_YEAR}-?(?P<month>[01]\d)-?(?P<day>[0-3]\d)(?!\d)")
_MONTH_AND_SHORT_YEAR = re.compile(r"(?P<month>0?[1-9]|1[0-2])/(?P<year>[0-9]{2})")
_MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEK_NAME = re.compile(r"week|woche|semaine|semana", re.IGNORECASE)
_QUARTER_NAME = re.compile(r"quart|qtr|trimest", re.IGNORECASE)
_DAY_NAME = re.compile(r"\bday\b", re.IGNORECASE)
# The middle of a month lies half a step from its start, and its rounding a little further.
_SLACK_IN_STEPS = 0.15


class _Zone(NamedTuple):
    """Its two names, and the hours that it is ahead of UTC in winter."""

    winter: str
    summer: str
    hours: int


_ZONES = [
    *(
        _Zone(f"{x}ST", f"{x}DT", hours)
        for x, hours in zip("AECMP", range(-4, -9, -1), strict=True)
    ),
    *(_Zone(f"{x}ET", f"{x}EST", hours) for hours, x in enumerate("WCE")),
    _Zone("GMT", "BST", 0),
    _Zone("AEST", "AEDT", 10),
    _Zone("NZST", "NZDT", 12),
]


def respelt(cells: Cells, name: str, table: Table, options: Options, notes: list[str]) -> Cells:
    """The cells as they are, unless one of these readings fits all of them."""
    return (
        _short_months(cells, name)
        or _with_years(cells, options, notes)
        or with_centuries(cells)
        or in_one_order(cells, options.day_first, notes)
        or _with_offsets(cells)
        or _by_last_days(cells)
        or _numbered_parts(cells, name)
        or _quarters_of_months(cells)
        or _weeks_by_letter(cells)
        or _grouped_years(cells, name)
        or _coded_dates(cells)
        or _fine_stamps(cells, name, notes)
        or _months_among_years(cells)
        or _decimal_years(cells, notes)
        or _days_from_start(cells, name, table.remarks, notes)
        or cells
    )


def _all_matches(pattern: re.Pattern[str], cells: Cells) -> list[re.Match[str]]:
    """One for each distinct text, or none."""
    if not pattern.fullmatch(cells.text(0)) or not pattern.fullmatch(cells.text(len(cells) - 1)):
        return []
    matches = list(filter(None, map(pattern.fullmatch, cells.distinct.texts)))
    return matches if len(matches) == len(cells.distinct.texts) else []


def _for_each_row(cells: Cells, distinct_texts: list[str]) -> Cells:
    return Cells.of(distinct_texts)[cells.distinct.codes.astype(np.int64)]


def _short_months(cells: Cells, name: str) -> Cells | None:
    """Such as 12/20 and then 01/21, if they step by a month."""
    matches = _all_matches(_MONTH_AND_SHORT_YEAR, cells)
    months = [12 * int(match["year"]) + int(match["month"]) for match in matches]
    has_years = len({match["year"] for match in matches}) > 1
    is_monthly = set(np.diff(months).tolist()) in ({1}, {-1})
    if not is_monthly or not (has_years or role_in_name(name) == "month"):
        return None
    return _for_each_row(
        cells, [f"{_MONTH_NAMES[int(x['month']) - 1]}-{x['year']}" for x in matches]
    )


def _with_offsets(cells: Cells) -> Cells | None:
    """Where a zone's name changes with the season, it alone tells two times of 02:30 apart."""
    names = {shape.rpartition(" ")[2] for shape in cells.shapes.texts}
    zone = next((zone for zone in _ZONES if names == {zone.winter, zone.summer}), None)
    if zone is None:
        return None
    offsets = {zone.winter: f"{zone.hours:+03}:00", zone.summer: f"{zone.hours + 1:+03}:00"}
    return cells.mapped(lambda cell: re.sub(r" ?(\S+)$", lambda name: offsets[name[1]], cell))


def _by_last_days(cells: Cells) -> Cells | None:
    """Stretches such as "Nov 7 - 13, 2022", among which one over New Year has both its years."""

    def remark_of(text: str) -> str:
        form = annotated_form(text)
        return "" if form is None else form.remark

    if not {"days", "range"} <= set(map(remark_of, cells.shapes.texts[:SAMPLE])):
        return None
    return cells.mapped(lambda x: without_first_day(x) if remark_of(x) == "range" else x)


def _numbered_parts(cells: Cells, name: str) -> Cells | None:
    """Such as 202453 for a week, 202413 for a whole year, or 2024.3 and 2024.3/4 for a quarter."""
    fourths = _all_matches(_YEAR_AND_FOURTH, cells)
    if len({match["number"] for match in fourths}) > 1:
        return _for_each_row(cells, [f"{x['year']}Q{x['number']}" for x in fourths])
    quarters = _all_matches(_YEAR_AND_QUARTER, cells)
    numbers = {match["number"] for match in quarters}
    has_years = len({match["year"] for match in quarters}) > 1
    if quarters and (_QUARTER_NAME.search(name) or (has_years and len(numbers) == 4)):
        return _for_each_row(cells, [f"{x['year']}Q{x['number']}" for x in quarters])
    matches = _all_matches(_YEAR_AND_NUMBER, cells)
    parts = {int(match["number"]) for match in matches}
    is_fiscal = all((int(x["year"]) + 1) % 100 == int(x["number"]) for x in matches)
    if not matches or 0 in parts or max(parts) > 53 or is_fiscal:
        return None
    if _WEEK_NAME.search(name) or parts >= set(range(13, 53)):
        return _for_each_row(cells, [f"{x['year']}W{x['number']}" for x in matches])
    if parts == set(range(1, 14)) or (max(parts) <= 12 and " " in cells.text(0)):
        months = [f"{x['year']}M{x['number']}".removesuffix("M13") for x in matches]
        return _for_each_row(cells, months)
    return None


def _quarters_of_months(cells: Cells) -> Cells | None:
    """Such as "2019/ 1- 3.", and then "4- 6." without its year."""
    matches = _all_matches(_MONTHS_OF_QUARTER, cells)
    if not matches or not matches[0]["year"]:
        return None
    years = _for_each_row(cells, [match["year"] or "" for match in matches]).filled_down()
    quarters = [str((match.lastindex or 0) - 1) for match in matches]
    return years.joined("Q", _for_each_row(cells, quarters))


def _weeks_by_letter(cells: Cells) -> Cells | None:
    """The S of "2024-S03" is for "semaine" or "semana", if there are more than a year's halves."""
    matches = _all_matches(_YEAR_AND_S, cells)
    if not any(int(match["number"]) > 3 for match in matches):
        return None
    return _for_each_row(cells, [f"{x['year']}W{x['number']}" for x in matches])


def _grouped_years(cells: Cells, name: str) -> Cells | None:
    """Such as 2.019, as a spreadsheet formats any number."""
    matches = _all_matches(_GROUPED_YEAR, cells) if role_in_name(name) == "year" else []
    return _for_each_row(cells, ["".join(x.groups()) for x in matches]) if matches else None


def _coded_dates(cells: Cells) -> Cells | None:
    """Such as "ZR-202401", if all have the same code."""
    matches = _all_matches(_CODED_DATE, cells)
    if len({match["code"] for match in matches}) != 1:
        return None
    dates = _for_each_row(cells, [match["date"] for match in matches])
    return dates if are_compact_dates(dates) else None


def _fine_stamps(cells: Cells, name: str, notes: list[str]) -> Cells | None:
    """Microseconds or nanoseconds since 1970."""
    shapes = cells.shapes.texts
    if len(shapes) > 1 or not speaks_of_time(name) or not _all_matches(_FINE_STAMP, cells):
        return None
    is_finest = len(shapes[0]) > _DIGITS_OF_MICROSECONDS
    notes.append(f"The times were read as {'nano' if is_finest else 'micro'}seconds since 1970.")
    microseconds = cells.integers([Digits(0, _DIGITS_OF_MICROSECONDS)])
    return Cells.of(np.datetime_as_string(microseconds.astype("M8[us]")).tolist())


def _months_among_years(cells: Cells) -> Cells | None:
    """Such as 202401, in a column that has 2024 too."""
    matches = _all_matches(_YEAR_OR_MONTH, cells)
    if len({bool(match["month"]) for match in matches}) < 2:
        return None
    return _for_each_row(cells, ["-".join(filter(None, match.groups())) for match in matches])


def _decimal_years(cells: Cells, notes: list[str]) -> Cells | None:
    """Such as 1990.042 or 1990.25, if they keep to months or quarters. 1990.1 may be October."""
    matches = _all_matches(_DECIMAL_YEAR, cells)
    fractions = np.array([float(f"0.{match['fraction'] or 0}") for match in matches])
    if not fractions.any():
        return None
    years = [match["year"] for match in matches]
    hundredths = np.round(100 * fractions, 6)
    if np.isin(hundredths, range(1, 13)).all() and hundredths.min() < 10:
        return _for_each_row(
            cells, [f"{y}M{n:.0f}" for y, n in zip(years, hundredths, strict=True)]
        )
    for letter, count in (("Q", 4), ("M", 12)):
        for shift in (0, 0.5):
            places = count * fractions - shift
            parts = np.round(places).astype(np.int64)
            is_whole = np.abs(places - parts).max() <= _SLACK_IN_STEPS and parts.max() < count
            if is_whole and parts.min() >= 0 and 2 * len(set(parts)) > count:
                notes.append(f"A time such as {quoted(cells.text(0))} was read as a decimal year.")
                texts = [f"{y}{letter}{n + 1}" for y, n in zip(years, parts, strict=True)]
                return _for_each_row(cells, texts)
    return None


def _days_from_start(cells: Cells, name: str, remarks: list[str], notes: list[str]) -> Cells | None:
    """Days that are counted from 0, between two dates that the lines above them give."""
    if (
        not _DAY_NAME.search(name)
        or not cells.shapes.where(re.compile("[0-9]{1,5}").fullmatch).all()
    ):
        return None
    stated = ["-".join(x.groups()) for remark in remarks for x in _DAY_IN_REMARK.finditer(remark)]
    counts = np.array(cells.texts(), np.int64)
    try:
        start, end = np.array(stated[:2], "M8[D]")
    except ValueError:
        return None
    if counts.min() != 0 or start + counts.max() != end:
        return None
    notes.append(f"The days were counted from {start}, which the file gives as their start.")
    return Cells.of(list(map(str, start + counts)))


def _with_years(cells: Cells, options: Options, notes: list[str]) -> Cells | None:
    """Days or months that have no year get one from --year, and else a note that names it."""
    dates = _month_days(cells, options.day_first)
    if dates is None or (
        options.year is None and month_day(cells.text(0)) and not lacks_years(cells)
    ):
        return None
    if options.year is None:
        notes.append("The times have no year; --year can give that of the earliest.")
        return None
    if not 1000 <= options.year <= 9000:
        raise InputError(f"--year must have four digits, not {options.year}")
    codes = cells.distinct.codes
    months = np.array([date.month for date in dates])[codes]
    days = np.array([date.day for date in dates])[codes]
    years = years_from(options.year, months, np.maximum(days, 1))
    rows = zip(years.tolist(), (dates[code] for code in codes.tolist()), strict=True)
    return Cells.of(
        [f"{y}-{x.month}-{x.day}{x.clock}" if x.day else f"{y}M{x.month}" for y, x in rows]
    )


def _month_days(cells: Cells, day_first: bool | None) -> list[MonthDay] | None:
    """For each distinct text. A month by itself has the day 0."""

    def read(text: str) -> MonthDay | None:
        part = part_of_time(text)
        is_month = part is not None and part.role == "month"
        return MonthDay(int(part.text), 0, "", True) if part and is_month else month_day(text)

    if read(cells.text(0)) is None:
        return None
    dates = list(filter(None, map(read, cells.distinct.texts)))
    if len(dates) < len(cells.distinct.texts):
        return None
    if dates[0].is_named:
        return dates
    swapped = [date._replace(month=date.day, day=date.month) for date in dates]
    if day_first is not None:
        return dates if day_first else swapped
    return min(dates, swapped, key=_disorder)


def _disorder(dates: list[MonthDay]) -> tuple[bool, float]:
    """Of the two orders of day and month, the right one is possible and has the shorter steps."""
    months = np.array([date.month for date in dates])
    days = np.array([date.day for date in dates])
    return bool(months.max() > 12), float(np.abs(steps_between(months, days)).sum())
