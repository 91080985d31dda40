"""The columns of a grid, each of which stands for a part of its rows' times."""

from __future__ import annotations

import re
import string
from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._io.reading.axes import SAMPLE
from timegrain._io.reading.composing import composed, has_times_of_day
from timegrain._io.reading.kinds import VALUE
from timegrain._io.reading.names import role_in_name
from timegrain._io.reading.options import CHOICES
from timegrain._io.reading.parts import (
    HOUR_RANGE,
    MINUTES_IN_DAY,
    Part,
    Role,
    is_code,
    part_of_time,
)
from timegrain._io.reading.spellings import is_missing
from timegrain._io.reading.table import Column, Table
from timegrain._time.forms import annotated_form
from timegrain._time.parse import are_compact_dates, is_fiscal_year
from timegrain._time.yearless import lacks_years, month_day

if TYPE_CHECKING:
    from timegrain._io.reading.part_columns import TimeColumns

# The parts that may lie across rows of each grain, and the fewest columns that make a grid.
_PARTS_ACROSS: dict[str, tuple[Role, ...]] = {
    "year": ("month", "quarter", "season", "week", "month-day"),
    "day of a month": ("month",),
    "month": ("day",),
    "day": ("clock",),
}
_FEWEST_PARTS = 3
# Central banks count from M0 to M4 at most.
_LAST_MEASURE_OF_MONEY = 4
# Numbered columns are parts only if they make a whole cycle. Clock changes lengthen a day.
_CYCLES: dict[str, dict[int, Role]] = {
    "year": {12: "month", 52: "week", 53: "week"},
    "month": {31: "day"},
    "day": dict.fromkeys((24, 25, 48, 50, 96, 100), "clock"),
}
_NUMBERED = re.compile(
    r"(?:(?:h|hh|he|hr|hour|hour ending|stunde|p|sp|period|interval|int|d|day|tag|m|month|value"
    r"|v|kwh|wh)[ _]?)?(?P<number>\d{1,3})h?",
    re.IGNORECASE,
)
_STEM_AND_NUMBER = re.compile(r"(?P<stem>\D+?)[ _]?(?P<number>[0-9]{1,2})")
# As a spreadsheet counts the days from 1982 to 2036.
_DAY_NUMBER = re.compile(r"[34]\d{4}")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DECADE = re.compile(r"(?P<tens>[12][0-9]{2})0(?:['’]?s|[-–/][0-9]{1,3}9)?")
"""Such as 1980, 1980s or 1980-89."""
_YEAR_OF_DECADE = re.compile(r"(?:(?:year|yr|y)[-_ ]?)?\+?(?P<number>[0-9])", re.IGNORECASE)


class Slot(NamedTuple):
    """One column of a grid."""

    column: int
    part: Part
    series: str
    """What else its heading says."""
    days: int | None = None
    """The column that gives the day of each of its cells, if the heading does not."""


def find_slots(table: Table, times: TimeColumns, columns: list[int], is_forced: bool) -> list[Slot]:
    """Those of the `columns` that are parts of the rows' times, if they make a grid."""
    grain = grain_of_rows(table, times)
    return (
        _named_slots(table, columns, grain)
        or _days_of_a_stem(table, columns, grain)
        or _dated_slots(table, columns, grain)
        or _years_of_decades(table, times, columns)
        or _months_by_initials(table, columns, grain)
        or _halves(table, columns, grain if is_forced else "")
        or _numbered_slots(table, columns, grain, is_forced)
    )


def grain_of_rows(table: Table, times: TimeColumns) -> str:
    """Empty if they have none. Rows with a year and a day, which lack their month, are by year."""
    if not times:
        return ""
    if times.keys() == {"year", "day"}:
        days = table.columns[times["day"]].cells
        return "year" if len(days.distinct.texts) <= max(_CYCLES["month"]) else "day"
    first = table.columns[next(iter(times.values()))]
    if len(times) == 1 and (yearless := _grain_without_years(first)):
        return yearless
    sample = composed({role: table.columns[i].cells[:SAMPLE] for role, i in times.items()})
    if are_compact_dates(sample):
        return {len("202401"): "month", len("20240131"): "day"}.get(len(sample.text(0)), "")
    texts = sample.texts()
    if _are_odd_years(texts, first.name):
        return "year"
    if all(map(_DAY_NUMBER.fullmatch, texts)) or lacks_years(sample):
        return "day"
    form = annotated_form(texts[len(texts) // 2])
    if form is None or has_times_of_day(sample):
        return ""
    return form.layout if form.layout in CHOICES["grain"] else "day"


def _grain_without_years(column: Column) -> str:
    """For the names of months, or their numbered days; and else empty."""
    if are_month_names(column):
        return "month"
    if role_in_name(column.name) != "day" or len(column.cells.text(0)) > len("31"):
        return ""
    days = {text.lstrip("0") for text in column.cells.distinct.texts}
    return "day of a month" if days == set(map(str, range(1, 32))) else ""


def are_month_names(column: Column) -> bool:
    """Whether it has months without their years."""
    parts = map(part_of_time, column.cells[:SAMPLE].texts())
    return all(part is not None and part.role == "month" for part in parts)


def _are_odd_years(texts: list[str], name: str) -> bool:
    """Whether all are years such as 2019/20 or 2019.0, or 19 under a name that says so."""
    written = r"\d\d|\d{4}\.0" if role_in_name(name) == "year" else r"\d{4}\.0"
    return all(map(is_fiscal_year, texts)) or all(re.fullmatch(written, x) for x in texts)


def _named_slots(table: Table, columns: list[int], grain: str) -> list[Slot]:
    """Those of the part that heads the most columns."""
    sample = columns[:: len(columns) // SAMPLE + 1]
    if not any(_named_slot(table.columns[i], i, grain) for i in sample):
        return []
    slots = list(filter(None, (_named_slot(table.columns[i], i, grain) for i in columns)))
    counts = Counter(slot.part.role for slot in slots)
    if not counts:
        return []
    ((role, _),) = counts.most_common(1)
    slots = [slot for slot in slots if slot.part.role == role]
    if role in ("month", "quarter") and _are_codes(table, slots):
        return []
    return slots if len({slot.part for slot in slots}) >= _FEWEST_PARTS else []


def _are_codes(table: Table, slots: list[Slot]) -> bool:
    """M1 to M3 are measures of money, and Q1 to Q5 are quintiles."""
    if not all(is_code(heading(table.columns[slot.column])) for slot in slots):
        return False
    numbers = {int(slot.part.text) for slot in slots}
    if slots[0].part.role == "month":
        return max(numbers) <= _LAST_MEASURE_OF_MONEY and len(table.lines) > 1
    return max(numbers) > 4


def _named_slot(column: Column, position: int, grain: str) -> Slot | None:
    """The part may be one of its labels, or one word of its name, as in "tmax_jan"."""
    *labels, written = column.labels or (column.name,)
    for text in [*labels[::-1], written]:
        part = _part_across(text, grain)
        if part is not None:
            is_within = text != written and text in written
            others = written.replace(text, "") if is_within else ""
            prefix = re.match(r"\D+(?=[ _]\d\d?:)", text)
            return Slot(position, part, others.strip(", ") or (prefix[0] if prefix else ""))
    words = re.split("[ _]", written)
    for word in words if grain == "year" and len(words) > 1 else ():
        part = _part_across(word, grain)
        if part is not None and (part.role == "month" or word.upper().startswith("Q")):
            return Slot(position, part, " ".join(each for each in words if each != word))
    return None


def _part_across(text: str, grain: str) -> Part | None:
    """A day of the week counts from 0 for Monday."""
    weekday = weekday_of(text) if grain in ("day", "week") else None
    if weekday is not None:
        return Part("week", str(weekday))
    part = part_of_time(text)
    return part if part is not None and part.role in _PARTS_ACROSS.get(grain, ()) else None


def _numbered_slots(table: Table, columns: list[int], grain: str, is_forced: bool) -> list[Slot]:
    """Columns such as 1 to 48, or nameless ones, of which a year may have a 13th for its total."""
    names = {i: table.columns[i].name for i in columns}
    matches = {i: _NUMBERED.fullmatch(name) for i, name in names.items()}
    if grain == "day" and len(columns) >= min(_CYCLES["day"]) and not any(matches.values()):
        matches = {i: HOUR_RANGE.fullmatch(name) for i, name in names.items()}
    numbers = {i: int(match["number"]) for i, match in matches.items() if match}
    cycles = _CYCLES.get(grain, {})
    says_quarter = any(role_in_name(name) == "quarter" for name in table.label_names)
    if grain == "year" and numbers and (is_forced or says_quarter):
        cycles = cycles | {4: "quarter"}
    is_nameless = not any(table.columns[i].is_named for i in columns)
    if is_nameless or (is_forced and not numbers):
        columns = _longest_run(columns)
        whole = [size for size in cycles if size not in (25, 50, 100) and size <= len(columns)]
        fits = whole and (is_forced or len(columns) - max(whole) <= (1 if grain == "year" else 0))
        numbers = {i: n for n, i in enumerate(columns[: max(whole)], 1)} if fits else {}
    first = min(numbers.values(), default=0)
    is_cycle = sorted(numbers.values()) == list(range(first, first + len(numbers))) and first <= 1
    role = cycles.get(len(numbers))
    if role is None or not is_cycle:
        return []
    if role != "clock":
        return [Slot(i, Part(role, str(n - first + 1)), "") for i, n in numbers.items()]
    step = MINUTES_IN_DAY // (24 * (len(numbers) // 24))
    starts = {i: divmod((n - first) * step, 60) for i, n in numbers.items()}
    return [Slot(i, Part(role, f"{hour}:{minute:02}"), "") for i, (hour, minute) in starts.items()]


def _days_of_a_stem(table: Table, columns: list[int], grain: str) -> list[Slot]:
    """Columns such as "Flow1" to "Flow31" beside months, if some of those lack their last day."""
    by_stem: dict[str, dict[int, int]] = {}
    for i in columns if grain in ("month", "day") else ():
        match = _STEM_AND_NUMBER.fullmatch(table.columns[i].name)
        if match and (grain == "day" or not _NUMBERED.fullmatch(match[0])):
            by_stem.setdefault(match["stem"], {})[int(match["number"])] = i

    def count_values(column: int) -> int:
        return int((~table.columns[column].cells.shapes.where(is_missing)).sum())

    return [
        Slot(i, Part("day", str(day)), stem)
        for stem, days in by_stem.items()
        if sorted(days) == list(range(1, 32)) and count_values(days[31]) < count_values(days[28])
        for day, i in days.items()
    ]


def _dated_slots(table: Table, columns: list[int], grain: str) -> list[Slot]:
    """Beside months, columns that each follow one of days such as "01/06", as for weeks."""
    dated = [i for i in columns if grain == "month" and i and _holds_days(table.columns[i - 1])]
    if len(dated) < _FEWEST_PARTS:
        return []
    return [Slot(i, Part("day", str(n)), "", days=i - 1) for n, i in enumerate(dated, 1)]


def _holds_days(column: Column) -> bool:
    if column.share(VALUE) > 0:
        return False
    texts = list(filter(None, column.cells.sample(SAMPLE).texts()))
    return bool(texts) and all(map(month_day, texts))


def _years_of_decades(table: Table, times: TimeColumns, columns: list[int]) -> list[Slot]:
    """Columns 0 to 9, beside decades."""
    if len(times) != 1:
        return []
    matches = {i: _YEAR_OF_DECADE.fullmatch(table.columns[i].name) for i in columns}
    slots = [Slot(i, Part("year", match["number"]), "") for i, match in matches.items() if match]
    if "".join(sorted(slot.part.text for slot in slots)) != string.digits:
        return []
    decades = table.columns[next(iter(times.values()))].cells.distinct.texts
    return slots if all(map(DECADE.fullmatch, decades)) else []


def _months_by_initials(table: Table, columns: list[int], grain: str) -> list[Slot]:
    """Columns J, F, M and so on to D."""
    if grain != "year":
        return []
    lettered = [i for i in columns if len(heading(table.columns[i])) == 1]
    if "".join(heading(table.columns[i]) for i in lettered).upper() != "JFMAMJJASOND":
        return []
    return [Slot(i, Part("month", str(month)), "") for month, i in enumerate(lettered, 1)]


def _halves(table: Table, columns: list[int], grain: str) -> list[Slot]:
    """Two columns are too few to make a grid, unless the user calls it one."""
    parts = {i: part_of_time(heading(table.columns[i])) for i in columns if grain == "year"}
    return [Slot(i, part, "") for i, part in parts.items() if part and part.role == "half"]


def heading(column: Column) -> str:
    """Its name as it is written, which others may share."""
    return column.labels[-1] if column.labels else column.name


def weekday_of(text: str) -> int | None:
    """From 0 for Monday, for a name such as "Tuesday", "Tues" or "Tue."."""
    word = text.lower().removesuffix(".")
    named = (i for i, name in enumerate(_WEEKDAYS) if name.startswith(word))
    return next(named, None) if len(word) >= len("mon") else None


def _longest_run(columns: list[int]) -> list[int]:
    """Of neighbours."""
    runs = np.split(np.array(columns, np.int64), np.flatnonzero(np.diff(columns) > 1) + 1)
    return list(max(runs, key=len).tolist())
