"""The order of rows whose times are only labels."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.checks import quoted
from timegrain._time.words import MONTHS
from timegrain._time.yearless import month_day, steps_between

if TYPE_CHECKING:
    from timegrain._io.reading.rows import Rows

_LABELS_COMPARED = 200
_FOUR_DIGITS = re.compile(r"(?<!\d)\d{4}(?!\d)")
_TOKEN = re.compile(r"[0-9]{1,18}|[^\W\d_]+")
# Labels run backwards if they do so this many times as often as forwards. The rest are the steps at
# which a count starts again. A lone step back may be one of those.
_BACKWARD_RATIO = 4


def in_likely_order(rows: Rows) -> Rows:
    """Oldest first, as far as the numbers in the labels show."""
    cause = "No column of times was found"
    if rows.labels and month_day(rows.labels[0]):
        cause = "The days are only labels"
    elif rows.labels:
        cause = f"The time {quoted(rows.labels[0])} on line {rows.lines[0]} is in no known form"
    is_newest_first = are_going_back(rows.labels) if rows.labels else False
    order = "newest" if is_newest_first else "oldest"
    rows.notes.append(
        f"{cause}, so the rows were taken as evenly spaced, {order} first; see --time."
    )
    return rows.taken(np.arange(len(rows.lines))[::-1]) if is_newest_first else rows


def are_going_back(labels: list[str]) -> bool:
    """Whether the newest comes first."""
    first_year = _FOUR_DIGITS.search(labels[0])
    last_year = _FOUR_DIGITS.search(labels[-1])
    if first_year and last_year and first_year[0] != last_year[0]:
        return first_year[0] > last_year[0]
    labels = labels[:_LABELS_COMPARED]
    dates = [date for date in map(month_day, labels) if date and date.is_named]
    months = np.array([date.month for date in dates], np.int64)
    days = np.array([date.day for date in dates], np.int64)
    days_ahead = steps_between(months, days).sum()
    if days_ahead:
        return bool(days_ahead < 0)
    steps = [_step(earlier, later) for earlier, later in pairwise(map(_numbers, labels))]
    return steps.count(-1) > max(_BACKWARD_RATIO * steps.count(1), 1)


def _numbers(label: str) -> list[int]:
    """Those that it holds, with the numbers of any months."""
    tokens = _TOKEN.findall(label.lower())
    return [MONTHS.get(x) or int(x) for x in tokens if x in MONTHS or x.isdecimal()]


def _step(earlier: list[int], later: list[int]) -> int:
    """The sign of the change if just one number differs, whichever part of a time that is."""
    changes = [new - old for old, new in zip(earlier, later, strict=False) if new != old]
    return int(np.sign(changes[0])) if len(changes) == 1 else 0
