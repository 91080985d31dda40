"""Reading a column of numbers as people write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from timegrain._checks import shown
from timegrain._errors import InputError
from timegrain._series import Floats

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "nd", "\\n", "<na>"}
_MISSING |= {".", "..", "...", "…", ":", "-", "--", "–", "—"}
_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_UNIT = r"(?:[A-Z]{0,2}\$|[^\w\s.,'+()-]|USD|EUR|GBP|CHF|JPY|CAD|AUD|kr\.?|zł|Kč)"
_DRESSED = re.compile(
    rf"(?P<a>{_UNIT})? ?(?P<open>\()? ?(?P<b>[+-])? ?(?P<c>{_UNIT})? ?(?P<d>-)?"
    rf"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.]?)(?P<power>[eE][+-]?[0-9]+)?"
    rf" ?(?P<e>{_UNIT})? ?(?P<f>-)?(?(open)\)) ?(?P<g>{_UNIT})?"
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


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


@lru_cache(4096)
def _parts(cell: str) -> tuple[str, str, str, str] | None:
    """The sign, the digits with their marks, any exponent, and any unit."""
    cell = unicodedata.normalize("NFKC", cell) if not cell.isascii() and "²" not in cell else cell
    cell = cell.translate(_SPELLINGS).removeprefix("'").removeprefix('="').removesuffix('"')
    if len(cell) > 400 or not (match := _DRESSED.fullmatch(cell)):
        return None
    units = [match[name] for name in "aceg" if match[name]]
    signs = [match[name] for name in ("open", "b", "d", "f") if match[name]]
    known = all(
        len(unit) > 1 or unit == "%" or unicodedata.category(unit) == "Sc" for unit in units
    )
    if len(units) > 1 or len(signs) > 1 or not known or not _marks(match["digits"]):
        return None
    return "-" * (signs not in ([], ["+"])), match["digits"], match["power"] or "", "".join(units)


def _marks(digits: str) -> str:
    """Those that could be its decimal mark."""
    return "".join(mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(digits))


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _parts(cell))


def evident_mark(cells: Sequence[str]) -> str | None:
    """The decimal mark, if some cell allows only one."""
    found = (_marks(parts[1]) for parts in map(_parts, cells) if parts)
    return next((marks for marks in found if len(marks) == 1), None)


def read_numbers(
    name: str,
    cells: list[str],
    lines: Sequence[int],
    marks: tuple[str | None, str | None, str | None],
    notes: list[str],
) -> Floats:
    """`marks` are the decimal mark that the user gave, the one that other columns show, and the
    file's delimiter."""
    given, elsewhere, delimiter = marks

    def refuse(row: int, cause: str) -> InputError:
        return InputError(
            f"column {name!r} holds {shown(cells[row])} on line {lines[row]}, {cause}"
        )

    odd = [row for row, cell in enumerate(cells) if not _PLAIN.fullmatch(cell)]
    dressed = [row for row in odd if not is_missing(cells[row])]
    for row in dressed:
        if not _parts(cells[row]):
            raise refuse(row, "which is no number; mend it, or choose other columns with --column")
    standard = not dressed and delimiter in (",", None)
    mark = given or ("." if standard else evident_mark(cells))
    if (
        mark is None
        and (row := next((t for t, cell in enumerate(cells) if re.search(r"[.,]\d", cell)), -1))
        >= 0
    ):
        mark = elsewhere or _likely_mark(cells, cells[row], delimiter)
        if mark is None:
            raise refuse(
                row, "where the mark may be decimal or thousands; pass --decimal . or --decimal ,"
            )
        if "," in cells[row] or mark == ",":
            role = "decimal mark" if mark in cells[row] else "thousands separator"
            notes.append(
                f"In {cells[row]!r} on line {lines[row]} the mark was read as a {role}; "
                "--decimal can change that."
            )

    texts, units = cells.copy(), dict[str, int]()
    for row in odd:
        texts[row] = "nan"
    for row in range(len(cells)) if mark == "," else dressed:
        if parts := _parts(cells[row]):
            sign, digits, power, unit = parts
            if not _DIGITS[mark or "."].fullmatch(digits):
                raise refuse(
                    row, f"but its decimal mark is {mark!r} elsewhere; mend it, or see --decimal"
                )
            texts[row] = (
                sign
                + re.sub(r"[^0-9,]" if mark == "," else r"[^0-9.]", "", digits).replace(",", ".")
                + power
            )
            units.setdefault(unit, row)
    units.pop("", None)
    if len(units) > 1:
        raise refuse(list(units.values())[1], f"but {next(iter(units))} elsewhere; use one unit")
    if "%" in units:
        notes.append(f"Column {name!r} is in percent, and was left so.")
    values = np.array(texts, dtype=float)
    if np.isinf(values).any():
        raise refuse(int(np.isinf(values).argmax()), "which is too large; mend it")
    return values


def _likely_mark(cells: list[str], example: str, delimiter: str | None) -> str | None:
    """For a column in which each mark has exactly three digits after it."""
    own, other = ".," if "." in example else ",."
    if delimiter in (",", None):
        return "."
    bare = [len(parts[1]) for parts in map(_parts, cells) if parts and parts[1].isdecimal()]
    if bare and sorted(bare)[len(bare) // 2] == 3:
        # 963 beside 1.120 is on one scale only if the mark groups thousands.
        return other
    return own if (own == ",") == (delimiter == ";") else None
