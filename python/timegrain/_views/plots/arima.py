"""Plots of forecasts and of residuals."""

from __future__ import annotations

from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from timegrain._input.series import Series, split_labels
from timegrain._views.plots.common import DATA, GUIDE, MODEL, finish, panels, single, times

if TYPE_CHECKING:
    from timegrain._arima.fitted import Diagnosis
    from timegrain._arima.forecast import Forecast
    from timegrain._base.types import Floats

DIAGNOSTICS_LAYOUT = "rr;aq"
"""The residuals, above their autocorrelations and their quantiles."""

# With more points than this, markers only blot the plot and swell its file.
_MOST_MARKERS = 2000
# So few forecasts make no line to speak of, and are drawn as points with bars.
_FEW_FORECASTS = 3


def plot_forecast(forecast: Forecast, ax: Axes | None) -> Axes:
    """The expected values and their intervals, after any earlier values."""
    ax = single(ax)
    mean = split_labels(forecast.mean)
    before = forecast._before
    when = times(mean, ax)
    if before is not None:
        earlier = times(before, ax)
        if before.index is None or mean.index is None or before.index.dtype != mean.index.dtype:
            # The two share no axis, so steps are counted from the last observation.
            earlier = np.arange(1 - len(before), 1)
            when = np.arange(1, len(mean) + 1)
        ax.plot(earlier, before.values, color=DATA, linewidth=1, label="Data")
    lower = np.asarray(forecast.lower)
    upper = np.asarray(forecast.upper)
    label = f"{100 * (1 - forecast.alpha):g}% interval"
    are_few = len(mean) <= _FEW_FORECASTS
    if are_few:
        ax.vlines(when, lower, upper, linewidth=6, color=MODEL, alpha=0.25, label=label)
    else:
        ax.fill_between(when, lower, upper, linewidth=0, color=MODEL, alpha=0.25, label=label)
    marker = "o" if are_few else ""
    ax.plot(when, mean.values, color=MODEL, linewidth=1.3, marker=marker, label="Expected value")
    counts_steps = before is not None and before.index is None
    return finish(ax, "", "Steps ahead" if counts_steps else "", mean.name)


def plot_diagnostics(residuals: Series, diagnosis: Diagnosis, name: str, ax: Axes | None) -> Axes:
    """All three pictures in a new figure, or the residuals alone on the axes given."""
    if ax is None:
        return draw_diagnostics(residuals, diagnosis, name, panels(DIAGNOSTICS_LAYOUT, height=6))
    return _plot_residuals(ax, residuals, name)


def draw_diagnostics(
    residuals: Series, diagnosis: Diagnosis, name: str, axes: dict[str, Axes]
) -> Axes:
    """On the axes of `DIAGNOSTICS_LAYOUT`, for the model of this `name`."""
    present = residuals.values[~np.isnan(residuals.values)]
    _plot_autocorrelations(axes["a"], diagnosis, len(present))
    plot_quantiles(axes["q"], present)
    return _plot_residuals(axes["r"], residuals, name)


def plot_quantiles(ax: Axes, residuals: Floats) -> None:
    """The normal quantile plot of standardised residuals, of which none is missing."""
    ranks = np.unique(np.linspace(0, len(residuals) - 1, _MOST_MARKERS).round().astype(int))
    normal = [NormalDist().inv_cdf((rank + 0.5) / len(residuals)) for rank in ranks]
    ax.axline((0, 0), slope=1, color=MODEL, linewidth=1)
    ax.plot(normal, np.sort(residuals)[ranks], ".", color=DATA, markersize=4)
    finish(ax, "Quantiles against the normal's", "Normal", "Residuals")


def _plot_residuals(ax: Axes, residuals: Series, name: str) -> Axes:
    ax.axhline(0, color=GUIDE, linewidth=0.8)
    marker = "." if len(residuals) <= _MOST_MARKERS else ""
    when = times(residuals, ax)
    ax.plot(when, residuals.values, color=DATA, linewidth=0.8, marker=marker, markersize=2)
    return finish(ax, f"Standardised residuals of {name}")


def _plot_autocorrelations(ax: Axes, diagnosis: Diagnosis, count: int) -> None:
    autocorrelations = diagnosis.autocorrelations
    bound = 1.96 / count**0.5
    ax.axhspan(-bound, bound, color=MODEL, alpha=0.15, linewidth=0, label="95% band of white noise")
    ax.axhline(0, color=GUIDE, linewidth=0.8)
    ax.vlines(np.arange(1, len(autocorrelations) + 1), 0, autocorrelations, color=DATA, linewidth=2)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.margins(y=0.25)
    title = "Autocorrelations"
    if not np.isnan(diagnosis.pvalue):
        title += f" (Ljung-Box p = {diagnosis.pvalue:.2g})"
    finish(ax, title, "Lag")
