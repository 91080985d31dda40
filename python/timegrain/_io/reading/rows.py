"""What a file holds, once its text has been read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from timegrain._base.types import Floats, Integers
    from timegrain._time.times import Times


class NamedValues(NamedTuple):
    """One series of a file."""

    name: str
    values: Floats


@dataclass(frozen=True)
class Rows:
    """The series of a file, in the order of its rows."""

    series: list[NamedValues]
    time_names: list[str]
    times: Times | None
    labels: list[str] | None
    """The times as written, if they are in no known form."""
    ids: list[str] | None
    lines: Integers
    notes: list[str]
    weights: Floats | None = None
    is_ledger: bool = False
    """Whether its rows are events, so that a time without a row is zero."""
    balances: frozenset[str] = frozenset()
    """In a ledger, the series that are running totals, which events change and do not add to."""
    ways_to_part: Callable[[], list[str]] = list
    """Finds the flags that would tell apart the rows which share a time."""

    @property
    def names(self) -> list[str]:
        return [series.name for series in self.series]

    def taken(self, rows: Integers) -> Rows:
        """These rows, in this order."""

        def among(items: list[str] | None) -> list[str] | None:
            return None if items is None else list(map(items.__getitem__, rows.tolist()))

        return replace(
            self,
            series=[NamedValues(name, values[rows]) for name, values in self.series],
            times=None if self.times is None else self.times[rows],
            labels=among(self.labels),
            ids=among(self.ids),
            lines=self.lines[rows],
            weights=None if self.weights is None else self.weights[rows],
        )
