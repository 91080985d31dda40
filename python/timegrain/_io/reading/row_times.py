"""The time of each row, from its columns of times and its place in a grid."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._io.reading.composing import composed
from timegrain._io.reading.dating import read_dates
from timegrain._io.reading.kinds import DATE, PART, holds, kinds_of
from timegrain._io.reading.long_days import elapsed_times, step_of_long_days
from timegrain._io.reading.parts import MINUTES_IN_DAY, part_of_time
from timegrain._time.steps import weekdays
from timegrain._time.times import Form, Times

if TYPE_CHECKING:
    from timegrain._base.types import Dates, Flags, Integers
    from timegrain._io.reading.choice import Choice
    from timegrain._io.reading.options import Options


class RowTimes(NamedTuple):
    """A choice without the rows that are left out, and the times of the rest."""

    choice: Choice
    times: Times | None
    labels: list[str] | None
    """The times as written, if they are in no known form."""


def times_of_rows(choice: Choice, options: Options, notes: list[str]) -> RowTimes:
    """For a choice that has columns of times."""
    if choice.labels is not None:
        return RowTimes(choice, None, choice.labels)
    parts = {role: choice.table.columns[i].cells for role, i in choice.times.items()}
    name = choice.table.columns[next(iter(choice.times.values()))].name
    step = step_of_long_days(parts["hour"]) if "hour" in parts and "minute" not in parts else None
    if step is not None:
        del parts["hour"]
    texts = composed(parts)
    is_heading = _heads_times_of_day(choice)
    if is_heading.any():
        texts = texts[~is_heading]
        choice = replace(choice, table=choice.table.taken(~is_heading))
    rows, times, labels = read_dates(texts, name, choice.table, options, notes)
    if len(rows) < len(texts):
        choice = replace(choice, table=choice.table.taken(rows))
    if step is not None:
        numbers = choice.table.columns[choice.times["hour"]].cells
        times = Times.naive(elapsed_times(_whole_days(times), numbers, step, notes), "time")
    elif choice.minutes is not None or choice.weekdays is not None:
        times = _moved_within_rows(_whole_days(times), choice, rows, name)
    return RowTimes(choice, times, labels)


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


def _whole_days(times: Times | None) -> Dates:
    if times is None or not times.is_on_clock:
        raise InputError(
            "the rows of the grid have no whole dates; pass --year if they lack that, "
            "or --layout down to keep its columns apart"
        )
    return times.local


def _moved_within_rows(starts: Dates, choice: Choice, rows: Integers, name: str) -> Times:
    """For a grid whose columns are times of day, or days of the week or of the month."""
    if choice.minutes is not None:
        minutes = choice.minutes[rows]
        form: Form = "time" if (minutes % MINUTES_IN_DAY).any() else "date"
        return Times.naive(starts + minutes.astype("m8[m]"), form)
    assert choice.weekdays is not None
    ahead = choice.weekdays[rows] - weekdays(starts)
    days = -(-ahead % 7) if "end" in name.lower() else ahead % 7
    return Times.naive(starts + days.astype("m8[D]"), "date")
