"""Lag polynomials, lowest power first."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input


def polynomial(given: Any, name: str) -> Floats:
    values = _input.vector(given, name)
    if len(values) > _input.MAX_LAGS + 1:
        raise InputError(
            f"{name} reaches lag {len(values) - 1:,}; the limit is {_input.MAX_LAGS:,}"
        )
    return values


def filtered(above: Floats, below: Floats, x: Floats) -> Floats:
    """``above(B) / below(B)`` applied to a series that is zero before its start."""
    if below[0] == 0:
        raise InputError("a lag polynomial that divides must not start with zero")
    with np.errstate(over="ignore", invalid="ignore"):
        moved = np.convolve(x, above)[: len(x)] / below[0] if len(x) else x
        return _core.recurse(moved, -below[1:] / below[0], 1, 0)


def expansion(above: Floats, below: Floats, count: int) -> Floats:
    """The first terms of the ratio."""
    padded = np.zeros(count)
    padded[: len(above)] = above[:count]
    return filtered(np.ones(1), below, padded)


def roots(coefficients: Floats) -> Any:
    trimmed = np.trim_zeros(coefficients, "b")
    try:
        with np.errstate(all="ignore"):
            return np.polynomial.polynomial.polyroots(trimmed) if len(trimmed) else np.empty(0)
    except np.linalg.LinAlgError as error:
        raise InputError("the coefficients differ too much in size to find the roots") from error


def frequencies(zeros: Any) -> Any:
    """Of the roots, in cycles a step."""
    return np.angle(zeros) / (2 * np.pi)
