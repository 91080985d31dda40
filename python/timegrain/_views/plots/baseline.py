"""The plot of what is normal for a series."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from timegrain._baseline.model import season_name
from timegrain._baseline.transforms import inverted, transformed
from timegrain._input.readings import observed
from timegrain._views.plots.common import DATA, GUIDE, MODEL, finish, panels, times

if TYPE_CHECKING:
    from timegrain._base.types import Floats, Transform
    from timegrain._baseline.result import Baseline
    from timegrain._input.data import Data
    from timegrain._input.series import Series

_SERIES_HEIGHT = 3.0
_COMPONENT_HEIGHT = 1.5
# More cycles than this blur into a band, so then only the latest few are drawn.
_MOST_CYCLES = 40
_LATEST_CYCLES = 4
_UNITS = {None: "Effect", "log": "Effect, %", "sqrt": "Effect on √"}


def plot_baseline(baseline: Baseline, data: Data, ax: Axes | None) -> Axes:
    """The series above its components in a new figure, or the series alone on the axes given."""
    assert baseline._parts is not None
    components = {name: observed(x, data) for name, x in baseline._parts.components.items()}
    if ax is not None:
        return _plot_series(ax, data.series, components, baseline.transform)
    letters = [chr(ord("a") + i) for i in range(len(components) + 1)]
    height = _SERIES_HEIGHT + _COMPONENT_HEIGHT * len(components)
    top, *lower = panels(";".join(["a", *letters]), height).values()
    periods = {season_name(each): each["period"] for each in baseline._model.record["seasons"]}
    for panel, (name, values) in zip(lower, components.items(), strict=True):
        component = data.series.with_values(values)
        _plot_component(panel, component, name, periods.get(name), baseline.transform)
    return _plot_series(top, data.series, components, baseline.transform)


def _plot_series(
    ax: Axes, series: Series, components: dict[str, Floats], transform: Transform
) -> Axes:
    when = times(series, ax)
    if not components:
        ax.plot(when, series.values, color=DATA, linewidth=0.8)
        return finish(ax, "No seasons or special days", ylabel=series.name)
    adjusted = inverted(transform, transformed(transform, series.values) - sum(components.values()))
    ax.plot(when, series.values, color=GUIDE, linewidth=0.6, label="Data")
    ax.plot(when, adjusted, color=MODEL, linewidth=0.8, label="Without the components")
    return finish(ax, "The series and its baseline", ylabel=series.name)


def _plot_component(
    ax: Axes, component: Series, name: str, period: float | None, transform: Transform
) -> None:
    title = name.capitalize()
    rows = slice(None)
    if period is not None and len(component) > _MOST_CYCLES * period:
        rows = slice(-round(_LATEST_CYCLES * period), None)
        title += f": the latest {_LATEST_CYCLES} cycles"
    values = component.values[rows]
    ax.axhline(0, color=GUIDE, linewidth=0.8)
    shown = 100 * np.expm1(values) if transform == "log" else values
    ax.plot(times(component, ax)[rows], shown, color=DATA, linewidth=0.9)
    finish(ax, title, ylabel=_UNITS[transform])
