"""What the user says of a file."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    """Each is the flag of that name. None leaves it to be inferred."""

    column: list[str] | None = None
    time: str | None = None
    id: str | None = None
    weights: str | None = None
    sheet: str | None = None
    table: int | None = None
    header: int | None = None
    layout: str | None = None
    grain: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    na: list[str] | None = None
    day_first: bool | None = None
    year: int | None = None
    undated: str | None = None
    repeats: str | None = None
    absent: str | None = None
    is_aggregated: bool = False
    """No flag: the command adds up the rows of longer periods."""


CHOICES = {
    "layout": ("down", "across", "grid"),
    "grain": ("year", "half", "quarter", "month", "week", "day"),
    "decimal": (".", ","),
    "undated": ("skip", "ditto"),
    "repeats": ("sum", "mean", "last", "first"),
    "absent": ("gap", "zero"),
}
"""The values of each option that has only a few."""
