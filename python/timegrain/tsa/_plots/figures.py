"""What the plots of `tsa` share. They return figures, as those of statsmodels do."""

from __future__ import annotations

from matplotlib import cbook, pyplot, rcParams, rcParamsDefault
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from timegrain.tsa._types import FigureSize, PlotStyle


def new_figure(usual_size: FigureSize, size: FigureSize | None = None) -> Figure:
    """An empty figure. Its size in inches is the one given, or set in `rcParams`, or else usual."""
    if size is None and rcParams["figure.figsize"] == rcParamsDefault["figure.figsize"]:
        size = usual_size
    return pyplot.figure(figsize=size, layout="constrained")


def line_style(given: PlotStyle, **defaults: object) -> PlotStyle:
    """A user's keywords for a line, under any of their aliases, over these defaults."""
    return defaults | cbook.normalize_kwargs(given, Line2D)


def stacked_figure(n_panels: int, panel_height: float) -> Figure:
    """An empty figure with room for so many wide panels, one above another."""
    width = 9
    margin = 0.6
    return new_figure((width, margin + panel_height * n_panels))


def interval_label(alpha: float) -> str:
    """The legend's name for an interval that misses with this chance."""
    return f"{100 * (1 - alpha):g}% interval"
