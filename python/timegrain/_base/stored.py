"""The versioned form of an object, which saved files and pickles both hold.

It is a tag, a format version and named fields, all from `formats`. A pickle names no module but
`timegrain` itself, so code may move freely.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import SupportsIndex, TypeAlias, cast

from timegrain._base import formats
from timegrain._base.formats import FORMAT_VERSION, KINDS
from timegrain._base.formats import Fields as Fields

Reduction: TypeAlias = "tuple[Callable[..., object], tuple[object, ...], object]"
"""What `__reduce__` returns: a function that makes the object, its arguments, and the state."""


class Stored:
    """The base of a class that has an entry in `formats.KINDS`.

    By default its fields are its attributes. A class that keeps one in another shape than the
    stored one overrides `_stored_fields` and `_restore`.
    """

    def _stored_fields(self) -> Fields:
        """The fields by their attributes' names, in the shapes of the present format."""
        return dict(vars(self))

    def _restore(self, fields: Fields) -> None:
        """Fill a blank instance with what `_stored_fields` gave."""
        vars(self).update(fields)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Reduction:
        state = (FORMAT_VERSION, fields_of(self))
        tag = tag_of(self)
        if class_of(tag) is type(self):
            return _unpickle, (tag, FORMAT_VERSION), state
        # A user's subclass is named by its own path.
        return copyreg.__newobj__, (type(self),), state  # type: ignore[attr-defined]

    def __setstate__(self, state: tuple[int, Fields] | Fields) -> None:
        if isinstance(state, tuple):
            version, fields = state
            restore(self, fields, version)
            return
        renamed = KINDS[tag_of(self)].released_attributes
        restore(self, {renamed.get(name, name): value for name, value in state.items()}, 1)


@cache
def class_of(tag: str) -> type:
    """The class that a tag stands for."""
    return cast("type", object_at(KINDS[tag].home))


def object_at(path: str) -> object:
    """The class or function at a path below `timegrain`."""
    module, _, name = f"timegrain.{path}".rpartition(".")
    return getattr(import_module(module), name)


def tag_of(instance: object) -> str:
    """The tag of an object's class, or of its nearest base that has one."""
    cls: type = type(instance)
    return _tag_of_class(cls)


@cache
def _tag_of_class(cls: type) -> str:
    for base in cls.__mro__:
        for tag, kind in KINDS.items():
            if kind.home.rpartition(".")[2] == base.__name__ and class_of(tag) is base:
                return tag
    raise TypeError(f"{cls.__name__} has no entry among the stored formats")


def fields_of(instance: Stored) -> Fields:
    """An object's fields, by their stored names."""
    attributes = KINDS[tag_of(instance)].attributes
    stored_names = {attribute: name for name, attribute in attributes.items()}
    return {stored_names.get(name, name): x for name, x in instance._stored_fields().items()}


def restore(blank: Stored, fields: Fields, version: int) -> None:
    """Fill a blank instance with the fields that this format version stored."""
    tag = tag_of(blank)
    attributes = KINDS[tag].attributes
    present = formats.migrated(tag, fields, version)
    blank._restore({attributes.get(name, name): value for name, value in present.items()})


def reduce_by_tag(instance: object, *arguments: object) -> Reduction:
    """For an error or a named tuple, which these arguments make whole."""
    tag = tag_of(instance)
    state = getattr(instance, "__dict__", None) or None
    return _unpickle, (tag, FORMAT_VERSION, *arguments), state


def _unpickle(tag: str, version: int, *arguments: object) -> object:
    """A new instance of the class with this tag. Pickles call it as `timegrain._unpickle`."""
    if version > FORMAT_VERSION or tag not in KINDS:
        from pickle import UnpicklingError

        raise UnpicklingError(f"a newer timegrain pickled this {tag}; upgrade timegrain")
    cls = class_of(tag)
    if issubclass(cls, BaseException):
        return cls(*arguments)
    return cls.__new__(cls, *arguments)


_unpickle.__module__ = "timegrain"
