"""Settling what each column of a table is for, by the user's word or else by its cells."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from timegrain._base.errors import InputError
from timegrain._io.reading import ids
from timegrain._io.reading.folding import folded
from timegrain._io.reading.part_columns import TimeColumns
from timegrain._io.reading.table import Column, Table, count_kinds_at_once, listing_of
from timegrain._io.reading.time_columns import stated_time_columns, time_columns
from timegrain._io.reading.value_columns import value_columns

if TYPE_CHECKING:
    from timegrain._base.types import Integers
    from timegrain._io.reading.options import Options


@dataclass(frozen=True)
class Choice:
    """A table, and the position of each column that is used."""

    table: Table
    values: list[int]
    times: TimeColumns
    ids: list[int]
    weights: int | None
    minutes: Integers | None = None
    """In a grid, to be added to the time of each row."""
    weekdays: Integers | None = None
    """In a grid, the day of its week on which each row falls."""
    labels: list[str] | None = None
    """In a grid that gives its cells no dates, what stands for the time of each row."""

    def columns(self, positions: list[int]) -> list[Column]:
        return [self.table.columns[i] for i in positions]

    @property
    def beside_times(self) -> list[Column]:
        return [each for i, each in enumerate(self.table.columns) if i not in self.times.values()]

    @property
    def beside_times_and_ids(self) -> list[Column]:
        return [column for column in self.beside_times if column not in self.columns(self.ids)]


def choose(table: Table, options: Options, notes: list[str]) -> Choice:
    """The user's columns, and the likeliest of the rest for whatever is left open."""
    count_kinds_at_once(table.columns)
    asked = [table.matches(name) for name in dict.fromkeys(options.column or ())]
    id_columns = [] if options.id is None else table.find_listed(options.id, "--id")
    table = ids.with_ids_carried(table, id_columns, notes)
    weights = None if options.weights is None else table.find(options.weights, "--weights")
    taken = {*id_columns, weights, *(i for matches in asked for i in matches)}
    free = [i for i in range(len(table.columns)) if i not in taken]
    if options.time is not None:
        times = stated_time_columns(table, table.find_listed(options.time, "--time"))
    else:
        times = time_columns(table, free) if len(table.columns) > 1 else {}
    free = [i for i in free if i not in times.values()]
    choice = Choice(table, [], times, id_columns, weights)
    grid = _as_grid(choice, options, notes)
    if options.column:
        return _with_asked_columns(grid or choice, options.column)
    return grid or _with_likely_columns(choice, free, notes)


def _as_grid(choice: Choice, options: Options, notes: list[str]) -> Choice | None:
    """None unless the table is a grid, and the user asks for no single column of it."""
    table = choice.table
    is_forced = options.layout == "grid"
    asked = options.column or []
    names_column = any(name in table.names for name in asked) or choice.weights is not None
    if not is_forced and (options.layout or names_column):
        return None
    taken = {*choice.ids, *choice.times.values()}
    free = [i for i in range(len(table.columns)) if i not in taken]
    grid_notes: list[str] = []
    grid = folded(table, choice.times, free, is_forced, grid_notes)
    if grid is None:
        return None
    if choice.weights is not None:
        raise InputError("a grid has no column of weights; drop --weights or --layout")
    series = {grid.table.names[i].casefold() for i in grid.values}
    if not is_forced and any(table.matches(x) and x.casefold() not in series for x in asked):
        return None
    notes += grid_notes
    id_columns = [grid.table.names.index(table.names[i]) for i in choice.ids]
    return Choice(
        grid.table,
        grid.values,
        grid.times,
        id_columns,
        None,
        grid.minutes,
        grid.weekdays,
        grid.labels,
    )


def _with_asked_columns(choice: Choice, names: list[str]) -> Choice:
    """A column that is asked for by another of its labels goes by that one."""
    table = choice.table
    columns = list(table.columns)
    values = []
    for name in names:
        matches = table.matches(name)
        if not matches:
            raise table.not_found(name, "--column")
        column = columns[matches[0]]
        label = next((x for x in column.labels if x.casefold() == name.strip().casefold()), None)
        if len(matches) == 1 and label and label not in column.name and label not in table.names:
            columns[matches[0]] = column._replace(name=label)
        values += matches
    return replace(
        choice, table=replace(table, columns=columns), values=list(dict.fromkeys(values))
    )


def _with_likely_columns(choice: Choice, free: list[int], notes: list[str]) -> Choice:
    table = choice.table
    values = value_columns(table, free, choice.times)
    if choice.ids and len(values) > 1:
        id_cells = [column.cells for column in choice.columns(choice.ids)]
        moving = [
            i for i in values if not ids.is_constant_in_each(table.columns[i].cells, id_cells)
        ]
        values = moving or values
    left_out = [table.columns[i].name for i in sorted(set(free) - set(values))]
    if left_out:
        notes.append(f"Left out, as holding no series of numbers: {listing_of(left_out)}.")
    return replace(choice, values=values)
