"""Plots of changes and of the evidence for them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from timegrain._plots.common import ALARM, DATA, GUIDE, MODEL, finish, panels, single, times
from timegrain._series import Floats, Series

if TYPE_CHECKING:
    from timegrain._shift_set import Shift
    from timegrain._shift_test import ShiftTest

_STYLES = {
    "level": (ALARM, "Level shift"),
    "trend": ("#009e73", "Trend change"),
    "variance": ("#cc79a7", "Volatility change"),
    "spike": ("#e69f00", "Spike"),
}


def plot_regimes(
    series: Series,
    shifts: Sequence[Shift | ShiftTest],
    effect: Floats,
    degree: int | None,
    title: str,
    ax: Axes | None,
) -> Axes:
    """`effect` is what the changes add to the series. The regimes' means are drawn only if the
    rest keeps to a polynomial of some `degree`."""
    ax, values, steps = single(ax), series.values, np.arange(len(series))
    when, seen = times(series, ax), ~np.isnan(values)
    ax.plot(when, values, color=DATA, linewidth=0.8)
    if degree is not None:
        base = np.polynomial.Polynomial.fit(steps[seen], (values - effect)[seen], degree)(steps)
        drawn = seen & ~np.isin(steps, [shift.index for shift in shifts if shift.kind == "spike"])
        ax.plot(when[drawn], (base + effect)[drawn], color=MODEL, linewidth=1.6, label="Mean")
    named = set()
    for shift in shifts:
        colour, name = _STYLES[shift.kind]
        label = None if name in named else name + ", with its interval" * (shift.kind != "spike")
        named.add(name)
        if shift.kind == "spike":
            point = when[shift.index], values[shift.index]
            ax.plot(*point, "o", color=colour, fillstyle="none", markersize=9, label=label)
            continue
        ax.axvline(when[shift.index], color=colour, linewidth=1.2, label=label)
        ax.axvspan(*when[list(shift.interval)], color=colour, alpha=0.18, linewidth=0)
    return finish(ax, title, ylabel=series.name)


def plot_test(test: ShiftTest, part: str | None, ax: Axes | None) -> Axes:
    if part is None and ax is None:
        axes = panels("sss;ppn" if test.reps else "s;p", 6)
        plot_path(test, axes["p"])
        if test.reps:
            plot_null(test, axes["n"])
        ax = axes["s"]
    if part in ("path", "null"):
        return (plot_path if part == "path" else plot_null)(test, single(ax))
    shown, model = test.reject is not False, test.model
    size = test.magnitude if shown and test.kind == "level" else 0.0
    effect = np.where(np.arange(len(test.path)) >= test.index, size, 0.0)
    wanders = model is None or model.d > 0
    degree = None if wanders else int(test.trend or bool(model and model.seasonal_d and model.mean))
    return plot_regimes(
        test._series, [test] * shown, effect, degree, test.summary().split("\n")[0], ax
    )


def plot_path(test: ShiftTest, ax: Axes) -> Axes:
    when, sizes = times(test._series, ax, 5), np.abs(test.path)
    ax.plot(when, sizes, color=MODEL, linewidth=1)
    ax.plot(when[test.index], test.statistic, "o", color=MODEL, markersize=4)
    if test.critical_value is not None and np.isfinite(test.critical_value):
        label = f"Critical value at alpha {test.alpha:g}"
        ax.axhline(test.critical_value, color=ALARM, linewidth=1, linestyle="--", label=label)
    ax.set_ylim(0, 1.25 * ax.get_ylim()[1])
    subject = "level" if test.kind == "level" else "volatility"
    return finish(ax, f"Evidence for one change in {subject}, by date", ylabel="Statistic")


def plot_null(test: ShiftTest, ax: Axes) -> Axes:
    ax.hist(test._draws, bins=30, color=GUIDE, label="No change")
    ax.axvline(test.statistic, color=MODEL, linewidth=1.6, label="Observed")
    ax.set_ylim(0, 1.3 * ax.get_ylim()[1])
    return finish(ax, f"{test.reps:,} simulated series", "Statistic")


def plot_spectrum(shares: Floats, reach: float, alpha: float, ax: Axes | None) -> Axes:
    """`reach` is how far from the diagonal white noise stays."""
    ax, line = single(ax), np.linspace(0, 1, len(shares))
    label = f"{100 * (1 - alpha):g}% band of white noise"
    ax.fill_between(
        line / 2, line - reach, line + reach, color=GUIDE, alpha=0.3, linewidth=0, label=label
    )
    ax.plot(line / 2, shares, color=MODEL, label="The series")
    ax.set(xlim=(0, 0.5), ylim=(0, 1.02))
    return finish(ax, "Cumulative spectrum", "Cycles an observation", "Share of the variance")


def plot_grains(spans: Sequence[int], pvalues: Floats, alpha: float, ax: Axes | None) -> Axes:
    ax = single(ax)
    ax.semilogy([str(span) for span in spans], np.maximum(pvalues, 1e-12), "o-", color=MODEL)
    ax.axhline(
        alpha, color=ALARM, linewidth=1, linestyle="--", label="Autocorrelation shows below this"
    )
    return finish(ax, "The white-noise test at each span", "Span", "p-value, down to 1e-12")
