"""The plots of a series' parts, of residuals, and of predictions."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from timegrain._base.errors import InputError
from timegrain._base.types import Floats, Labelled
from timegrain._input.series import Series, split_labels
from timegrain._views.plots.arima import plot_quantiles
from timegrain._views.plots.common import DATA, GUIDE, MODEL, finish, times
from timegrain.tsa._correlograms import plot_acf
from timegrain.tsa._labels import index_of
from timegrain.tsa._plots.figures import interval_label, new_figure, stacked_figure
from timegrain.tsa._prediction import PredictionResults
from timegrain.tsa._types import FigureSize, LabelledArray, PlotStyle

_PART_HEIGHT = 1.7
_RESIDUALS_SIZE = (9, 6)
_PREDICTION_SIZE = (9, 3.6)


def plot_parts(parts: Mapping[Hashable, LabelledArray]) -> Figure:
    """A panel for each part, under its title."""
    if not parts:
        raise InputError("there is nothing to plot; choose at least one part")
    figure = stacked_figure(len(parts), _PART_HEIGHT)
    axes = figure.subplots(len(parts), sharex=True, squeeze=False)[:, 0]
    for ax, (title, values) in zip(axes, parts.items(), strict=True):
        series = Series(np.asarray(values), index_of(values))
        # Several columns take matplotlib's cycle of colours.
        color = DATA if values.ndim == 1 else None
        ax.plot(times(series, ax), series.values, linewidth=1, color=color)
        finish(ax, title)
    return figure


def plot_residuals(
    standardized: Labelled, lags: int, figure: Figure | None, size: FigureSize | None
) -> Figure:
    """Four panels: the residuals in time, and their histogram, quantiles and correlogram."""
    series = split_labels(standardized)
    present = series.values[~np.isnan(series.values)]
    if figure is None:
        figure = new_figure(_RESIDUALS_SIZE, size)
    time_ax, histogram_ax, quantile_ax, correlogram_ax = figure.subplots(2, 2).flat

    plot_acf(present, correlogram_ax, lags, title="", bartlett_confint=False)
    finish(correlogram_ax, "Autocorrelations", "Lag")

    time_ax.axhline(0, color=GUIDE, linewidth=0.8)
    time_ax.plot(times(series, time_ax, 5), series.values, color=DATA, linewidth=0.8)
    finish(time_ax, "Standardised residuals")

    _plot_histogram(histogram_ax, present)
    plot_quantiles(quantile_ax, present)
    return figure


def _plot_histogram(ax: Axes, standardized: Floats) -> None:
    grid = np.linspace(-4, 4, 161)
    normal_density = np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi)
    ax.hist(standardized, "sturges", density=True, color=GUIDE, edgecolor="white")
    ax.plot(grid, normal_density, color=MODEL, label="Normal")
    finish(ax, "Histogram")


def plot_prediction(
    prediction: PredictionResults,
    *,
    start: int,
    n_in_sample: int,
    alpha: float | None,
    in_sample: bool,
    figure: Figure | None,
    size: FigureSize | None,
) -> Figure:
    """Predictions from position `start`, with intervals for those past the first `n_in_sample`."""
    mean = split_labels(prediction.predicted_mean)
    has_forecasts = n_in_sample < len(mean)
    if not in_sample and not has_forecasts:
        raise InputError("in_sample=False leaves nothing to plot; pass an end past the data")
    if figure is None:
        figure = new_figure(_PREDICTION_SIZE, size)
    ax = figure.add_subplot()
    positions = times(mean, ax)
    if mean.index is None:
        positions = positions + start
    first = 0 if in_sample else n_in_sample
    ax.plot(positions[first:], mean.values[first:], color=MODEL, linewidth=1.3, label="Prediction")
    if alpha is not None and has_forecasts:
        lower, upper = np.asarray(prediction.conf_int(alpha))[n_in_sample:].T
        style: PlotStyle = {"color": MODEL, "alpha": 0.25, "linewidth": 0}
        ax.fill_between(positions[n_in_sample:], lower, upper, label=interval_label(alpha), **style)
    finish(ax, "")
    return figure
