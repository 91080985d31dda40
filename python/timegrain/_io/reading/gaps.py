"""Cells that stand for a missing value: those that the user names, and numbers such as -99.99."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.cells import Cells
from timegrain._base.checks import quoted
from timegrain._base.text import plural
from timegrain._io.reading.spellings import FORMULA, is_gap_sign, is_missing, is_plain

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from timegrain._base.types import Floats
    from timegrain._io.reading.numbers import TextColumn

_NINES = re.compile(r"-9(?:9+\.?9*|\.99+)|9{2,}\.9+|9{3,}|-3276[78]")
_MENTION = re.compile(r"missing|no ?data|fill.?value|not available|fehl|manquant", re.IGNORECASE)
_MENTIONED_NUMBER = re.compile(r"(?<![\w.-])(?:-\d+|9{2,})(?:\.\d+)?(?![\w-])")
# Files mix a few markers at most, such as -999 and -99.9.
_MOST_MARKERS = 3
# An outlier has five digits that are all nines about once in 100,000.
_NINES_OF_A_SURE_MARKER = 5


def without_markers(cells: Cells, markers: Sequence[str]) -> Cells:
    """With each cell emptied that is written as one of the user's markers."""
    texts = {marker.strip() for marker in markers}
    suspects = np.flatnonzero(cells.shapes.where(set(Cells.of(markers).shapes.texts).__contains__))
    is_marker = np.zeros(len(cells), bool)
    is_marker[suspects] = cells[suspects].distinct.where(texts.__contains__)
    return cells.emptied(is_marker)


def without_numbers(values: Floats, markers: Sequence[str]) -> Floats:
    """With NaN for each of the user's markers that is a number, so -999 covers -999.0 too."""
    numbers = [float(marker) for marker in markers if is_plain(marker)]
    return np.where(np.isin(values, numbers), np.nan, values) if numbers else values


def declared_markers(remarks: Iterable[str]) -> set[float]:
    """The numbers that a file's own notes give for missing values."""
    mentions = filter(_MENTION.search, remarks)
    return {float(number) for text in mentions for number in _MENTIONED_NUMBER.findall(text)}


def without_sentinels(name: str, values: Floats, declared: set[float], notes: list[str]) -> Floats:
    """With NaN for a number that is `declared` or all nines, if it lies apart from the others."""
    for _ in range(_MOST_MARKERS):
        extremes = dict.fromkeys([float(np.fmin.reduce(values)), float(np.fmax.reduce(values))])
        marker = next((x for x in extremes if _is_sentinel(name, x, values, declared, notes)), None)
        if marker is None:
            break
        is_marker = values == marker
        count = int(is_marker.sum())
        notes.append(
            f"In column {name!r}, {marker:.15g} was read as a gap {count} {plural('time', count)}; "
            "--na none keeps it."
        )
        values = np.where(is_marker, np.nan, values)
    return values


def _is_sentinel(
    name: str, extreme: float, values: Floats, declared: set[float], notes: list[str]
) -> bool:
    """A doubtful one gets a note. A lone 999 may well be a true outlier, and -1 a true value."""
    if extreme not in declared and extreme != -1 and not _is_nines(extreme):
        return False
    present = values[~np.isnan(values)]
    others = _without_lower_markers(present[present != extreme])
    if not len(others):
        return extreme in declared
    if extreme not in declared and extreme % 1 and np.allclose(others % 1, extreme % 1):
        # Prices end in .99.
        return False
    is_far = np.abs(others - extreme).min() > others.max() - others.min()
    is_apart = is_far or extreme < 0 <= others.min()
    is_repeated = np.count_nonzero(present == extreme) > 1
    if extreme in declared:
        return bool(is_apart or _is_nines(extreme))
    is_unlikely = is_repeated or f"{extreme:.15g}".count("9") >= _NINES_OF_A_SURE_MARKER
    if is_apart and (extreme < -1 or (extreme > 0 and is_unlikely)):
        return True
    if (is_apart and (is_far or is_repeated)) or (is_repeated and extreme != -1):
        notes.append(_suspicion(name, extreme))
    return False


def _without_lower_markers(values: Floats) -> Floats:
    """They would widen the range."""
    for _ in range(_MOST_MARKERS):
        if len(values) and _is_nines(values.min()) and values.min() < values.max():
            values = values[values != values.min()]
    return values


def _suspicion(name: str, number: float) -> str:
    return f"Column {name!r} holds {number:.15g}; if that marks a gap, pass --na {number:.15g}."


def _is_nines(number: float) -> bool:
    return bool(_NINES.fullmatch(f"{number:.15g}"))


def notes_on_gaps(column: TextColumn) -> list[str]:
    """Counts the cells that became gaps, where that is not what anyone would expect."""
    shapes = column.cells.shapes
    notes = []
    for code, shape in enumerate(shapes.texts):
        is_error = shape.startswith("#") and is_gap_sign(shape)
        if is_error or (is_missing(shape) and not is_gap_sign(shape)):
            count = int(np.count_nonzero(shapes.codes == code))
            row = column.first_of(code)
            cell = column.cells.text(row)
            held = "a formula with no stored value" if cell == FORMULA else quoted(cell)
            notes.append(
                f"Column {column.name!r} has a gap for {held} in {count} {plural('cell', count)}, "
                f"from line {column.line(row)}."
            )
    return notes
