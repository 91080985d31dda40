"""Putting a file's rows in time order, and finding their grain."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from timegrain._batch import Long
from timegrain._checks import shown
from timegrain._data import Data, as_data, filled
from timegrain._errors import InputError
from timegrain._grid import Grid, Step, grid_of
from timegrain._reading.columns import Rows
from timegrain._reading.times import Times
from timegrain._series import Floats, Series

REPEATS = ("sum", "mean", "first", "last")
_UNITS = {
    "month": {12: "year", 6: "half-year", 3: "quarter", 1: "month"},
    "day": {7: "week", 1: "day"},
    "elapsed": {3_600_000_000: "hour", 60_000_000: "minute", 10**6: "second", 1: "microsecond"},
}


def grain_name(step: Step) -> str:
    if step.unit in ("row", "integer"):
        return "business day" if step.unit == "row" else f"step of {step.size:g}"
    size, name = next(pair for pair in _UNITS[step.unit].items() if step.size % pair[0] == 0)
    return name if size == step.size else f"{step.size // size} {name}s"


@dataclass(frozen=True)
class Timeline:
    """Rows with distinct times in order, and the step that those keep to, if any."""

    rows: Rows
    grid: Grid | None

    @property
    def season(self) -> int:
        return self.grid.season if self.grid else 0

    @cached_property
    def labels(self) -> list[Any] | None:
        return self.rows.times.labels() if self.rows.times else self.rows.labels

    def data(self, name: str, values: Floats, span: int, how: str) -> Data:
        """With a gap for each absent time."""
        data = as_data(Series(values, name=name), span, how)
        if self.grid is not None:
            data = filled(data, self.grid.rows)
            if self.grid.step.unit != "integer":
                data = replace(data, clock=self.grid.at(np.arange(len(data)))[0])
        return replace(data, labels=self.labels)

    def labels_at(self, steps: Any) -> list[Any]:
        """Of these steps of the grid, or else of these rows; past them, their number from 1."""
        if self.grid is None or self.rows.times is None:
            known = self.labels or []
            return [
                known[t] if t < len(known) else None if known else t + 1 for t in steps.tolist()
            ]
        clock, moments = self.grid.at(steps)
        return replace(self.rows.times, clock=clock, moments=moments).labels()


def in_order(rows: Rows, repeats: str | None) -> Timeline:
    notes, times = rows.notes, rows.times
    if times is None:
        labels = rows.labels or [""]
        cause = (
            f"The time {shown(labels[0])} on line {rows.lines[0]} is in no known form"
            if rows.labels
            else "No column of times was found"
        )
        years = [re.search(r"(?<!\d)\d{4}(?!\d)", label) for label in (labels[0], labels[-1])]
        backwards = bool(years[0] and years[1] and years[0][0] > years[1][0])
        order = "newest" if backwards else "oldest"
        notes.append(
            f"{cause}, so the rows were taken as evenly spaced, {order} first; see --time."
        )
        return Timeline(rows.taken(np.arange(len(rows.lines))[::-1]) if backwards else rows, None)
    gaps = np.diff(times.moments).astype(float)
    if (gaps < 0).any():
        row = 1 + int((gaps < 0).argmax())
        notes.append(
            f"The rows were put in time order, which line {rows.lines[row]} was the first to break."
            if (gaps > 0).any()
            else "The newest row came first, so the rows were reversed."
        )
        rows = rows.taken(np.argsort(times.moments, kind="stable"))
    rows = _without_repeats(rows, np.zeros(len(rows.lines), int), repeats)
    assert rows.times
    grid = grid_of(rows.times.clock, rows.times.moments)
    if grid is None and len(rows.lines) > 1:
        notes.append("The times keep to no regular step, so the rows were taken as evenly spaced.")
    return Timeline(rows, grid)


def _without_repeats(rows: Rows, codes: Any, how: str | None) -> Rows:
    """For rows in order of their `codes` and times."""
    assert rows.times
    moments = rows.times.moments
    repeated = (moments[1:] == moments[:-1]) & (codes[1:] == codes[:-1])
    if not repeated.any():
        return rows
    if how is None:
        row = int(repeated.argmax())
        raise InputError(
            f"the time {rows.times[row : row + 1].labels()[0]} on line {rows.lines[row + 1]} "
            "repeats "
            f"that of line {rows.lines[row]}; pass --repeats with one of {', '.join(REPEATS)}, "
            "or --id with the column that tells several series apart"
        )
    starts = np.flatnonzero(np.append(True, ~repeated))
    counts = np.diff(starts, append=len(moments))
    rows.notes.append(f"Rows that share a time were replaced by their {how}.")
    if how in ("first", "last"):
        return rows.taken(starts + (counts - 1) * (how == "last"))
    totals = [
        (name, np.add.reduceat(x, starts) / counts ** (how == "mean")) for name, x in rows.series
    ]
    return replace(rows.taken(starts), series=totals)


def as_long(rows: Rows, repeats: str | None) -> tuple[Rows, Long]:
    """For a file with an id in each row. Series are numbered as they first appear."""
    if len(rows.series) > 1:
        names = ", ".join(shown(name) for name, _ in rows.series)
        raise InputError(f"with --id, choose one of {names} with --column")
    if rows.labels:
        raise InputError(
            f"the time {shown(rows.labels[0])} on line {rows.lines[0]} is in no known form; "
            "write it as 2020-01-31"
        )
    assert rows.ids
    numbers = {name: code for code, name in enumerate(dict.fromkeys(rows.ids))}
    codes = np.fromiter(map(numbers.__getitem__, rows.ids), np.int32, len(rows.ids))
    if rows.times is None:
        rows.notes.append(
            "No column of times was found, so each series was taken in its rows' order."
        )
        order = np.argsort(codes, kind="stable")
        counts = np.empty(len(codes), np.int64)
        counts[order] = np.arange(len(codes)) - np.searchsorted(codes[order], codes[order]) + 1
        rows = replace(rows, times=Times(counts, counts, "number"))
    assert rows.times
    if repeats:
        order = np.lexsort((rows.times.moments, codes))
        return as_long(_without_repeats(rows.taken(order), codes[order], repeats), None)
    faults = {numbers[""]: "its id is missing"} if "" in numbers else {}
    return rows, Long(codes, rows.times.clock, rows.times.moments, rows.series[0][1], faults)
