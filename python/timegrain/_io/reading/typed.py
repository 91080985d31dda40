"""Rows from the formats whose cells have types: workbooks and Parquet."""

from __future__ import annotations

import datetime
import io
import zipfile
from typing import TYPE_CHECKING

from timegrain._base.errors import InputError, import_extra
from timegrain._io.files import check_size
from timegrain._io.reading.rows import Source

if TYPE_CHECKING:
    import pyarrow as pa

_BYTES_PER_CELL = 8


def open_workbook(data: bytes, name: str, sheet: str | None, notes: list[str]) -> Source:
    """The rows of the named sheet, or else of the longest."""
    calamine = import_extra("python_calamine", "reading a workbook", "files")
    try:
        if zipfile.is_zipfile(io.BytesIO(data)):
            parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
            check_size(sum(part.file_size for part in parts), f"{name}, once unpacked,")
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None and sheet not in book.sheet_names:
            listed = ", ".join(map(repr, book.sheet_names))
            raise InputError(f"--sheet {sheet!r} is not among {listed}")
        names = book.sheet_names if sheet is None else [sheet]
        longest = max(map(book.get_sheet_by_name, names), key=lambda candidate: candidate.height)
        rows = longest.to_python(skip_empty_area=False)
    except InputError:
        raise
    except Exception as error:  # The libraries have many errors for a damaged file.
        raise InputError(f"{name} cannot be read as a workbook ({error})") from None
    if len(names) > 1:
        notes.append(f"The longest sheet, {longest.name!r}, was read; --sheet can name another.")
    return Source((line, list(map(_text, cells))) for line, cells in enumerate(rows, 1))


def open_parquet(data: bytes, name: str) -> Source:
    """The rows, under the file's own column names."""
    parquet = import_extra("pyarrow.parquet", "reading Parquet", "files")
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        cell_count = file.metadata.num_rows * file.metadata.num_columns
        check_size(_BYTES_PER_CELL * cell_count, f"{name}, once unpacked,")
        table = file.read()
        columns = list(map(_arrow_texts, table.columns, table.schema))
    except InputError:
        raise
    except Exception as error:  # The library has many errors for a damaged file.
        raise InputError(f"{name} cannot be read as Parquet ({error})") from None
    # pandas gives an unnamed index a name of this form.
    header = [
        "" if column.startswith("__index_level_") else column for column in table.column_names
    ]
    return Source(enumerate(map(list, zip(*columns, strict=True)), 1), header=header)


def _text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return cell.isoformat() if isinstance(cell, datetime.date) else str(cell)


def _arrow_texts(column: pa.ChunkedArray, field: pa.Field) -> list[str]:
    if "pandas.period" in f"{field.type}{field.metadata}":
        return _period_texts(column, field)
    try:
        return list(map(_text, column.cast("string").to_pylist()))
    except (NotImplementedError, ValueError):
        return list(map(_text, column.to_pylist()))


def _period_texts(column: pa.ChunkedArray, field: pa.Field) -> list[str]:
    """The start of each pandas period."""
    pandas = import_extra("pandas", "reading pandas periods", "pandas")
    # Unless pandas has registered its type with Arrow, the frequency is in text like {"freq": "M"}.
    description = (field.metadata or {}).get(b"ARROW:extension:metadata", b"").decode()
    frequency = getattr(field.type, "freq", None) or description.split('"')[3]
    ordinals = column.cast("int64").to_numpy()
    periods = pandas.PeriodIndex(pandas.arrays.PeriodArray(ordinals, pandas.PeriodDtype(frequency)))
    return list(map(_text, periods.to_timestamp()))
