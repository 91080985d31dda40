"""From observations to the fine series behind them."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from timegrain import _checks, _core
from timegrain._arima import Arima, model_from, model_name
from timegrain._checks import How, Order
from timegrain._data import Data, Span, as_data
from timegrain._dates import is_dated
from timegrain._errors import InputError, warn_unless_converged
from timegrain._exog import as_columns
from timegrain._fine_dates import calendar_spans, fine_calendar, first_row
from timegrain._results import Result, figure, labels_of
from timegrain._series import Floats, Series, SeriesLike, undress

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Method = Literal["chow-lin", "fernandez", "litterman", "denton", "arima"]
_NAMES = {
    "chow-lin": "Chow and Lin's method",
    "fernandez": "Fernández's method",
    "litterman": "Litterman's method",
    "denton": "Denton's method",
    "arima": "a fitted model",
}


@dataclass(frozen=True, eq=False, repr=False)
class Disaggregation(Result):
    """The result of :func:`disaggregate`.

    Attributes
    ----------
    values, stderr
        One for each fine step. The standard errors allow for the estimation of `beta`, but not
        for that of `rho` nor for `nonnegative`. Denton's method has none.
    beta : array
        The coefficients of the constant and then of the indicators. With "arima" the constant
        is the model's mean, and is left out here. It is empty for Denton's method.
    rho : float or None
    model : Arima or None
        The fine model, with "arima".
    """

    method: str
    values: SeriesLike
    stderr: SeriesLike | None
    beta: Floats
    rho: float | None
    model: Arima | None
    _names: tuple[str, ...]
    _levels: Floats
    """Each observation as a level of its fine steps."""

    def summary(self) -> str:
        """The method and its estimates."""
        lines = [f"{len(self.values):,} fine values, by {_NAMES[self.method]}"]
        lines += [f"  {model_name(self.model)} errors"] if self.model else []
        estimates = list(zip(self._names, self.beta.tolist(), strict=False))
        estimates += [] if self.rho is None else [("rho", self.rho)]
        return "\n".join(lines + [f"  {name:<12} {figure(value):>12}" for name, value in estimates])

    def to_dict(self) -> dict[str, Any]:
        """The result, with its labels if it has any, ready for JSON."""
        return super().to_dict() | labels_of(self.values)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the fine values, against the observations spread evenly."""
        from timegrain._plots.grains import plot_disaggregation

        stderr = None if self.stderr is None else np.asarray(self.stderr)
        return plot_disaggregation(
            undress(self.values), stderr, self._levels, _NAMES[self.method], ax
        )

    def __repr__(self) -> str:
        return f"Disaggregation(method={self.method!r}, {len(self.values):,} values)"


def disaggregate(
    x: SeriesLike,
    span: Span | str,
    *,
    indicators: Any = None,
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

    Parameters
    ----------
    x : series
        It may have gaps.
    span : int, one for each value, or a calendar unit such as "day" or "month"
    indicators : series or table, optional
        Related series, with a row for each fine step. Rows before and after `x` are
        extrapolated. If they and `x` are dated, the dates align them.
    method
        A regression on a constant and the indicators, whose errors are an AR(1) ("chow-lin"), a
        random walk ("fernandez"), an ARIMA(1,1,0) ("litterman") or of a fitted `order`
        ("arima"). Or "denton", which keeps the movement of one indicator.
    rho : float, optional
        The AR coefficient. By default it maximises the likelihood from 0 to 0.999.
    offset : int
        The rows of undated `indicators` before the first observation starts.
    nonnegative : bool
        Give the best fine series among those with no negative value.
    criterion, differences
        Denton's method minimises the squared `differences` (0, 1 or 2) of the fine series over
        the indicator ("proportional"), or less it ("additive").

    Examples
    --------
    >>> tg.disaggregate([310, 280, 310], [31, 28, 31]).values[:3].round(9)
    array([10., 10., 10.])
    """
    _check_options(method, rho, criterion, differences, order)
    data = as_data(x, calendar_spans(x, span) if isinstance(span, str) else span, how)
    columns = as_columns(indicators, "indicators")
    rows = {len(column) for column in columns.values()} or {data.steps}
    offset = _offset(data, indicators, _checks.integer("offset", offset, 0, _checks.MAX_LENGTH))
    after = min(rows) - offset - data.steps
    if after < 0:
        raise InputError(
            f"indicators are too short: they have {min(rows)} rows, and x needs {data.steps}"
            + f" after the first {offset}" * (offset > 0)
        )
    values = np.concatenate([[np.nan], data.series.values, [np.nan]])
    spans = np.array([offset, *np.broadcast_to(data.spans, len(data)).tolist(), after], np.uintp)
    found = _core.disaggregate(
        Data(Series(values), spans, data.how, columns).core,
        method,
        None if rho is None else float(rho),
        (criterion == "proportional", differences),
        (None if order is None else _checks.order(order), None, 0, None),
        _checks.flag("nonnegative", nonnegative),
    )
    warn_unless_converged(found["converged"])
    fine = Series(found["values"], _index(data, indicators, offset, max(rows)), data.series.name)
    levels = values / np.maximum(spans, 1) if how == "sum" else values
    return Disaggregation(
        method=method,
        values=fine.dress(fine.values),
        stderr=None if found["stderr"] is None else fine.dress(found["stderr"]),
        beta=found["beta"],
        rho=found["rho"],
        model=found["model"] and model_from(found["model"]),
        _names=(*["constant"] * (method != "arima"), *columns),
        _levels=np.repeat(levels, spans.astype(np.intp)),
    )


def _check_options(method: Any, rho: Any, criterion: Any, differences: Any, order: Any) -> None:
    _checks.option("method", method, *_NAMES)
    _checks.option("criterion", criterion, "proportional", "additive")
    _checks.integer("differences", differences, 0, 2)
    if rho is not None and not -1 < _checks.number("rho", rho) < 1:
        raise InputError(f"rho must lie strictly between -1 and 1, not {rho}")
    for name, given, owners in [
        ("rho", rho is not None, ("chow-lin", "litterman")),
        ("criterion", criterion != "proportional", ("denton",)),
        ("differences", differences != 1, ("denton",)),
        ("order", order is not None, ("arima",)),
    ]:
        if given and method not in owners:
            raise InputError(f"{name} belongs to method {' or '.join(map(repr, owners))}; drop it")


def _offset(data: Data, indicators: Any, given: int) -> int:
    dates = getattr(indicators, "index", None)
    if indicators is None and given:
        raise InputError("offset counts rows of indicators, and there are none; drop it")
    if not (is_dated(dates) and is_dated(data.series.index)):
        return given
    offset = first_row(data.series.index, data.spans, dates)
    if given not in (0, offset):
        raise InputError(f"offset is {given}, but by their dates x starts at row {offset}; drop it")
    return offset


def _index(data: Data, indicators: Any, offset: int, rows: int) -> Any:
    pandas, index = sys.modules.get("pandas"), data.series.index
    labelled = pandas and isinstance(indicators, pandas.Series | pandas.DataFrame)
    if labelled and is_dated(indicators.index):
        return indicators.index
    if calendar := fine_calendar(index, data.spans):
        return calendar.labels(np.arange(rows) - offset)
    if labelled:
        return indicators.index
    return None if index is None or pandas is None else pandas.RangeIndex(rows)
