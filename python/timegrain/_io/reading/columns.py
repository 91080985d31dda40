"""Reading the times, the ids and the series from a table's columns."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading import gaps, ids, ledger
from timegrain._io.reading.choice import Choice, choose
from timegrain._io.reading.composing import composed
from timegrain._io.reading.dating import read_dates
from timegrain._io.reading.kinds import DATE, PART, holds, kinds_of
from timegrain._io.reading.names import speaks_of_time
from timegrain._io.reading.parts import part_of_time
from timegrain._io.reading.picking import read_table
from timegrain._io.reading.rows import NamedValues, Rows
from timegrain._io.reading.spellings import is_plain
from timegrain._io.reading.table import Table
from timegrain._io.reading.totals import without_total
from timegrain._io.reading.values import ValueReader
from timegrain._time.forms import annotated_form
from timegrain._time.steps import weekdays
from timegrain._time.times import Times

if TYPE_CHECKING:
    from timegrain._base.types import Flags, Integers
    from timegrain._io.reading.options import Options

_YEAR_IN_NAME = re.compile(r"(?<!\d)(?:1[89]|20)\d\d|\d+[-/.]\d\d?[-/.]\d+")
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
    distinct = {x if annotated_form(x.replace(",", "")) and "_" not in x else x[-4:] for x in dated}
    if len(distinct) > _MOST_DATED_NAMES and 2 * len(dated) > len(table.names):
        raise InputError(
            f"no column holds times, but names such as {quoted(dated[0])} look like them; pass "
            "--layout across if each row is a series, or --layout down if each column is"
        )


def _with_times(choice: Choice, options: Options, notes: list[str]) -> tuple[Choice, Rows]:
    """The choice without the rows that are left out, and their times. There are no series yet."""
    table = choice.table
    names = [column.name for column in choice.columns(list(choice.times.values()))]
    rows = Rows([], names, None, None, None, table.lines, notes)
    if not choice.times:
        return choice, rows
    texts = composed({role: table.columns[i].cells for role, i in choice.times.items()})
    is_heading = _heads_times_of_day(choice)
    if is_heading.any():
        texts = texts[~is_heading]
        table = table.taken(~is_heading)
        choice = replace(choice, table=table)
    dated = read_dates(texts, names[0], table, options, notes)
    if len(dated.rows) < len(table.lines):
        choice = replace(choice, table=table.taken(dated.rows))
    rows = replace(rows, labels=dated.labels, lines=choice.table.lines)
    if dated.times is None and choice.minutes is None and choice.weekdays is None:
        return choice, rows
    times = _moved_within_rows(dated.times, choice, dated.rows, names[0])
    is_ledger = _is_ledger(choice, times, options, notes)
    return choice, replace(
        rows,
        times=times,
        is_ledger=is_ledger,
        balances=ledger.balances(choice.beside_times_and_ids) if is_ledger else frozenset(),
        likely_ids=partial(ids.likely_ids, choice.beside_times, times.utc),
    )


def _heads_times_of_day(choice: Choice) -> Flags:
    """Whether each row holds nothing but the date of the times of day below it."""
    first, *others = choice.columns(list(choice.times.values()))
    is_heading = np.zeros(len(first.cells), bool)
    if others or not first.share(PART):
        return is_heading
    is_clock = first.cells.shapes.where(
        lambda x: (part := part_of_time(x)) and part.role == "clock"
    )
    is_heading[:-1] = holds(kinds_of(first.cells), DATE)[:-1] & is_clock[1:]
    for column in choice.beside_times:
        is_heading &= ~column.cells.filled
    return is_heading


def _moved_within_rows(times: Times | None, choice: Choice, rows: Integers, name: str) -> Times:
    """For a grid whose columns are times of day, or days of the week."""
    if times is not None and choice.minutes is None and choice.weekdays is None:
        return times
    if times is None or not times.is_on_clock:
        raise InputError(
            "the rows of the grid have no whole dates; pass --year if they lack that, "
            "or --layout down to keep its columns apart"
        )
    if choice.minutes is not None:
        return Times.naive(times.local + choice.minutes[rows].astype("m8[m]"), "time")
    assert choice.weekdays is not None
    ahead = choice.weekdays[rows] - weekdays(times.local)
    days = -(-ahead % 7) if "end" in name.lower() else ahead % 7
    return Times.naive(times.local + days.astype("m8[D]"), "date")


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
        notes.append("If the rows are events, --absent zero counts a day without a row as zero.")
    return False
