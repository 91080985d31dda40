"""Checks of the orders and the trend of an ARIMA or SARIMAX model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain.tsa import _input
from timegrain.tsa._input import integer, option
from timegrain.tsa._trends import TREND_EXPONENTS

LagOrder: TypeAlias = int | list[int]
"""The number of consecutive lags from 1, or a list of lags that has gaps."""
OrderLike: TypeAlias = Sequence[int | Sequence[int]]

# This bounds the degree of the trend, whose high powers of time are all but collinear.
_MAX_TREND_FLAGS = 12


def as_order(order: object) -> tuple[LagOrder, int, LagOrder]:
    """Check (p, d, q)."""
    ar, d, ma = _entries(order, "order", 3)
    n_differences = integer("each entry of order", d, 0, checks.MAX_DIFFERENCES)
    return _as_lag_order(ar, "order"), n_differences, _as_lag_order(ma, "order")


def as_seasonal_order(
    seasonal_order: object, order: tuple[LagOrder, int, LagOrder]
) -> tuple[LagOrder, int, LagOrder, int]:
    """Check (P, D, Q, s), and that it shares no lag with the `order`."""
    name = "seasonal_order"
    entries = _entries((0, 0, 0, 0) if seasonal_order is None else seasonal_order, name, 4)
    ar = _as_lag_order(entries[0], name)
    n_differences = integer(f"each entry of {name}", entries[1], 0, checks.MAX_DIFFERENCES)
    ma = _as_lag_order(entries[2], name)
    period = integer(f"each entry of {name}", entries[3], 0, checks.MAX_LAG)
    if period == 1 or (period == 0 and (ar or n_differences or ma)):
        raise InputError("the period, which is last in seasonal_order, must be at least 2")
    for ordinary, seasonal in ((order[0], ar), (order[2], ma)):
        shared = set(lags_of(ordinary)).intersection(lags_of(seasonal, period)) if seasonal else ()
        if shared:
            raise InputError(f"lag {min(shared)} is in both order and seasonal_order; lower order")
    return ar, n_differences, ma, period


def lags_of(order: LagOrder, stride: int = 1) -> tuple[int, ...]:
    """The lags that have a coefficient, in fine steps."""
    if not order:
        return ()
    if isinstance(order, int):
        return tuple(range(stride, stride * order + 1, stride))
    return tuple(stride * lag for lag in order)


def as_exponents(trend: object) -> tuple[int, ...]:
    """The powers of time in a trend."""
    if isinstance(trend, str):
        return TREND_EXPONENTS[option("trend", trend, *TREND_EXPONENTS)]
    flags = _input.vector(trend, "trend", min_length=0)
    if len(flags) > _MAX_TREND_FLAGS or not np.isin(flags, (0, 1)).all():
        raise InputError(
            f"trend must be a name, or up to {_MAX_TREND_FLAGS} zeros and ones for the powers of "
            "time"
        )
    return tuple(np.flatnonzero(flags).tolist())


def _entries(orders: object, name: str, length: int) -> list[object]:
    if (
        not isinstance(orders, tuple | list | np.ndarray)
        or getattr(orders, "ndim", 1) == 0
        or len(orders) != length
    ):
        raise InputError(f"{name} must have {length} entries, not {checks.quoted(orders)}")
    return list(orders)


def _as_lag_order(entry: object, name: str) -> LagOrder:
    """From a number of lags, a list of them, or a 0 or a 1 for each lag from 1."""
    if type(entry) is int or not _input.is_listed(entry):
        return integer(f"each entry of {name}", entry, 0, checks.MAX_FITTED_ORDER)
    values = _input.vector(entry, f"a list of lags in {name}", min_length=0)
    if np.isin(values, (0, 1)).all():
        values = (np.flatnonzero(values) + 1).astype(np.float64)
    lags = sorted(integer(f"each lag in {name}", lag, 1, _input.MAX_LAGS) for lag in values)
    if len(set(lags)) < len(lags) or len(lags) > checks.MAX_FITTED_ORDER:
        raise InputError(
            f"a list in {name} may hold up to {checks.MAX_FITTED_ORDER} lags, each once"
        )
    return len(lags) if lags == list(range(1, len(lags) + 1)) else lags
