"""The errors of simulated paths."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import integer


def as_shape(nsimulations: object, repetitions: object) -> tuple[int, int]:
    """The values in each path, and the number of paths."""
    shape = (
        integer("nsimulations", nsimulations, 1, checks.MAX_SPAN),
        integer("repetitions", repetitions, 1),
    )
    _input.check_size(shape[0] * shape[1], "the simulation")
    return shape


def draw_errors(
    source: Any, shape: tuple[int, int], residuals: Floats, deviation: float, rng: object
) -> Floats:
    """From the argument `random_errors`: None, "bootstrap", an array or a SciPy distribution."""
    if isinstance(source, np.ndarray):
        if source.shape != shape:
            raise InputError(f"random_errors must have shape {shape}, not {source.shape}")
        return _input.array(source, "random_errors")
    generator = _input.generator(rng)
    if source is None:
        return generator.standard_normal(shape) * deviation
    if isinstance(source, str) and source == "bootstrap":
        return generator.choice(residuals, shape)
    if not hasattr(source, "rvs"):
        raise InputError(
            "random_errors must be None, 'bootstrap', an array or a SciPy distribution"
        )
    # One that is not frozen is fitted to the residuals first.
    fitted = source.fit(residuals) if hasattr(source, "fit") else ()
    draws = source.rvs(*fitted, size=shape, random_state=None if rng is None else generator)
    return _input.array(draws, "random_errors", shape)
