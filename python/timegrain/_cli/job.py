"""What all commands do around their own work: guard the files, gather notes, and write."""

from __future__ import annotations

import json
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from importlib import import_module
from typing import Any, TypeVar

from timegrain import _checks, _progress
from timegrain._csv import as_csv
from timegrain._errors import InputError, TimegrainWarning
from timegrain._files import write_file
from timegrain._reading.columns import Rows, read_rows
from timegrain._reading.options import Options
from timegrain._reading.timeline import Timeline, grain_name, in_order
from timegrain._request import fine_period
from timegrain._results import plain
from timegrain._series import Floats

_Result = TypeVar("_Result")


@dataclass
class Job:
    arguments: Namespace
    used: dict[str, Any] = field(default_factory=dict)
    """The columns, the grain and the period."""
    notes: list[str] = field(default_factory=list)

    @property
    def options(self) -> Options:
        return Options(**{own.name: vars(self.arguments).get(own.name) for own in fields(Options)})

    def rows(self) -> Rows:
        rows = read_rows(self.arguments.file, self.options)
        self.notes = rows.notes
        self.used = {"columns": [name for name, _ in rows.series], "time": rows.time_names}
        return rows

    def timeline(self) -> Timeline:
        timeline = in_order(self.rows(), self.arguments.repeats)
        self.describe(timeline.grid)
        return timeline

    def describe(self, grid: Any) -> None:
        self.used["grain"] = grid and grain_name(grid.step)
        if "period" in self.arguments:
            given, season = self.arguments.period, grid.season if grid else 0
            self.used["period"] = (
                fine_period(season, self.arguments.span) if given is None else given
            )

    def statement(self) -> list[str]:
        """How the file was read."""
        used = self.used
        text = f"Column{'s' * (len(used['columns']) > 1)}: {', '.join(used['columns'])}."
        text += f" Series by: {used['id']}." if "id" in used else ""
        text += f" Times: {', '.join(used['time']) or 'none'}. Grain: {used['grain'] or 'row'}."
        if "period" in used:
            text += f" Period: {used['period'] if used['period'] > 1 else 'none'}."
        return [text, *dict.fromkeys(self.notes)]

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

    def each(self, timeline: Timeline, work: Callable[[str, Floats], _Result]) -> list[_Result]:
        """The result for each column. One that was not asked for by name may fail, with a note."""
        results, failures = [], []
        for name, values in timeline.rows.series:
            try:
                with self.about(name):
                    results.append(work(name, values))
            except InputError as error:
                if self.arguments.column:
                    raise
                failures.append(error)
                self.used["columns"].remove(name)
        if not results:
            raise failures[0]
        self.notes += [f"Left out {error}." for error in failures]
        return results

    def write_text(self, text: str) -> None:
        if self.arguments.output in (None, "-"):
            print(text, end="", flush=True)
        else:
            write_file(self.arguments.output, text.encode(errors="replace"))

    def write_json(self, content: dict[str, Any]) -> None:
        content |= {"input": self.used | {"notes": self.statement()[1:]}}
        self.write_text(json.dumps(plain(content)) + "\n")

    def write_table(self, header: list[str], rows: list[Any]) -> None:
        """As JSON, or as CSV with the statement on the stream that the table leaves free."""
        if self.arguments.json:
            self.write_json({"columns": header, "rows": rows})
            return
        self.write_text(as_csv([header, *rows]))
        piped = self.arguments.output in (None, "-")
        print(*self.statement(), sep="\n", file=sys.stderr if piped else sys.stdout)


def run(arguments: Namespace) -> None:
    _check_paths(vars(arguments))
    if "alpha" in arguments:
        _checks.share("--alpha", arguments.alpha)
    module = "regrain" if arguments.command.endswith("aggregate") else arguments.command
    command = getattr(import_module(f"timegrain._cli.{module}"), arguments.command)
    with _progress.showing(sys.stderr.isatty(), "Working"):
        command(Job(arguments))


def _check_paths(given: dict[str, Any]) -> None:
    """Before any work is done."""

    def identity(path: str) -> Any:
        try:
            status = os.fstat(sys.stdin.fileno()) if path == "-" else os.stat(path)
        except (OSError, ValueError, AttributeError):
            return os.path.realpath(path)
        return status.st_dev, status.st_ino

    if given["file"] == given.get("indicators") == "-":
        raise InputError("only one of the files can be standard input")
    taken = {
        identity(given[name]): "the input" for name in ("file", "indicators") if given.get(name)
    }
    for flag in ("output", "html"):
        if (path := given.get(flag)) is None or (path, flag) == ("-", "output"):
            continue
        if path == "-" or os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(f"--{flag} {path} must name a file in a folder that exists")
        if identity(path) in taken:
            raise InputError(
                f"--{flag} {path} would overwrite {taken[identity(path)]}; choose another name"
            )
        taken[identity(path)] = f"the --{flag} file"
