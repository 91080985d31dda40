"""The names of a long frame's columns."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError


class ColumnNames(NamedTuple):
    """Each is the argument of that name."""

    id: str
    time: str
    value: str
    weights: str | None = None

    @property
    def used(self) -> list[str]:
        """Those that the frame must have."""
        return [name for name in self if name is not None]

    def check(self, present: list[Hashable]) -> None:
        """Refuse names that are not those of different columns among the `present`."""
        for argument, name in self._asdict().items():
            if argument == "weights" and name is None:
                continue
            if not isinstance(name, str) or present.count(name) != 1:
                raise InputError(
                    f"{argument}={quoted(name)} must name exactly one column; "
                    f"data has {quoted(present)}"
                )
        others = {self.id, self.time, self.value}
        if len(others) < 3:
            raise InputError("id, time and value must name three different columns")
        if self.weights in others:
            raise InputError("weights must name a column of its own")
