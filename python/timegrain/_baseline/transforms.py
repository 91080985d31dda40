"""The scales on which a series may be modelled, and the way back to its units."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.errors import InputError

if TYPE_CHECKING:
    from timegrain._base.types import Floats, Transform
    from timegrain._input.data import Data


class Moments(NamedTuple):
    """The means of some values, and their standard deviations."""

    mean: Floats
    stderr: Floats


def check_domain(transform: str | None, data: Data, name: str = "x") -> None:
    """Refuse values of the argument `name` that have no logarithm, or no square root."""
    if transform not in ("log", "sqrt"):
        return
    values = data.drop_filled(data.values)
    outside = values <= 0 if transform == "log" else values < 0
    if not outside.any():
        return
    position = int(outside.argmax())
    need = "a logarithm needs values above zero"
    if transform == "sqrt":
        need = "a square root needs values of zero or more"
    raise InputError(
        f"{name} is {values[position]:g} at position {position}, but {need}; "
        "make that value NaN, or choose another transform"
    )


def transformed(transform: Transform, values: Floats) -> Floats:
    """The values on the new scale."""
    if transform is None:
        return values
    return np.log(values) if transform == "log" else np.sqrt(values)


def inverted(transform: Transform, values: Floats) -> Floats:
    """The values in the units of the series."""
    if transform is None:
        return values
    with np.errstate(over="ignore"):
        return np.exp(values) if transform == "log" else np.maximum(values, 0) ** 2


def inverted_moments(transform: Transform, gaussian: Moments) -> Moments:
    """In the units of the series, those of values that are Gaussian on the new scale."""
    if transform is None:
        return gaussian
    with np.errstate(over="ignore", invalid="ignore"):
        variance = gaussian.stderr**2
        if transform == "log":
            mean = np.exp(gaussian.mean + variance / 2)
            stderr = mean * np.sqrt(np.expm1(variance))
        else:
            square = inverted(transform, gaussian.mean)
            mean = square + variance
            stderr = gaussian.stderr * np.sqrt(4 * square + 2 * variance)
    return Moments(mean, np.where(np.isinf(gaussian.stderr), np.inf, stderr))


def matching_gaussian(transform: Transform, moments: Moments) -> Moments:
    """The reverse of `inverted_moments`. For a sum of lognormals this is Fenton's approximation."""
    if transform is None:
        return moments
    with np.errstate(all="ignore"):
        relative_variance = (moments.stderr / moments.mean) ** 2
        if transform == "log":
            variance = np.log1p(relative_variance)
            return Moments(np.log(moments.mean) - variance / 2, np.sqrt(variance))
        half = np.minimum(relative_variance / 2, 1)
        variance = moments.mean * half / (1 + np.sqrt(1 - half))
        return Moments(np.sqrt(moments.mean - variance), np.sqrt(variance))


def log_jacobian(transform: Transform, values: Floats, least_positive: float) -> float:
    """What turns the log-likelihood of the transformed values into that of the values.

    A square root is infinitely steep at zero, so there its slope is that of the chord to the
    series' least positive value.
    """
    if transform is None:
        return 0.0
    if transform == "log":
        return -float(np.log(values).sum())
    return -float(np.log(np.where(values > 0, 4 * values, least_positive)).sum()) / 2
