"""The tests for one change in level or in variance."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from timegrain import _checks, _core
from timegrain._aggregate import aggregate
from timegrain._arima import Arima, as_model, model_from
from timegrain._checks import How, LevelMethod, Order, Rng, Scale, VarianceMethod
from timegrain._errors import InputError, warn, warn_unless_converged
from timegrain._series import Floats, Series, SeriesLike, as_floats, as_series
from timegrain._shift_test import ShiftTest


def level_shift(
    x: SeriesLike,
    order: Order | None = None,
    *,
    model: Arima | None = None,
    span: int = 1,
    how: How = "sum",
    method: LevelMethod = "profile",
    scale: Scale = "mad",
    trim: float = 0.0,
    at: Any = None,
    alpha: float = 0.05,
    reps: int = 999,
    rng: Rng = 0,
) -> ShiftTest:
    """Test whether the level of a series shifted, and find when.

    Parameters
    ----------
    x : series
        Evenly spaced values, none missing.
    order : (p, d, q), optional
        The order of the noise. Its coefficients are estimated, and the p-value allows for that.
        With neither `order` nor `model`, BIC chooses the order.
    model : Arima, optional
        Known coefficients, at the fine grain.
    span, how
        Each value of `x` is the sum, mean, last or first of `span` steps of `model`.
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

    Examples
    --------
    >>> x = tg.Arima(ar=[0.5]).simulate(200, rng=1)
    >>> x[120:] += 4
    >>> test = tg.level_shift(x)
    >>> test.reject, test.index
    (True, 120)
    """
    series = as_series(x)
    core_method = _checks.level_method(method, scale)
    positions = _positions(series, trim, at)
    specification = _specification(order, model, span, how)
    calibration = _calibration(alpha, reps, rng)
    found = _core.level_shift(series.values, specification, core_method, positions, calibration)
    return _result("level", method, found, series, model, calibration)


def variance_shift(
    x: SeriesLike,
    order: Order | None = None,
    *,
    model: Arima | None = None,
    span: int = 1,
    how: How = "sum",
    method: VarianceMethod = "robust",
    fine: SeriesLike | None = None,
    sum_squares: SeriesLike | None = None,
    alpha: float = 0.05,
    reps: int = 999,
    rng: Rng = 0,
) -> ShiftTest:
    """Test whether the variance of a series' one-step errors changed, and find when.

    Parameters
    ----------
    x, order, model, span, how, alpha, reps, rng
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
    series = as_series(x)
    core_method = _checks.variance_method(method)
    _checks.grain(span, how)
    calibration = _calibration(alpha, reps, rng)
    if sum_squares is not None:
        if fine is not None or order is not None:
            raise InputError("sum_squares already holds the errors; drop fine and order")
        model = None if model is None else as_model(model)
        squares = _squares(series, sum_squares)
        found = _core.variance_shift_from_squares(squares, span, core_method, calibration)
    elif fine is not None:
        values, specification = _fine(series, fine, span, how), _specification(order, model, 1, how)
        found = _core.variance_shift(values, specification, span, core_method, calibration)
    else:
        specification = _specification(order, model, span, how)
        found = _core.variance_shift(series.values, specification, 1, core_method, calibration)
    return _result("variance", method, found, series, model, calibration)


def _specification(
    order: Order | None, model: Arima | None, span: int, how: How
) -> Arima | Order | None:
    """What the core is told of the model, at the grain of the data."""
    if model is not None:
        if order is not None:
            raise InputError("pass order, to estimate the coefficients, or model, but not both")
        return as_model(model).aggregate(span, how)
    if _checks.grain(span, how)[0] > 1:
        raise InputError(
            f"span={span} needs model=, the model of the fine steps; "
            "without one, drop span to model the aggregates directly"
        )
    return None if order is None else _checks.order(order)


def _positions(series: Series, trim: float, at: Any) -> tuple[int, int]:
    """The range of positions at which the new regime may start."""
    if not 0 <= _checks.number("trim", trim) < 0.5:
        raise InputError(f"trim must be at least 0 and below 0.5, not {trim}")
    if at is None:
        margin = max(1, math.ceil(round(trim * len(series), 9)))
        return margin, len(series) - margin + 1
    if trim:
        raise InputError("at tests one position, so trim has nothing to do; drop one of them")
    position = series.position("at", at)
    if position == 0:
        raise InputError("at is the first observation, which leaves nothing before the shift")
    return position, position + 1


def _calibration(alpha: float, reps: int, rng: Rng) -> tuple[float, int, int]:
    alpha, reps = _checks.share("alpha", alpha), _checks.integer("reps", reps, 0, _checks.MAX_REPS)
    if reps and 1 / (reps + 1) > alpha:
        warn(f"with reps={reps} no p-value can reach alpha={alpha:g}; raise reps")
    return alpha, reps, _checks.seed(rng)


def _squares(series: Series, sum_squares: SeriesLike) -> Floats:
    squares = as_floats(sum_squares, "sum_squares")
    if len(squares) != len(series):
        raise InputError(
            f"sum_squares has length {len(squares)}, but needs one value for each "
            f"of the {len(series)} in x"
        )
    if squares.min() < 0:
        raise InputError(f"sum_squares is negative at position {int(squares.argmin())}")
    return squares


def _fine(series: Series, fine: SeriesLike, span: int, how: How) -> Floats:
    """The fine values that `x` covers. Like `aggregate`, it allows an incomplete last block."""
    values = as_series(fine, "fine").values
    if len(values) // span != len(series):
        raise InputError(
            f"fine has length {len(values)}, but {len(series)} observations of span={span} "
            f"need {len(series) * span}; check span"
        )
    if np.abs(aggregate(values, span, how) - series.values).max() > 0.05 * np.ptp(series.values):
        warn(f"x is not the {how} of each {span} values of fine; check how and the alignment")
    return values[: len(series) * span]


def _result(
    kind: str,
    method: str,
    found: dict[str, Any],
    series: Series,
    model: Arima | None,
    calibration: tuple[float, int, int],
) -> ShiftTest:
    alpha, reps, _ = calibration
    warn_unless_converged(found.pop("converged"))
    fitted = found.pop("model")
    return ShiftTest(
        kind=kind,
        method=method,
        reject=found["pvalue"] <= alpha if reps else None,
        label=series.label(found["index"]),
        model=model_from(fitted) if model is None and fitted else model,
        alpha=alpha,
        reps=reps,
        **found,
    )
