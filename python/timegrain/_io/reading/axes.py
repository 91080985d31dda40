"""Runs of times down a column. A table is the values that such a run indexes."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cells import Cells, Digits
from timegrain._io.reading.kinds import (
    DATE,
    GAP,
    NUMBER,
    PART,
    TEXT,
    VALUE,
    YEAR,
    holds,
)
from timegrain._io.reading.spellings import is_plain
from timegrain._time.parse import are_compact_dates
from timegrain._time.words import time_role

if TYPE_CHECKING:
    from timegrain._base.types import Flags, Integers
    from timegrain._io.reading.sheet import Sheet

SAMPLE = 500
"""So many cells show what a column holds."""
YEARS_COMPARED = 20_000
"""So many show whether years run steadily, even beside their hours."""
# Four digits outside this range are likelier a value than a year.
YEARS = range(1500, 2200)
# Censuses and projections step by a generation at most.
_LONGEST_STEP_IN_YEARS = 25
# Numbers are times if this share of their steps are alike. Values hardly ever are so steady, and
# times may lack a few rows or start again for another series.
_STEADY_SHARE = 0.7
# Fractions of a year are rounded, and months differ in length, so such steps vary by this share.
_SLACK = 0.2
_MONTH_LENGTHS = range(28, 32)
# Months without a year are times in this share of the rows, which leaves room for a total.
_PARTS_SHARE = 0.85
# Dates are written only now and then if their parts are over so many times as frequent.
_SPARSE_RATIO = 1.5
# Fewer times than this are a run only if they index a good share of the values.
_SHORTEST_SURE_RUN = 5
_INDEXED_SHARE = 0.3
# Fewer years in a row may be values.
FEWEST_SURE_ACROSS = 4
_STAMP = re.compile(r"[0-9]{10}(?:[0-9]{2}){0,2}")


class Axis(NamedTuple):
    """The columns that give the rows of a block their times."""

    columns: list[int]
    """The main one is first."""
    dated: Flags
    """Whether each row has a time, or a part of one."""
    is_calendar: bool
    """False for a mere count."""


def years_in(cells: Cells) -> Integers:
    """The first four digits of each."""
    return cells.integers([Digits(0, 4)] * len(cells.shapes.texts))


def has_long_numbers(cells: Cells) -> bool:
    """Whether some have more digits than a year, but for a program's ".0" or an ordinal's point."""
    is_long = cells.shapes.where(lambda shape: is_plain(shape) and len(shape) > 4)
    return not all(text.endswith((".0", ".")) for text in cells[is_long][:SAMPLE].texts())


def are_mostly_compact(cells: Cells) -> bool:
    """Whether those that are longer than a year are dates such as 202401, and are the most."""
    sample = cells.sample(SAMPLE)
    is_long = sample.shapes.where(lambda shape: is_plain(shape) and len(shape) > 4)
    return bool(2 * is_long.sum() > len(sample)) and are_compact_dates(sample[is_long])


def are_steady_years(years: Integers, *, may_skip: bool = True) -> bool:
    """Whether they mostly move by one step, or run one way if they `may_skip`."""
    steps = np.diff(years)
    moves = steps[steps != 0]
    if not len(moves):
        return False
    sizes, counts = np.unique(moves, return_counts=True)
    usual = sizes[counts.argmax()]
    if abs(usual) > _LONGEST_STEP_IN_YEARS:
        return False
    is_one_way = may_skip and (np.sign(moves) == np.sign(usual)).all()
    return bool(is_one_way or counts.max() >= _STEADY_SHARE * len(moves))


def is_count(cells: Cells, share: float = _STEADY_SHARE) -> bool:
    """Whether this share of its first numbers go up, or down, by about one step."""
    texts = [text.replace(",", ".") for text in cells[:SAMPLE].texts()]
    steps = [later - earlier for earlier, later in pairwise(map(float, filter(is_plain, texts)))]
    if not steps:
        return False
    ((usual, _),) = Counter(steps).most_common(1)
    slack = 0 if usual.is_integer() and abs(usual) not in _MONTH_LENGTHS else _SLACK * abs(usual)
    alike = sum(abs(step - usual) <= slack for step in steps)
    return usual != 0 and alike >= share * (len(texts) - 1)


def axis_down(sheet: Sheet) -> Axis | None:
    """That of a block of rows, if it has one."""
    search = _Search(sheet)
    columns = search.calendar_columns()
    if columns:
        dated = np.logical_or.reduce([search.times_in(column) for column in columns])
        # A row of several months is a header, whichever of them lies over the times.
        part_counts = holds(sheet.kinds, PART).sum(axis=1, dtype=np.int32)
        dated &= (part_counts < FEWEST_SURE_ACROSS) | holds(sheet.kinds[:, columns[0]], DATE | YEAR)
        return Axis(columns, dated | search.below_sparse_years(columns[0]), is_calendar=True)
    numbered = search.runs_of(NUMBER)
    for column in numbered:
        is_stamp = _stamps_in(sheet, column)
        if is_stamp is not None:
            return Axis([column], is_stamp, is_calendar=True)
    filled_columns = np.flatnonzero(sheet.kinds.any(axis=0))
    for column in numbered:
        is_number = holds(sheet.kinds[:, column], NUMBER)
        if column in filled_columns[:2] and is_count(sheet.column(column)[is_number]):
            return Axis([column], is_number, is_calendar=False)
    return None


def _stamps_in(sheet: Sheet, column: int) -> Flags | None:
    """The rows with a time such as 2024041612, if those are most of a column's numbers."""
    cells = sheet.column(column)
    if not _STAMP.fullmatch(cells.text(len(cells) // 2)):
        return None
    is_stamp = cells.shapes.where(_STAMP.fullmatch)
    sample = cells[is_stamp].sample(SAMPLE)
    is_most = 2 * is_stamp.sum() > holds(sheet.kinds[:, column], NUMBER).sum()
    is_moving = len(sample.distinct.texts) >= _SHORTEST_SURE_RUN
    return is_stamp if is_most and is_moving and are_compact_dates(sample) else None


def whole_time_columns(sheet: Sheet) -> list[int]:
    """Those that hold runs of dates or of years, from left to right."""
    return sorted(_Search(sheet).whole_times(every=True))


class _Search:
    """The runs down the columns of one block."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._first_value_column = int(holds(sheet.kinds, VALUE).any(axis=0).argmax())
        self._value_counts = holds(sheet.kinds, VALUE | GAP).sum(axis=1, dtype=np.int32)

    def calendar_columns(self) -> list[int]:
        """Those of dates or years, and then those of the parts that complete them."""
        whole = self.whole_times()
        parts = [column for column in self.runs_of(PART) if column not in whole]
        if not whole:
            return list(filter(self._holds_only_parts, parts))
        if len(whole) == 1 and not parts:
            return whole
        counts = {column: np.count_nonzero(self.times_in(column)) for column in whole + parts}
        # A few dates among the facts above a table are not its times.
        fullest = max(counts[column] for column in whole)
        whole = [column for column in whole if 2 * counts[column] > fullest] or whole
        # Beside a date in every row, a column such as 00:03:12 holds durations.
        has_dates = holds(self._sheet.kinds[:, whole[0]], DATE).any()
        return whole + [x for x in parts if not has_dates or counts[x] > _SPARSE_RATIO * fullest]

    def whole_times(self, *, every: bool = False) -> list[int]:
        """The columns of dates, or else the first of years. A date that never moves is none."""
        dates = []
        years: list[int] = []
        for column in self.runs_of(DATE | YEAR, also=PART):
            kinds = self._sheet.kinds[:, column]
            cells = self._sheet.column(column)[holds(kinds, DATE | YEAR)]
            if 2 * np.count_nonzero(holds(kinds, DATE)) > len(cells) or are_mostly_compact(cells):
                if len(cells) == 1 or len(cells.sample(SAMPLE).distinct.texts) > 1:
                    dates.append(column)
            elif (every or not years) and self._holds_years(column, cells):
                years.append(column)
        return dates + years if every else dates or years

    def runs_of(self, wanted: int, also: int = 0) -> list[int]:
        """The columns in which such cells, with those that are `also` allowed, index the values."""
        candidates = np.flatnonzero(holds(self._sheet.kinds, wanted).any(axis=0)).tolist()
        return [column for column in candidates if self._is_run(column, wanted, also)]

    def _holds_only_parts(self, column: int) -> bool:
        """Without a year beside them, "I" and "M1" are times only if nearly all cells are such."""
        kinds = self._sheet.kinds[:, column]
        is_part = holds(kinds, PART)
        # A header may have numbers too.
        start = 1 if time_role(self._sheet.column(column).text(0)) else 0
        labelled = np.count_nonzero(self._has_other_values(column)[start:])
        distinct = self._sheet.column(column)[is_part][:SAMPLE].distinct.texts
        return len(distinct) > 2 and bool(is_part.sum() > _PARTS_SHARE * labelled)

    def times_in(self, column: int) -> Flags:
        """Whether each row has a time there. One with words after it needs values beside it."""
        kinds = self._sheet.kinds[:, column]
        is_time = holds(kinds, DATE | PART)
        years = np.flatnonzero(holds(kinds, YEAR))
        found = years_in(self._sheet.column(column)[years])
        is_time[years] |= (found >= 1000) & (found < 3000)
        return is_time & (~holds(kinds, TEXT) | self._has_other_values(column))

    def below_sparse_years(self, column: int) -> Flags:
        """Rows whose time is written only above them, with a number for its part beside it."""
        kinds = self._sheet.kinds
        if column + 2 >= self._sheet.width:
            return np.zeros(self._sheet.height, bool)
        has_part = (kinds[:, column] == 0) & holds(kinds[:, column + 1], NUMBER)
        is_sparse = has_part.sum() > np.count_nonzero(kinds[:, column])
        below: Flags = has_part & is_sparse & np.logical_or.accumulate(self.times_in(column))
        return below

    def _has_other_values(self, column: int) -> Flags:
        own = holds(self._sheet.kinds[:, column], VALUE | GAP)
        has_others: Flags = self._value_counts > own
        return has_others

    def _is_run(self, column: int, wanted: int, also: int) -> bool:
        kinds = self._sheet.kinds[:, column]
        is_time = holds(kinds[self._has_other_values(column) & (kinds != 0)], wanted | also)
        count = int(np.count_nonzero(is_time))
        if count <= 1:
            return count == len(is_time) == 1
        extent = len(is_time) - int(is_time.argmax()) - int(is_time[::-1].argmax())
        return 2 * count > extent and count >= min(
            _SHORTEST_SURE_RUN, _INDEXED_SHARE * len(is_time)
        )

    def _is_called_year(self, column: int) -> bool:
        kinds = self._sheet.kinds[:, column]
        names = np.flatnonzero(kinds[: holds(kinds, YEAR).argmax()])[-1:]
        return any(time_role(name) == "year" for name in self._sheet.column(column)[names].texts())

    def _holds_years(self, column: int, cells: Cells) -> bool:
        if has_long_numbers(cells[:SAMPLE]):
            return False
        years = years_in(cells[:YEARS_COMPARED])
        plausible = years[(years >= YEARS.start) & (years < YEARS.stop)]
        if len(plausible) <= _STEADY_SHARE * len(years):
            return False
        if self._is_called_year(column):
            return True
        kinds = self._sheet.kinds
        is_first = column <= self._first_value_column
        if np.ptp(plausible) > 0:
            return are_steady_years(plausible, may_skip=is_first)
        # One year, with its months or days after it.
        return is_first and bool(holds(kinds[:, column : column + 2], PART | NUMBER).any())
