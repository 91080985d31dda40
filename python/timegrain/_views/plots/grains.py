"""Plots of fine series, seasonal decompositions, random spans and tests for white noise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from timegrain._base.types import Floats
from timegrain._input.series import Series
from timegrain._views.plots.common import ALARM, DATA, GUIDE, MODEL, finish, single, times


def plot_disaggregation(
    fine: Series,
    stderr: Floats | None,
    levels: Floats,
    coverage: Floats | None,
    method: str,
    ax: Axes | None,
) -> Axes:
    """The fine values, against the `levels` of the observations spread evenly."""
    ax = single(ax)
    when = times(fine, ax)
    if stderr is not None:
        lower = fine.values - 1.96 * stderr
        upper = fine.values + 1.96 * stderr
        ax.fill_between(
            when, lower, upper, color=MODEL, alpha=0.2, linewidth=0, label="95% interval"
        )
    ax.step(
        when, levels, where="mid", color=DATA, linewidth=0.9, label="Observations, spread evenly"
    )
    ax.plot(when, fine.values, color=MODEL, linewidth=1.2, label="Fine values")
    if coverage is not None:
        partly = (coverage > 0) & (coverage < 1)
        if partly.any():
            ax.plot(when[partly], fine.values[partly], "o", color=ALARM, label="Covered in part")
    return finish(ax, f"Disaggregated by {method}", ylabel=fine.name)


def plot_buys_ballot(series: Series, trend: Floats, fitted: Floats, ax: Axes | None) -> Axes:
    """The series with its trend and its fitted values."""
    ax = single(ax)
    when = times(series, ax)
    ax.plot(when, series.values, ".", color=DATA, label="Data")
    ax.plot(when, fitted, color=MODEL, linewidth=1, label="Trend and seasons")
    ax.plot(when, trend, color=ALARM, linewidth=1, label="Trend")
    return finish(ax, "Buys-Ballot decomposition", ylabel=series.name)


def plot_intensity(spans: Series, intensity: Floats, ax: Axes | None) -> Axes:
    """The observed spans with their expected values."""
    ax = single(ax)
    when = times(spans, ax)
    ax.plot(when, spans.values, ".", color=GUIDE, markersize=4, label="Span")
    ax.plot(when, intensity, color=MODEL, linewidth=1.2, label="Intensity")
    return finish(ax, "Spans and their expected values", ylabel="Fine steps")


def plot_switching(
    series: Series, spans: tuple[int, ...], probabilities: Floats, ax: Axes | None
) -> Axes:
    """The probabilities of the hidden spans, stacked."""
    ax = single(ax)
    labels = [f"Span {span}" for span in spans]
    ax.stackplot(times(series, ax), probabilities.T, labels=labels, alpha=0.75, linewidth=0)
    ax.margins(0)
    return finish(ax, "The chance of each hidden span, given all the data")


def plot_spectrum(shares: Floats, margin: float, alpha: float, ax: Axes | None) -> Axes:
    """The cumulative spectrum, with the band of this `margin` that white noise keeps to."""
    ax = single(ax)
    flat = np.linspace(0, 1, len(shares))
    frequencies = flat / 2
    label = f"{100 * (1 - alpha):g}% band of white noise"
    ax.fill_between(
        frequencies, flat - margin, flat + margin, color=GUIDE, alpha=0.3, linewidth=0, label=label
    )
    ax.plot(frequencies, shares, color=MODEL, label="The series")
    ax.set(xlim=(0, 0.5), ylim=(0, 1.02))
    return finish(ax, "Cumulative spectrum", "Cycles an observation", "Share of the variance")


def plot_grain_choice(spans: Sequence[int], pvalues: Floats, alpha: float, ax: Axes | None) -> Axes:
    """The p-value of the test for white noise at each span."""
    ax = single(ax)
    ax.semilogy([str(span) for span in spans], np.maximum(pvalues, 1e-12), "o-", color=MODEL)
    label = "Autocorrelation shows below this"
    ax.axhline(alpha, color=ALARM, linewidth=1, linestyle="--", label=label)
    return finish(ax, "The white-noise test at each span", "Span", "p-value, down to 1e-12")
