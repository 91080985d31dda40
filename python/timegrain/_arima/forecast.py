"""Predicted values with their uncertainty."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.distributions import normal_margin
from timegrain._base.results import JsonObject, Result, labels_entry
from timegrain._base.text import label_text, number_text
from timegrain._baseline.transforms import Moments, inverted, inverted_moments
from timegrain._input.series import Series, split_labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from timegrain._base.types import Floats, Labelled, Transform

_ROWS_IN_SUMMARY = 24
_VALUES_IN_REPR = 3
# The plot shows so many past values for each forecast, and at least so many in all.
_PAST_PER_STEP = 4
_LEAST_PAST = 60


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """Future or unseen values, with their intervals.

    Attributes
    ----------
    mean, stderr : array, or pandas Series if the data were one
        The expected values and their standard errors. That is infinite for a value that the data
        leave open, such as one in a season that was never observed.
    lower, upper : array, or pandas Series if the data were one
        The ends of each interval. Under a transform, it is not symmetric about the mean.
    alpha : float
        The chance that an interval misses.
    """

    mean: Labelled
    stderr: Labelled
    lower: Labelled
    upper: Labelled
    alpha: float
    _before: Series | None
    """The values that lead up to these, for the plot."""

    def __post_init__(self) -> None:
        before = self._before
        if before is not None:
            recent = slice(-max(_PAST_PER_STEP * len(self.mean), _LEAST_PAST), None)
            index = None if before.index is None else before.index[recent]
            vars(self)["_before"] = Series(before.values[recent].copy(), index)
        super().__post_init__()

    def summary(self) -> str:
        """The first values and their intervals.

        Returns
        -------
        str
            A table of at most 24 rows.
        """
        series = split_labels(self.mean)
        columns = [np.asarray(x) for x in (self.mean, self.stderr, self.lower, self.upper)]
        labels = [""]
        rows = [["mean", "std. error", f"{100 * (1 - self.alpha):g}% from", "to"]]
        for t in range(min(len(series), _ROWS_IN_SUMMARY)):
            labels.append(label_text(series.label(t)))
            rows.append([number_text(column[t]) for column in columns])
        width = max(map(len, labels))
        lines = [
            label.ljust(width) + "".join(f" {cell:>11}" for cell in row)
            for label, row in zip(labels, rows, strict=True)
        ]
        if len(series) > _ROWS_IN_SUMMARY:
            lines.append(f"... and {len(series) - _ROWS_IN_SUMMARY:,} more")
        return "\n".join(lines)

    def to_dict(self) -> JsonObject:
        """The forecast as plain values.

        Returns
        -------
        dict
            Each attribute, and ``labels`` if the values have any, ready for JSON.
        """
        return super().to_dict() | labels_entry(self.mean)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the values and their intervals, after the latest data.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
        """
        from timegrain._views.plots.arima import plot_forecast

        return plot_forecast(self, ax)

    def __repr__(self) -> str:
        values = np.asarray(self.mean)
        listed = [f"{value:.4g}" for value in values[:_VALUES_IN_REPR]]
        if len(values) > _VALUES_IN_REPR:
            listed.append("...")
        return f"Forecast({len(values):,} values, mean=[{', '.join(listed)}], alpha={self.alpha:g})"


class Figures(NamedTuple):
    """Those of some forecasts, in the units of the series."""

    mean: Floats
    stderr: Floats
    lower: Floats
    upper: Floats


def forecast_figures(transform: Transform, gaussian: Moments, margin: float) -> Figures:
    """From moments on the transformed scale. `margin` is half an interval, in standard errors."""
    moments = inverted_moments(transform, gaussian)
    lower = inverted(transform, gaussian.mean - margin * gaussian.stderr)
    upper = inverted(transform, gaussian.mean + margin * gaussian.stderr)
    return Figures(moments.mean, moments.stderr, lower, upper)


def gaussian_forecast(
    mean: Series,
    stderr: Floats,
    alpha: float,
    before: Series | None = None,
    transform: Transform = None,
) -> Forecast:
    """With intervals from the normal distribution, under the labels of `mean`.

    The arguments are on the scale of `transform`, and the result is in the units of the series.
    """
    figures = forecast_figures(transform, Moments(mean.values, stderr), normal_margin(alpha))
    return Forecast(
        mean=mean.with_labels(figures.mean),
        stderr=mean.with_labels(figures.stderr),
        lower=mean.with_labels(figures.lower),
        upper=mean.with_labels(figures.upper),
        alpha=float(alpha),
        _before=before,
    )
