"""Drawing sorted values against a distribution's quantiles."""

from __future__ import annotations

from typing import cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from timegrain._base.types import Floats
from timegrain._views.plots.common import ALARM, MODEL, finish
from timegrain.tsa._plots.figures import line_style, new_figure
from timegrain.tsa._types import PlotStyle

_SIZE = (6.4, 4.8)


def plot_against_quantiles(
    ax: Axes | None, quantiles: Floats, values: Floats, reference: Floats | None, style: PlotStyle
) -> Figure:
    """A marker for each value, and any line to compare them with."""
    ax = ax or new_figure(_SIZE).subplots()
    xlabel = style.pop("xlabel", "Theoretical Quantiles")
    ylabel = style.pop("ylabel", "Sample Quantiles")
    ax.plot(
        quantiles,
        values,
        **line_style(style, marker="o", markersize=4, linestyle="None", color=MODEL),
    )
    if reference is not None:
        ax.plot(quantiles, reference, color=ALARM, linewidth=1.2)
    finish(ax, "", xlabel, ylabel)
    return cast("Figure", ax.figure)
