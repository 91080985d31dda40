"""Checks of scalar arguments, and the limits on them.

Each check takes an argument's name and its value. It returns the value in its plain type, or raises
an `InputError` that names both.
"""

from __future__ import annotations

import math
import numbers
import os
import reprlib
from collections.abc import Iterable
from typing import TypeGuard, TypeVar

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import How, Order, VarianceMethod

# docs/api.md lists these limits. They refuse a mistyped size before anything is allocated.
MAX_LENGTH = 200_000_000
MAX_REPS = 100_000_000
MAX_SPAN = 10_000_000
MAX_DIFFERENCES = 10
MAX_FITTED_ORDER = 50
MAX_LAG = 20_000

_HOWS: tuple[How, ...] = ("sum", "mean", "last", "first")
_VARIANCE_METHODS: tuple[VarianceMethod, ...] = ("robust", "classic")
# Python refuses to write out an integer of several thousand digits.
_MOST_QUOTED_BITS = 128

_Choice = TypeVar("_Choice", bound=str)


def quoted(value: object) -> str:
    """A value as an error message quotes it."""
    if isinstance(value, int) and value.bit_length() > _MOST_QUOTED_BITS:
        return "a huge integer"
    if isinstance(value, np.generic):
        value = value.item()
    return reprlib.repr(value)


def is_integer(value: object) -> TypeGuard[int]:
    """Whether it is an integer of Python's or NumPy's, and no flag or duration."""
    if type(value) is int:
        return True
    return isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64)


def integer(name: str, value: object, low: int, high: int) -> int:
    """An integer from `low` to `high`, both included."""
    if not is_integer(value) or not low <= value <= high:
        raise InputError(f"{name} must be an integer from {low} to {high:,}, not {quoted(value)}")
    return int(value)


def number(name: str, value: object) -> float:
    """A finite real number."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool | np.timedelta64):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise InputError(f"{name} must be a finite number, not {quoted(value)}")


def positive(name: str, value: object) -> float:
    """A finite number above zero."""
    checked = number(name, value)
    if checked <= 0:
        raise InputError(f"{name} must be positive, not {quoted(value)}")
    return checked


def share(name: str, value: object) -> float:
    """A number strictly between 0 and 1."""
    checked = number(name, value)
    if not 0 < checked < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {quoted(value)}")
    return checked


def flag(name: str, value: object) -> bool:
    """True or False, and nothing that merely counts as one."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {quoted(value)}")
    return bool(value)


def option(name: str, value: object, *choices: _Choice) -> _Choice:
    """One of the choices."""
    if isinstance(value, str):
        for choice in choices:
            if value == choice:
                return choice
    listed = ", ".join(map(repr, choices))
    raise InputError(f"{name} must be one of {listed}, not {quoted(value)}")


def options(name: str, values: object, *choices: _Choice) -> tuple[_Choice, ...]:
    """One or more of the choices, in the order of `choices`."""
    is_scalar = isinstance(values, str) or getattr(values, "ndim", None) == 0
    listed = values if isinstance(values, Iterable) and not is_scalar else [values]
    wanted = {option(f"each of {name}", value, *choices) for value in listed}
    if not wanted:
        raise InputError(f"{name} is empty; name at least one")
    return tuple(choice for choice in choices if choice in wanted)


def trim(value: object) -> float:
    """The share of each end of a series that is not searched."""
    checked = number("trim", value)
    if not 0 <= checked < 0.5:
        raise InputError(f"trim must be at least 0 and below 0.5, not {value}")
    return checked


def how(value: object) -> How:
    """How fine steps become one observation."""
    return option("how", value, *_HOWS)


def level_method(method: object, scale: object) -> str:
    """The core's name for the level test: "profile", or the classic method's scale."""
    scale_name = option("scale", scale, "mad", "trimmed", "model")
    if option("method", method, "profile", "classic") == "classic":
        return scale_name
    if scale_name != "mad":
        raise InputError(f"scale={scale!r} belongs to method='classic'; pass that, or drop scale")
    return "profile"


def variance_method(method: object) -> VarianceMethod:
    """The name of the variance test."""
    return option("method", method, *_VARIANCE_METHODS)


def order(value: object, name: str = "order", letters: str = "pdq") -> Order:
    """The three orders of a model, which messages call by the `letters`."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, tuple | list) or len(value) != 3:
        raise InputError(
            f"{name} must be three integers ({', '.join(letters)}), not {quoted(value)}"
        )
    p, d, q = value
    # The usual case skips the making of three messages, which shows in the time of a small fit.
    if type(p) is type(d) is type(q) is int and 0 <= min(value) <= max(value) <= MAX_DIFFERENCES:
        return p, d, q
    return (
        integer(f"{letters[0]} in {name}", p, 0, MAX_FITTED_ORDER),
        integer(f"{letters[1]} in {name}", d, 0, MAX_DIFFERENCES),
        integer(f"{letters[2]} in {name}", q, 0, MAX_FITTED_ORDER),
    )


def seed(rng: object) -> int:
    """The 64 bits from which the core derives its random streams."""
    if rng is None:
        return int.from_bytes(os.urandom(8))
    if is_integer(rng) and 0 <= int(rng) < 2**64:
        return int(rng)
    if isinstance(rng, np.random.Generator) or (is_integer(rng) and rng > 0):
        return int(np.random.default_rng(rng).integers(2**64, dtype=np.uint64))
    raise InputError(
        f"rng must be a non-negative integer, a numpy.random.Generator or None, not {quoted(rng)}"
    )
