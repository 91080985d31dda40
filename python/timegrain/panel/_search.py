"""Searching many series for changes, with the share of falsely flagged ones held."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base.errors import warn
from timegrain._changes.search import shift_from
from timegrain._changes.shift import Shift
from timegrain.panel._batch import Modelling, batches, qvalues

if TYPE_CHECKING:
    from timegrain._base.types import Floats
    from timegrain._input.long import LongData, Member


class SearchOptions(NamedTuple):
    """What is sought, and the share of false flags that is allowed."""

    kinds: tuple[str, ...]
    alpha: float


class Searched(NamedTuple):
    """One series. The label of each shift is its row among those of all the series."""

    first_row: int
    n: int
    shifts: list[Shift]
    message: str | None = None
    """Why it could not be searched."""
    lasting_pvalue: float = np.nan
    """That of its having a lasting change. It is 1 if none is found at alpha."""
    spike_pvalue: float = np.nan

    def pvalue(self, kind: str) -> float:
        """That of the family to which a change of this kind belongs."""
        return self.spike_pvalue if kind == "spike" else self.lasting_pvalue


class Flagged(NamedTuple):
    """A change, with the q-value of its series."""

    shift: Shift
    qvalue: float


def flagged(searched: list[Searched], alpha: float) -> Iterator[list[Flagged]]:
    """For each series, the changes of the families in which it stands out.

    Lasting changes and spikes are ranked apart. Heavy tails give true spikes in most series, and
    those would lower the bar for a lasting change.
    """
    lasting = ranked(np.array([series.lasting_pvalue for series in searched]), alpha).tolist()
    spikes = ranked(np.array([series.spike_pvalue for series in searched]), alpha).tolist()
    for i, series in enumerate(searched):
        changes = (
            Flagged(shift, spikes[i] if shift.kind == "spike" else lasting[i])
            for shift in series.shifts
        )
        yield [change for change in changes if change.qvalue <= alpha]


def ranked(pvalues: Floats, alpha: float) -> Floats:
    """The q-values. In units of alpha the p-values are powers of two, so a tie with it is exact."""
    with np.errstate(over="ignore"):
        return np.minimum(qvalues(pvalues / alpha) * alpha, 1)


def search(data: LongData, modelling: Modelling, options: SearchOptions) -> list[Searched]:
    """What `find_shifts` finds in each series."""
    searched = []
    n_incomplete = 0
    for batch in batches(data, modelling, plans_all=True):
        cases = [entry.case.with_seasons_in_baseline() for entry in batch.entries if entry.case]
        requests = [case.plan.request() for case in cases]
        records = iter(_core.find_shifts_each(cases, requests, list(options.kinds), options.alpha))
        for entry in batch.entries:
            rows = entry.member.rows
            record = entry.fault or next(records)
            if isinstance(record, str):
                searched.append(Searched(int(rows[0]), len(rows), [], record))
                continue
            n_incomplete += not record["complete"]
            shifts = list(_shifts(record["shifts"], entry.member))
            pvalues = (record["lasting_pvalue"], record["spike_pvalue"])
            searched.append(Searched(int(rows[0]), len(rows), shifts, None, *pvalues))
    if n_incomplete:
        warn(f"the search of {n_incomplete:,} series met its limit on changes; there may be more")
    return searched


def _shifts(records: list[_core.ShiftRecord], member: Member) -> Iterator[Shift]:
    for record in records:
        index = member.given_position(record["index"])
        interval = (member.given_position(record["first"]), member.given_position(record["last"]))
        yield shift_from(record, index, int(member.rows[index]), interval)
