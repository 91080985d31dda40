"""The `timegrain` command."""

from __future__ import annotations

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from timegrain import _checks
from timegrain._cli.analysis import analyze
from timegrain._cli.columns import choose_columns
from timegrain._cli.table import read_table
from timegrain._core import __version__
from timegrain._errors import InputError, TimegrainError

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
        help="test each series in a CSV file for a change in level or volatility",
        description="Test each series in a CSV file for a change in level or volatility.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = command.add_argument
    add("file", metavar="FILE", help="a CSV file with a row for each time; - is standard input")
    add("--column", metavar="C", action="append", help="a column to test (default: all numeric)")
    add("--time", metavar="T", help="the column of times (default: the first, if it holds times)")
    add("--alpha", metavar="A", type=float, default=0.05, help="each test's level (default: 0.05)")
    add("--json", action="store_true", help="print JSON instead of text")
    return parser


def _run(arguments: argparse.Namespace) -> str:
    alpha = _checks.share("--alpha", arguments.alpha)
    columns = choose_columns(read_table(arguments.file), arguments.column, arguments.time)
    analyses = [analyze(column, alpha) for column in columns]
    if arguments.json:
        return json.dumps({"series": [analysis.to_dict() for analysis in analyses]})
    return "\n\n".join(analysis.summary() for analysis in analyses)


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
