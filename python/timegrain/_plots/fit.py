"""Plots of forecasts and of residuals."""

from __future__ import annotations

from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from timegrain._plots.common import DATA, GUIDE, MODEL, finish, panels, single, times
from timegrain._series import Floats, Series, undress

if TYPE_CHECKING:
    from timegrain._forecast import Forecast

_MOST_QUANTILES = 2000
_FEW = 3


def plot_forecast(forecast: Forecast, ax: Axes | None) -> Axes:
    ax, mean, before = single(ax), undress(forecast.mean), forecast._before
    when = times(mean, ax)
    if before is not None:
        earlier = times(before, ax)
        if before.index is None or before.index.dtype != mean.index.dtype:
            earlier, when = np.arange(1 - len(before), 1), np.arange(1, len(mean) + 1)
        ax.plot(earlier, before.values, color=DATA, linewidth=1, label="Data")
    lower, upper = np.asarray(forecast.lower), np.asarray(forecast.upper)
    band = {"color": MODEL, "alpha": 0.25, "label": f"{100 * (1 - forecast.alpha):g}% interval"}
    if len(mean) <= _FEW:
        ax.vlines(when, lower, upper, linewidth=6, **band)  # type: ignore[arg-type]
    else:
        ax.fill_between(when, lower, upper, linewidth=0, **band)  # type: ignore[arg-type]
    marker = "o" if len(mean) <= _FEW else ""
    ax.plot(when, mean.values, color=MODEL, linewidth=1.3, marker=marker, label="Expected value")
    bare = before is not None and before.index is None
    return finish(ax, "", "Steps ahead" * bare, mean.name)


def plot_diagnostics(
    errors: Series, autocorrelations: Floats, pvalue: float, name: str, ax: Axes | None
) -> Axes:
    axes = panels("ee;aq", 6) if ax is None else {"e": ax}
    return draw_diagnostics(errors, autocorrelations, pvalue, name, axes)


def draw_diagnostics(
    errors: Series, autocorrelations: Floats, pvalue: float, name: str, axes: dict[str, Axes]
) -> Axes:
    ax, present = axes["e"], errors.values[~np.isnan(errors.values)]
    if "a" in axes:
        _autocorrelations(axes["a"], autocorrelations, pvalue, len(present))
        plot_quantiles(axes["q"], present)
    ax.axhline(0, color=GUIDE, linewidth=0.8)
    marker = "." if len(errors) <= _MOST_QUANTILES else ""
    ax.plot(
        times(errors, ax), errors.values, color=DATA, linewidth=0.8, marker=marker, markersize=2
    )
    return finish(ax, f"Standardised residuals of {name}")


def _autocorrelations(ax: Axes, values: Floats, pvalue: float, count: int) -> None:
    bound = 1.96 / count**0.5
    ax.axhspan(-bound, bound, color=MODEL, alpha=0.15, linewidth=0, label="95% band of white noise")
    ax.axhline(0, color=GUIDE, linewidth=0.8)
    ax.vlines(np.arange(1, len(values) + 1), 0, values, color=DATA, linewidth=2)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.margins(y=0.25)
    finish(ax, "Autocorrelations" + f" (Ljung-Box p = {pvalue:.2g})" * (pvalue >= 0), "Lag")


def plot_quantiles(ax: Axes, errors: Floats) -> None:
    ranks = np.unique(np.linspace(0, len(errors) - 1, _MOST_QUANTILES).round().astype(int))
    normal = [NormalDist().inv_cdf((rank + 0.5) / len(errors)) for rank in ranks]
    ax.axline((0, 0), slope=1, color=MODEL, linewidth=1)
    ax.plot(normal, np.sort(errors)[ranks], ".", color=DATA, markersize=4)
    finish(ax, "Quantiles against the normal's", "Normal", "Residuals")
