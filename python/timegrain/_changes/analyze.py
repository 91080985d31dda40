"""Everything about one series, in one call."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain._arima.fitted import BAD_FIT_PVALUE, ArimaFit
from timegrain._base import checks, progress_bar
from timegrain._base.errors import InputError
from timegrain._base.text import plural
from timegrain._baseline.plan import as_plan
from timegrain._changes.coarser import as_even_levels, coarser_tests
from timegrain._changes.report import Report
from timegrain._changes.search import KINDS, Search, search
from timegrain._changes.single import level_test_of, variance_test_of
from timegrain._grains.white_noise import GrainChoice, choose_grain
from timegrain._input.data import Data, as_data
from timegrain._input.dating import dating_of
from timegrain._input.options import Calibration, reps_for
from timegrain._input.readings import observed
from timegrain._input.request import Request
from timegrain._input.weights import with_weights

if TYPE_CHECKING:
    from timegrain._base.types import (
        Floats,
        HolidaysLike,
        How,
        Period,
        Rng,
        SeriesLike,
        Span,
        TransformChoice,
    )
    from timegrain._baseline.remainder import Remainder
    from timegrain._changes.shift_set import ShiftSet
    from timegrain._changes.shift_test import ShiftTest

# A logarithm is suggested where the level moves by more than this power of each change in
# volatility. It is halfway between no relation and strict proportion.
_PROPORTIONAL_POWER = 0.5
# A deviation that changes by this factor is taken for that of a stuck sensor, whose readings are no
# more precise for being equal.
_STUCK_RATIO = 100


def analyze(
    x: SeriesLike,
    *,
    period: Period = None,
    span: Span = 1,
    how: How = "sum",
    alpha: float = 0.05,
    rng: Rng = 0,
    progress: bool = False,
    transform: TransformChoice = "auto",
    holidays: HolidaysLike = None,
    weights: SeriesLike | None = None,
) -> Report:
    """Find whether a series changed, when and how surely, and at which grains that shows.

    It finds what is normal for the series, and searches the rest for change points and outliers
    along with a model of the noise. With that baseline and that model it then tests for one change
    in level and one in variance. It repeats those tests at coarser grains.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    period : int, float or tuple of them, optional
        The fine steps in each season, such as ``(7, 365.25)``; 1 rules seasons out. By default
        those are tried that the dates suggest or, without dates, that the data plainly show.
    span : int, or one for each value
        The fine steps in each value of `x`. The model is that of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    alpha : float
        The chance of reporting a lasting change in a series that has none.
    rng : int, numpy.random.Generator or None
        The same seed gives the same answer, and None a fresh simulation.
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
    Report
        The changes, the fitted model and the tests. It has ``summary()`` and ``plot()``.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.5]).simulate(200, rng=1)
    >>> x[120:] += 5
    >>> tg.analyze(x)
    Report(n=200, shifts=ShiftSet([level at 120]))
    """
    data = with_weights(as_data(x, span, how), weights).detached()
    alpha = checks.share("alpha", alpha)
    calibration = Calibration(alpha, reps_for(alpha), checks.seed(rng), sequential=True)
    plan = as_plan(data, period=period, transform=transform, holidays=holidays)
    with progress_bar.showing(progress, "Analysing"):
        found = search(plan, list(KINDS), alpha)
        lasting = _less_effects(found, data, ("hold", "fade"))
        adjusted = _less_effects(found, data, ("hold", "fade", "step", "ramp"))
        has_noise = found.shifts._has_noise()
        level = _level_test(data, _weighted_by_regime(lasting, found), found, calibration)
        if has_noise:
            variance = variance_test_of(data, adjusted, found.form, calibration)
        else:
            variance = _test_of_nothing(level, "variance", "robust")
        coarser = tuple(coarser_tests(lasting, adjusted, calibration)) if has_noise else ()
    shifts = found.shifts
    return Report(
        name=data.series.name,
        n=len(data.given),
        shifts=shifts,
        fit=shifts.fit,
        level_shift=level,
        variance_shift=variance,
        grain=_grain_choice(adjusted.data, shifts.fit, alpha) if has_noise else _no_grain(alpha),
        coarser=coarser,
        notes=tuple(_notes(shifts, data, has_noise=has_noise)),
    )


def _less_effects(found: Search, data: Data, shapes: tuple[str, ...]) -> Remainder:
    """The remainder without the effects of these shapes."""
    remainder = found.remainder.data
    effects = found.shifts.fit._effects
    if effects is not None:
        chosen = replace(effects, items=tuple(x for x in effects.items if x.shape in shapes))
        values = remainder.values - observed(chosen.in_fine_steps(0, data), data)
        remainder = remainder.with_values(values)
    return found.remainder._replace(data=remainder)


def _weighted_by_regime(remainder: Remainder, found: Search) -> Remainder:
    """Allow for the changes in variance, since a volatile stretch can pass for a shift in level."""
    data = remainder.data
    changes = [shift for shift in found.shifts if shift.kind == "variance"]
    if not changes or not all(1 / _STUCK_RATIO < x.magnitude < _STUCK_RATIO for x in changes):
        return remainder
    deviations = np.ones(len(data))
    for shift in changes:
        deviations[data.filled_position(shift.index) :] *= shift.magnitude
    weights = np.mean(deviations**2) / deviations**2
    if data.weights is not None:
        weights *= data.weights
    return remainder._replace(data=replace(data, weights=weights))


def _level_test(
    data: Data, lasting: Remainder, found: Search, calibration: Calibration
) -> ShiftTest:
    try:
        return level_test_of(data, lasting, found.form, calibration)
    except InputError:
        if found.shifts._has_noise():
            raise
    # The series is a constant or a line but for its spikes, so those are all that can be tested.
    return level_test_of(data, found.remainder, Request((0, 0, 0)), calibration)


def _test_of_nothing(like: ShiftTest, kind: str, method: str) -> ShiftTest:
    """That of a series with no noise, whose variance is zero throughout."""
    return replace(
        like,
        kind=kind,
        method=method,
        statistic=0.0,
        pvalue=1.0,
        critical_value=np.inf,
        reject=False,
        interval=(0, len(like.path) - 1),
        magnitude=1.0,
        stderr=0.0,
        path=np.zeros(len(like.path)),
        reps=0,
        _draws=np.empty(0),
    )


def _no_grain(alpha: float) -> GrainChoice:
    """That of a series with no noise, which has no autocorrelation either."""
    return GrainChoice((1,), statistics=np.zeros(1), pvalues=np.ones(1), best=None, alpha=alpha)


def _grain_choice(adjusted: Data, fit: ArimaFit, alpha: float) -> GrainChoice:
    levels = as_even_levels(adjusted)
    try:
        return choose_grain(_stationary(levels, adjusted, fit), alpha=alpha)
    except InputError:
        # Differencing left too few values, or none that vary.
        return choose_grain(levels, alpha=alpha)


def _stationary(levels: Floats, data: Data, fit: ArimaFit) -> Floats:
    """Detrended and differenced as the fit is."""
    if "trend" in fit.params:
        positions = np.arange(len(levels))
        levels = levels - np.polynomial.Polynomial.fit(positions, levels, 1)(positions)
    seasonal_lag = max(fit.model.period * len(data) // data.steps, 1)
    for lag in [1] * fit.model.d + [seasonal_lag] * fit.model.seasonal_d:
        levels = levels[lag:] - levels[:-lag]
    return levels


def _notes(shifts: ShiftSet, data: Data, *, has_noise: bool) -> Iterator[str]:
    """Reasons for caution."""
    fit = shifts.fit
    pvalue = fit._diagnosis(shifts._residuals_on_one_scale()).pvalue if has_noise else 1
    if pvalue < BAD_FIT_PVALUE:
        # Dates have already suggested every season that the series might have.
        knows_seasons = (
            fit.model.period or fit.baseline.periods or dating_of(shifts._series).is_dated
        )
        hint = "" if knows_seasons else " If the series has seasons, give their period."
        yield (
            f"The model fits badly: its residuals are autocorrelated (Ljung-Box p = {pvalue:.2g}), "
            f"so the p-values may mislead.{hint}"
        )
    if not fit.converged:
        yield "The model fits badly: the optimiser did not converge."
    gaps = int(np.isnan(data.values).sum())
    if gaps:
        yield f"The model allows for {gaps:,} missing or absent {plural('value', gaps)}."
    if fit.baseline.transform is None and _volatility_follows_level(shifts):
        yield "The volatility moves with the level; the series' logarithm may be steadier."


def _volatility_follows_level(shifts: ShiftSet) -> bool:
    changes = [shift for shift in shifts if shift.kind == "variance"]
    values = shifts._series.values
    if not changes or np.nanmin(values) <= 0:
        return False
    means = [np.nanmean(regime) for regime in np.split(values, [shift.index for shift in changes])]
    with np.errstate(divide="ignore"):
        powers = np.diff(np.log(means)) / np.log([shift.magnitude for shift in changes])
    return bool((powers > _PROPORTIONAL_POWER).all())
