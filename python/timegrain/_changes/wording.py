"""Changes in plain words."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from timegrain._base.text import label_text, number_text

if TYPE_CHECKING:
    from timegrain._changes.shift import Shift
    from timegrain._input.series import Series

SUBJECTS = {"level": "level", "trend": "slope", "variance": "volatility", "spike": "one value"}
"""What each kind of change is a change in."""

# A search's p-values are approximate, so none is written with digits below this.
_LEAST_PVALUE = 0.0001


def change_text(kind: str, magnitude: float) -> str:
    """Such as "a fall of 248"."""
    if kind == "spike":
        sign = "+" if magnitude > 0 else ""
        return f"a spike of {sign}{number_text(magnitude)}"
    if kind == "variance":
        if math.isinf(magnitude):
            return "a rise from zero"
        return f"a {'rise' if magnitude > 1 else 'fall'} to {magnitude:.3g} times its size"
    text = f"a {'rise' if magnitude > 0 else 'fall'} of {number_text(abs(magnitude))}"
    return f"{text} an observation" if kind == "trend" else text


def shift_text(shift: Shift) -> str:
    """Such as "a fall of 248, from 1,098 to 850"."""
    before = number_text(shift.before)
    after = number_text(shift.after)
    change = change_text(shift.kind, shift.magnitude)
    if math.isnan(shift.before):
        return change
    if shift.kind == "variance" and shift.after == 0:
        return f"a fall from {before} to nothing, as the series repeats one value"
    if shift.kind == "variance" and shift.before == 0:
        return f"{change} to {after}"
    if shift.kind != "spike":
        return f"{change}, from {before} to {after}"
    seen = f"to {after} where {before} was expected"
    if shift.duration == 1:
        return f"{change}, {seen}"
    temporary = change_text("level", shift.magnitude).replace("a ", "a temporary ", 1)
    course = "lasting" if shift.decay is None else "fading over"
    return f"{temporary}, {seen}, {course} {shift.duration:,} values"


def course_text(first: float, last: float) -> str:
    """Such as "rose from 120 to 480"."""
    if first == last:
        return f"steady at about {number_text(first)}"
    return f"{'rose' if last > first else 'fell'} from {number_text(first)} to {number_text(last)}"


def pvalue_text(pvalue: float) -> str:
    """Such as "p = 0.012", for a change that a search found."""
    return f"p < {_LEAST_PVALUE:g}" if pvalue < _LEAST_PVALUE else f"p = {pvalue:.2g}"


def interval_text(series: Series, interval: tuple[int, int], alpha: float) -> str:
    """The confidence set for the date of a change, in the series' labels."""
    first, last = interval
    dates = label_text(series.label(first))
    dates += f" to {label_text(series.label(last))}" if first < last else " alone"
    return f"{100 * (1 - alpha):g}% interval for the date: {dates}"
