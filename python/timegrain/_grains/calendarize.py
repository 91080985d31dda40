"""From bills with any dates to calendar units."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Literal

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError, warn
from timegrain._grains import by_days
from timegrain._grains.fine_methods import labelled, method_options
from timegrain._input.regressors import as_columns
from timegrain._input.series import as_floats
from timegrain._time.index import as_index, is_index, period_starts
from timegrain._time.labels import dates_of_table, times_in
from timegrain._time.periods import PERIOD_UNITS
from timegrain._time.times import Times

if TYPE_CHECKING:
    from timegrain._base.types import Dates, How, SeriesLike, TableLike
    from timegrain._grains.disaggregation import Disaggregation, Method

# The first and last days that a bill may have, which are those of Python's dates.
_EARLIEST = np.datetime64("0001-01-01")
_LATEST = np.datetime64("9999-12-31")


def calendarize(
    values: SeriesLike,
    starts: SeriesLike,
    ends: SeriesLike,
    unit: Literal["day", "week", "month", "quarter", "year"],
    *,
    how: How = "sum",
    indicators: TableLike | None = None,
    inclusive: Literal["both", "left", "right"] | None = None,
    incomplete: Literal["keep", "drop", "estimate"] = "keep",
    method: Method | None = None,
    rho: float | None = None,
    nonnegative: bool = False,
) -> Disaggregation:
    """Take bills with any start and end dates to calendar units, with standard errors.

    It estimates the daily series behind the bills, and aggregates that. Days between two bills
    are estimated too, with a warning.

    Parameters
    ----------
    values : series
        One for each bill, in any order. NaN stands for a bill whose value is unknown.
    starts, ends : dates
        Those of each bill, as dates or text in a list, an array or a column. A time of day is
        ignored. Bills may not overlap.
    unit : "day", "week", "month", "quarter" or "year"
        That of the result. Weeks run from Monday.
    how : "sum", "mean", "last" or "first"
        How the days become the value of a bill, and of a unit.
    indicators : series, array, dict of columns or data frame, optional
        Related series, such as degree days. With a pandas index of dates they may be daily or
        coarser. Without one they need a row for each day, from the first bill to the last.
    inclusive : "both", "left" or "right", optional
        Which of its two dates belong to a bill. By default both do, unless bills start on the
        date on which others end and none on the day after: then it is "left".
    incomplete : "keep", "drop" or "estimate"
        What to do with a unit that straddles the first or the last date: give the part that the
        bills cover, so that the total is kept; leave it out; or extrapolate it to a whole unit.
    method : "averaged", "chow-lin", "fernandez", "litterman", "denton" or "arima", optional
        The daily model, as in `disaggregate`. The default is "averaged", which also allows for the
        days of the week. One bill alone is spread by "denton", and has no standard errors.
    rho : float, optional
        The daily AR coefficient of "chow-lin" or "litterman". By default it is estimated.
    nonnegative : bool
        Allow no day a negative value.

    Returns
    -------
    Disaggregation
        A value and a standard error for each unit, with its first day in ``starts`` and the share
        of its days that are billed in ``coverage``. The values are a pandas Series if any of the
        first three arguments is from pandas.

    Examples
    --------
    >>> starts = ["2024-01-01", "2024-01-21", "2024-03-01"]
    >>> ends = ["2024-01-20", "2024-02-29", "2024-03-31"]
    >>> tg.calendarize([200, 400, 310], starts, ends, "month").values.round(9)
    array([310., 290., 310.])

    References
    ----------
    Chow and Lin (1971).
    """
    checks.option("unit", unit, *PERIOD_UNITS)
    checks.option("incomplete", incomplete, *by_days.INCOMPLETE)
    start_times = _times_of(starts, "starts")
    bills = _as_bills(values, start_times, _times_of(ends, "ends"), checks.how(how), inclusive)
    if method is None:
        is_lone = np.count_nonzero(~np.isnan(bills.values)) == 1
        method = "denton" if is_lone else "averaged"
    options = method_options(method, rho=rho, nonnegative=nonnegative)
    table = by_days.Indicators(as_columns(indicators, "indicators"), dates_of_table(indicators))
    layout = by_days.plain_layout(bills, unit, table)
    result = by_days.estimate_units(bills, layout, options, incomplete)
    _warn_of_gaps(bills)
    if not any(map(_is_from_pandas, (values, starts, ends))):
        return result
    assert result.starts is not None
    example = Times(start_times.local, start_times.utc, "time", start_times.zone)
    index = by_days.unit_labels(result.starts, unit, example)
    return labelled(result, index, getattr(values, "name", None))


def _is_from_pandas(column: object) -> bool:
    return is_index(column) or is_index(getattr(column, "index", None))


def _times_of(column: object, name: str) -> Times:
    """The dates in a column. Those of a pandas Series are its values, and not its index."""
    if _is_from_pandas(column):
        column = sys.modules["pandas"].Index(column)
    try:
        times = times_in(column)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if times is None or not times.is_dated:
        raise InputError(f"{name} must be a column of dates, such as ['2024-01-15', '2024-02-14']")
    if times.missing.any():
        raise InputError(f"{name} lacks a date at position {times.missing.argmax()}; fill it in")
    if times.form == "period" and name == "ends":
        return Times.naive(as_index(times).to_timestamp(how="end").to_numpy())
    return period_starts(times)


def _as_bills(
    values: object, starts: Times, ends: Times, how: How, inclusive: object
) -> by_days.Bills:
    """Checked, in time order, and each up to the day after its last."""
    amounts = as_floats(values, "values", missing=True)
    if not len(amounts) == len(starts) == len(ends):
        raise InputError(
            f"there are {len(amounts):,} values, {len(starts):,} starts and {len(ends):,} ends; "
            "each bill needs one of each"
        )
    if np.isnan(amounts).all():
        raise InputError("values holds no number; pass at least one bill")
    given_starts = starts.local.astype("M8[D]")
    given_ends = ends.local.astype("M8[D]")
    if given_starts.min() < _EARLIEST or given_ends.max() > _LATEST:
        raise InputError("the dates of the bills must lie in the years 1 to 9999")

    def bill(position: int) -> str:
        return f"position {position} ({given_starts[position]} to {given_ends[position]})"

    if (given_ends < given_starts).any():
        reversed_bill = bill(int((given_ends < given_starts).argmax()))
        raise InputError(f"the bill at {reversed_bill} is reversed: it ends before it starts")
    order = np.lexsort((given_ends, given_starts))
    if inclusive is None:
        inclusive = _likely_convention(given_starts[order], given_ends[order])
    sides = checks.option("inclusive", inclusive, "both", "left", "right")
    first_days = given_starts[order] + (1 if sides == "right" else 0)
    end_days = given_ends[order] + (0 if sides == "left" else 1)
    if (first_days == end_days).any():
        empty_bill = bill(order[(first_days == end_days).argmax()])
        raise InputError(
            f"the bill at {empty_bill} has no days, as only one of its dates belongs to it; "
            "add its value to a neighbour's"
        )
    shared_days = (np.minimum(end_days[:-1], end_days[1:]) - first_days[1:]).astype(np.int64)
    if (shared_days > 0).any():
        t = int((shared_days > 0).argmax())
        raise InputError(
            f"the bills at {bill(order[t])} and {bill(order[t + 1])} overlap by "
            f"{_days_text(shared_days[t])}; correct their dates, or join them into one"
        )
    return by_days.Bills(amounts[order], first_days, end_days, how)


def _likely_convention(starts: Dates, ends: Dates) -> str:
    """Meter readings end one bill and start the next on the same date."""
    waits = (starts[1:] - ends[:-1]).astype(np.int64)
    return "left" if (waits == 0).any() and not (waits == 1).any() else "both"


def _warn_of_gaps(bills: by_days.Bills) -> None:
    gaps = (bills.starts[1:] - bills.ends[:-1]).astype(np.int64)
    if gaps.any():
        first_day = bills.ends[(gaps > 0).argmax()]
        warn(
            f"the bills leave out {_days_text(gaps.sum())}, first {first_day}; "
            "those are estimated too, unless you add bills of 0 for them"
        )


def _days_text(count: int) -> str:
    return "1 day" if count == 1 else f"{count:,} days"
