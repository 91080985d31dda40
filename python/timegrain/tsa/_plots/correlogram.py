"""Drawing correlations against their lags."""

from __future__ import annotations

from typing import NamedTuple, cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from timegrain._base.types import Floats, Integers
from timegrain._views.plots.common import DATA, GUIDE, MODEL, finish
from timegrain.tsa._plots.figures import line_style, new_figure
from timegrain.tsa._types import PlotStyle

_SIZE = (6.4, 4)
# This leaves room for a marker at a correlation of 1.
_AXIS_LIMIT = 1.05


class Correlogram(NamedTuple):
    """What a correlogram shows."""

    lags: Integers
    """The lags to show."""
    correlations: Floats
    """The correlation at every lag from 0."""
    bounds: Floats | None
    """The interval around each of those."""
    is_cross: bool = False
    """Whether it is of two series, so that lag 0 has a band too."""
    direction: int = 1
    """-1 draws the lags as negative."""


def plot_correlogram(
    ax: Axes | None,
    correlogram: Correlogram,
    title: str,
    *,
    stem_style: PlotStyle | None,
    marker_style: PlotStyle,
    auto_ylims: bool,
) -> Figure:
    """A marker for each lag, on a stem unless `stem_style` is None."""
    ax = ax or new_figure(_SIZE).subplots()
    lags = correlogram.lags[correlogram.lags < len(correlogram.correlations)]
    heights = correlogram.correlations[lags]
    if stem_style is not None:
        if {"color", "colors"}.isdisjoint(stem_style):
            stem_style = {"color": DATA} | stem_style
        ax.vlines(correlogram.direction * lags, 0, heights, **stem_style)
        ax.axhline(0, color=GUIDE, linewidth=0.8)
    marker_style = line_style(marker_style, marker="o", markersize=4, linestyle="None")
    ax.plot(correlogram.direction * lags, heights, **marker_style)
    if correlogram.bounds is not None:
        margins = correlogram.bounds[:, 1] - correlogram.correlations
        _shade_band(
            ax, lags if correlogram.is_cross else lags[lags > 0], margins, correlogram.direction
        )
    if not auto_ylims:
        ax.set_ylim(-_AXIS_LIMIT, _AXIS_LIMIT)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    finish(ax, "", "Lag").set_title(title, fontsize="medium")
    return cast("Figure", ax.figure)


def _shade_band(ax: Axes, lags: Integers, margins: Floats, direction: int) -> None:
    """The band about zero, which reaches half a step past these lags at each end."""
    if len(lags) == 0:
        return
    edges = lags.astype(float)
    edges[0] -= 0.5
    edges[-1] += 0.5
    ax.fill_between(
        direction * edges, -margins[lags], margins[lags], color=MODEL, alpha=0.15, linewidth=0
    )
