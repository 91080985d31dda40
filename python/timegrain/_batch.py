"""Many series held in long arrays: putting each in order, and passing them to the core."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from timegrain import _checks, _core, _progress
from timegrain._arima import Arima
from timegrain._data import Data, as_spans
from timegrain._errors import InputError, warn
from timegrain._grid import Grid, grid_of
from timegrain._request import Request, as_request, fine_period
from timegrain._series import Floats, Series
from timegrain._shifts import as_specification

FIGURES = ("statistic", "pvalue", "index", "magnitude")
REPS = 2000
# The core takes about so many values at a time.
_BATCH = 500_000
# Series often share their times, so the steps of those this short are remembered.
_REMEMBERED = 10_000


@dataclass(frozen=True)
class Long:
    """Rows in any order. `codes` numbers each row's series from 0; times are as in `_grid`."""

    codes: Any
    clock: Any
    moments: Any
    values: Floats
    faults: dict[int, str] = field(default_factory=dict)
    """Why some series are unusable."""


@dataclass(frozen=True)
class Member:
    """One series: its rows in time order, and their steps if they keep to any."""

    rows: Any
    grid: Grid | None = None
    error: str | None = None


@dataclass(frozen=True)
class Modelling:
    """What is said of all the series' models."""

    specification: Arima | Request
    infer_period: bool
    span: int
    how: str

    @classmethod
    def of(
        cls, order: Any, seasonal_order: Any, period: Any, span: Any, how: Any, **more: Any
    ) -> Modelling:
        span, how = _checks.grain(span, how)
        data, model = Data(Series(np.empty(0)), as_spans(span, 0), how), more.get("model")
        if model is not None:
            return cls(
                as_specification(data, model, order, seasonal_order, period), False, span, how
            )
        stated = period is not None or (
            isinstance(seasonal_order, tuple | list) and len(seasonal_order) == 4
        )
        # Unless it is stated, the period differs between series, and 2 only passes the check.
        request = as_request(data, order, seasonal_order, period if stated else 2, more.get("mean"))
        request = request if stated else (*request[:2], 0, request[3])
        return cls(request, not stated and (order is None or any(request[1] or ())), span, how)

    def period(self, member: Member) -> int:
        if isinstance(self.specification, Arima) or not self.infer_period:
            return 0 if isinstance(self.specification, Arima) else self.specification[2]
        period = fine_period(member.grid.season, self.span) if member.grid else 0
        if period < 2 and any(self.specification[1] or ()):
            raise InputError("the times imply no season for seasonal_order; pass period")
        return period


def members(long: Long) -> Iterator[Member]:
    @lru_cache(64)
    def remembered(clock: bytes, moments: bytes) -> Grid | None:
        return grid_of(*(np.frombuffer(times, long.clock.dtype) for times in (clock, moments)))

    order, start = np.argsort(long.codes, kind="stable"), 0
    for code, stop in enumerate(np.bincount(long.codes).cumsum().tolist()):
        rows, start = order[start:stop], stop
        rows = rows[long.moments[rows].argsort(kind="stable")]
        clock, moments = long.clock[rows], long.moments[rows]
        if code in long.faults:
            yield Member(rows, error=long.faults[code])
        elif not np.isfinite(moments).all():
            yield Member(rows, error="a time is missing; drop its row")
        elif (repeats := moments[1:] == moments[:-1]).any():
            yield Member(
                rows, error=f"the time {clock[repeats.argmax()]} repeats; keep one value each"
            )
        elif len(rows) > _REMEMBERED:
            yield Member(rows, grid_of(clock, moments))
        else:
            yield Member(rows, remembered(clock.tobytes(), moments.tobytes()))


def _values(long: Long, member: Member) -> Floats:
    """With NaN for each absent time."""
    values: Floats = long.values[member.rows]
    if member.error:
        raise InputError(member.error)
    if np.isinf(values).any():
        raise InputError(f"the value at position {np.isinf(values).argmax()} is no finite number")
    if member.grid is None or member.grid.rows[-1] < len(values):
        return values
    filled = np.full(
        _checks.integer("its length", member.grid.rows[-1] + 1, 1, _checks.MAX_LENGTH), np.nan
    )
    filled[member.grid.rows] = values
    return filled


def _run(
    long: Long, modelling: Modelling, work: Callable[[Any], tuple[Floats, list[str | None]]]
) -> Iterator[tuple[Member, Floats, str | None]]:
    """Each series with its row of figures, and its error."""
    total, done, irregular, source = int(long.codes.max(initial=-1)) + 1, 0, 0, members(long)
    while done < total:
        batch, parts, periods, faults, bounds = [], [], [], [], [0]
        for member in source:
            try:
                values, period, fault = _values(long, member), modelling.period(member), None
            except InputError as error:
                values, period, fault = np.full(1, np.nan), 0, str(error)
            irregular += member.grid is None and not fault and len(values) > 1
            batch.append(member)
            parts.append(values)
            periods.append(period)
            faults.append(fault)
            bounds.append(bounds[-1] + len(values))
            if bounds[-1] + 50 * len(batch) >= _BATCH:
                break
        sizes = (np.array(each, np.uintp) for each in (bounds, periods))
        _progress.place(done, total, "series")
        figures, errors = work(
            (np.concatenate(parts), *sizes, (as_spans(modelling.span, 0), modelling.how))
        )
        errors = [fault or error for fault, error in zip(faults, errors, strict=True)]
        yield from zip(batch, figures.reshape(len(batch), -1), errors, strict=True)
        done += len(batch)
    if irregular:
        warn(
            f"the times of {irregular:,} series keep to no step, so their values count as evenly "
            "spaced"
        )


def scan(
    long: Long, modelling: Modelling, tests: tuple[str, ...], trim: float, reps: int, seed: int
) -> dict[str, Any]:
    """Columns with an entry for each series. A failed one has NaN for figures and -1 for rows."""
    wanted = ["level" in tests, "variance" in tests]

    def work(batch: Any) -> Any:
        return _core.scan_panel(batch, modelling.specification, wanted, trim, reps, seed)

    firsts, lengths, errors, table, places = [], [], [], [], list[int]()
    for member, figures, error in _run(long, modelling, work):
        firsts.append(member.rows[0])
        lengths.append(len(member.rows))
        errors.append(error)
        table.append(figures)
        for position in figures[FIGURES.index("index") :: len(FIGURES)].tolist():
            if not error and member.grid:
                position = min(member.grid.rows.searchsorted(position), len(member.rows) - 1)
            places += [-1, -1] if error else [int(position), member.rows[int(position)]]
    columns = {"row": np.array(firsts, np.int64), "n": np.array(lengths, np.int64), "error": errors}
    found = np.reshape(table, (-1, len(tests), len(FIGURES)))
    located = np.array(places, np.int64).reshape(-1, len(tests), 2)
    for i, test in enumerate(tests):
        columns |= {f"{test}_{name}": found[:, i, j] for j, name in enumerate(FIGURES)}
        columns |= {f"{test}_index": located[:, i, 0], f"{test}_row": located[:, i, 1]}
    return columns


def qvalues(pvalues: Floats) -> Floats:
    """Benjamini and Hochberg's, among those that are not NaN."""
    order = np.argsort(pvalues)[: np.count_nonzero(~np.isnan(pvalues))]
    scaled, found = pvalues[order] * len(order) / np.arange(1, len(order) + 1), pvalues.copy()
    found[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return found


def forecasts(
    long: Long, modelling: Modelling, steps: int
) -> Iterator[tuple[Member, Floats, Floats, str | None]]:
    """Each series with its means and their standard errors, and its error."""
    if steps * (int(long.codes.max(initial=-1)) + 1) > _checks.MAX_LENGTH:
        raise InputError(f"the forecasts would have over {_checks.MAX_LENGTH:,} rows; lower steps")

    def work(batch: Any) -> Any:
        return _core.forecast_panel(batch, modelling.specification, steps)

    for member, figures, error in _run(long, modelling, work):
        yield member, figures[:steps], figures[steps:], error
