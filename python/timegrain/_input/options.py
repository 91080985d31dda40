"""Checked options, as the named records that the core reads."""

from __future__ import annotations

import math
from typing import NamedTuple

from timegrain._base import checks
from timegrain._base.errors import InputError, warn
from timegrain._base.types import How, Sizes

_FEWEST_REPS = 999
_MOST_REPS = 999_999
# With fewer draws beyond it, a critical value is too rough to test against.
_DRAWS_IN_TAIL = 10


class Grain(NamedTuple):
    """Observations that each cover the same number of fine steps."""

    span: int
    how: How


class Timing(NamedTuple):
    """The fine steps behind a series' observations."""

    spans: Sizes
    """One for all observations, or one for each."""
    how: How


class Calibration(NamedTuple):
    """How a statistic is judged: at level `alpha`, against `reps` series simulated from `seed`."""

    alpha: float
    reps: int
    seed: int
    sequential: bool = False
    """Whether a test for one change may stop drawing once its verdict is clear."""


class Watch(NamedTuple):
    """The kinds of change that a monitor or a panel looks for."""

    level: bool
    variance: bool

    @classmethod
    def of(cls, kinds: tuple[str, ...]) -> Watch:
        return cls(level="level" in kinds, variance="variance" in kinds)


def as_grain(span: object, how: object) -> Grain:
    """Check one span and its `how`."""
    return Grain(checks.integer("span", span, 1, checks.MAX_SPAN), checks.how(how))


def as_calibration(alpha: object, reps: object, rng: object) -> Calibration:
    """Check the options of a test whose `reps` the user gives."""
    alpha = checks.share("alpha", alpha)
    reps = checks.integer("reps", reps, 0, checks.MAX_REPS)
    if reps and 1 / (reps + 1) > alpha:
        warn(f"with reps={reps} no p-value can reach alpha={alpha:g}; raise reps")
    return Calibration(alpha, reps, checks.seed(rng))


def reps_for(alpha: float) -> int:
    """Enough draws to have ten beyond the critical value at this level."""
    if alpha * (_MOST_REPS + 1) < 1:
        raise InputError(
            f"alpha is too small: each test would need over {_MOST_REPS:,} simulated series"
        )
    return max(_FEWEST_REPS, math.ceil(min(_DRAWS_IN_TAIL / alpha - 1, _MOST_REPS)))
