"""The plots of vector autoregressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain._input.series import Series
from timegrain._views.plots.common import DATA, GUIDE, MODEL, finish, text, times
from timegrain.tsa._plots.univariate import figure_of

if TYPE_CHECKING:
    from timegrain.tsa.vector_ar._results import VARResults
    from timegrain.tsa.vector_ar.hypothesis_test_results import ErrorBand, ForecastInterval

_BAND: dict[str, Any] = {"color": MODEL, "alpha": 0.2, "linewidth": 0}


def _grid(rows: int, columns: int, title: str, size: Any, xlabel: str) -> tuple[Figure, Any]:
    figure = figure_of(None, size)
    figure.suptitle(title)
    figure.supxlabel(xlabel, fontsize="medium")
    axes = figure.subplots(rows, columns, sharex=True, squeeze=False)
    axes[0, 0].xaxis.set_major_locator(MaxNLocator(6, integer=True))
    for ax in axes.flat:
        ax.axhline(0, color=GUIDE, linewidth=0.8)
    return figure, axes


def plot_responses(
    values: Floats,
    band: ErrorBand | None,
    names: list[Any],
    chosen: Sequence[Sequence[int]],
    title: str,
    size: Any,
) -> Figure:
    (responses, shocks), lags = chosen, np.arange(len(values))
    figure, axes = _grid(len(responses), len(shocks), title, size, "Steps after the shock")
    for row, i in zip(axes, responses, strict=True):
        for ax, j in zip(row, shocks, strict=True):
            if band:
                ax.fill_between(lags, band.lower[:, i, j], band.upper[:, i, j], **_BAND)
            ax.plot(lags, values[:, i, j], color=MODEL)
            finish(ax, f"{names[j]} → {names[i]}")
    return figure


def plot_correlations(
    values: Floats, names: list[Any], whose: str, width: float, bound: float | None = None
) -> Figure:
    """With a `bound` for white noise, lag 0 is left out."""
    count, lags = len(names), np.arange(bound is not None, len(values))
    figure, axes = _grid(count, count, f"Correlations {whose}", (10, 8), "Lag")
    for (i, j), ax in np.ndenumerate(axes):
        if bound:
            ax.axhspan(-bound, bound, **_BAND)
        ax.vlines(lags, 0, values[lags, i, j], color=DATA, linewidth=width)
        ax.set_ylim(-1, 1)
        finish(ax, f"{names[i]} with earlier {names[j]}")
    return figure


def plot_shares(shares: Floats, names: list[Any], size: Any, style: dict[str, Any]) -> Figure:
    title, steps = (
        "Each shock's share of the forecast error variance",
        np.arange(shares.shape[1]) + 1,
    )
    figure, axes = _grid(len(names), 1, title, size, "Steps ahead")
    for ax, name, own in zip(axes[:, 0], names, shares, strict=True):
        layers = zip(own.T, (own.cumsum(axis=1) - own).T, strict=True)
        bars = [ax.bar(steps, share, bottom=below, **style) for share, below in layers]
        finish(ax, name).set_ylim(0, 1)
    figure.legend(bars, list(map(text, names)), loc="outside right center", title="Shock")
    return figure


def plot_forecasts(fit: VARResults, found: ForecastInterval, alpha: float | None) -> Figure:
    n, total = fit.n_totobs, fit.n_totobs + len(found.point_forecast)
    try:
        index = fit.data.labels(0, total)
    except InputError:
        index = None
    figure = figure_of(None, (9, 0.6 + 2.2 * fit.neqs))
    for i, ax in enumerate(figure.subplots(fit.neqs, sharex=True)):
        when = times(Series(np.empty(total), index), ax)
        ax.plot(when[:n], fit.endog[:, i], color=DATA, linewidth=1)
        mean, lower, upper = (np.append(fit.endog[-1, i], part[:, i]) for part in found)
        ax.plot(when[n - 1 :], mean, color=MODEL, label="Forecast" * (i == 0))
        if alpha:
            label = f"{100 * (1 - alpha):g}% interval" * (i == 0)
            ax.fill_between(when[n - 1 :], lower, upper, **_BAND, label=label)
        finish(ax, fit.names[i])
    return figure
