"""Putting a file's rows in time order, and finding their grain."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base import checks
from timegrain._base.cached import cached_property
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._base.text import plural
from timegrain._input.data import Data, as_data, fill_absent, with_gaps
from timegrain._input.long import LongData
from timegrain._input.series import Series
from timegrain._input.weights import with_weights
from timegrain._io.reading import ledger
from timegrain._io.reading.labelled import in_likely_order
from timegrain._io.reading.repeats import repeat_refusal, without_repeats
from timegrain._io.reading.rows import NamedValues, Rows
from timegrain._time.calendar import Grid, find_grid
from timegrain._time.times import Times
from timegrain._time.write import Label, as_labels

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

    from timegrain._base.types import Floats, Integers

# Fewer times may keep to a step by chance.
_FEWEST_TIMES_OF_A_STEP = 8


@dataclass(frozen=True)
class Timeline:
    """Rows with distinct times in order, and the grid that those keep to, if any."""

    rows: Rows
    grid: Grid | None

    @property
    def season(self) -> int:
        return self.grid.calendar.season if self.grid else 0

    @cached_property
    def labels(self) -> Sequence[Label] | None:
        """Of the rows."""
        return self.rows.labels if self.rows.times is None else as_labels(self.rows.times)

    @cached_property
    def filled_times(self) -> Times | None:
        """With each absent time among them."""
        if self.grid is None or not self.grid.has_gaps:
            return self.rows.times
        return self.grid.at(np.arange(self.grid.length))

    def filled(self, values: Floats) -> Floats:
        """With NaN for each absent time."""
        if self.grid is None:
            return values
        return with_gaps(values, self.grid.positions, self.grid.length)

    def data(self, series: NamedValues, span: int, how: str) -> Data:
        """One of the series, with a gap for each absent time, and any weights."""
        data = as_data(Series(series.values, name=series.name), span, how)
        if self.grid is not None:
            data = fill_absent(data, self.grid.positions)
        dated = replace(data.series, times=self.filled_times)
        labels = None if self.labels is None else list(self.labels)
        return with_weights(replace(data, series=dated, given_labels=labels), self.rows.weights)

    def labels_at(self, positions: Integers) -> Sequence[Label | None]:
        """Of these steps of the grid. Without one they are rows, and later ones have no label."""
        if self.grid is not None:
            return as_labels(self.grid.at(positions))
        if not self.labels:
            return [position + 1 for position in positions.tolist()]
        return [self.labels[t] if t < len(self.labels) else None for t in positions.tolist()]


class Panel(NamedTuple):
    """A file of many series. `data` numbers them as they first appear."""

    name: str
    """That of the column of values."""
    ids: list[str]
    data: LongData


def in_order(rows: Rows, repeats: str | None) -> Timeline:
    """For one series, or several that share their times. `repeats` joins rows of one time."""
    times = rows.times
    if times is None:
        return Timeline(in_likely_order(rows), None)
    if rows.is_ledger:
        rows = _as_totals(rows, repeats)
    else:
        rows = _sorted(rows, times)
        rows = without_repeats(rows, np.zeros(len(rows.lines), np.int32), repeats)
    assert rows.times is not None
    grid = find_grid(rows.times)
    if grid is None:
        rows, grid = _without_stray_times(rows)
    if grid is None and len(rows.lines) > 1:
        rows.notes.append(
            "The times keep to no regular step, so the rows were taken as evenly spaced."
        )
    # The search for ids would keep all the file's text alive.
    return Timeline(replace(rows, ways_to_part=list), grid)


def _without_stray_times(rows: Rows) -> tuple[Rows, Grid | None]:
    """A logger's events have rows without values, and may be all that breaks the step."""
    is_empty = np.ones(len(rows.lines), bool)
    for series in rows.series:
        is_empty &= np.isnan(series.values)
    if rows.times is None or not is_empty.any() or 2 * is_empty.sum() > len(is_empty):
        return rows, None
    kept = np.flatnonzero(~is_empty)
    grid = find_grid(rows.times[kept]) if len(kept) >= _FEWEST_TIMES_OF_A_STEP else None
    if grid is None:
        return rows, None
    count = int(is_empty.sum())
    rows.notes.append(
        f"Skipped {count} {plural('row', count)} without values, from line "
        f"{rows.lines[is_empty].min()}, since only the others keep to a step."
    )
    return rows.taken(kept), grid


def as_panel(rows: Rows, repeats: str | None) -> Panel:
    """For a file with an id in each row."""
    if len(rows.series) > 1:
        names = ", ".join(map(quoted, rows.names))
        raise InputError(f"with --id, choose one of {names} with --column")
    if rows.labels:
        raise InputError(
            f"the time {quoted(rows.labels[0])} on line {rows.lines[0]} is in no known form; "
            "write it as 2020-01-31"
        )
    if rows.times is None:
        rows.notes.append(
            "No column of times was found, so each series was taken in its rows' order."
        )
        rows = replace(rows, times=_numbered_within_series(_codes(rows)))
    if rows.is_ledger:
        rows = _as_totals(rows, repeats)
    elif repeats:
        rows = _by_series_and_time(rows)
        rows = without_repeats(rows, _codes(rows), repeats)
    assert rows.ids is not None
    assert rows.times is not None
    codes = _codes(rows)
    _refuse_if_all_repeat(rows, codes)
    faults = {int(codes[rows.ids.index("")]): "its id is missing"} if "" in rows.ids else {}
    (series,) = rows.series
    data = LongData(codes, rows.times, series.values, faults, rows.weights)
    return Panel(series.name, rows.ids, data)


def each_id(rows: Rows, repeats: str | None) -> list[Timeline]:
    """For a file with an id in each row. Each series is named by its id, and has its own times."""
    assert rows.ids is not None
    if "" in rows.ids:
        line = rows.lines[rows.ids.index("")]
        raise InputError(f"line {line} has no id; fill it in, or name other columns with --id")
    if rows.is_ledger and rows.times is not None:
        rows = replace(_as_totals(rows, repeats), is_ledger=False)
    codes = _codes(rows)
    order = np.argsort(codes, kind="stable")
    timelines: list[Timeline] = []
    ids = rows.ids
    assert ids is not None
    rows = replace(rows, ids=None)
    for members in np.split(order, np.cumsum(np.bincount(codes))[:-1]):
        part = rows.taken(members)
        name = ids[members[0]]
        series = [
            NamedValues(name if len(rows.series) == 1 else f"{name}, {column}", values)
            for column, values in part.series
        ]
        part = replace(part, series=series)
        if timelines and _are_same_times(part.times, timelines[-1].rows.times):
            earlier = timelines[-1]
            timelines.append(
                Timeline(
                    replace(earlier.rows, series=series, lines=part.lines, weights=part.weights),
                    earlier.grid,
                )
            )
        else:
            timelines.append(in_order(part, repeats))
    return timelines


def _are_same_times(first: Times | None, second: Times | None) -> bool:
    if first is None or second is None:
        return False
    return np.array_equal(first.utc, second.utc) and np.array_equal(first.local, second.local)


def side_by_side(timelines: list[Timeline]) -> Timeline:
    """With the times of them all. A series has a gap at each time that it lacks."""
    first = timelines[0].rows
    all_times = [each.rows.times for each in timelines if each.rows.times is not None]
    if first.times is None:
        raise InputError("with --id, the rows need times in a known form; see --time")
    utc, first_rows = np.unique(np.concatenate([x.utc for x in all_times]), return_index=True)
    local = np.concatenate([times.local for times in all_times])[first_rows]
    count = len(utc) * sum(len(each.rows.series) for each in timelines)
    checks.integer("the number of values, with gaps,", count, 1, checks.MAX_LENGTH)
    series = [
        NamedValues(name, with_gaps(values, np.searchsorted(utc, times.utc), len(utc)))
        for each, times in zip(timelines, all_times, strict=True)
        for name, values in each.rows.series
    ]
    lines = np.concatenate([each.rows.lines for each in timelines])[first_rows]
    times = Times(local, utc, "zoned") if first.times.form == "zoned" else first.times.like(local)
    return in_order(replace(first, series=series, times=times, lines=lines, weights=None), None)


def _codes(rows: Rows) -> NDArray[np.int32]:
    """The number of each row's series, as they first appear."""
    if rows.ids is None:
        return np.zeros(len(rows.lines), np.int32)
    numbers = {name: code for code, name in enumerate(dict.fromkeys(rows.ids))}
    return np.fromiter(map(numbers.__getitem__, rows.ids), np.int32, len(rows.ids))


def _by_series_and_time(rows: Rows) -> Rows:
    assert rows.times is not None
    return rows.taken(np.lexsort((rows.times.utc, _codes(rows))))


def _as_totals(rows: Rows, repeats: str | None) -> Rows:
    """The events of a ledger as one value for each time, with none absent."""
    assert rows.times is not None
    form = rows.times.form
    rows = _by_series_and_time(ledger.by_days(rows))
    assert rows.times is not None
    was_gathered = rows.times.form != form
    rows = without_repeats(rows, _codes(rows), repeats or ("sum" if was_gathered else None))
    return ledger.with_zeros(rows, _codes(rows))


def _refuse_if_all_repeat(rows: Rows, codes: NDArray[np.int32]) -> None:
    """The ids then lack a column. A fault in only some series is theirs alone."""
    assert rows.times is not None
    order = np.lexsort((rows.times.utc, codes))
    ordered = codes[order]
    repeated = rows.times[order].repeats & (ordered[1:] == ordered[:-1])
    if len(np.unique(ordered[1:][repeated])) > codes.max():
        row = int(repeated.argmax())
        raise repeat_refusal(rows.taken(order[row : row + 2]), 0)


def _sorted(rows: Rows, times: Times) -> Rows:
    goes_back = times.utc[1:] < times.utc[:-1]
    if not goes_back.any():
        return rows
    if (times.utc[1:] > times.utc[:-1]).any():
        line = rows.lines[1 + goes_back.argmax()]
        rows.notes.append(
            f"The rows were put in time order, which line {line} was the first to break."
        )
    else:
        rows.notes.append("The newest row came first, so the rows were reversed.")
    return rows.taken(np.argsort(times.utc, kind="stable"))


def _numbered_within_series(codes: NDArray[np.int32]) -> Times:
    """Each row's number within its own series, from 1."""
    order = np.argsort(codes, kind="stable")
    first_of_series = np.searchsorted(codes[order], codes[order])
    numbers = np.empty(len(codes), np.int64)
    numbers[order] = np.arange(len(codes)) - first_of_series + 1
    return Times.naive(numbers, "number")
