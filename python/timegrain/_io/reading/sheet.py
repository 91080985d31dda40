"""A rectangle of cells, which every format of file becomes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.cells import Cells, Positions
from timegrain._io.reading.kinds import COMMENT, TEXT, Kinds, holds, kinds_of

if TYPE_CHECKING:
    from timegrain import _core
    from timegrain._base.types import Flags, Integers

# One long line must not widen a million short ones, so a rectangle has at most so many places for
# each cell, and so many more. Cells beyond it still count in the width of their row.
_PLACES_PER_CELL = 4
_SPARE_PLACES = 10**7


@dataclass(frozen=True)
class Origin:
    """Where the cells came from."""

    row_starts: Integers
    """The position of each row's first cell."""
    row_lines: Positions
    delimiter: str | None = None
    """None if the cells had types, and empty for a lone column of text."""
    name: str | None = None
    """That of a workbook's sheet."""
    has_header: bool = False
    """Whether the format says that the first row names the columns, and the rest are data."""
    day_zero: str = "1899-12-30"
    """That of a spreadsheet's day numbers."""

    def lines_at(self, positions: Positions) -> Integers:
        """The line on which the row of each cell ends."""
        rows = np.searchsorted(self.row_starts, positions, side="right") - 1
        return self.row_lines[np.maximum(rows, 0)].astype(np.int64)


@dataclass(frozen=True)
class Sheet:
    """The position of each cell in a store, and its kind. A cell that a row lacks is at 0."""

    store: _core.CellStore
    positions: Positions
    kinds: Kinds
    lengths: Integers
    """The fields that each row was written with."""
    origin: Origin

    @property
    def height(self) -> int:
        return int(self.positions.shape[0])

    @property
    def width(self) -> int:
        return int(self.positions.shape[1])

    def column(self, column: int) -> Cells:
        return Cells(self.store, self.positions[:, column])

    def row(self, row: int) -> Cells:
        return Cells(self.store, self.positions[row])

    def line(self, row: int) -> int:
        """The line of a row's first cell."""
        present = self.positions[row][self.positions[row] > 0]
        return int(self.origin.lines_at(present[:1])[0]) if len(present) else 1

    def row_text(self, row: int) -> str:
        """Its cells, with spaces between them."""
        return " ".join(filter(None, self.row(row).texts()))

    def rows(self, rows: slice | Integers | Flags) -> Sheet:
        """Only these."""
        positions = self.positions[rows]
        return replace(
            self, positions=positions, kinds=self.kinds[rows], lengths=self.lengths[rows]
        )

    def columns(self, start: int, stop: int) -> Sheet:
        """Only those from `start` up to `stop`."""
        return replace(
            self,
            positions=self.positions[:, start:stop],
            kinds=self.kinds[:, start:stop],
            lengths=np.clip(self.lengths - start, 0, stop - start),
        )

    def transposed(self) -> Sheet:
        """With its rows as columns."""
        lengths = np.full(self.width, self.height, np.int64)
        return replace(self, positions=self.positions.T, kinds=self.kinds.T, lengths=lengths)


def sheet_of_record(record: _core.RowsRecord, delimiter: str | None) -> Sheet:
    """For rows that follow each other in a store."""
    lengths = record["lengths"].astype(np.int64)
    starts = np.cumsum(lengths) - lengths + 1
    widest = (_PLACES_PER_CELL * int(lengths.sum()) + _SPARE_PLACES) // max(len(lengths), 1)
    width = min(int(lengths.max(initial=1)), widest)
    # Each column is contiguous, since nearly all the work goes down columns.
    positions = np.empty((len(lengths), width), np.uint32, order="F")
    kinds = np.empty(positions.shape, np.uint8, order="F")
    for column in range(width):
        positions[:, column] = np.where(column < lengths, starts + column, 0)
        kinds[:, column] = kinds_of(Cells(record["store"], positions[:, column]))
    _keep_marked_headers(kinds)
    origin = Origin(starts, record["lines"], delimiter)
    return Sheet(record["store"], positions, kinds, lengths, origin)


def _keep_marked_headers(kinds: Kinds) -> None:
    """A row with "#" before each of several cells names columns, and is no comment."""
    if kinds.shape[1] > 1:
        rows = np.flatnonzero(holds(kinds[:, 0] & kinds[:, 1], COMMENT))
        kinds[rows] = np.where(holds(kinds[rows], COMMENT), TEXT, kinds[rows])


def sheet_of_rows(rows: Sequence[Sequence[str]], first_line: int = 1) -> Sheet:
    """For rows of text that lie on consecutive lines."""
    rows = [row or [""] for row in rows]
    record: _core.RowsRecord = {
        "store": Cells.of(list(chain.from_iterable(rows))).store,
        "lengths": np.fromiter(map(len, rows), np.uint32, len(rows)),
        "lines": np.arange(first_line, first_line + len(rows), dtype=np.uint32),
    }
    return sheet_of_record(record, None)
