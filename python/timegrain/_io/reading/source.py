"""Telling a file's format from its bytes, and opening it."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from timegrain._base.errors import InputError
from timegrain._io.files import read_file, read_stream
from timegrain._io.reading.decoding import as_utf8
from timegrain._io.reading.delimited import open_delimited
from timegrain._io.reading.typed import open_parquet, open_workbook

if TYPE_CHECKING:
    from timegrain._io.reading.options import Options
    from timegrain._io.reading.rows import Source

# How a zip archive starts, and how a workbook of the older binary format does.
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET_SIGNATURE = b"PAR1"


def source_name(path: str) -> str:
    """What messages call the file."""
    return "standard input" if path == "-" else path


def open_source(path: str, options: Options, notes: list[str]) -> Source:
    """The rows of a text file, a workbook or a Parquet file. The path "-" is standard input."""
    name = source_name(path)
    data = read_stream(sys.stdin.buffer, name) if path == "-" else read_file(path)
    if data.startswith(_WORKBOOK_SIGNATURES):
        return open_workbook(data, name, options.sheet, notes)
    if options.sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheets; drop --sheet")
    if _is_parquet(data):
        return open_parquet(data, name)
    return open_delimited(as_utf8(data, name, options.encoding, notes), name, options)


def _is_parquet(data: bytes) -> bool:
    """A text may start with the signature too, and a truncated file lacks the one at its end."""
    if not data.startswith(_PARQUET_SIGNATURE):
        return False
    return data.endswith(_PARQUET_SIGNATURE) or not data[:100].isascii()
