"""The plots of one series in `timegrain.tsa`. They return figures, as statsmodels' do."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain._input.series import Series, split_labels
from timegrain._views.plots.arima import plot_quantiles
from timegrain._views.plots.common import DATA, GUIDE, MODEL, finish, times
from timegrain.tsa.graphics import plot_acf

if TYPE_CHECKING:
    from timegrain.tsa._prediction import PredictionResults


def figure_of(given: Figure | None, size: tuple[float, float]) -> Figure:
    return pyplot.figure(figsize=size, layout="constrained") if given is None else given


def plot_correlogram(
    ax: Axes | None,
    lags: Any,
    values: Floats,
    bounds: Floats | None,
    title: str,
    stems: dict[str, Any] | None,
    markers: dict[str, Any],
    tight: bool,
) -> Any:
    ax, lags = ax or figure_of(None, (6.4, 4)).subplots(), lags[lags < len(values)]
    if stems is not None:
        ax.vlines(
            lags,
            0,
            values[lags],
            **(stems if {"color", "colors"} & set(stems) else {"color": DATA} | stems),
        )
        ax.axhline(0, color=GUIDE, linewidth=0.8)
    markers = {"marker": "o", "markersize": 4, "linestyle": "None", **markers}
    ax.plot(lags, values[lags], **markers)
    if bounds is not None and len(later := lags[lags > 0]):
        edges, margin = later.astype(float), (bounds[:, 1] - values)[later]
        edges[0] -= 0.5
        edges[-1] += 0.5
        ax.fill_between(edges, -margin, margin, color=MODEL, alpha=0.15, linewidth=0)
    if not tight:
        ax.set_ylim(-1.05, 1.05)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    finish(ax, "", "Lag").set_title(title, fontsize="medium")
    return ax.figure


def plot_parts(parts: dict[Any, Any]) -> Figure:
    if not parts:
        raise InputError("there is nothing to plot; choose at least one part")
    figure = figure_of(None, (9, 0.6 + 1.7 * len(parts)))
    axes = figure.subplots(len(parts), sharex=True, squeeze=False)[:, 0]
    for ax, (title, values) in zip(axes, parts.items(), strict=True):
        series = Series(np.asarray(values), getattr(values, "index", None))
        ax.plot(
            times(series, ax), series.values, linewidth=1, color=DATA if values.ndim == 1 else None
        )
        finish(ax, title)
    return figure


def plot_residuals(errors: Any, lags: int, figure: Figure | None, size: Any) -> Figure:
    series = split_labels(errors)
    present, figure = series.values[~np.isnan(series.values)], figure_of(figure, size or (9, 6))
    line, histogram, quantiles, correlogram = figure.subplots(2, 2).flat
    plot_acf(present, correlogram, lags, title="", bartlett_confint=False)
    finish(correlogram, "Autocorrelations", "Lag")
    line.axhline(0, color=GUIDE, linewidth=0.8)
    line.plot(times(series, line, 5), series.values, color=DATA, linewidth=0.8)
    finish(line, "Standardised residuals")
    grid = np.linspace(-4, 4, 161)
    histogram.hist(present, "sturges", density=True, color=GUIDE, edgecolor="white")
    histogram.plot(grid, np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi), color=MODEL, label="Normal")
    finish(histogram, "Histogram")
    plot_quantiles(quantiles, present)
    return figure


def plot_prediction(
    found: PredictionResults,
    first: int,
    within: int,
    alpha: float | None,
    in_sample: bool,
    figure: Figure | None,
    size: Any,
) -> Figure:
    """The predictions start at position `first`, and so many lie `within` the data."""
    mean = split_labels(found.predicted_mean)
    if not in_sample and within >= len(mean):
        raise InputError("in_sample=False leaves nothing to plot; pass an end past the data")
    figure = figure_of(figure, size or (9, 3.6))
    ax, shown = figure.add_subplot(), slice(0 if in_sample else within, None)
    when = times(mean, ax) + first if mean.index is None else times(mean, ax)
    ax.plot(when[shown], mean.values[shown], color=MODEL, linewidth=1.3, label="Prediction")
    if alpha is not None and within < len(mean):
        lower, upper = np.asarray(found.conf_int(alpha))[within:].T
        label = f"{100 * (1 - alpha):g}% interval"
        ax.fill_between(
            when[within:], lower, upper, color=MODEL, alpha=0.25, linewidth=0, label=label
        )
    finish(ax, "")
    return figure
