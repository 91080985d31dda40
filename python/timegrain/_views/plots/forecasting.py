"""The plot of a backtest."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._views.plots.common import DATA, MODEL, finish, single, times

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from timegrain._forecasting.backtest import Backtest


def plot_backtest(backtest: Backtest, ax: Axes | None) -> Axes:
    """The forecasts over the values that came, after as many earlier values as they cover."""
    ax = single(ax)
    series = backtest._series
    when = times(series, ax)
    steps = len(backtest.error)
    first = max(2 * backtest.origins[0] - len(series), 0)
    ax.plot(when[first:], series.values[first:], color=DATA, linewidth=1, label="Data")
    for i, (origin, forecast) in enumerate(zip(backtest.origins, backtest.forecasts, strict=True)):
        reach = when[origin : origin + steps]
        lower = np.asarray(forecast.lower)
        upper = np.asarray(forecast.upper)
        label = "" if i else f"{100 * (1 - backtest.alpha):g}% interval"
        if steps == 1:
            ax.vlines(reach, lower, upper, linewidth=6, color=MODEL, alpha=0.2, label=label)
        else:
            ax.fill_between(reach, lower, upper, linewidth=0, color=MODEL, alpha=0.2, label=label)
        label = "" if i else "Forecast, from each dot"
        mean = np.asarray(forecast.mean)
        ax.plot(
            reach, mean, "-o", color=MODEL, linewidth=1.3, markersize=4, markevery=[0], label=label
        )
    return finish(ax, "", "", series.name)
