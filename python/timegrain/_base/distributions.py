"""Tail probabilities and quantiles."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np

from timegrain import _core
from timegrain._base import checks

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from timegrain._base.types import Floats

Distribution = Literal["normal", "t", "chi2", "F"]

# Half of the smallest double rounds to zero, whose quantile is infinite.
_SMALLEST_TAIL = 1e-300


def survival(distribution: Distribution, x: ArrayLike, *degrees_of_freedom: ArrayLike) -> Floats:
    """The probability of exceeding `x`. The arguments broadcast, and scalars give a scalar."""
    arguments = np.broadcast(x, *degrees_of_freedom) if degrees_of_freedom else np.broadcast(x, 0.0)
    probabilities = np.array([_core.survival(distribution, *values) for values in arguments])
    shaped: Floats = probabilities.reshape(arguments.shape)[()]
    return shaped


def normal_margin(alpha: object, name: str = "alpha") -> float:
    """The half-width, in standard errors, of an interval that misses with chance `alpha`."""
    return upper_quantile(checks.share(name, alpha) / 2, math.inf)


@lru_cache(maxsize=256)
def upper_quantile(tail: float, df: float) -> float:
    """The value that Student's t exceeds with this chance. With infinite `df` it is the normal."""
    if tail == 0.5:
        return 0.0
    if math.isinf(df):
        return _core.upper_quantile("normal", max(tail, _SMALLEST_TAIL))
    return _core.upper_quantile("t", max(tail, _SMALLEST_TAIL), df)
