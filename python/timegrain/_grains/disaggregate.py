"""From observations to the fine series behind them."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Literal

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._grains import by_days
from timegrain._grains.fine_methods import estimate, labelled, method_options
from timegrain._input.data import Data, as_data
from timegrain._input.regressors import Columns, as_columns
from timegrain._input.series import Series, as_series
from timegrain._time.index import as_index, is_index
from timegrain._time.labels import dates_of_table
from timegrain._time.subdivide import calendar_spans, fine_calendar, first_fine_row

if TYPE_CHECKING:
    import pandas as pd

    from timegrain._base.types import How, Order, SeriesLike, Span, TableLike
    from timegrain._grains.disaggregation import Disaggregation, Method
    from timegrain._time.times import Times


def disaggregate(
    x: SeriesLike,
    span: Span | str,
    *,
    indicators: TableLike | None = None,
    method: Method = "chow-lin",
    how: How = "sum",
    rho: float | None = None,
    offset: int = 0,
    nonnegative: bool = False,
    criterion: Literal["proportional", "additive"] = "proportional",
    differences: int = 1,
    order: Order | None = None,
    incomplete: Literal["keep", "drop", "estimate"] = "keep",
) -> Disaggregation:
    """Estimate the fine series whose sums, means, last or first values are `x`.

    This is temporal disaggregation, also called benchmarking.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. It may have gaps.
    span : int, one for each value, or a calendar unit such as "day" or "month"
        The fine steps in each value of `x`. A calendar unit needs a pandas Series of dated values.
        It may straddle their periods, as weeks do quarters; the days between are then estimated.
    indicators : series, array, dict of columns or data frame, optional
        Related series, with a row for each fine step. Rows before and after `x` are
        extrapolated. If they and `x` are dated, the dates align them.
    method : "chow-lin", "fernandez", "litterman", "denton", "arima" or "averaged"
        A regression on a constant and the indicators, whose errors are an AR(1) ("chow-lin"), a
        random walk ("fernandez"), an ARIMA(1,1,0) ("litterman") or of a fitted `order`
        ("arima"). Or "denton", which keeps the movement of one indicator. "averaged" is
        "chow-lin" averaged over `rho` and over added white noise, for wider and safer errors.
    how : "sum", "mean", "last" or "first"
        How the fine steps become one value of `x`.
    rho : float, optional
        The AR coefficient of "chow-lin" or "litterman". By default it maximises the likelihood
        from 0 to 0.999.
    offset : int
        The rows of undated `indicators` before the first observation starts.
    nonnegative : bool
        Give the best fine series among those with no negative value.
    criterion : "proportional" or "additive"
        Whether Denton's method smooths the fine series over the indicator, or less it.
    differences : 0, 1 or 2
        The order of the differences whose squares Denton's method minimises.
    order : (p, d, q), optional
        That of the errors, with "arima". By default it is selected.
    incomplete : "keep", "drop" or "estimate"
        What to do with a calendar unit that straddles an end of `x`: give the part that `x`
        covers, so that the total is kept; leave it out; or extrapolate it to a whole unit.

    Returns
    -------
    Disaggregation
        The fine values, which aggregate to `x` exactly, with their standard errors.

    Examples
    --------
    >>> tg.disaggregate([310, 280, 310], [31, 28, 31]).values[:3].round(9)
    array([10., 10., 10.])

    References
    ----------
    Chow and Lin (1971); Denton (1971); Fernández (1981); Litterman (1983).
    """
    options = method_options(
        method,
        rho=rho,
        nonnegative=nonnegative,
        criterion=criterion,
        differences=differences,
        order=order,
    )
    checks.option("incomplete", incomplete, *by_days.INCOMPLETE)
    if indicators is None and checks.integer("offset", offset, 0, checks.MAX_LENGTH):
        raise InputError("offset counts rows of indicators, and there are none; drop it")
    if isinstance(span, str):
        series = as_series(x, missing=True)
        bills = by_days.straddled_periods(series.values, series.times, span, checks.how(how))
        if bills is not None:
            table = by_days.Indicators(
                as_columns(indicators, "indicators"), dates_of_table(indicators)
            )
            layout = by_days.extended_layout(bills, span, table, offset)
            result = by_days.estimate_units(bills, layout, options, incomplete)
            return labelled(
                result, _unit_index(result, series, span, layout, indicators), series.name
            )
    data = as_data(x, calendar_spans(x, span) if isinstance(span, str) else span, how)
    columns = as_columns(indicators, "indicators")
    offset = aligned_offset(data, dates_of_table(indicators), offset)
    result = estimate(_padded(data, columns, offset), options)
    index = _fine_index(data, indicators, offset, len(result.values))
    return labelled(result, index, data.series.name)


def _unit_index(
    result: Disaggregation, series: Series, unit: str, layout: by_days.Layout, indicators: object
) -> pd.Index:
    """The indicators' dates if they have a row for each unit, and else the calendar's."""
    assert result.starts is not None
    if layout.is_from_indicators:
        return indicators.index[np.searchsorted(layout.unit_edges, result.starts)]  # type: ignore[attr-defined]
    return by_days.unit_labels(result.starts, unit, series.times)


def aligned_offset(data: Data, indicator_dates: Times | None, offset: object) -> int:
    """The rows of the indicators before the observations start, by their dates if both have any."""
    given = checks.integer("offset", offset, 0, checks.MAX_LENGTH)
    times = data.series.times
    if indicator_dates is None or times is None or not times.is_dated:
        return given
    row = first_fine_row(times, data.spans, indicator_dates)
    if given not in (0, row):
        raise InputError(f"offset is {given}, but by their dates x starts at row {row}; drop it")
    return row


def _padded(data: Data, indicators: Columns, offset: int) -> Data:
    """With a missing observation at each end, over the indicators' rows that lie beyond `x`."""
    rows = min(map(len, indicators.values()), default=data.steps)
    after = rows - offset - data.steps
    if after < 0:
        skipped = f" after the first {offset}" if offset else ""
        raise InputError(
            f"indicators are too short: they have {rows} rows, and x needs {data.steps}{skipped}"
        )
    values = np.concatenate([[np.nan], data.values, [np.nan]])
    spans = np.array([offset, *data.each_span.tolist(), after], np.uintp)
    return Data(Series(values), spans, data.how, indicators)


def _fine_index(data: Data, indicators: object, offset: int, rows: int) -> pd.Index | None:
    """The indicators' dates, or else the fine calendar's, or else any labels of the indicators."""
    indicator_index = getattr(indicators, "index", None)
    if dates_of_table(indicators) is not None:
        return indicator_index
    calendar = None if data.series.index is None else fine_calendar(data.series.times, data.spans)
    if calendar is not None:
        return as_index(calendar.at(np.arange(rows) - offset))
    if is_index(indicator_index):
        return indicator_index
    return None if data.series.index is None else sys.modules["pandas"].RangeIndex(rows)
