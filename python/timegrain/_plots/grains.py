"""Plots of fine series, of seasonal decompositions and of random spans."""

from __future__ import annotations

from matplotlib.axes import Axes

from timegrain._plots.common import ALARM, DATA, GUIDE, MODEL, finish, single, times
from timegrain._series import Floats, Series


def plot_disaggregation(
    fine: Series, stderr: Floats | None, levels: Floats, method: str, ax: Axes | None
) -> Axes:
    ax = single(ax)
    when = times(fine, ax)
    if stderr is not None:
        lower, upper = fine.values - 1.96 * stderr, fine.values + 1.96 * stderr
        ax.fill_between(
            when, lower, upper, color=MODEL, alpha=0.2, linewidth=0, label="95% interval"
        )
    ax.step(
        when, levels, where="mid", color=DATA, linewidth=0.9, label="Observations, spread evenly"
    )
    ax.plot(when, fine.values, color=MODEL, linewidth=1.2, label="Fine values")
    return finish(ax, f"Disaggregated by {method}", ylabel=fine.name)


def plot_buys_ballot(series: Series, trend: Floats, fitted: Floats, ax: Axes | None) -> Axes:
    ax = single(ax)
    when = times(series, ax)
    ax.plot(when, series.values, ".", color=DATA, label="Data")
    ax.plot(when, fitted, color=MODEL, linewidth=1, label="Trend and seasons")
    ax.plot(when, trend, color=ALARM, linewidth=1, label="Trend")
    return finish(ax, "Buys-Ballot decomposition", ylabel=series.name)


def plot_intensity(spans: Series, intensity: Floats, ax: Axes | None) -> Axes:
    ax = single(ax)
    when = times(spans, ax)
    ax.plot(when, spans.values, ".", color=GUIDE, markersize=4, label="Span")
    ax.plot(when, intensity, color=MODEL, linewidth=1.2, label="Intensity")
    return finish(ax, "Spans and their expected values", ylabel="Fine steps")


def plot_switching(
    series: Series, spans: tuple[int, ...], chances: Floats, ax: Axes | None
) -> Axes:
    ax = single(ax)
    labels = [f"Span {span}" for span in spans]
    ax.stackplot(times(series, ax), chances.T, labels=labels, alpha=0.75, linewidth=0)
    ax.margins(0)
    return finish(ax, "The chance of each hidden span, given all the data")
