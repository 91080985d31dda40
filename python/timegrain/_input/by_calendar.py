"""Aggregating a dated series by calendar period."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError, warn
from timegrain._time.index import PERIOD_CODES, label_periods, period_starts, periods_holding
from timegrain._time.labels import check_distinct, time_text
from timegrain._time.periods import PERIOD_UNITS, Periods, lacks_dates, periods_of
from timegrain._time.straddle import Straddle, find_straddle

if TYPE_CHECKING:
    import pandas as pd

    from timegrain._base.types import Flags, Floats, How, Labelled
    from timegrain._input.series import Series
    from timegrain._time.times import Times


class Rules(NamedTuple):
    """How the values of a period become one."""

    how: How
    keep_incomplete: bool
    shares: bool
    """Whether a value that straddles two periods is shared between them."""


class PeriodValues(NamedTuple):
    """One value for each of the `periods` that is `kept`."""

    values: Floats
    periods: Periods
    kept: slice
    straddle: Straddle | None
    """None unless some value was shared between two periods."""

    @property
    def is_shared(self) -> bool:
        return self.straddle is not None

    @property
    def starts(self) -> Times:
        return self.periods.starts[self.kept]


def aggregate_by_calendar(series: Series, unit: str, rules: Rules) -> Labelled:
    """A pandas Series with a value for each period, labelled by its start or as a period."""
    coarse, labels = labelled_periods(series, unit, rules)
    return series.with_labels(coarse.values, labels)


def labelled_periods(series: Series, unit: str, rules: Rules) -> tuple[PeriodValues, pd.Index]:
    """The values of the periods that are kept, and their labels."""
    checks.option("a calendar span", unit, *PERIOD_UNITS)
    times = series.times
    if series.index is None or times is None or not times.is_dated:
        raise InputError(
            f"span={unit!r} needs a pandas Series indexed by dates or periods; "
            "for other series pass an integer span"
        )
    coarse = values_by_period(series.values, times, unit, rules)
    labels = label_periods(coarse.periods.starts, unit, as_periods=times.form == "period")
    return coarse, labels[coarse.kept]


def values_by_period(values: Floats, times: Times, unit: str, rules: Rules) -> PeriodValues:
    """Aggregate values at dates in order."""
    period_unit = checks.option("a calendar span", unit, *PERIOD_UNITS)
    check_distinct(times)
    can_share = rules.shares and rules.how in ("sum", "mean")
    straddle = find_straddle(times, period_unit) if can_share else None
    if straddle is None:
        dates = period_starts(times)
        periods = periods_of(dates, period_unit)
        coarse = _core.aggregate(values, periods.bounds.astype(np.uintp), rules.how)
        incomplete = lacks_dates(dates, periods)
    else:
        periods = straddle.units
        shared = _core.share(values, straddle.starts, straddle.ends, straddle.unit_edges, rules.how)
        coarse = shared["values"]
        incomplete = shared["coverage"] < 1
    whole = PeriodValues(coarse, periods, slice(0, len(coarse)), straddle)
    return whole if rules.keep_incomplete else _without_incomplete(whole, incomplete, times)


def _without_incomplete(whole: PeriodValues, incomplete: Flags, times: Times) -> PeriodValues:
    """Leave out an incomplete period at either end, and make one inside NaN."""
    coarse = whole.values
    unit = whole.periods.unit
    start = 1 if incomplete[0] else 0
    stop = len(coarse) - 1 if incomplete[-1] else len(coarse)
    if start >= stop:
        raise InputError(f"x does not cover one whole {unit}; pass incomplete='keep' to use a part")
    inside = start + np.flatnonzero(incomplete[start:stop])
    if len(inside):
        first = whole.periods.starts.one(int(inside[0]))
        if times.form == "period":
            first = periods_holding(first, PERIOD_CODES[unit])
        warn(
            f"x lacks dates in {len(inside)} of its {unit}s, first in {time_text(first)}; "
            "they are NaN, unless you pass incomplete='keep'"
        )
        coarse[inside] = np.nan
    return whole._replace(values=coarse[start:stop], kept=slice(start, stop))
