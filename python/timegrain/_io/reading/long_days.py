"""Numbered hours, or parts of them, of which a day has more or fewer when the clocks change."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._io.reading.part_columns import small_numbers
from timegrain._io.reading.parts import MINUTES_IN_DAY, SUNDAY
from timegrain._time.steps import weekdays

if TYPE_CHECKING:
    from timegrain._base.cells import Cells
    from timegrain._base.types import Dates, Integers

# By the last number of a day of 25 hours.
_MINUTES_IN_STEP = {25: 60, 50: 30, 100: 15}
_HOUR = 60


def step_of_long_days(numbers: Cells) -> int | None:
    """In minutes; None unless they count from 1 to the end of a 25th hour."""
    distinct = small_numbers(numbers)
    if distinct is None or not all(map(str.isdecimal, numbers.shapes.texts)):
        return None
    last = int(distinct.max())
    return _MINUTES_IN_STEP.get(last) if distinct.min() == 1 and len(distinct) == last else None


def elapsed_times(days: Dates, numbers: Cells, step: int, notes: list[str]) -> Dates:
    """On a clock that never changes. Hours stand at their ends, as they do on other days."""
    codes, texts = numbers.distinct
    ends: Integers = step * np.array(texts, np.int64)[codes]
    midnights, day_of_row = np.unique(days, return_inverse=True)
    lengths = np.zeros(len(midnights), np.int64)
    np.maximum.at(lengths, day_of_row, ends)
    is_change = (np.abs(lengths - MINUTES_IN_DAY) == _HOUR) & (weekdays(midnights) == SUNDAY)
    changes = np.where(is_change, lengths - MINUTES_IN_DAY, 0)
    shifts = np.cumsum(changes) - changes
    if is_change.any():
        notes.append(
            f"The clocks changed on {midnights[is_change][0].astype('M8[D]')}, "
            "and all the times were kept on the clock of the first day."
        )
    minutes = shifts[day_of_row] + (ends if step == _HOUR else ends - step)
    times: Dates = days + minutes.astype("m8[m]")
    return times
