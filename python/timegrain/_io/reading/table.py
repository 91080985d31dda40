"""A table with a row for each time, whichever way it lay in its file."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from timegrain._base.cells import Cells
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._io.reading.axes import SAMPLE
from timegrain._io.reading.kinds import kind_of, kinds_of
from timegrain._io.reading.spellings import is_missing

if TYPE_CHECKING:
    from timegrain._base.types import Flags, Integers
    from timegrain._io.reading.header import Header
    from timegrain._io.reading.sheet import Origin, Sheet

FEWEST_AT_ONCE = 20
"""Taking columns together saves each about 0.2 ms, and copies the positions of its cells."""
_MOST_NAMES_LISTED = 30
# How many of a column's sampled cells are of each kind. A column is asked for them many times.
_KIND_COUNTS: WeakKeyDictionary[Cells, dict[int, int]] = WeakKeyDictionary()


class Column(NamedTuple):
    """The cells of a column, and what stands above them."""

    name: str
    cells: Cells
    labels: tuple[str, ...] = ()
    """One from each row of the header."""
    is_named: bool = True

    @property
    def varies(self) -> bool:
        """Whether its cells are not all the same."""
        return any(len(x.distinct.texts) > 1 for x in (self.cells.sample(SAMPLE), self.cells))

    def share(self, wanted: int) -> float:
        """Of a sample of the cells that are not missing, those of these kinds."""
        counts = _KIND_COUNTS.get(self.cells)
        if counts is None:
            counts = _count_kinds(self.cells)
            _KIND_COUNTS[self.cells] = counts
        found = sum([count for kind, count in counts.items() if kind & wanted])
        return found / sum(counts.values()) if found else 0.0


def count_kinds_at_once(columns: list[Column]) -> None:
    """Do ahead what `share` would do for each, which in a wide table is several times faster."""
    if len(columns) < FEWEST_AT_ONCE or not len(columns[0].cells):
        return
    samples = Cells.chained([column.cells.sample(SAMPLE) for column in columns])
    codes, shapes = samples.shapes
    kinds = np.array([-1 if is_missing(shape) else kind_of(shape) for shape in shapes], np.int16)
    by_column = kinds.take(codes).reshape(len(columns), -1)
    counts = {kind: (by_column == kind).sum(axis=1).tolist() for kind in set(kinds.tolist()) - {-1}}
    for i, column in enumerate(columns):
        own = {kind: each[i] for kind, each in counts.items() if each[i]}
        if own:
            _KIND_COUNTS[column.cells] = own


def _count_kinds(cells: Cells) -> dict[int, int]:
    """Of a sample of the cells that are not missing."""
    present = cells.sample(SAMPLE)
    is_present = ~present.shapes.where(is_missing)
    if not is_present.any() and len(present) < len(cells):
        present = cells[cells.filled].sample(SAMPLE)
        is_present = ~present.shapes.where(is_missing)
    return Counter(kinds_of(present)[is_present].tolist())


@dataclass(frozen=True)
class Table:
    """Columns of text, and the line of each row."""

    columns: list[Column]
    lines: Integers
    origin: Origin
    is_across: bool = False
    """Whether its columns were the file's rows."""
    label_names: tuple[str, ...] = ()
    """In a table that was turned, the names of the columns that gave the labels."""
    title: str = ""
    remarks: list[str] = field(default_factory=list)
    """The text of the rows around it."""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def taken(self, rows: Integers | Flags) -> Table:
        """Only these rows."""
        columns = [column._replace(cells=column.cells[rows]) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def followed_by(self, others: list[Table]) -> Table:
        """With the rows of other tables, whose columns are matched by their names."""
        if not others:
            return self
        tables = [self, *others]
        by_name = {column.name: column for table in tables for column in table.columns}
        columns = [
            column._replace(cells=Cells.chained([table._cells_named(name) for table in tables]))
            for name, column in by_name.items()
        ]
        return replace(self, columns=columns, lines=np.concatenate([x.lines for x in tables]))

    def _cells_named(self, name: str) -> Cells:
        """Empty ones, if it has no such column."""
        nothing = self.columns[0].cells.emptied(np.ones(len(self.lines), bool))
        return next((column.cells for column in self.columns if column.name == name), nothing)

    def matches(self, name: str) -> list[int]:
        """The columns of this name, in any case if that is enough; or else label, or position."""
        wanted = " ".join(name.split())
        for fold in (str, str.casefold):
            found = [i for i, each in enumerate(self.names) if fold(each) == fold(wanted)]
            if found:
                return found
        labelled = [
            i
            for i, column in enumerate(self.columns)
            if wanted and wanted.casefold() in map(str.casefold, column.labels)
        ]
        is_position = wanted in map(str, range(1, len(self.columns) + 1))
        return labelled or ([int(wanted) - 1] if is_position else [])

    def find(self, name: str, flag: str) -> int:
        """The one column that a flag names."""
        matches = self.matches(name)
        if len(matches) != 1:
            raise self.not_found(name, flag, "names several columns" if matches else None)
        return matches[0]

    def find_listed(self, listing: str, flag: str) -> list[int]:
        """The column of this name, or else those whose names it lists with commas between them."""
        listed = [listing] if self.matches(listing) else listing.split(",")
        return list(dict.fromkeys(self.find(name, flag) for name in listed))

    def not_found(self, name: str, flag: str, cause: str | None = None) -> InputError:
        """The error for a flag whose column cannot be found."""
        listed = listing_of([*self.label_names, *self.names] if flag == "--id" else self.names)
        return InputError(f"{flag} {name!r} {cause or 'is not a column'}; the file has {listed}")


def listing_of(names: list[str]) -> str:
    """The first of some names, in quotes."""
    listed = ", ".join(map(quoted, names[:_MOST_NAMES_LISTED]))
    return f"{listed}, ..." if len(names) > _MOST_NAMES_LISTED else listed


def columns_of(body: Sheet, header: Header, kept: Flags) -> list[Column]:
    """Those that are `kept`. One without a name of its own is known by its position."""
    positions = np.flatnonzero(kept).tolist()
    counts = Counter(header.names[i] for i in positions)
    columns = []
    for number, i in enumerate(positions, 1):
        written = header.names[i]
        name = f"{written} ({number})" if counts[written] > 1 else written
        labels = (*(level[i] for level in header.levels), written)
        columns.append(
            Column(name if written else f"column {number}", body.column(i), labels, bool(written))
        )
    return columns
