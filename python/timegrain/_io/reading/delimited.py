"""Rows from CSV and its kin, whose delimiter is inferred unless it is given."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from timegrain._base.errors import InputError
from timegrain._io.reading.rows import SAMPLE, Source

if TYPE_CHECKING:
    from timegrain._io.reading.options import Options

_HEAD = 1 << 20
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "none": ""}
# A first line such as "sep=;", which spreadsheets write and read.
_DECLARATION = re.compile(r'"?sep=(?P<delimiter>.)"?\s*?(\r\n|\r|\n)', re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+-]?[\d.]*\d,\d+")
_GROUPED_BY_SPACES = re.compile(r"\D*\d{1,3}( \d{3})*([.,]\d+)?\D*")
_PROSE = re.compile(r"\w{3,} \w{3,} ")
_QUOTED = re.compile(r'"[^"]*"')
# Stands for the delimiter of a lone column, and so must not occur in text.
_NO_DELIMITER = "\x1f"


def open_delimited(data: bytes, name: str, options: Options) -> Source:
    """For text in UTF-8."""
    head = data[:_HEAD].decode(errors="ignore")
    declaration = _DECLARATION.match(head)
    delimiter = options.delimiter
    if delimiter is None and declaration:
        delimiter = declaration["delimiter"]
    elif delimiter is None:
        delimiter = _likely_delimiter(head, options.decimal)
    delimiter = _DELIMITER_NAMES.get(delimiter, delimiter)
    if len(delimiter) > 1 or delimiter in ('"', "\n", "\r"):
        raise InputError(
            f"--delimiter must be one character, tab, space or none, not {delimiter!r}"
        )
    return Source(_rows(data, name, delimiter, skipped=1 if declaration else 0), delimiter)


def _rows(data: bytes, name: str, delimiter: str, skipped: int) -> Iterator[tuple[int, list[str]]]:
    # Windows doubles the return of a line that is written as text twice over.
    stream = io.BytesIO(data.replace(b"\r\r\n", b"\n"))
    lines: Iterable[str] = io.TextIOWrapper(stream, "utf-8", newline="")
    if delimiter == " ":
        lines = map(str.strip, lines)
    reader = csv.reader(lines, delimiter=delimiter or _NO_DELIMITER, skipinitialspace=True)
    try:
        for cells in islice(reader, skipped, None):
            yield reader.line_num, cells
    except csv.Error as error:
        cause = f"line {reader.line_num} of {name} is not valid CSV ({error}); check its quotes"
        raise InputError(cause) from None


def _likely_delimiter(head: str, decimal: str | None) -> str:
    """Empty for a lone column."""
    sample = (line.strip("\r\n") for line in islice(io.StringIO(head, newline=""), SAMPLE))
    lines = [line for line in sample if line.strip()]
    # Titles and notes are mostly words, and may hold any mark.
    data_lines = [line for line in lines if re.search(r"\d", line) and not _PROSE.search(line)]
    data_lines = data_lines or lines
    for mark in "\t;|":
        if 2 * _lines_by_count(data_lines, mark)[0] < len(data_lines):
            return mark
    commas = _lines_by_count(data_lines, ",")
    # Of two columns, the second may be so often empty that its comma is mostly left out.
    sparse_second = commas[1] > 0 and len(commas) == 2 and "," in lines[0]
    if 2 * commas[0] < len(data_lines) or sparse_second:
        return "" if _is_one_column(lines, data_lines, decimal) else ","
    widths = {len(line.split()) for line in lines}
    grouped = all(_GROUPED_BY_SPACES.fullmatch(line.strip()) for line in data_lines)
    return " " if len(widths) == 1 and 1 not in widths and not grouped else ""


def _lines_by_count(lines: list[str], mark: str) -> Counter[int]:
    """How many lines hold the mark so many times, outside quotes."""
    return Counter(_QUOTED.sub("", line).count(mark) for line in lines)


def _is_one_column(lines: list[str], data_lines: list[str], decimal: str | None) -> bool:
    """Whether the commas lie inside the numbers of a lone column."""
    with_comma = [line.strip() for line in lines if "," in line]
    if not all(map(_DECIMAL_COMMA.fullmatch, with_comma)) or decimal == ".":
        return False
    if decimal == ",":
        return True
    # Whole parts that count up evenly are a column of times.
    whole_parts = [int(line.split(",")[0].replace(".", "")) for line in with_comma]
    steps = {later - earlier for earlier, later in pairwise(whole_parts)}
    if len(with_comma) == len(data_lines) and len(steps) == 1 and 0 not in steps:
        return False
    if "," in lines[0]:
        raise InputError(
            f"line 1 holds {lines[0]!r}, which may be one number or two; "
            "pass --decimal , for one, or --delimiter , for two"
        )
    return True
