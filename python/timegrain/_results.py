"""What all result objects share."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np


class Result:
    """The base of the frozen dataclasses that timegrain returns."""

    def __init_subclass__(cls) -> None:
        # Pickles then name the class by its public path, which will not move.
        if cls.__module__.startswith("timegrain."):
            cls.__module__ = "timegrain"

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Result.__post_init__(self)

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(self.summary())}</pre>"  # type: ignore[attr-defined]

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, ready for JSON. NaN and infinity become ``None``."""
        names = [field.name for field in dataclasses.fields(self)]  # type: ignore[arg-type]
        return {name: plain(getattr(self, name)) for name in names if not name.startswith("_")}


def plain(value: Any) -> Any:
    """A value in the types that JSON has."""
    if isinstance(value, np.generic | np.ndarray):
        return plain(value.tolist())
    if hasattr(value, "to_numpy") and hasattr(value, "index"):
        return plain(value.to_numpy())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, Result):
        return value.to_dict()
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def labels_of(values: Any) -> dict[str, Any]:
    """The entry of `to_dict` for the labels of a pandas Series; none for an array."""
    return {} if isinstance(values, np.ndarray) else {"labels": plain(list(values.index))}


def estimates_table(params: dict[str, float], stderr: dict[str, float]) -> list[str]:
    width = max(map(len, params))
    rows = [(name, figure(value), figure(stderr[name])) for name, value in params.items()]
    return [
        f"  {a:<{width}} {b:>12} {c:>12}" for a, b, c in [("", "estimate", "std. error"), *rows]
    ]


def label_text(label: Any) -> str:
    """A label as a summary shows it: a date without its midnight."""
    return str(label).removesuffix(" 00:00:00")


def figure(value: float) -> str:
    """Four significant digits, without an exponent where that reads better."""
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e15 else f"{value:.4g}"
