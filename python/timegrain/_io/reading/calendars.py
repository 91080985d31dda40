"""Years and weeks that are counted in another way than ISO 8601 counts them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from timegrain._base.cells import Cells
from timegrain._base.checks import quoted
from timegrain._io.reading.parts import SUNDAY
from timegrain._time.forms import annotated_form
from timegrain._time.steps import weekdays

if TYPE_CHECKING:
    from timegrain._base.types import Dates, Integers

# Years of two digits may be of either calendar, so only a column that reaches 100 is Taiwan's.
_TAIWANESE = re.compile(
    r"(?:民國)?(?P<year>1[0-4]\d|[4-9]\d)(?P<rest>[/.年]\d\d?(?:月|[/.月]\d\d?日?))"
)
_TAIWANESE_YEAR_ZERO = 1911
_BUDDHIST_YEAR = re.compile(r"(?<!\d)25\d\d(?!\d)")
_BUDDHIST_YEAR_ZERO = -543
_MONDAY = 0


def in_iso_calendar(cells: Cells, notes: list[str]) -> Cells:
    """The cells as they are, unless only another calendar fits them."""
    return (
        _from_taiwanese(cells, notes)
        or _from_buddhist(cells, notes)
        or _from_sunday_weeks(cells, notes)
        or cells
    )


def _from_taiwanese(cells: Cells, notes: list[str]) -> Cells | None:
    if not _TAIWANESE.fullmatch(cells.text(0)):
        return None
    matches = list(map(_TAIWANESE.fullmatch, cells.distinct.texts))
    if not all(matches) or not any(match and len(match["year"]) == 3 for match in matches):
        return None
    notes.append(f"The years, as in {quoted(cells.text(0))}, were counted from 1912, as in Taiwan.")

    def in_full(match: re.Match[str]) -> str:
        return f"{int(match['year']) + _TAIWANESE_YEAR_ZERO}{match['rest']}"

    return cells.mapped(lambda cell: _TAIWANESE.sub(in_full, cell))


def _from_buddhist(cells: Cells, notes: list[str]) -> Cells | None:
    """Only whole dates, since a climate model may well count its years or months up to 2500."""
    form = annotated_form(cells.text(0))
    if form is None or form.layout != "either" or not _BUDDHIST_YEAR.search(cells.text(0)):
        return None
    if not cells.distinct.where(_BUDDHIST_YEAR.search).all():
        return None
    notes.append(f"The years, as in {quoted(cells.text(0))}, were read as of the Buddhist era.")
    return cells.mapped(
        lambda cell: _BUDDHIST_YEAR.sub(lambda year: str(int(year[0]) + _BUDDHIST_YEAR_ZERO), cell)
    )


def _from_sunday_weeks(cells: Cells, notes: list[str]) -> Cells | None:
    """Where a year has a week 53 that ISO denies it.

    Epidemiologists start with the week from Sunday that holds 4 January. Web analytics and
    spreadsheets start with that of 1 January, so that two years share a week.
    """
    forms = list(filter(None, map(annotated_form, cells.shapes.texts)))
    if len(forms) < len(cells.shapes.texts) or any(form.layout != "week" for form in forms):
        return None
    years = cells.integers([form.year for form in forms])
    weeks = cells.integers([form.part for form in forms])
    if weeks.min() < 1 or weeks.max() != 53 or _fit(years, weeks, _MONDAY):
        return None
    day = 4 if _fit(years, weeks, SUNDAY) else 1
    notes.append(
        "A year has a week 53 that ISO weeks lack, so the weeks were read as starting on Sunday, "
        f"with {day} January in the first."
    )
    return Cells.of(list(map(str, _first_week(years, day, SUNDAY) + 7 * (weeks - 1))))


def _fit(years: Integers, weeks: Integers, weekday: int) -> bool:
    """Whether each week starts before the next year's first, which holds 4 January."""
    starts = _first_week(years, 4, weekday) + 7 * (weeks - 1)
    return bool((starts < _first_week(years + 1, 4, weekday)).all())


def _first_week(years: Integers, day: int, weekday: int) -> Dates:
    """The start of the week from this `weekday` that holds this `day` of January."""
    days = (years - 1970).astype("M8[Y]").astype("M8[D]") + (day - 1)
    starts: Dates = days - (weekdays(days) - weekday) % 7
    return starts
