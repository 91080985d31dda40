"""The baseline's keywords, checked, and how they divide the work with the ARIMA model."""

from __future__ import annotations

import numbers
from typing import TYPE_CHECKING, NamedTuple, TypeGuard

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._baseline.holiday_dates import Holiday, Holidays, as_holidays
from timegrain._baseline.transforms import check_domain
from timegrain._input.clock import Clock, clock_of
from timegrain._input.data import Data, calendar_of
from timegrain._input.request import Orders, Request, as_orders, as_request
from timegrain._input.weights import tempered

if TYPE_CHECKING:
    from timegrain._base.types import TransformChoice

# A lone season stays in the ARIMA model up to this period, or up to the second if the user stated
# it. Beyond those, selecting a seasonal model costs more than the baseline and forecasts worse.
_LONGEST_LEFT_IN = 12
_LONGEST_STATED_LEFT_IN = 24
# Beside a given order, a period goes to the baseline only if it is longer than this, since the
# cost of a seasonal ARIMA model grows with its square.
_LONGEST_BESIDE_ORDER = 100
_MOST_PERIODS = 10
# The core estimates no baseline from fewer values, so a short period is then the ARIMA model's
# affair, which ignores it.
_FEWEST_VALUES = 8


class BaselineOptions(NamedTuple):
    """What the core is told of the baseline."""

    transform: TransformChoice
    periods: tuple[float, ...] | None
    """None tries those that the dates suggest, or that the data show."""
    holidays: list[Holiday]
    learns: bool
    """Whether it looks for calendar effects, recurring days and seasons in the variance."""
    longest_left_in: int


class Seasons(NamedTuple):
    """Where the seasons go."""

    request: Request
    """For the ARIMA model, unless the baseline decides its period."""
    periods: tuple[float, ...] | None = ()
    """For the baseline."""
    learns: bool = False
    longest_left_in: int = 0

    @property
    def are_stated(self) -> bool:
        """Whether the user asked the baseline for these periods."""
        is_only_in_view = not self.learns and self.longest_left_in > 0
        return bool(self.periods) and not is_only_in_view


class Plan(NamedTuple):
    """How the baseline of one series is to be estimated."""

    data: Data
    seasons: Seasons
    transform: TransformChoice
    holidays: Holidays | None
    tempers_weights: bool = False
    """Whether any weights count only as far as the series bears them out."""

    def for_data(self, data: Data, clock: Clock) -> Plan:
        """For a series with the same times, which are those of the clock."""
        if data.weights is not None and self.tempers_weights:
            data = tempered(data, _core.unweighted_share(data, clock, self.options(clock)))
        return self._replace(data=data)

    @property
    def is_trivial(self) -> bool:
        """Whether the baseline is empty whatever the data, and so need not be estimated."""
        asks_nothing = self.seasons.periods == () and self.transform is None
        return asks_nothing and self.holidays is None and not self.data.unweighted_share

    def leaves_season_in(self, baseline: _core.BaselineRecord) -> bool:
        """Whether the baseline found a season, and counts on the ARIMA model to take it."""
        return self.seasons.learns and any(season["is_left_in"] for season in baseline["seasons"])

    def taking_seasons_out(self) -> Plan:
        """The same, but with no season for the ARIMA model."""
        request = self.seasons.request._replace(period=0)
        return self._replace(seasons=self.seasons._replace(request=request, longest_left_in=0))

    def clock(self) -> Clock:
        return clock_of(self.data)

    def options(self, clock: Clock) -> BaselineOptions:
        return BaselineOptions(
            transform=self.transform,
            periods=self.seasons.periods,
            holidays=[] if self.holidays is None else self.holidays.around(clock),
            learns=self.seasons.learns,
            longest_left_in=self.seasons.longest_left_in,
        )

    def request(self, baseline: _core.BaselineRecord | None = None) -> Request:
        """For the model of what this baseline leaves."""
        request = self.seasons.request
        if baseline is None or not self.seasons.learns or not baseline["seasons"]:
            return request
        season = baseline["seasons"][0]
        if season["is_left_in"]:
            return request._replace(period=int(season["period"]))
        return request._replace(period=0, is_seasonally_adjusted=True)


def as_plan(
    data: Data,
    order: object = None,
    seasonal_order: object = None,
    *,
    period: object = None,
    transform: object = None,
    holidays: object = None,
    mean: object = None,
    seeks: bool = True,
) -> Plan:
    """Check the orders and the baseline's keywords. Any weights are in `data` already.

    Go on with the plan's own `data`, whose weights may be tempered.

    Unless it `seeks`, the baseline has only what the keywords state, as it has beside an order.
    """
    choice = as_transform(transform)
    check_domain(choice, data)
    stated = as_periods(period)
    _check_seen_once(stated, data)
    selects = seeks and order is None and seasonal_order is None and data.span == 1
    if selects:
        seasons = _seasons_to_select(data, stated, mean)
    else:
        seasons = _seasons_beside_orders(data, order, seasonal_order, stated, mean)
    known_days = None if holidays is None else as_holidays(holidays, clock_of(data))
    if known_days is not None or choice == "auto":
        seasons = _with_season_in_view(seasons, data)
    plan = Plan(data, seasons, choice, known_days, tempers_weights=selects)
    return plan if data.weights is None else plan.for_data(data, plan.clock())


def as_transform(transform: object) -> TransformChoice:
    """Check the argument."""
    choices: tuple[TransformChoice, ...] = (None, "auto", "log", "sqrt")
    for choice in choices:
        if isinstance(transform, str | None) and transform == choice:
            return choice
    raise InputError(
        f"transform must be one of 'auto', 'log', 'sqrt', None, not {checks.quoted(transform)}"
    )


def as_periods(period: object) -> int | tuple[float, ...] | None:
    """Check the argument. Only an integer stays one, and only that may be 0 or 1."""
    if period is None:
        return None
    if checks.is_integer(period) and 0 <= period <= checks.MAX_LENGTH:
        return int(period)
    listed = period.tolist() if isinstance(period, np.ndarray) else period
    items = listed if isinstance(listed, tuple | list) else [listed]
    if len(items) > _MOST_PERIODS:
        raise InputError(f"period lists {len(items):,} seasons, and the limit is {_MOST_PERIODS}")
    periods = [float(item) for item in items if _is_period(item)]
    if len(periods) < len(items):
        raise InputError(
            f"period must be a number from 2 to {checks.MAX_LENGTH:,}, a tuple of such numbers, "
            f"or 1 for no seasons, not {checks.quoted(period)}"
        )
    return tuple(sorted(set(periods)))


def is_too_long_for_arima(period: object) -> TypeGuard[int]:
    """Whether it is a whole period that goes to the baseline even beside a given order."""
    return isinstance(period, int) and period > _LONGEST_BESIDE_ORDER


def _is_period(item: object) -> TypeGuard[float]:
    if not isinstance(item, numbers.Real) or isinstance(item, np.timedelta64):
        return False
    return not item < 2 and item <= checks.MAX_LENGTH


def _check_seen_once(stated: int | tuple[float, ...] | None, data: Data) -> None:
    """The core refuses such a period for the baseline, but would not see one of the model's."""
    if isinstance(stated, int) and _FEWEST_VALUES <= data.steps < stated:
        raise InputError(
            f"the period {stated} is longer than the series, which has {data.steps} steps; "
            "a season must be seen twice, so drop that period or pass more data"
        )


def _seasons_to_select(data: Data, stated: int | tuple[float, ...] | None, mean: object) -> Seasons:
    """The request has the period that applies if the baseline finds no season."""
    orders = Orders(None, None, None)
    is_tiny = isinstance(stated, int) and len(data) < _FEWEST_VALUES and stated <= _LONGEST_LEFT_IN
    if is_tiny or stated in (0, 1, ()):
        return Seasons(orders.request(stated if isinstance(stated, int) else 0, mean))
    if stated is None:
        calendar = calendar_of(data)
        periods = None
        longest = _LONGEST_LEFT_IN
        whole = 0 if calendar is None else calendar.season
    else:
        periods = (float(stated),) if isinstance(stated, int) else stated
        longest = _LONGEST_STATED_LEFT_IN
        whole = int(periods[0]) if len(periods) == 1 and periods[0].is_integer() else 0
    request = orders.request(whole if whole <= longest else 0, mean)
    return Seasons(request, periods, learns=True, longest_left_in=longest)


def _seasons_beside_orders(
    data: Data,
    order: object,
    seasonal_order: object,
    stated: int | tuple[float, ...] | None,
    mean: object,
) -> Seasons:
    """Nothing is sought. An integer belongs to the ARIMA model, and the rest to the baseline."""
    may_be_baseline = data.span == 1 and not as_orders(None, seasonal_order, None).is_seasonal
    if may_be_baseline and is_too_long_for_arima(stated):
        stated = (float(stated),)
    if not isinstance(stated, tuple):
        return Seasons(as_request(data, order, seasonal_order, stated, mean))
    request = as_request(data, order, seasonal_order, None, mean)
    return Seasons(request if request.is_seasonal else request._replace(period=0), stated)


def _with_season_in_view(seasons: Seasons, data: Data) -> Seasons:
    """Holidays and the scale are judged beside the ARIMA model's season, which stays its own."""
    period = seasons.request.period
    is_used = seasons.request.seasonal_order != (0, 0, 0) and 2 <= period <= len(data)
    if seasons.periods != () or not is_used or data.span != 1:
        return seasons
    return seasons._replace(periods=(float(period),), longest_left_in=period)
