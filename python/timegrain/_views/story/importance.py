"""Which changes to tell first. This orders a report, and decides nothing that is in it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from timegrain._base.types import Floats
    from timegrain._changes.shift import Shift
    from timegrain._views.story.course import Course

# A change counts by its size times this power of its duration. At 1/2, a modest step that held for
# decades came before the collapse of Rwanda's life expectancy in 1994; at 0, any lone outlier would
# come before a step of nearly its size.
_DURATION_POWER = 0.25
# Nor does it count for holding longer than this, since a series has by then moved on by itself. A
# step of 4% in the daily price of gold would else come before a spike of 20%.
_LONGEST_COUNTED = 50
# The level at a change is the median of so many values on either side.
_NEARBY = 5
# So many changes are told whatever their size: the first, and the first that lasts.
_ALWAYS_TOLD = 2
# A move of less than this share of the range of the phases is a few pixels in the picture. If it is
# as little beside its own level too, then it is slight, however sure it is.
_SLIGHT_SHARE = 0.02


class Ranked(NamedTuple):
    """A change with its importance, which has no units and so can be compared among series."""

    shift: Shift
    importance: float


def by_importance(shifts: Sequence[Shift], values: Floats) -> list[Ranked]:
    """The most important first, except that a lasting change is always among the first two."""
    if not shifts:
        return []
    present = values[~np.isnan(values)]
    least = float(present.min())
    mean_size = float(np.abs(present).mean())
    ranked = []
    for shift, duration in zip(shifts, _durations(shifts, len(values)), strict=True):
        level = _level_at(shift, values) if least > 0 else _level_near_zero(shift, least, mean_size)
        weight = min(duration, _LONGEST_COUNTED) ** _DURATION_POWER
        ranked.append(Ranked(shift, _size(shift, duration, values) / level * weight))
    ranked.sort(key=lambda each: -each.importance)
    lasting = [rank for rank, each in enumerate(ranked) if each.shift.kind != "spike"]
    if lasting and lasting[0] > 1:
        ranked.insert(1, ranked.pop(lasting[0]))
    return ranked


def slight_ones(ranked: Sequence[Shift], course: Course) -> list[Shift]:
    """The lesser changes that are too small to see. Smooth series, with little noise, have them."""
    levels = [level for each in course.stretches for level in (each.first, each.last)]
    whole = max(levels, default=0) - min(levels, default=0)
    return [
        shift
        for shift in ranked[_ALWAYS_TOLD:]
        if shift.kind in ("level", "spike")
        and abs(shift.magnitude) < _SLIGHT_SHARE * min(whole, abs(shift.before))
    ]


def _durations(shifts: Sequence[Shift], length: int) -> list[int]:
    """A lasting change holds until the next of its kind."""
    ends: dict[str, int] = {}
    durations = []
    for shift in reversed(shifts):
        durations.append(shift.duration or ends.get(shift.kind, length) - shift.index)
        ends[shift.kind] = shift.index
    return durations[::-1]


def _size(shift: Shift, duration: int, values: Floats) -> float:
    """In the units of the series. A change of slope counts by the mean gap that it opens."""
    if shift.kind == "trend":
        return abs(shift.magnitude) * duration / 2
    if shift.kind != "variance":
        return abs(shift.magnitude)
    if math.isnan(shift.before):
        return abs(shift.magnitude - 1) * float(np.nanstd(values[: shift.index]))
    return abs(shift.after - shift.before)


def _level_at(shift: Shift, values: Floats) -> float:
    """What a size counts as a share of, in a series that is always positive."""
    if shift.kind in ("level", "spike") and min(shift.before, shift.after) > 0:
        return (shift.before + shift.after) / 2
    nearby = values[max(shift.index - _NEARBY, 0) : shift.index + _NEARBY]
    return float(np.nanmedian(values if np.isnan(nearby).all() else nearby))


def _level_near_zero(shift: Shift, least: float, mean_size: float) -> float:
    """The same in any other, where it is the mean size. But a fall to nothing counts as a whole."""
    is_fall = shift.kind in ("level", "spike") and shift.before > shift.after >= 0
    return min(shift.before, mean_size) if is_fall and least == 0 else mean_size
