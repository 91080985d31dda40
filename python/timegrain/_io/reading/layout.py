"""What most rows of a file look like, and so which of them are data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from timegrain._io.reading.numbers import as_counts, is_missing, is_number
from timegrain._time.forms import is_date

# Cells are times if over these shares of them count up or down by one, or are dates.
_COUNTING_SHARE = 0.8
_DATED_SHARE = 0.7
_WORD = re.compile(r"[^\W\d]{4}")
_THREE_LETTERS = re.compile(r"[^\W\d]{3}")


def is_datum(cell: str) -> bool:
    """Whether it is a number or a date."""
    return is_number(cell) or is_date(cell)


def count_filled(cells: Sequence[str]) -> int:
    """The cells that are not empty."""
    return sum(1 for cell in cells if cell)


def are_times(cells: Sequence[str]) -> bool:
    """Whether they are mostly dates, or whole numbers that count up or down."""
    steps = Counter(later - earlier for earlier, later in pairwise(as_counts(cells)))
    needed = _COUNTING_SHARE * (len(cells) - 1)
    # A year repeats beside its months, but never turns back.
    one_way = (steps[1] > 0) != (steps[-1] > 0)
    if one_way and steps[0] + steps[1] + steps[-1] > needed:
        return True
    if max(steps[1], steps[-1]) > needed:
        return True
    return sum(map(is_date, cells)) > _DATED_SHARE * len(cells)


class Layout:
    """The shape of the usual row in a sample of a file.

    Attributes
    ----------
    width
        The cells in it.
    data_columns
        The columns that mostly hold numbers or dates.
    filled_width
        The number of columns that are mostly filled.
    time_column
        The first column of times, if there is one. A row of data is best known by its time, which
        is never missing.
    """

    def __init__(self, rows: list[list[str]], header: list[str] | None) -> None:
        rows = [row for row in rows if any(map(is_datum, row))] or rows
        self.width = len(header) if header else sorted(map(len, rows))[len(rows) // 2]
        columns = list(zip_longest(*rows, fillvalue=""))[: self.width]
        self.data_columns = [i for i, cells in enumerate(columns) if _mostly_data(cells)]
        self.filled_width = sum(1 for cells in columns if 2 * count_filled(cells) > len(rows))
        self.time_column = next((i for i in self.data_columns if are_times(columns[i])), None)

    def is_data(self, row: list[str], *, below_data: bool = False) -> bool:
        """Whether it is a row of the table. Less is asked of one that lies `below_data`."""
        cells = {i: row[i] if i < len(row) else "" for i in self.data_columns}
        has_data = any(map(is_datum, cells.values()))
        if self.time_column is None:
            has_gaps = any(cell and is_missing(cell) for cell in cells.values())
            has_words = any(_WORD.search(cell) for cell in cells.values() if not is_datum(cell))
            is_heading = has_words and not below_data and len(cells) > 1
            return (has_data or has_gaps) and not is_heading
        time = cells[self.time_column]
        if not is_datum(time):
            # Values beside a mistyped time are data, and will be refused.
            return has_data and bool(re.search(r"\d\d", time)) and not _THREE_LETTERS.search(time)
        # Above the data, a lone date may be a title.
        is_lone = count_filled(row) <= 1 and self.filled_width != 1 and len(row) < self.width
        return below_data or not is_lone


def _mostly_data(cells: Sequence[str]) -> bool:
    present = sum(1 for cell in cells if not is_missing(cell))
    return 2 * sum(map(is_datum, cells)) > present
