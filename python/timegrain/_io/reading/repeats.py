"""Joining the rows that share a time."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.errors import InputError
from timegrain._io.reading.parts import SUNDAY
from timegrain._io.reading.rows import NamedValues, Rows
from timegrain._time.steps import weekdays
from timegrain._time.write import as_labels

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from timegrain._base.types import Floats, Integers
    from timegrain._time.times import Times

_REPEATS = ("sum", "mean", "first", "last")


def without_repeats(rows: Rows, codes: NDArray[np.int32], how: str | None) -> Rows:
    """For rows in order of their series' `codes` and their times."""
    assert rows.times is not None
    repeated = rows.times.repeats & (codes[1:] == codes[:-1])
    if not repeated.any():
        return rows
    if how is None:
        raise repeat_refusal(rows, int(repeated.argmax()))
    starts = np.flatnonzero(np.append(True, ~repeated))
    counts = np.diff(starts, append=len(codes))
    rows.notes.append(f"Rows that share a time were replaced by their {how}.")
    if how in ("first", "last"):
        return rows.taken(starts if how == "first" else starts + counts - 1)
    if rows.weights is not None:
        return _joined_by_weight(rows, rows.weights, starts, how)
    divisor = counts if how == "mean" else 1
    joined = [NamedValues(name, np.add.reduceat(x, starts) / divisor) for name, x in rows.series]
    if rows.is_ledger:
        joined = [
            NamedValues(name, _last_known(x, starts, counts)) if name in rows.balances else total
            for (name, x), total in zip(rows.series, joined, strict=True)
        ]
    return replace(rows.taken(starts), series=joined)


def repeat_refusal(rows: Rows, row: int) -> InputError:
    """The error for a row whose time the next one has too."""
    assert rows.times is not None
    (label,) = as_labels(rows.times.one(row))
    cause = f"the time {label} on line {rows.lines[row + 1]} repeats that of line {rows.lines[row]}"
    joining = f"--repeats with one of {', '.join(_REPEATS)}"
    if _is_change_of_clocks(rows.times, row) and not rows.is_ledger:
        return InputError(
            f"{cause}, as when the clocks go back; pass --repeats mean, "
            "or --repeats sum if the values are amounts"
        )
    ways = rows.ways_to_part()
    if ways:
        return InputError(f"{cause}; pass {', '.join(ways)}, or {joining}")
    if rows.is_ledger:
        return InputError(f"{cause}; pass --repeats sum to add up the events of each day")
    return InputError(
        f"{cause}; pass {joining}, or --id with the column that tells several series apart"
    )


def _is_change_of_clocks(times: Times, row: int) -> bool:
    """Whether only the small hours of Sundays repeat, and not from the start of the series."""
    if times.form != "time" or row == 0:
        return False
    repeated = times.local[1:][times.repeats]
    hours = (repeated - repeated.astype("M8[D]")).astype("m8[h]").astype(np.int64)
    return bool((weekdays(repeated) == SUNDAY).all() and (hours <= 4).all())


def _last_known(values: Floats, starts: Integers, counts: Integers) -> Floats:
    """At the end of each run of rows. A statement may give the balance only now and then."""
    known = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))
    last: Floats = values[known[starts + counts - 1]]
    return last


def _joined_by_weight(rows: Rows, weights: Floats, starts: Integers, how: str) -> Rows:
    """The weighted mean of each run of rows, whose precision is the sum of theirs."""
    if how != "mean":
        raise InputError("rows that have --weights cannot be summed; use --repeats mean")
    totals = np.add.reduceat(weights, starts)
    # A negative weight is kept, so that it is refused like any other.
    least = np.minimum.reduceat(weights, starts)
    with np.errstate(invalid="ignore", divide="ignore"):
        joined = [
            NamedValues(
                name, np.add.reduceat(np.where(weights == 0, 0, weights * x), starts) / totals
            )
            for name, x in rows.series
        ]
    return replace(rows.taken(starts), series=joined, weights=np.where(least < 0, least, totals))
