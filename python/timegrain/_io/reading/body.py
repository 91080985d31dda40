"""Which rows of a block are data. One that may be is kept, so that it is refused if it is none."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from timegrain._io.reading.axes import SAMPLE, are_steady_years, years_in
from timegrain._io.reading.kinds import (
    COMMENT,
    DATE,
    DATUM,
    GAP,
    NUMBER,
    PART,
    TEXT,
    VALUE,
    WORDS,
    YEAR,
    holds,
)
from timegrain._io.reading.names import is_summary, is_total, speaks_of_time
from timegrain._io.reading.spellings import rough_value
from timegrain._time.forms import annotated_form
from timegrain._time.parse import is_fiscal_year

if TYPE_CHECKING:
    from timegrain._base.types import Flags, Integers
    from timegrain._io.reading.axes import Axis
    from timegrain._io.reading.sheet import Sheet

_TWO_DIGITS = re.compile(r"\d\d")
_THREE_LETTERS = re.compile(r"[^\W\d]{3}")
# So many of a row's values are compared with their columns, in so many rows at either end.
_VALUES_COMPARED = 5
_EDGE_ROWS_COMPARED = 200
# The rows under headings are separate tables if this share of the headings start the times again.
_RESTARTING_SHARE = 0.8


def indexed_rows(sheet: Sheet, axis: Axis, *, is_across: bool = False) -> Integers:
    """Those from the first time to the last, without totals and remarks."""
    return _IndexedRows(sheet, axis, is_across).find()


class _IndexedRows:
    def __init__(self, sheet: Sheet, axis: Axis, is_across: bool) -> None:
        self._sheet = sheet
        self._is_across = is_across
        self._main = axis.columns[0]
        self._labels = sheet.column(self._main)
        self._values = holds(sheet.kinds, VALUE)
        self._values[:, axis.columns] = False
        self._has_values = self._values.any(axis=1) & ~holds(sheet.kinds[:, 0], COMMENT)
        self._is_summary = self._summaries(axis.dated)
        self._dated = axis.dated & ~self._is_summary
        if is_across:
            self._dated &= ~self._flag_rows()

    def find(self) -> Integers:
        dated = np.flatnonzero(self._dated)
        while len(dated) > 1 and self._is_title(int(dated[0]), dated[1:]):
            dated = dated[1:]
        if not len(dated):
            return dated
        dated = self._without_footnotes(dated)
        kept = self._dated | (self._has_values & ~self._is_summary)
        inside = dated[0] + np.flatnonzero(kept[dated[0] : dated[-1] + 1])
        return np.concatenate([self._above(inside), inside, self._below(inside)])

    def _without_footnotes(self, dated: Integers) -> Integers:
        """Those such as "2020, New method" have a time and words, and stand apart at the end."""
        kinds = self._sheet.kinds
        is_valued = self._has_values[dated]
        count = len(dated) - int(is_valued[::-1].argmax())
        tail = dated[count:]
        if self._is_across or not len(tail) or (np.diff(dated[:count]) > 1).all():
            return dated
        is_apart = np.logical_or.accumulate(np.diff(tail, prepend=dated[count - 1]) > 1)
        value_columns = self._values[dated[:SAMPLE]].any(axis=0)
        has_prose = (kinds[tail][:, value_columns] == TEXT).any(axis=1)
        is_note = np.logical_and.accumulate((is_apart & has_prose)[::-1])[::-1]
        return dated[: len(dated) - int(is_note.sum())]

    def _summaries(self, dated: Flags) -> Flags:
        """Rows such as "Total" or "2010-2019", unless most times are written so."""
        kinds = self._sheet.kinds
        worded = holds(kinds[:, self._main], TEXT)
        if 2 * (worded & dated).sum() > dated.sum():
            worded &= ~dated
        found = np.zeros(len(dated), bool)
        found[worded] = self._labels[worded].distinct.where(is_summary)
        is_stretch = self._labels.shapes.where(_is_stretch) & dated
        if 2 * is_stretch.sum() < dated.sum():
            found[is_stretch] |= ~self._labels[is_stretch].distinct.where(is_fiscal_year)
        unlabelled = np.flatnonzero(~dated & self._has_values)
        for column in np.flatnonzero(holds(kinds[unlabelled], TEXT).any(axis=0)).tolist():
            found[unlabelled] |= self._sheet.column(column)[unlabelled].distinct.where(is_total)
        return found

    def _flag_rows(self) -> Flags:
        """Those such as "Y2010F", which follow each time with the flags of its values."""
        is_flagged = self._labels.shapes.where(
            lambda shape: (form := annotated_form(shape)) and form.remark == "flag"
        )
        has_words = holds(self._sheet.kinds[:, 1:], TEXT).any(axis=1)
        is_odd = self._dated & ~self._has_values & (is_flagged | has_words)
        is_regular = 3 * is_odd.sum() >= self._dated.sum()
        flag_rows: Flags = is_odd & is_regular & holds(self._sheet.kinds[is_odd, 1:], TEXT).any()
        return flag_rows

    def _is_title(self, row: int, later: Integers) -> bool:
        """Whether a first row with a time only speaks of the table: "May 2021", or "1948 2023"."""
        kinds = self._sheet.kinds
        if holds(kinds[later], PART).any() and holds(kinds[row], YEAR).any():
            return False
        usual_length = np.median(self._sheet.lengths[later[:SAMPLE]])
        if np.count_nonzero(kinds[row]) == 1:
            is_under_header = row > 0 and np.count_nonzero(kinds[row - 1]) > 1
            is_short = self._sheet.lengths[row] < usual_length and not is_under_header
            return bool(is_short or kinds[row + 1 : later[0]].any())
        is_repeated = self._labels.text(row) == self._labels.text(int(later[0]))
        return bool(
            is_repeated and 2 * np.count_nonzero(kinds[row]) < np.count_nonzero(kinds[later[0]])
        )

    def _above(self, inside: Integers) -> Integers:
        """Rows that look like data, between the header and the first time."""
        filled = np.flatnonzero(self._sheet.kinds[: inside[0]].any(axis=1))[::-1].tolist()
        run = []
        for row in filled[:_EDGE_ROWS_COMPARED]:
            if not self._has_values[row] or speaks_of_time(self._labels.text(row)):
                break
            run.append(row)
        header = filled[len(run) : len(run) + 1]
        columns = self._values[inside[:SAMPLE]].any(axis=0)
        names = holds(self._sheet.kinds[header][:, columns], WORDS | NUMBER)
        is_under_header = bool(header) and 2 * names.sum() > columns.sum() and not self._is_across
        kept = [row for row in run if self._may_be_data(row, inside, trusts_size=is_under_header)]
        return np.array(kept[::-1], np.int64)

    def _below(self, inside: Integers) -> Integers:
        """Rows that look like data, just after the last time."""
        after = int(inside[-1]) + 1
        has_dittos = bool((self._sheet.kinds[inside, self._main] == 0).any())
        filled = after + np.flatnonzero(self._sheet.kinds[after:].any(axis=1))
        kept = []
        for row in filled.tolist():
            is_ditto = has_dittos and not self._sheet.kinds[row, self._main]
            if not self._has_values[row] or not (is_ditto or row < after + _EDGE_ROWS_COMPARED):
                break
            if not self._is_summary[row] and (is_ditto or self._may_be_data(row, inside)):
                kept.append(row)
        return np.array(kept, np.int64)

    def _may_be_data(self, row: int, inside: Integers, *, trusts_size: bool = False) -> bool:
        label = self._labels.text(row)
        if self._is_summary[row] or not self._has_usual_kinds(row, inside):
            return False
        if _TWO_DIGITS.search(label):
            return not _THREE_LETTERS.search(label) or self._is_of_usual_size(row, inside)
        return trusts_size and self._is_of_usual_size(row, inside)

    def _has_usual_kinds(self, row: int, inside: Integers) -> bool:
        """Whether it has at least a quarter as many values as others, and of their kinds."""
        sample = inside[:SAMPLE]
        usual = np.bitwise_or.reduce(self._sheet.kinds[sample], axis=0)
        alike = holds(self._sheet.kinds[row] & usual, VALUE) & self._values[row]
        return bool(alike.any() and 4 * alike.sum() >= np.median(self._values[sample].sum(axis=1)))

    def _is_of_usual_size(self, row: int, inside: Integers) -> bool:
        """Whether its values lie within a range of those in their columns."""
        near = inside[:SAMPLE] if row < inside[0] else inside[-SAMPLE:]
        for column in np.flatnonzero(self._values[row])[:_VALUES_COMPARED].tolist():
            cells = self._sheet.column(column)
            usual = [rough_value(text) for text in cells[near[self._values[near, column]]].texts()]
            if not usual:
                return False
            spread = max(usual) - min(usual)
            if not min(usual) - spread <= rough_value(cells.text(row)) <= max(usual) + spread:
                return False
        return True


def _is_stretch(shape: str) -> bool:
    """Whether it covers several years, or several months."""
    form = annotated_form(shape)
    if form is None:
        return False
    return form.remark == "months" or (form.remark == "range" and form.layout == "year")


def sections(sheet: Sheet, axis: Axis, rows: Integers) -> list[Integers]:
    """The rows under each heading if the times start again there, and else all together."""
    is_heading = np.count_nonzero(sheet.kinds, axis=1) == 1
    is_heading &= holds(sheet.kinds, TEXT).any(axis=1)
    is_heading[rows] = False
    breaks = np.flatnonzero(np.diff(np.cumsum(is_heading)[rows])) + 1
    if not len(breaks) or len(breaks) > min(len(rows) // 3, SAMPLE):
        return [rows]
    codes = sheet.column(axis.columns[0])[rows].filled_down().distinct.codes
    was_seen = codes[breaks] <= np.maximum.accumulate(codes)[breaks - 1]
    restarts = was_seen & (codes[breaks] != codes[breaks - 1])
    is_whole = holds(sheet.kinds[rows[breaks], axis.columns[0]], DATE | YEAR | NUMBER)
    if (restarts & is_whole).mean() < _RESTARTING_SHARE:
        return [rows]
    return np.split(rows, breaks[restarts])


def plain_rows(sheet: Sheet) -> Integers:
    """For a block with no run of times: from the first row of data to the last."""
    kinds = sheet.kinds
    is_comment = holds(kinds[:, 0], COMMENT)
    is_datum = holds(kinds, DATUM | YEAR) & ~holds(kinds, TEXT) & ~is_comment[:, None]
    with_data = is_datum.any(axis=1)
    present = (kinds[with_data] != 0) & ~holds(kinds[with_data], GAP)
    columns = np.flatnonzero(2 * is_datum.sum(axis=0) > present.sum(axis=0))
    cells = kinds[:, columns]
    is_data = holds(cells, DATUM | YEAR | GAP).any(axis=1) & ~is_comment
    is_heading = holds(cells, TEXT).any(axis=1) & (len(columns) > 1)
    starts = np.flatnonzero(is_data & ~is_heading)
    if not len(starts) or not with_data.any():
        return starts[:0]
    start = _first_of_plain(sheet, starts, columns)
    stop = _stop_of_plain(sheet, np.flatnonzero(is_data))
    is_kept = kinds.any(axis=1) & ~is_comment
    if np.median(sheet.lengths[with_data]) == 1:
        # In a lone column an empty line is a gap, unless the file is double-spaced.
        is_double_spaced = stop - start > 3 and not is_kept[start + 1 : stop : 2].any()
        is_kept = is_kept if is_double_spaced else ~is_comment
    rows: Integers = start + np.flatnonzero(is_kept[start:stop])
    return rows


def _first_of_plain(sheet: Sheet, starts: Integers, columns: Integers) -> int:
    """Headings such as "3M" and 2020 pass for values, until other numbers follow them."""
    first = int(starts[0])
    has_numbers = holds(sheet.kinds[starts[:2]][:, columns], NUMBER | GAP | DATE).any(axis=1)
    is_top = not sheet.kinds[:first].any()
    is_heading = is_top and len(columns) > 1 and has_numbers.tolist() == [False, True]
    if len(starts) > 1 and len(columns) > 1 and holds(sheet.kinds[first, columns], YEAR).all():
        are_years = are_steady_years(years_in(sheet.row(first)[columns]))
        is_heading |= are_years and not holds(sheet.kinds[starts[1:3]][:, columns], YEAR).any()
    return int(starts[1]) if is_heading else first


def _stop_of_plain(sheet: Sheet, data_rows: Integers) -> int:
    last = int(data_rows[-1])
    if len(data_rows) > 1 and any(map(is_total, sheet.row(last).texts())):
        last = int(data_rows[-2])
    return last + 1
