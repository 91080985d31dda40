"""Grids whose cells can be given no dates, such as months by their weeks.

Their columns may as well be separate series, so only the user can tell.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading.names import role_in_name
from timegrain._io.reading.parts import Part, part_of_time
from timegrain._io.reading.slots import Slot, grain_of_rows, heading, weekday_of

if TYPE_CHECKING:
    from timegrain._io.reading.part_columns import TimeColumns
    from timegrain._io.reading.table import Table

_NUMBERED = re.compile(r"(?P<stem>[^\W\d_]*)[-_. ]{0,2}(?P<number>[0-9]{1,2})(?:st|nd|rd|th)?")
_ORDINAL = re.compile(r"(?P<number>[0-9])(?:st|nd|rd|th|\.) ?(?P<stem>[^\W\d_]+)")
# For rows of each grain, the words that number their parts, and how many of those a row may have.
_NUMBERED_PARTS: dict[str, dict[str, tuple[int, ...]]] = {
    "decade": {"|y|yr|year": (10,)},
    "year": {"h|s|half|semester": (2,), "": (4,), "term|trimester": (3,), "|p|period": (13,)},
    "quarter": {"month": (3,), "w|wk|week": (13, 14)},
    "month": {"w|wk|week": (4, 5, 6), "dekad": (3,)},
    "week": {"d|day": (5, 6, 7)},
}
_SEASON = re.compile(
    r"win(?:ter)?|spr(?:ing)?|sum(?:mer)?|aut(?:umn)?|fall|hiver|printemps|été|automne"
    r"|frühling|frühjahr|sommer|herbst",
    re.IGNORECASE,
)
_SEASONS_IN_YEAR = 4
_WORKDAYS_IN_WEEK = 5
_SPARE = re.compile(r"(?:w|wk|week)\W*(?:5|6|14)|[56]\w* ?week", re.IGNORECASE)


def undated_slots(
    table: Table, times: TimeColumns, columns: list[int], is_forced: bool
) -> list[Slot]:
    """Those of the `columns` that are named like parts of the rows, if the user calls it a grid."""
    headings = {i: heading(table.columns[i]) for i in columns}
    parts = _parts_of(_named_grain(table, times), headings) if times else []
    if is_forced and not parts:
        raise InputError(
            "--layout grid needs years down and months across, or the like; see --time"
        )
    if parts and not is_forced:
        lines = "rows" if table.is_across else "columns"
        raise InputError(
            f"the {lines} {quoted(headings[parts[0]])} to {quoted(headings[parts[-1]])} may be "
            "parts of the times; pass --layout grid to join them into one series, "
            f"or --layout {'across' if table.is_across else 'down'} to keep them apart"
        )
    return [Slot(i, Part("date", headings[i]), "") for i in parts]


def is_spare(part: Part) -> bool:
    """Whether only some rows have it, as with a fifth week."""
    return bool(_SPARE.fullmatch(part.text))


def _named_grain(table: Table, times: TimeColumns) -> str:
    """That of the rows, or else the one that their words or their column's name speak of."""
    column = table.columns[list(times.values())[-1]]
    if column.name.lower().startswith("decade"):
        return "decade"
    part = part_of_time(column.cells.text(0))
    return grain_of_rows(table, times) or (part and part.role) or role_in_name(column.name) or ""


def _parts_of(grain: str, headings: dict[int, str]) -> list[int]:
    """The columns that make up a whole row of this grain, each once."""
    if grain == "week":
        days = [i for i, text in headings.items() if weekday_of(text) is not None]
        if _WORKDAYS_IN_WEEK <= len(days) == len({headings[i] for i in days}):
            return days
    if grain == "year":
        seasons = [i for i, text in headings.items() if _SEASON.fullmatch(text)]
        if _SEASONS_IN_YEAR == len(seasons) == len({headings[i] for i in seasons}):
            return seasons
    for stems, counts in _NUMBERED_PARTS.get(grain, {}).items():
        numbers = _numbers_after(stems, headings)
        if len(numbers) in counts and list(numbers.values()) == list(range(1, len(numbers) + 1)):
            return list(numbers)
    return []


def _numbers_after(stems: str, headings: dict[int, str]) -> dict[int, int]:
    """The number of each column that is one of these words with a number."""
    matches = {i: _NUMBERED.fullmatch(x) or _ORDINAL.fullmatch(x) for i, x in headings.items()}
    return {
        i: int(match["number"])
        for i, match in matches.items()
        if match and re.fullmatch(stems, match["stem"], re.IGNORECASE)
    }
