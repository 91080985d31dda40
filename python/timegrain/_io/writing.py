"""Writing CSV whose text a spreadsheet will not run as a formula."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    """Numbers keep all their digits, and None and NaN are left blank."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> str:
    text = "" if value is None or value != value else str(value)
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    # A bare carriage return would end the row, and start a cell with whatever follows.
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if risky and not _NUMBER.fullmatch(text) else text
