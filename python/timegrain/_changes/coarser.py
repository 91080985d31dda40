"""The single tests on a series at each natural grain above its own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._baseline.remainder import Remainder
from timegrain._baseline.transforms import inverted
from timegrain._changes.report import GrainTests
from timegrain._changes.single import level_test_of, variance_test_of
from timegrain._grains.aggregate import aggregate
from timegrain._input.data import Data, as_data
from timegrain._input.request import Request
from timegrain._time.calendar import find_grid
from timegrain._time.periods import PeriodUnit, full_bounds, periods_of

if TYPE_CHECKING:
    from timegrain._base.types import Floats, How
    from timegrain._input.options import Calibration
    from timegrain._time.times import Times

# A grain with fewer values leaves the tests nothing to work with.
_FEWEST_VALUES = 12
# Each calendar unit, with the number of them in a season.
_SEASONS: dict[PeriodUnit, int] = {"day": 7, "week": 52, "month": 12, "quarter": 4, "year": 1}
# The natural grain between one value and a whole season: the quarter, in months and in weeks.
_PART_SEASONS = {12: 3, 52: 13}


class _Grain(NamedTuple):
    span: int | PeriodUnit
    period: int
    """Of a season that the baseline left in, in values at this grain."""

    @property
    def name(self) -> str:
        return self.span if isinstance(self.span, str) else f"blocks of {self.span}"


def coarser_tests(
    lasting: Remainder, adjusted: Remainder, calibration: Calibration
) -> Iterator[GrainTests]:
    """The level test sees the series with its `lasting` changes, and the variance test the
    `adjusted` one. Both are without their baseline, but each grain has noise of its own."""
    data = lasting.data
    baseline = lasting.baseline
    transform = None if baseline is None else baseline.transform
    levels = as_even_levels(data)
    adjusted_levels = as_even_levels(adjusted.data)
    for grain in _natural_grains(lasting):
        request = Request(period=grain.period)
        try:
            coarse = _aggregated(data, levels, grain.span)
            if not _FEWEST_VALUES <= len(coarse) <= len(data) / 2:
                continue
            coarse_adjusted = _aggregated(data, adjusted_levels, grain.span)
            shown = coarse.with_values(inverted(transform, coarse.values))
            scale = None if baseline is None else baseline._only_scale(shown)
            level = level_test_of(shown, Remainder(coarse, request, scale), request, calibration)
            remainder = Remainder(coarse_adjusted, request, scale)
            variance = variance_test_of(shown, remainder, request, calibration)
        except InputError:
            # The grain is no coarser than the data, or leaves nothing that varies.
            continue
        yield GrainTests(grain.name, len(coarse), level, variance)


def as_even_levels(data: Data) -> Floats:
    """The values as if all spans were alike, with straight lines across the gaps."""
    spans = data.each_span
    observed = np.flatnonzero(~np.isnan(data.values) & (spans > 0))
    scale = spans[observed].mean() / spans[observed] if data.how == "sum" else 1
    return np.interp(np.arange(len(data)), observed, data.values[observed] * scale)


def _natural_grains(remainder: Remainder) -> list[_Grain]:
    """The calendar's units if the series has regular dates, and else parts of its season."""
    data = remainder.data
    left_in = remainder.request.period // data.span if data.span else 0
    is_seasonal = left_in > 1 or (data.span is None and remainder.request.period > 1)
    has_dates = data.calendar is not None and data.calendar.origin.is_dated
    if has_dates or _dates_of_file(data) is not None:
        return [_Grain(unit, count if is_seasonal else 1) for unit, count in _SEASONS.items()]
    taken_out = () if remainder.baseline is None else remainder.baseline.periods
    season = left_in if is_seasonal else round(min(taken_out, default=0))
    if season < 2:
        return []
    spans = [_PART_SEASONS[season], season] if season in _PART_SEASONS else [season]
    return [_Grain(span, season // span if is_seasonal else 1) for span in spans]


def _dates_of_file(data: Data) -> Times | None:
    """Dates that came without an index, if they keep to a calendar."""
    times = data.series.times
    if data.series.index is not None or times is None or not times.is_on_clock:
        return None
    return None if find_grid(times) is None else times


def _aggregated(data: Data, levels: Floats, span: int | PeriodUnit) -> Data:
    how: How = data.how if data.how in ("last", "first") else "mean"
    if data.series.index is not None:
        return as_data(aggregate(data.series.with_values(levels), span, how))
    if isinstance(span, int):
        bounds = np.arange(0, len(levels) + 1, span)
    else:
        assert data.series.times is not None
        bounds = full_bounds(periods_of(data.series.times, span))
    if len(bounds) < 2:
        raise InputError("the series covers no whole period")
    coarse = aggregate(levels[bounds[0] : bounds[-1]], np.diff(bounds).tolist(), how)
    given = data.given
    starts = (min(data.given_position(start), len(given) - 1) for start in bounds[:-1].tolist())
    return replace(as_data(coarse), given_labels=[given.label(start) for start in starts])
