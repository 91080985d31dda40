"""Reading a column of numbers as people write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError

if TYPE_CHECKING:
    from timegrain._base.types import Floats

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "nd", "\\n", "<na>"}
_MISSING |= {".", "..", "...", "…", ":", "-", "--", "–", "—"}
_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_UNIT = r"(?:[A-Z]{0,2}\$|[^\w\s.,'+()-]|USD|EUR|GBP|CHF|JPY|CAD|AUD|kr\.?|zł|Kč)"
# Such as -$1,200.50, (1.200,50 €) or 12-.
_FORMATTED = re.compile(
    rf"(?P<unit_outside>{_UNIT})? ?(?P<open>\()? ?(?P<sign>[+-])?"
    rf" ?(?P<unit_inside>{_UNIT})? ?(?P<sign_inside>-)?"
    rf"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.]?)(?P<exponent>[eE][+-]?[0-9]+)?"
    rf" ?(?P<unit_after>{_UNIT})? ?(?P<sign_after>-)?(?(open)\)) ?(?P<unit_last>{_UNIT})?"
)
# For each decimal mark, the digits that can go with it. India groups all but three in twos.
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}' ])"
        rf"(?:[0-9]{{2,3}}\1)*[0-9]{{3}})(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\u200e": None})
_UNIT_GROUPS = ("unit_outside", "unit_inside", "unit_after", "unit_last")
_SIGN_GROUPS = ("open", "sign", "sign_inside", "sign_after")
_MARK_BEFORE_DIGIT = re.compile(r"[.,]\d")
# No double is longer when it is written out, and no 64-bit integer has more digits for certain.
_LONGEST_NUMBER = 400
_MOST_COUNT_DIGITS = 18


class MarkEvidence(NamedTuple):
    """What is known of the decimal mark from outside a column."""

    given: str | None
    """By the user."""
    elsewhere: str | None
    """The one that other columns show."""
    delimiter: str | None
    """The file's."""


class _Formatted(NamedTuple):
    """The parts of a number that has separators, a unit or an unusual sign."""

    sign: str
    digits: str
    """With their marks."""
    exponent: str
    unit: str

    def plain(self, decimal_mark: str) -> str:
        digits = re.sub(f"[^0-9{decimal_mark}]", "", self.digits).replace(",", ".")
        return self.sign + digits + self.exponent


@dataclass(frozen=True)
class TextColumn:
    """A column's cells, and the line of each."""

    name: str
    cells: list[str]
    lines: Sequence[int]

    def refusal(self, row: int, cause: str) -> InputError:
        """The error for one cell."""
        cell = quoted(self.cells[row])
        return InputError(f"column {self.name!r} holds {cell} on line {self.lines[row]}, {cause}")


def is_missing(cell: str) -> bool:
    """Whether it is empty, or one of the usual signs of a missing value."""
    return cell.lower() in _MISSING


def is_number(cell: str) -> bool:
    """Whether it is a number in some spelling."""
    return bool(_PLAIN.fullmatch(cell) or _parse_formatted(cell))


def as_counts(cells: Sequence[str]) -> list[int]:
    """Those cells that are plain whole numbers."""
    return [int(cell) for cell in cells if cell.isdecimal() and len(cell) <= _MOST_COUNT_DIGITS]


def evident_mark(cells: Sequence[str]) -> str | None:
    """The decimal mark, if some cell allows only one."""
    for number in filter(None, map(_parse_formatted, cells)):
        marks = _possible_marks(number.digits)
        if len(marks) == 1:
            return marks
    return None


def read_numbers(column: TextColumn, evidence: MarkEvidence, notes: list[str]) -> Floats:
    """The values, with NaN for a missing one."""
    cells = column.cells
    not_plain = [row for row, cell in enumerate(cells) if not _PLAIN.fullmatch(cell)]
    formatted = [row for row in not_plain if not is_missing(cells[row])]
    for row in formatted:
        if not _parse_formatted(cells[row]):
            raise column.refusal(
                row, "which is no number; mend it, or choose other columns with --column"
            )
    mark = _decimal_mark(column, evidence, notes, all_plain=not formatted)
    texts = cells.copy()
    for row in not_plain:
        texts[row] = "nan"
    # Beside a decimal comma, even a plain 1.200 has another meaning.
    _respell(texts, range(len(cells)) if mark == "," else formatted, column, mark, notes)
    values = np.array(texts, dtype=float)
    if np.isinf(values).any():
        raise column.refusal(int(np.isinf(values).argmax()), "which is too large; mend it")
    return values


@lru_cache(4096)
def _parse_formatted(cell: str) -> _Formatted | None:
    # Normalising would make the 2 of a square a digit.
    if not cell.isascii() and "²" not in cell:
        cell = unicodedata.normalize("NFKC", cell)
    # Spreadsheets write '12 and ="12" for a number that is to stay text.
    cell = cell.translate(_SPELLINGS).removeprefix("'").removeprefix('="').removesuffix('"')
    match = _FORMATTED.fullmatch(cell) if len(cell) <= _LONGEST_NUMBER else None
    if match is None:
        return None
    units = [match[group] for group in _UNIT_GROUPS if match[group]]
    signs = [match[group] for group in _SIGN_GROUPS if match[group]]
    if len(units) > 1 or len(signs) > 1 or not all(map(_is_unit, units)):
        return None
    if not _possible_marks(match["digits"]):
        return None
    sign = "" if signs in ([], ["+"]) else "-"
    return _Formatted(sign, match["digits"], match["exponent"] or "", "".join(units))


def _is_unit(text: str) -> bool:
    """Whether it is a percent sign, or the sign or the code of a currency."""
    return len(text) > 1 or text == "%" or unicodedata.category(text) == "Sc"


def _possible_marks(digits: str) -> str:
    """Those that could be its decimal mark."""
    return "".join(mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(digits))


def _decimal_mark(
    column: TextColumn, evidence: MarkEvidence, notes: list[str], *, all_plain: bool
) -> str | None:
    """None if no cell has a mark."""
    if evidence.given:
        return evidence.given
    if all_plain and evidence.delimiter in (",", None):
        return "."
    cells = column.cells
    mark = evident_mark(cells)
    if mark is not None:
        return mark
    row = next((row for row, cell in enumerate(cells) if _MARK_BEFORE_DIGIT.search(cell)), None)
    if row is None:
        return None
    mark = evidence.elsewhere or _likely_mark(cells, cells[row], evidence.delimiter)
    if mark is None:
        raise column.refusal(
            row, "where the mark may be decimal or thousands; pass --decimal . or --decimal ,"
        )
    if "," in cells[row] or mark == ",":
        role = "decimal mark" if mark in cells[row] else "thousands separator"
        notes.append(
            f"In {cells[row]!r} on line {column.lines[row]} the mark was read as a {role}; "
            "--decimal can change that."
        )
    return mark


def _likely_mark(cells: list[str], example: str, delimiter: str | None) -> str | None:
    """For a column in which each mark has exactly three digits after it."""
    if delimiter in (",", None):
        return "."
    written = "." if "." in example else ","
    numbers = filter(None, map(_parse_formatted, cells))
    bare_lengths = sorted(len(number.digits) for number in numbers if number.digits.isdecimal())
    if bare_lengths and bare_lengths[len(bare_lengths) // 2] == 3:
        # 963 beside 1.120 is on one scale only if the mark groups thousands.
        return "," if written == "." else "."
    # Semicolons go with decimal commas, and other delimiters with points.
    usual = "," if delimiter == ";" else "."
    return written if written == usual else None


def _respell(
    texts: list[str], rows: Sequence[int], column: TextColumn, mark: str | None, notes: list[str]
) -> None:
    """Put the plain spelling of each of these rows into `texts`."""
    first_row_of_unit: dict[str, int] = {}
    for row in rows:
        number = _parse_formatted(column.cells[row])
        if number is None:
            continue
        if not _DIGITS[mark or "."].fullmatch(number.digits):
            raise column.refusal(
                row, f"but its decimal mark is {mark!r} elsewhere; mend it, or see --decimal"
            )
        texts[row] = number.plain(mark or ".")
        if number.unit:
            first_row_of_unit.setdefault(number.unit, row)
    if len(first_row_of_unit) > 1:
        first, second, *_ = first_row_of_unit
        raise column.refusal(first_row_of_unit[second], f"but {first} elsewhere; use one unit")
    if "%" in first_row_of_unit:
        notes.append(f"Column {column.name!r} is in percent, and was left so.")
