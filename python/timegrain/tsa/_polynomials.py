"""Lag polynomials, as arrays of coefficients with the lowest power first."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import MAX_LAGS
from timegrain.tsa._types import Roots


class ArmaPolynomials(NamedTuple):
    """The two sides of ``ar(B) x = ma(B) a``, where B is the lag operator."""

    ar: Floats
    ma: Floats


def as_polynomial(coefficients: object, name: str) -> Floats:
    """Check an argument that is a lag polynomial."""
    values = _input.vector(coefficients, name)
    if len(values) > MAX_LAGS + 1:
        raise InputError(f"{name} reaches lag {len(values) - 1:,}; the limit is {MAX_LAGS:,}")
    return values


def apply_filter(numerator: Floats, denominator: Floats, x: Floats) -> Floats:
    """``numerator(B) / denominator(B)`` applied to a series that is zero before its start."""
    leading = denominator[0]
    if leading == 0:
        raise InputError("a lag polynomial that divides must not start with zero")
    with np.errstate(over="ignore", invalid="ignore"):
        moving_sums = np.convolve(x, numerator)[: len(x)] / leading if len(x) else x
        return _core.recurse(moving_sums, -denominator[1:] / leading, 1, 0)


def power_series(numerator: Floats, denominator: Floats, n_terms: int) -> Floats:
    """The first terms of the ratio of two polynomials."""
    padded = np.zeros(n_terms)
    padded[: len(numerator)] = numerator[:n_terms]
    return apply_filter(np.ones(1), denominator, padded)


def polynomial_roots(coefficients: Floats) -> Roots:
    """The roots, in increasing order. Zeros at the highest powers add none."""
    trimmed = np.trim_zeros(coefficients, "b")
    if len(trimmed) == 0:
        return np.empty(0)
    try:
        with np.errstate(all="ignore"):
            return np.polynomial.polynomial.polyroots(trimmed)
    except np.linalg.LinAlgError as error:
        raise InputError("the coefficients differ too much in size to find the roots") from error


def fitted_roots(coefficients: Floats) -> Roots:
    """The roots of a fitted model's polynomial, in the order in which statsmodels lists them."""
    # NumPy reads the highest power first, and so finds the reciprocals.
    return np.roots(coefficients) ** -1


def root_frequencies(roots: Roots) -> Floats:
    """The frequency of each root, in cycles a step."""
    frequencies: Floats = np.angle(roots) / (2 * np.pi)
    return frequencies
