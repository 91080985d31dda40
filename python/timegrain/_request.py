"""What the user says of a model's form, as the core takes it."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

from timegrain import _checks
from timegrain._checks import Order
from timegrain._data import Data
from timegrain._errors import InputError

SeasonalOrder: TypeAlias = tuple[int, int, int] | tuple[int, int, int, int]
Request: TypeAlias = tuple[Order | None, Order | None, int, bool | None]

# A season inferred for a fine model is at most this long.
_LONGEST_FINE_SEASON = 24


def as_request(
    data: Data, order: Any, seasonal_order: Any, period: Any, mean: Any = None
) -> Request:
    order = None if order is None else _checks.order(order)
    period = None if period is None else _checks.integer("period", period, 0, _checks.MAX_LAG)
    if isinstance(seasonal_order, tuple | list | np.ndarray) and len(seasonal_order) == 4:
        own = _checks.integer("the period in seasonal_order", seasonal_order[3], 0, _checks.MAX_LAG)
        if period not in (None, own):
            raise InputError(f"seasonal_order has period {own}, but period is {period}; drop one")
        seasonal_order, period = seasonal_order[:3], own
    if seasonal_order is not None:
        seasonal_order = _checks.order(seasonal_order, "seasonal_order", "PDQ")
    seasonal = any(seasonal_order or ())
    if period is None:
        dated = data.calendar if order is None or seasonal else None
        period = fine_period(dated.season, data.span) if dated else 0
    if seasonal and period < 2:
        raise InputError(
            "seasonal_order needs a period of at least 2, such as period=12 for monthly values"
        )
    return order, seasonal_order, period, None if mean is None else _checks.flag("mean", mean)


def fine_period(season: int, span: int | None) -> int:
    """The period to assume, in fine steps, for observations whose dates have this season."""
    period = season * (span or 0)
    return period if span == 1 or period <= _LONGEST_FINE_SEASON else 0
