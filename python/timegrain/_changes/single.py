"""The tests for one change in level or in variance."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.model import (
    Arima,
    as_known_model,
    as_model,
    model_from,
    orders_in_view,
    season_of,
)
from timegrain._base import checks, progress_bar
from timegrain._base.errors import InputError, warn, warn_unless_converged
from timegrain._baseline.plan import as_periods, as_plan
from timegrain._baseline.remainder import Remainder, remainder_of
from timegrain._changes.shift_test import ShiftTest
from timegrain._input.data import Data, as_data
from timegrain._input.options import Calibration, Timing, as_calibration
from timegrain._input.series import Series, as_floats
from timegrain._input.weights import with_weights

if TYPE_CHECKING:
    from timegrain._base.types import (
        HolidaysLike,
        How,
        LevelMethod,
        Order,
        Period,
        Rng,
        Scale,
        SeasonalOrder,
        SeriesLike,
        Span,
        TableLike,
        TransformChoice,
        VarianceMethod,
    )
    from timegrain._baseline.result import Baseline
    from timegrain._input.request import NoiseForm, Request

# `x` may differ from the aggregates of `fine` by this share of its range, as rounding or revisions
# would make it, before the two are suspected of being misaligned.
_TOLERATED_MISMATCH = 0.05


class _Coarse(NamedTuple):
    """The observations that aggregate a fine series."""

    length: int
    timing: Timing


class _Choices(NamedTuple):
    """The user's arguments of these names, not yet checked."""

    model: object
    order: object
    seasonal_order: object
    period: object
    transform: object
    holidays: object


def level_shift(
    x: SeriesLike,
    order: Order | None = None,
    *,
    model: Arima | None = None,
    seasonal_order: SeasonalOrder | None = None,
    period: Period = None,
    exog: TableLike | None = None,
    span: Span = 1,
    how: How = "sum",
    transform: TransformChoice = None,
    holidays: HolidaysLike = None,
    weights: SeriesLike | None = None,
    method: LevelMethod = "profile",
    scale: Scale = "mad",
    trim: float = 0.0,
    at: Hashable = None,
    alpha: float = 0.05,
    reps: int = 999,
    rng: Rng = 0,
    progress: bool = False,
) -> ShiftTest:
    """Test whether the level of a series shifted once, and find when.

    This is a test for a structural break at an unknown date. Its p-value comes from a parametric
    bootstrap: series are simulated without a shift, and each is tested in the same way.

    Seasons, calendar effects and recurring days are found and taken out first, unless an order,
    a model or the classic method is given. They are the result's `baseline`.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    order : (p, d, q), optional
        The AR order, the differences and the MA order of the noise. By default they are selected,
        along with any linear trend. The coefficients are estimated, and p-values allow for that.
    model : Arima, optional
        Known coefficients, at the fine grain, in place of the orders.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        The orders of the seasonal part. By default they are selected for a lone short season, or
        for an integer `period` beside a given `order`.
    period : int, float or tuple of them, optional
        The fine steps in each season, such as ``(7, 365.25)``; 1 rules seasons out. By default
        those are tried that the dates suggest or, without dates, that the data plainly show.
    exog : array, dict of columns or data frame, optional
        Regressors, with a row for each fine step.
    span : int, or one for each value
        The fine steps in each value of `x`. The model is that of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    transform : "auto", "log", "sqrt" or None
        The scale on which the series is modelled. Results stay in the units of the series.
    holidays : dates, mapping of dates to names, or str, optional
        Days that are out of the ordinary, or a country code such as "US" or "US-CA".
        Days that recur each year are learnt without it.
    weights : series, optional
        The relative precision of each value, such as the visits behind a conversion rate. A
        weight of 0 makes the value a gap.
    method : "profile" or "classic"
        The exact likelihood ratio, or Tsay's t-ratio, which takes the mean as known.
    scale : "mad", "trimmed" or "model"
        Where the classic method gets the errors' standard deviation: from their median absolute
        deviation, from all but the largest 5% of them, or from the model.
    trim : float
        The share of each end that is not searched.
    at : position or label, optional
        Test for a shift starting there only. An integer inside the series is a position.
    alpha : float
        The chance of a false alarm.
    reps : int
        The number of series simulated for the p-value; 0 skips it.
    rng : int, numpy.random.Generator or None
        The same seed gives the same answer, and None a fresh simulation.
    progress : bool
        Show a progress bar if the call runs for over two seconds.

    Returns
    -------
    ShiftTest
        The verdict and its p-value, and the likeliest date and size of the shift.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.5]).simulate(200, rng=1)
    >>> x[120:] += 4
    >>> test = tg.level_shift(x)
    >>> test.reject, test.index
    (True, 120)

    References
    ----------
    Tsay (1988); de Jong and Penzer (1998); Lee (2016), The Use of Temporally Aggregated Data on
    Detecting a Structural Change of a Time Series Process, chapter 3.
    """
    data = with_weights(as_data(x, span, how, exog).detached(), weights)
    core_method = checks.level_method(method, scale)
    trim = checks.trim(trim)
    position = None if at is None else _only_position(data, at, trim)
    choices = _Choices(model, order, seasonal_order, period, transform, holidays)
    remainder, specification = _prepared(data, choices, seeks=method != "classic")
    calibration = as_calibration(alpha, reps, rng)
    with progress_bar.showing(progress, "Testing the level"):
        record = _core.level_shift(
            remainder.data, specification, core_method, trim, position, calibration
        )
    record = _in_units_of_series(record, remainder)
    return _shift_test("level", method, record, data, model, calibration, remainder.baseline)


def variance_shift(
    x: SeriesLike,
    order: Order | None = None,
    *,
    model: Arima | None = None,
    seasonal_order: SeasonalOrder | None = None,
    period: Period = None,
    exog: TableLike | None = None,
    span: Span = 1,
    how: How = "sum",
    transform: TransformChoice = None,
    holidays: HolidaysLike = None,
    weights: SeriesLike | None = None,
    method: VarianceMethod = "robust",
    fine: SeriesLike | None = None,
    sum_squares: SeriesLike | None = None,
    alpha: float = 0.05,
    reps: int = 999,
    rng: Rng = 0,
    progress: bool = False,
) -> ShiftTest:
    """Test whether the variance of a series' one-step errors changed once, and find when.

    The statistic is a CUSUM of squares. Its p-value comes from series simulated without a change.

    Seasons, calendar effects and recurring days are found and taken out first, unless an order,
    a model or the classic method is given. They are the result's `baseline`.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    order : (p, d, q), optional
        The AR order, the differences and the MA order of the noise. By default they are selected,
        along with any linear trend. The coefficients are estimated, and p-values allow for that.
    model : Arima, optional
        Known coefficients, at the fine grain, in place of the orders.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        The orders of the seasonal part. By default they are selected for a lone short season, or
        for an integer `period` beside a given `order`.
    period : int, float or tuple of them, optional
        The fine steps in each season, such as ``(7, 365.25)``; 1 rules seasons out. By default
        those are tried that the dates suggest or, without dates, that the data plainly show.
    exog : array, dict of columns or data frame, optional
        Regressors, with a row for each fine step.
    span : int, or one for each value
        The fine steps in each value of `x`. The model is that of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    transform : "auto", "log", "sqrt" or None
        The scale on which the series is modelled. Results stay in the units of the series.
    holidays : dates, mapping of dates to names, or str, optional
        Days that are out of the ordinary, or a country code such as "US" or "US-CA".
        Days that recur each year are learnt without it.
    weights : series, optional
        The relative precision of each value, such as the visits behind a conversion rate. A
        weight of 0 makes the value a gap.
    method : "robust" or "classic"
        The classic cumulative sum of squares assumes Gaussian errors and takes the mean of
        `model` as known. The robust one allows for heavy tails and volatility clusters.
    fine : series, optional
        The fine series behind `x`, `span` values to each. `order` or `model` describes it.
    sum_squares : series, optional
        For each value of `x`, the sum of its `span` squared fine errors, such as a realised
        variance. Either this or `fine` gives Lee's modified statistic, which keeps the power that
        aggregation takes away. It cannot be computed from the aggregates alone.
    alpha : float
        The chance of a false alarm.
    reps : int
        The number of series simulated for the p-value; 0 skips it.
    rng : int, numpy.random.Generator or None
        The same seed gives the same answer, and None a fresh simulation.
    progress : bool
        Show a progress bar if the call runs for over two seconds.

    Returns
    -------
    ShiftTest
        The verdict and its p-value, the likeliest date, and the ratio of the standard deviations.

    Examples
    --------
    >>> x = tg.Arima().simulate(400, rng=1)
    >>> x[200:] *= 2
    >>> tg.variance_shift(x).reject
    True

    References
    ----------
    Inclán and Tiao (1994); Sansó, Aragó and Carrion (2004); Lee (2016), The Use of Temporally
    Aggregated Data on Detecting a Structural Change of a Time Series Process, chapter 4.
    """
    data = with_weights(as_data(x, span, how, exog).detached(), weights)
    core_method = checks.variance_method(method)
    calibration = as_calibration(alpha, reps, rng)
    choices = _Choices(model, order, seasonal_order, period, transform, holidays)
    baseline = None
    if fine is not None or sum_squares is not None:
        _refuse_baseline(choices, weights)
    if sum_squares is not None:
        if any(other is not None for other in (fine, order, seasonal_order, exog)):
            raise InputError("sum_squares already holds the errors; drop fine, the orders and exog")
        model = None if model is None else as_model(model)
        squares = _squares(data, sum_squares)
        with progress_bar.showing(progress, "Testing the variance"):
            record = _core.variance_shift_from_squares(squares, core_method, calibration)
    else:
        tested = data if fine is None else _fine_data(data, fine)
        coarse = None if fine is None else _Coarse(len(data), data.timing)
        seeks = method != "classic" and fine is None
        remainder, specification = _prepared(tested, choices, seeks=seeks)
        baseline = remainder.baseline if fine is None else None
        with progress_bar.showing(progress, "Testing the variance"):
            record = _core.variance_shift(
                remainder.data, specification, coarse, core_method, calibration
            )
    return _shift_test("variance", method, record, data, model, calibration, baseline)


def level_test_of(
    data: Data, remainder: Remainder, noise: Request | NoiseForm, calibration: Calibration
) -> ShiftTest:
    """The default test for a shift in level, on a series whose baseline is known."""
    record = _core.level_shift(remainder.data, noise, "profile", 0.0, None, calibration)
    record = _in_units_of_series(record, remainder)
    return _shift_test("level", "profile", record, data, None, calibration, remainder.baseline)


def variance_test_of(
    data: Data, remainder: Remainder, noise: Request | NoiseForm, calibration: Calibration
) -> ShiftTest:
    """The default test for a change in variance, on a series whose baseline is known."""
    record = _core.variance_shift(remainder.data, noise, None, "robust", calibration)
    return _shift_test("variance", "robust", record, data, None, calibration, remainder.baseline)


def _in_units_of_series(record: _core.TestRecord, remainder: Remainder) -> _core.TestRecord:
    """From a step on the transformed scale."""
    change = record["change"]
    factor = remainder.step_factor(change["index"], change["magnitude"])
    change["magnitude"] *= factor
    change["stderr"] *= factor
    return record


def _prepared(data: Data, choices: _Choices, *, seeks: bool) -> tuple[Remainder, Arima | Request]:
    """The series without its baseline, and what is known of the model of that."""
    model, order, seasonal_order, period, transform, holidays = choices
    known = None
    if model is not None:
        stated = as_periods(period)
        whole = stated if isinstance(stated, int) else None
        known = as_known_model(model, order, seasonal_order, whole)
        order, seasonal_order, whole = orders_in_view(known)
        period = stated if isinstance(stated, tuple) else whole
        if isinstance(stated, tuple):
            seasonal_order = None
    plan = as_plan(
        data,
        order,
        seasonal_order,
        period=period,
        transform=transform,
        holidays=holidays,
        seeks=seeks,
    )
    remainder = remainder_of(plan)
    return remainder, remainder.request if known is None else known


def _refuse_baseline(choices: _Choices, weights: object) -> None:
    others = (choices.transform, choices.holidays, weights)
    if any(other is not None for other in others) or isinstance(as_periods(choices.period), tuple):
        raise InputError(
            "fine and sum_squares take no transform, holidays or weights, and only one whole "
            "period; drop those, or test the fine series itself"
        )


def _only_position(data: Data, at: object, trim: float) -> int:
    """Where the new regime starts, if the user says."""
    if trim:
        raise InputError("at tests one position, so trim has nothing to do; drop one of them")
    position = data.filled_position(data.given.position("at", at))
    if position == 0:
        raise InputError("at is the first observation, which leaves nothing before the shift")
    return position


def _squares(data: Data, sum_squares: SeriesLike) -> Data:
    squares = as_floats(sum_squares, "sum_squares", missing=True)
    needed = len(data.given)
    if len(squares) != needed:
        raise InputError(
            f"sum_squares has length {len(squares)}, but needs one value for each "
            f"of the {needed} in x"
        )
    if (squares < 0).any():
        raise InputError(f"sum_squares is negative at position {int((squares < 0).argmax())}")
    return data.with_values(data.insert_gaps(squares))


def _fine_data(coarse: Data, fine: SeriesLike) -> Data:
    """The fine values that `x` covers. Like `aggregate`, it allows an incomplete last block."""
    whole = as_data(fine, name="fine")
    if not 0 <= len(whole) - coarse.steps < (coarse.span or 1):
        raise InputError(
            f"fine has length {len(whole)}, but the {len(coarse)} observations of x "
            f"cover {coarse.steps} steps; check span"
        )
    values = whole.values[: coarse.steps]
    bounds = np.append(0, coarse.each_span.cumsum()).astype(np.uintp)
    mismatch = np.abs(_core.aggregate(values, bounds, coarse.how) - coarse.values)
    value_range = np.fmax.reduce(coarse.values) - np.fmin.reduce(coarse.values)
    if (mismatch > _TOLERATED_MISMATCH * value_range).any():
        warn(f"x is not the {coarse.how} of each span of fine; check how and the alignment")
    return Data(Series(values), whole.spans, whole.how, coarse.exog, calendar=whole.calendar)


def _shift_test(
    kind: str,
    method: str,
    record: _core.TestRecord,
    data: Data,
    model: Arima | None,
    calibration: Calibration,
    baseline: Baseline | None = None,
) -> ShiftTest:
    """The core's result, with positions that count the user's rows."""
    warn_unless_converged(record["converged"])
    given = data.given
    change = record["change"]
    pvalue = record["pvalue"]

    def given_position(position: int) -> int:
        return min(data.given_position(position), len(given) - 1)

    index = given_position(change["index"])
    if model is None and record["model"] is not None:
        model = model_from(record["model"])
    if baseline is not None and model is not None:
        baseline = baseline._beside_season(season_of(model))
    return ShiftTest(
        kind=kind,
        method=method,
        statistic=record["statistic"],
        pvalue=pvalue,
        critical_value=record["critical_value"],
        reject=None if pvalue is None else pvalue <= calibration.alpha,
        index=index,
        label=given.label(index),
        interval=(given_position(change["first"]), given_position(change["last"])),
        magnitude=change["magnitude"],
        stderr=change["stderr"],
        path=data.drop_filled(record["path"]),
        model=model,
        trend=record["trend"],
        alpha=calibration.alpha,
        reps=len(record["draws"]),
        _series=given,
        _draws=record["draws"],
        _baseline=baseline,
    )
