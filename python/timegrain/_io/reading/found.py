"""Where a table lies on its sheet, and what is left out around it."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cached import cached_property
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._base.text import plural
from timegrain._io.reading.axes import SAMPLE, Axis
from timegrain._io.reading.dating import grains_of
from timegrain._io.reading.header import Header, header_across, header_down
from timegrain._io.reading.kinds import (
    COMMENT,
    DATE,
    DATUM,
    NUMBER,
    TEXT,
    VALUE,
    YEAR,
    holds,
    in_each_column,
    in_each_row,
    kinds_of,
)
from timegrain._io.reading.names import speaks_of_time
from timegrain._io.reading.table import Column, Table, columns_of

if TYPE_CHECKING:
    from timegrain._base.cells import Cells
    from timegrain._base.types import Flags, Integers
    from timegrain._io.reading.sheet import Sheet

# Fewer times than this may well be a block of facts about the data.
FEWEST_SURE_TIMES = 4
# A longer line is a remark, and would make a poor name for a series.
_LONGEST_TITLE = 80
# The distinct times of a table are counted in so many rows, which is enough to rank it.
_ROWS_RANKED = 50_000


class Rank(NamedTuple):
    """Of the tables in a file, the one that ranks highest is read."""

    dating: int
    """2 if it has times, 1 if it has a mere count, and else 0."""
    times: int
    """The distinct ones."""
    length: int


@dataclass(frozen=True)
class Found:
    """Where a table lies. The `sheet` is turned if need be, so that it has a row for each time."""

    sheet: Sheet
    head: slice
    """The rows in which its header lies."""
    rows: Integers
    axis: Axis | None
    page: Sheet
    """The sheet as it lay."""
    page_rows: Integers
    """Those of the `page` that it takes up, without a header above it."""
    is_across: bool = False
    heading: str = ""
    """What stands above its section, if it shares a header with others."""
    sequels: tuple[Found, ...] = ()
    """The tables in which it goes on."""

    @property
    def time_columns(self) -> list[int]:
        """The first, for want of an axis."""
        return [0] if self.axis is None else self.axis.columns

    @cached_property
    def body(self) -> Sheet:
        is_unbroken = self.rows[-1] - self.rows[0] + 1 == len(self.rows)
        return self.sheet.rows(slice(self.rows[0], self.rows[-1] + 1) if is_unbroken else self.rows)

    @cached_property
    def header(self) -> Header:
        head = self.sheet.rows(self.head)
        if self.is_across:
            if not head.kinds.any():
                # The labels may stand to the right.
                head = self.sheet.rows(slice(self.rows[-1] + 1, None))
            return header_across(head, self.body, self.time_columns)
        if self.sheet.origin.has_header:
            return Header([" ".join(name.split()) for name in head.row(0).texts()], [], [0])
        return header_down(head, self.body, self.axis.columns[0] if self.axis else None)

    @cached_property
    def table(self) -> Table:
        kept = in_each_column(self.body.kinds)
        label_names: tuple[str, ...] = ()
        time_columns = self.time_columns
        if self.is_across:
            label_names = tuple(_first_filled(level, time_columns) for level in self.header.levels)
        else:
            kept |= np.array(list(map(bool, self.header.names)))
        lines = self.sheet.origin.lines_at(self.body.positions[:, time_columns].max(axis=1))
        columns = columns_of(self.body, self.header, kept)
        if self.is_across:
            columns += _measures(columns[0].cells)
        table = Table(columns, lines, self.sheet.origin, self.is_across, label_names)
        return table.followed_by([each.table for each in self.sequels])

    @cached_property
    def rank(self) -> Rank:
        length = len(self.table.lines)
        if self.axis is None or length < FEWEST_SURE_TIMES:
            return Rank(0, 0, length)
        main = self.axis.columns[0]
        is_named = speaks_of_time(self.header.names[main])
        times = length
        if holds(self.body.kinds[:SAMPLE, main], DATE).all() and not self.sequels:
            times = len(self.body.column(main)[:_ROWS_RANKED].distinct.texts)
        return Rank(2 if self.axis.is_calendar or is_named else 1, times, length)

    def has_series_of(self, earlier: Found) -> bool:
        """Whether it has the same series at the same grain, or a few more or fewer."""
        if self.axis is None or earlier.axis is None or self.is_across != earlier.is_across:
            return False
        if earlier.heading or not any(earlier.header.names) or self.fineness != earlier.fineness:
            return False
        names = set(self.table.names)
        earlier_names = set(earlier.table.names)
        are_nested = names <= earlier_names or earlier_names <= names
        return are_nested and self.table.names[0] == earlier.table.names[0]

    @property
    def fineness(self) -> int:
        """The place of its grain among all, from 0 for years or for none."""
        if self.axis is None:
            return 0
        cells = self.body.column(self.axis.columns[-1]).sample(SAMPLE)
        return int(grains_of(cells).max(initial=0))

    def time_texts(self) -> set[str]:
        """The cells of its main column of times."""
        cells = self.body.column(self.time_columns[0])
        return set(filter(None, cells.distinct.texts))

    def description(self) -> str:
        """Its first line, and some of its names."""
        names = self.heading or ", ".join(filter(None, self.table.names[:4]))
        return f"{quoted(names)} from line {self.page.line(int(self.page_rows[0]))}"

    def read(self, notes: list[str]) -> Table:
        """The table, with a note on whatever is left out."""
        parts = (self, *self.sequels)
        for part in parts:
            part._refuse_too_wide()
        skipped = np.flatnonzero(np.logical_and.reduce([part._is_skipped() for part in parts]))
        first = self.page_rows[0]
        last = max(part.page_rows[-1] for part in parts)
        above = skipped[skipped < first]
        notes += _skipped_note(self.page, above, "above")
        if not self.header.rows and not self.is_across:
            notes.append("There is no header, so the columns were numbered.")
        notes += _skipped_note(self.page, self._remarks(skipped, first, last), "among")
        notes += _skipped_note(self.page, skipped[skipped > last], "below")
        if self.is_across:
            notes += self._notes_on_turning()
        around = np.concatenate([above[:SAMPLE], skipped[skipped > last][:SAMPLE]])
        remarks = [self.page.row_text(row) for row in around.tolist()]
        return replace(self.table, title=self.heading or _title(self.page, above), remarks=remarks)

    def _is_skipped(self) -> Flags:
        is_skipped = in_each_row(self.page.kinds)
        is_skipped[self.page_rows] = False
        if not self.is_across:
            is_skipped[[self.head.start + row for row in self.header.rows]] = False
        return is_skipped

    def _remarks(self, skipped: Integers, first: int, last: int) -> Integers:
        """Those among the data that are neither comments nor the header again."""
        inside = skipped[(skipped > first) & (skipped < last)]
        inside = inside[~holds(self.page.kinds[inside, 0], COMMENT)]
        return inside[~repeat_header(self.page, inside, self.head.stop)]

    def _notes_on_turning(self) -> list[str]:
        line = self.page.line(int(self.page_rows[0]))
        notes = [f"Line {line} has the times across it, so each row is a series; see --layout."]
        is_left_out = in_each_row(holds(self.sheet.kinds, VALUE))
        # Numbers before the first time are labels, unless their heading is like a time.
        is_left_out[: self.rows[0]] &= holds(self.sheet.kinds[: self.rows[0], 0], DATE | YEAR)
        is_left_out[self.rows] = False
        headings = [
            quoted(_first_filled(self.sheet.row(row).texts(), self.time_columns))
            for row in np.flatnonzero(is_left_out)[:SAMPLE].tolist()
        ]
        if headings:
            notes.append(f"Left out, as being no times: {', '.join(dict.fromkeys(headings))}.")
        return notes

    def _refuse_too_wide(self) -> None:
        """A row with more fields than its header has a delimiter inside some cell."""
        body = self.body
        delimiter = self.sheet.origin.delimiter
        if delimiter is None or self.is_across:
            return
        width = int(np.median(body.lengths))
        if self.header.rows:
            named = int(self.sheet.lengths[self.head][self.header.rows].max())
            width = named if delimiter == "," else max(named, width)
        beyond = body.kinds[:, width:]
        # Spaces part a remark at the end of a line from its values, and shift nothing.
        is_too_wide = (holds(beyond, DATUM) if delimiter == " " else beyond).any(axis=1)
        if is_too_wide.any() and self.header.rows:
            is_too_wide &= ~_overflow_in_words(body, width)
        is_too_wide |= body.lengths > body.width
        if is_too_wide.any():
            row = int(is_too_wide.argmax())
            raise InputError(
                f"line {body.line(row)} has {body.lengths[row]} fields, but the table has {width}; "
                "quote any number that holds the delimiter, or give --delimiter or --header"
            )


def _overflow_in_words(body: Sheet, width: int) -> Flags:
    """Whether each row's extra fields are only the rest of a last column of words, such as a memo.

    Two numbers side by side may be the halves of one, which would shift the others.
    """
    last = body.kinds[:, width - 1]
    is_worded = 2 * holds(last, TEXT).sum() > len(last) and not holds(last, NUMBER).any()
    is_number = holds(body.kinds[:, :width], NUMBER)
    has_pair = in_each_row(is_number[:, 1:] & is_number[:, :-1])
    overflows: Flags = is_worded & holds(last, TEXT) & ~has_pair
    return overflows


def _measures(times: Cells) -> list[Column]:
    """A column of the words in headings such as "Births 2019" and "Deaths 2019", if they differ."""
    if 2 * holds(kinds_of(times), TEXT).sum() <= len(times):
        return []
    words = times.mapped(lambda heading: re.sub(r"[\W_]*\d\S*", " ", heading))
    return [Column("measure", words)] if len(words.distinct.texts) > 1 else []


def repeat_header(sheet: Sheet, rows: Integers, first_data_row: int) -> Flags:
    """Whether each of these rows is the last one above the data over again."""
    above = np.flatnonzero(sheet.kinds[:first_data_row].any(axis=1))
    if not len(above) or not len(rows):
        return np.zeros(len(rows), bool)
    is_alike: Flags = (sheet.kinds[rows] == sheet.kinds[above[-1]]).all(axis=1)
    is_alike &= holds(sheet.kinds[above[-1]], TEXT).any()
    for column, name in enumerate(sheet.row(int(above[-1])).texts()):
        if is_alike.any():
            is_alike[is_alike] = sheet.column(column)[rows[is_alike]].distinct.where(name.__eq__)
    return is_alike


def _first_filled(texts: list[str], columns: list[int]) -> str:
    return next((texts[column] for column in columns if texts[column]), "")


def is_title(sheet: Sheet, row: int) -> bool:
    """Whether a row holds one text, and nothing else."""
    kinds = sheet.kinds[row]
    return bool(np.count_nonzero(kinds) == 1 and kinds.max() == TEXT)


def _title(sheet: Sheet, above: Integers) -> str:
    """The first row, if it is a short text by itself."""
    text = sheet.row_text(int(above[0])) if len(above) and is_title(sheet, int(above[0])) else ""
    return " ".join(text.split()) if len(text) <= _LONGEST_TITLE else ""


def _skipped_note(sheet: Sheet, rows: Integers, where: str) -> list[str]:
    if not len(rows):
        return []
    first = int(rows[0])
    lines = f"{len(rows)} {plural('line', len(rows))}"
    text = quoted(sheet.row_text(first))
    return [f"Skipped {lines} {where} the data, from line {sheet.line(first)}: {text}."]
