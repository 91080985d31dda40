"""Choosing the columns that hold series."""

from __future__ import annotations

import re

from timegrain._base.cells import Cells
from timegrain._base.errors import InputError
from timegrain._io.reading.axes import SAMPLE, is_count
from timegrain._io.reading.kinds import DATE, NUMBER, VALUE
from timegrain._io.reading.ledger import has_descriptions
from timegrain._io.reading.names import names_code, names_place, speaks_of_time
from timegrain._io.reading.part_columns import TimeColumns, small_numbers
from timegrain._io.reading.slots import weekday_of
from timegrain._io.reading.table import Column, Table
from timegrain._io.reading.time_columns import counts_whole_numbers, holds_dates
from timegrain._time.parse import are_compact_dates
from timegrain._time.words import time_role

_ROW_NUMBER_NAMES = re.compile(r"column 1|unnamed: 0|index|row|#|no\.?", re.IGNORECASE)
_VALUE_NAMES = re.compile(r"(?:obs(?:ervation)?[_ ]?|_)?value|valeur|wert|valor", re.IGNORECASE)
_FOUR_DIGITS = re.compile(r"\d{4}")
# A column with over this share of numbers is taken, so that its first bad cell is reported.
_NUMERIC_SHARE = 0.25
# One whose numbers all have flags or units needs this share.
_MARKED_SHARE = 0.9
# Numbers of so many digits, all of one length, are codes if their name allows it.
_SHORTEST_CODE = 5
# One of so many that never changes is a code whatever its name, as that of an account is.
_SHORTEST_SURE_CODE = 8
# So many different values hardly ever all pass for dates such as 202401.
_FEWEST_SURE_DATES = 8


def value_columns(table: Table, free: list[int], times: TimeColumns) -> list[int]:
    """Among the `free` columns, those that hold series."""
    numeric = [i for i in free if _is_numeric(table.columns[i])]
    chosen = [i for i in numeric if table.is_across or not _only_labels_rows(table, i, times)]
    if not table.is_across:
        chosen = [i for i in chosen if not _is_side_matter(table, i)] or chosen
    if any(_VALUE_NAMES.fullmatch(table.columns[i].name) for i in chosen):
        # The constants beside it are codes of its unit, its scale and so on.
        chosen = [i for i in chosen if _is_value_or_varies(table.columns[i])]
    first = table.columns[0]
    only_times = len(table.columns) == 1 and (
        first.share(DATE) > 0.5 or counts_whole_numbers(first.cells)
    )
    if not chosen and not only_times:
        # The last column is taken for want of better, so that the error names what it holds.
        chosen = numeric or [i for i in free if table.columns[i].cells.filled.any()][-1:]
    if not chosen:
        raise InputError("the file has no column of values beside its times")
    return chosen


def _is_numeric(column: Column) -> bool:
    """Codes such as "1TGT" pass for numbers with flags, but only some codes do."""
    return column.share(NUMBER) > _NUMERIC_SHARE or column.share(VALUE) > _MARKED_SHARE


def _is_side_matter(table: Table, position: int) -> bool:
    """Whether its numbers are codes, a place, or jottings beside the table."""
    column = table.columns[position]
    if not column.is_named and column.cells.sample(SAMPLE).filled.mean() < 0.2:
        return any(each.is_named for each in table.columns)
    if names_place(column.name):
        return not column.varies
    return _holds_codes(column, table)


def _holds_codes(column: Column, table: Table) -> bool:
    is_called_code = names_code(column.name)
    if not is_called_code and len(column.cells.text(0)) < _SHORTEST_SURE_CODE:
        return False
    shapes = list(filter(None, column.cells.sample(SAMPLE).shapes.texts))
    if not all(map(str.isdecimal, shapes)):
        return False
    if not is_called_code:
        return len(column.cells) > 1 and not column.varies
    is_one_length = len(set(map(len, shapes))) == 1 and len(shapes[0]) >= _SHORTEST_CODE
    # "Total number" may keep to five digits too, but no list of events lies beside it.
    is_listed = is_one_length and has_descriptions(table.columns)
    is_evident = is_listed or not column.varies or counts_whole_numbers(column.cells)
    return is_evident or not column.name.lower().endswith(("number", "no", "no.", "nr", "nr."))


def _is_value_or_varies(column: Column) -> bool:
    return bool(_VALUE_NAMES.fullmatch(column.name)) or column.varies


def _only_labels_rows(table: Table, position: int, times: TimeColumns) -> bool:
    column = table.columns[position]
    role = time_role(column.labels[-1] if column.labels else column.name)
    if times and "date" in (role, time_role(column.name.partition(", ")[0])):
        # "T" is as often a temperature.
        is_coded = role and small_numbers(column.cells) is not None and len(column.name) > 1
        return bool(is_coded) or is_count(column.cells) or holds_dates(column)
    if role:
        # Beside "Tue", "Mon" is no month.
        return weekday_of(column.name) is None or not any(map(weekday_of, table.names))
    if _ROW_NUMBER_NAMES.fullmatch(column.name):
        return counts_whole_numbers(column.cells)
    if not times:
        return False
    if position == 0 and column.cells.text(0) == "1" and is_count(column.cells, 1):
        return column.cells.text(len(column.cells) - 1) == str(len(column.cells))
    if are_compact_dates(column.cells.sample(SAMPLE)):
        is_unlike_values = len(column.cells.distinct.texts) >= _FEWEST_SURE_DATES
        if is_unlike_values or speaks_of_time(column.name):
            return True
    return _restates_year(column.cells, table.columns[next(iter(times.values()))].cells)


def _restates_year(cells: Cells, times: Cells) -> bool:
    """Whether it is the year again, as in 1990.042."""
    if times.text(0) and not _FOUR_DIGITS.match(cells.text(0)):
        return False
    pairs = zip(cells.sample(SAMPLE).texts(), times.sample(SAMPLE).texts(), strict=True)
    years = [(re.split("[.,]", text)[0], time) for text, time in pairs if time]
    return len(years) > 1 and all(len(year) == 4 and year in time for year, time in years)
