"""The search for several changes of several kinds."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from timegrain import _checks, _core, _progress
from timegrain._checks import How, Order, Rng
from timegrain._data import Span, as_data
from timegrain._errors import InputError, warn
from timegrain._fit import check_names, fit_from
from timegrain._request import SeasonalOrder, as_request
from timegrain._results import label_text
from timegrain._series import SeriesLike
from timegrain._shift_set import Shift, ShiftSet

_KINDS = ("level", "trend", "variance", "spike")
_MOST_REPS = 999_999


def find_shifts(
    x: SeriesLike,
    order: Order | None = None,
    *,
    seasonal_order: SeasonalOrder | None = None,
    period: int | None = None,
    exog: Any = None,
    span: Span = 1,
    how: How = "sum",
    kinds: Iterable[str] = _KINDS,
    alpha: float = 0.05,
    rng: Rng = 0,
    progress: bool = False,
) -> ShiftSet:
    """Find a series' level shifts, trend changes, variance changes and spikes together.

    Parameters
    ----------
    x, order, seasonal_order, period, exog, span, how, rng, progress
        As in :func:`level_shift`.
    kinds : any of "level", "trend", "variance" and "spike"
    alpha : float
        The chance of reporting anything in a series that has not changed.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.3]).simulate(300, rng=1)
    >>> x[100:130] += 6
    >>> x[220] -= 10
    >>> tg.find_shifts(x)
    ShiftSet([level at 100, level at 130, spike at 220])
    """
    data, alpha = as_data(x, span, how, exog).detached(), _checks.share("alpha", alpha)
    check_names(data)
    wanted = list(_checks.options("kinds", kinds, *_KINDS))
    calibration = alpha, reps_for(alpha / len(wanted)), _checks.seed(rng)
    request = as_request(data, order, seasonal_order, period)
    with _progress.showing(progress, "Searching for changes"):
        found, request, trend, complete = _core.find_shifts(data.core, request, wanted, calibration)
    if not complete:
        warn("the search stopped at its limit on changes; there may be more")

    given, spans = data.given, np.broadcast_to(data.spans, len(data)).astype(np.intp)
    gains = spans if data.how == "sum" else np.ones(len(data))
    usual = gains[~np.isnan(data.series.values) & (spans > 0)].mean()
    shifts, adjusted, columns, futures = [], data.series.values.copy(), dict(data.exog), {}
    if trend:
        name = "trend" + "_" * ("trend" in columns)
        columns[name], futures[name] = np.arange(float(data.steps)), (data.steps - 1.0, 1.0)
    for kind, position, interval, magnitude, stderr, pvalue in found:
        index, first, last = map(data.own_position, (position, *interval))
        shifts.append(
            Shift(kind, index, given.label(index), (first, last), magnitude, stderr, pvalue)
        )
        if kind == "variance":
            continue
        count = np.maximum(np.arange(1.0, len(data) + 1) - position, 0)
        shape, future = {
            "spike": (1.0 * (count == 1), (0.0, 0.0)),
            "level": (1.0 * (count > 0), (1.0, 0.0)),
            "trend": (count, (count[-1] + 0.5 - 0.5 / spans.mean(), 1 / spans.mean())),
        }[kind]
        adjusted -= magnitude * shape * (1 if kind == "spike" else gains / usual)
        name = f"{kind} at {label_text(shifts[-1].label)}"
        name += "_" * (name in columns)
        columns[name], futures[name] = np.repeat(shape, spans), future
    data = replace(data, exog=columns, futures=futures)
    fit = fit_from(_core.fit(data.core, request), data)
    return ShiftSet(tuple(shifts), given.dress(data.own(adjusted)), fit, alpha, given)


def reps_for(alpha: float) -> int:
    """Enough draws to have ten beyond the critical value."""
    if alpha * (_MOST_REPS + 1) < 1:
        raise InputError(
            f"alpha is too small: each test would need over {_MOST_REPS:,} simulated series"
        )
    return max(999, math.ceil(min(10 / alpha - 1, _MOST_REPS)))
