"""The search for several changes of several kinds."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.fit import check_regressor_names, fit_data
from timegrain._base import checks, progress_bar
from timegrain._base.errors import warn
from timegrain._base.text import label_text
from timegrain._changes.shift_set import Shift, ShiftSet
from timegrain._input.data import Data, as_data
from timegrain._input.options import Calibration, reps_for
from timegrain._input.regressors import Continuation
from timegrain._input.request import Request, as_request

if TYPE_CHECKING:
    from timegrain._base.types import (
        Floats,
        How,
        Order,
        Rng,
        SeasonalOrder,
        SeriesLike,
        Span,
        TableLike,
    )
    from timegrain._input.series import Series

_KINDS = ("level", "trend", "variance", "spike")


class _Effect(NamedTuple):
    """What one change in the mean does to a series."""

    shift: Shift
    shape: Floats
    """One value for each observation, for a change of size 1."""
    continuation: Continuation


def find_shifts(
    x: SeriesLike,
    order: Order | None = None,
    *,
    seasonal_order: SeasonalOrder | None = None,
    period: int | None = None,
    exog: TableLike | None = None,
    span: Span = 1,
    how: How = "sum",
    kinds: Iterable[str] = _KINDS,
    alpha: float = 0.05,
    rng: Rng = 0,
    progress: bool = False,
) -> ShiftSet:
    """Find a series' level shifts, trend changes, variance changes and spikes together.

    This is multiple change point and outlier detection in ARIMA noise. Its thresholds are
    simulated, so there is no penalty to choose.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    order : (p, d, q), optional
        The AR order, the differences and the MA order of the noise. By default they are selected,
        along with any linear trend. The coefficients are estimated, and p-values allow for that.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        The orders of the seasonal part. By default they are selected if `period` is given, or if
        the dates imply one and `order` is selected too.
    period : int, optional
        The fine steps in a season; 1 rules seasons out. By default it comes from the dates.
    exog : array, dict of columns or data frame, optional
        Regressors, with a row for each fine step.
    span : int, or one for each value
        The fine steps in each value of `x`. The model is that of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    kinds : any of "level", "trend", "variance" and "spike"
        The kinds of change that are sought.
    alpha : float
        The chance of reporting anything in a series that has not changed.
    rng : int, numpy.random.Generator or None
        The same seed gives the same answer, and None a fresh simulation.
    progress : bool
        Show a progress bar if the call runs for over two seconds.

    Returns
    -------
    ShiftSet
        The changes in time order, the series without them, and a fit that forecasts with them.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.3]).simulate(300, rng=1)
    >>> x[100:130] += 6
    >>> x[220] -= 10
    >>> tg.find_shifts(x)
    ShiftSet([level at 100, level at 130, spike at 220])

    References
    ----------
    Chen and Liu (1993), on the joint estimation of model parameters and outlier effects.
    """
    data = as_data(x, span, how, exog).detached()
    alpha = checks.share("alpha", alpha)
    check_regressor_names(data)
    wanted = list(checks.options("kinds", kinds, *_KINDS))
    calibration = Calibration(alpha, reps_for(alpha / len(wanted)), checks.seed(rng))
    request = as_request(data, order, seasonal_order, period)
    with progress_bar.showing(progress, "Searching for changes"):
        search = _core.find_shifts(data, request, wanted, calibration)
    if not search["complete"]:
        warn("the search stopped at its limit on changes; there may be more")

    given = data.given
    shifts = tuple(_shift(record, data, given) for record in search["shifts"])
    effects = [
        _effect(shift, record["change"]["index"], data)
        for shift, record in zip(shifts, search["shifts"], strict=True)
        if shift.kind != "variance"
    ]
    with_effects = _with_regressors(data, effects, has_trend=search["trend"])
    return ShiftSet(
        shifts=shifts,
        adjusted=given.with_labels(data.drop_filled(_adjusted(data, effects))),
        fit=fit_data(with_effects, _request_from(search["request"])),
        alpha=alpha,
        _series=given,
    )


def _shift(record: _core.ShiftRecord, data: Data, given: Series) -> Shift:
    """With positions that count the user's rows."""
    change = record["change"]
    index = data.given_position(change["index"])
    return Shift(
        kind=record["kind"],
        index=index,
        label=given.label(index),
        interval=(data.given_position(change["first"]), data.given_position(change["last"])),
        magnitude=change["magnitude"],
        stderr=change["stderr"],
        pvalue=record["pvalue"],
    )


def _effect(shift: Shift, position: int, data: Data) -> _Effect:
    # 1 at the change, 2 at the next observation, and so on.
    age = np.maximum(np.arange(1.0, len(data) + 1) - position, 0)
    if shift.kind == "spike":
        return _Effect(shift, np.where(age == 1, 1.0, 0.0), Continuation(latest=0.0, slope=0.0))
    if shift.kind == "level":
        return _Effect(shift, np.where(age > 0, 1.0, 0.0), Continuation(latest=1.0, slope=0.0))
    # The ramp rises by 1 an observation. It goes on by fine steps, through the middle of each.
    mean_span = data.each_span.astype(np.intp).mean()
    return _Effect(shift, age, Continuation(age[-1] + 0.5 - 0.5 / mean_span, 1 / mean_span))


def _adjusted(data: Data, effects: list[_Effect]) -> Floats:
    """The series less the effects. A lasting one moves a total in proportion to its span."""
    spans = data.each_span.astype(np.intp)
    weights = spans if data.how == "sum" else np.ones(len(data))
    usual_weight = weights[~np.isnan(data.values) & (spans > 0)].mean()
    adjusted = data.values.copy()
    for shift, shape, _ in effects:
        scale = 1 if shift.kind == "spike" else weights / usual_weight
        adjusted -= shift.magnitude * shape * scale
    return adjusted


def _with_regressors(data: Data, effects: list[_Effect], *, has_trend: bool) -> Data:
    """With a regressor for any linear trend and for each effect."""
    exog = dict(data.exog)
    continuations = {}

    def add(name: str, column: Floats, continuation: Continuation) -> None:
        if name in exog:
            name += "_"
        exog[name] = column
        continuations[name] = continuation

    if has_trend:
        add("trend", np.arange(float(data.steps)), Continuation(data.steps - 1.0, slope=1.0))
    spans = data.each_span.astype(np.intp)
    for shift, shape, continuation in effects:
        add(f"{shift.kind} at {label_text(shift.label)}", np.repeat(shape, spans), continuation)
    return replace(data, exog=exog, continuations=continuations)


def _request_from(record: _core.RequestRecord) -> Request:
    order = checks.order(record["order"])
    seasonal_order = checks.order(record["seasonal_order"])
    return Request(order, seasonal_order, record["period"], record["mean"])
