"""Reading the time of each row, and leaving out the rows of other grains."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cells import Cells
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._base.text import plural
from timegrain._io.reading.axes import SAMPLE
from timegrain._io.reading.calendars import in_iso_calendar
from timegrain._io.reading.half_converted import has_two_orders
from timegrain._io.reading.names import role_in_name
from timegrain._io.reading.options import CHOICES, Options
from timegrain._io.reading.respelling import respelt
from timegrain._io.reading.spellings import is_plain
from timegrain._time.forms import annotated_form
from timegrain._time.parse import UNLIKE, Hints, read_times
from timegrain._time.times import Times, UnreadableTimeError
from timegrain._time.words import time_role

if TYPE_CHECKING:
    from timegrain._base.types import Flags, Integers
    from timegrain._io.reading.table import Table

# From the coarsest. Any other layout is that of a day.
_GRAINS = CHOICES["grain"]
# Columns of these names hold plain counts as often as dates.
_VAGUE_TIME_NAMES = ("t", "ds", "period")
_PROMISE_OF_DATES = re.compile(r"date|timestamp|epoch|unix", re.IGNORECASE)


class Dated(NamedTuple):
    """The rows that are kept, with their times."""

    rows: Integers
    times: Times | None
    labels: list[str] | None
    """The times as written, if they are in no known form."""


def read_dates(cells: Cells, name: str, table: Table, options: Options, notes: list[str]) -> Dated:
    """From the text of each row's time, and the name of its first column."""
    # A heading that stands over several columns is written only at the first.
    if options.undated == "ditto" or (table.is_across and options.undated is None):
        cells = cells.filled_down()
    cells = in_iso_calendar(respelt(cells, name, table, options, notes), notes)
    rows = np.arange(len(cells))
    if not table.is_across and _are_unknown_parts(cells):
        return Dated(rows, None, cells.texts())
    if options.undated == "skip":
        rows = _without_undated(cells, table.lines, notes)
        cells = cells[rows]
    is_kept = _of_one_grain(cells, table.lines[rows], options.grain, notes)
    if not is_kept.all():
        rows = rows[is_kept]
        cells = cells[is_kept]
    _refuse_blank_times(cells, table.lines[rows])
    hints = Hints(_promises_dates(name), options.day_first, True, table.origin.day_zero)
    try:
        reading = read_times(cells, hints)
    except UnreadableTimeError as error:
        raise _refusal(error, cells, table.lines[rows]) from None
    if reading is None:
        return Dated(rows, None, cells.texts())
    notes += reading.notes
    return Dated(rows, _with_closing_midnights(reading.times, notes), None)


def _are_unknown_parts(cells: Cells) -> bool:
    """Whether most are times that only their words tell apart, such as "Spring 2019"."""
    is_worded = cells.shapes.where(lambda x: (form := annotated_form(x)) and form.remark == "words")
    if 2 * is_worded.sum() <= len(cells):
        return False
    texts = cells[is_worded][:SAMPLE].distinct.texts
    forms = filter(None, map(annotated_form, texts))
    pairs = zip(texts, forms, strict=False)
    times = {
        (re.sub(r"\D", "", x), form.month.constant, form.part.constant, form.meridiem)
        for x, form in pairs
    }
    return len(times) < len(texts)


def _promises_dates(name: str) -> bool:
    if time_role(name):
        return time_role(name) == "date" and name.lower() not in _VAGUE_TIME_NAMES
    return bool(_PROMISE_OF_DATES.search(name)) and role_in_name(name) in ("date", None)


def _refusal(error: UnreadableTimeError, cells: Cells, lines: Integers) -> InputError:
    text = cells.text(error.row)
    line = lines[error.row]
    if not text:
        return InputError(
            f"line {line} has values but no time; pass --undated ditto if it has that of the row "
            "above, or --undated skip to leave such rows out"
        )
    remedy = error.remedy
    if error.cause == UNLIKE:
        remedy = "mend that row, or pass --undated skip to leave such rows out"
    if error.cause.startswith("is not written like") and has_two_orders(cells):
        remedy += ", or pass --day-first or --month-first"
    return InputError(f"the time {quoted(text)} on line {line} {error.cause}; {remedy}")


def _refuse_blank_times(cells: Cells, lines: Integers) -> None:
    """Even where they are so many that the column no longer looks like one of times."""
    is_filled = cells.filled
    if not is_filled.all() and 2 * cells.shapes.where(annotated_form).sum() > is_filled.sum():
        raise _refusal(UnreadableTimeError(int(is_filled.argmin()), "", UNLIKE), cells, lines)


def _without_undated(cells: Cells, lines: Integers, notes: list[str]) -> Integers:
    """The rows whose times are of the usual sort: dates, numbers, or else any label."""
    sorts = [cells.shapes.where(annotated_form), cells.shapes.where(is_plain), cells.filled]
    is_dated = next((each for each in sorts if 2 * each.sum() > cells.filled.sum()), cells.filled)
    is_dated &= ~_odd_ones_with_words(cells)
    if not is_dated.any():
        raise InputError("no row has a time; name their column with --time")
    count = int(np.count_nonzero(~is_dated))
    if count:
        row = int(is_dated.argmin())
        notes.append(
            f"Skipped {count} {plural('row', count)} without a time, from line {lines[row]}: "
            f"{quoted(cells.text(row))}."
        )
    return np.flatnonzero(is_dated)


def grains_of(cells: Cells) -> Integers:
    """The position of each row's grain in `_GRAINS`, or -1."""
    forms = map(annotated_form, cells.shapes.texts)
    layouts = [None if form is None else form.layout for form in forms]
    numbers = [-1 if x is None else _GRAINS.index(x if x in _GRAINS else "day") for x in layouts]
    grains: Integers = np.array(numbers, np.int64)[cells.shapes.codes]
    return grains


def _odd_ones_with_words(cells: Cells) -> Flags:
    """Among finer times, "2019 Smarch" is a month that is misspelt, and no year."""
    grains = grains_of(cells)
    has_words = cells.shapes.where(lambda x: (form := annotated_form(x)) and form.remark == "words")
    is_odd: Flags = has_words & (grains < grains.max())
    return is_odd


def _of_one_grain(cells: Cells, lines: Integers, wanted: str | None, notes: list[str]) -> Flags:
    """Whether each row is kept. One with no grain is, so that it will be refused."""
    grains = grains_of(cells)
    counts = np.bincount(grains + 1, minlength=len(_GRAINS) + 1)[1:]
    present = np.flatnonzero(counts).tolist()
    if wanted is not None and _GRAINS.index(wanted) not in present:
        if len(present) > 1 or (present and cells.shapes.where(is_plain).mean() < 0.5):
            listed = ", ".join(_GRAINS[grain] for grain in present)
            raise InputError(f"--grain {wanted} is not in the file, whose times are by {listed}")
        wanted = None
    if len(present) < 2 or 2 * counts.sum() <= len(cells) or all(map(is_plain, cells.shapes.texts)):
        return np.ones(len(cells), bool)
    is_odd = _odd_ones_with_words(cells)
    if is_odd.any() and wanted is None:
        row = int(is_odd.argmax())
        raise _refusal(UnreadableTimeError(row, cells.text(row), UNLIKE), cells, lines)
    if wanted is None and _has_stray_grain(counts, present):
        return np.ones(len(cells), bool)
    chosen = present[-1] if wanted is None else _GRAINS.index(wanted)
    listed = ", ".join(f"{counts[grain]} by {_GRAINS[grain]}" for grain in present)
    if wanted is None and counts[chosen] < counts.max():
        raise InputError(
            f"the rows are of several grains, {listed}; pass --grain "
            f"{_GRAINS[int(counts.argmax())]} or --grain {_GRAINS[chosen]}"
        )
    notes.append(
        f"The rows are of several grains, {listed}. Those by {_GRAINS[chosen]} were read; "
        "--grain can name another."
    )
    is_kept: Flags = (grains == chosen) | (grains < 0)
    return is_kept


def _has_stray_grain(counts: Integers, present: list[int]) -> bool:
    """Whether a lone row of its grain is a slip. A lone year is the total of its months."""
    is_subannual = _GRAINS[present[-1]] in ("half", "quarter", "month")
    coarser = [grain for grain in present[:-1] if not (grain == 0 and is_subannual)]
    return bool(counts[coarser].sum() == 1)


def _with_closing_midnights(times: Times, notes: list[str]) -> Times:
    """Meters end a day with 00:00 under the same date, which is the next day's midnight."""
    if times.form != "time" or len(times) < 3:
        return times
    local = times.local
    goes_back = np.flatnonzero(local[1:] < local[:-1]) + 1
    is_closing = local[goes_back] == local[goes_back - 1].astype("M8[D]")
    has_opening = (
        np.isin(local[goes_back[:1]], local[: goes_back[0]]).any() if len(goes_back) else True
    )
    if has_opening or not is_closing.all() or 4 * len(goes_back) > len(local):
        return times
    local = local.copy()
    local[goes_back] += np.timedelta64(1, "D")
    notes.append("A midnight that comes last under its date was read as the end of that day.")
    return Times.naive(local, "time")
