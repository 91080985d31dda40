"""The names of a long frame's columns."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError


class ColumnNames(NamedTuple):
    """Each is the argument of that name."""

    id: tuple[str, ...]
    time: str
    value: str
    weights: str | None = None
    exog: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, id: object, time: str, value: str, weights: str | None, exog: object = None
    ) -> ColumnNames:
        """From the user's arguments, of which `id` and `exog` are a name or a list of them."""
        ids = _names("id", id)
        if not ids:
            raise InputError("id must name at least one column")
        return cls(ids, time, value, weights, () if exog is None else _names("exog", exog))

    @property
    def used(self) -> list[str]:
        """Those that the frame must have."""
        return [name for _, name in self._by_argument()]

    def check(self, present: list[Hashable]) -> None:
        """Refuse names that are not those of different columns among the `present`."""
        for argument, name in self._by_argument():
            if not isinstance(name, str) or present.count(name) != 1:
                raise InputError(
                    f"{argument}={quoted(name)} must name exactly one column; "
                    f"data has {quoted(present)}"
                )
        taken = set()
        for argument, name in self._by_argument():
            if name in taken and argument in ("weights", "exog"):
                raise InputError(f"{argument} must name a column of its own")
            if name in taken:
                raise InputError("id, time and value must name three different columns")
            taken.add(name)

    def check_ids_are_free(self, is_taken: Callable[[str], bool]) -> None:
        """Refuse an id whose name the result needs for a column of its own."""
        for name in filter(is_taken, self.id):
            raise InputError(
                f"the result has a column like {name!r} of its own; rename the id column"
            )

    def _by_argument(self) -> list[tuple[str, str]]:
        pairs = [("id", name) for name in self.id]
        pairs += [("time", self.time), ("value", self.value)]
        if self.weights is not None:
            pairs.append(("weights", self.weights))
        return pairs + [("exog", name) for name in self.exog]


def _names(argument: str, names: object) -> tuple[str, ...]:
    listed = tuple(names) if isinstance(names, list | tuple) else (names,)
    if not all(isinstance(name, str) for name in listed):
        raise InputError(
            f"{argument}={quoted(names)} must name exactly one column, or be a list of such names"
        )
    return listed
