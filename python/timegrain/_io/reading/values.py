"""Reading the series of a table, whose columns share their decimal mark and their markers."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from timegrain._base.cells import Cells
from timegrain._base.errors import InputError
from timegrain._io.reading import gaps, ledger
from timegrain._io.reading.axes import SAMPLE
from timegrain._io.reading.durations import as_numbers
from timegrain._io.reading.kinds import NUMBER
from timegrain._io.reading.numbers import (
    MarkEvidence,
    TextColumn,
    evident_marks,
    read_bare_numbers,
    read_numbers,
)
from timegrain._io.reading.table import FEWEST_AT_ONCE

if TYPE_CHECKING:
    from timegrain._base.types import Floats
    from timegrain._io.reading.choice import Choice
    from timegrain._io.reading.options import Options
    from timegrain._io.reading.rows import Rows
    from timegrain._io.reading.table import Column

# A note that holds for more columns than this is given once, and counted.
_MOST_NOTES_ALIKE = 5
# The working arrays of so many cells stay in the cache, and are used again for the next batch.
_CELLS_IN_BATCH = 200_000
_PARTICULARS = re.compile(r"""'[^']*'|"[^"]*"|\d+|s\b""")


class ValueReader:
    """Reads the columns of one choice. In a ledger, an empty cell is zero."""

    def __init__(self, choice: Choice, options: Options, rows: Rows, notes: list[str]) -> None:
        self._choice = choice
        self._options = options
        self._rows = rows
        self._notes = notes
        self._declared = gaps.declared_markers(choice.table.remarks)
        columns = [column.cells for column in choice.columns(choice.values)]
        tops = [cells if len(cells) <= SAMPLE else cells[:SAMPLE] for cells in columns]
        marks = evident_marks(Cells.chained(tops)) if tops else []
        elsewhere = marks[0] if len(marks) == 1 else None
        self._evidence = MarkEvidence(options.decimal, elsewhere, choice.table.origin.delimiter)

    def read_all(self) -> list[tuple[Column, Floats]]:
        """A column of codes such as "3M" and "1Y" is left out, unless it was asked for."""
        series = []
        failures = []
        notes: list[str] = []
        columns = self._choice.columns(self._choice.values)
        for column, bare in zip(columns, self._read_at_once(columns), strict=True):
            try:
                values = self.read(column, notes) if bare is None else bare
                series.append((column, self._with_gaps(column, values, notes)))
            except InputError as error:
                if self._options.column or column.share(NUMBER) > 0:
                    raise
                failures.append(error)
        if not series:
            raise failures[0]
        self._notes += _abridged([*notes, *(f"Left out, since {error}." for error in failures)])
        return series

    def read(self, column: Column, notes: list[str]) -> Floats:
        """The numbers of one column."""

        def line(row: int) -> int:
            position = column.cells.positions[row : row + 1]
            return int(self._choice.table.origin.lines_at(position)[0])

        text = TextColumn(column.name, as_numbers(column, notes), line)
        values = read_numbers(text, self._evidence, notes)
        notes += gaps.notes_on_gaps(text)
        return values

    def _read_at_once(self, columns: list[Column]) -> list[Floats | None]:
        if len(columns) < FEWEST_AT_ONCE:
            return [None] * len(columns)
        cells = [column.cells for column in columns]
        size = max(_CELLS_IN_BATCH // max(len(cells[0]), 1), 1)
        batches = (cells[start : start + size] for start in range(0, len(cells), size))
        return [values for batch in batches for values in read_bare_numbers(batch, self._evidence)]

    def _with_gaps(self, column: Column, values: Floats, notes: list[str]) -> Floats:
        markers = self._options.na or []
        values = gaps.without_numbers(values, markers)
        if column.name in self._rows.balances:
            return values
        if self._rows.is_ledger:
            return ledger.amounts(column, values, self._choice.beside_times_and_ids, notes)
        if "none" in markers:
            return values
        return gaps.without_sentinels(column.name, values, self._declared, notes)


def _abridged(notes: list[str]) -> list[str]:
    alike: dict[str, list[str]] = {}
    for note in notes:
        alike.setdefault(_PARTICULARS.sub("", note), []).append(note)
    kept = []
    for first, *others in alike.values():
        is_long = len(others) >= _MOST_NOTES_ALIKE
        counted = f"{first} There are {len(others):,} more such cases."
        kept += [counted] if is_long else [first, *others]
    return kept
