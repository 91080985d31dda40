"""Checks of scalar arguments, and the limits on them."""

from __future__ import annotations

import math
import numbers
import operator
import os
import reprlib
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

import numpy as np

from timegrain._errors import InputError

How: TypeAlias = Literal["sum", "mean", "last", "first"]
LevelMethod: TypeAlias = Literal["profile", "classic"]
VarianceMethod: TypeAlias = Literal["robust", "classic"]
Scale: TypeAlias = Literal["mad", "trimmed", "model"]
Order: TypeAlias = tuple[int, int, int]
Rng: TypeAlias = "int | np.random.Generator | None"

MAX_LENGTH = 200_000_000
MAX_REPS = 100_000_000
MAX_SPAN = 10_000_000
MAX_DIFFERENCES = 10
MAX_FITTED_ORDER = 50
MAX_LAG = 20_000


def shown(value: object) -> str:
    """A value as an error message quotes it."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge integer"
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def is_integer(value: object) -> bool:
    return type(value) is int or (
        isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64)
    )


def integer(name: str, value: Any, low: int, high: int) -> int:
    if not is_integer(value) or not low <= value <= high:
        raise InputError(f"{name} must be an integer from {low} to {high:,}, not {shown(value)}")
    return operator.index(value)


def number(name: str, value: Any) -> float:
    if isinstance(value, numbers.Real) and not isinstance(value, bool | np.timedelta64):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise InputError(f"{name} must be a finite number, not {shown(value)}")


def positive(name: str, value: Any) -> float:
    if number(name, value) <= 0:
        raise InputError(f"{name} must be positive, not {shown(value)}")
    return float(value)


def share(name: str, value: Any) -> float:
    if not 0 < number(name, value) < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {shown(value)}")
    return float(value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {shown(value)}")
    return bool(value)


def option(name: str, value: Any, *choices: str) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{name} must be one of {listed}, not {shown(value)}")
    return value


def options(name: str, values: Any, *choices: str) -> tuple[str, ...]:
    """One or more of the choices, in their order."""
    listed = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    listed = listed if getattr(listed, "ndim", 1) else [listed]
    wanted = {option(f"each of {name}", value, *choices) for value in listed}
    if not wanted:
        raise InputError(f"{name} is empty; name at least one")
    return tuple(choice for choice in choices if choice in wanted)


def columns(present: list[Any], names: dict[str, Any]) -> None:
    for argument, name in names.items():
        if not isinstance(name, str) or present.count(name) != 1:
            raise InputError(
                f"{argument}={shown(name)} must name exactly one column; data has {shown(present)}"
            )
    if len(set(names.values())) < len(names):
        raise InputError("id, time and value must name three different columns")


def trim(value: Any) -> float:
    if not 0 <= number("trim", value) < 0.5:
        raise InputError(f"trim must be at least 0 and below 0.5, not {value}")
    return float(value)


def how(value: Any) -> str:
    return option("how", value, "sum", "mean", "last", "first")


def grain(span: Any, how_: Any) -> tuple[int, str]:
    return integer("span", span, 1, MAX_SPAN), how(how_)


def level_method(method: Any, scale: Any) -> str:
    """The core's name for the method: "profile", or the classic method's scale."""
    scale_name = option("scale", scale, "mad", "trimmed", "model")
    if option("method", method, "profile", "classic") == "classic":
        return scale_name
    if scale_name != "mad":
        raise InputError(f"scale={scale!r} belongs to method='classic'; pass that, or drop scale")
    return "profile"


def variance_method(method: Any) -> str:
    return option("method", method, "robust", "classic")


def order(value: Any, name: str = "order", letters: str = "pdq") -> Order:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, tuple | list) or len(value) != 3:
        raise InputError(
            f"{name} must be three integers ({', '.join(letters)}), not {shown(value)}"
        )
    p, d, q = value
    if type(p) is type(d) is type(q) is int and 0 <= min(value) <= max(value) <= MAX_DIFFERENCES:
        return p, d, q
    return (
        integer(f"{letters[0]} in {name}", value[0], 0, MAX_FITTED_ORDER),
        integer(f"{letters[1]} in {name}", value[1], 0, MAX_DIFFERENCES),
        integer(f"{letters[2]} in {name}", value[2], 0, MAX_FITTED_ORDER),
    )


def seed(rng: Any) -> int:
    """The 64 bits from which the core derives its random streams."""
    if rng is None:
        return int.from_bytes(os.urandom(8))
    if is_integer(rng) and 0 <= int(rng) < 2**64:
        return int(rng)
    if isinstance(rng, np.random.Generator) or (is_integer(rng) and rng > 0):
        return int(np.random.default_rng(rng).integers(2**64, dtype=np.uint64))
    raise InputError(
        f"rng must be a non-negative integer, a numpy.random.Generator or None, not {shown(rng)}"
    )
