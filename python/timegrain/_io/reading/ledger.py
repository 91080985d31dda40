"""A ledger has a row for each event, so a day without a row is zero, and no gap."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._io.reading.kinds import TEXT, VALUE
from timegrain._io.reading.rows import NamedValues, Rows
from timegrain._io.reading.spellings import is_gap_sign, rough_value
from timegrain._time.calendar import Calendar, Grid, find_grid
from timegrain._time.steps import Step
from timegrain._time.times import Times

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from timegrain._base.types import Floats, Integers
    from timegrain._io.reading.table import Column

_BALANCE = re.compile(
    r"balance|saldo|solde|kontostand|\bbal\b|余额|残高|잔액|остаток", re.IGNORECASE
)
_AMOUNT = re.compile(
    r"(?:(?:transaction|net|gross|debit|credit)[ _]?)?"
    r"(?:amount|amt|betrag|bedrag|montant|importe|importo|belopp|d[eé]bit|cr[eé]dit"
    r"|(?:paid|money) (?:in|out)|withdrawals?|deposits?)"
    r"(?:[ _]?(?:\(.{1,4}\)|[$€£]|USD|EUR|GBP))?",
    re.IGNORECASE,
)
# Each word for a debit, and that for a credit.
_SIDE_WORDS = (
    "debit/credit dr/cr db/cr d/c s/h soll/haben af/bij dbit/crdt débit/crédit debet/credit "
    "debet/kredit débito/crédito cargo/abono ausgang/eingang expense/income withdrawal/deposit "
    "支出/收入 出金/入金 출금/입금 расход/доход χ/π"
)
_SIDES = [set(pair.split("/")) for pair in _SIDE_WORDS.split()]
_DEBITS = {pair.partition("/")[0] for pair in _SIDE_WORDS.split()}
# For this share of their times, readings come in the same number as for the last. Events do not.
_REGULAR_SHARE = 0.8
# In this share of a ledger's rows, just one of the debit and the credit is filled.
_EITHER_SHARE = 0.9
_COLUMNS_COMPARED = 8
# A column is a running total if, of so many rows, this share move it by their amount to the cent.
# The rest allows for fees, and for the rows of one day in another order.
_ROWS_COMPARED = 100
_RUNNING_SHARE = 0.7
_HALF_CENT = 0.005


def balances(columns: list[Column]) -> frozenset[str]:
    """The names of those that are called so, or are running totals of others."""
    named = [column.name for column in columns if _BALANCE.search(column.name)]
    return frozenset(named + _running_totals(columns))


def _running_totals(columns: list[Column]) -> list[str]:
    numeric = [each for each in columns[: 4 * _COLUMNS_COMPARED] if each.share(VALUE) > 0.5]
    if len(numeric) < 2 or len(numeric[0].cells) < 5:
        return []
    values = np.array([list(map(rough_value, x.cells[:_ROWS_COMPARED].texts())) for x in numeric])

    def is_running(i: int) -> bool:
        steps = np.abs(np.diff(values[i]))
        others = np.abs(np.delete(values, i, axis=0))
        # A count of the rows moves by a quantity of 1, and an amount moves by itself beside zeros.
        if len(set(steps)) < 3 or 2 * np.count_nonzero(values[i]) <= len(steps):
            return False
        # The newest row may come last or first.
        return any(
            ((np.abs(moves - steps) < _HALF_CENT).any(axis=0) & (steps > 0)).mean()
            >= _RUNNING_SHARE
            for moves in (others[:, 1:], others[:, :-1])
        )

    with np.errstate(all="ignore"):
        return [column.name for i, column in enumerate(numeric) if is_running(i)]


def holds_events(
    columns: list[Column], times: Times, groups: Integers | None, *, is_summed: bool
) -> bool:
    """Whether the rows are events, given the `groups` of their ids and whether they are summed."""
    is_described = has_descriptions(columns)
    if times.form not in ("date", "time", "zoned") or not (is_summed or is_described):
        return False
    if _has_debits_and_credits(columns):
        return True
    keeps_books = is_described and (any(map(_tells_sides, columns)) or _running_totals(columns))
    if keeps_books and is_scattered(times):
        return True
    keys = np.unique(times.utc, return_inverse=True)[1]
    if groups is not None:
        keys = groups * len(keys) + keys
    counts = np.unique(keys, return_counts=True)[1]
    # Where series start and end at different times, the count changes only then.
    changes = np.count_nonzero(np.diff(counts))
    if changes > max((1 - _REGULAR_SHARE) * len(counts), 2):
        return is_summed or groups is None
    # A panel has several rows at each of its times.
    is_single = groups is None and counts.min() == 1
    if is_single and any(_AMOUNT.fullmatch(column.name) for column in columns) and _skips(times):
        return True
    has_repeats = len(counts) < len(times) and groups is None
    return (is_summed or has_repeats) and is_described and is_scattered(times)


def amounts(column: Column, values: Floats, columns: list[Column], notes: list[str]) -> Floats:
    """With zero for an empty cell, and negative where another column calls the row a debit."""
    values = np.where(column.cells.filled, values, 0.0)
    sides = next(filter(_tells_sides, columns), None)
    if sides is None or (values < 0).any() or not column.cells.filled.all():
        return values
    notes.append(f"An amount is negative where column {sides.name!r} calls it a debit.")
    is_debit = sides.cells.distinct.where(lambda side: side.lower() in _DEBITS)
    return np.where(is_debit, -values, values)


def _tells_sides(column: Column) -> bool:
    """A transfer between one's own accounts may have a dash for its side."""
    first = column.cells.text(0).lower()
    if not any(first in pair for pair in _SIDES) and not (first and is_gap_sign(first)):
        return False
    return {x.lower() for x in column.cells.distinct.texts if not is_gap_sign(x)} in _SIDES


def is_scattered(times: Times) -> bool:
    """Whether they leave much of their calendar empty, or keep to none."""
    grid = find_grid(_distinct(times))
    return grid is None or len(grid.positions) < _REGULAR_SHARE * grid.length


def _skips(times: Times) -> bool:
    """Whether any time of their calendar is absent, be it only a weekend."""
    grid = find_grid(_distinct(times))
    return grid is None or grid.has_gaps or grid.calendar.step.unit == "row"


def _describes_rows(column: Column) -> bool:
    return column.share(TEXT) > 0.5 and len(column.cells[:1000].distinct.texts) > 2


def has_descriptions(columns: list[Column]) -> bool:
    """Whether some column says in words what each row is."""
    return any(map(_describes_rows, columns))


def _has_debits_and_credits(columns: list[Column]) -> bool:
    filled = [
        each.cells.filled for each in columns[: 4 * _COLUMNS_COMPARED] if each.share(VALUE) > 0.5
    ]
    partial = [each for each in filled if not each.all()][:_COLUMNS_COMPARED]
    # One series that ends where another starts takes turns with it only once.
    return any(
        (debits != credits).mean() >= _EITHER_SHARE and np.count_nonzero(np.diff(debits)) > 1
        for debits, credits in combinations(partial, 2)
    )


def _distinct(times: Times) -> Times:
    return times[np.unique(times.utc, return_index=True)[1]]


def by_days(rows: Rows) -> Rows:
    """Oldest first, and with each time of day dropped unless the times keep to a step."""
    assert rows.times is not None
    if rows.times.utc[0] > rows.times.utc[-1]:
        rows = rows.taken(np.arange(len(rows.lines))[::-1])
    times = rows.times
    assert times is not None
    if times.form not in ("time", "zoned"):
        return rows
    grid = find_grid(_distinct(times))
    is_hourly = (times.local == times.local.astype("M8[h]")).all()
    keeps_step = grid is not None and (is_hourly or 4 * len(grid.positions) >= grid.length)
    if keeps_step and not _are_daily_at_any_hour(_distinct(times)):
        return rows
    rows.notes.append("The events were gathered by day.")
    return replace(rows, times=Times.naive(times.local.astype("M8[D]").astype("M8[us]"), "date"))


def _are_daily_at_any_hour(times: Times) -> bool:
    """Such times pass for a daily step, but have no time of day to give to an absent one."""
    days = times.local.astype("M8[D]")
    return bool((days[1:] != days[:-1]).all() and np.ptp(times.local - days) > np.timedelta64(0))


def with_zeros(rows: Rows, codes: NDArray[np.int32]) -> Rows:
    """With a row for each absent time, from a series' first to the file's last.

    The rows are distinct, and in order of their series' `codes` and their times.
    """
    assert rows.times is not None
    grid = _grid_of_events(_distinct(rows.times))
    positions = grid.positions[np.searchsorted(grid.times.utc, rows.times.utc)]
    is_last = np.append(codes[1:] != codes[:-1], True)
    stays = np.where(is_last, grid.length, np.roll(positions, -1)) - positions
    length = checks.integer("the number of times", int(stays.sum()), 1, checks.MAX_LENGTH)
    absent = length - len(stays)
    if not absent:
        return rows
    earlier = np.repeat(np.arange(len(stays)), stays)
    steps = np.arange(len(earlier)) - np.repeat(np.cumsum(stays) - stays, stays)
    filled = rows.taken(earlier)
    series = [
        NamedValues(name, values if name in rows.balances else np.where(steps > 0, 0.0, values))
        for name, values in filled.series
    ]
    rows.notes.append(
        f"The times without a row, {absent:,} in all, count as zero; "
        "--absent gap leaves them as gaps."
    )
    return replace(filled, series=series, times=grid.at(positions[earlier] + steps))


def _grid_of_events(times: Times) -> Grid:
    """Dates count by the day, weekends too, unless all keep to a longer step."""
    grid = find_grid(times)
    if grid is not None and grid.calendar.step.unit != "row":
        is_exact = (grid.calendar.at(grid.positions).utc == times.utc).all()
        if is_exact or times.form != "date" or not grid.has_gaps:
            return grid
    if times.form != "date" and len(times) > 1:
        raise InputError("the times keep to no step, so none is absent; pass --absent gap")
    days = (times.local - times.local[0]).astype("m8[D]").astype(np.int64)
    return Grid(Calendar(Step("day"), times.one(0)), times, days)
