"""The name of each column, from the rows above the data."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum, auto
from itertools import compress, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cells import Cells
from timegrain._io.reading.axes import SAMPLE
from timegrain._io.reading.kinds import (
    COMMENT,
    DATE,
    DATUM,
    NUMBER,
    VALUE,
    holds,
    in_each_column,
    kind_of,
    kinds_of,
)
from timegrain._io.reading.names import speaks_of_time
from timegrain._io.reading.spellings import ROUNDING, rough_value
from timegrain._time.words import time_role

if TYPE_CHECKING:
    from timegrain._base.types import Flags
    from timegrain._io.reading.sheet import Sheet

# The header is sought in so many rows above the data.
_MOST_HEADER_ROWS = 60
# Units and the like take at most so many rows under a header that is known only by a loose word.
_MOST_ROWS_UNDER_HEADER = 2
# Reports with a total on top are no longer, and summing in Python is slow.
_MOST_ROWS_SUMMED = 10_000
_COLUMNS_SUMMED = 2
# In aligned text, a line with more words than these allow is prose.
_WORDS_PER_NAME = 1.5
_SPARE_WORDS = 2
_UNIT = re.compile(r"[(\[].*[)\]]|units?:?", re.IGNORECASE)
_BARE_UNIT = re.compile(r"%|°.?|deg ?[CF]|[kMG]?(?:Wh?|m[²³23]?|g|Pa)(?:/\w{1,3})?|hPa|mm|cm|[$€£]")
_TITLE = re.compile(
    r"(?:(?:series )?(?:title|name|description|label)|libellé|titel|titre|título|titolo) ?:?",
    re.IGNORECASE,
)
_CURRENCY_CODE = re.compile(r"(?:[A-Z]{3})?")
# The texts of one row of a header, or of one column of labels.
Level = list[str]


class Header(NamedTuple):
    """What the rows above a table say of its columns."""

    names: list[str]
    """Empty for a column that has none."""
    levels: list[Level]
    """All that may be said of them, which --column accepts too."""
    rows: list[int]
    """Those that gave the names."""


class _Hint(IntEnum):
    """What a row's words show it to hold, from the least like a header."""

    FACTS = auto()
    UNITS = auto()
    NONE = auto()
    TITLES = auto()
    TIMES_AND_UNITS = auto()
    TIMES = auto()


class _Rank(NamedTuple):
    """Of the rows above the data, the one that ranks highest is the header."""

    is_no_comment: bool
    names: int
    is_near: bool
    """Whether no empty row parts it from the last row above the data."""
    hint: _Hint
    distinct_names: int


def header_down(head: Sheet, body: Sheet, time_column: int | None) -> Header:
    """For a table with a row for each time. Other rows tell apart what the best one does not."""
    filled = np.flatnonzero(head.kinds.any(axis=1))[-_MOST_HEADER_ROWS:].tolist()
    levels = {row: _level(head, row, body, time_column) for row in filled}
    candidates = [row for row in filled if not _is_title(head, row, body)]
    if not candidates:
        return Header([""] * head.width, [], [])
    tied = _best_rows(head, body, levels, candidates, time_column)
    best = tied[-1] if time_column is None else _among_equals(tied, levels, time_column)
    others = sorted(set(_unbroken_run(filled, best)) - {best}, key=lambda row: abs(row - best))
    helpers = [row for row in others if row in candidates]
    if not _is_comment(head, best):
        helpers = [row for row in helpers if not _is_comment(head, row)]
    names, rows = _told_apart(levels, best, helpers)
    if time_column is not None and not time_role(names[time_column]):
        # The times may have their name on a row of its own.
        for row in others:
            corner = levels[row][time_column]
            if time_role(corner) and (row > best or not names[time_column]):
                names[time_column] = corner
                rows.append(row)
    return Header(_moved_to_amounts(names, body), [levels[row] for row in candidates], rows)


def _moved_to_amounts(names: Level, body: Sheet) -> Level:
    """One name may stand over a currency and the amount after it, and belongs to the amount."""
    moved = list(names)
    for column in range(1, len(names)):
        if names[column] or not holds(body.kinds[:SAMPLE, column], NUMBER).any():
            continue
        before = body.column(column - 1)[:SAMPLE].distinct.texts
        if names[column - 1] and any(before) and all(map(_CURRENCY_CODE.fullmatch, before)):
            moved[column] = names[column - 1]
            moved[column - 1] = f"{names[column - 1]} currency"
    return moved


def _best_rows(
    head: Sheet,
    body: Sheet,
    levels: dict[int, Level],
    candidates: list[int],
    time_column: int | None,
) -> list[int]:
    """The candidates that share the highest rank."""
    sample = body.kinds[:SAMPLE]
    has_values = in_each_column(holds(sample, VALUE))
    used = has_values | (2 * np.count_nonzero(sample, axis=0) > len(sample))
    if time_column is not None:
        used[time_column] = False
    near = _unbroken_run(list(levels), candidates[-1])
    ranks = {}
    for rows_below, row in enumerate(reversed(candidates)):
        names = list(filter(None, compress(levels[row], used)))
        corner = None if time_column is None else levels[row][time_column]
        hint = _hint(names, list(compress(levels[row], has_values)), corner, rows_below=rows_below)
        if _sums_columns(levels[row], body, has_values):
            hint = _Hint.FACTS
        ranks[row] = _Rank(
            not _is_comment(head, row), len(names), row in near, hint, len(set(names))
        )
    return [row for row in candidates if ranks[row] == max(ranks.values())]


def _sums_columns(level: Level, body: Sheet, has_values: Flags) -> bool:
    """Whether it holds the totals of the first values, as some reports put them on top."""

    def is_total(column: int) -> bool:
        total = sum(map(rough_value, body.column(column).texts()))
        return total > 0 and math.isclose(total, rough_value(level[column]), rel_tol=ROUNDING)

    first = np.flatnonzero(has_values)[:_COLUMNS_SUMMED].tolist()
    numbered = [column for column in first if kind_of(level[column]) & NUMBER]
    return 1 < body.height <= _MOST_ROWS_SUMMED and any(map(is_total, numbered))


def header_across(head: Sheet, body: Sheet, time_columns: Sequence[int]) -> Header:
    """For a table that was turned, whose labels are taken from the left until they suffice."""
    has_values = in_each_column(holds(body.kinds, VALUE))
    has_values[list(time_columns)] = False
    series = np.flatnonzero(has_values).tolist()
    levels = [_texts(head, row) for row in range(head.height)]
    worded = [level for level in levels if not _is_numeric([level[i] for i in series])]
    choices = worded + [level for level in levels if level not in worded]
    if _count_distinct(choices, series) < len(series):
        choices = [_spread(level, series) for level in choices]
    chosen: list[Level] = []
    for level in choices:
        if _tells_more(level, chosen, series):
            chosen.append(level)
    groups = _headings_of_groups(levels, has_values.tolist(), time_columns)
    if chosen and _tells_more(groups, chosen, series):
        chosen.insert(0, groups)
    names = [_joined(chosen or choices[:1], column) for column in range(head.width)]
    for column in time_columns:
        # A corner such as "geo\time" names the labels, and then the times.
        corners = [x[column].rpartition("\\")[2] for x in levels if speaks_of_time(x[column])]
        names[column] = min(corners, key=len, default="time" if column == 0 else "")
    return Header(names, levels, list(range(head.height)))


def _texts(head: Sheet, row: int) -> Level:
    texts = [" ".join(text.split()) for text in head.row(row).texts()]
    if head.origin.delimiter == " ":
        texts = [text.removesuffix(",") for text in texts]
    if texts[1:2] and all(text.startswith("#") for text in filter(None, texts)) and texts[1]:
        return [text.removeprefix("#") for text in texts]
    first = texts[0].removeprefix("#")
    is_mark = first.startswith(" ") or speaks_of_time(first) or head.origin.delimiter == " "
    return [first.lstrip(), *texts[1:]] if is_mark else texts


def _level(head: Sheet, row: int, body: Sheet, time_column: int | None) -> Level:
    """R writes no name over its row labels, so its header is one field short."""
    texts = _texts(head, row)
    length = int(head.lengths[row])
    is_short = length + 1 == body.lengths[0] == body.lengths[-1] <= head.width
    is_last = not head.kinds[row + 1 :].any()
    # With commas, the extra field is likelier half of a number.
    if not is_short or not is_last or head.origin.delimiter == ",":
        return texts
    if not holds(body.kinds[:1, length], DATUM).any():
        return texts
    names_first = time_column == 0 and speaks_of_time(texts[0])
    starts_with_number = bool(kind_of(body.row(0).text(0)) & NUMBER)
    if names_first and not (starts_with_number and holds(body.kinds[:1, 1], DATE).any()):
        return texts
    return ["", *texts[:-1]]


def _is_title(head: Sheet, row: int, body: Sheet) -> bool:
    """Whether it is one cell at the left of a wider table, a rule, or words that fit no column."""
    kinds = body.kinds[:SAMPLE]
    filled_width = np.count_nonzero(2 * np.count_nonzero(kinds, axis=0) > len(kinds))
    width = np.count_nonzero(kinds.any(axis=0))
    left = max(int(holds(kinds, DATUM).any(axis=0).argmax()), 1)
    cells = head.kinds[row]
    if not any(any(map(str.isalnum, text)) for text in head.row(row).texts()):
        return True
    if np.count_nonzero(cells) == 1:
        is_over_row_labels = head.lengths[row] == 1 and head.origin.delimiter == " " and width == 2
        return bool(max(filled_width, width) > 1 and cells[:left].any() and not is_over_row_labels)
    if head.origin.delimiter != " ":
        return bool(2 * head.lengths[row] < filled_width)
    most_words = _WORDS_PER_NAME * np.count_nonzero(cells) + _SPARE_WORDS
    is_prose = len(head.row_text(row).split()) > most_words
    is_too_long = head.lengths[row] > body.lengths.max() + 1
    return bool(is_prose or is_too_long or 2 * (np.flatnonzero(cells)[-1] + 1) < filled_width)


def _unbroken_run(filled: list[int], row: int) -> range:
    """The rows around this one that no empty row parts from it."""
    start = row
    stop = row + 1
    while start - 1 in filled:
        start -= 1
    while stop in filled:
        stop += 1
    return range(start, stop)


def _hint(names: Level, over_values: Level, corner: str | None, *, rows_below: int) -> _Hint:
    """What the words of a row say for its being the header. The `corner` is over the times."""
    is_time_named = any(map(time_role, names if corner is None else [corner]))
    has_data = any(kind_of(name) & (NUMBER | DATE) for name in names)
    if has_data and not (rows_below == 0 and time_role(corner or "")):
        return _Hint.FACTS
    is_bracketed = any(map(_UNIT.fullmatch, [*names, corner or ""]))
    measures = [name for name in over_values if name and not speaks_of_time(name)]
    units = list(filter(_BARE_UNIT.fullmatch, measures))
    are_units = is_bracketed or 2 * len(units) > len(measures)
    is_near = rows_below <= _MOST_ROWS_UNDER_HEADER
    if is_time_named or (is_near and not is_bracketed and speaks_of_time(corner or "")):
        return _Hint.TIMES_AND_UNITS if are_units else _Hint.TIMES
    if are_units:
        return _Hint.UNITS
    return _Hint.TITLES if _TITLE.fullmatch(corner or "") else _Hint.NONE


def _among_equals(rows: list[int], levels: dict[int, Level], time_column: int) -> int:
    """Facts such as "Unit" have their names in the corner, which the header above them leaves bare.

    A bare corner in the last row is that of the units under a header.
    """
    bare = [row for row in rows if not levels[row][time_column]]
    if not bare:
        return rows[-1]
    is_like_units = all(name.islower() for name in levels[bare[0]] if name)
    is_under_header = is_like_units and bare[0] == rows[-1] and bare[0] - 1 in rows
    return bare[0] - 1 if is_under_header else bare[0]


def _is_comment(head: Sheet, row: int) -> bool:
    """In CSV, a lone "#" names the numbers of the rows."""
    first = next(filter(None, head.row(row).texts()))
    return bool(kind_of(first) & COMMENT) or (first == "#" and head.origin.delimiter == " ")


def _told_apart(levels: dict[int, Level], best: int, helpers: list[int]) -> tuple[Level, list[int]]:
    """The names, and the rows that they came from."""
    names = list(levels[best])
    rows = [best]
    for row in helpers:
        for column, text in enumerate(levels[row]):
            if text and not names[column] and not _UNIT.fullmatch(text) and abs(row - best) == 1:
                names[column] = text
                rows.append(row)
    for row in helpers:
        counts = Counter(names)
        alike = [column for column, name in enumerate(names) if name and counts[name] > 1]
        level = _spread(levels[row], list(range(len(names)))) if row < best else levels[row]
        if _tells_more(level, [names], alike):
            pair = [level, names] if row < best else [names, level]
            names = [_joined(pair, i) if i in alike else name for i, name in enumerate(names)]
            rows.append(row)
    return names, rows


def _spread(level: Level, columns: list[int]) -> Level:
    """A label that stands over several columns is written only at the first."""
    spread = list(level)
    for earlier, later in pairwise(columns):
        spread[later] = spread[later] or spread[earlier]
    return spread


def _headings_of_groups(levels: list[Level], has_values: list[bool], times: Sequence[int]) -> Level:
    """For each column, the label of the last one before it that has no values."""
    headings = []
    heading = ""
    for column, is_series in enumerate(has_values):
        if not is_series and column not in times:
            heading = _joined(levels, column) or heading
        headings.append(heading)
    return headings


def _is_numeric(texts: list[str]) -> bool:
    kinds = kinds_of(Cells.of(texts[:SAMPLE]))
    return bool(2 * holds(kinds, NUMBER | DATE).sum() > len(kinds))


def _count_distinct(levels: list[Level], columns: list[int]) -> int:
    if not levels:
        return min(len(columns), 1)
    return len(set(zip(*([level[column] for column in columns] for level in levels), strict=True)))


def _tells_more(level: Level, chosen: list[Level], columns: list[int]) -> bool:
    if len(columns) == 1:
        return not chosen and bool(level[columns[0]])
    has_nameless = bool(chosen) and any(not _joined(chosen, i) and level[i] for i in columns)
    distinct = _count_distinct(chosen, columns)
    return has_nameless or _count_distinct([*chosen, level], columns) > distinct


def _joined(levels: list[Level], column: int) -> str:
    return ", ".join(level[column] for level in levels if level[column])
