"""Values that are lengths of time, such as "00:03:12" or "7h 32min"."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from timegrain._base.checks import quoted
from timegrain._io.reading.spellings import is_missing

if TYPE_CHECKING:
    from timegrain._base.cells import Cells
    from timegrain._io.reading.table import Column

_WITH_COLONS = re.compile(r"[0-9]{1,6}(?::[0-9]{2}){1,2}(?:\.[0-9]{1,9})?")
_SECONDS_IN = {"d": 86_400, "h": 3600, "m": 60, "s": 1}
_TERM = re.compile(r"([0-9]{1,6}) ?(d(?:ays?)?|h(?:rs?|ours?)?|m(?:ins?)?|s(?:ecs?)?)\b ?")


def as_numbers(column: Column, notes: list[str]) -> Cells:
    """Its cells as they are, unless all are durations, and some have several parts."""
    cells = column.cells
    shapes = cells.shapes.texts
    example = next((shape for shape in shapes if _has_parts(shape)), None)
    if example is None or not all(is_missing(x) or _seconds(x) is not None for x in shapes):
        return cells
    # 7:32 may be hours and minutes, or minutes and seconds.
    is_doubtful = all(shape.count(":") == 1 for shape in shapes if not is_missing(shape))
    written = quoted(cells.text(cells.shapes.first_row(shapes.index(example))))
    unit = "the unit of its last part" if is_doubtful else "seconds"
    notes.append(f"In column {column.name!r}, a value such as {written} was read in {unit}.")
    # With an exponent, no point can be taken for a mark of thousands.
    return cells.mapped(
        lambda x: x if (length := _seconds(x)) is None else f"{length * 1e6:.0f}e-6"
    )


def _has_parts(cell: str) -> bool:
    return bool(_WITH_COLONS.fullmatch(cell)) or len(_TERM.findall(cell)) > 1


def _seconds(cell: str) -> float | None:
    if _WITH_COLONS.fullmatch(cell):
        parts = reversed(cell.split(":"))
        return sum(float(part) * 60.0**place for place, part in enumerate(parts))
    terms = _TERM.findall(cell)
    if not terms or _TERM.sub("", cell):
        return None
    return sum(int(count) * _SECONDS_IN[unit[0]] for count, unit in terms)
