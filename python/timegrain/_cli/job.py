"""What all commands do around their own work: read the file, gather notes, and write."""

from __future__ import annotations

import json
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, TypeVar

from timegrain._base.errors import InputError, TimegrainWarning
from timegrain._base.results import json_ready
from timegrain._base.text import plural
from timegrain._input.request import fine_period
from timegrain._io.files import write_file
from timegrain._io.reading.columns import read_rows
from timegrain._io.reading.options import Options
from timegrain._io.reading.rows import NamedValues, Rows
from timegrain._io.reading.timeline import Timeline, each_id, in_order, side_by_side
from timegrain._io.writing import as_csv

if TYPE_CHECKING:
    from timegrain._time.calendar import Grid

_Result = TypeVar("_Result")


@dataclass
class Used:
    """What was taken from the file. These are the keys of "input" in the JSON."""

    columns: list[str] = field(default_factory=list)
    time: list[str] = field(default_factory=list)
    grain: str | None = None
    period: int | tuple[float, ...] | None = None
    """As stated, or else the shortest that the times suggest. None if the command has no use."""
    id: str | None = None
    weights: str | None = None
    periods: tuple[float, ...] = ()
    """Those of the baselines that were found."""

    def add_periods(self, periods: tuple[float, ...]) -> None:
        self.periods = tuple(sorted({*self.periods, *periods}))

    @property
    def _other_periods(self) -> tuple[float, ...]:
        """Those that were found, unless `period` says as much."""
        return () if self.periods in (self.period, (self.period,)) else self.periods

    @property
    def time_heading(self) -> str:
        """The name of the column of times in a table that is written."""
        return "-".join(self.time) or "row"

    def sentence(self) -> str:
        parts = [f"{plural('Column', len(self.columns))}: {', '.join(self.columns)}."]
        if self.id is not None:
            parts.append(f"Series by: {self.id}.")
        if self.weights is not None:
            parts.append(f"Weights: {self.weights}.")
        parts.append(f"Times: {', '.join(self.time) or 'none'}. Grain: {self.grain or 'row'}.")
        period = self._other_periods or self.period
        if isinstance(period, tuple):
            listed = ", ".join(f"{each:.6g}" for each in period)
            parts.append(f"{plural('Period', len(period))}: {listed}.")
        elif period is not None:
            parts.append(f"Period: {period if period > 1 else 'none'}.")
        return " ".join(parts)

    def entries(self) -> dict[str, object]:
        entries: dict[str, object] = {
            "columns": self.columns,
            "time": self.time,
            "grain": self.grain,
        }
        if self.period is not None:
            entries["period"] = self.period
        if self.id is not None:
            entries["id"] = self.id
        if self.weights is not None:
            entries["weights"] = self.weights
        if self._other_periods:
            entries["periods"] = self._other_periods
        return entries


@dataclass
class Job:
    """One run of a command."""

    arguments: Namespace
    used: Used = field(default_factory=Used)
    notes: list[str] = field(default_factory=list)

    @property
    def options(self) -> Options:
        """The flags that say how the file is read."""
        given = vars(self.arguments)
        return Options(**{x.name: given.get(x.name, x.default) for x in fields(Options)})

    def read_rows(self) -> Rows:
        """The file's rows as they stand."""
        rows = read_rows(self.arguments.file, self.options)
        self.notes = rows.notes
        self.used = Used(columns=rows.names, time=rows.time_names, weights=self.options.weights)
        return rows

    def read_timeline(self) -> Timeline:
        """The file's rows in time order. With ids, there is a column for each."""
        rows = self.read_rows()
        if rows.ids is None:
            timeline = in_order(rows, self.arguments.repeats)
        else:
            timeline = side_by_side(each_id(rows, self.arguments.repeats))
            self.used.id = self.arguments.id
        self.use_grid(timeline.grid)
        return timeline

    def use_grid(self, grid: Grid | None) -> None:
        """Settle the grain and, for a command that fits models, the period."""
        self.used.grain = None if grid is None else grid.calendar.step.name
        if "period" not in self.arguments:
            return
        if self.arguments.period is not None:
            self.used.period = self.arguments.period
        elif grid is None or getattr(self.arguments, "order", None) is not None:
            # An order alone means no seasons.
            self.used.period = 0
        else:
            self.used.period = fine_period(grid.calendar.season, self.arguments.span)

    @property
    def period(self) -> int | tuple[float, ...] | None:
        """The keyword for one column. The library reads its times, unless the model is finer."""
        stated: int | tuple[float, ...] | None = self.arguments.period
        return stated if self.arguments.span == 1 else self.used.period

    def statement(self) -> list[str]:
        """How the file was read."""
        return [self.used.sentence(), *self._distinct_notes()]

    @contextmanager
    def about(self, name: str) -> Iterator[None]:
        """Says which column an error or a warning concerns."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TimegrainWarning)
            try:
                yield
            except InputError as error:
                raise InputError(f"column {name!r}: {error}") from None
        self.notes += [f"Column {name!r}: {warning.message}." for warning in caught]

    def for_each_series(self, rows: Rows, work: Callable[[NamedValues], _Result]) -> list[_Result]:
        """The result for each column. One that was not asked for by name may fail, with a note."""
        results = []
        failures = []
        for series in rows.series:
            try:
                with self.about(series.name):
                    results.append(work(series))
            except InputError as error:
                if self.arguments.column:
                    raise
                failures.append(error)
                self.used.columns.remove(series.name)
        if not results:
            raise failures[0]
        self.notes += [f"Left out {error}." for error in failures]
        return results

    def write_text(self, text: str) -> None:
        """To the output file, or else to standard output."""
        if self._writes_to_stdout:
            print(text, end="", flush=True)
        else:
            write_file(self.arguments.output, text.encode(errors="replace"))

    def write_json(self, content: Mapping[str, object]) -> None:
        """With an entry that says how the file was read."""
        document = {**content, "input": self.used.entries() | {"notes": self._distinct_notes()}}
        self.write_text(json.dumps(json_ready(document)) + "\n")

    def write_table(self, header: list[str], rows: Sequence[Sequence[object]]) -> None:
        """As JSON, or as CSV with the statement on the stream that the table leaves free."""
        if self.arguments.json:
            self.write_json({"columns": header, "rows": rows})
            return
        self.write_text(as_csv([header, *rows]))
        print(
            *self.statement(), sep="\n", file=sys.stderr if self._writes_to_stdout else sys.stdout
        )

    @property
    def _writes_to_stdout(self) -> bool:
        return self.arguments.output in (None, "-")

    def _distinct_notes(self) -> list[str]:
        return list(dict.fromkeys(self.notes))
