"""The plots of vector autoregressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from timegrain._base.types import Floats
from timegrain._input.series import Series
from timegrain._views.plots.common import DATA, GUIDE, MODEL, finish, text, times
from timegrain.tsa._plots.figures import interval_label, new_figure, stacked_figure
from timegrain.tsa._types import FigureSize, Names, PlotStyle
from timegrain.tsa.vector_ar.hypothesis_test_results import ErrorBand, ForecastInterval

if TYPE_CHECKING:
    import pandas as pd

_BAND_STYLE: PlotStyle = {"color": MODEL, "alpha": 0.2, "linewidth": 0}
_CORRELATIONS_SIZE = (10, 8)
_FORECAST_HEIGHT = 2.2


class _Grid(NamedTuple):
    """A figure, and its axes row by row."""

    figure: Figure
    rows: list[list[Axes]]


def _new_grid(n_rows: int, n_columns: int, title: str, size: FigureSize, xlabel: str) -> _Grid:
    """Panels that share a horizontal axis of whole steps, each with a line at zero."""
    figure = new_figure(size)
    figure.suptitle(title)
    figure.supxlabel(xlabel, fontsize="medium")
    axes = figure.subplots(n_rows, n_columns, sharex=True, squeeze=False)
    axes[0, 0].xaxis.set_major_locator(MaxNLocator(6, integer=True))
    for ax in axes.flat:
        ax.axhline(0, color=GUIDE, linewidth=0.8)
    return _Grid(figure, axes.tolist())


def plot_responses(
    values: Floats,
    band: ErrorBand | None,
    names: Names,
    *,
    responses: Sequence[int],
    impulses: Sequence[int],
    title: str,
    size: FigureSize,
) -> Figure:
    """A row of panels for each responding series, and a column for each impulse."""
    lags = np.arange(len(values))
    grid = _new_grid(len(responses), len(impulses), title, size, "Steps after the shock")
    for row, i in zip(grid.rows, responses, strict=True):
        for ax, j in zip(row, impulses, strict=True):
            if band is not None:
                ax.fill_between(lags, band.lower[:, i, j], band.upper[:, i, j], **_BAND_STYLE)
            ax.plot(lags, values[:, i, j], color=MODEL)
            finish(ax, f"{names[j]} → {names[i]}")
    return grid.figure


def plot_correlations(
    values: Floats, names: Names, subject: str, linewidth: float, bound: float | None = None
) -> Figure:
    """A panel for each pair of series. With a `bound` for white noise, lag 0 is left out."""
    lags = np.arange(0 if bound is None else 1, len(values))
    title = f"Correlations of the {subject}"
    grid = _new_grid(len(names), len(names), title, _CORRELATIONS_SIZE, "Lag")
    for i, row in enumerate(grid.rows):
        for j, ax in enumerate(row):
            if bound is not None:
                ax.axhspan(-bound, bound, **_BAND_STYLE)
            ax.vlines(lags, 0, values[lags, i, j], color=DATA, linewidth=linewidth)
            ax.set_ylim(-1, 1)
            finish(ax, f"{names[i]} with earlier {names[j]}")
    return grid.figure


def plot_shares(shares: Floats, names: Names, size: FigureSize, style: PlotStyle) -> Figure:
    """A panel for each series, with the shocks' shares stacked in a bar for each step."""
    title = "Each shock's share of the forecast error variance"
    steps = np.arange(shares.shape[1]) + 1
    grid = _new_grid(len(names), 1, title, size, "Steps ahead")
    for (ax,), name, series_shares in zip(grid.rows, names, shares, strict=True):
        bottoms = series_shares.cumsum(axis=1) - series_shares
        layers = zip(series_shares.T, bottoms.T, strict=True)
        bars = [ax.bar(steps, heights, bottom=bottom, **style) for heights, bottom in layers]
        finish(ax, name).set_ylim(0, 1)
    labels = [text(name) for name in names]
    # matplotlib takes containers of bars as handles, though its types do not say so.
    grid.figure.legend(bars, labels, loc="outside right center", title="Shock")  # type: ignore[call-overload]
    return grid.figure


def plot_forecasts(
    observed: Floats,
    forecasts: ForecastInterval,
    names: Names,
    index: pd.Index | None,
    alpha: float | None,
) -> Figure:
    """A panel for each series. `index` labels the observations and then the forecasts."""
    nobs, n_series = observed.shape
    timeline = Series(np.empty(nobs + len(forecasts.point_forecast)), index)
    figure = stacked_figure(n_series, _FORECAST_HEIGHT)
    for i, ax in enumerate(figure.subplots(n_series, sharex=True, squeeze=False)[:, 0]):
        has_legend = i == 0
        positions = times(timeline, ax)
        ax.plot(positions[:nobs], observed[:, i], color=DATA, linewidth=1)
        # The forecasts start from the last observation, so that the lines join.
        ahead = positions[nobs - 1 :]
        mean, lower, upper = (np.append(observed[-1, i], part[:, i]) for part in forecasts)
        ax.plot(ahead, mean, color=MODEL, label="Forecast" if has_legend else "")
        if alpha is not None:
            label = interval_label(alpha) if has_legend else ""
            ax.fill_between(ahead, lower, upper, **_BAND_STYLE, label=label)
        finish(ax, names[i])
    return figure
