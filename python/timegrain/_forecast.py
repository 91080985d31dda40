"""Predicted values with their uncertainty."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain._distributions import normal_margin
from timegrain._results import Result, figure, label_text, labels_of
from timegrain._series import Floats, Series, SeriesLike, undress

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHOWN_ROWS = 24


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """Future or unseen values: arrays, or pandas Series if the data were one.

    Attributes
    ----------
    mean, stderr
        The standard error is infinite for a value that the data leave open, such as one in a
        season that was never observed.
    lower, upper
        The ends of a Gaussian interval that misses with chance `alpha`.
    """

    mean: SeriesLike
    stderr: SeriesLike
    lower: SeriesLike
    upper: SeriesLike
    alpha: float
    _before: Series | None
    """The values that lead up to these, for the plot."""

    def __post_init__(self) -> None:
        if (before := self._before) is not None:
            recent = slice(-max(4 * len(self.mean), 60), None)
            index = None if before.index is None else before.index[recent]
            vars(self)["_before"] = Series(before.values[recent].copy(), index)
        super().__post_init__()

    def summary(self) -> str:
        """A table of the first values and their intervals."""
        series, level = undress(self.mean), f"{100 * (1 - self.alpha):g}%"
        columns = [np.asarray(x) for x in (self.mean, self.stderr, self.lower, self.upper)]
        rows = [["", "mean", "std. error", f"{level} from", "to"]]
        for t in range(min(len(series), _SHOWN_ROWS)):
            rows.append([label_text(series.label(t)), *(figure(x[t]) for x in columns)])
        width = max(len(row[0]) for row in rows)
        lines = [row[0].ljust(width) + "".join(f" {x:>11}" for x in row[1:]) for row in rows]
        more = len(series) - _SHOWN_ROWS
        return "\n".join(lines + [f"... and {more:,} more"] * (more > 0))

    def to_dict(self) -> dict[str, Any]:
        """The values, and their labels if they have any, ready for JSON."""
        return super().to_dict() | labels_of(self.mean)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the values and their intervals, after the latest data."""
        from timegrain._plots.fit import plot_forecast

        return plot_forecast(self, ax)

    def __repr__(self) -> str:
        values = np.asarray(self.mean)
        shown = ", ".join([*map("{:.4g}".format, values[:3]), *["..."] * (len(values) > 3)])
        return f"Forecast({len(values):,} values, mean=[{shown}], alpha={self.alpha:g})"


def forecast_from(
    mean: Series, stderr: Floats, alpha: float, before: Series | None = None
) -> Forecast:
    reach, dress = normal_margin(alpha) * stderr, mean.dress
    lower, upper = dress(mean.values - reach), dress(mean.values + reach)
    return Forecast(dress(mean.values), dress(stderr), lower, upper, float(alpha), before)
