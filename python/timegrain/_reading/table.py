"""Finding the header and the data among titles, notes and empty rows."""

from __future__ import annotations

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise, zip_longest

from timegrain._checks import shown
from timegrain._errors import InputError
from timegrain._reading.forms import is_date, time_role
from timegrain._reading.numbers import is_missing, is_number
from timegrain._reading.options import Options
from timegrain._reading.source import SAMPLE, Row, open_source

_CHUNK = 500


@dataclass(frozen=True)
class Table:
    """Columns of text, and the line on which each row ends."""

    names: list[str]
    columns: list[list[str]]
    lines: array[int]
    delimiter: str | None


def is_datum(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def read_table(path: str, options: Options, notes: list[str]) -> Table:
    source = open_source(path, options, notes)
    sample = [(line, [cell.strip() for cell in row]) for line, row in islice(source.rows, SAMPLE)]
    filled = [row for _, row in sample if any(row)]
    if not filled:
        raise InputError(f"{'standard input' if path == '-' else path} is empty")
    layout = _Layout(filled, source.header)
    start, header = 0, source.header
    if header is None:
        _refuse_times_across(sample)
        start = next((i for i, (_, row) in enumerate(sample) if layout.is_data(row)), -1)
        if start < 0:
            raise InputError("the file has no rows of numbers; if it has, give its --delimiter")
        header = _header([row for row in sample[:start] if any(row[1])], layout, notes)
    columns, lines, overlong = _gather(chain(sample[start:], source.rows), header, layout)
    stop = len(lines)
    while source.header is None and stop > 1:
        if layout.is_data([column[stop - 1] for column in columns], last=True):
            break
        stop -= 1
    _skip_notes(columns, lines, stop, notes)
    if overlong and overlong[0][0] <= lines[-1]:
        raise InputError(
            f"line {overlong[0][0]} has {len(overlong[0][1])} fields, but the table has "
            f"{len(columns)}; quote any number that holds the delimiter, or give --delimiter"
        )
    names = [" ".join(name.split()) for name in header] + [""] * (len(columns) - len(header))
    kept = [i for i, column in enumerate(columns) if names[i] or any(column)]
    names = [names[i] or f"column {count}" for count, i in enumerate(kept, 1)]
    return Table(names, [columns[i] for i in kept], lines, source.delimiter)


def _are_times(cells: Sequence[str]) -> bool:
    """Whether they are mostly dates, or whole numbers that count up or down."""
    counts = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]
    steps = Counter(later - earlier for earlier, later in pairwise(counts))
    most = 0.8 * (len(cells) - 1)
    # A year repeats beside its months, but never turns back.
    repeating = bool(steps[1]) != bool(steps[-1]) and steps[0] + steps[1] + steps[-1] > most
    counting = repeating or max(steps[1], steps[-1]) > most
    return counting or sum(map(is_date, cells)) > 0.7 * len(cells)


def _refuse_times_across(sample: list[Row]) -> None:
    line, row = max(sample[:20], key=lambda entry: sum(map(bool, entry[1])))
    cells = [cell for cell in row if cell]
    if len(cells) > 12 and all(len(cell) >= 4 for cell in cells[-3:]) and _are_times(cells[-24:]):
        raise InputError(
            f"line {line} has the times across it; save the table with a row for each time"
        )


class _Layout:
    """What most rows look like."""

    def __init__(self, rows: list[list[str]], header: list[str] | None) -> None:
        rows = [row for row in rows if any(map(is_datum, row))] or rows
        self.width = len(header) if header else sorted(map(len, rows))[len(rows) // 2]
        columns = list(zip_longest(*rows, fillvalue=""))[: self.width]
        self.numeric = [
            i
            for i, cells in enumerate(columns)
            if 2 * sum(map(is_datum, cells)) > sum(not is_missing(cell) for cell in cells)
        ]
        self.used = sum(2 * sum(map(bool, cells)) > len(rows) for cells in columns)
        # A row of data is best known by its time, which is never missing.
        self.key = next((i for i in self.numeric if _are_times(columns[i])), None)

    def is_data(self, row: list[str], *, last: bool = False) -> bool:
        cells = dict(enumerate(row))
        data = [i for i in self.numeric if is_datum(cells.get(i, ""))]
        if self.key is None:
            marked = (cells.get(i, "") for i in self.numeric)
            gaps = any(cell and is_missing(cell) for cell in marked)
            words = any(
                re.search(r"[^\W\d]{4}", cells.get(i, "")) for i in self.numeric if i not in data
            )
            return bool(data or gaps) and not (words and not last and len(self.numeric) > 1)
        time = cells.get(self.key, "")
        if not is_datum(time):
            # Values beside a mistyped time are data, and will be refused.
            return (
                bool(data) and bool(re.search(r"\d\d", time)) and not re.search(r"[^\W\d]{3}", time)
            )
        return last or sum(map(bool, row)) > 1 or self.used == 1 or len(row) >= self.width


def _header(above: list[Row], layout: _Layout, notes: list[str]) -> list[str]:
    def rank(entry: Row) -> tuple[bool, int, int]:
        names = [name for name in entry[1] if name]
        units = any(re.fullmatch(r"[(\[].*[)\]]", name) for name in names)
        return (
            not names[0].startswith("#"),
            min(len(names), layout.width),
            any(map(time_role, names)) - units,
        )

    def is_title(row: list[str]) -> bool:
        first = min(layout.numeric, default=0)
        return layout.used > 1 and sum(map(bool, row)) == 1 and any(row[: max(first, 1)])

    candidates = [entry for entry in above if not is_title(entry[1])]
    chosen = max(reversed(candidates), key=rank, default=None)
    if skipped := [entry for entry in above if entry is not chosen]:
        notes.append(_skipped("above the data", skipped))
    if chosen is None:
        notes.append("There is no header, so the columns were numbered.")
    return [chosen[1][0].removeprefix("# "), *chosen[1][1:]] if chosen else []


def _skipped(where: str, rows: list[Row]) -> str:
    (line, cells), count = rows[0], len(rows)
    first = shown(" ".join(filter(None, cells)))
    return f"Skipped {count} line{'s' * (count > 1)} {where}, from line {line}: {first}."


def _gather(
    rows: Iterator[Row], header: list[str], layout: _Layout
) -> tuple[list[list[str]], array[int], list[Row]]:
    """The columns, their lines, and the first row that is too wide."""
    width = len(header) or layout.width
    columns: list[list[str]] = [[] for _ in range(width)]
    lines, overlong = array("q"), list[Row]()
    while chunk := list(islice(rows, _CHUNK)):
        kept = []
        for line, row in chunk:
            if not row or not row[0][:1].isdigit():
                text, cells = "".join(row).strip(), [cell.strip() for cell in row]
                comment = text.startswith("#") and not layout.is_data(cells, last=True)
                # In a lone column, an empty line is a missing value.
                if comment or cells == header or not (text or width == 1):
                    continue
            if len(row) != width:
                if not overlong and "".join(row[width:]).strip():
                    overlong.append((line, row))
                row = (row + [""] * width)[:width]
            lines.append(line)
            kept.append(row)
        for column, part in zip(columns, zip(*kept, strict=True), strict=False):
            column.extend(map(str.strip, part))
    if not lines:
        raise InputError("the file has a header but no rows")
    if width == 1 and len(lines) > 3 and not any(columns[0][1::2]):
        return [columns[0][::2]], lines[::2], overlong
    return columns, lines, overlong


def _skip_notes(columns: list[list[str]], lines: array[int], stop: int, notes: list[str]) -> None:
    below = [(lines[t], [column[t] for column in columns]) for t in range(stop, len(lines))]
    for line, cells in [(lines[stop - 1], [column[stop - 1] for column in columns]), *below]:
        if any(re.search(r"[\r\n]\s*\d.*[\r\n]", cell) for cell in cells):
            raise InputError(f"a quote is left open before line {line}, and hides rows; close it")
    if below := [entry for entry in below if any(entry[1])]:
        notes.append(_skipped("below the data", below))
    del lines[stop:]
    for column in columns:
        del column[stop:]
