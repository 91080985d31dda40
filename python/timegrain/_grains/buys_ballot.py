"""The Buys-Ballot decomposition into a linear trend and fixed seasonal effects."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.forecast import Forecast, gaussian_forecast
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.results import Result
from timegrain._base.text import number_text
from timegrain._input.data import Data, as_data
from timegrain._input.horizon import Horizon

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from timegrain._base.stored import Fields
    from timegrain._base.types import Floats, Labelled, SeriesLike


class _Options(NamedTuple):
    period: int
    method: str
    multiplicative: bool
    keep_incomplete: bool


@dataclass(frozen=True, eq=False, repr=False)
class BuysBallot(Result):
    """A linear trend and fixed seasonal effects, as `buys_ballot` estimates them.

    Attributes
    ----------
    method, kind : str
        How the slope was found, and whether the effects are "additive" or "multiplicative".
    table : array
        A row for each cycle and a column for each season; a short last row ends in NaN.
    intercept, slope : float
        The trend is ``intercept + slope * t`` for t = 1, 2, ....
    seasonal : array
        The effects, from the first value's season. They average 0, or 1 if multiplicative.
    weights : array or None
        Of the slopes between consecutive rows; "ols" has none.
    stderr : dict
        Of ``intercept`` and ``slope``, if the residuals are white noise.
    residuals : array, or pandas Series if the data were one
        The series less its fitted values, in its own units for either kind.
    """

    method: str
    kind: str
    table: Floats
    intercept: float
    slope: float
    seasonal: Floats
    weights: Floats | None
    stderr: dict[str, float]
    residuals: Labelled
    _data: Data
    _options: _Options

    def forecast(self, steps: int, *, alpha: float = 0.05) -> Forecast:
        """Continue the trend and the seasons.

        Parameters
        ----------
        steps : int
            How many values are wanted.
        alpha : float
            The chance that an interval misses. The intervals allow for the estimation.

        Returns
        -------
        Forecast
            The means, their standard errors and their intervals, with the data's labels continued.
        """
        steps = checks.integer("steps", steps, 1, checks.MAX_SPAN)
        record = _core.buys_ballot(self._data.values, self._options, steps)
        future = Horizon.of(self._data).future(steps).series
        mean = future.with_values(record["fitted"][-steps:])
        return gaussian_forecast(mean, record["forecast_stderr"], alpha, self._data.series)

    def summary(self) -> str:
        """The decomposition in a few lines.

        Returns
        -------
        str
            The trend with its standard errors, and the seasonal effects.
        """
        lines = [
            f"Buys-Ballot decomposition ({self.method}, {self.kind}) of {len(self._data):,} values"
        ]
        for name, stderr in self.stderr.items():
            estimate = number_text(getattr(self, name))
            lines.append(f"  {name:<10}{estimate:>12} (std. error {number_text(stderr)})")
        lines.append(f"  seasonal effects: {', '.join(map(number_text, self.seasonal))}")
        return "\n".join(lines)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the series, its trend and its fitted values.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
        """
        from timegrain._views.plots.grains import plot_buys_ballot

        series = self._data.series
        trend = self.intercept + self.slope * np.arange(1.0, len(series) + 1)
        return plot_buys_ballot(series, trend, series.values - np.asarray(self.residuals), ax)

    def __repr__(self) -> str:
        trend = f"intercept={self.intercept:.5g}, slope={self.slope:.5g}"
        return f"BuysBallot({trend}, period={len(self.seasonal)})"

    def _stored_fields(self) -> Fields:
        return super()._stored_fields() | {"_options": tuple(self._options)}

    def _restore(self, fields: Fields) -> None:
        super()._restore(fields | {"_options": _Options(*fields["_options"])})


def buys_ballot(
    x: SeriesLike,
    period: int,
    *,
    method: Literal["blue", "chain", "fixed", "ols"] = "blue",
    kind: Literal["additive", "multiplicative"] = "additive",
    incomplete: Literal["drop", "keep"] = "drop",
) -> BuysBallot:
    """Split a series into a linear trend and fixed seasonal effects.

    The series is laid out in a table with a row for each cycle, and the trend comes from the rows'
    means.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column: at least two cycles, with no gaps.
    period : int
        The values in a cycle.
    method : "blue", "chain", "fixed" or "ols"
        How the slope is found: as the best linear unbiased mean of the slopes between rows, as
        their plain mean, from the first row as a fixed base, or by least squares on time.
    kind : "additive" or "multiplicative"
        Whether the seasonal effects are added to the trend, or multiply it.
    incomplete : "drop" or "keep"
        Whether a short last row is left out of the trend. Keeping it follows the paper, and biases
        the result.

    Returns
    -------
    BuysBallot
        The trend, the seasonal effects and the residuals. It forecasts too.

    Examples
    --------
    >>> tg.buys_ballot([1, 4, 3, 6, 5, 8], 2).forecast(2).mean.round(9)
    array([ 7., 10.])

    References
    ----------
    Iwueze, Nwogu and Ajaraogu (2011), Best Linear Unbiased Estimate using Buys-Ballot Procedure
    when Trend-Cycle Component is Linear. CBN Journal of Applied Statistics 2(1).
    """
    data = as_data(x).detached()
    values = data.values
    period = checks.integer("period", period, 2, checks.MAX_SPAN)
    if np.isnan(values).any():
        label = data.series.label(int(np.isnan(values).argmax()))
        raise InputError(f"x has a missing value at {label}; fill it, as fit(x).smooth() does")
    options = _Options(
        period=period,
        method=checks.option("method", method, "blue", "chain", "fixed", "ols"),
        multiplicative=checks.option("kind", kind, "additive", "multiplicative") != "additive",
        keep_incomplete=checks.option("incomplete", incomplete, "drop", "keep") == "keep",
    )
    record = _core.buys_ballot(values, options, 0)
    return BuysBallot(
        method=method,
        kind=kind,
        table=np.append(values, np.full(-len(values) % period, np.nan)).reshape(-1, period),
        intercept=record["intercept"],
        slope=record["slope"],
        seasonal=record["seasonal"],
        weights=None if method == "ols" else record["weights"],
        stderr={"intercept": record["intercept_stderr"], "slope": record["slope_stderr"]},
        residuals=data.given.with_labels(values - record["fitted"]),
        _data=data,
        _options=options,
    )
