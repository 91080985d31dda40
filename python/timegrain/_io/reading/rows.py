"""Numbered rows of text, which every format of file becomes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

SAMPLE = 500
"""The rows from which a file's layout is judged."""


class Row(NamedTuple):
    """The cells of one row, and the line on which it ends."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Source:
    """All the rows of a file, titles and notes included."""

    rows: Iterator[tuple[int, list[str]]]
    """Each holds the fields of a `Row`, as a plain tuple because a large file has millions."""
    delimiter: str | None = None
    """None if the cells had types, and empty for a lone column of text."""
    header: list[str] | None = None
    """If the format itself names the columns."""
