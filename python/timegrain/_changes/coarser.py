"""The single tests on a series at each natural grain above its own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, TypedDict

import numpy as np

from timegrain._base.errors import InputError
from timegrain._changes.report import GrainTests
from timegrain._changes.single import level_shift, variance_shift
from timegrain._grains.aggregate import aggregate
from timegrain._input.data import Data, as_data
from timegrain._time.calendar import find_grid
from timegrain._time.periods import PeriodUnit, full_bounds, periods_of

if TYPE_CHECKING:
    from timegrain._base.types import Floats, How
    from timegrain._time.times import Times

# A grain with fewer values leaves the tests nothing to work with.
_FEWEST_VALUES = 12
# Each calendar unit, with the number of them in a season.
_SEASONS: dict[PeriodUnit, int] = {"day": 7, "week": 52, "month": 12, "quarter": 4, "year": 1}
# The natural grain between one value and a whole season: the quarter, in months and in weeks.
_PART_SEASONS = {12: 3, 52: 13}


class TestOptions(TypedDict):
    """The keywords that all the tests of one report share."""

    alpha: float
    reps: int
    rng: int


class _Grain(NamedTuple):
    span: int | PeriodUnit
    period: int | None
    """In values at this grain; None leaves it to their dates."""

    @property
    def name(self) -> str:
        return self.span if isinstance(self.span, str) else f"blocks of {self.span}"


def coarser_tests(
    data: Data, adjusted: Data, period: int | None, options: TestOptions
) -> Iterator[GrainTests]:
    """The level test sees the `data`, and the variance test the `adjusted` series."""
    levels = as_even_levels(data)
    adjusted_levels = as_even_levels(adjusted)
    for grain in _natural_grains(data, period):
        try:
            coarse = _aggregated(data, levels, grain.span)
            coarse_adjusted = _aggregated(data, adjusted_levels, grain.span)
            if not _FEWEST_VALUES <= len(coarse) <= len(data) / 2:
                continue
            level = level_shift(coarse, period=grain.period, **options)
            variance = variance_shift(coarse_adjusted, period=grain.period, **options)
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


def _natural_grains(data: Data, period: int | None) -> list[_Grain]:
    """The calendar's units if the series has regular dates, and else parts of its season."""
    season = None
    if period is not None:
        season = period // data.span if data.span else 0
    unseasonal = season in (0, 1)
    if _dates_of_file(data) is not None:
        # Without an index, the coarser series will have no dates to give it a period.
        return [_Grain(unit, 1 if unseasonal else count) for unit, count in _SEASONS.items()]
    if data.calendar is not None and data.calendar.origin.is_dated:
        return [_Grain(unit, 1 if unseasonal else None) for unit in _SEASONS]
    if season is None or unseasonal:
        return []
    spans = [_PART_SEASONS[season], season] if season in _PART_SEASONS else [season]
    return [_Grain(span, season // span) for span in spans]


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
