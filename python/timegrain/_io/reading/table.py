"""Finding the header and the data among titles, notes and empty rows."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._base.text import plural
from timegrain._io.reading.layout import Layout, are_times, count_filled
from timegrain._io.reading.rows import SAMPLE, Row
from timegrain._io.reading.source import open_source, source_name
from timegrain._time.forms import time_role

if TYPE_CHECKING:
    from timegrain._io.reading.options import Options

# Rows become columns so many at a time, which keeps few of their lists alive at once.
_CHUNK = 500
# Times across the page are sought in so many first rows, and are over so many.
_ROWS_FOR_TIMES_ACROSS = 20
_FEWEST_TIMES_ACROSS = 12
_UNIT = re.compile(r"[(\[].*[)\]]")
_HIDDEN_ROWS = re.compile(r"[\r\n]\s*\d.*[\r\n]")


@dataclass(frozen=True)
class Table:
    """Columns of text, and the line on which each row ends."""

    names: list[str]
    columns: list[list[str]]
    lines: array[int]
    delimiter: str | None


@dataclass
class _Body:
    """All the rows from the first of the data, by column."""

    columns: list[list[str]]
    lines: array[int]
    first_too_wide: Row | None = None

    def row(self, position: int) -> Row:
        return Row(self.lines[position], [column[position] for column in self.columns])

    def cut(self, length: int) -> None:
        del self.lines[length:]
        for column in self.columns:
            del column[length:]


class _HeaderRank(NamedTuple):
    """Of the rows above the data, the one that ranks highest is the header."""

    is_no_comment: bool
    names: int
    hints: int
    """1 if it names a time, less 1 if it holds units."""


def read_table(path: str, options: Options, notes: list[str]) -> Table:
    """The one table in a file."""
    source = open_source(path, options, notes)
    first_rows = islice(source.rows, SAMPLE)
    sample = [Row(line, [cell.strip() for cell in cells]) for line, cells in first_rows]
    filled = [row.cells for row in sample if any(row.cells)]
    if not filled:
        raise InputError(f"{source_name(path)} is empty")
    layout = Layout(filled, source.header)
    start = 0
    header = source.header
    if header is None:
        _refuse_times_across(sample)
        start = _first_data_row(sample, layout)
        header = _header([row for row in sample[:start] if any(row.cells)], layout, notes)
    body = _gather(chain(sample[start:], source.rows), header, layout)
    length = _length_of_data(body, layout) if source.header is None else len(body.lines)
    _drop_notes(body, length, notes)
    _refuse_too_wide(body)
    return _named(body, header, source.delimiter)


def _refuse_times_across(sample: list[Row]) -> None:
    fullest = max(sample[:_ROWS_FOR_TIMES_ACROSS], key=lambda row: count_filled(row.cells))
    cells = [cell for cell in fullest.cells if cell]
    if len(cells) <= _FEWEST_TIMES_ACROSS:
        return
    # Short numbers that count up are as likely the names of columns.
    as_long_as_years = all(len(cell) >= 4 for cell in cells[-3:])
    if as_long_as_years and are_times(cells[-2 * _FEWEST_TIMES_ACROSS :]):
        raise InputError(
            f"line {fullest.line} has the times across it; save the table with a row for each time"
        )


def _first_data_row(sample: list[Row], layout: Layout) -> int:
    for position, row in enumerate(sample):
        if layout.is_data(row.cells):
            return position
    raise InputError("the file has no rows of numbers; if it has, give its --delimiter")


def _header(above: list[Row], layout: Layout, notes: list[str]) -> list[str]:
    """Of rows that rank alike, the one nearest the data."""
    candidates = [row for row in above if not _is_title(row, layout)]
    header = max(reversed(candidates), key=lambda row: _rank(row, layout), default=None)
    skipped = [row for row in above if row is not header]
    if skipped:
        notes.append(_skipped_note("above the data", skipped))
    if header is None:
        notes.append("There is no header, so the columns were numbered.")
        return []
    first, *others = header.cells
    return [first.removeprefix("# "), *others]


def _is_title(row: Row, layout: Layout) -> bool:
    """Whether it is one cell, at the left of a wider table."""
    left = max(min(layout.data_columns, default=0), 1)
    return layout.filled_width > 1 and count_filled(row.cells) == 1 and any(row.cells[:left])


def _rank(row: Row, layout: Layout) -> _HeaderRank:
    names = [name for name in row.cells if name]
    hints = 1 if any(map(time_role, names)) else 0
    if any(map(_UNIT.fullmatch, names)):
        hints -= 1
    return _HeaderRank(not names[0].startswith("#"), min(len(names), layout.width), hints)


def _skipped_note(where: str, rows: list[Row]) -> str:
    first = rows[0]
    text = quoted(" ".join(filter(None, first.cells)))
    return (
        f"Skipped {len(rows)} {plural('line', len(rows))} {where}, from line {first.line}: {text}."
    )


def _gather(rows: Iterator[tuple[int, list[str]]], header: list[str], layout: Layout) -> _Body:
    width = len(header) or layout.width
    body = _Body([[] for _ in range(width)], array("q"))
    while chunk := list(islice(rows, _CHUNK)):
        kept = []
        for line, cells in chunk:
            # Nearly every row starts with a digit, and needs no further look.
            if not (cells and cells[0][:1].isdigit()) and _is_filler(cells, header, layout, width):
                continue
            if len(cells) != width:
                if body.first_too_wide is None and "".join(cells[width:]).strip():
                    body.first_too_wide = Row(line, cells)
                cells = (cells + [""] * width)[:width]
            body.lines.append(line)
            kept.append(cells)
        for column, part in zip(body.columns, zip(*kept, strict=True), strict=False):
            column.extend(map(str.strip, part))
    if not body.lines:
        raise InputError("the file has a header but no rows")
    if width == 1 and len(body.lines) > 3 and not any(body.columns[0][1::2]):
        # A lone column that is double-spaced.
        return _Body([body.columns[0][::2]], body.lines[::2], body.first_too_wide)
    return body


def _is_filler(cells: list[str], header: list[str], layout: Layout, width: int) -> bool:
    """Whether the row is a comment, the header again, or empty."""
    text = "".join(cells).strip()
    stripped = [cell.strip() for cell in cells]
    if stripped == header:
        return True
    if text.startswith("#"):
        return not layout.is_data(stripped, below_data=True)
    # In a lone column, an empty line is a missing value.
    return not text and width != 1


def _length_of_data(body: _Body, layout: Layout) -> int:
    length = len(body.lines)
    while length > 1 and not layout.is_data(body.row(length - 1).cells, below_data=True):
        length -= 1
    return length


def _drop_notes(body: _Body, length: int, notes: list[str]) -> None:
    """Keep so many rows."""
    below = [body.row(position) for position in range(length, len(body.lines))]
    for row in [body.row(length - 1), *below]:
        if any(map(_HIDDEN_ROWS.search, row.cells)):
            raise InputError(
                f"a quote is left open before line {row.line}, and hides rows; close it"
            )
    with_text = [row for row in below if any(row.cells)]
    if with_text:
        notes.append(_skipped_note("below the data", with_text))
    body.cut(length)


def _refuse_too_wide(body: _Body) -> None:
    row = body.first_too_wide
    if row is not None and row.line <= body.lines[-1]:
        raise InputError(
            f"line {row.line} has {len(row.cells)} fields, but the table has "
            f"{len(body.columns)}; quote any number that holds the delimiter, or give --delimiter"
        )


def _named(body: _Body, header: list[str], delimiter: str | None) -> Table:
    """Without the columns that have neither a name nor a cell."""
    written = [" ".join(name.split()) for name in header]
    written += [""] * (len(body.columns) - len(header))
    kept = [i for i, column in enumerate(body.columns) if written[i] or any(column)]
    names = [written[i] or f"column {count}" for count, i in enumerate(kept, 1)]
    return Table(names, [body.columns[i] for i in kept], body.lines, delimiter)
