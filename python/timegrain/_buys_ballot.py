"""The Buys-Ballot decomposition into a linear trend and fixed seasonal effects."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from timegrain import _checks, _core
from timegrain._data import Data, as_data
from timegrain._errors import InputError
from timegrain._forecast import Forecast, forecast_from
from timegrain._horizon import Horizon
from timegrain._results import Result, figure
from timegrain._series import Floats, SeriesLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class BuysBallot(Result):
    """The result of :func:`buys_ballot`.

    Attributes
    ----------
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
    residuals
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
    residuals: SeriesLike
    _data: Data
    _options: tuple[int, str, bool, bool]

    def forecast(self, steps: int, *, alpha: float = 0.05) -> Forecast:
        """Continue the trend and the seasons. The intervals allow for their estimation."""
        steps, data = _checks.integer("steps", steps, 1, _checks.MAX_SPAN), self._data
        found = _core.buys_ballot(data.series.values, self._options, steps)
        mean = replace(Horizon.of(data).future(steps).series, values=found["fitted"][-steps:])
        return forecast_from(mean, found["forecast_stderr"], alpha, data.series)

    def summary(self) -> str:
        """The trend and the seasonal effects."""
        lines = [
            f"Buys-Ballot decomposition ({self.method}, {self.kind}) of {len(self._data):,} values"
        ]
        for name, stderr in self.stderr.items():
            lines.append(
                f"  {name:<10}{figure(getattr(self, name)):>12} (std. error {figure(stderr)})"
            )
        return "\n".join([*lines, f"  seasonal effects: {', '.join(map(figure, self.seasonal))}"])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the series, its trend and its fitted values."""
        from timegrain._plots.grains import plot_buys_ballot

        series = self._data.series
        trend = self.intercept + self.slope * np.arange(1.0, len(series) + 1)
        return plot_buys_ballot(series, trend, series.values - np.asarray(self.residuals), ax)

    def __repr__(self) -> str:
        trend = f"intercept={self.intercept:.5g}, slope={self.slope:.5g}"
        return f"BuysBallot({trend}, period={len(self.seasonal)})"


def buys_ballot(
    x: SeriesLike,
    period: int,
    *,
    method: Literal["blue", "chain", "fixed", "ols"] = "blue",
    kind: Literal["additive", "multiplicative"] = "additive",
    incomplete: Literal["drop", "keep"] = "drop",
) -> BuysBallot:
    """Split a series into a linear trend and fixed seasonal effects.

    Parameters
    ----------
    x : series
        At least two cycles, with no gaps.
    period : int
    method
        How the slope is found: as the best linear unbiased mean of the slopes between rows, as
        their plain mean, from the first row as a fixed base, or by least squares on time.
    kind : "additive" or "multiplicative"
    incomplete : "drop" or "keep"
        Whether a short last row is left out of the trend. Keeping it follows Iwueze, Nwogu and
        Ajaraogu, and biases the result.

    Examples
    --------
    >>> tg.buys_ballot([1, 4, 3, 6, 5, 8], 2).forecast(2).mean.round(9)
    array([ 7., 10.])
    """
    data = as_data(x).detached()
    values, period = data.series.values, _checks.integer("period", period, 2, _checks.MAX_SPAN)
    if np.isnan(values).any():
        label = data.series.label(int(np.isnan(values).argmax()))
        raise InputError(f"x has a missing value at {label}; fill it, as fit(x).smooth() does")
    options = (
        period,
        _checks.option("method", method, "blue", "chain", "fixed", "ols"),
        _checks.option("kind", kind, "additive", "multiplicative") == "multiplicative",
        _checks.option("incomplete", incomplete, "drop", "keep") == "keep",
    )
    found = _core.buys_ballot(values, options, 0)
    return BuysBallot(
        method=method,
        kind=kind,
        table=np.append(values, np.full(-len(values) % period, np.nan)).reshape(-1, period),
        intercept=found["intercept"],
        slope=found["slope"],
        seasonal=found["seasonal"],
        weights=None if method == "ols" else found["weights"],
        stderr={name: found[f"{name}_stderr"] for name in ("intercept", "slope")},
        residuals=data.series.dress(values - found["fitted"]),
        _data=data,
        _options=options,
    )
