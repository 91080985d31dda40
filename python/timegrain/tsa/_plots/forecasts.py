"""Forecasts, drawn so that they line up with what pandas has drawn in the same axes."""

from __future__ import annotations

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from timegrain._base.types import Floats, Labelled
from timegrain._views.plots.common import GUIDE
from timegrain.tsa._plots.figures import interval_label, new_figure
from timegrain.tsa._types import FigureSize

_SIZE = (9, 3.6)


def forecast_axes(figure: Figure | None, size: FigureSize | None) -> Axes:
    """New axes in this figure, or in a new one."""
    return (figure or new_figure(_SIZE, size)).add_subplot()


def plot_forecast(ax: Axes, mean: Labelled, bounds: Floats | None, alpha: float | None) -> Figure:
    """A line for the predictions, and a band between any bounds."""
    if isinstance(mean, np.ndarray):
        ax.plot(mean, label="forecast")
    else:
        mean.plot(ax=ax, label="forecast")
    if bounds is not None and alpha is not None:
        # An interval is infinite while the levels of a differenced model are unknown.
        lower, upper = np.where(np.isfinite(bounds), bounds, np.nan).T
        positions = np.asarray(ax.lines[-1].get_xdata(orig=False))
        label = interval_label(alpha)
        ax.fill_between(positions, lower, upper, color=GUIDE, alpha=0.4, linewidth=0, label=label)
    ax.legend(fontsize="small", framealpha=0.85, edgecolor="none")
    return cast("Figure", ax.figure)
