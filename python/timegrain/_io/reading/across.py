"""Runs of times across a row, and whether they or some down a column index the values."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.cells import Cells
from timegrain._io.reading.axes import (
    FEWEST_SURE_ACROSS,
    SAMPLE,
    YEARS,
    YEARS_COMPARED,
    Axis,
    are_mostly_compact,
    are_steady_years,
    axis_down,
    has_long_numbers,
    is_count,
    years_in,
)
from timegrain._io.reading.kinds import (
    DATE,
    GAP,
    MARKED,
    NUMBER,
    PART,
    TEXT,
    VALUE,
    WORDS,
    YEAR,
    Kinds,
    holds,
    in_each_row,
)
from timegrain._io.reading.names import role_in_name, speaks_of_time
from timegrain._io.reading.options import CHOICES
from timegrain._io.reading.parts import is_code
from timegrain._time.forms import annotated_form
from timegrain._time.words import time_role

if TYPE_CHECKING:
    from timegrain._base.types import Flags, Integers
    from timegrain._io.reading.sheet import Sheet

# In a sheet of at most so many rows, each is searched for years that follow each other.
_MOST_ROWS_SEARCHED = 2000
# So many values may run like years by chance.
_MOST_BY_CHANCE = 10
# The times across may come round so often, once for each measure.
_MOST_ROUNDS = 4
# What a time of each grain has so many of.
_PARTS_DOWN = {("year", 4): "quarter", ("month", 31): "day", ("day", 24): "hour"}


def axis_candidates(sheet: Sheet) -> Integers:
    """The rows that may have times across them, to judge by the kinds of their cells."""
    rows = np.flatnonzero(sheet.kinds.any(axis=1))
    kinds = sheet.kinds if len(rows) == sheet.height else sheet.kinds[rows]
    dates = holds(kinds, DATE)
    dates[:-1] &= ~dates[1:]
    years = holds(kinds, YEAR)
    year_counts = years.sum(axis=1, dtype=np.int32)
    years[1:] &= ~holds(kinds[:-1], NUMBER) | (np.diff(rows) > 1)[:, None]
    times = (dates | years).sum(axis=1, dtype=np.int32)
    parts = holds(kinds, PART).sum(axis=1, dtype=np.int32)
    parts[:-1] += parts[1:].copy()
    is_bare = ~((dates | years) & holds(kinds, TEXT)).any(axis=1)
    is_candidate = (times >= 2) | ((times == 1) & (parts >= 3) & is_bare)
    if len(rows) <= _MOST_ROWS_SEARCHED:
        for i in np.flatnonzero(year_counts >= FEWEST_SURE_ACROSS).tolist():
            is_candidate[i] |= counts_years(sheet.row(rows[i]), kinds[i])
    candidates: Integers = rows[is_candidate]
    return candidates


def times_across(sheet: Sheet) -> Flags | None:
    """The columns that the times of a block's first row head, if it is a row of times."""
    kinds = sheet.kinds[0]
    is_time = holds(kinds, DATE | YEAR)
    dated = np.flatnonzero(is_time)
    is_other_number = holds(kinds, NUMBER) & ~is_time
    if is_other_number[: dated[0]].any() or is_other_number.sum() > len(dated) // 4:
        return None
    is_time |= holds(kinds, PART) | (sheet.height > 1 and holds(sheet.kinds[1], PART))
    is_time[: dated[0]] = False
    heads_values = holds(sheet.kinds[1:SAMPLE, is_time], VALUE).any(axis=0)
    heads_words = holds(sheet.kinds[1:SAMPLE, is_time], TEXT | MARKED).any(axis=0)
    has_values = holds(sheet.kinds[1:, dated[0] :], VALUE).any()
    has_values &= heads_values.sum() >= (heads_words & ~heads_values).sum()
    times = sheet.row(0)[dated]
    if not has_values or (len(dated) > 1 and not _is_run_across(times, sheet, dated)):
        return None
    top = sheet.rows(slice(0, YEARS_COMPARED))
    down = axis_down(top)
    if down is not None and _outweighs(down, top, is_time):
        return None
    is_tall_and_bare = sheet.height > 2 * is_time.sum() + 1 and not sheet.kinds[1:, ~is_time].any()
    return None if is_tall_and_bare else is_time


def heads_undated_times(sheet: Sheet) -> bool:
    """Whether a block's first row has months, say, or numbers that it calls times, over series."""
    if sheet.height < 2 or np.count_nonzero(sheet.kinds[0]) <= FEWEST_SURE_ACROSS:
        return False
    headings = sheet.row(0)
    is_part = holds(sheet.kinds[0], PART) & ~headings.shapes.where(is_code)
    is_time = holds(sheet.kinds[0], NUMBER)
    if is_part.sum() >= FEWEST_SURE_ACROSS:
        is_time = is_part
    elif not (time_role(headings.text(0)) and is_time[1:].all() and is_count(headings[1:])):
        return False
    top = sheet.rows(slice(0, SAMPLE))
    labels = top.kinds[1:, : is_time.argmax()]
    has_dates = holds(labels, DATE | YEAR | PART).any()
    return bool(
        holds(labels, TEXT).any() and not has_dates and holds(top.kinds[1:, is_time], VALUE).any()
    )


def _is_run_across(times: Cells, sheet: Sheet, columns: Integers) -> bool:
    distinct = len(times.distinct.texts)
    has_parts = holds(sheet.kinds[:2], PART).sum() >= len(columns)
    is_grouped = bool((np.diff(times.distinct.codes.astype(np.int64)) >= 0).all())
    is_scattered = distinct * _MOST_ROUNDS < len(times) and not is_grouped
    if not has_parts and (distinct < 2 or is_scattered):
        return False
    if not _share_their_words(times[holds(sheet.kinds[0, columns], TEXT)], len(times)):
        return False
    if np.count_nonzero(holds(sheet.kinds[0], DATE)) > 1 or are_mostly_compact(times):
        return True
    if has_long_numbers(times) or (holds(sheet.kinds[0], DATE).any() and len(times) < 3):
        return False
    years = years_in(times)
    is_plausible = (years >= YEARS.start) & (years < YEARS.stop)
    if not is_plausible.all() or not (distinct == 1 or are_steady_years(years)):
        return False
    # A few numbers may look like years by chance, and then those below them do too.
    below = sheet.kinds[1:, columns]
    is_alike = 2 * holds(below, YEAR).sum() > holds(below, VALUE).sum()
    has_one_step = len(set(np.diff(years).tolist())) == 1
    return not is_alike or len(years) > _MOST_BY_CHANCE or (has_one_step and len(years) > 2)


def _share_their_words(worded: Cells, count: int) -> bool:
    """Headings such as "Census 1886" and "Survey 1889" name different things."""
    first_words = {re.split(r"[\W\d_]+", f" {shape}")[1] for shape in worded.shapes.texts}
    return 2 * len(worded) <= count or 2 * len(first_words) <= len(worded)


def _outweighs(down: Axis, sheet: Sheet, across: Flags) -> bool:
    """Whether the times down the block index it, and those across it only name its columns."""
    main = down.columns[0]
    count_across = int(across.sum())
    if not down.is_calendar:
        # Numbered lines, ages and the months of a year label series, and are no times.
        is_cycle = int(down.dated.sum()) in (12, 52, 53) and not holds(sheet.kinds[0], DATE).any()
        name = sheet.row(0).text(main)
        is_cycle |= _divides_times(name, int(down.dated.sum()), sheet.row(0)[across])
        is_other_count = (
            bool(name) and not speaks_of_time(name) and count_across >= FEWEST_SURE_ACROSS
        )
        return not (across[main] or is_cycle or is_other_count or _has_row_labels(sheet, across))
    kinds = sheet.kinds[1:, main]
    is_whole = holds(kinds, DATE | YEAR) & down.dated[1:]
    if across[main]:
        is_short = np.count_nonzero(holds(sheet.kinds[0], DATE | YEAR)) < FEWEST_SURE_ACROSS
        has_dates = 2 * holds(kinds, DATE).sum() > holds(kinds, DATE | VALUE).sum()
        return bool((has_dates or is_short) and (is_whole & _has_values_beside(sheet, main)).any())
    distinct = len(sheet.column(main)[1:][is_whole].distinct.texts)
    is_after_values = not across[main:].any() and not holds(kinds, DATE).any()
    if is_after_values and counts_years(sheet.row(0), sheet.kinds[0]):
        # Years after the values, such as that of the last survey, only speak of their series.
        return distinct >= count_across
    return bool(2 * distinct > is_whole.sum() > 1 or distinct >= count_across)


def _divides_times(name: str, count: int, times: Cells) -> bool:
    """Whether so many numbered rows are the parts of each time across, as hours are of days."""
    form = annotated_form(times.text(0))
    if form is None:
        return False
    grain = form.layout if form.layout in CHOICES["grain"] else "day"
    return _PARTS_DOWN.get((grain, count), "") == role_in_name(name)


def _has_values_beside(sheet: Sheet, column: int) -> Flags:
    """For each row but the first."""
    return in_each_row(holds(np.delete(sheet.kinds[1:], column, axis=1), VALUE | GAP))


def _has_row_labels(sheet: Sheet, across: Flags) -> bool:
    return bool(holds(sheet.kinds[1:SAMPLE, ~across], WORDS).any())


def counts_years(row: Cells, kinds: Kinds) -> bool:
    """Whether a row has several years that follow each other, which values never do by chance."""
    years = years_in(row[holds(kinds, YEAR)])
    steps = set(np.diff(years).tolist())
    return len(years) >= FEWEST_SURE_ACROSS and steps in ({1}, {-1}) and int(years[0]) in YEARS
