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
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    repeats: str | None = None
