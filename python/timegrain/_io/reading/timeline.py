"""Putting a file's rows in time order, and finding their grain."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cached import cached_property
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._input.data import Data, as_data, fill_absent, with_gaps
from timegrain._input.long import LongData
from timegrain._input.series import Series
from timegrain._input.weights import with_weights
from timegrain._io.reading.columns import NamedValues, Rows
from timegrain._time.calendar import Grid, find_grid
from timegrain._time.times import Times
from timegrain._time.write import Label, as_labels

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

    from timegrain._base.types import Floats, Integers

_REPEATS = ("sum", "mean", "first", "last")
_FOUR_DIGITS = re.compile(r"(?<!\d)\d{4}(?!\d)")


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
        return self.rows.times if self.grid is None else self.grid.at(np.arange(self.grid.length))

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
    if rows.times is None:
        return Timeline(_in_likely_order(rows), None)
    rows = _sorted(rows, rows.times)
    rows = _without_repeats(rows, np.zeros(len(rows.lines), np.int32), repeats)
    assert rows.times is not None
    grid = find_grid(rows.times)
    if grid is None and len(rows.lines) > 1:
        rows.notes.append(
            "The times keep to no regular step, so the rows were taken as evenly spaced."
        )
    return Timeline(rows, grid)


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
    assert rows.ids is not None
    numbers = {name: code for code, name in enumerate(dict.fromkeys(rows.ids))}
    codes = np.fromiter(map(numbers.__getitem__, rows.ids), np.int32, len(rows.ids))
    times = rows.times
    if times is None:
        rows.notes.append(
            "No column of times was found, so each series was taken in its rows' order."
        )
        times = _numbered_within_series(codes)
    if repeats:
        order = np.lexsort((times.utc, codes))
        ordered = replace(rows, times=times).taken(order)
        return as_panel(_without_repeats(ordered, codes[order], repeats), None)
    faults = {numbers[""]: "its id is missing"} if "" in numbers else {}
    (series,) = rows.series
    return Panel(series.name, rows.ids, LongData(codes, times, series.values, faults, rows.weights))


def _in_likely_order(rows: Rows) -> Rows:
    """For rows whose times cannot be read. Any years among their labels tell which way they run."""
    cause = "No column of times was found"
    newest_first = False
    if rows.labels:
        cause = f"The time {quoted(rows.labels[0])} on line {rows.lines[0]} is in no known form"
        first_year = _FOUR_DIGITS.search(rows.labels[0])
        last_year = _FOUR_DIGITS.search(rows.labels[-1])
        if first_year and last_year:
            newest_first = first_year.group() > last_year.group()
    order = "newest" if newest_first else "oldest"
    rows.notes.append(
        f"{cause}, so the rows were taken as evenly spaced, {order} first; see --time."
    )
    return rows.taken(np.arange(len(rows.lines))[::-1]) if newest_first else rows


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


def _without_repeats(rows: Rows, codes: NDArray[np.int32], how: str | None) -> Rows:
    """For rows in order of their series' `codes` and their times."""
    assert rows.times is not None
    repeated = rows.times.repeats & (codes[1:] == codes[:-1])
    if not repeated.any():
        return rows
    if how is None:
        row = int(repeated.argmax())
        (label,) = as_labels(rows.times.one(row))
        raise InputError(
            f"the time {label} on line {rows.lines[row + 1]} repeats that of line "
            f"{rows.lines[row]}; pass --repeats with one of {', '.join(_REPEATS)}, "
            "or --id with the column that tells several series apart"
        )
    starts = np.flatnonzero(np.append(True, ~repeated))
    counts = np.diff(starts, append=len(codes))
    rows.notes.append(f"Rows that share a time were replaced by their {how}.")
    if how in ("first", "last"):
        return rows.taken(starts if how == "first" else starts + counts - 1)
    if rows.weights is not None:
        return _joined_by_weight(rows, rows.weights, starts, how)
    divisor = counts if how == "mean" else 1
    joined = [NamedValues(name, np.add.reduceat(x, starts) / divisor) for name, x in rows.series]
    return replace(rows.taken(starts), series=joined)


def _joined_by_weight(rows: Rows, weights: Floats, starts: Integers, how: str) -> Rows:
    """The weighted mean of each run of rows, whose precision is the sum of theirs."""
    if how != "mean":
        raise InputError("rows that have --weights cannot be summed; use --repeats mean")
    totals = np.add.reduceat(weights, starts)
    # A negative weight is kept, so that it is refused like any other.
    least = np.minimum.reduceat(weights, starts)
    with np.errstate(invalid="ignore", divide="ignore"):
        joined = [
            NamedValues(
                name, np.add.reduceat(np.where(weights == 0, 0, weights * x), starts) / totals
            )
            for name, x in rows.series
        ]
    return replace(rows.taken(starts), series=joined, weights=np.where(least < 0, least, totals))


def _numbered_within_series(codes: NDArray[np.int32]) -> Times:
    """Each row's number within its own series, from 1."""
    order = np.argsort(codes, kind="stable")
    first_of_series = np.searchsorted(codes[order], codes[order])
    numbers = np.empty(len(codes), np.int64)
    numbers[order] = np.arange(len(codes)) - first_of_series + 1
    return Times.naive(numbers, "number")
