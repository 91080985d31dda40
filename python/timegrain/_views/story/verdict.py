"""The one answer to "did it change?"."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.text import plural

if TYPE_CHECKING:
    from timegrain._input.dating import Dating
    from timegrain._views.story.changes import Change
    from timegrain._views.story.course import Course
    from timegrain._views.story.numbers import Numbers

_NUMBER_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
# One move is worth a mention beside another, or stands for it, from this share of its size.
_TELLING_SHARE = 0.5
# Below this share of the whole course, a change is not what a reader sees first in the picture.
_SMALL_SHARE = 0.2
# A phase with less than this share of the values is an episode, such as a storm in hourly rain.
_LEAST_PHASE_SHARE = 0.01


class _Point(NamedTuple):
    position: int
    level: float
    opens_phase: bool


class Verdict(NamedTuple):
    """What was found, and then the most that a reader must know of it."""

    headline: str
    details: tuple[str, ...]

    @property
    def text(self) -> str:
        return " ".join([self.headline, *self.details])


def verdict_of(
    changes: Sequence[Change], course: Course, dating: Dating, numbers: Numbers, *, reshaped: bool
) -> Verdict:
    """From the changes in order of importance. The first is told, and so is the first that lasts.

    `reshaped` says that a seasonal pattern took a new shape, which is no change that is tested.
    """
    lasting = [change for change in changes if change.lasts]
    details = list(dict.fromkeys(change.sentence for change in [*changes[:1], *lasting[:1]]))
    if len(changes) > len(details):
        details[0] = f"Above all, {details[0][0].lower()}{details[0][1:]}"
    moves = _has_moved_otherwise(lasting, course, numbers)
    if moves and not (changes and _is_dwarfed(course, changes[0])):
        lead = "Over the whole period"
        if changes and all(_is_small_beside(course, change) for change in changes):
            lead = "That is small beside the whole period, over which"
        details.append(f"{lead} the series {_movement(course, dating, numbers)}.")
    elif not changes and course.stretches:
        details.append(f"The series averaged {numbers.text(course.stretches[0].first)}.")
    untested = []
    if not course.is_flat:
        untested.append("a steady trend" if course.follows_model else "the usual drift")
    if reshaped:
        untested.append("a new seasonal pattern")
    beyond = f" beyond {' and '.join(untested)}" if untested else ""
    return Verdict(_headline(lasting, len(changes) - len(lasting), beyond), tuple(details))


def _headline(lasting: Sequence[Change], n_brief: int, beyond: str) -> str:
    """A series with no lasting change need not have stood still, and `beyond` says so."""
    brief = f"{_count(n_brief)} brief {plural('departure', n_brief)}"
    if not lasting and not n_brief:
        return f"No change was found{beyond}."
    if not lasting:
        return f"No lasting change was found{beyond}, only {brief}."
    found = f"{_count(len(lasting)).capitalize()} lasting {plural('change', len(lasting))}"
    if all(change.shift.kind == "variance" for change in lasting):
        found += " in volatility"
    if n_brief:
        return f"{found} and {brief} were found."
    return f"{found} {'was' if len(lasting) == 1 else 'were'} found."


def _count(number: int) -> str:
    return _NUMBER_WORDS[number] if number < len(_NUMBER_WORDS) else f"{number:,}"


def _points(course: Course) -> list[_Point]:
    """Both ends of each phase, but for those that are too short to be part of the course."""
    shortest = _LEAST_PHASE_SHARE * max((each.stop for each in course.stretches), default=0)
    return [
        point
        for each in course.stretches
        if each.stop - each.start >= shortest
        for point in (
            _Point(each.start, each.first, opens_phase=True),
            _Point(each.stop - 1, each.last, opens_phase=False),
        )
    ]


def _range_of(course: Course) -> float:
    return float(np.ptp([point.level for point in _points(course)]))


def _has_moved_otherwise(lasting: Sequence[Change], course: Course, numbers: Numbers) -> bool:
    """Whether the series has a course, of which its lasting changes tell little."""
    levels = [point.level for point in _points(course)]
    if not levels or numbers.text(min(levels)) == numbers.text(max(levels)):
        return False
    steps = sum(abs(x.shift.magnitude) for x in lasting if x.shift.kind == "level")
    has_bend = any(change.shift.kind == "trend" for change in lasting)
    return not has_bend and steps < _TELLING_SHARE * (max(levels) - min(levels))


def _is_dwarfed(course: Course, change: Change) -> bool:
    """Whether this is a brief departure that alone went much further than the whole course."""
    is_far_larger = _range_of(course) < _TELLING_SHARE * abs(change.shift.magnitude)
    return is_far_larger and not change.lasts


def _is_small_beside(course: Course, change: Change) -> bool:
    """Only drift can dwarf a change. A steady trend is no news, however far it goes."""
    size = abs(change.shift.after - change.shift.before)
    return size < _SMALL_SHARE * _range_of(course) and not course.follows_model


def _movement(course: Course, dating: Dating, numbers: Numbers) -> str:
    """From its start to its end, by way of any peak or trough that lies well beyond both."""
    points = _points(course)
    first = points[0]
    last = points[-1]
    low, high = sorted((first.level, last.level))
    turn = max(points, key=lambda point: max(point.level - high, low - point.level))
    beyond = max(turn.level - high, low - turn.level)
    if beyond > _TELLING_SHARE * (high - low):
        # The series may take a while over a move at which one phase gives way to the next.
        when = "around" if turn.opens_phase else "by"
        return (
            f"{_move(first, turn, numbers)} {when} {dating.text(turn.position)}, "
            f"and then {_verb(turn, last)} to {numbers.text(last.level)}"
        )
    move = _move(first, last, numbers)
    shares = np.diff([point.level for point in points]) / (last.level - first.level)
    if shares.min() < -_TELLING_SHARE:
        return f"{move}, with ups and downs on the way"
    largest = int(shares.argmax())
    start, end = points[largest : largest + 2]
    is_short = end.position - start.position < _TELLING_SHARE * last.position
    if shares[largest] < _TELLING_SHARE or not is_short:
        return move
    if end.position == start.position + 1:
        return f"{move}, mostly around {dating.text(end.position)}"
    return f"{move}, mostly from {dating.text(start.position)} to {dating.text(end.position)}"


def _verb(start: _Point, end: _Point) -> str:
    return "rose" if end.level > start.level else "fell"


def _move(start: _Point, end: _Point, numbers: Numbers) -> str:
    first = numbers.text(start.level)
    return f"{_verb(start, end)} from about {first} to {numbers.text(end.level)}"
