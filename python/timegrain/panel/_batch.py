"""Passing many series to the core, a batch at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from timegrain import _core
from timegrain._arima.forecast import forecast_figures
from timegrain._arima.model import Arima, as_known_model, orders_in_view
from timegrain._base import checks, progress_bar
from timegrain._base.distributions import normal_margin
from timegrain._base.errors import InputError, warn
from timegrain._baseline.plan import is_too_long_for_arima
from timegrain._baseline.transforms import Moments
from timegrain._input.options import Grain, Timing, Watch
from timegrain._input.request import Orders, Request, as_orders, fine_period
from timegrain.panel._baselines import Case, Keywords, Planner, remainders

if TYPE_CHECKING:
    from timegrain._base.types import Floats, Integers, Sizes
    from timegrain._baseline.remainder import Remainder
    from timegrain._input.long import LongData, Member
    from timegrain._input.regressors import Columns

DEFAULT_REPS = 2000

# A batch holds about so many values, which bounds the memory beside the user's frame. Each series
# counts for so many more, since its results and its records take room too.
_BATCH_VALUES = 500_000
_VALUES_PER_SERIES = 50
# A series with a baseline is held about so many times: as itself, its components and its remainder.
_COPIES_WITH_BASELINE = 4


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
    figures: Floats
    """A row for each field of `Figures`."""
    message: str | None


Forecasting: TypeAlias = "Callable[[LongData], Iterator[SeriesForecast]]"
"""A method of forecasting, with all its arguments but the data."""


@dataclass(frozen=True)
class Modelling:
    """What is said of all the series' models."""

    specification: Arima | Request
    grain: Grain
    orders: Orders
    keywords: Keywords

    @classmethod
    def of(
        cls,
        order: object,
        seasonal_order: object,
        keywords: Keywords,
        grain: Grain,
        *,
        model: object = None,
        mean: object = None,
    ) -> Modelling:
        """Check the user's arguments."""
        period = keywords.period if isinstance(keywords.period, int) else None
        if model is not None:
            known = as_known_model(model, order, seasonal_order, period)
            return cls(known, grain, orders_in_view(known), keywords)
        orders = as_orders(order, seasonal_order, period)
        if orders.period is not None:
            orders.check_period(orders.period)
        return cls(orders.request(orders.period or 0, mean), grain, orders, keywords)

    @property
    def has_baselines(self) -> bool:
        """Whether any series may have one."""
        orders = self.orders
        period, transform, holidays = self.keywords
        if transform is not None or holidays is not None or isinstance(period, tuple):
            return True
        if orders.order is None and orders.seasonal_order is None:
            return self.grain.span == 1 and period not in (0, 1)
        return is_too_long_for_arima(period) and not orders.is_seasonal

    def period(self, member: Member) -> int:
        """That of one series without a baseline, in fine steps. A known model has its own."""
        if isinstance(self.specification, Arima):
            return 0
        if not self.orders.takes_period_from_dates:
            return self.specification.period
        season = member.grid.calendar.season if member.grid else 0
        period = fine_period(season, self.grain.span)
        if period < 2 and self.specification.is_seasonal:
            raise InputError("the times imply no season for seasonal_order; pass period")
        return period


@dataclass
class _Entry:
    """One series of a batch, as the core is to see it. An unusable one is one missing value."""

    member: Member
    values: Floats
    period: int = 0
    fault: str | None = None
    weights: Floats | None = None
    case: Case | None = None
    remainder: Remainder | None = None
    later_exog: Columns = field(default_factory=dict)

    @property
    def regressors(self) -> Iterable[tuple[str, Floats]]:
        return () if self.case is None or self.fault else self.case.data.regressors

    @property
    def later_regressors(self) -> Iterable[tuple[str, Floats]]:
        return self.later_exog.items()

    @property
    def is_seasonally_adjusted(self) -> bool:
        return self.remainder is not None and self.remainder.request.is_seasonally_adjusted

    @property
    def has_noisy_readings(self) -> bool:
        """Whether the user gave its weights."""
        return self.case is not None and self.case.data.weights is not None

    @property
    def leaves_season_in(self) -> bool:
        if self.case is None or self.remainder is None or self.remainder.baseline is None:
            return False
        return self.case.plan.leaves_season_in(self.remainder.baseline._model.record)


@dataclass
class _Batch:
    """Series end to end, as the core reads them."""

    timing: Timing
    planner: Planner | None
    entries: list[_Entry] = field(default_factory=list)
    n_values: int = 0

    @property
    def members(self) -> list[Member]:
        return [entry.member for entry in self.entries]

    @property
    def values(self) -> Floats:
        return np.concatenate([entry.values for entry in self.entries])

    @property
    def bounds(self) -> Sizes:
        return np.cumsum([0, *(len(entry.values) for entry in self.entries)], dtype=np.uintp)

    @property
    def periods(self) -> Sizes:
        return np.array([entry.period for entry in self.entries], np.uintp)

    @property
    def is_full(self) -> bool:
        size = self.n_values + _VALUES_PER_SERIES * len(self.entries)
        return size * (1 if self.planner is None else _COPIES_WITH_BASELINE) >= _BATCH_VALUES

    def add(self, member: Member, data: LongData, modelling: Modelling) -> None:
        try:
            entry = _Entry(member, data.values_of(member), modelling.period(member))
            if self.planner is not None:
                series = data.data_of(member, entry.values, self.timing)
                entry.case = self.planner.case(series, member.grid)
                entry.later_exog = data.later_exog_of(member)
        except InputError as error:
            entry = _Entry(member, np.full(1, np.nan), fault=str(error))
        self.entries.append(entry)
        self.n_values += len(entry.values) * (1 + len(data.exog))

    def remove_baselines(self) -> None:
        """Put each series' remainder in its place. The weights are the user's alone."""
        planned = [entry for entry in self.entries if entry.case]
        cases = [entry.case for entry in self.entries if entry.case]
        for entry, case, remainder in zip(planned, cases, remainders(cases), strict=True):
            if isinstance(remainder, str):
                entry.values = np.full(1, np.nan)
                entry.fault = remainder
            else:
                entry.values = remainder.data.values
                entry.weights = case.data.weights
                entry.period = remainder.request.period
                entry.remainder = remainder

    def weight_by_seasons(self) -> None:
        """Allow in the weights for any season in the noise."""
        for entry in self.entries:
            if entry.remainder is not None:
                entry.weights = entry.remainder.data.weights

    def messages(self, from_core: list[str | None]) -> list[str | None]:
        """Why each series has no result."""
        pairs = zip(self.entries, from_core, strict=True)
        return [entry.fault or message for entry, message in pairs]


def scan(data: LongData, modelling: Modelling, options: ScanOptions) -> Scan:
    """Test each series."""
    first_rows: list[int] = []
    lengths: list[int] = []
    messages: list[str | None] = []
    parts: dict[str, list[Findings]] = {test: [] for test in options.tests}
    for batch in batches(data, modelling):
        batch.remove_baselines()
        batch.weight_by_seasons()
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
            columns = _in_units(record["level"], batch) if test == "level" else record["variance"]
            parts[test].append(_findings(columns, batch.members))
    findings = {test: _concatenated(parts[test]) for test in options.tests}
    return Scan(np.array(first_rows, np.int64), np.array(lengths, np.int64), messages, findings)


def forecasts(
    data: LongData, modelling: Modelling, steps: int, alpha: float
) -> Iterator[SeriesForecast]:
    """Fit an ARIMA model to each series, and forecast it."""
    assert isinstance(modelling.specification, Request)
    margin = normal_margin(alpha)
    for batch in batches(looking_ahead(data, steps), modelling):
        batch.remove_baselines()
        yield from _forecasts_of(batch, modelling.specification, steps, margin)


def looking_ahead(data: LongData, steps: int) -> LongData:
    """The data for forecasts of so many steps, whose rows hold any regressors."""
    if steps * data.series_count > checks.MAX_LENGTH:
        raise InputError(f"the forecasts would have over {checks.MAX_LENGTH:,} rows; lower steps")
    return replace(data, steps_ahead=steps) if data.exog else data


def qvalues(pvalues: Floats) -> Floats:
    """Benjamini and Hochberg's, among those that are not NaN."""
    count = np.count_nonzero(~np.isnan(pvalues))
    ascending = np.argsort(pvalues)[:count]
    scaled = pvalues[ascending] * count / np.arange(1, count + 1)
    adjusted = pvalues.copy()
    adjusted[ascending] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def batches(data: LongData, modelling: Modelling, *, plans_all: bool = False) -> Iterator[_Batch]:
    """It moves the progress bar, and at the end warns of any series with irregular times.

    Unless it `plans_all`, a series has a `case` only if it may need one.
    """
    timing = Timing(np.array([modelling.grain.span], np.uintp), modelling.grain.how)
    total = data.series_count
    irregular = 0

    def empty_batch() -> _Batch:
        if not (plans_all or modelling.has_baselines or data.exog) and data.weights is None:
            return _Batch(timing, None)
        return _Batch(timing, Planner(modelling.orders, modelling.keywords, data.times))

    batch = empty_batch()
    for done, member in enumerate(data.members(), 1):
        batch.add(member, data, modelling)
        if member.grid is None and len(member.rows) > 1 and not batch.entries[-1].fault:
            irregular += 1
        if batch.is_full or done == total:
            progress_bar.start_part(done - len(batch.entries), total, "series")
            yield batch
            batch = empty_batch()
    if irregular:
        warn(
            f"the times of {irregular:,} series keep to no step, so their values count as evenly "
            "spaced"
        )


def _forecasts_of(
    batch: _Batch, request: Request, steps: int, margin: float
) -> list[SeriesForecast]:
    """Those that `fit` would give."""
    record = _core.forecast_panel(batch, request, steps)
    moments = Moments(record["mean"].reshape(-1, steps), record["stderr"].reshape(-1, steps))
    figures = np.stack(forecast_figures(None, moments, margin), axis=1)
    redone = {}
    for i, entry in enumerate(batch.entries):
        if entry.case is None or entry.remainder is None or batch.planner is None:
            continue
        if entry.leaves_season_in and not record["has_season"][i]:
            redone[i] = replace(entry, case=entry.case.taking_seasons_out())
            continue
        adjustment = batch.planner.later_adjustment(entry.remainder, entry.member, steps)
        if adjustment is not None:
            restored = adjustment.restored(Moments(moments.mean[i], moments.stderr[i]))
            figures[i] = forecast_figures(adjustment.transform, restored, margin)
    results = list(map(SeriesForecast, batch.members, figures, batch.messages(record["messages"])))
    if redone:
        again = _Batch(batch.timing, batch.planner, list(redone.values()))
        again.remove_baselines()
        with progress_bar.paused():
            later_results = _forecasts_of(again, request, steps, margin)
        for i, result in zip(redone, later_results, strict=True):
            results[i] = result
    return results


def _in_units(steps: _core.FindingColumns, batch: _Batch) -> _core.FindingColumns:
    """With each step in the units of its series."""
    magnitudes = steps["magnitude"]
    for i, entry in enumerate(batch.entries):
        if entry.remainder is not None and not np.isnan(magnitudes[i]):
            magnitudes[i] *= entry.remainder.step_factor(int(steps["index"][i]), magnitudes[i])
    return steps


def _findings(columns: _core.FindingColumns, members: list[Member]) -> Findings:
    """The core's positions count absent times too, and these do not."""
    positions = np.full(len(members), -1, np.int64)
    rows = positions.copy()
    for i in np.flatnonzero(~np.isnan(columns["index"])).tolist():
        member = members[i]
        positions[i] = member.given_position(int(columns["index"][i]))
        rows[i] = member.rows[positions[i]]
    return Findings(columns["statistic"], columns["pvalue"], columns["magnitude"], positions, rows)


def _concatenated(parts: list[Findings]) -> Findings:
    no_figures = np.empty(0)
    no_rows = np.empty(0, np.int64)
    empty = Findings(no_figures, no_figures, no_figures, no_rows, no_rows)
    return Findings._make(np.concatenate(columns) for columns in zip(empty, *parts, strict=True))
