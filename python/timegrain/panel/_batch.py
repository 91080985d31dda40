"""Passing many series to the core, a batch at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.model import Arima, as_known_model
from timegrain._base import checks, progress_bar
from timegrain._base.errors import InputError, warn
from timegrain._input.options import Grain, Timing, Watch, as_grain
from timegrain._input.request import Request, as_orders, fine_period

if TYPE_CHECKING:
    from timegrain._base.types import Floats, Integers, Sizes
    from timegrain._input.long import LongData, Member

DEFAULT_REPS = 2000

# A batch holds about so many values, which bounds the memory beside the user's frame. Each series
# counts for so many more, since its results and its records take room too.
_BATCH_VALUES = 500_000
_VALUES_PER_SERIES = 50


class ScanOptions(NamedTuple):
    """Which tests are run, and how."""

    tests: tuple[str, ...] = ("level", "variance")
    trim: float = 0.0
    reps: int = DEFAULT_REPS
    seed: int = 0


class Findings(NamedTuple):
    """One test of each series. One that failed has NaN for its figures, and -1 for its rows."""

    statistic: Floats
    pvalue: Floats
    magnitude: Floats
    position: Integers
    """Of the change, among the series' own rows."""
    row: Integers
    """The same, among the rows of all the series."""


class Scan(NamedTuple):
    """An entry for each series."""

    first_rows: Integers
    lengths: Integers
    messages: list[str | None]
    """Why a series could not be tested."""
    findings: dict[str, Findings]
    """By test."""


class SeriesForecast(NamedTuple):
    """The forecasts of one series, which are NaN if there is a message."""

    member: Member
    mean: Floats
    stderr: Floats
    message: str | None


@dataclass(frozen=True)
class Modelling:
    """What is said of all the series' models."""

    specification: Arima | Request
    grain: Grain
    period_from_times: bool = False

    @classmethod
    def of(
        cls,
        order: object,
        seasonal_order: object,
        period: object,
        span: object,
        how: object,
        *,
        model: object = None,
        mean: object = None,
    ) -> Modelling:
        """Check the user's arguments."""
        grain = as_grain(span, how)
        if model is not None:
            return cls(as_known_model(model, order, seasonal_order, period), grain)
        orders = as_orders(order, seasonal_order, period)
        if orders.period is not None:
            orders.check_period(orders.period)
        return cls(orders.request(orders.period or 0, mean), grain, orders.takes_period_from_dates)

    def period(self, member: Member) -> int:
        """That of one series, in fine steps. A known model has its own."""
        if isinstance(self.specification, Arima):
            return 0
        if not self.period_from_times:
            return self.specification.period
        season = member.grid.calendar.season if member.grid else 0
        period = fine_period(season, self.grain.span)
        if period < 2 and self.specification.is_seasonal:
            raise InputError("the times imply no season for seasonal_order; pass period")
        return period


@dataclass
class _Batch:
    """Series end to end, as the core reads them. An unusable one is a single missing value."""

    timing: Timing
    members: list[Member] = field(default_factory=list)
    faults: list[str | None] = field(default_factory=list)
    parts: list[Floats] = field(default_factory=list)
    each_period: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=lambda: [0])

    @property
    def values(self) -> Floats:
        return np.concatenate(self.parts)

    @property
    def bounds(self) -> Sizes:
        return np.array(self.ends, np.uintp)

    @property
    def periods(self) -> Sizes:
        return np.array(self.each_period, np.uintp)

    @property
    def is_full(self) -> bool:
        return self.ends[-1] + _VALUES_PER_SERIES * len(self.members) >= _BATCH_VALUES

    def add(self, member: Member, data: LongData, modelling: Modelling) -> None:
        fault = None
        try:
            values = data.values_of(member)
            period = modelling.period(member)
        except InputError as error:
            values = np.full(1, np.nan)
            period = 0
            fault = str(error)
        self.members.append(member)
        self.faults.append(fault)
        self.parts.append(values)
        self.each_period.append(period)
        self.ends.append(self.ends[-1] + len(values))

    def messages(self, from_core: list[str | None]) -> list[str | None]:
        """Why each series has no result."""
        return [fault or message for fault, message in zip(self.faults, from_core, strict=True)]


def scan(data: LongData, modelling: Modelling, options: ScanOptions) -> Scan:
    """Test each series."""
    first_rows: list[int] = []
    lengths: list[int] = []
    messages: list[str | None] = []
    parts: dict[str, list[Findings]] = {test: [] for test in options.tests}
    for batch in _batches(data, modelling):
        record = _core.scan_panel(
            batch,
            modelling.specification,
            Watch.of(options.tests),
            options.trim,
            options.reps,
            options.seed,
        )
        first_rows += [member.rows[0] for member in batch.members]
        lengths += [len(member.rows) for member in batch.members]
        messages += batch.messages(record["messages"])
        for test in options.tests:
            columns = record["level"] if test == "level" else record["variance"]
            parts[test].append(_findings(columns, batch.members))
    findings = {test: _concatenated(parts[test]) for test in options.tests}
    return Scan(np.array(first_rows, np.int64), np.array(lengths, np.int64), messages, findings)


def forecasts(data: LongData, modelling: Modelling, steps: int) -> Iterator[SeriesForecast]:
    """Fit and forecast each series."""
    if steps * data.series_count > checks.MAX_LENGTH:
        raise InputError(f"the forecasts would have over {checks.MAX_LENGTH:,} rows; lower steps")
    assert isinstance(modelling.specification, Request)
    for batch in _batches(data, modelling):
        record = _core.forecast_panel(batch, modelling.specification, steps)
        means = record["mean"].reshape(-1, steps)
        stderrs = record["stderr"].reshape(-1, steps)
        messages = batch.messages(record["messages"])
        yield from map(SeriesForecast, batch.members, means, stderrs, messages)


def qvalues(pvalues: Floats) -> Floats:
    """Benjamini and Hochberg's, among those that are not NaN."""
    count = np.count_nonzero(~np.isnan(pvalues))
    ascending = np.argsort(pvalues)[:count]
    scaled = pvalues[ascending] * count / np.arange(1, count + 1)
    adjusted = pvalues.copy()
    adjusted[ascending] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def _batches(data: LongData, modelling: Modelling) -> Iterator[_Batch]:
    """It moves the progress bar, and at the end warns of any series with irregular times."""
    timing = Timing(np.array([modelling.grain.span], np.uintp), modelling.grain.how)
    total = data.series_count
    irregular = 0
    batch = _Batch(timing)
    for done, member in enumerate(data.members(), 1):
        batch.add(member, data, modelling)
        if member.grid is None and len(member.rows) > 1 and not batch.faults[-1]:
            irregular += 1
        if batch.is_full or done == total:
            progress_bar.start_part(done - len(batch.members), total, "series")
            yield batch
            batch = _Batch(timing)
    if irregular:
        warn(
            f"the times of {irregular:,} series keep to no step, so their values count as evenly "
            "spaced"
        )


def _findings(columns: _core.FindingColumns, members: list[Member]) -> Findings:
    """The core's positions count absent times too, and these do not."""
    positions = np.full(len(members), -1, np.int64)
    rows = positions.copy()
    for i in np.flatnonzero(~np.isnan(columns["index"])).tolist():
        member = members[i]
        position = int(columns["index"][i])
        if member.grid is not None:
            position = min(int(member.grid.positions.searchsorted(position)), len(member.rows) - 1)
        positions[i] = position
        rows[i] = member.rows[position]
    return Findings(columns["statistic"], columns["pvalue"], columns["magnitude"], positions, rows)


def _concatenated(parts: list[Findings]) -> Findings:
    no_figures = np.empty(0)
    no_rows = np.empty(0, np.int64)
    empty = Findings(no_figures, no_figures, no_figures, no_rows, no_rows)
    return Findings._make(np.concatenate(columns) for columns in zip(empty, *parts, strict=True))
