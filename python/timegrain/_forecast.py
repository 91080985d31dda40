"""Predicted values with their uncertainty."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain._results import Result, figure, label_text, plain
from timegrain._series import Floats, Series, SeriesLike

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

    @property
    def _series(self) -> Series:
        mean = self.mean
        return Series(mean) if isinstance(mean, np.ndarray) else Series(mean.to_numpy(), mean.index, mean.name)

    def summary(self) -> str:
        """A table of the first values and their intervals."""
        series, level = self._series, f"{100 * (1 - self.alpha):g}%"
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
        index = self._series.index
        return super().to_dict() | ({} if index is None else {"labels": plain(list(index))})

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the values and their intervals, after the latest data."""
        from timegrain._plots.fit import plot_forecast

        return plot_forecast(self, ax)

    def __repr__(self) -> str:
        values = np.asarray(self.mean)
        shown = ", ".join([*map("{:.4g}".format, values[:3]), *["..."] * (len(values) > 3)])
        return f"Forecast({len(values):,} values, mean=[{shown}], alpha={self.alpha:g})"


def forecast_from(mean: Series, stderr: Floats, alpha: float, before: Series | None = None) -> Forecast:
    from statistics import NormalDist

    reach = -NormalDist().inv_cdf(alpha / 2) * stderr
    columns = (mean.values, stderr, mean.values - reach, mean.values + reach)
    return Forecast(*map(mean.dress, columns), alpha=alpha, _before=before)  # type: ignore[misc]
