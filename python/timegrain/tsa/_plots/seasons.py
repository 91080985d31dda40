"""Drawing the values at each place in the season apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from timegrain._base.types import Floats
from timegrain._input.series import split_labels
from timegrain._views.plots.common import ALARM, DATA, MODEL, finish, times
from timegrain.tsa._decomposition import DecomposeResult
from timegrain.tsa._plots.figures import new_figure
from timegrain.tsa._types import PlotStyle

_SIZE = (9, 3.6)
_PANEL_SIDE = 2.0


def plot_subseries(
    ax: Axes | None, groups: Sequence[Floats], labels: Sequence[str], ylabel: str | None
) -> Figure:
    """Each group's values in turn, with a line at their mean."""
    ax = ax or new_figure(_SIZE).subplots()
    ends = np.cumsum([len(values) for values in groups])
    ticks = []
    for values, end in zip(groups, ends, strict=True):
        positions = np.arange(end - len(values), end)
        ax.plot(positions, values, color=DATA, linewidth=1)
        ax.hlines(np.nanmean(values), positions[0], positions[-1], colors=ALARM, linewidth=2.5)
        ticks.append(positions.mean())
    ax.set_xticks(ticks, labels)
    finish(ax, "", ylabel=ylabel)
    return cast("Figure", ax.figure)


def plot_seasonal_fits(
    parts: DecomposeResult, period: int, titles: dict[int, str], n_rows: int, options: PlotStyle
) -> Figure:
    """A panel for each place that has a title: its effects, and those plus the remainder."""
    n_columns = options.pop("ncols", -(-len(titles) // n_rows))
    options.setdefault("figsize", (_PANEL_SIDE * n_columns, _PANEL_SIDE * n_rows + 0.5))
    options.setdefault("layout", "constrained")
    figure, axes = pyplot.subplots(
        n_rows, n_columns, sharex=True, sharey=True, squeeze=False, **options
    )
    seasonal = split_labels(parts.seasonal)
    for ax, (place, title) in zip(axes.flat, titles.items(), strict=False):
        when = times(seasonal, ax, 2)[place::period]
        effects = seasonal.values[place::period] - seasonal.values[place::period].mean()
        ax.plot(
            when, effects + np.asarray(parts.resid)[place::period], ".", color=DATA, markersize=4
        )
        ax.plot(when, effects, color=MODEL)
        finish(ax, title)
    for ax in axes.flat[len(titles) :]:
        figure.delaxes(ax)
    return figure
