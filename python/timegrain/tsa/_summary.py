"""Tables of results, as text, HTML and CSV."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any


def cell(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.4f}" if value == 0 or 1e-3 <= abs(value) < 1e7 else f"{value:.3g}"


class Table:
    """Rows of cells, in `data`. The first row holds the headings, if it is `headed`."""

    def __init__(self, rows: Iterable[Sequence[Any]], title: str = "", headed: bool = True) -> None:
        self.data = [[cell(value) for value in row] for row in rows]
        self.title, self._headed = title, headed

    def __iter__(self) -> Iterator[list[str]]:
        return iter(self.data)

    def as_text(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.data, strict=True)]
        lines = []
        for row in self.data:
            left = [i == 0 or (i % 2 == 0 and not self._headed) for i in range(len(row))]
            cells = zip(row, widths, left, strict=True)
            lines.append("   ".join(c.ljust(w) if first else c.rjust(w) for c, w, first in cells))
        if self._headed:
            lines.insert(1, "-" * len(lines[0]))
        return "\n".join([self.title] * bool(self.title) + [line.rstrip() for line in lines])

    def as_html(self) -> str:
        from html import escape

        rows = [f"<caption>{escape(self.title)}</caption>"] * bool(self.title)
        for i, row in enumerate(self.data):
            tag = "th" if self._headed and i == 0 else "td"
            rows.append(f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in row)}</tr>")
        return f"<table>{''.join(rows)}</table>"

    def as_csv(self) -> str:
        from timegrain._io.writing import as_csv

        return as_csv(self.data)

    __str__ = __repr__ = as_text
    _repr_html_ = as_html


class Summary:
    """Several `tables`."""

    def __init__(self, *tables: Table) -> None:
        self.tables = list(tables)

    def as_text(self) -> str:
        return "\n\n".join(table.as_text() for table in self.tables)

    def as_html(self) -> str:
        return "\n".join(table.as_html() for table in self.tables)

    def as_csv(self) -> str:
        return "\n".join(table.as_csv() for table in self.tables)

    __str__ = __repr__ = as_text
    _repr_html_ = as_html


def facts(title: str, entries: Mapping[str, Any]) -> Table:
    """Named figures, in two columns."""
    pairs = [(f"{name}:", value) for name, value in entries.items()]
    half = (len(pairs) + 1) // 2
    rows = zip(pairs[:half], [*pairs[half:], ("", "")], strict=False)
    return Table([(*left, *right) for left, right in rows], title, headed=False)
