"""A grid whose columns are parts of its rows' times, such as months across and years down.

It holds one series, which is laid out here with a row for each cell.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cells import Cells, Positions
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading.composing import composed
from timegrain._io.reading.kinds import ANY, VALUE
from timegrain._io.reading.labelled import are_going_back
from timegrain._io.reading.parts import MINUTES_IN_DAY, Part, Role
from timegrain._io.reading.slots import DECADE, Slot, are_month_names, find_slots, grain_of_rows
from timegrain._io.reading.spellings import is_missing
from timegrain._io.reading.table import Column, Table, listing_of
from timegrain._io.reading.undated_grids import is_spare, undated_slots
from timegrain._time.parse import are_possible_days
from timegrain._time.yearless import month_day

if TYPE_CHECKING:
    from collections.abc import Sequence

    from timegrain._base.types import Integers
    from timegrain._io.reading.part_columns import TimeColumns

_CLOCK = re.compile(r"(?P<hour>\d+)(?::(?P<minute>\d\d))?[\d:.]* ?(?P<meridiem>[AP])?", re.I)


class Folded(NamedTuple):
    """A table with a row for each cell of a grid."""

    table: Table
    times: TimeColumns
    values: list[int]
    minutes: Integers | None = None
    """To be added to the time of each row."""
    weekdays: Integers | None = None
    """The day of its week on which each row falls, from 0 for Monday."""
    labels: list[str] | None = None
    """What stands for the time of each row, if the grid gives it no date."""


def folded(
    table: Table, times: TimeColumns, free: list[int], is_forced: bool, notes: list[str]
) -> Folded | None:
    """None unless the `free` columns make a grid. `is_forced` says that the user calls it one."""
    columns = [i for i in free if _may_hold_values(table.columns[i])]
    slots = find_slots(table, times, columns, is_forced)
    is_labelled = not slots
    if is_labelled:
        slots = undated_slots(table, times, columns, is_forced)
    if not slots:
        return None
    used = {slot.column for slot in slots}
    left_out = [table.columns[i].name for i in columns if i not in used]
    first = quoted(table.columns[slots[0].column].name)
    last = quoted(table.columns[slots[-1].column].name)
    notes.append(
        f"The {'rows' if table.is_across else 'columns'} {first} to {last} were read as parts of "
        "the times; --layout down keeps them as separate series."
    )
    if left_out:
        notes.append(f"Left out, as being no such part: {listing_of(left_out)}.")
    dropped = {*columns, *(slot.days for slot in slots)}
    kept = [i for i in range(len(table.columns)) if i not in dropped]
    if is_labelled:
        return _with_labels(table, times, kept, slots)
    return _unfolded(_with_fiscal_years(table, times, slots, is_forced), times, kept, slots)


def _may_hold_values(column: Column) -> bool:
    """The last months of a lone year are empty, and are columns of the grid all the same."""
    return column.share(VALUE) > 0 or column.share(ANY) == 0


def _with_fiscal_years(
    table: Table, times: TimeColumns, slots: list[Slot], is_forced: bool
) -> Table:
    """Months such as October to September lie in two years, and the row may be named by either."""
    if slots[0].part.role != "month" or grain_of_rows(table, times) != "year":
        return table
    months = np.array([int(slot.part.text) for slot in slots if slot.series == slots[0].series])
    steps = np.diff(months)
    position = next(iter(times.values()))
    years = table.columns[position]
    runs_over = (steps < 0).sum() == 1 and (steps > 0).any() and months[-1] < months[0]
    if not runs_over or re.search(r"\d{4}[-/–]\d\d", years.cells.text(0)):
        return table
    if not is_forced:
        raise InputError(
            f"the months from {quoted(table.columns[slots[0].column].name)} on lie in two years; "
            "pass --layout grid if each row is named by the first, "
            "or --layout down to keep them apart"
        )
    cells = years.cells.mapped(lambda x: f"{x}/{int(x) + 1}" if re.fullmatch("[0-9]{4}", x) else x)
    columns = list(table.columns)
    columns[position] = years._replace(cells=cells)
    return replace(table, columns=columns)


def _unfolded(table: Table, times: TimeColumns, kept: list[int], slots: list[Slot]) -> Folded:
    parts = list(dict.fromkeys(slot.part for slot in slots))
    rows = np.repeat(np.arange(len(table.lines)), len(parts))
    part_numbers = np.tile(np.arange(len(parts)), len(table.lines))
    series = _series(table, slots, parts)
    is_present = np.logical_or.reduce([~each.cells.shapes.where(_is_padding) for each in series])
    if not is_present.any():
        raise InputError("the grid of the file holds no values; see --layout")
    # A grid is padded to whole rows, and to days that some months lack. An absent time is a gap.
    is_kept = is_present.copy()
    long = replace(table, columns=[table.columns[i] for i in kept]).taken(rows)
    new_times = {role: kept.index(i) for role, i in times.items()}
    values = list(range(len(kept), len(kept) + len(series)))
    columns = [*long.columns, *series]
    result = Folded(long, new_times, values)
    role = parts[0].role
    if role == "clock":
        result = result._replace(minutes=_minutes(parts)[part_numbers][is_kept])
    elif role == "day" and grain_of_rows(table, times) == "day":
        # Each month is written as its first day.
        days = np.array([int(part.text) - 1 for part in parts])
        result = result._replace(minutes=MINUTES_IN_DAY * days[part_numbers][is_kept])
    elif role == "week" and grain_of_rows(table, times) != "year":
        weekdays = np.array([int(part.text) for part in parts])
        result = result._replace(weekdays=weekdays[part_numbers][is_kept])
    elif role == "year":
        (position,) = new_times.values()
        tens = columns[position].cells.mapped(lambda decade: DECADE.sub(r"\g<tens>", decade))
        years = tens.joined("", _parts_of_cells(table, slots, parts))
        columns[position] = columns[position]._replace(cells=years)
    else:
        if "date" in new_times:
            new_times[_role_of_rows(table, times, role)] = new_times.pop("date")
        new_times[role] = len(columns)
        columns.append(Column(role, _parts_of_cells(table, slots, parts)))
        if {"day", "month-day"} & new_times.keys():
            is_kept &= are_possible_days(
                composed({k: columns[i].cells for k, i in new_times.items()})
            )
    order = np.flatnonzero(is_kept)
    if role == "month" and "year" not in new_times:
        # Days without a year are known to follow each other only by their order.
        order = order[np.argsort(part_numbers[order], kind="stable")]
    return result._replace(table=replace(long, columns=columns).taken(order))


def _role_of_rows(table: Table, times: TimeColumns, across: Role) -> Role:
    """What their lone column of times is, beside the part that lies across."""
    if across == "day":
        return "month" if are_month_names(table.columns[times["date"]]) else "date"
    return "year" if grain_of_rows(table, times) == "year" else "day"


def _parts_of_cells(table: Table, slots: list[Slot], parts: list[Part]) -> Cells:
    """Row after row."""
    dates = [table.columns[slot.days].cells.texts() for slot in slots if slot.days is not None]
    if dates:
        return Cells.of([day for row in zip(*dates, strict=True) for day in _days_in_row(row)])
    numbers = np.tile(np.arange(len(parts)), len(table.lines))
    return Cells.of([part.text for part in parts])[numbers]


def _days_in_row(texts: Sequence[str]) -> list[str]:
    """Of the two numbers of a date such as "01/06", the month is the one that a row shares."""
    dates = list(map(month_day, texts))
    known = list(filter(None, dates))
    if len({date.month for date in known}) > 1 and len({date.day for date in known}) > 1:
        raise InputError(
            f"the days from {quoted(next(filter(None, texts)))} on lie in several months; "
            "pass --layout down to keep their columns apart"
        )
    is_swapped = len({date.month for date in known}) > 1
    return [str(x.month if is_swapped else x.day) if x else "" for x in dates]


def _with_labels(table: Table, times: TimeColumns, kept: list[int], slots: list[Slot]) -> Folded:
    """Row after row from the oldest, without the padding at either end or of a fifth week."""
    row_labels = composed({role: table.columns[i].cells for role, i in times.items()}).texts()
    if are_going_back(row_labels):
        table = table.taken(np.arange(len(row_labels))[::-1])
        row_labels.reverse()
    parts = [slot.part for slot in slots]
    (series,) = _series(table, slots, parts)
    is_present = ~series.cells.shapes.where(_is_padding)
    if not is_present.any():
        raise InputError("the grid of the file holds no values; see --layout")
    is_kept = np.logical_or.accumulate(is_present)
    is_kept &= np.logical_or.accumulate(is_present[::-1])[::-1]
    is_kept &= is_present | ~np.tile(list(map(is_spare, parts)), len(row_labels))
    rows = np.repeat(np.arange(len(row_labels)), len(parts))
    long = replace(table, columns=[table.columns[i] for i in kept]).taken(rows)
    long = replace(long, columns=[*long.columns, series]).taken(is_kept)
    labels = [f"{row} {part.text}" for row in row_labels for part in parts]
    new_times = {role: kept.index(i) for role, i in times.items()}
    return Folded(long, new_times, [len(kept)], labels=list(compress(labels, is_kept)))


def _is_padding(cell: str) -> bool:
    """A spreadsheet's error is none, so that it is counted."""
    return is_missing(cell) and not cell.startswith("#")


def _series(table: Table, slots: list[Slot], parts: list[Part]) -> list[Column]:
    """Each with its cells row after row."""
    places = {part: place for place, part in enumerate(parts)}
    grids: dict[str, Positions] = {}
    seen: Counter[tuple[str, Part]] = Counter()
    for slot in slots:
        seen[slot.series, slot.part] += 1
        count = seen[slot.series, slot.part]
        name = slot.series or table.title or "value"
        name = name if count == 1 else f"{name} ({count})"
        if name not in grids:
            grids[name] = np.zeros((len(table.lines), len(parts)), np.uint32)
        grids[name][:, places[slot.part]] = table.columns[slot.column].cells.positions
    store = table.columns[slots[0].column].cells.store
    return [Column(name, Cells(store, grid.ravel())) for name, grid in grids.items()]


def _minutes(parts: list[Part]) -> Integers:
    """From the row's midnight. Times after the next one, such as a last 00:00, lie a day later."""
    minutes = []
    for match in filter(None, (_CLOCK.match(part.text) for part in parts)):
        hour = int(match["hour"])
        if match["meridiem"]:
            hour = hour % 12 + (12 if match["meridiem"].upper() == "P" else 0)
        minutes.append(60 * hour + int(match["minute"] or 0))
    goes_back = np.diff(minutes, prepend=0) < 0
    days = np.cumsum(goes_back) if goes_back.sum() == 1 else 0
    later: Integers = np.array(minutes, np.int64) + MINUTES_IN_DAY * days
    return later
