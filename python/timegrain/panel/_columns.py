"""The names of a long frame's three columns."""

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

    def check(self, present: list[Hashable]) -> None:
        """Refuse names that are not those of three different columns among the `present`."""
        for argument, name in self._asdict().items():
            if not isinstance(name, str) or present.count(name) != 1:
                raise InputError(
                    f"{argument}={quoted(name)} must name exactly one column; "
                    f"data has {quoted(present)}"
                )
        if len(set(self)) < len(self):
            raise InputError("id, time and value must name three different columns")
