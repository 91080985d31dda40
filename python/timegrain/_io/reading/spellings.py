"""The ways in which one number, or a gap in its place, is written."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_GAPS = {"", "na", "n/a", "n.a.", "n.a", "#n/a", "nan", "null", "none", "nd", "n.d.", "\\n", "<na>"}
# Dots, dashes, stars and the like; Eurostat's colon with its flags; and a spreadsheet's errors.
_GAP_SIGNS = re.compile(r"[-.…–—*?_/·]+|#{2,}|: ?\(?[a-z@]{0,4}\)?|#[A-Z/01]{3,9}[!?]")
# These might name a column, so they are gaps only among numbers.
_GAP_CODES = re.compile(
    r"[xXcFM]|MM|NC|n[./]?[cdesvp]\.?|missing|[(\[](?:[A-Za-z./]{1,4}|[-*:])[)\]]"
)
ROUNDING = 1e-3
"""Each value is rounded, so their sum may miss the total by this share."""
FORMULA = "#FORMULA!"
"""Stands for a formula whose value the workbook does not hold."""

_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[^\w\s.,'+()<>*#-]|USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|INR|CNY"
    r"|BRL|ZAR|Rs\.?|kr\.?|zł|Kč)"
)
_MULTIPLE = r"(?:[KkMmBT]|[mbt]n|Mio\.?|Mrd\.?|Tsd\.?)"
# Such as -$1,200.50, (1.200,50 €), 12- or $1.2M.
_FORMATTED = re.compile(
    rf"(?P<unit_outside>{_CURRENCY})? ?(?P<open>\()? ?(?P<sign>[+-])?"
    rf" ?(?P<unit_inside>{_CURRENCY})? ?(?P<sign_inside>-)?"
    rf"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.]?)(?P<exponent>[eE][+-]?[0-9]+)?"
    rf"(?P<multiple> ?{_MULTIPLE})?"
    rf" ?(?P<unit_after>{_CURRENCY})? ?(?P<sign_after>-)?(?(open)\)) ?(?P<unit_last>{_CURRENCY})?"
)
# For each decimal mark, the digits that can go with it. India groups all but three in twos.
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}' ])"
        rf"(?:[0-9]{{2,3}}\1)*[0-9]{{3}})(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_BEFORE = re.compile(r"(?P<bound>[<>]=?|[≤≥~]) ?|(?P<flag>[pre] ?|\*+ ?|\([A-Za-z]\) ?)(?=[-\d])")
_SIGNS_AFTER = re.compile(
    r"(?: ?(?:[*†‡#]++|[(\[][\w ,.]{1,12}[)\]])|(?<![a-z])[⁰¹²³⁴-⁹]++⁾?| [\dpre]\)| \d/)+$"
)
_LETTERS_AFTER = re.compile(
    r"(?<=[\d.%)]) ?(?P<letters>[°µ]?[^\W\d]{1,5}(?:/[^\W\d]{1,3})?[²³]?|°)$"
)
_RESPELLINGS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\u200e": None})
_UNIT_GROUPS = ("unit_outside", "unit_inside", "unit_after", "unit_last")
_SIGN_GROUPS = ("open", "sign", "sign_inside", "sign_after")
# No double is longer when it is written out.
_LONGEST_NUMBER = 400
_NUMBERS_REMEMBERED = 4096


class WrittenNumber(NamedTuple):
    """The parts of a number as it is written."""

    sign: int
    digits: str
    """With their marks."""
    exponent: str = ""
    unit: str = ""
    """A currency or a percent sign."""
    letters: str = ""
    """After it, with any space before them: a multiple, a flag or a unit, as its column shows."""
    flag: str = ""
    """One that can be nothing else."""
    bound: str = ""

    @property
    def is_marked(self) -> bool:
        """Whether it has what a heading such as "3M" might have too."""
        return bool(self.letters or self.flag or self.bound)

    @property
    def possible_marks(self) -> str:
        """Those that could be its decimal mark."""
        return "".join(mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(self.digits))


def is_gap_sign(cell: str) -> bool:
    """Whether it is empty, or means a missing value wherever it stands."""
    return cell.lower() in _GAPS or bool(_GAP_SIGNS.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Whether it means a missing value among numbers."""
    return is_gap_sign(cell) or bool(_GAP_CODES.fullmatch(cell))


def is_plain(cell: str) -> bool:
    """Whether it is a number as a program writes it."""
    return bool(_PLAIN.fullmatch(cell))


@lru_cache(_NUMBERS_REMEMBERED)
def written_number(cell: str) -> WrittenNumber | None:
    """None unless it is a number in some spelling."""
    if len(cell) > _LONGEST_NUMBER or not any(map(str.isdecimal, cell)):
        return None
    number = _unmarked(cell)
    if number is not None:
        return number
    if cell.startswith("[") and cell.endswith("]"):
        number = _unmarked(cell[1:-1])
        return None if number is None else number._replace(flag="[]")
    before = _BEFORE.match(cell)
    cell = cell[before.end() :] if before else cell
    signs = _SIGNS_AFTER.search(cell)
    cell = cell[: signs.start()] if signs else cell
    number = _unmarked(cell)
    after = _LETTERS_AFTER.search(cell)
    if number is None and after:
        number = _unmarked(cell[: after.start()])
        number = number and number._replace(letters=after[0])
    if number is None:
        return None
    flag = (before and before["flag"]) or (signs and signs[0]) or ""
    return number._replace(flag=flag.strip(), bound=(before and before["bound"]) or "")


def rough_value(cell: str) -> float:
    """Without knowing the decimal mark of its column; 0 if it is no number."""
    number = written_number(cell)
    if number is None:
        return 0
    whole, _, fraction = number.digits.partition(number.possible_marks[0])
    return number.sign * float(re.sub(r"\D", "", f"0{whole}") + "." + fraction)


def _unmarked(cell: str) -> WrittenNumber | None:
    # Normalising would make a digit of a square, or of the mark of a footnote.
    if not cell.isascii() and not any(mark.isdigit() and not mark.isdecimal() for mark in cell):
        cell = unicodedata.normalize("NFKC", cell)
    # Spreadsheets write '12 and ="12" for a number that is to stay text.
    cell = cell.translate(_RESPELLINGS).removeprefix("'").removeprefix('="').removesuffix('"')
    match = _FORMATTED.fullmatch(cell)
    if match is None:
        return None
    units = [match[group] for group in _UNIT_GROUPS if match[group]]
    signs = [match[group] for group in _SIGN_GROUPS if match[group]]
    if len(units) > 1 or len(signs) > 1 or not all(map(_is_unit, units)):
        return None
    sign = 1 if signs in ([], ["+"]) else -1
    exponent = match["exponent"] or ""
    number = WrittenNumber(sign, match["digits"], exponent, "".join(units), match["multiple"] or "")
    return number if number.possible_marks else None


def _is_unit(text: str) -> bool:
    """Whether it is a percent sign, or the sign or the code of a currency."""
    return len(text) > 1 or text == "%" or unicodedata.category(text) == "Sc"
