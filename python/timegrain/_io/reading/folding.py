"""A grid whose columns are parts of its rows' times, such as months across and years down.

It holds one series, which is laid out here with a row for each cell.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cells import Cells, Positions
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading.axes import SAMPLE
from timegrain._io.reading.composing import composed, has_times_of_day
from timegrain._io.reading.kinds import ANY, VALUE
from timegrain._io.reading.names import role_in_name
from timegrain._io.reading.options import CHOICES
from timegrain._io.reading.parts import MINUTES_IN_DAY, Part, Role, part_of_time
from timegrain._io.reading.spellings import is_missing
from timegrain._io.reading.table import Column, Table, listing_of
from timegrain._time.forms import annotated_form
from timegrain._time.parse import are_compact_dates, are_possible_days, is_fiscal_year
from timegrain._time.yearless import lacks_years

if TYPE_CHECKING:
    from timegrain._base.types import Integers
    from timegrain._io.reading.part_columns import TimeColumns

# The parts that may lie across rows of each grain, and the fewest columns that make a grid.
_PARTS_ACROSS: dict[str, tuple[Role, ...]] = {
    "year": ("month", "quarter", "week", "month-day"),
    "month": ("day",),
    "day": ("clock",),
}
_FEWEST_PARTS = 3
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
_CLOCK = re.compile(r"(?P<hour>\d+)(?::(?P<minute>\d\d))?[\d:.]* ?(?P<meridiem>[AP])?", re.I)
# As a spreadsheet counts the days from 1982 to 2036.
_DAY_NUMBER = re.compile(r"[34]\d{4}")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Folded(NamedTuple):
    """A table with a row for each cell of a grid."""

    table: Table
    times: TimeColumns
    values: list[int]
    minutes: Integers | None = None
    """To be added to the time of each row."""
    weekdays: Integers | None = None
    """The day of its week on which each row falls, from 0 for Monday."""


class _Slot(NamedTuple):
    """One column of a grid."""

    column: int
    part: Part
    series: str
    """What else its heading says."""


def folded(
    table: Table, times: TimeColumns, free: list[int], is_forced: bool, notes: list[str]
) -> Folded | None:
    """None unless the `free` columns make a grid. `is_forced` says that the user calls it one."""
    grain = _grain_of_rows(table, times)
    columns = [i for i in free if _may_hold_values(table.columns[i])]
    slots = (
        _named_slots(table, columns, grain)
        or _days_of_a_stem(table, columns, grain)
        or _numbered_slots(table, columns, grain, is_forced)
    )
    if not slots:
        if is_forced:
            raise InputError(
                "--layout grid needs years down and months across, or the like; see --time"
            )
        return None
    used = {slot.column for slot in slots}
    left_out = [table.columns[i].name for i in columns if i not in used]
    first = quoted(table.columns[slots[0].column].name)
    last = quoted(table.columns[slots[-1].column].name)
    notes.append(
        f"The {'rows' if table.is_across else 'columns'} {first} to {last} were read as parts of "
        "the times; --layout down keeps them as separate series."
    )
    if left_out:
        notes.append(f"Left out, as being no such part: {listing_of(left_out)}.")
    kept = [i for i in range(len(table.columns)) if i not in columns]
    return _unfolded(_with_fiscal_years(table, times, slots, is_forced), times, kept, slots)


def _may_hold_values(column: Column) -> bool:
    """The last months of a lone year are empty, and are columns of the grid all the same."""
    return column.share(VALUE) > 0 or column.share(ANY) == 0


def _grain_of_rows(table: Table, times: TimeColumns) -> str:
    """Empty if they have none. Rows with a year and a day, which lack their month, are by year."""
    if not times:
        return ""
    if times.keys() == {"year", "day"}:
        days = table.columns[times["day"]].cells
        return "year" if len(days.distinct.texts) <= max(_CYCLES["month"]) else "day"
    sample = composed({role: table.columns[i].cells[:SAMPLE] for role, i in times.items()})
    if are_compact_dates(sample):
        return {len("202401"): "month", len("20240131"): "day"}.get(len(sample.text(0)), "")
    texts = sample.texts()
    if _are_odd_years(texts, table.columns[next(iter(times.values()))].name):
        return "year"
    if all(map(_DAY_NUMBER.fullmatch, texts)) or lacks_years(sample):
        return "day"
    form = annotated_form(texts[len(texts) // 2])
    if form is None or has_times_of_day(sample):
        return ""
    return form.layout if form.layout in CHOICES["grain"] else "day"


def _are_odd_years(texts: list[str], name: str) -> bool:
    """Whether all are years such as 2019/20 or 2019.0, or 19 under a name that says so."""
    written = r"\d\d|\d{4}\.0" if role_in_name(name) == "year" else r"\d{4}\.0"
    return all(map(is_fiscal_year, texts)) or all(re.fullmatch(written, x) for x in texts)


def _named_slots(table: Table, columns: list[int], grain: str) -> list[_Slot]:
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
    return slots if len({slot.part for slot in slots}) >= _FEWEST_PARTS else []


def _named_slot(column: Column, position: int, grain: str) -> _Slot | None:
    """The part may be one of its labels, or one word of its name, as in "tmax_jan"."""
    *labels, written = column.labels or (column.name,)
    for text in [*labels[::-1], written]:
        part = _part_across(text, grain)
        if part is not None:
            is_within = text != written and text in written
            others = written.replace(text, "") if is_within else ""
            prefix = re.match(r"\D+(?=[ _]\d\d?:)", text)
            return _Slot(position, part, others.strip(", ") or (prefix[0] if prefix else ""))
    words = re.split("[ _]", written)
    for word in words if grain == "year" and len(words) > 1 else ():
        part = _part_across(word, grain)
        if part is not None and (part.role == "month" or word.upper().startswith("Q")):
            return _Slot(position, part, " ".join(each for each in words if each != word))
    return None


def _part_across(text: str, grain: str) -> Part | None:
    """A day of the week counts from 0 for Monday."""
    weekday = [i for i, name in enumerate(_WEEKDAYS) if text.lower() in (name, name[:3])]
    if weekday and grain in ("day", "week"):
        return Part("week", str(weekday[0]))
    part = part_of_time(text)
    return part if part is not None and part.role in _PARTS_ACROSS.get(grain, ()) else None


def _numbered_slots(table: Table, columns: list[int], grain: str, is_forced: bool) -> list[_Slot]:
    """Columns such as 1 to 48, or nameless ones, of which a year may have a 13th for its total."""
    matches = {i: _NUMBERED.fullmatch(table.columns[i].name) for i in columns}
    numbers = {i: int(match["number"]) for i, match in matches.items() if match}
    cycles = _CYCLES.get(grain, {})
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
        return [_Slot(i, Part(role, str(n - first + 1)), "") for i, n in numbers.items()]
    step = MINUTES_IN_DAY // (24 * (len(numbers) // 24))
    starts = {i: divmod((n - first) * step, 60) for i, n in numbers.items()}
    return [_Slot(i, Part(role, f"{hour}:{minute:02}"), "") for i, (hour, minute) in starts.items()]


def _days_of_a_stem(table: Table, columns: list[int], grain: str) -> list[_Slot]:
    """Columns such as "Flow1" to "Flow31" beside months, if some of those lack their last day."""
    by_stem: dict[str, dict[int, int]] = {}
    for i in columns if grain in ("month", "day") else ():
        match = _STEM_AND_NUMBER.fullmatch(table.columns[i].name)
        if match and (grain == "day" or not _NUMBERED.fullmatch(match[0])):
            by_stem.setdefault(match["stem"], {})[int(match["number"])] = i

    def count_values(column: int) -> int:
        return int((~table.columns[column].cells.shapes.where(is_missing)).sum())

    return [
        _Slot(i, Part("day", str(day)), stem)
        for stem, days in by_stem.items()
        if sorted(days) == list(range(1, 32)) and count_values(days[31]) < count_values(days[28])
        for day, i in days.items()
    ]


def _longest_run(columns: list[int]) -> list[int]:
    """Of neighbours."""
    runs = np.split(np.array(columns, np.int64), np.flatnonzero(np.diff(columns) > 1) + 1)
    return list(max(runs, key=len).tolist())


def _with_fiscal_years(
    table: Table, times: TimeColumns, slots: list[_Slot], is_forced: bool
) -> Table:
    """Months such as October to September lie in two years, and the row may be named by either."""
    if slots[0].part.role != "month":
        return table
    months = np.array([int(slot.part.text) for slot in slots if slot.series == slots[0].series])
    steps = np.diff(months)
    position = next(iter(times.values()))
    years = table.columns[position]
    runs_over = (steps < 0).sum() == 1 and (steps > 0).any() and months[-1] < months[0]
    if not runs_over or re.search(r"\d{4}[-/–]\d\d", years.cells.text(0)):
        return table
    if not is_forced:
        raise InputError(
            f"the months from {quoted(table.columns[slots[0].column].name)} on lie in two years; "
            "pass --layout grid if each row is named by the first, "
            "or --layout down to keep them apart"
        )
    cells = years.cells.mapped(lambda x: f"{x}/{int(x) + 1}" if re.fullmatch("[0-9]{4}", x) else x)
    columns = list(table.columns)
    columns[position] = years._replace(cells=cells)
    return replace(table, columns=columns)


def _unfolded(table: Table, times: TimeColumns, kept: list[int], slots: list[_Slot]) -> Folded:
    parts = list(dict.fromkeys(slot.part for slot in slots))
    rows = np.repeat(np.arange(len(table.lines)), len(parts))
    part_numbers = np.tile(np.arange(len(parts)), len(table.lines))
    series = _series(table, slots, parts)
    is_present = np.logical_or.reduce([~each.cells.shapes.where(_is_padding) for each in series])
    if not is_present.any():
        raise InputError("the grid of the file holds no values; see --layout")
    # A grid is padded to whole rows, and to days that some months lack. An absent time is a gap.
    is_kept = is_present.copy()
    long = replace(table, columns=[table.columns[i] for i in kept]).taken(rows)
    new_times = {role: kept.index(i) for role, i in times.items()}
    values = list(range(len(kept), len(kept) + len(series)))
    columns = [*long.columns, *series]
    result = Folded(long, new_times, values)
    role = parts[0].role
    if role == "clock":
        result = result._replace(minutes=_minutes(parts)[part_numbers][is_kept])
    elif role == "day" and _grain_of_rows(table, times) == "day":
        # Each month is written as its first day.
        days = np.array([int(part.text) - 1 for part in parts])
        result = result._replace(minutes=MINUTES_IN_DAY * days[part_numbers][is_kept])
    elif role == "week" and _grain_of_rows(table, times) != "year":
        weekdays = np.array([int(part.text) for part in parts])
        result = result._replace(weekdays=weekdays[part_numbers][is_kept])
    else:
        if role != "day" and "date" in new_times:
            new_times["year"] = new_times.pop("date")
        new_times[role] = len(columns)
        columns.append(Column(role, Cells.of([part.text for part in parts])[part_numbers]))
        if {"day", "month-day"} & new_times.keys():
            is_kept &= are_possible_days(
                composed({k: columns[i].cells for k, i in new_times.items()})
            )
    return result._replace(table=replace(long, columns=columns).taken(is_kept))


def _is_padding(cell: str) -> bool:
    """A spreadsheet's error is none, so that it is counted."""
    return is_missing(cell) and not cell.startswith("#")


def _series(table: Table, slots: list[_Slot], parts: list[Part]) -> list[Column]:
    """Each with its cells row after row."""
    places = {part: place for place, part in enumerate(parts)}
    grids: dict[str, Positions] = {}
    seen: Counter[tuple[str, Part]] = Counter()
    for slot in slots:
        seen[slot.series, slot.part] += 1
        count = seen[slot.series, slot.part]
        name = slot.series or table.title or "value"
        name = name if count == 1 else f"{name} ({count})"
        if name not in grids:
            grids[name] = np.zeros((len(table.lines), len(parts)), np.uint32)
        grids[name][:, places[slot.part]] = table.columns[slot.column].cells.positions
    store = table.columns[slots[0].column].cells.store
    return [Column(name, Cells(store, grid.ravel())) for name, grid in grids.items()]


def _minutes(parts: list[Part]) -> Integers:
    """From the row's midnight. Times after the next one, such as a last 00:00, lie a day later."""
    minutes = []
    for match in filter(None, (_CLOCK.match(part.text) for part in parts)):
        hour = int(match["hour"])
        if match["meridiem"]:
            hour = hour % 12 + (12 if match["meridiem"].upper() == "P" else 0)
        minutes.append(60 * hour + int(match["minute"] or 0))
    goes_back = np.diff(minutes, prepend=0) < 0
    days = np.cumsum(goes_back) if goes_back.sum() == 1 else 0
    later: Integers = np.array(minutes, np.int64) + MINUTES_IN_DAY * days
    return later
