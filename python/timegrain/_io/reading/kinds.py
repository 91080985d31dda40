"""What a cell may be, as far as it can show by itself. Each kind is a bit, and 0 is empty."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from timegrain._io.reading.parts import part_of_time
from timegrain._io.reading.spellings import is_gap_sign, written_number
from timegrain._time.forms import annotated_form

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from timegrain._base.cells import Cells
    from timegrain._base.types import Flags

Kinds: TypeAlias = "NDArray[np.uint8]"

NUMBER = 1
MARKED = 2
"""A number with a flag or letters. A heading such as "3M" looks the same."""
DATE = 4
YEAR = 8
"""Digits that may start with a year: 2020, 202001, 2020.01, 20200131 or "2020 revised"."""
PART = 16
GAP = 32
TEXT = 64
"""Also beside DATE or YEAR, for a time that has words after it."""
COMMENT = 128

ANY = 255
VALUE = NUMBER | MARKED
DATUM = VALUE | DATE
WORDS = TEXT | PART | MARKED

_COMPACT = re.compile(r"\d{4}|[1-9]\d{5}(?:\d\d)?|\d{4}\.\d{0,2}")
_SHAPES_REMEMBERED = 16_384
# In a long column of descriptions, only so many cells at either end are looked at, where headers
# and notes lie. That spares a million others their patterns.
_CELLS_AT_EACH_END = 300
_LONG_COLUMN = 10_000
_SAMPLE = 200


def holds(kinds: Kinds, wanted: int) -> Flags:
    """Whether each cell is of any of the `wanted` kinds."""
    found: Flags = (kinds & np.uint8(wanted)) != 0
    return found


def in_each_row(cells: Flags | Kinds) -> Flags:
    """Whether any of a row's cells is set, or is not empty."""
    return np.asarray(cells.any(axis=1))


def in_each_column(cells: Flags | Kinds) -> Flags:
    """Whether any of a column's cells is set, or is not empty."""
    return np.asarray(cells.any(axis=0))


def kinds_of(cells: Cells) -> Kinds:
    """That of each cell."""
    if len(cells) > _LONG_COLUMN and _are_descriptions(cells.sample(_SAMPLE)):
        kinds = np.where(cells.filled, np.uint8(TEXT), np.uint8(0))
        for end in (slice(None, _CELLS_AT_EACH_END), slice(-_CELLS_AT_EACH_END, None)):
            kinds[end] = kinds_of(cells[end])
        return kinds
    codes, shapes = cells.shapes
    return np.array(list(map(kind_of, shapes)), np.uint8).take(codes)


def _are_descriptions(sample: Cells) -> bool:
    """Whether they have many shapes, and all are words."""
    shapes = sample.shapes.texts
    return 4 * len(shapes) > len(sample) and not any(kind_of(x) & (NUMBER | DATE) for x in shapes)


@lru_cache(_SHAPES_REMEMBERED)
def kind_of(cell: str) -> int:
    """That of a cell, or of its shape."""
    if is_gap_sign(cell):
        return GAP if cell else 0
    if cell.startswith("#") and not cell[1:2].isdecimal():
        return TEXT if cell == "#" else TEXT | COMMENT
    number = written_number(cell)
    if number is not None and not number.is_marked:
        return NUMBER | YEAR if _COMPACT.fullmatch(cell) else NUMBER
    form = annotated_form(cell)
    if form is None:
        return PART if part_of_time(cell) else MARKED if number else TEXT
    kind = YEAR if form.layout == "year" else DATE
    if number is not None and (kind == YEAR or "." in number.digits):
        return YEAR | MARKED
    return kind | TEXT if form.remark == "words" else kind
