"""What the plots share."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from matplotlib import dates, pyplot
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from timegrain._dates import is_dated
from timegrain._series import Series

DATA, MODEL, ALARM, GUIDE = "#404040", "#0072b2", "#d55e00", "#999999"
_DATE = re.compile(r"\d{4}(Q[1-4]|-\d\d(-\d\d.*)?)")


def single(ax: Axes | None) -> Axes:
    return pyplot.subplots(figsize=(9, 3.6), layout="constrained")[1] if ax is None else ax


def panels(layout: str, height: float) -> dict[str, Axes]:
    return pyplot.subplot_mosaic(layout, figsize=(9, height), layout="constrained")[1]


def times(series: Series, ax: Axes, ticks: int = 8) -> Any:
    """Where each value lies along the axis, which is set up to show its labels."""
    index = series.labels if series.index is None else series.index
    if (stamps := _stamps(index)) is not None:
        locator = dates.AutoDateLocator(minticks=3, maxticks=ticks + 2)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        return stamps
    ax.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
    if index is None:
        return np.arange(len(series))
    if (numbers := np.asarray(index)).dtype.kind in "iuf" and (numbers[1:] >= numbers[:-1]).all():
        return numbers

    def label(position: float, _: Any) -> str:
        return text(index[int(position)], 16) if 0 <= position < len(index) else ""

    ax.xaxis.set_major_formatter(FuncFormatter(label))
    return np.arange(len(series))


def _stamps(index: Any) -> Any:
    """The labels as dates, if they are dates or are written like those of a file."""
    if is_dated(index):
        stamps = index.to_timestamp() if hasattr(index, "to_timestamp") else index.tz_localize(None)
        return stamps.to_numpy()
    if not isinstance(index, list) or not all(_DATE.fullmatch(str(label)) for label in index):
        return None
    try:
        texts = [f"{x[:4]}-{3 * int(x[5]) - 2:02}" if x[4] == "Q" else x[:19] for x in index]
        return np.array(texts, "M8[s]")
    except ValueError:
        return None


def text(value: Any, longest: int = 120) -> str:
    """A user's name or label, kept from being read as mathematics or from crowding the plot."""
    shown = "".join(c if c.isprintable() else " " for c in ("" if value is None else str(value)))
    return (shown if len(shown) <= longest else shown[: longest - 1] + "…").replace("$", r"\$")


def finish(ax: Axes, title: str, xlabel: str = "", ylabel: Any = None) -> Axes:
    ax.set_title(text(title), loc="left", fontsize="medium")
    ax.set(xlabel=xlabel, ylabel=text(ylabel, 40))
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small", framealpha=0.85, edgecolor="none")
    return ax
