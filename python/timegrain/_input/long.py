"""Many series held in long arrays, and putting each of them in order."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._input.data import Data, with_gaps
from timegrain._input.series import Series
from timegrain._input.weights import with_weights
from timegrain._time.calendar import Grid, find_grid
from timegrain._time.times import Times
from timegrain._time.write import as_labels

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from timegrain._base.types import Flags, Floats, Integers
    from timegrain._input.options import Timing
    from timegrain._input.regressors import Columns

# Series often share their times, so the grids of so many short ones are remembered.
_GRIDS_REMEMBERED = 64
_LONGEST_REMEMBERED = 10_000


class Member(NamedTuple):
    """One series of many."""

    rows: Integers
    """Its rows in time order."""
    grid: Grid | None = None
    """Of its times, with no zone; None if they keep to no step."""
    fault: str | None = None
    """Why it is unusable."""
    later_rows: Integers | None = None
    """Those that hold the regressors of the steps to be forecast."""

    def given_position(self, filled_position: int) -> int:
        """The first of its rows at or after a position that counts absent times too."""
        if self.grid is None:
            return filled_position
        return min(int(self.grid.positions.searchsorted(filled_position)), len(self.rows) - 1)


@dataclass(frozen=True)
class LongData:
    """A row for each series and time, in any order."""

    codes: NDArray[np.int32]
    """The number of each row's series, from 0."""
    times: Times
    values: Floats
    faults: dict[int, str] = field(default_factory=dict)
    """Why some series are unusable."""
    weights: Floats | None = None
    exog: Columns = field(default_factory=dict)
    steps_ahead: int = 0
    """If it is above 0, so many rows after each series' last value are its `later_rows`."""
    kept_members: list[Member] | None = None

    @property
    def series_count(self) -> int:
        return int(self.codes.max(initial=-1)) + 1

    def members(self) -> Iterator[Member]:
        """Each series, in the order of the codes. Unless they are kept, one is held at a time."""
        return self._find_members() if self.kept_members is None else iter(self.kept_members)

    def keeping_members(self) -> LongData:
        """For a caller that goes through the series more than once."""
        return replace(self, kept_members=list(self.members()))

    def _find_members(self) -> Iterator[Member]:
        dtype = self.times.utc.dtype

        @lru_cache(_GRIDS_REMEMBERED)
        def remembered(local: bytes, utc: bytes) -> Grid | None:
            return _grid(
                Times(np.frombuffer(local, dtype), np.frombuffer(utc, dtype), self.times.form)
            )

        def grid_of(rows: Integers) -> Grid | None:
            times = self._times_at(rows)
            if len(rows) > _LONGEST_REMEMBERED:
                return _grid(times)
            return remembered(times.local.tobytes(), times.utc.tobytes())

        for code, rows in enumerate(self._rows_of_each()):
            fault = self.faults.get(code) or _fault_in(self._times_at(rows))
            if fault:
                yield Member(rows, fault=fault)
            elif self.steps_ahead:
                yield self._with_later_rows(rows, grid_of)
            else:
                yield Member(rows, grid_of(rows))

    def _times_at(self, rows: Integers) -> Times:
        return Times(self.times.local[rows], self.times.utc[rows], self.times.form)

    def _with_later_rows(
        self, rows: Integers, grid_of: Callable[[Integers], Grid | None]
    ) -> Member:
        present = np.flatnonzero(~np.isnan(self.values[rows]))
        if not len(present):
            return Member(rows, fault="it has no values")
        length = int(present[-1]) + 1
        later_rows = rows[length : length + self.steps_ahead]
        whole = grid_of(rows[: length + self.steps_ahead])
        skips = whole is not None and np.any(np.diff(whole.positions[length - 1 :]) != 1)
        if skips or len(later_rows) < self.steps_ahead:
            fault = (
                f"exog needs a row for each of the {self.steps_ahead} steps after its last value; "
                "add them, with a null value"
            )
            return Member(rows, fault=fault)
        return Member(rows[:length], grid_of(rows[:length]), later_rows=later_rows)

    def values_of(self, member: Member) -> Floats:
        """With NaN for each absent time. It refuses a series that is unusable."""
        if member.fault:
            raise InputError(member.fault)
        values = self.values[member.rows]
        infinite = np.isinf(values)
        if infinite.any():
            raise InputError(f"the value at position {infinite.argmax()} is no finite number")
        if member.grid is None or not member.grid.has_gaps:
            return values
        length = checks.integer("its length", member.grid.length, 1, checks.MAX_LENGTH)
        return with_gaps(values, member.grid.positions, length)

    def data_of(self, member: Member, values: Floats, timing: Timing) -> Data:
        """What `values_of` gave, with any weights and regressors, and without the times."""
        grid = member.grid
        positions = grid.positions if grid is not None and grid.has_gaps else None
        exog = {}
        for name in self._regressors_of(member):
            exog[name] = np.zeros(len(values))
            given = self._regressor_at(name, member.rows, ~np.isnan(self.values[member.rows]))
            exog[name][slice(None) if positions is None else positions] = given
        data = Data(Series(values), timing.spans, timing.how, exog, positions)
        return data if self.weights is None else with_weights(data, self.weights[member.rows])

    def later_exog_of(self, member: Member) -> Columns:
        """The regressors of the steps to be forecast."""
        rows = member.later_rows
        if rows is None:
            return {}
        needed = np.ones(len(rows), bool)
        return {
            name: self._regressor_at(name, rows, needed) for name in self._regressors_of(member)
        }

    def _regressors_of(self, member: Member) -> Iterator[str]:
        """One that never moves, such as a promotion that a shop never ran, is left out."""
        if not self.exog:
            return
        rows = member.rows[~np.isnan(self.values[member.rows])]
        if member.later_rows is not None:
            rows = np.append(rows, member.later_rows)
        for name, column in self.exog.items():
            if np.any(column[rows] != column[rows[:1]]):
                yield name

    def _regressor_at(self, name: str, rows: Integers, needed: Flags) -> Floats:
        """With 0 where it is not `needed`."""
        values = np.where(needed, self.exog[name][rows], 0.0)
        lacking = ~np.isfinite(values)
        if lacking.any():
            (label,) = as_labels(self.times.one(int(rows[lacking.argmax()])))
            raise InputError(f"its regressor {name!r} is no finite number at the time {label}")
        return values

    def _rows_of_each(self) -> Iterator[Integers]:
        by_series = np.argsort(self.codes, kind="stable")
        start = 0
        for stop in np.bincount(self.codes).cumsum().tolist():
            rows = by_series[start:stop]
            yield rows[self.times.utc[rows].argsort(kind="stable")]
            start = stop


def _grid(times: Times) -> Grid | None:
    return find_grid(times.in_microseconds())


def _fault_in(times: Times) -> str | None:
    if times.missing.any():
        return "a time is missing; drop its row"
    repeats = times.repeats
    if not repeats.any():
        return None
    repeated = times.one(int(repeats.argmax()))
    label = as_labels(repeated)[0] if times.form in ("yyyymm", "yyyymmdd") else repeated.local[0]
    return f"the time {label} repeats; keep one value each"
