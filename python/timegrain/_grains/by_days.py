"""From periods to calendar units that straddle them, by way of the days that both are made of."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._grains.fine_methods import MethodOptions, estimate
from timegrain._input.data import Data
from timegrain._input.series import Series
from timegrain._time.index import label_periods
from timegrain._time.periods import DAYS_IN, PERIOD_UNITS
from timegrain._time.steps import on_clock_of
from timegrain._time.straddle import MOST_DAYS_IN, day_edges, unit_edges
from timegrain._time.subdivide import holds_whole_units
from timegrain._time.times import Times

if TYPE_CHECKING:
    import pandas as pd

    from timegrain._base.types import Dates, Floats, How
    from timegrain._grains.disaggregation import Disaggregation
    from timegrain._input.regressors import Columns

INCOMPLETE = ("keep", "drop", "estimate")


class Bills(NamedTuple):
    """Values of runs of days, in order and without overlap."""

    values: Floats
    starts: Dates
    ends: Dates
    """The day after each one's last."""
    how: How

    @property
    def days(self) -> Dates:
        """The first day of all, and the day after the last."""
        return np.array([self.starts[0], self.ends[-1]])


class Indicators(NamedTuple):
    """The user's indicators, with the dates of their rows if they have any."""

    columns: Columns
    dates: Times | None

    @property
    def n_rows(self) -> int:
        return min(map(len, self.columns.values()), default=0)


class Layout(NamedTuple):
    """Where the units and the indicators' rows lie. Edges are first days, and the day after all."""

    days: Dates
    """The edges of the days that are wanted."""
    unit_edges: Dates
    indicators: Columns
    indicator_edges: Dates
    is_from_indicators: bool = False
    """Whether the units are the rows of dated indicators."""


def straddled_periods(values: Floats, times: Times | None, unit: str, how: How) -> Bills | None:
    """The periods of a dated series, if a shorter calendar unit straddles them."""
    if unit not in PERIOD_UNITS or times is None or not times.is_dated:
        return None
    edges = day_edges(times)
    if edges is None or holds_whole_units(times, unit):
        return None
    if np.diff(edges).astype(np.int64).max() <= MOST_DAYS_IN[unit]:
        return None
    return Bills(values, edges[:-1], edges[1:], how)


def plain_layout(bills: Bills, unit: str, indicators: Indicators) -> Layout:
    """The units that the bills reach. Indicators without dates have a row for each day."""
    first_day, end_day = bills.days
    if indicators.dates is not None:
        edges = _edges_of_rows(indicators.dates)
    else:
        edges = np.arange(first_day, end_day + 1)
        if indicators.columns and indicators.n_rows != len(edges) - 1:
            raise InputError(
                f"indicators have {indicators.n_rows:,} rows, but need {len(edges) - 1:,}: one for "
                f"each day from {first_day} to {end_day - 1}; or give them an index of dates"
            )
    return Layout(bills.days, _calendar_edges(bills.days, unit), indicators.columns, edges)


def extended_layout(bills: Bills, unit: str, indicators: Indicators, offset: object) -> Layout:
    """The units that the bills reach, and any others for which there are indicators.

    Indicators without dates have a row for each unit, of which `offset` lie before the bills, or
    else just one for each day.
    """
    n_earlier = checks.integer("offset", offset, 0, checks.MAX_LENGTH)
    first_day, end_day = bills.days
    is_daily = indicators.n_rows == (end_day - first_day).astype(np.int64) and not n_earlier
    if not indicators.columns or (indicators.dates is None and is_daily):
        return plain_layout(bills, unit, indicators)
    if indicators.dates is None:
        rows = _edges_of_units(first_day, unit, n_earlier, indicators.n_rows)
    else:
        rows = _edges_of_rows(indicators.dates)
        row = int(np.searchsorted(rows, first_day, side="right")) - 1
        if n_earlier not in (0, row):
            raise InputError(
                f"offset is {n_earlier}, but by their dates x starts at row {row}; drop it"
            )
    _check_reach(rows, bills.days)
    is_weekly = unit == "week" and bool((np.diff(rows).astype(np.int64) == DAYS_IN[unit]).all())
    units = rows if is_weekly else _calendar_edges(rows[[0, -1]], unit)
    known = units[(units >= rows[0]) & (units <= rows[-1])]
    # The series goes on past an end only if the indicators hold a whole unit beyond it.
    days = bills.days
    if np.count_nonzero(known <= first_day) > 1:
        days[0] = known[0]
    if np.count_nonzero(known >= end_day) > 1:
        days[1] = known[-1]
    is_from_indicators = indicators.dates is not None and np.array_equal(units, rows)
    return Layout(days, units, indicators.columns, rows, is_from_indicators)


def estimate_units(
    bills: Bills, layout: Layout, options: MethodOptions, incomplete: str
) -> Disaggregation:
    """A value for each unit, without labels."""
    days = layout.days
    first = np.searchsorted(layout.unit_edges, days[0], side="right") - 1
    last = np.searchsorted(layout.unit_edges, days[1])
    edges = layout.unit_edges[first : last + 1]
    if incomplete == "estimate":
        days = edges[[0, -1]]
    cut_edges = np.clip(edges, *days)
    bounds = (cut_edges - days[0]).astype(np.int64)
    result = estimate(
        _daily_data(bills, layout, days), options._replace(cycle=DAYS_IN["week"]), bounds
    )

    kept = np.ones(len(edges) - 1, bool)
    if incomplete == "drop":
        kept = np.diff(cut_edges) == np.diff(edges)
    if not kept.any():
        raise InputError(
            "the values do not cover one whole unit; pass incomplete='keep' for a part"
        )
    return replace(
        result,
        values=result.values[kept],
        stderr=None if result.stderr is None else result.stderr[kept],
        _levels=result._levels[kept],
        starts=edges[:-1][kept],
        coverage=_coverage(bills, edges)[kept],
    )


def unit_labels(starts: Dates, unit: str, example: Times | None) -> pd.Index:
    """Those that `aggregate` gives the same units: periods, or dates in the example's zone."""
    edges = _edges_of_units(starts[0], unit, 0, len(starts)).astype("M8[us]")
    if example is None or example.zone is None:
        times = Times(edges, edges, "time", name=None if example is None else example.name)
    else:
        times = on_clock_of(example, edges)
    return label_periods(times, unit, as_periods=example is not None and example.form == "period")


def _calendar_edges(days: Dates, unit: str) -> Dates:
    return unit_edges(days[0], days[1], checks.option("unit", unit, *PERIOD_UNITS))


def _edges_of_units(day: np.datetime64, unit: str, n_earlier: int, count: int) -> Dates:
    """Those of so many calendar units, of which `n_earlier` lie before the one that holds `day`."""
    longest = MOST_DAYS_IN[unit]
    reach = day + np.array([-min(n_earlier, count), count + 1]) * longest
    edges = _calendar_edges(reach, unit)
    first = np.searchsorted(edges, day, side="right") - 1 - min(n_earlier, count)
    return edges[first : first + count + 1]


def _edges_of_rows(dates: Times) -> Dates:
    edges = day_edges(dates) if len(dates) else None
    if edges is None:
        raise InputError(
            "the dates of indicators must be consecutive days, weeks or longer periods, in order; "
            "fill in any that are absent"
        )
    return edges


def _check_reach(indicator_edges: Dates, days: Dates) -> None:
    if indicator_edges[0] > days[0] or indicator_edges[-1] < days[1]:
        raise InputError(
            f"indicators are too short: they run from {indicator_edges[0]} to "
            f"{indicator_edges[-1] - 1}, and are needed from {days[0]} to {days[1] - 1}"
        )


def _daily_data(bills: Bills, layout: Layout, days: Dates) -> Data:
    """The bills as observations of these days, with a missing one for each run that they lack."""
    edges = np.unique(np.concatenate([days, bills.starts, bills.ends]))
    values = np.full(len(edges) - 1, np.nan)
    values[np.searchsorted(edges, bills.starts)] = bills.values
    spans = np.diff(edges).astype(np.uintp)
    return Data(Series(values), spans, bills.how, _daily_indicators(layout, days, bills.how))


def _daily_indicators(layout: Layout, days: Dates, how: How) -> Columns:
    """A row that spans several days is spread over them, as a total if the values are totals."""
    if not layout.indicators:
        return {}
    edges = layout.indicator_edges
    _check_reach(edges, days)
    rows = np.searchsorted(edges, np.arange(days[0], days[1]), side="right") - 1
    lengths = np.diff(edges).astype(np.int64)[rows] if how == "sum" else 1
    return {name: column[rows] / lengths for name, column in layout.indicators.items()}


def _coverage(bills: Bills, edges: Dates) -> Floats:
    known = ~np.isnan(bills.values)
    starts = bills.starts[known].astype(np.int64)
    ends = bills.ends[known].astype(np.int64)
    return _core.share(np.zeros(len(starts)), starts, ends, edges.astype(np.int64), "sum")[
        "coverage"
    ]
