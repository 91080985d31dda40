"""Aggregating a dated pandas Series by calendar period."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from timegrain import _checks, _core
from timegrain._dates import localized
from timegrain._errors import InputError, warn
from timegrain._series import Series, SeriesLike

_UNITS = {"day": "D", "week": "W-SUN", "month": "M", "quarter": "Q-DEC", "year": "Y-DEC"}
_DAY = np.timedelta64(1, "D")
# Dates are regular if at least this share of their gaps is the shortest one.
_REGULAR_SHARE = 0.6


def aggregate_by_calendar(series: Series, unit: str, how: str, keep: bool) -> SeriesLike:
    _checks.option("a calendar span", unit, *_UNITS)
    pandas, index = sys.modules.get("pandas"), series.index
    if pandas is None or not isinstance(index, pandas.DatetimeIndex | pandas.PeriodIndex):
        raise InputError(
            f"span={unit!r} needs a pandas Series indexed by dates or periods; "
            "for other series pass an integer span"
        )
    if not index.is_unique:
        raise InputError(f"x repeats the date {index[index.duplicated()][0]}; keep one value each")
    dates = index.to_timestamp() if isinstance(index, pandas.PeriodIndex) else index
    wall_clock = dates.tz_localize(None)
    period_of = wall_clock.to_period(_UNITS[unit])
    periods = pandas.period_range(period_of[0], period_of[-1])
    bounds = np.searchsorted(period_of.asi8, np.append(periods.asi8, periods.asi8[-1] + 1))
    values = _core.aggregate(series.values, bounds.astype(np.uintp), how)

    starts = localized(pandas.period_range(periods[0], periods[-1] + 1).to_timestamp(), dates.tz)
    labels = (periods if isinstance(index, pandas.PeriodIndex) else starts[:-1]).rename(index.name)
    lacking = _lacking(dates, starts, bounds, unit)
    if keep:
        return series.dress(values, labels)
    first, last = int(lacking[0]), len(values) - int(lacking[-1])
    if first >= last:
        raise InputError(f"x does not cover one whole {unit}; pass incomplete='keep' to use a part")
    values, labels, lacking = values[first:last], labels[first:last], lacking[first:last]
    if lacking.any():
        warn(
            f"x lacks dates in {lacking.sum()} of its {unit}s, first in {labels[lacking][0]}; "
            "they are NaN, unless you pass incomplete='keep'"
        )
        values[lacking] = np.nan
    return series.dress(values, labels)


def _lacking(dates: Any, starts: Any, bounds: Any, unit: str) -> Any:
    """Whether each period lacks dates that the series' own calendar would have in it."""
    counts = np.diff(bounds)
    if len(dates) < 2:
        return np.zeros(len(counts), bool)
    clock, edges = dates.tz_localize(None).to_numpy(), starts.tz_localize(None).to_numpy()
    days, months = clock.astype("M8[D]"), clock.astype("M8[M]")
    if np.diff(months).min().astype(int) > 0 and np.diff(days).min() >= 25 * _DAY:
        if unit in ("day", "week"):
            raise _too_fine(unit)
        times, edges = months, edges.astype("M8[M]")
    elif np.diff(days).min() < _DAY:
        # Within a day, steps are equal in elapsed time, whatever the clocks do.
        times, edges = (index.to_numpy("M8[us]") for index in (dates, starts))
    elif len(days) > 5 and np.diff(days).min() == _DAY and np.is_busday(days).all():
        return _lacking_business_days(days, edges.astype("M8[D]"))
    else:
        times, edges = days, edges.astype("M8[D]")
    gaps = np.diff(times)
    step = gaps.min()
    if (gaps % step).any() or np.mean(gaps == step) < _REGULAR_SHARE:
        return np.zeros(len(counts), bool)
    expected = np.diff(-((times[0] - edges) // step))
    if not expected.all():
        raise _too_fine(unit)
    return counts < expected


def _lacking_business_days(days: Any, edges: Any) -> Any:
    """Absent weekdays are taken as holidays, and one is allowed for at each end too."""
    lacking = np.zeros(len(edges) - 1, bool)
    lacking[0] = np.busday_count(edges[0], days[0]) > 1
    lacking[-1] |= np.busday_count(days[-1] + _DAY, edges[-1]) > 1
    return lacking


def _too_fine(unit: str) -> InputError:
    return InputError(f"x has less than one value a {unit}; choose a longer span")
