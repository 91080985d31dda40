"""The baselines of many series, which the core estimates together."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.adjustment import Adjustment
from timegrain._baseline.holiday_dates import check_holidays
from timegrain._baseline.plan import BaselineOptions, Plan, as_periods, as_plan, as_transform
from timegrain._baseline.remainder import Remainder, remainder_from
from timegrain._baseline.transforms import check_domain
from timegrain._changes.search import with_seasons_in_baseline
from timegrain._input.clock import Clock, ClockStep, clock_at, undated_clock
from timegrain._time.calendar import continue_each

if TYPE_CHECKING:
    from timegrain._base.types import TransformChoice
    from timegrain._input.data import Data
    from timegrain._input.long import Member
    from timegrain._input.request import Orders
    from timegrain._time.calendar import Grid
    from timegrain._time.times import Times


class Keywords(NamedTuple):
    """The baseline's keywords, as far as they can be checked without a series."""

    period: int | tuple[float, ...] | None = None
    transform: TransformChoice = None
    holidays: object = None

    @classmethod
    def of(cls, period: object, transform: object, holidays: object) -> Keywords:
        if isinstance(holidays, Iterator):
            holidays = list(holidays)
        check_holidays(holidays)
        return cls(as_periods(period), as_transform(transform), holidays)


class Case(NamedTuple):
    """One series, as the core decomposes it."""

    plan: Plan
    clock: Clock
    options: BaselineOptions

    @property
    def data(self) -> Data:
        return self.plan.data

    def taking_seasons_out(self) -> Case:
        plan = self.plan.taking_seasons_out()
        return Case(plan, self.clock, plan.options(self.clock))

    def with_seasons_in_baseline(self) -> Case:
        """As the search and the combined forecasts take it."""
        plan = with_seasons_in_baseline(self.plan)
        options = self.options._replace(longest_left_in=plan.seasons.longest_left_in)
        return Case(plan, self.clock, options)


class Planner:
    """Plans the series of one batch. Those that share their times share the work on them."""

    def __init__(self, orders: Orders, keywords: Keywords, column: Times) -> None:
        self._orders = orders
        self._keywords = keywords
        self._column = column
        # The batch keeps its grids alive, so their identities serve as keys.
        self._cases: dict[tuple[int, int], Case] = {}
        self._later_clocks: dict[tuple[int, int], Clock] = {}

    def case(self, data: Data, grid: Grid | None) -> Case:
        """For a series with any absent times as gaps."""
        check_domain(self._keywords.transform, data, "the value")
        key = (id(grid), len(data))
        if key not in self._cases:
            self._cases[key] = self._first_case(data, grid)
        shared = self._cases[key]
        return shared._replace(plan=shared.plan.for_data(data, shared.clock))

    def later_adjustment(
        self, remainder: Remainder, member: Member, steps: int
    ) -> Adjustment | None:
        """That of so many steps after a series."""
        if remainder.baseline is None or remainder.baseline._model.is_empty:
            return None
        model = remainder.baseline._model
        clock = self.later_clock(model.step, member, len(remainder.data), steps)
        return Adjustment.of(model, model.parts_at(clock), steps)

    def later_clock(self, step: ClockStep, member: Member, length: int, steps: int) -> Clock:
        """That of so many steps after a series. All calls must be for the same number."""
        key = (id(member.grid), length)
        if step.unit == "row":
            self._later_clocks[key] = undated_clock(steps, length)
        elif member.later_rows is not None:
            self._later_clocks[key] = clock_at(step, length, self._column[member.later_rows])
        elif key not in self._later_clocks:
            times = continue_each([member.grid], steps, self._column).times
            self._later_clocks[key] = clock_at(step, length, times)
        return self._later_clocks[key]

    def _first_case(self, data: Data, grid: Grid | None) -> Case:
        if grid is not None:
            times = grid.at(np.arange(grid.length)) if grid.has_gaps else grid.times
            data = replace(data, series=replace(data.series, times=times), calendar=grid.calendar)
        order, seasonal_order, whole_period = self._orders
        period, transform, holidays = self._keywords
        if not isinstance(period, tuple):
            period = whole_period
        if isinstance(period, int) and period > len(data) and not self._orders.is_seasonal:
            # A panel often holds a few new series, which are still of use without their season.
            period = 0
        plan = as_plan(
            data, order, seasonal_order, period=period, transform=transform, holidays=holidays
        )
        clock = plan.clock()
        return Case(plan, clock, plan.options(clock))


def remainders(cases: list[Case]) -> Iterator[Remainder | str]:
    """That of each series, or why it has none."""
    records = iter(_core.decompose_each([case for case in cases if not case.plan.is_trivial]))
    for plan, clock, _ in cases:
        if plan.is_trivial:
            yield Remainder.without_baseline(plan)
        else:
            record = next(records)
            yield record if isinstance(record, str) else remainder_from(record, plan, clock)
