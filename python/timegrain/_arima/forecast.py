"""Predicted values with their uncertainty."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from timegrain._arima.law import Law
from timegrain._arima.totals import Correlation, Dependence, totals_of
from timegrain._base import checks
from timegrain._base.distributions import normal_margin
from timegrain._base.errors import InputError
from timegrain._base.results import JsonObject, Result, labels_entry
from timegrain._base.text import label_text, number_text
from timegrain._baseline.transforms import Moments, inverted, inverted_moments
from timegrain._input.series import Series, split_labels

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from timegrain._base.types import Floats, How, Labelled, Transform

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
        leave open, such as one in a season that was never observed. A `Forecaster`'s errors have
        Student's t distribution, of which `stderr` is the scale.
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
    _law: Law | None = None
    """None in a result from the first release, whose errors are Gaussian."""
    _dependence: Dependence | None = None
    """None unless the values are consecutive forecasts of single steps, or totals of such."""

    def __post_init__(self) -> None:
        before = self._before
        if before is not None:
            recent = slice(-max(_PAST_PER_STEP * len(self.mean), _LEAST_PAST), None)
            index = None if before.index is None else before.index[recent]
            vars(self)["_before"] = Series(before.values[recent].copy(), index)
        super().__post_init__()

    def quantile(self, q: float | Sequence[float]) -> Labelled | pd.DataFrame:
        """The level that each value stays below with a given chance.

        Parameters
        ----------
        q : float, or several
            That chance, above 0 and below 1. The quantile at 0.9 is the stock that meets demand
            nine times in ten.

        Returns
        -------
        array, or pandas Series if the data were one
            For several chances, a table with a column for each: an array or a data frame.

        Examples
        --------
        >>> ahead = tg.fit([3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0], (0, 1, 0)).forecast(2)
        >>> ahead.quantile(0.9).round(1)
        array([11.3, 13.5])
        """
        series = split_labels(self.mean)
        moments = Moments(series.values, np.asarray(self.stderr))
        law = self._law or Law()
        if not np.iterable(q) or isinstance(q, str):
            return series.with_labels(law.quantile(moments, checks.share("q", q)))
        chances = [checks.share("q", chance) for chance in q]
        if not chances:
            raise InputError("q is empty; give one chance or more, such as [0.1, 0.5, 0.9]")
        table = np.column_stack([law.quantile(moments, chance) for chance in chances])
        if series.index is None:
            return table
        frame: pd.DataFrame = sys.modules["pandas"].DataFrame(table, series.index, chances)
        return frame

    def aggregate(
        self,
        span: int | str | Sequence[int],
        how: How = "sum",
        *,
        incomplete: Literal["drop", "keep"] = "drop",
    ) -> Forecast:
        """Take the forecasts to a coarser grain.

        The totals add up to the forecasts. Each has its own interval, which allows for the errors'
        correlation, and is narrower than the sum of its parts' intervals.

        Parameters
        ----------
        span : int, integers, or "day", "week", "month", "quarter" or "year"
            The forecasts to each result, from the first. Several integers give each result its
            own span. A calendar unit needs dates; a week is shared among the months that it is in.
        how : "sum", "mean", "last" or "first"
            How those forecasts become one.
        incomplete : "drop" or "keep"
            What to do with a period that the forecasts cover only in part, such as the rest of
            this month. If it is kept, it has that part alone.

        Returns
        -------
        Forecast
            Each result has the label of its block's first forecast, or its calendar period's.

        Examples
        --------
        >>> ahead = tg.fit([3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0], (0, 1, 0)).forecast(6)
        >>> ahead.aggregate(3).mean.round(9)
        array([18., 18.])
        """
        if self._dependence is None or self._law is None:
            raise InputError(
                "aggregate() needs forecasts of single steps, made by this release; for a fit's "
                "totals over several fine steps, call its forecast() with span="
            )
        keep_incomplete = checks.option("incomplete", incomplete, "drop", "keep") == "keep"
        totals, blocks = totals_of(
            self.mean, span, checks.how(how), keep_incomplete=keep_incomplete
        )
        dependence = self._dependence.of_totals(blocks)
        law = self._law.of_totals(dependence.steps_per_unit())
        return forecast_by_law(totals, dependence.stderr(), self.alpha, law, dependence)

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
    correlation: Correlation | None = None,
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
        _law=Law(transform),
        _dependence=None if correlation is None else Dependence(figures.stderr, *correlation),
    )


def forecast_by_law(
    mean: Series,
    stderr: Floats,
    alpha: float,
    law: Law,
    dependence: Dependence,
    before: Series | None = None,
) -> Forecast:
    """From figures in the units of the series, under the labels of `mean`."""
    lower, upper = law.interval(Moments(mean.values, stderr), alpha)
    return Forecast(
        mean=mean.with_labels(mean.values),
        stderr=mean.with_labels(stderr),
        lower=mean.with_labels(lower),
        upper=mean.with_labels(upper),
        alpha=alpha,
        _before=before,
        _law=law,
        _dependence=dependence,
    )
