"""Pieces of a page. Whatever text goes in stays text."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Callable, Iterable, Sequence
from html import escape
from importlib.resources import files
from typing import Any

# Nothing on the page may run, or load from elsewhere.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def element(tag: str, text: Any, kind: str = "") -> str:
    return f"<{tag}{f' class={kind!r}' * bool(kind)}>{escape(str(text))}</{tag}>"


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = ["".join(element("th", name) for name in header)]
    lines += ["".join(element("td", cell) for cell in row) for row in rows]
    return f"<div class='table'><table><tr>{'</tr><tr>'.join(lines)}</tr></table></div>"


def picture(description: str, layout: str, height: float, draw: Callable[[Any], object]) -> str:
    """`draw` gets the axes of a mosaic. It leaves no figure open in pyplot."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "timegrain", "text.usetex": False}
    with rc_context(settings), warnings.catch_warnings(), io.BytesIO() as file:
        # The browser draws the text, with whatever fonts that needs.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((9, height), layout="constrained")
        draw(figure.subplot_mosaic(layout))
        figure.savefig(
            file, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
        data = base64.b64encode(file.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'


def styled(parts: Iterable[str]) -> str:
    style = files("timegrain._html").joinpath("style.css").read_text("utf-8")
    return "\n".join([f"<div class='timegrain'><style>{style}</style>", *parts, "</div>"])


def page(title: str, parts: Iterable[str]) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{element('title', title)}</head>\n<body>{styled(parts)}</body></html>\n"
    )
