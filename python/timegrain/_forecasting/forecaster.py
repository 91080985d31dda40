"""Forecasts that combine several models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypedDict, Unpack

import numpy as np

from timegrain import _core
from timegrain._arima.forecast import Forecast, forecast_by_law
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.results import JsonObject, Result, json_ready
from timegrain._baseline.plan import Plan, as_plan
from timegrain._baseline.result import Baseline, baseline_from, outline_entry
from timegrain._baseline.wording import result_lines
from timegrain._changes.search import shifts_of, with_seasons_in_baseline
from timegrain._changes.shift import Shift
from timegrain._forecasting.member import Member, member_from
from timegrain._forecasting.predictor import Predictor, as_nonnegative, transform_allowing
from timegrain._input.clock import Clock, clock_after, undated_clock
from timegrain._input.data import Data, as_data
from timegrain._input.horizon import Horizon
from timegrain._input.regressors import Columns, as_columns
from timegrain._input.series import Series, as_series
from timegrain._input.weights import with_weights
from timegrain._time.index import as_index

if TYPE_CHECKING:
    from timegrain._base.types import (
        Floats,
        HolidaysLike,
        Period,
        Rng,
        SeriesLike,
        TableLike,
        TransformChoice,
    )

# So many of the latest values are kept, for the plot of a forecast.
_RECENT_VALUES = 500
_SHIFTS_IN_SUMMARY = 5


class Options(TypedDict, total=False):
    """The keywords of a `Forecaster`."""

    period: Period
    exog: TableLike | None
    transform: TransformChoice
    holidays: HolidaysLike
    weights: SeriesLike | None
    nonnegative: bool | None
    rng: Rng


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Forecaster(Result):
    """A combination of models that forecasts a series, and takes its later values.

    The series' baseline and its changes are found first. Exponential smoothing, the Theta method
    and ARIMA models then forecast the rest, one of them at a coarser grain. Each is weighted, at
    each horizon, by how it did over the history. Intermittent demand gets a smoothed rate.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    period : int, float or tuple of them, optional
        The values in each season, such as ``(7, 365.25)``; 1 rules seasons out. By default those
        are tried that the dates suggest or, without dates, that the data plainly show.
    exog : array, dict of columns or data frame, optional
        Regressors, with a row for each value. `forecast` and `update` then need their later rows.
    transform : "auto", "log", "sqrt" or None
        The scale on which seasons and regressors add up. Forecasts stay in the units of `x`.
    holidays : dates, mapping of dates to names, or str, optional
        Days that are out of the ordinary, future ones included, or a country code such as "US".
        Days that recur each year are learnt without it.
    weights : series, optional
        The relative precision of each value, such as the visits behind a conversion rate.
    nonnegative : bool, optional
        Whether forecasts and their limits stay at zero or above. By default they do if the series
        always has. With `False` no transform is chosen, since that would keep them there too.
    rng : int, numpy.random.Generator or None
        It has no effect, since nothing is drawn.

    Attributes
    ----------
    shifts : tuple of Shift
        The changes in `x`, in time order. In a longer series, those of the last 2,000 values.

    Examples
    --------
    >>> x = 50 + tg.Arima(ar=[0.3]).simulate(100, rng=1)
    >>> x[90:] += 10
    >>> forecaster = tg.Forecaster(x)
    >>> [(shift.kind, shift.index) for shift in forecaster.shifts]
    [('level', 90)]
    >>> bool(58 < forecaster.update([61.0, 59.0]).forecast(12).mean[-1] < 62)
    True

    References
    ----------
    Hyndman, Koehler, Ord and Snyder (2008), Forecasting with Exponential Smoothing.
    Fiorucci, Pellegrini, Louzada, Petropoulos and Koehler (2016), on the optimised Theta method.
    """

    shifts: tuple[Shift, ...]
    _baseline: Baseline
    _predictor: Predictor
    _horizon: Horizon
    _recent: Floats

    def __init__(
        self,
        x: SeriesLike,
        *,
        period: Period = None,
        exog: TableLike | None = None,
        transform: TransformChoice = "auto",
        holidays: HolidaysLike = None,
        weights: SeriesLike | None = None,
        nonnegative: bool | None = None,
        rng: Rng = 0,
    ) -> None:
        data = with_weights(as_data(x, exog=exog), weights).detached()
        checks.seed(rng)
        nonnegative = as_nonnegative(nonnegative)
        transform = transform_allowing(transform, nonnegative)
        self._fit(as_plan(data, period=period, transform=transform, holidays=holidays), nonnegative)

    @property
    def members(self) -> tuple[Member, ...]:
        """The models that are combined, with their weights."""
        return tuple(map(member_from, self._predictor.combination.record()["members"]))

    @property
    def baseline(self) -> Baseline:
        """What is normal for the series: its scale, seasons, calendar and special days. After an
        `update` it goes on, but has no components to show."""
        return self._baseline

    @property
    def position(self) -> int:
        """The values seen so far, updates and gaps included. It tells where to go on from."""
        return self._horizon.length

    def forecast(
        self, steps: int, *, exog: TableLike | None = None, alpha: float = 0.05
    ) -> Forecast:
        """Forecast the next values.

        Parameters
        ----------
        steps : int
            How many.
        exog : array, dict of columns or data frame, optional
            The regressors, with a row for each of those values.
        alpha : float
            The chance that an interval misses. The intervals allow for estimation, for the choice
            of model, and for changes like those so far.

        Returns
        -------
        Forecast
            The means and their intervals, in the units of the series and with its labels continued.
            It gives quantiles, and totals by week, month or year.

        Examples
        --------
        >>> tg.Forecaster(range(20)).forecast(2).mean.round(1)
        array([20., 21.])
        """
        steps = checks.integer("steps", steps, 1, checks.MAX_SPAN)
        alpha = checks.share("alpha", alpha)
        self._check_has_exog(exog, "forecast")
        future = self._horizon.future(steps, exog=exog)
        moments, law, dependence = self._predictor.predict(future, self._clock_of(future))
        mean = future.series.with_values(moments.mean)
        return forecast_by_law(mean, moments.stderr, alpha, law, dependence, self._before())

    def update(
        self,
        new: SeriesLike,
        *,
        exog: TableLike | None = None,
        weights: SeriesLike | None = None,
    ) -> Forecaster:
        """Take further values, in time and space that do not depend on the history's length.

        The baseline and the members' parameters and weights stay as they are. A value far from its
        forecast is held back until the next two show whether it was a spike or a level shift.

        Parameters
        ----------
        new : float or series
            The next value or values. NaN and skipped dates are gaps.
        exog : array, dict of columns or data frame, optional
            The regressors, with a row for each new value.
        weights : float or series, optional
            The precision of each new value, in the units of the first weights, or of 1 if there
            were none. By default each has the typical weight.

        Returns
        -------
        Forecaster
            A new one, without the history. This one stays as it was.

        Examples
        --------
        >>> tg.Forecaster(range(20)).update([20.0, None]).position
        22
        """
        self._check_has_exog(exog, "update")
        data, horizon = self._horizon.extended(new, None, exog, weights)
        later = object.__new__(type(self))
        vars(later).update(
            vars(self),
            _baseline=Baseline(self._predictor.baseline),
            _predictor=self._predictor.after(data, self._clock_of(data)),
            _horizon=horizon,
            _recent=np.append(self._recent, data.values)[len(data) :].copy(),
        )
        return later

    def summary(self) -> str:
        """The forecaster in plain words.

        Returns
        -------
        str
            The baseline, each member with its weights, and the latest changes.
        """
        members = self.members
        lines = [f"A combination of {len(members)} models, after {self.position:,} values"]
        lines += result_lines(self._predictor.baseline)
        lines += [f"  {member.summary()}" for member in members]
        if self.shifts:
            are_all_shown = len(self.shifts) <= _SHIFTS_IN_SUMMARY
            lines.append(
                "Changes:" if are_all_shown else f"The latest of {len(self.shifts)} changes:"
            )
            lines += [f"  {shift.summary()}" for shift in self.shifts[-_SHIFTS_IN_SUMMARY:]]
        return "\n".join(lines)

    def to_dict(self) -> JsonObject:
        """The forecaster as plain values.

        Returns
        -------
        dict
            The changes, the members and the position, ready for JSON, with the baseline if it
            takes anything out.
        """
        entries = {"members": json_ready(self.members), "position": self.position}
        return super().to_dict() | entries | outline_entry(self._baseline)

    def __repr__(self) -> str:
        names = ", ".join(member.name for member in self.members)
        return f"Forecaster([{names}], position={self.position})"

    def _fit(self, plan: Plan, nonnegative: bool | None, without: Sequence[str] = ()) -> None:
        period = plan.request().period
        plan = with_seasons_in_baseline(plan)
        data = plan.data
        clock = plan.clock()
        found = _core.fit_combination(data, clock, plan.options(clock), period, without)
        baseline = baseline_from(found["decomposition"], plan, clock)
        vars(self).update(
            shifts=shifts_of(found["shifts"], data),
            _baseline=baseline,
            _predictor=Predictor.of(found, baseline._model, plan, nonnegative),
            _horizon=Horizon.of(data),
            _recent=data.values[-_RECENT_VALUES:].copy(),
        )

    def _check_has_exog(self, exog: object, method: str) -> None:
        names = self._horizon.exog_names
        if exog is None and names:
            raise InputError(
                f"the later values of the regressors are missing: {method}() needs exog with the "
                f"columns {', '.join(map(repr, names))}, and a row for each step"
            )

    def _clock_of(self, later: Data) -> Clock:
        model = self._predictor.baseline
        if not model.has_parts:
            return undated_clock(len(later))
        return clock_after(self._horizon, model.step, later)

    def _before(self) -> Series:
        """The latest values, under their labels if those follow a calendar."""
        calendar = self._horizon.calendar
        if calendar is None or not self._horizon.labelled:
            return Series(self._recent)
        return Series(self._recent, as_index(calendar.at(np.arange(1 - len(self._recent), 1))))


def forecaster_without(parts: Sequence[str], plan: Plan) -> Forecaster:
    """One that lacks these members, the "changes" or the "replay", to study what each adds."""
    forecaster = object.__new__(Forecaster)
    forecaster._fit(plan, None, parts)
    return forecaster


def forecast(
    x: SeriesLike,
    steps: int,
    *,
    future_exog: TableLike | None = None,
    alpha: float = 0.05,
    **options: Unpack[Options],
) -> Forecast:
    """Forecast a series by a combination of models, with nothing to choose.

    This is ``Forecaster(x, **options).forecast(steps)``.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    steps : int
        How many values are forecast.
    future_exog : array, dict of columns or data frame, optional
        The regressors of those values, if `exog` is given. Or `exog` may have the rows of both.
    alpha : float
        The chance that an interval misses.
    **options
        `period`, `exog`, `transform`, `holidays`, `weights`, `nonnegative` and `rng`, which
        `Forecaster` describes.

    Returns
    -------
    Forecast
        The means and their intervals, in the units of the series and with its labels continued.
        It gives quantiles, and totals by week, month or year.

    Examples
    --------
    >>> week = [20, 21, 22, 23, 24, 15, 15] * 20
    >>> x = week + tg.Arima(sigma2=0.01).simulate(140, rng=1)
    >>> tg.forecast(x, 7).mean.round()
    array([20., 21., 22., 23., 24., 15., 15.])
    """
    steps = checks.integer("steps", steps, 1, checks.MAX_SPAN)
    checks.share("alpha", alpha)
    exog = options.get("exog")
    if exog is not None and future_exog is None:
        options["exog"], future_exog = _split_exog(exog, len(as_series(x, missing=True)), steps)
    return Forecaster(x, **options).forecast(steps, exog=future_exog, alpha=alpha)


def _split_exog(exog: TableLike, n_values: int, steps: int) -> tuple[Columns, Columns]:
    """The regressors of the series, and those of its forecasts."""
    columns = as_columns(exog)
    for column in columns.values():
        if len(column) != n_values + steps:
            raise InputError(
                f"the future values of the regressors are missing: exog has {len(column)} rows, "
                f"and needs {n_values} for x and {steps} for the forecasts; or pass those as "
                "future_exog"
            )
    past = {name: column[:n_values] for name, column in columns.items()}
    return past, {name: column[n_values:] for name, column in columns.items()}
