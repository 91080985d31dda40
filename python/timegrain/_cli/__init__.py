"""The `timegrain` command."""

from __future__ import annotations

import argparse
import io
import json
import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

from timegrain import _checks
from timegrain._analyze import analyze
from timegrain._cli.columns import Column, choose_columns
from timegrain._cli.table import read_table
from timegrain._core import __version__
from timegrain._data import as_data, filled
from timegrain._errors import InputError, TimegrainError, TimegrainWarning
from timegrain._report import Report
from timegrain._request import fine_period
from timegrain._series import Series

_EXAMPLES = """examples:
  timegrain analyze sales.csv
  timegrain analyze sales.csv --time month --column units --json
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def _parser() -> _Parser:
    parser = _Parser(prog="timegrain", description="Did a series change, when, and how surely?")
    parser.add_argument("--version", action="version", version=f"timegrain {__version__}")
    command = parser.add_subparsers(dest="command", required=True).add_parser(
        "analyze",
        help="find the changes in each series of a CSV file",
        description="Find changes in level, trend and volatility in each series of a CSV file.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = command.add_argument
    add("file", metavar="FILE", help="a CSV file with a row for each time; - is standard input")
    add("--column", metavar="C", action="append", help="a column to test (default: all numeric)")
    add("--time", metavar="T", help="the column of times (default: the first, if it holds times)")
    add(
        "--period",
        metavar="P",
        type=int,
        help="steps in a season; 1 for none (default: by the times)",
    )
    add("--span", metavar="N", type=int, default=1, help="fine steps in each value (default: 1)")
    add(
        "--how", metavar="H", default="sum", help="each is their sum (default), mean, last or first"
    )
    add(
        "--alpha",
        metavar="A",
        type=float,
        default=0.05,
        help="chance of a false alarm (default: 0.05)",
    )
    add("--json", action="store_true", help="print JSON instead of text")
    return parser


def _run(arguments: argparse.Namespace) -> str:
    _checks.share("--alpha", arguments.alpha)
    columns = choose_columns(read_table(arguments.file), arguments.column, arguments.time)
    reports = [_analyze(column, arguments) for column in columns]
    if arguments.json:
        return json.dumps({"series": [report.to_dict() for report in reports]})
    return "\n\n\n".join(report.summary() for report in reports)


def _analyze(column: Column, arguments: argparse.Namespace) -> Report:
    period, rows = arguments.period, column.timeline.rows
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TimegrainWarning)
            data = as_data(Series(column.values, name=column.name), arguments.span, arguments.how)
            data = replace(data if rows is None else filled(data, rows), labels=column.labels)
            period = (
                fine_period(column.timeline.period, arguments.span) if period is None else period
            )
            report = analyze(
                data, period=period, alpha=arguments.alpha, progress=sys.stderr.isatty()
            )
    except InputError as error:
        raise InputError(f"column {column.name!r}: {error}") from None
    warned = dict.fromkeys(f"{str(warning.message).capitalize()}." for warning in caught)
    return replace(report, notes=(*column.notes, *report.notes, *warned))


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        print(_run(_parser().parse_args(argv)), flush=True)
    except TimegrainError as error:
        print("timegrain:", *str(error).split(), file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has left, as `head` does; Python would complain again when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
