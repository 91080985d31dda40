"""Reading the times, the ids and the series from a table's columns."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading import gaps, ids, ledger
from timegrain._io.reading.choice import Choice, choose
from timegrain._io.reading.names import speaks_of_time
from timegrain._io.reading.picking import read_table
from timegrain._io.reading.row_times import times_of_rows
from timegrain._io.reading.rows import NamedValues, Rows
from timegrain._io.reading.spellings import is_plain
from timegrain._io.reading.table import Table
from timegrain._io.reading.totals import without_total
from timegrain._io.reading.values import ValueReader
from timegrain._time.forms import annotated_form
from timegrain._time.times import Times

if TYPE_CHECKING:
    from timegrain._io.reading.options import Options

_YEAR_IN_NAME = re.compile(r"(?<!\d)(?:1[89]|20)\d\d|\d+[-/.]\d\d?[-/.]\d+")
_YEAR_AND_PART = re.compile(r"(?:19|20)\d\d\D.{0,8}")
# So many columns may well be series that are named for their years.
_MOST_DATED_NAMES = 5


def read_rows(path: str, options: Options) -> Rows:
    """The series in a file, with their times and ids."""
    notes: list[str] = []
    table = _without_markers(read_table(path, options, notes), options.na)
    levels = ids.label_levels(table, options.id)
    choice = choose(table, replace(options, id=None) if levels else options, notes)
    choice, rows = _with_times(choice, options, notes)
    if not (options.layout or options.time or table.is_across):
        _refuse_dated_names(table, rows)
    reader = ValueReader(choice, options, rows, notes)
    series = reader.read_all()
    rows = replace(rows, series=[NamedValues(column.name, values) for column, values in series])
    if choice.weights is not None:
        rows = replace(rows, weights=reader.read(choice.table.columns[choice.weights], notes))
    if levels:
        return ids.stacked(rows, [column for column, _ in series], levels)
    id_cells = [column.cells for column in choice.columns(choice.ids)]
    rows = replace(rows, ids=ids.series_names(id_cells)) if id_cells else rows
    return without_total(rows, choice.beside_times, notes)


def _without_markers(table: Table, markers: list[str] | None) -> Table:
    """Numbers such as -1 may be times or ids too, and become gaps only among the values."""
    markers = [marker for marker in markers or () if not is_plain(marker)]
    if not markers:
        return table
    emptied = [x._replace(cells=gaps.without_markers(x.cells, markers)) for x in table.columns]
    return replace(table, columns=emptied)


def _refuse_dated_names(table: Table, rows: Rows) -> None:
    """A table without times, whose columns are named like them, probably lies the other way."""
    if rows.times is not None and (rows.times.is_dated or speaks_of_time(rows.time_names[0])):
        return
    dated = [name for name in table.names if _YEAR_IN_NAME.search(name)]
    # Several measures of one year, as in "births_2018", are no times.
    distinct = {_time_in_name(name) for name in dated}
    if len(distinct) > _MOST_DATED_NAMES and 2 * len(dated) > len(table.names):
        raise InputError(
            f"no column holds times, but names such as {quoted(dated[0])} look like them; pass "
            "--layout across if each row is a series, or --layout down if each column is"
        )


def _time_in_name(name: str) -> str:
    """All of it, if that may be a time in some spelling, and else its end."""
    is_time = annotated_form(name.replace(",", "")) or _YEAR_AND_PART.fullmatch(name)
    return name if is_time and "_" not in name else name[-4:]


def _with_times(choice: Choice, options: Options, notes: list[str]) -> tuple[Choice, Rows]:
    """The choice without the rows that are left out, and their times. There are no series yet."""
    names = [column.name for column in choice.columns(list(choice.times.values()))]
    if not names:
        return choice, Rows([], names, None, None, None, choice.table.lines, notes)
    choice, times, labels = times_of_rows(choice, options, notes)
    rows = Rows([], names, times, labels, None, choice.table.lines, notes)
    if times is None:
        return choice, rows
    is_ledger = _is_ledger(choice, times, options, notes)
    return choice, replace(
        rows,
        is_ledger=is_ledger,
        balances=ledger.balances(choice.beside_times_and_ids) if is_ledger else frozenset(),
        ways_to_part=partial(ids.ways_to_part, choice.beside_times, times, names),
    )


def _is_ledger(choice: Choice, times: Times, options: Options, notes: list[str]) -> bool:
    if options.absent is not None or options.repeats not in (None, "sum"):
        return options.absent == "zero"
    id_columns = choice.columns(choice.ids)
    columns = choice.beside_times_and_ids
    groups = ids.groups_of([column.cells for column in id_columns]) if id_columns else None
    if ledger.holds_events(columns, times, groups, is_summed=options.repeats == "sum"):
        return True
    if (
        groups is None
        and times.is_dated
        and ledger.has_descriptions(columns)
        and ledger.is_scattered(times)
    ):
        if options.is_aggregated:
            return True
        notes.append("If the rows are events, --absent zero counts a day without a row as zero.")
    return False
