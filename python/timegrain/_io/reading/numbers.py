"""Reading a column of numbers as people write them."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.cells import Cells, NumberForm, count_digits
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading.kinds import in_each_row
from timegrain._io.reading.spellings import (
    WrittenNumber,
    is_gap_sign,
    is_missing,
    is_plain,
    written_number,
)
from timegrain._io.reading.suffixes import Meaning, meanings

if TYPE_CHECKING:
    from collections.abc import Callable

    from timegrain._base.types import Floats

_MARK_BEFORE_DIGIT = re.compile(r"[.,]\d")
_ACCOUNTING_ZERO = re.compile(r"[$€£¥]\s*-|-\s*[$€£¥]")
_FEW_THOUSANDS = re.compile(r"-?[1-9][0-9]?\.[0-9]{3}")
_BELOW_THOUSAND = re.compile(r"-?[0-9]{1,3}")
_DOUBTFUL_MARK = "where the mark may be decimal or thousands; pass --decimal . or --decimal ,"
_GAP = NumberForm(np.nan)
_NOT_BARE = NumberForm(np.inf)
# The number of each shape that is no gap, by the shape's code.
_Numbers = dict[int, WrittenNumber]


class MarkEvidence(NamedTuple):
    """What is known of the decimal mark from outside a column."""

    given: str | None
    """By the user."""
    elsewhere: str | None
    """The one that other columns show."""
    delimiter: str | None
    """The file's."""


@dataclass(frozen=True)
class TextColumn:
    """A column's cells, and a function that gives the line of a row."""

    name: str
    cells: Cells
    line: Callable[[int], int]

    def refusal(self, row: int, cause: str) -> InputError:
        """The error for one cell."""
        cell = quoted(self.cells.text(row))
        return InputError(f"column {self.name!r} holds {cell} on line {self.line(row)}, {cause}")

    def first_of(self, shape: int) -> int:
        """The first row that has the shape of this code."""
        return self.cells.shapes.first_row(shape)

    def example(self, shape: int) -> str:
        """A cell that has the shape of this code, in quotes."""
        return quoted(self.cells.text(self.first_of(shape)))


def evident_marks(cells: Cells) -> list[str]:
    """Each decimal mark that is the only one which some cell allows, as they first appear."""
    numbers = filter(None, map(written_number, cells.shapes.texts))
    marks = dict.fromkeys(number.possible_marks for number in numbers)
    return [mark for mark in marks if len(mark) == 1]


def read_numbers(column: TextColumn, evidence: MarkEvidence, notes: list[str]) -> Floats:
    """The values, with NaN for a missing one."""
    column = _with_zeros_written(_with_ascii_digits(column), notes)
    numbers = _written_numbers(column)
    mark = _decimal_mark(column, numbers, evidence, notes) or "."
    suffixes = {number.letters for number in numbers.values()}
    meaning = meanings(suffixes - {""}, is_any_bare="" in suffixes) | {"": Meaning()}
    _check_units(column, numbers, meaning, notes)
    forms = [_GAP] * len(column.cells.shapes.texts)
    for shape, number in numbers.items():
        if mark not in number.possible_marks:
            cause = f"but its decimal mark is {mark!r} elsewhere; mend it, or see --decimal"
            raise column.refusal(column.first_of(shape), cause)
        forms[shape] = _form(number, mark, meaning[number.letters])
    values = column.cells.numbers(forms)
    if np.isinf(values).any():
        raise column.refusal(int(np.isinf(values).argmax()), "which is too large; mend it")
    notes += _notes_on_marks(column, numbers, meaning)
    return values


def read_bare_numbers(columns: list[Cells], evidence: MarkEvidence) -> list[Floats | None]:
    """Many columns at once, with None for each that needs the care of `read_numbers`."""
    cells = Cells.chained(columns)
    mark = evidence.given or evidence.elsewhere or "."
    forms = [_bare_form(shape, mark, evidence) or _NOT_BARE for shape in cells.shapes.texts]
    values = cells.numbers(forms).reshape(len(columns), -1)
    is_read = ~in_each_row(np.isinf(values))
    return [each if is_bare else None for each, is_bare in zip(values, is_read, strict=True)]


def _bare_form(shape: str, mark: str, evidence: MarkEvidence) -> NumberForm | None:
    """None unless the shape has one meaning, whatever else its column holds."""
    if is_gap_sign(shape):
        return None if shape.startswith("#") else _GAP
    number = written_number(shape) if shape.isascii() else None
    if number is None or number.is_marked or number.unit or mark not in number.possible_marks:
        return None
    is_doubtful = len(number.possible_marks) > 1 and not number.digits.isdecimal()
    is_of_a_program = mark == "." and evidence.delimiter in (",", None) and is_plain(shape)
    if is_doubtful and not evidence.given and not is_of_a_program:
        return None
    return _form(number, mark, Meaning())


def _with_ascii_digits(column: TextColumn) -> TextColumn:
    def has_other_digits(cell: str) -> bool:
        return not cell.isascii() and any(mark.isdecimal() and not mark.isascii() for mark in cell)

    def in_ascii(cell: str) -> str:
        return re.sub(r"\d", lambda digit: str(unicodedata.decimal(digit[0])), cell)

    if not any(map(has_other_digits, column.cells.shapes.texts)):
        return column
    return TextColumn(column.name, column.cells.mapped(in_ascii), column.line)


def _with_zeros_written(column: TextColumn, notes: list[str]) -> TextColumn:
    """A spreadsheet's accounting format writes zero as a dash beside the currency."""
    zeros = [i for i, x in enumerate(column.cells.shapes.texts) if _ACCOUNTING_ZERO.fullmatch(x)]
    if not zeros:
        return column
    example = column.example(zeros[0])
    notes.append(f"In column {column.name!r}, {example} was read as zero, unless --na names it.")
    cells = column.cells.mapped(lambda cell: "0" if _ACCOUNTING_ZERO.fullmatch(cell) else cell)
    return TextColumn(column.name, cells, column.line)


def _written_numbers(column: TextColumn) -> _Numbers:
    numbers = {}
    for code, shape in enumerate(column.cells.shapes.texts):
        number = written_number(shape)
        if number is not None:
            numbers[code] = number
        elif not is_missing(shape):
            raise column.refusal(
                column.first_of(code),
                f"which is no number; mend it, pass --na {column.example(code)} if it is a gap, "
                "or choose other columns with --column",
            )
    return numbers


def _form(number: WrittenNumber, mark: str, meaning: Meaning) -> NumberForm:
    factor: float = number.sign * meaning.sign * meaning.factor
    if _is_upper_limit(number):
        factor /= 2
    return NumberForm(
        factor,
        mantissa_length=count_digits(number.digits),
        power=meaning.power - count_digits(number.digits.partition(mark)[2]),
        exponent_length=count_digits(number.exponent),
        exponent_sign=-1 if "-" in number.exponent else 1,
    )


def _is_upper_limit(number: WrittenNumber) -> bool:
    """As in "<1", which is taken to lie midway between that and zero."""
    return number.bound.startswith(("<", "≤")) and number.sign > 0


def _decimal_mark(
    column: TextColumn, numbers: _Numbers, evidence: MarkEvidence, notes: list[str]
) -> str | None:
    """None if no cell has a mark."""
    if evidence.given:
        return evidence.given
    shapes = column.cells.shapes.texts
    if evidence.delimiter in (",", None) and all(is_plain(shapes[code]) for code in numbers):
        if evidence.delimiter and evidence.elsewhere != ".":
            _refuse_grouping_points(column, numbers)
        return "."
    evident = evident_marks(column.cells)
    if evident:
        return evident[0]
    marked = next((x for x in numbers if _MARK_BEFORE_DIGIT.search(numbers[x].digits)), None)
    if marked is None:
        return None
    row = column.first_of(marked)
    digits = numbers[marked].digits
    mark = evidence.elsewhere or _likely_mark(column, numbers, digits, evidence.delimiter)
    if mark is None:
        raise column.refusal(row, _DOUBTFUL_MARK)
    if "," in digits or mark == ",":
        role = "decimal mark" if mark in digits else "thousands separator"
        notes.append(
            f"In {column.example(marked)} on line {column.line(row)} the mark was read as a "
            f"{role}; --decimal can change that."
        )
    return mark


def _refuse_grouping_points(column: TextColumn, numbers: _Numbers) -> None:
    """963 beside 1.120 is on one scale only if the point groups thousands."""
    shapes = column.cells.shapes
    grouped = [code for code in numbers if _FEW_THOUSANDS.fullmatch(shapes.texts[code])]
    bare = [code for code in numbers if _BELOW_THOUSAND.fullmatch(shapes.texts[code])]
    has_hundreds = any(len(numbers[code].digits) == 3 for code in bare)
    if grouped and has_hundreds and len(grouped) + len(bare) == len(numbers):
        raise column.refusal(column.first_of(grouped[0]), _DOUBTFUL_MARK)


def _likely_mark(
    column: TextColumn, numbers: _Numbers, example: str, delimiter: str | None
) -> str | None:
    """For a column in which each mark has exactly three digits after it."""
    if delimiter in (",", None):
        return "."
    written = "." if "." in example else ","
    counts = np.bincount(column.cells.shapes.codes)
    bare = [code for code, number in numbers.items() if number.digits.isdecimal()]
    bare_lengths = np.sort(np.repeat([len(numbers[code].digits) for code in bare], counts[bare]))
    if bare and bare_lengths[len(bare_lengths) // 2] == 3:
        # 963 beside 1.120 is on one scale only if the mark groups thousands.
        return "," if written == "." else "."
    # Semicolons go with decimal commas, and other delimiters with points.
    usual = "," if delimiter == ";" else "."
    return written if written == usual else None


def _check_units(
    column: TextColumn, numbers: _Numbers, meaning: dict[str, Meaning], notes: list[str]
) -> None:
    first_shape_of_unit: dict[str, int] = {}
    for shape, number in numbers.items():
        first_shape_of_unit.setdefault(number.unit + meaning[number.letters].unit, shape)
    has_bare = first_shape_of_unit.pop("", None) is not None
    if len(first_shape_of_unit) > 1:
        first, second, *_ = first_shape_of_unit
        row = column.first_of(first_shape_of_unit[second])
        raise column.refusal(row, f"but {first} elsewhere; use one unit")
    for unit, shape in first_shape_of_unit.items():
        has_letters = bool(meaning[numbers[shape].letters].unit)
        if has_letters and has_bare and _is_rare(column, numbers, unit, meaning):
            cause = f"and no other has that unit; mend it, or pass --na {column.example(shape)}"
            raise column.refusal(column.first_of(shape), cause)
        if unit == "%":
            notes.append(f"Column {column.name!r} is in percent, and was left so.")
        elif has_letters:
            notes.append(f"Column {column.name!r} is in {unit}, and was left so.")


def _is_rare(column: TextColumn, numbers: _Numbers, unit: str, meaning: dict[str, Meaning]) -> bool:
    """Whether most numbers lack the unit, which may then be a slip, or a multiple."""
    counts = np.bincount(column.cells.shapes.codes)
    with_unit = [code for code, number in numbers.items() if meaning[number.letters].unit]
    return bool(2 * counts[with_unit].sum() < counts[list(numbers)].sum())


def _notes_on_marks(
    column: TextColumn, numbers: _Numbers, meaning: dict[str, Meaning]
) -> list[str]:
    first_shape_of_note: dict[str, int] = {}
    for shape, number in numbers.items():
        suffix = meaning[number.letters]
        treatments = {
            "was read without its flag": number.flag or suffix.is_flag,
            "was multiplied out": suffix.power or suffix.factor != 1,
            "was read as negative": suffix.sign < 0,
            "was read as half its limit, unless --na names it": _is_upper_limit(number),
            "was read as its limit": number.bound and not _is_upper_limit(number),
        }
        for treatment in filter(treatments.get, treatments):
            first_shape_of_note.setdefault(treatment, shape)
    return [
        f"In column {column.name!r}, a value such as {column.example(shape)} {treatment}."
        for treatment, shape in first_shape_of_note.items()
    ]
