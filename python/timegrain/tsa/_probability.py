"""Intervals around estimates, and p-values."""

from __future__ import annotations

from typing import cast

import numpy as np

from timegrain._base.distributions import Distribution, normal_margin, survival
from timegrain._base.types import Floats


def tail_probability(distribution: Distribution, statistic: float, *df: float) -> float:
    """The chance of exceeding one statistic, as a NumPy scalar."""
    return cast("float", survival(distribution, statistic, *df))


def symmetric_intervals(centres: Floats, errors: Floats | float, critical_value: float) -> Floats:
    """A row for each estimate, with the bounds so many standard errors below and above it."""
    bounds: Floats = centres[:, None] + critical_value * np.outer(errors, [-1, 1])
    return bounds


def normal_intervals(centres: Floats, errors: Floats | float, alpha: float) -> Floats:
    """A row for each normal estimate, with the bounds that miss with chance `alpha`."""
    return symmetric_intervals(centres, errors, normal_margin(alpha))
