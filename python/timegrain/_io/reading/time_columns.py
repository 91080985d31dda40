"""Choosing the columns that give the times."""

from __future__ import annotations

import re

import numpy as np

from timegrain._base.cells import Cells
from timegrain._base.errors import InputError
from timegrain._io.reading.axes import (
    SAMPLE,
    YEARS,
    YEARS_COMPARED,
    are_steady_years,
    has_long_numbers,
    is_count,
    years_in,
)
from timegrain._io.reading.kinds import DATE, NUMBER, PART, TEXT, VALUE, YEAR, holds, kinds_of
from timegrain._io.reading.names import role_in_name, speaks_of_time
from timegrain._io.reading.part_columns import (
    UNNAMED_PARTS,
    TimeColumns,
    after_year,
    calendar_parts,
    is_monthly,
    lone_part_of_year,
    parts_among,
    role_of,
    small_numbers,
    unnamed_parts,
    with_finer_parts,
)
from timegrain._io.reading.parts import Role, is_code
from timegrain._io.reading.spellings import is_plain
from timegrain._io.reading.table import Column, Table
from timegrain._time.parse import are_compact_dates, is_fiscal_year
from timegrain._time.words import time_role

_YEAR_AND_PART = re.compile(r"(?:1[5-9]|2[01])\d\d(?:[0-5]\d|\.(?:0\d|1[0-2]))\D*")
# A column counts if at least this share of its steps are the same.
_COUNTING_SHARE = 0.8


def time_columns(table: Table, free: list[int]) -> TimeColumns:
    """Among the `free` columns, one of times, or several that are parts of them, or none."""
    if table.is_across:
        free = [i for i in free if i == 0 or (i == 1 and _is_second_heading(table))]
    parts = parts_among(table, free)
    date = _date_column(table, free)
    is_moving = date is not None and table.columns[date].varies
    year = None if is_moving else _year_column(table, free)
    if date is not None and after_year(parts) and _holds_fiscal_years(table.columns[date]):
        year = date
    if date is not None and year is None:
        return with_finer_parts(table, date, parts, free)
    if year is not None:
        by_place = unnamed_parts(table, year, free) or calendar_parts(table, year, free)
        parts = by_place | {role: i for role, i in parts.items() if i != year}
        chosen = after_year(_needed_parts(table, year, parts))
        is_named = time_role(table.columns[year].name)
        if not is_named and not chosen:
            year = next((i for i in free if time_role(table.columns[i].name) == "date"), year)
        return {"year": year, **chosen} if chosen else {"date": year}
    if "month" in parts and "day" in parts:
        return after_year(parts)
    lone = _lone_column(table, free)
    return {} if lone is None else {"date": lone}


def _needed_parts(table: Table, year: int, parts: TimeColumns) -> TimeColumns:
    """Where no year repeats, small numbers under "mm" or "Day cases" are a series."""
    if not parts or len(table.columns[year].cells.distinct.texts) < len(table.lines):
        return parts

    def is_series(column: Column) -> bool:
        return column.share(NUMBER) > 0.5 and not time_role(column.name) and column.varies

    return {role: i for role, i in parts.items() if not is_series(table.columns[i])}


def stated_time_columns(table: Table, stated: list[int]) -> TimeColumns:
    """The role of each column that the user names. One that shows none is the next finer part."""
    if len(stated) == 1:
        return {"date": stated[0]}
    date = next((i for i in stated if holds_dates(table.columns[i])), None)
    year = _year_column(table, stated)
    whole = next(i for i in (date, year, stated[0]) if i is not None)
    others = [i for i in stated if i != whole]
    roles: TimeColumns = {"year" if date is None else "date": whole}
    parts = parts_among(table, others)
    next_role: Role = "month"
    if date is not None:
        next_role = "day" if is_monthly(table.columns[date].cells) else "hour"
    spare = [role for role in UNNAMED_PARTS[UNNAMED_PARTS.index(next_role) :] if role not in parts]
    unknown = [i for i in others if i not in parts.values()]
    if len(unknown) > len(spare):
        raise InputError("--time names too many columns; give at most year,month,day,hour,minute")
    if date is None and len(others) == len(unknown) == 1:
        spare = [lone_part_of_year(table.columns[unknown[0]].cells) or "month"]
    roles |= parts | dict(zip(spare, unknown, strict=False))
    return dict(sorted(roles.items(), key=lambda pair: stated.index(pair[1])))


def counts_whole_numbers(cells: Cells) -> bool:
    """Whether they mostly go up, or down, by one step."""
    return cells.text(0).isdecimal() and is_count(cells, _COUNTING_SHARE)


def _is_second_heading(table: Table) -> bool:
    """In a turned table, whether the second column holds the months, say, of the first."""
    is_repeated = 2 * len(table.columns[0].cells.distinct.texts) <= len(table.lines)
    second = table.columns[1]
    return second.share(PART) > 0.5 or (is_repeated and small_numbers(second.cells) is not None)


def holds_dates(column: Column) -> bool:
    """Whether it has dates or periods, which may be written as numbers."""
    if column.share(DATE) > 0.5:
        return True
    sample = column.cells.sample(SAMPLE)
    if column.share(NUMBER) == 1 and not column.share(YEAR) and not _may_be_stamp(sample.text(0)):
        return False
    if _may_be_stamp(sample.text(0)) and are_compact_dates(sample):
        return True
    numbered = sum(1 for text in sample.texts() if _YEAR_AND_PART.fullmatch(text))
    if numbered > 0.9 * len(sample) or (2 * numbered > len(sample) and column.share(YEAR) == 1):
        first = column.cells[:SAMPLE]
        return speaks_of_time(column.name) or is_count(first[first.shapes.where(is_plain)])
    # Years with their quarters or months among them.
    kinds = kinds_of(column.cells) if column.share(DATE | PART) > 0 else np.zeros(1, np.uint8)
    return column.share(DATE | YEAR | PART) > 0.5 and bool(holds(kinds, DATE | YEAR).any())


def _may_be_stamp(text: str) -> bool:
    """Whether it is as long as 20240131, or like 01.2024. Six digits are as often a value."""
    return len(text) >= len("20240131") or (len(text) == len("01.2024") and text[2] == ".")


def _holds_fiscal_years(column: Column) -> bool:
    return all(map(is_fiscal_year, filter(None, column.cells.sample(SAMPLE).texts())))


def _date_column(table: Table, free: list[int]) -> int | None:
    def merit(i: int) -> tuple[bool, bool, bool]:
        column = table.columns[i]
        is_full = bool(column.cells.sample(SAMPLE).filled.mean() > 0.9)
        return column.varies, bool(time_role(column.name)), is_full

    dated = [i for i in free if holds_dates(table.columns[i])]
    return dated[0] if len(dated) == 1 else max(dated, key=merit, default=None)


def _year_column(table: Table, free: list[int]) -> int | None:
    """One that is called so, or else one of the first numeric columns if it runs like years."""
    named = [i for i in free if time_role(table.columns[i].name) == "year"]
    if named:
        return named[0]
    numeric = [i for i in free if table.columns[i].share(VALUE | YEAR) > 0.5]
    with_years = (i for i in free if table.columns[i].share(YEAR) > _COUNTING_SHARE)
    return next((i for i in with_years if _runs_like_years(table, i, free, numeric)), None)


def _runs_like_years(table: Table, position: int, free: list[int], numeric: list[int]) -> bool:
    column = table.columns[position]
    first = column.cells[:YEARS_COMPARED]
    cells = first[holds(kinds_of(first), YEAR)]
    years = years_in(cells)
    if not len(cells) or has_long_numbers(cells) or int(np.median(years)) not in YEARS:
        return False
    is_called_year = role_in_name(column.name) == "year" and column.name.isalpha()
    if is_called_year or (table.is_across and position == 0):
        return True
    is_called_time = speaks_of_time(column.name)
    if np.ptp(years) > 0:
        is_in_place = position in numeric[:2] and position != free[-1]
        is_steady = are_steady_years(years, may_skip=is_called_time or position == 0)
        return (is_called_time or is_in_place) and is_steady
    # One year, with its months or days after it.
    if position != numeric[0] or position + 1 not in free:
        return False
    return not column.is_named or (is_called_time and bool(role_of(table.columns[position + 1])))


def _lone_column(table: Table, free: list[int]) -> int | None:
    """A column that is called a time, or the first if it counts or has labels such as "wk 1"."""
    named = [i for i in free if time_role(table.columns[i].name)]
    if named:
        return named[0]
    for i in free:
        column = table.columns[i]
        has_labels = _has_calendar_labels(column) or (i == 0 and _has_numbered_labels(column))
        if has_labels and column.varies:
            return i
        if speaks_of_time(column.name) and _runs_one_way(column):
            return i
    if 0 not in free:
        return None
    first = table.columns[0].cells
    is_decimal_year = re.fullmatch(r"(1[5-9]|2[01])\d\d[.,]\d+", first.text(len(first) // 2))
    if not counts_whole_numbers(first) and not (is_decimal_year and is_count(first)):
        return 0 if table.is_across else None
    # pandas writes its row numbers first, and then the years.
    counting = [i for i in free[:2] if counts_whole_numbers(table.columns[i].cells)]
    return next((i for i in counting if len(table.columns[i].cells.text(0)) == 4), 0)


def _has_calendar_labels(column: Column) -> bool:
    """Such as "January", "Sep 1" or "09:30"."""
    return column.share(PART) > _COUNTING_SHARE and not is_code(column.cells.text(0))


def _has_numbered_labels(column: Column) -> bool:
    has_digits = column.cells.sample(SAMPLE).shapes.where(lambda shape: re.search(r"\d", shape))
    return bool(has_digits.mean() > 0.5) and column.share(TEXT | DATE | PART) > 0.5


def _runs_one_way(column: Column) -> bool:
    texts = column.cells[:SAMPLE].texts()
    if column.share(NUMBER) < 1 or not all(map(is_plain, texts)):
        return False
    steps = np.diff(np.array(texts, float))
    return is_count(column.cells) or (
        len(steps) > 9 and bool((steps > 0).all()) and _is_stamp(texts)
    )


def _is_stamp(texts: list[str]) -> bool:
    """Whether they are as long as seconds since 1970, or their thousandths and so on."""
    return all(len(text.partition(".")[0]) in (10, 13, 16, 19) for text in texts)
