"""How the classes of `tsa` take part in the versioned form of pickles.

Each has an entry in `timegrain._base.formats`, which also translates the first release's names.
"""

from __future__ import annotations

from typing import ClassVar

from timegrain._base.stored import Fields, Reduction, Stored, class_of, reduce_by_tag, tag_of


class StoredWithoutCaches(Stored):
    """The base of a stored class with attributes that follow from its other ones."""

    _recomputed: ClassVar[tuple[str, ...]] = ()
    """The attributes that are neither stored nor restored, but computed when they are needed."""

    def _stored_fields(self) -> Fields:
        return self._without_caches(vars(self))

    def _restore(self, fields: Fields) -> None:
        super()._restore(self._without_caches(fields))

    def _without_caches(self, fields: Fields) -> Fields:
        return {name: value for name, value in fields.items() if name not in self._recomputed}


def reduce_tuple(record: tuple[object, ...]) -> Reduction:
    """What `__reduce__` returns for a named tuple."""
    return reduce_to_arguments(record, tuple(record))


def reduce_to_arguments(instance: object, arguments: tuple[object, ...]) -> Reduction:
    """What `__reduce__` returns for an object that these arguments make whole."""
    cls = type(instance)
    if class_of(tag_of(instance)) is cls:
        return reduce_by_tag(instance, *arguments)
    # A user's subclass is named by its own path.
    return cls, arguments, getattr(instance, "__dict__", None) or None
