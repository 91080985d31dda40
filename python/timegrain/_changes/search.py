"""The search for several changes of several kinds."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.effects import Effect
from timegrain._arima.fit import check_regressor_names, fit_remainder
from timegrain._base import checks, progress_bar
from timegrain._base.errors import warn
from timegrain._base.text import label_text
from timegrain._baseline.plan import Plan, as_plan
from timegrain._baseline.remainder import Remainder, remainder_from
from timegrain._changes.phase import Phase
from timegrain._changes.shift import Shift
from timegrain._changes.shift_set import ShiftSet
from timegrain._input.data import Data, as_data
from timegrain._input.regressors import Continuation
from timegrain._input.request import NoiseForm, Request
from timegrain._input.weights import with_weights

if TYPE_CHECKING:
    from timegrain._base.types import (
        HolidaysLike,
        How,
        Order,
        Period,
        Rng,
        SeasonalOrder,
        SeriesLike,
        Span,
        TableLike,
        TransformChoice,
    )
    from timegrain._input.series import Series

KINDS = ("level", "trend", "variance", "spike")
# The kind of change that each shape of effect is part of.
_KINDS_OF_SHAPES = {"step": "level", "ramp": "trend", "hold": "spike", "fade": "spike"}


class Search(NamedTuple):
    """What was found in a series, with the stages that the other parts of a report share."""

    shifts: ShiftSet
    remainder: Remainder
    """The series less its baseline. It holds the changes."""
    form: NoiseForm


def find_shifts(
    x: SeriesLike,
    order: Order | None = None,
    *,
    seasonal_order: SeasonalOrder | None = None,
    period: Period = None,
    exog: TableLike | None = None,
    span: Span = 1,
    how: How = "sum",
    kinds: Iterable[str] = KINDS,
    alpha: float = 0.05,
    rng: Rng = 0,
    progress: bool = False,
    transform: TransformChoice = "auto",
    holidays: HolidaysLike = None,
    weights: SeriesLike | None = None,
) -> ShiftSet:
    """Find a series' level shifts, trend changes, variance changes and spikes together.

    This is multiple change point and outlier detection in ARIMA noise. What is normal for the
    series is found first: its scale, its seasons and its special days. The thresholds follow from
    `alpha`, so there is no penalty to choose.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    order : (p, d, q), optional
        The AR order, the differences and the MA order of the noise. By default they are selected,
        along with any linear trend. If an order is given, no scale and no season is sought.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        The orders of a seasonal part of the noise. They are selected only for an integer `period`
        beside a given `order` or a `span`. Otherwise the seasons belong to the baseline.
    period : int, float or tuple of them, optional
        The fine steps in each season, such as ``(7, 365.25)``; 1 rules seasons out. By default
        those are tried that the dates suggest or, without dates, that the data plainly show.
    exog : array, dict of columns or data frame, optional
        Regressors, with a row for each fine step.
    span : int, or one for each value
        The fine steps in each value of `x`. The model is that of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    kinds : any of "level", "trend", "variance" and "spike"
        The kinds of change that are sought.
    alpha : float
        The chance of reporting a lasting change in a series that has none. Gaussian noise gives a
        spike at most as often, and heavy tails more often.
    rng : int, numpy.random.Generator or None
        It has no effect, since the search draws nothing.
    progress : bool
        Show a progress bar if the call runs for over two seconds.
    transform : "auto", "log", "sqrt" or None
        The scale on which the series is modelled. Results stay in the units of `x`.
    holidays : dates, mapping of dates to names, or str, optional
        Days that are out of the ordinary, or a country code such as "US". Days that recur each
        year are learnt without it.
    weights : series, optional
        The relative precision of each value, such as the visits behind a conversion rate.

    Returns
    -------
    ShiftSet
        The changes in time order, the series' phases, the series without its changes, and a fit
        that forecasts with them.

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
    data = with_weights(as_data(x, span, how, exog), weights).detached()
    alpha = checks.share("alpha", alpha)
    check_regressor_names(data)
    wanted = list(checks.options("kinds", kinds, *KINDS))
    checks.seed(rng)
    has_order = order is not None or seasonal_order is not None
    if has_order and isinstance(transform, str) and transform == "auto":
        transform = None
    plan = as_plan(
        data, order, seasonal_order, period=period, transform=transform, holidays=holidays
    )
    with progress_bar.showing(progress, "Searching for changes"):
        return search(plan, wanted, alpha).shifts


def search(plan: Plan, kinds: list[str], alpha: float) -> Search:
    """Search data that are checked already."""
    plan = with_seasons_in_baseline(plan)
    data = plan.data
    clock = plan.clock()
    found = _core.find_shifts(data, clock, plan.options(clock), plan.request(), kinds, alpha)
    if not found["complete"]:
        warn("the search stopped at its limit on changes; there may be more")

    given = data.given
    remainder = remainder_from(found["decomposition"], plan, clock)
    request = _request_from(found["request"])
    fit = fit_remainder(
        _with_trend(data) if found["trend"] else data,
        request,
        remainder.baseline,
        [_effect(record, data, given) for record in found["effects"]],
    )
    level = found["level"]
    shifts = ShiftSet(
        shifts=shifts_of(found["shifts"], data),
        adjusted=given.with_labels(data.drop_filled(found["adjusted"])),
        fit=fit,
        alpha=alpha,
        _series=given,
        phases=_phases(found["phases"], data, given),
        _level=None if level is None else data.drop_filled(level),
    )
    return Search(shifts, remainder, NoiseForm.of(request, trend=found["trend"]))


def with_seasons_in_baseline(plan: Plan) -> Plan:
    """A fit leaves a short season to its ARIMA model, where it would blur every effect."""
    seasons = plan.seasons
    if not seasons.learns:
        return plan
    request = seasons.request._replace(period=0)
    return plan._replace(seasons=seasons._replace(request=request, longest_left_in=0))


def shifts_of(records: list[_core.ShiftRecord], data: Data) -> tuple[Shift, ...]:
    """With positions that count the user's rows."""
    given = data.given
    return tuple(_shift(record, data, given) for record in records)


def _shift(record: _core.ShiftRecord, data: Data, given: Series) -> Shift:
    index = data.given_position(record["index"])
    interval = (data.given_position(record["first"]), data.given_position(record["last"]))
    return shift_from(record, index, given.label(index), interval)


def shift_from(
    record: _core.ShiftRecord, index: int, label: Hashable, interval: tuple[int, int]
) -> Shift:
    """With these positions in place of the core's, which count absent times too."""
    return Shift(
        kind=record["kind"],
        index=index,
        label=label,
        interval=interval,
        magnitude=record["magnitude"],
        stderr=record["stderr"],
        pvalue=record["pvalue"],
        before=record["before"],
        after=record["after"],
        duration=record["duration"],
        decay=record["decay"],
    )


def _phases(records: list[_core.PhaseRecord], data: Data, given: Series) -> tuple[Phase, ...]:
    def phase(record: _core.PhaseRecord) -> Phase:
        index = data.given_position(record["index"])
        stop = data.given_position(record["stop"])
        return Phase(index, given.label(index), stop, record["first"], record["last"])

    return tuple(map(phase, records))


def _effect(record: _core.EffectRecord, data: Data, given: Series) -> Effect:
    label = given.label(data.given_position(record["position"]))
    return Effect(f"{_KINDS_OF_SHAPES[record['shape']]} at {label_text(label)}", **record)


def _with_trend(data: Data) -> Data:
    """With a regressor for a linear trend, which goes on by itself."""
    name = "trend_" if "trend" in data.exog else "trend"
    exog = data.exog | {name: np.arange(float(data.steps))}
    return replace(data, exog=exog, continuations={name: Continuation(data.steps - 1.0, slope=1.0)})


def _request_from(record: _core.RequestRecord) -> Request:
    order = checks.order(record["order"])
    seasonal_order = checks.order(record["seasonal_order"])
    return Request(order, seasonal_order, record["period"], record["mean"])
