"""All that is said of one series, put together once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

from timegrain._arima.model import model_name
from timegrain._base.text import plural
from timegrain._baseline.wording import pressing_notes, result_lines
from timegrain._changes.wording import pvalue_text
from timegrain._input.dating import Dating, dating_of
from timegrain._views.story.changes import Change, told
from timegrain._views.story.course import Course, course_of, spread_of
from timegrain._views.story.cross_checks import CrossChecks, cross_checks
from timegrain._views.story.importance import by_importance, slight_ones
from timegrain._views.story.normal import normal_lines
from timegrain._views.story.numbers import numbers_of
from timegrain._views.story.verdict import Verdict, verdict_of

if TYPE_CHECKING:
    from timegrain._changes.report import Report
    from timegrain._changes.shift_set import ShiftSet
    from timegrain._grains.white_noise import GrainChoice

_MOST_TOLD = 8
"""The changes that get a sentence. A longer list buries those that matter; the table has all."""

CROSS_CHECKS_PURPOSE = (
    "Each of these simpler tests looks for one change of one kind. They check the verdict, and do "
    "not alter it."
)


class Passage(NamedTuple):
    """A heading with its list."""

    title: str
    items: tuple[str, ...]
    is_numbered: bool = False
    remarks: tuple[str, ...] = ()
    """On how the list is to be read."""


class Table(NamedTuple):
    """Rows of text under a header."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


class Story(NamedTuple):
    """What a search found, in the order in which it is told."""

    name: str
    scope: str
    """Such as "100 values, one every year, 1871 to 1970"."""
    verdict: Verdict
    passages: tuple[Passage, ...]
    """What is normal, the phases and the changes."""
    cautions: tuple[str, ...]
    certainty: Table
    """Each change's interval and p-value."""
    risk: str
    model: tuple[str, ...]
    changes: tuple[Change, ...]
    """The most important first."""
    n_told: int
    """The first so many of them have a sentence, and a number in the picture."""
    course: Course
    dating: Dating
    cross_checks: tuple[CrossChecks, ...] = ()


def story_of_search(found: ShiftSet) -> Story:
    """That of `find_shifts`."""
    series = found._series
    dating = dating_of(series)
    numbers = numbers_of(series.values, found.baseline.transform)
    course = course_of(found)
    ranked = [each.shift for each in by_importance(found.shifts, series.values)]
    slight = {id(shift) for shift in slight_ones(ranked, course)}
    ranked.sort(key=lambda shift: id(shift) in slight)
    changes = tuple(told(shift, dating, numbers, spread_of(found, shift)) for shift in ranked)
    n_told = min(len(changes) - len(slight), _MOST_TOLD)
    phases = () if course.is_flat else tuple(course.lines(dating, numbers))
    reshaped = any(season["breaks"] for season in found.baseline._model.record["seasons"])
    passages = (
        Passage("What is normal", tuple(normal_lines(found, course, numbers))),
        Passage("Phases", phases, remarks=tuple(_remarks_on_phases(found, course))),
        _passage_of_changes(found, changes[:n_told]),
    )
    return Story(
        name="Series" if series.name is None else str(series.name),
        scope=_scope(dating),
        verdict=verdict_of(changes, course, dating, numbers, reshaped=reshaped),
        passages=tuple(passage for passage in passages if passage.items),
        cautions=tuple(pressing_notes(found.baseline._model)),
        certainty=_certainty(changes, dating, found.alpha),
        risk=_risk(found),
        model=tuple(_model_lines(found)),
        changes=changes,
        n_told=n_told,
        course=course,
        dating=dating,
    )


def story_of_report(report: Report) -> Story:
    """That of `analyze`, which adds the cautions and the tests for a single change."""
    story = story_of_search(report.shifts)
    grain = [_grain_text(report.grain)] if report.shifts._has_noise() else []
    return story._replace(
        name=story.name if report.name is None else str(report.name),
        cautions=(*report.notes, *story.cautions),
        cross_checks=tuple(cross_checks(report, story.changes, story.dating)),
        model=(*story.model, *grain),
    )


def _scope(dating: Dating) -> str:
    """Such as "100 values, one every year, 1871 to 1970"."""
    length = len(dating.series)
    parts = [f"{length:,} {plural('value', length)}"]
    if dating.pace.noun != "step":
        parts.append(f"one every {dating.pace.span(1)}")
    if dating.precision == "position":
        return f"{parts[0]}, counted from 0"
    parts.append(dating.between(0, length - 1))
    zone = None if dating.times is None or dating.precision != "time" else dating.times.zone
    return ", ".join(parts) + ("" if zone is None else f" ({zone})")


def _remarks_on_phases(found: ShiftSet, course: Course) -> Iterator[str]:
    if not course.follows_model:
        yield "These are the straight lines that best describe the series. They are not tested."
    has_departures = any(shift.kind == "spike" for shift in found)
    if found.baseline.components and has_departures:
        yield "Levels are given without the seasons, special days and brief departures."
    elif found.baseline.components:
        yield "Levels are given without the seasons and special days."
    elif has_departures:
        yield "Levels are given without the brief departures."


def _passage_of_changes(found: ShiftSet, listed: Sequence[Change]) -> Passage:
    remarks = []
    n_more = len(found) - len(listed)
    if n_more:
        small = ", too small to matter" if len(listed) < _MOST_TOLD else ""
        remarks.append(f"The table below has {n_more:,} more{small}.")
    if any(change.shift.kind == "variance" for change in listed):
        remark = "Volatility is the standard deviation of the noise"
        if found.baseline.transform is not None:
            remark += ", at the level of the time"
        remarks.append(f"{remark}.")
    if found.baseline.transform is not None and any(x.shift.kind == "trend" for x in listed):
        remarks.append("A slope is that at the time of its change, and grows with the level.")
    title = "Changes, the most important first" if len(listed) > 1 else "The change"
    sentences = tuple(change.sentence for change in listed)
    return Passage(title, sentences, is_numbered=True, remarks=tuple(remarks))


def _certainty(changes: Sequence[Change], dating: Dating, alpha: float) -> Table:
    def row(rank: int, change: Change) -> tuple[str, ...]:
        shift = change.shift
        return (
            f"{rank}",
            dating.text(shift.index),
            f"{change.noun.capitalize()} ({change.size})",
            dating.between(*shift.interval) if change.lasts else "",
            pvalue_text(shift.pvalue).removeprefix("p ").removeprefix("= "),
        )

    header = ("", "When", "Change", f"{100 * (1 - alpha):g}% interval for the date", "p-value")
    rows = [row(rank, change) for rank, change in enumerate(changes, 1)]
    # Only a lasting change has an interval.
    is_used = [any(column) for column in zip(*rows, strict=True)]
    return Table(tuple(compress(header, is_used)), tuple(tuple(compress(x, is_used)) for x in rows))


def _risk(found: ShiftSet) -> str:
    return (
        "The chance of reporting a lasting change in a series that has none is set at "
        f"{100 * found.alpha:g}%."
    )


def _grain_text(grain: GrainChoice) -> str:
    subject = "Without its changes, and differenced and detrended as the model is, the series"
    if grain.best is None:
        return f"{subject} looks like white noise."
    if grain.best == 1:
        return f"{subject} is autocorrelated at its own grain."
    return f"{subject} stays autocorrelated in blocks of up to {grain.best} values."


def _model_lines(found: ShiftSet) -> Iterator[str]:
    if found._has_noise():
        trend = " about a linear trend" if "trend" in found.fit.params else ""
        yield f"The noise is {model_name(found.fit.model)}{trend}."
    model = found.baseline._model
    yield from (line for line in result_lines(model) if line not in pressing_notes(model))
