"""From a delimited text file to rows of cells."""

from __future__ import annotations

import codecs
import csv
import io
import sys
from dataclasses import dataclass

from timegrain._errors import InputError

_LARGEST_FILE = 1 << 30
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Table:
    """Rows of equal width, the header included, and the line on which each ends."""

    rows: list[list[str]]
    lines: list[int]


def read_table(path: str) -> Table:
    text = _decode(_read(path), path)
    first_line = text.lstrip().replace("\r", "\n").partition("\n")[0]
    unquoted = "".join(first_line.split('"')[::2])
    delimiter = next((mark for mark in "\t;,|" if mark in unquoted), ",")
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    try:
        numbered = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num} of {path} is not valid CSV: {error}") from None
    filled = [i for i, (_, row) in enumerate(numbered) if any(row)]
    if not filled:
        raise InputError(f"{path} is empty")
    first, header = numbered[filled[0]]
    if len(header) == 1:
        # In a lone column, an empty line is a missing value.
        kept = [(line, row or [""]) for line, row in numbered[filled[0] : filled[-1] + 1]]
    else:
        kept = [numbered[i] for i in filled]
    for line, row in kept:
        if len(row) < len(header) or any(row[len(header) :]):
            raise InputError(
                f"line {line} has {len(row)} fields, but line {first} has {len(header)}; "
                "the file must hold one table, with no title or notes"
            )
    return Table([row[: len(header)] for _, row in kept], [line for line, _ in kept])


def _read(path: str) -> bytes:
    try:
        with sys.stdin.buffer if path == "-" else open(path, "rb") as file:
            data = bytearray()
            while len(data) <= _LARGEST_FILE and (chunk := file.read(1 << 20)):
                data += chunk
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > _LARGEST_FILE:
        raise InputError(f"{path} is larger than 1 GiB, which is the limit")
    return bytes(data)


def _decode(data: bytes, path: str) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(f"{path} is not UTF-8 text; save it as CSV in UTF-8")
    return text
