"""What the plots of `tsa` share. They return figures, as those of statsmodels do."""

from __future__ import annotations

from matplotlib import pyplot
from matplotlib.figure import Figure

from timegrain.tsa._types import FigureSize


def new_figure(size: FigureSize) -> Figure:
    """An empty figure of this width and height, in inches."""
    return pyplot.figure(figsize=size, layout="constrained")


def stacked_figure(n_panels: int, panel_height: float) -> Figure:
    """An empty figure with room for so many wide panels, one above another."""
    width = 9
    margin = 0.6
    return new_figure((width, margin + panel_height * n_panels))


def interval_label(alpha: float) -> str:
    """The legend's name for an interval that misses with this chance."""
    return f"{100 * (1 - alpha):g}% interval"
