"""Everything about one series, in one call."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from timegrain._arima.fitted import BAD_FIT_PVALUE, ArimaFit
from timegrain._base import checks, progress_bar
from timegrain._base.errors import InputError
from timegrain._base.text import plural
from timegrain._changes.coarser import TestOptions, as_even_levels, coarser_tests
from timegrain._changes.report import Report
from timegrain._changes.search import find_shifts
from timegrain._changes.single import level_shift, variance_shift
from timegrain._grains.white_noise import GrainChoice, choose_grain
from timegrain._input.data import Data, as_data
from timegrain._input.options import reps_for

if TYPE_CHECKING:
    from timegrain._base.types import Floats, How, Rng, SeriesLike, Span
    from timegrain._changes.shift_set import ShiftSet

# A logarithm is suggested where the level moves by more than this power of each change in
# volatility. It is halfway between no relation and strict proportion.
_PROPORTIONAL_POWER = 0.5


def analyze(
    x: SeriesLike,
    *,
    period: int | None = None,
    span: Span = 1,
    how: How = "sum",
    alpha: float = 0.05,
    rng: Rng = 0,
    progress: bool = False,
) -> Report:
    """Find whether a series changed, when and how surely, and at which grains that shows.

    It selects a model for the noise, searches for change points and outliers, and tests for one
    change in level and one in variance, at the series' own grain and at coarser ones.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    period : int, optional
        The fine steps in a season; 1 rules seasons out. By default it comes from the dates.
    span : int, or one for each value
        The fine steps in each value of `x`. The model is that of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    alpha : float
        The chance of reporting any change in a series that has none.
    rng : int, numpy.random.Generator or None
        The same seed gives the same answer, and None a fresh simulation.
    progress : bool
        Show a progress bar if the call runs for over two seconds.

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
    data = as_data(x, span, how)
    alpha = checks.share("alpha", alpha)
    seed = checks.seed(rng)
    with progress_bar.showing(progress, "Analysing"):
        shifts = find_shifts(data, period=period, alpha=alpha, rng=seed)
        options = TestOptions(alpha=alpha, reps=reps_for(alpha), rng=seed)
        level = level_shift(data, period=period, **options)
        adjusted = data.with_values(data.insert_gaps(np.asarray(shifts.adjusted)))
        try:
            variance = variance_shift(adjusted, period=period, **options)
        except InputError:
            # The changes explain the series exactly.
            adjusted = data
            variance = variance_shift(data, period=period, **options)
        coarser = tuple(coarser_tests(data, adjusted, period, options))
    return Report(
        name=data.series.name,
        n=len(data.given),
        shifts=shifts,
        fit=shifts.fit,
        level_shift=level,
        variance_shift=variance,
        grain=_grain_choice(adjusted, shifts.fit, alpha),
        coarser=coarser,
        notes=tuple(_notes(shifts, data)),
    )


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


def _notes(shifts: ShiftSet, data: Data) -> Iterator[str]:
    """Reasons for caution."""
    fit = shifts.fit
    pvalue = fit._diagnosis(_residuals_on_one_scale(shifts, data)).pvalue
    if pvalue < BAD_FIT_PVALUE:
        hint = "" if fit.model.period else " If the series has seasons, give their period."
        yield (
            f"The model fits badly: its residuals are autocorrelated (Ljung-Box p = {pvalue:.2g}), "
            f"so the p-values may mislead.{hint}"
        )
    if not fit.converged:
        yield "The model fits badly: the optimiser did not converge."
    gaps = int(np.isnan(data.values).sum())
    if gaps:
        yield f"The model allows for {gaps:,} missing or absent {plural('value', gaps)}."
    if _volatility_follows_level(shifts):
        yield "The volatility moves with the level; the series' logarithm may be steadier."


def _residuals_on_one_scale(shifts: ShiftSet, data: Data) -> Floats:
    """A change in variance unsettles the Ljung-Box test, so each regime is scaled by itself."""
    residuals = shifts.fit._residuals(standardized=True)
    starts = [data.filled_position(shift.index) for shift in shifts if shift.kind == "variance"]
    for regime in np.split(residuals, starts):
        regime /= np.sqrt(np.nanmean(regime**2)) or 1
    return residuals


def _volatility_follows_level(shifts: ShiftSet) -> bool:
    changes = [shift for shift in shifts if shift.kind == "variance"]
    values = shifts._series.values
    if not changes or np.nanmin(values) <= 0:
        return False
    means = [np.nanmean(regime) for regime in np.split(values, [shift.index for shift in changes])]
    with np.errstate(divide="ignore"):
        powers = np.diff(np.log(means)) / np.log([shift.magnitude for shift in changes])
    return bool((powers > _PROPORTIONAL_POWER).all())
