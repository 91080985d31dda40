"""What the plots share."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import dates, pyplot
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from timegrain._time.index import period_starts
from timegrain._time.labels import dates_of_table

if TYPE_CHECKING:
    from timegrain._base.types import Dates
    from timegrain._input.series import Series
    from timegrain._time.times import TimeArray

# Colours that readers with any common colour blindness can tell apart.
DATA = "#404040"
MODEL = "#0072b2"
ALARM = "#d55e00"
GUIDE = "#999999"

_WIDTH = 9
_HEIGHT = 3.6
_LONGEST_TITLE = 120
_LONGEST_AXIS_NAME = 40
_LONGEST_TICK = 16
# A file's times in these forms read better as they are written than on a calendar axis.
_FORMS_SHOWN_AS_WRITTEN = ("year", "half", "week")


def single(ax: Axes | None) -> Axes:
    """The axes that were given, or those of a new figure."""
    if ax is None:
        _, ax = pyplot.subplots(figsize=(_WIDTH, _HEIGHT), layout="constrained")
    return ax


def panels(layout: str, height: float) -> dict[str, Axes]:
    """The axes of a new figure, by their letters in a mosaic."""
    _, axes = pyplot.subplot_mosaic(layout, figsize=(_WIDTH, height), layout="constrained")
    return axes


def times(series: Series, ax: Axes, ticks: int = 8) -> TimeArray:
    """Where each value lies along the axis, which is set up to show about so many labels."""
    on_calendar = _dates(series)
    if on_calendar is not None:
        locator = dates.AutoDateLocator(minticks=3, maxticks=ticks + 2)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        return on_calendar
    ax.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
    labels = series.labels if series.index is None else series.index
    if labels is None:
        return np.arange(len(series))
    numbers = np.asarray(labels)
    if numbers.dtype.kind in "iuf" and (numbers[1:] >= numbers[:-1]).all():
        return numbers
    _show_labels(ax, labels)
    return np.arange(len(series))


def text(value: object, longest: int = _LONGEST_TITLE) -> str:
    """A user's name or label, kept from being read as mathematics or from crowding the plot."""
    whole = "" if value is None else str(value)
    printable = "".join(character if character.isprintable() else " " for character in whole)
    if len(printable) > longest:
        printable = printable[: longest - 1] + "…"
    return printable.replace("$", r"\$")


def finish(ax: Axes, title: object, xlabel: str = "", ylabel: object = None) -> Axes:
    """Give the axes their names, their plain frame and any legend."""
    ax.set_title(text(title), loc="left", fontsize="medium")
    ax.set(xlabel=xlabel, ylabel=text(ylabel, _LONGEST_AXIS_NAME))
    ax.spines[["top", "right"]].set_visible(False)
    handles, _ = ax.get_legend_handles_labels()
    if handles:
        ax.legend(fontsize="small", framealpha=0.85, edgecolor="none")
    return ax


def _dates(series: Series) -> Dates | None:
    """On the local clock, if the labels are dates."""
    dated = series.times if series.index is None else dates_of_table(series)
    if dated is None or not dated.is_dated:
        return None
    if series.index is None and dated.form in _FORMS_SHOWN_AS_WRITTEN:
        return None
    return period_starts(dated).local


def _show_labels(ax: Axes, labels: Sequence[Hashable]) -> None:
    def label_at(position: float, _tick: int | None) -> str:
        return text(labels[int(position)], _LONGEST_TICK) if 0 <= position < len(labels) else ""

    ax.xaxis.set_major_formatter(FuncFormatter(label_at))
