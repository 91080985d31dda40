"""What all result objects share."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np

from timegrain._base.stored import Fields, Stored

if TYPE_CHECKING:
    from timegrain._base.types import Labelled

JsonValue: TypeAlias = "bool | int | float | str | list[JsonValue] | dict[str, JsonValue] | None"
# Each key has a type of its own, which callers know and a checker cannot.
JsonObject: TypeAlias = dict[str, Any]


class Result(Stored):
    """The base of the frozen dataclasses that timegrain returns. Their arrays are read-only."""

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[object]]]

    def __init_subclass__(cls) -> None:
        # `help()` and `repr()` then show the public path.
        if cls.__module__.startswith("timegrain."):
            cls.__module__ = "timegrain"

    def __post_init__(self) -> None:
        self._freeze_arrays()

    def summary(self) -> str:
        """The result in plain words."""
        raise NotImplementedError

    def to_dict(self) -> JsonObject:
        """The result as plain values.

        Returns
        -------
        dict
            An entry for each public attribute, ready for JSON. NaN and infinity become ``None``.
        """
        names = [field.name for field in dataclasses.fields(self)]
        return {name: json_ready(getattr(self, name)) for name in names if not name.startswith("_")}

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(self.summary())}</pre>"

    def _restore(self, fields: Fields) -> None:
        super()._restore(fields)
        self._freeze_arrays()

    def _freeze_arrays(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


def json_ready(value: object) -> JsonValue:
    """A value in the types that JSON has."""
    if isinstance(value, np.generic | np.ndarray):
        return json_ready(value.tolist())
    if hasattr(value, "to_numpy") and hasattr(value, "index"):
        return json_ready(value.to_numpy())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, tuple | list):
        return [json_ready(item) for item in value]
    if isinstance(value, Mapping):
        return {key: json_ready(item) for key, item in value.items()}
    if isinstance(value, Result):
        return value.to_dict()
    if hasattr(value, "isoformat"):
        return str(value.isoformat())
    return str(value)


def labels_entry(values: Labelled) -> JsonObject:
    """The entry of `to_dict` for the labels of a pandas Series; none for an array."""
    if isinstance(values, np.ndarray):
        return {}
    return {"labels": json_ready(list(values.index))}
