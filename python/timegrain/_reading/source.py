"""From a file's bytes to numbered rows of text."""

from __future__ import annotations

import codecs
import csv
import datetime
import io
import re
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

from timegrain._errors import InputError, extra
from timegrain._files import check_size, read_file, read_stream
from timegrain._reading.options import Options

Row = tuple[int, list[str]]
SAMPLE = 500
"""The rows from which a file's layout is judged."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "none": ""}
_DECLARED = re.compile(r'"?sep=(.)"?\s*?(\r\n|\r|\n)', re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+-]?[\d.]*\d,\d+")
# Stands for the delimiter of a lone column, and so must not occur in text.
_NO_DELIMITER = "\x1f"


@dataclass(frozen=True)
class Source:
    rows: Iterator[Row]
    delimiter: str | None = None
    """None if the cells had types, and empty for a lone column of text."""
    header: list[str] | None = None
    """If the format itself names the columns."""


def open_source(path: str, options: Options, notes: list[str]) -> Source:
    name = "standard input" if path == "-" else path
    data = read_stream(sys.stdin.buffer, name) if path == "-" else read_file(path)
    if data.startswith(_WORKBOOKS):
        return _workbook(data, name, options.sheet, notes)
    if options.sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheets; drop --sheet")
    if (data.startswith(b"PAR1") and not data[:100].isascii()) or data[:4] == b"PAR1" == data[-4:]:
        return _parquet(data, name)
    return _delimited(_decoded(data, name, options.encoding, notes), name, options)


def _decoded(data: bytes, name: str, encoding: str | None, notes: list[str]) -> bytes:
    """In UTF-8."""
    encoding = encoding or next(
        (own for mark, own in _MARKS.items() if data.startswith(mark)), None
    )
    if encoding is None and 3 * data[:400].count(0) > len(data[:400]):
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"--encoding {encoding!r} is unknown; an example is cp1252") from None
    except UnicodeError:
        guess = None if encoding or b"\0" in data.rstrip(b"\0") else _code_page(data)
        text = data.decode(guess, "replace") if guess else "\0 "
        notes.append(
            f"The text is not UTF-8, and was read as {guess}; --encoding can name another."
        )
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(
            f"{name} is not a table in {encoding or 'text'}, a workbook or Parquet; "
            "if it is text, name its --encoding"
        )
    return text.encode(errors="replace")


def _code_page(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    runs = islice(re.finditer(rb"[\x80-\xff]+", data), SAMPLE)
    sample = [data[max(run.start() - 20, 0) : run.end() + 20] for run in runs]
    # A few accents and signs tell a detector little, and are most often Western.
    joined = b"\n".join(sample)
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x80-\xff].){3}|[\x81\x8d\x8f\x90\x9d]", joined):
        return "cp1252"
    best = from_bytes(
        b"".join(line for line in islice(io.BytesIO(data), 10**5) if not line.isascii()) or data
    ).best()
    return best.encoding if best else None


def _delimited(data: bytes, name: str, options: Options) -> Source:
    head, delimiter = data[: 1 << 20].decode(errors="ignore"), options.delimiter
    declared = _DECLARED.match(head)
    if delimiter is None:
        delimiter = declared[1] if declared else _delimiter(head, options.decimal)
    delimiter = _DELIMITER_NAMES.get(delimiter, delimiter)
    if len(delimiter) > 1 or delimiter in ('"', "\n", "\r"):
        raise InputError(
            f"--delimiter must be one character, tab, space or none, not {delimiter!r}"
        )

    def rows() -> Iterator[Row]:
        lines = io.TextIOWrapper(io.BytesIO(data.replace(b"\r\r\n", b"\n")), "utf-8", newline="")
        reader = _reader(lines, delimiter)
        try:
            for row in islice(reader, bool(declared), None):
                yield reader.line_num, row
        except csv.Error as error:
            cause = f"line {reader.line_num} of {name} is not valid CSV ({error}); check its quotes"
            raise InputError(cause) from None

    return Source(rows(), delimiter)


def _reader(lines: Any, delimiter: str) -> Any:
    lines = map(str.strip, lines) if delimiter == " " else lines
    return csv.reader(lines, delimiter=delimiter or _NO_DELIMITER, skipinitialspace=True)


def _delimiter(head: str, decimal: str | None) -> str:
    lines = [line.strip("\r\n") for line in islice(io.StringIO(head, newline=""), SAMPLE)]
    lines = [line for line in lines if line.strip()]
    # Titles and notes are mostly words, and may hold any mark.
    data = [
        line for line in lines if re.search(r"\d", line) and not re.search(r"\w{3,} \w{3,} ", line)
    ]
    data = data or lines
    for mark in "\t;|,":
        widths = Counter(re.sub(r'"[^"]*"', "", line).count(mark) for line in data)
        if 2 * widths[0] < len(data) or (
            mark == "," and widths[1] and len(widths) == 2 and "," in lines[0]
        ):
            return "" if mark == "," and _is_one_column(lines, data, decimal) else mark
    widths = Counter(len(line.split()) for line in lines)
    grouped = all(re.fullmatch(r"\D*\d{1,3}( \d{3})*([.,]\d+)?\D*", line.strip()) for line in data)
    return " " if len(widths) == 1 and 1 not in widths and not grouped else ""


def _is_one_column(lines: list[str], data: list[str], decimal: str | None) -> bool:
    """Whether the commas lie inside the numbers of a lone column."""
    marked = [line.strip() for line in lines if "," in line]
    if not all(map(_DECIMAL_COMMA.fullmatch, marked)) or decimal == ".":
        return False
    if decimal == ",":
        return True
    firsts = [int(line.split(",")[0].replace(".", "")) for line in marked]
    steps = {later - earlier for earlier, later in pairwise(firsts)}
    if len(marked) == len(data) and len(steps) == 1 and 0 not in steps:
        return False
    if "," in lines[0]:
        raise InputError(
            f"line 1 holds {lines[0]!r}, which may be one number or two; "
            "pass --decimal , for one, or --delimiter , for two"
        )
    return True


def _workbook(data: bytes, name: str, sheet: str | None, notes: list[str]) -> Source:
    calamine = extra("python_calamine", "reading a workbook", "files")
    try:
        if zipfile.is_zipfile(io.BytesIO(data)):
            parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
            check_size(sum(part.file_size for part in parts), f"{name}, once unpacked,")
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(
                f"--sheet {sheet!r} is not among {', '.join(map(repr, book.sheet_names))}"
            )
        sheets = [book.get_sheet_by_name(own) for own in book.sheet_names if sheet in (None, own)]
        chosen = max(sheets, key=lambda own: own.height)
        cells = chosen.to_python(skip_empty_area=False)
    except InputError:
        raise
    except Exception as error:  # The libraries have many errors for a damaged file.
        raise InputError(f"{name} cannot be read as a workbook ({error})") from None
    if len(sheets) > 1:
        notes.append(f"The longest sheet, {chosen.name!r}, was read; --sheet can name another.")
    return Source((line, list(map(_text, row))) for line, row in enumerate(cells, 1))


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return (
        cell.isoformat() if isinstance(cell, datetime.date) else "" if cell is None else str(cell)
    )


def _parquet(data: bytes, name: str) -> Source:
    parquet = extra("pyarrow.parquet", "reading Parquet", "files")
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        check_size(
            8 * file.metadata.num_rows * file.metadata.num_columns, f"{name}, once unpacked,"
        )
        table = file.read()
        columns = [
            _arrow_texts(column, field)
            for column, field in zip(table.columns, table.schema, strict=True)
        ]
    except InputError:
        raise
    except Exception as error:  # The library has many errors for a damaged file.
        raise InputError(f"{name} cannot be read as Parquet ({error})") from None
    header = ["" if own.startswith("__index_level_") else own for own in table.column_names]
    return Source(enumerate(map(list, zip(*columns, strict=True)), 1), None, header)


def _arrow_texts(column: Any, field: Any) -> list[str]:
    if "pandas.period" in f"{field.type}{field.metadata}":
        pandas = extra("pandas", "reading pandas periods", "pandas")
        described = (field.metadata or {}).get(b"ARROW:extension:metadata", b"").decode()
        freq = getattr(field.type, "freq", None) or described.split('"')[3]
        counts = column.cast("int64").to_numpy()
        periods = pandas.PeriodIndex(pandas.arrays.PeriodArray(counts, pandas.PeriodDtype(freq)))
        return list(map(_text, periods.to_timestamp()))
    try:
        return list(map(_text, column.cast("string").to_pylist()))
    except (NotImplementedError, ValueError):
        return list(map(_text, column.to_pylist()))
