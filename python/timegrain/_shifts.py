"""The tests for one change in level or in variance."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from timegrain import _checks, _core, _progress
from timegrain._arima import Arima, as_model, model_from
from timegrain._checks import How, LevelMethod, Order, Rng, Scale, VarianceMethod
from timegrain._data import Data, Span, as_data
from timegrain._errors import InputError, warn, warn_unless_converged
from timegrain._request import Request, SeasonalOrder, as_request
from timegrain._series import Series, SeriesLike, as_floats
from timegrain._shift_test import ShiftTest


def level_shift(
    x: SeriesLike,
    order: Order | None = None,
    *,
    model: Arima | None = None,
    seasonal_order: SeasonalOrder | None = None,
    period: int | None = None,
    exog: Any = None,
    span: Span = 1,
    how: How = "sum",
    method: LevelMethod = "profile",
    scale: Scale = "mad",
    trim: float = 0.0,
    at: Any = None,
    alpha: float = 0.05,
    reps: int = 999,
    rng: Rng = 0,
    progress: bool = False,
) -> ShiftTest:
    """Test whether the level of a series shifted, and find when.

    Parameters
    ----------
    x, order, seasonal_order, period, exog, span, how
        As in :func:`fit`. The coefficients are estimated, and the p-value allows for that.
        Without `order`, the differencing, the orders and any linear trend are selected.
    model : Arima, optional
        Known coefficients, at the fine grain, in place of the orders.
    method : "profile" or "classic"
        The exact likelihood ratio, or Tsay's t-ratio, which takes the mean as known.
    scale : "mad", "trimmed" or "model"
        Where the classic method gets the errors' standard deviation.
    trim : float
        The share of each end that is not searched.
    at : position or label, optional
        Test for a shift starting there only. An integer inside the series is a position.
    alpha : float
        The chance of a false alarm.
    reps : int
        The number of series simulated for the p-value; 0 skips it.
    rng : int, Generator or None
        The same seed gives the same answer.
    progress : bool
        Show a progress bar if the call runs for over two seconds.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.5]).simulate(200, rng=1)
    >>> x[120:] += 4
    >>> test = tg.level_shift(x)
    >>> test.reject, test.index
    (True, 120)
    """
    data = as_data(x, span, how, exog)
    core_method = _checks.level_method(method, scale)
    positions = _positions(data, trim, at)
    specification = as_specification(data, model, order, seasonal_order, period)
    calibration = _calibration(alpha, reps, rng)
    with _progress.showing(progress, "Testing the level"):
        found = _core.level_shift(data.core, specification, core_method, positions, calibration)
    return _result("level", method, found, data, model, calibration)


def variance_shift(
    x: SeriesLike,
    order: Order | None = None,
    *,
    model: Arima | None = None,
    seasonal_order: SeasonalOrder | None = None,
    period: int | None = None,
    exog: Any = None,
    span: Span = 1,
    how: How = "sum",
    method: VarianceMethod = "robust",
    fine: SeriesLike | None = None,
    sum_squares: SeriesLike | None = None,
    alpha: float = 0.05,
    reps: int = 999,
    rng: Rng = 0,
    progress: bool = False,
) -> ShiftTest:
    """Test whether the variance of a series' one-step errors changed, and find when.

    Parameters
    ----------
    x, order, model, seasonal_order, period, exog, span, how, alpha, reps, rng, progress
        As in :func:`level_shift`.
    method : "robust" or "classic"
        The classic cumulative sum of squares assumes Gaussian errors and takes the mean of
        `model` as known. The robust one allows for heavy tails and volatility clusters.
    fine : series, optional
        The fine series behind `x`, `span` values to each. `order` or `model` describes it.
    sum_squares : series, optional
        For each value of `x`, the sum of its `span` squared fine errors, such as a realised
        variance.

    Notes
    -----
    Either of `fine` and `sum_squares` gives Lee's modified statistic, which keeps the power
    that aggregation takes away. It cannot be computed from the aggregates alone.

    Examples
    --------
    >>> x = tg.Arima().simulate(400, rng=1)
    >>> x[200:] *= 2
    >>> tg.variance_shift(x).reject
    True
    """
    data = as_data(x, span, how, exog)
    core_method = _checks.variance_method(method)
    calibration = _calibration(alpha, reps, rng)
    if sum_squares is not None:
        if any(other is not None for other in (fine, order, seasonal_order, exog)):
            raise InputError("sum_squares already holds the errors; drop fine, the orders and exog")
        model = None if model is None else as_model(model)
        squares = _squares(data, sum_squares)
        test = partial(_core.variance_shift_from_squares, squares.core)
    else:
        tested = data if fine is None else _fine(data, fine)
        coarse = None if fine is None else (len(data), (data.spans, data.how))
        specification = as_specification(tested, model, order, seasonal_order, period)
        test = partial(_core.variance_shift, tested.core, specification, coarse)
    with _progress.showing(progress, "Testing the variance"):
        found = test(core_method, calibration)
    return _result("variance", method, found, data, model, calibration)


def as_specification(
    data: Data, model: Arima | None, order: Any, seasonal_order: Any, period: Any
) -> Arima | Request:
    if model is None:
        return as_request(data, order, seasonal_order, period)
    if order is not None or seasonal_order is not None:
        raise InputError("pass orders, to estimate the coefficients, or model, but not both")
    if period not in (None, as_model(model).period):
        raise InputError(f"model has period {model.period}, but period is {period}; drop period")
    return model


def _positions(data: Data, trim: float, at: Any) -> tuple[int, int]:
    """The range of positions at which the new regime may start."""
    trim = _checks.trim(trim)
    if at is None:
        margin = max(1, math.ceil(round(trim * len(data), 9)))
        return margin, len(data) - margin + 1
    if trim:
        raise InputError("at tests one position, so trim has nothing to do; drop one of them")
    position = data.filled_position(data.given.position("at", at))
    if position == 0:
        raise InputError("at is the first observation, which leaves nothing before the shift")
    return position, position + 1


def _calibration(alpha: float, reps: int, rng: Rng) -> tuple[float, int, int]:
    alpha, reps = _checks.share("alpha", alpha), _checks.integer("reps", reps, 0, _checks.MAX_REPS)
    if reps and 1 / (reps + 1) > alpha:
        warn(f"with reps={reps} no p-value can reach alpha={alpha:g}; raise reps")
    return alpha, reps, _checks.seed(rng)


def _squares(data: Data, sum_squares: SeriesLike) -> Data:
    squares, given = as_floats(sum_squares, "sum_squares", missing=True), data.given
    if len(squares) != len(given):
        raise InputError(
            f"sum_squares has length {len(squares)}, but needs one value for each "
            f"of the {len(given)} in x"
        )
    if (squares < 0).any():
        raise InputError(f"sum_squares is negative at position {int((squares < 0).argmax())}")
    return data.with_values(data.spread(squares))


def _fine(data: Data, fine: SeriesLike) -> Data:
    """The fine values that `x` covers. Like `aggregate`, it allows an incomplete last block."""
    own = as_data(fine, name="fine")
    if not 0 <= len(own) - data.steps < (data.span or 1):
        raise InputError(
            f"fine has length {len(own)}, but the {len(data)} observations of x "
            f"cover {data.steps} steps; check span"
        )
    values, observed = own.series.values[: data.steps], data.series.values
    bounds = np.append(0, np.broadcast_to(data.spans, len(data)).cumsum()).astype(np.uintp)
    misses = np.abs(_core.aggregate(values, bounds, data.how) - observed)
    if (misses > 0.05 * (np.fmax.reduce(observed) - np.fmin.reduce(observed))).any():
        warn(f"x is not the {data.how} of each span of fine; check how and the alignment")
    return Data(Series(values), own.spans, own.how, data.exog, calendar=own.calendar)


def _result(
    kind: str,
    method: str,
    found: dict[str, Any],
    data: Data,
    model: Arima | None,
    calibration: tuple[float, int, int],
) -> ShiftTest:
    alpha, reps, _ = calibration
    warn_unless_converged(found["converged"])
    given, index = data.detached().given, data.own_position(found["index"])
    first, last = (min(data.own_position(end), len(given) - 1) for end in found["interval"])
    index = min(index, len(given) - 1)
    return ShiftTest(
        kind=kind,
        method=method,
        statistic=found["statistic"],
        pvalue=found["pvalue"],
        critical_value=found["critical_value"],
        reject=found["pvalue"] <= alpha if reps else None,
        index=index,
        label=given.label(index),
        interval=(first, last),
        magnitude=found["magnitude"],
        stderr=found["stderr"],
        path=data.own(found["path"]),
        model=model_from(found["model"]) if model is None and found["model"] else model,
        trend=found["trend"],
        alpha=alpha,
        reps=reps,
        _series=given,
        _draws=found["draws"],
    )
