"""Everything about one series, in one call."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from timegrain import _checks, _progress
from timegrain._aggregate import aggregate
from timegrain._arima_fit import ArimaFit
from timegrain._checks import How, Rng
from timegrain._data import Data, Span, as_data
from timegrain._dates import is_dated
from timegrain._errors import InputError
from timegrain._find_shifts import find_shifts, reps_for
from timegrain._grid import whole_periods
from timegrain._report import GrainTests, Report
from timegrain._series import Floats, Series, SeriesLike
from timegrain._shift_set import ShiftSet
from timegrain._shifts import level_shift, variance_shift
from timegrain._spectral import GrainChoice, choose_grain

_FEWEST_VALUES = 12
# Each with the number of them in a season.
_CALENDAR_UNITS = {"day": 7, "week": 52, "month": 12, "quarter": 4, "year": 1}
# The natural grain between one value and a whole season.
_PART_SEASONS = {12: 3, 52: 13}
_BAD_FIT = 0.01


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

    The arguments are those of :func:`level_shift`.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.5]).simulate(200, rng=1)
    >>> x[120:] += 5
    >>> tg.analyze(x)
    Report(n=200, shifts=ShiftSet([level at 120]))
    """
    data, alpha = as_data(x, span, how), _checks.share("alpha", alpha)
    options: dict[str, Any] = {"alpha": alpha, "rng": _checks.seed(rng)}
    with _progress.showing(progress, "Analysing"):
        shifts = find_shifts(data, period=period, **options)
        options["reps"] = reps_for(alpha)
        level = level_shift(data, period=period, **options)
        adjusted = data.with_values(data.spread(np.asarray(shifts.adjusted)))
        try:
            variance = variance_shift(adjusted, period=period, **options)
        except InputError:
            # The changes explain the series exactly.
            adjusted, variance = data, variance_shift(data, period=period, **options)
        levels = [_levels(part) for part in (data, adjusted)]
        season = (period or 0) // data.span if data.span else 0
        coarser = tuple(_coarser(data, levels, season if period is not None else None, options))
    return Report(
        name=data.series.name,
        n=len(data.given),
        shifts=shifts,
        fit=shifts.fit,
        level_shift=level,
        variance_shift=variance,
        grain=_grain(levels[1], data, shifts.fit, alpha),
        coarser=coarser,
        notes=tuple(_notes(shifts, data)),
    )


def _levels(data: Data) -> Floats:
    """The values as if all spans were alike, with straight lines across the gaps."""
    values, spans = data.series.values, np.broadcast_to(data.spans, len(data))
    seen = np.flatnonzero(~np.isnan(values) & (spans > 0))
    scale = spans[seen].mean() / spans[seen] if data.how == "sum" else 1
    return np.interp(np.arange(len(data)), seen, values[seen] * scale)


def _grain(levels: Floats, data: Data, fit: ArimaFit, alpha: float) -> GrainChoice:
    model, steady = fit.model, levels
    if "trend" in fit.params:
        steady = levels - np.polynomial.Polynomial.fit(np.arange(len(levels)), levels, 1)(
            np.arange(len(levels))
        )
    for lag in [1] * model.d + [max(model.period * len(data) // data.steps, 1)] * model.seasonal_d:
        steady = steady[lag:] - steady[:-lag]
    try:
        return choose_grain(steady, alpha=alpha)
    except InputError:
        return choose_grain(levels, alpha=alpha)


def _coarser(
    data: Data, levels: list[Floats], season: int | None, options: dict[str, Any]
) -> Iterator[GrainTests]:
    spans: list[Any] = list(_CALENDAR_UNITS)
    if data.clock is None and not (is_dated(data.series.index) and data.calendar):
        spans = [span for span in (_PART_SEASONS.get(season or 0), season) if span and span > 1]
    for span in spans:
        period = 1 if season in (0, 1) else None
        if isinstance(span, int) and season:
            period = season // span
        elif data.clock is not None:
            period = period or _CALENDAR_UNITS[span]
        try:
            parts = [_coarse(data, values, span) for values in levels]
            if not _FEWEST_VALUES <= len(parts[0]) <= len(data) / 2:
                continue
            tests = (
                level_shift(parts[0], period=period, **options),
                variance_shift(parts[1], period=period, **options),
            )
        except InputError:
            # The grain is no coarser than the data, or leaves nothing that varies.
            continue
        yield GrainTests(
            span if isinstance(span, str) else f"blocks of {span}", len(parts[0]), *tests
        )


def _coarse(data: Data, values: Floats, span: int | str) -> Data:
    how: Any = data.how if data.how in ("last", "first") else "mean"
    if data.series.index is not None:
        return as_data(aggregate(data.series.dress(values), span, how))
    if isinstance(span, int):
        bounds = np.arange(0, len(values) + 1, span)
    else:
        bounds = whole_periods(data.clock, span)
    if len(bounds) < 2:
        raise InputError("the series covers no whole period")
    given, coarse = (
        data.given,
        aggregate(values[bounds[0] : bounds[-1]], np.diff(bounds).tolist(), how),
    )
    starts = (min(data.own_position(start), len(given) - 1) for start in bounds[:-1].tolist())
    return replace(as_data(coarse), labels=[given.label(start) for start in starts])


def _notes(shifts: ShiftSet, data: Data) -> Iterator[str]:
    fit, series = shifts.fit, data.series
    # A change in variance unsettles the Ljung-Box test, so each regime is put on one scale.
    errors = fit._errors(standardized=True)
    edges = [data.filled_position(shift.index) for shift in shifts if shift.kind == "variance"]
    for regime in np.split(errors, edges):
        regime /= np.sqrt(np.nanmean(regime**2)) or 1
    if (pvalue := fit._diagnosis(errors)[1]) < _BAD_FIT:
        hint = "" if fit.model.period else " If the series has seasons, give their period."
        yield (
            f"The model fits badly: its residuals are autocorrelated (Ljung-Box p = {pvalue:.2g}), "
            f"so the p-values may mislead.{hint}"
        )
    if not fit.converged:
        yield "The model fits badly: the optimiser did not converge."
    if gaps := int(np.isnan(series.values).sum()):
        yield f"The model allows for {gaps:,} missing or absent value{'s' * (gaps > 1)}."
    if _grows_with_its_level(shifts, series):
        yield "The volatility moves with the level; the series' logarithm may be steadier."


def _grows_with_its_level(shifts: ShiftSet, series: Series) -> bool:
    changes, values = [shift for shift in shifts if shift.kind == "variance"], shifts._series.values
    if not changes or np.nanmin(series.values) <= 0:
        return False
    means = [np.nanmean(part) for part in np.split(values, [shift.index for shift in changes])]
    with np.errstate(divide="ignore"):
        powers = np.diff(np.log(means)) / np.log([shift.magnitude for shift in changes])
    return bool((powers > 0.5).all())
