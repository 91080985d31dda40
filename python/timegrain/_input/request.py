"""What the user says of a model's form, as the core takes it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError

if TYPE_CHECKING:
    from timegrain._base.types import Order
    from timegrain._input.data import Data

# A season that is inferred for a model finer than its data is at most this long, since the cost
# of a fit grows with the square of it.
_LONGEST_FINE_SEASON = 24


class Request(NamedTuple):
    """Whatever is None is selected."""

    order: Order | None = None
    seasonal_order: Order | None = None
    period: int = 0
    """In fine steps; 0 or 1 rules seasons out."""
    mean: bool | None = None
    is_seasonally_adjusted: bool = False
    """Whether seasons were estimated and taken out of the series."""

    @property
    def is_seasonal(self) -> bool:
        """Whether it asks for a seasonal part."""
        return any(self.seasonal_order or ())


class NoiseForm(NamedTuple):
    """A request that leaves nothing to select."""

    order: Order
    seasonal_order: Order | None
    period: int
    mean: bool | None
    trend: bool
    """Whether a linear trend is fitted beside the noise."""

    @classmethod
    def of(cls, request: Request, *, trend: bool) -> NoiseForm:
        assert request.order is not None
        return cls(request.order, request.seasonal_order, request.period, request.mean, trend)


class Orders(NamedTuple):
    """The user's orders, checked. The period is None if the user stated none."""

    order: Order | None
    seasonal_order: Order | None
    period: int | None

    @property
    def is_seasonal(self) -> bool:
        """Whether they ask for a seasonal part."""
        return any(self.seasonal_order or ())

    @property
    def takes_period_from_dates(self) -> bool:
        """An `order` alone means no seasons, whatever the dates."""
        return self.period is None and (self.order is None or self.is_seasonal)

    def request(self, period: int, mean: object = None) -> Request:
        """With the period settled."""
        checked_mean = None if mean is None else checks.flag("mean", mean)
        return Request(self.order, self.seasonal_order, period, checked_mean)

    def check_period(self, period: int) -> None:
        """Refuse a seasonal part without a season."""
        if period < 2 and self.is_seasonal:
            raise InputError(
                "seasonal_order needs a period of at least 2, such as period=12 for monthly values"
            )


def as_orders(order: object, seasonal_order: object, period: object) -> Orders:
    """Check the orders. A fourth entry of `seasonal_order` states the period."""
    checked_order = None if order is None else checks.order(order)
    stated = None if period is None else checks.integer("period", period, 0, checks.MAX_LAG)
    if seasonal_order is None:
        return Orders(checked_order, None, stated)
    if isinstance(seasonal_order, tuple | list | np.ndarray) and len(seasonal_order) == 4:
        *seasonal_order, fourth = seasonal_order
        fourth = checks.integer("the period in seasonal_order", fourth, 0, checks.MAX_LAG)
        if stated not in (None, fourth):
            raise InputError(
                f"seasonal_order has period {fourth}, but period is {stated}; drop one"
            )
        stated = fourth
    return Orders(checked_order, checks.order(seasonal_order, "seasonal_order", "PDQ"), stated)


def as_request(
    data: Data, order: object, seasonal_order: object, period: object, mean: object = None
) -> Request:
    """Check the orders, and take the period from the dates if that is wanted."""
    orders = as_orders(order, seasonal_order, period)
    settled = orders.period or 0
    if data.calendar is not None and orders.takes_period_from_dates:
        settled = fine_period(data.calendar.season, data.span)
    orders.check_period(settled)
    return orders.request(settled, mean)


def fine_period(season: int, span: int | None) -> int:
    """The period to assume, in fine steps, for observations whose dates have this season."""
    period = season * (span or 0)
    return period if span == 1 or period <= _LONGEST_FINE_SEASON else 0
