"""From observations to the fine series behind them."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.model import Arima, model_from, model_name
from timegrain._base import checks
from timegrain._base.errors import InputError, warn_unless_converged
from timegrain._base.results import JsonObject, Result, labels_entry
from timegrain._base.text import number_text
from timegrain._input.data import Data, as_data
from timegrain._input.regressors import Columns, as_columns
from timegrain._input.request import Request
from timegrain._input.series import Series, split_labels
from timegrain._time.index import as_index, is_index
from timegrain._time.labels import dates_of_table
from timegrain._time.subdivide import calendar_spans, fine_calendar, first_fine_row

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from timegrain._base.types import Floats, How, Labelled, Order, SeriesLike, Span, TableLike
    from timegrain._time.times import Times

Method = Literal["chow-lin", "fernandez", "litterman", "denton", "arima"]
_METHOD_NAMES = {
    "chow-lin": "Chow and Lin's method",
    "fernandez": "Fernández's method",
    "litterman": "Litterman's method",
    "denton": "Denton's method",
    "arima": "a fitted model",
}
# The methods that read each option.
_OPTION_OWNERS = {
    "rho": ("chow-lin", "litterman"),
    "criterion": ("denton",),
    "differences": ("denton",),
    "order": ("arima",),
}


class _Options(NamedTuple):
    """Those of every method, as the core reads them."""

    method: str
    rho: float | None
    proportional: bool
    differences: int
    request: Request
    nonnegative: bool


@dataclass(frozen=True, eq=False, repr=False)
class Disaggregation(Result):
    """The fine series that `disaggregate` estimates.

    Attributes
    ----------
    method : str
        The method that was used.
    values, stderr : array, or pandas Series if the data were one
        One for each fine step. The standard errors allow for the estimation of `beta`, but not
        for that of `rho` nor for `nonnegative`. Denton's method has none.
    beta : array
        The coefficients of the constant and then of the indicators. With "arima" the constant
        is the model's mean, and is left out here. It is empty for Denton's method.
    rho : float or None
        The errors' AR coefficient, with "chow-lin" and "litterman".
    model : Arima or None
        The fine model, with "arima".
    """

    method: str
    values: Labelled
    stderr: Labelled | None
    beta: Floats
    rho: float | None
    model: Arima | None
    _names: tuple[str, ...]
    """Of the coefficients in `beta`."""
    _levels: Floats
    """Each observation as a level of its fine steps."""

    def summary(self) -> str:
        """The result in a few lines.

        Returns
        -------
        str
            The method and its estimates.
        """
        lines = [f"{len(self.values):,} fine values, by {_METHOD_NAMES[self.method]}"]
        if self.model:
            lines.append(f"  {model_name(self.model)} errors")
        estimates = list(zip(self._names, self.beta.tolist(), strict=False))
        if self.rho is not None:
            estimates.append(("rho", self.rho))
        lines += [f"  {name:<12} {number_text(value):>12}" for name, value in estimates]
        return "\n".join(lines)

    def to_dict(self) -> JsonObject:
        """The result as plain values.

        Returns
        -------
        dict
            Each attribute, and ``labels`` if the values have any, ready for JSON.
        """
        return super().to_dict() | labels_entry(self.values)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the fine values, against the observations spread evenly.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
        """
        from timegrain._views.plots.grains import plot_disaggregation

        stderr = None if self.stderr is None else np.asarray(self.stderr)
        fine = split_labels(self.values)
        return plot_disaggregation(fine, stderr, self._levels, _METHOD_NAMES[self.method], ax)

    def __repr__(self) -> str:
        return f"Disaggregation(method={self.method!r}, {len(self.values):,} values)"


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
) -> Disaggregation:
    """Estimate the fine series whose sums, means, last or first values are `x`.

    This is temporal disaggregation, also called benchmarking.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. It may have gaps.
    span : int, one for each value, or a calendar unit such as "day" or "month"
        The fine steps in each value of `x`. A calendar unit needs a pandas Series of dated values.
    indicators : series, array, dict of columns or data frame, optional
        Related series, with a row for each fine step. Rows before and after `x` are
        extrapolated. If they and `x` are dated, the dates align them.
    method : "chow-lin", "fernandez", "litterman", "denton" or "arima"
        A regression on a constant and the indicators, whose errors are an AR(1) ("chow-lin"), a
        random walk ("fernandez"), an ARIMA(1,1,0) ("litterman") or of a fitted `order`
        ("arima"). Or "denton", which keeps the movement of one indicator.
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
    _check_method_options(method, rho, criterion, differences, order)
    data = as_data(x, calendar_spans(x, span) if isinstance(span, str) else span, how)
    columns = as_columns(indicators, "indicators")
    offset = aligned_offset(data, dates_of_table(indicators), offset)
    if indicators is None and offset:
        raise InputError("offset counts rows of indicators, and there are none; drop it")
    padded = _padded(data, columns, offset)
    options = _Options(
        method=method,
        rho=None if rho is None else float(rho),
        proportional=criterion == "proportional",
        differences=differences,
        request=Request(order=None if order is None else checks.order(order)),
        nonnegative=checks.flag("nonnegative", nonnegative),
    )
    record = _core.disaggregate(padded, options)
    warn_unless_converged(record["converged"])
    index = _fine_index(data, indicators, offset, len(record["values"]))
    fine = Series(record["values"], index, data.series.name)
    return Disaggregation(
        method=method,
        values=fine.with_labels(fine.values),
        stderr=None if record["stderr"] is None else fine.with_labels(record["stderr"]),
        beta=record["beta"],
        rho=record["rho"],
        model=None if record["model"] is None else model_from(record["model"]),
        _names=tuple(columns) if method == "arima" else ("constant", *columns),
        _levels=_spread_evenly(padded),
    )


def _check_method_options(
    method: object, rho: object, criterion: object, differences: object, order: object
) -> None:
    checks.option("method", method, *_METHOD_NAMES)
    checks.option("criterion", criterion, "proportional", "additive")
    checks.integer("differences", differences, 0, 2)
    if rho is not None and not -1 < checks.number("rho", rho) < 1:
        raise InputError(f"rho must lie strictly between -1 and 1, not {rho}")
    given = {
        "rho": rho is not None,
        "criterion": criterion != "proportional",
        "differences": differences != 1,
        "order": order is not None,
    }
    for name, owners in _OPTION_OWNERS.items():
        if given[name] and method not in owners:
            raise InputError(f"{name} belongs to method {' or '.join(map(repr, owners))}; drop it")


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


def _spread_evenly(data: Data) -> Floats:
    levels = data.values / np.maximum(data.spans, 1) if data.how == "sum" else data.values
    return np.repeat(levels, data.spans.astype(np.intp))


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
