"""Choosing the times and the series among a table's columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading.numbers import as_counts, is_missing, is_number
from timegrain._io.reading.rows import SAMPLE
from timegrain._time.forms import is_date, time_role

if TYPE_CHECKING:
    from timegrain._io.reading.table import Table

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d.*")
# Statistical offices write parts such as M01 in a column called "period".
_CODED_PART = re.compile(r"[MQWH]\d\d?")
_ROW_NUMBER_NAMES = re.compile(r"column 1|unnamed: 0|index|row|#|no\.?", re.IGNORECASE)
# The columns that may follow one of years, the fullest first.
_PARTS_OF_YEAR = [["month", "day", "hour"], ["month", "day"], ["week"], ["month"], ["quarter"]]
_MOST_NAMES_LISTED = 30
# A column counts if at least this share of its steps are the same.
_COUNTING_SHARE = 0.8
# A column with over this share of numbers is taken, so that its first bad cell is reported.
_NUMERIC_SHARE = 0.25


def find_column(names: list[str], name: str, flag: str) -> int:
    """By its name, in any case if that is enough."""
    wanted = " ".join(name.split())
    matches = [i for i, candidate in enumerate(names) if candidate == wanted]
    if not matches:
        matches = [
            i for i, candidate in enumerate(names) if candidate.casefold() == wanted.casefold()
        ]
    if len(matches) == 1:
        return matches[0]
    listed = ", ".join(map(quoted, names[:_MOST_NAMES_LISTED]))
    if len(names) > _MOST_NAMES_LISTED:
        listed += ", ..."
    cause = "names several columns" if matches else "is not a column"
    raise InputError(f"{flag} {name!r} {cause}; the file has {listed}")


def time_columns(table: Table, free: list[int]) -> list[int]:
    """Among the `free` columns, one of times, or several that are parts of them, or none."""
    # The first column that has each role.
    roles = {role: i for i in reversed(free) if (role := time_role(table.names[i]))}
    chosen = _dates_and_hours(table, free, roles) or _years_and_parts(table, roles)
    if chosen:
        return chosen
    return [min(roles.values())] if roles else _leading_counts(table, free)


def value_columns(table: Table, free: list[int], notes: list[str]) -> list[int]:
    """Among the `free` columns, those that hold series."""
    numeric = [i for i in free if _share(is_number, table.columns[i]) > _NUMERIC_SHARE]
    chosen = [i for i in numeric if not _only_labels_rows(table, i)]
    first = table.columns[0]
    only_times = len(table.names) == 1 and (_share(is_date, first) > 0.5 or _is_count(first))
    if not chosen and not only_times:
        # The last column is taken for want of better, so that the error names what it holds.
        chosen = numeric or [i for i in free if any(table.columns[i])][-1:]
    if not chosen:
        raise InputError("the file has no column of values beside its times")
    left_out = [quoted(table.names[i]) for i in free if i not in chosen]
    if left_out:
        notes.append(f"Left out, as holding no series of numbers: {', '.join(left_out)}.")
    return chosen


def _share(test: Callable[[str], object], cells: list[str]) -> float:
    """Of a sample of the cells that are not missing, those that pass the test."""
    sample = [cell for cell in cells[:: len(cells) // SAMPLE + 1] if not is_missing(cell)]
    return sum(1 for cell in sample if test(cell)) / max(len(sample), 1)


def _is_count(cells: list[str]) -> bool:
    """Whether it holds whole numbers that mostly go up, or down, by one step."""
    sample = cells[:SAMPLE]
    steps = Counter(later - earlier for earlier, later in pairwise(as_counts(sample)))
    if not steps:
        return False
    ((step, times_taken),) = steps.most_common(1)
    return step != 0 and times_taken >= _COUNTING_SHARE * (len(sample) - 1)


def _only_labels_rows(table: Table, column: int) -> bool:
    name = table.names[column]
    if time_role(name):
        return True
    return bool(_ROW_NUMBER_NAMES.fullmatch(name)) and _is_count(table.columns[column])


def _dates_and_hours(table: Table, free: list[int], roles: dict[str, int]) -> list[int]:
    """A column of dates and, if those repeat and have no time of day, one that gives it."""
    dated = [i for i in free if _share(is_date, table.columns[i]) > 0.5]
    if not dated:
        return []
    main = next((i for i in dated if time_role(table.names[i])), dated[0])
    sample = table.columns[main][:SAMPLE]
    if len(set(sample)) == len(sample) or ":" in sample[0]:
        return [main]
    for i in free:
        if i == roles.get("hour") or _share(_TIME_OF_DAY.fullmatch, table.columns[i]) == 1:
            return [main, i]
    return [main]


def _years_and_parts(table: Table, roles: dict[str, int]) -> list[int]:
    if "year" not in roles:
        return []
    choices = list(_PARTS_OF_YEAR)
    if "date" in roles and _CODED_PART.fullmatch(table.columns[roles["date"]][0]):
        choices.append(["date"])
    for parts in choices:
        if all(part in roles for part in parts):
            return [roles[part] for part in ("year", *parts)]
    return []


def _leading_counts(table: Table, free: list[int]) -> list[int]:
    """The first column, if it counts or holds labels such as "wk 1"."""
    if 0 not in free:
        return []
    first = table.columns[0]
    counting = [i for i in free[:2] if _is_count(table.columns[i])]
    is_labelled = _share(_is_numbered_label, first) > 0.5 and len(set(first[:SAMPLE])) > 1
    if 0 not in counting and not is_labelled:
        return []
    # pandas writes its row numbers first, and then the years.
    years = [i for i in counting if len(table.columns[i][0]) == 4]
    return years[:1] or [0]


def _is_numbered_label(cell: str) -> bool:
    return bool(re.search(r"\d", cell)) and not is_number(cell)
