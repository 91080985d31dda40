"""The picture of a story: the series, its level and phases, and its changes by their numbers."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from timegrain._baseline.transforms import inverted, transformed
from timegrain._views.plots import common
from timegrain._views.plots.common import DATA, GUIDE, MODEL, PAPER, plot_values
from timegrain._views.story.course import affected

if TYPE_CHECKING:
    from timegrain._base.types import Floats
    from timegrain._changes.shift import Shift
    from timegrain._changes.shift_set import ShiftSet
    from timegrain._time.times import TimeArray
    from timegrain._views.story.course import Course
    from timegrain._views.story.record import Story


class _Style(NamedTuple):
    colour: str
    legend: str
    line: str = "-"


class _Line(NamedTuple):
    """The series without its seasons. Departures are marked on it, since there they stand out."""

    when: TimeArray
    values: Floats


class _Numbered(NamedTuple):
    rank: int
    shift: Shift


_Pair = tuple[float, float]

_STYLES = {
    "level": _Style(common.ALARM, "Shift in level"),
    "trend": _Style(common.TREND, "Change of trend", "-."),
    "variance": _Style(common.VOLATILITY, "Change in volatility", "--"),
    "spike": _Style(common.BRIEF, "Brief departure"),
}
# In points: the room that a change's number takes.
_NUMBER_SIZE = 15
_POINTS_PER_INCH = 72
# Of a title in matplotlib's own font and size.
_LETTERS_PER_INCH = 14
# Right, left, above and below.
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1))
# All but the brief departures must fill this share of the axes' height. The number of one that runs
# off the axes stays this share within them.
_LEAST_SHARE_OF_AXIS = 0.1
_INSET = 0.04
# The seasons, and the changes that have no number, are drawn so faintly, lest they hide the rest.
_FAINT = 0.45


def plot_story(found: ShiftSet, story: Story, ax: Axes | None) -> Axes:
    """Under the verdict's headline. Each part that draws yields its entries for the legend."""
    ax = common.single(ax, height=4.2)
    when = common.times(found._series, ax, common.ticks_across(ax))
    line = _Line(when, _without_seasons(found))
    entries = [
        *_draw_series(ax, found, line),
        *_draw_course(ax, found, story.course, when),
        *_draw_changes(ax, found, story, line),
    ]
    ax.margins(x=0.02, y=0.08)
    _cut_off_giants(ax, found)
    told = story.changes[: story.n_told]
    numbered = [_Numbered(rank, change.shift) for rank, change in enumerate(told, 1)]
    lasting = [each for each in numbered if each.shift.kind != "spike"]
    _number_lasting(ax, lasting, when)
    _number_brief(ax, [each for each in numbered if each not in lasting], found, line)
    common.finish_for_readers(ax, found._series.name, entries)
    pad = _NUMBER_SIZE * 1.5 if lasting else None
    letters = max(round(_LETTERS_PER_INCH * common.inches_across(ax)), _LETTERS_PER_INCH)
    ax.set_title(
        textwrap.fill(story.verdict.headline, letters), loc="left", fontsize="medium", pad=pad
    )
    return ax


def _without_seasons(found: ShiftSet) -> Floats:
    values = found._series.values
    effects = [np.asarray(each) for each in found.baseline.components.values()]
    if not effects:
        return values
    transform = found.baseline.transform
    return inverted(transform, transformed(transform, values) - np.sum(effects, axis=0))


def _draw_series(ax: Axes, found: ShiftSet, line: _Line) -> Iterator[Artist]:
    if line.values is found._series.values:
        yield plot_values(ax, *line, DATA, "Values")
        return
    given = plot_values(ax, line.when, found._series.values, GUIDE, "Values")
    given.set_alpha(_FAINT)
    yield given
    yield plot_values(ax, *line, DATA, "Without seasons")


def _draw_course(ax: Axes, found: ShiftSet, course: Course, when: TimeArray) -> Iterator[Artist]:
    """The phases are bands, under the fitted level or else under their own straight lines."""
    for stretch in course.stretches[1::2]:
        end = when[min(stretch.stop, len(when) - 1)]
        ax.axvspan(when[stretch.start], end, color=MODEL, alpha=0.08, linewidth=0)
    if course.follows_model:
        assert found._level is not None
        yield from ax.plot(when, found._level, color=MODEL, linewidth=2.2, label="Fitted level")
        return
    # The text takes some ends from the shifts. A line drawn to those could pass wide of the series.
    for phase in found.phases:
        ends = when[[phase.index, phase.stop - 1]]
        (line,) = ax.plot(ends, [phase.first, phase.last], color=MODEL, linewidth=2.2)
        if phase.index == 0:
            line.set_label("Level of each phase" if len(course.stretches) > 1 else "Fitted level")
            yield line


def _draw_changes(ax: Axes, found: ShiftSet, story: Story, line: _Line) -> Iterator[Artist]:
    kinds = set()
    for rank, change in enumerate(story.changes, 1):
        kind = change.shift.kind
        mark = _mark(ax, found, change.shift, line)
        mark.set_alpha(1 if rank <= story.n_told else _FAINT)
        if kind not in kinds:
            kinds.add(kind)
            mark.set_label(_STYLES[kind].legend)
            yield mark
    if any(x.lasts and x.shift.interval[0] < x.shift.interval[1] for x in story.changes):
        yield Line2D([], [], color=GUIDE, linewidth=5, label="Possible dates")


def _mark(ax: Axes, found: ShiftSet, shift: Shift, line: _Line) -> Artist:
    when, values = line
    style = _STYLES[shift.kind]
    if shift.kind != "spike":
        first, last = shift.interval
        ax.axvspan(when[first], when[last], 0.97, color=style.colour, alpha=0.5, linewidth=0)
        return ax.axvline(when[shift.index], color=style.colour, linewidth=1.3, ls=style.line)
    rows = affected(found, shift)
    if rows.stop - rows.start > 1:
        ax.plot(when[rows], values[rows], color=style.colour, linewidth=1.8)
    peak = _peak(found, shift, line)
    (ring,) = ax.plot(when[peak], values[peak], "o", color=style.colour, mfc="none", mew=1.6, ms=8)
    return ring


def _cut_off_giants(ax: Axes, found: ShiftSet) -> None:
    """A departure that would flatten all else runs off the axes, and keeps its number."""
    rest = found._series.values.copy()
    for shift in found:
        if shift.kind == "spike":
            rest[affected(found, shift)] = np.nan
    low = np.nanmin(rest)
    high = np.nanmax(rest)
    bottom, top = ax.get_ylim()
    if found._has_noise() and 0 < high - low < _LEAST_SHARE_OF_AXIS * (top - bottom):
        room = (high - low) / 2
        least = np.nanmin(found._series.values) - room / 5
        greatest = np.nanmax(found._series.values) + room / 5
        ax.set_ylim(max(least, low - room), min(greatest, high + room))


def _peak(found: ShiftSet, shift: Shift, line: _Line) -> int:
    """The row at which a brief departure goes furthest."""
    values = np.sign(shift.magnitude) * line.values[affected(found, shift)]
    return shift.index + int(np.nan_to_num(values, nan=-np.inf).argmax())


def _number_lasting(ax: Axes, numbered: list[_Numbered], when: TimeArray) -> None:
    """Above the axes. A number that would overlap the one before moves to the right."""
    free_from = -np.inf
    for rank, shift in sorted(numbered, key=lambda each: each.shift.index):
        place = _points_along(ax, when, shift.index)
        nudge = max(free_from - place, 0)
        free_from = place + nudge + _NUMBER_SIZE
        _number(ax, rank, shift, (when[shift.index], 1), (nudge, _NUMBER_SIZE * 0.6))


def _number_brief(ax: Axes, numbered: list[_Numbered], found: ShiftSet, line: _Line) -> None:
    """Beside each one's ring, on the first side that no other ring or number takes."""
    low, high = ax.get_ylim()
    inset = _INSET * (high - low)
    when = line.when
    values = line.values.clip(low + inset, high - inset)
    points_high = _POINTS_PER_INCH * ax.bbox.height / ax.figure.dpi
    peaks = [_peak(found, shift, line) for _, shift in numbered]
    rings = [
        np.array([_points_along(ax, when, peak), points_high * (values[peak] - low) / (high - low)])
        for peak in peaks
    ]
    taken = list(rings)
    for (rank, shift), peak, ring in zip(numbered, peaks, rings, strict=True):
        offsets = _NUMBER_SIZE * np.array(_SIDES)
        across = (ring + offsets)[:, 0]
        offsets = offsets[(across >= 0) & (across <= _points_along(ax, when, len(when) - 1))]
        room = np.linalg.norm((ring + offsets)[:, None] - np.array(taken), axis=2).min(axis=1)
        offset = offsets[np.minimum(room.round(), _NUMBER_SIZE).argmax()]
        taken.append(ring + offset)
        _number(ax, rank, shift, (when[peak], values[peak]), tuple(offset))


def _points_along(ax: Axes, when: TimeArray, position: int) -> float:
    share = float((when[position] - when[0]) / (when[-1] - when[0])) if when[-1] > when[0] else 0
    return share * _POINTS_PER_INCH * common.inches_across(ax)


def _number(ax: Axes, rank: int, shift: Shift, place: _Pair, offset: _Pair) -> None:
    """So many points from a place, whose height for a lasting change is a share of the axes."""
    colour = _STYLES[shift.kind].colour
    ax.annotate(
        str(rank),
        place,
        offset,
        xycoords=("data", "data" if shift.kind == "spike" else "axes fraction"),
        textcoords="offset points",
        ha="center",
        va="center",
        color=DATA,
        fontsize="small",
        fontweight="bold",
        bbox={"boxstyle": "circle,pad=0.18", "facecolor": PAPER, "edgecolor": colour},
    )
