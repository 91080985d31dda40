"""Pieces of a page. Whatever text goes in stays text."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Callable, Iterable, Sequence
from html import escape
from importlib.resources import files
from typing import TYPE_CHECKING

from timegrain._base.errors import import_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Nothing on the page may run, or load from elsewhere.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_PICTURE_WIDTH = 9


def element(tag: str, text: object, css_class: str = "") -> str:
    """One element that holds text."""
    attribute = f" class={css_class!r}" if css_class else ""
    return f"<{tag}{attribute}>{escape(str(text))}</{tag}>"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table, which scrolls sideways if it is too wide."""
    lines = ["".join(element("th", name) for name in header)]
    lines += ["".join(element("td", cell) for cell in row) for row in rows]
    return f"<div class='table'><table><tr>{'</tr><tr>'.join(lines)}</tr></table></div>"


def picture(
    description: str, layout: str, height: float, draw: Callable[[dict[str, Axes]], object]
) -> str:
    """An embedded image. `draw` gets the axes of a mosaic. It leaves no figure open in pyplot."""
    import_extra("matplotlib", "a report with pictures", "plot")
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    # Text stays text, and the fixed salt makes the same figure the same bytes.
    settings = rc_context(
        {"svg.fonttype": "none", "svg.hashsalt": "timegrain", "text.usetex": False}
    )
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    with settings, warnings.catch_warnings(), io.BytesIO() as file:
        # The browser draws the text, with whatever fonts that needs.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((_PICTURE_WIDTH, height), layout="constrained")
        draw(figure.subplot_mosaic(layout))
        figure.savefig(file, format="svg", metadata=no_metadata)
        data = base64.b64encode(file.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'


def styled(parts: Iterable[str]) -> str:
    """The parts with their style sheet, fit to stand inside another page."""
    style = files("timegrain._views.html").joinpath("style.css").read_text("utf-8")
    return "\n".join([f"<div class='timegrain'><style>{style}</style>", *parts, "</div>"])


def page(title: str, parts: Iterable[str]) -> str:
    """A whole page that needs no other file."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{element('title', title)}</head>\n<body>{styled(parts)}</body></html>\n"
    )
