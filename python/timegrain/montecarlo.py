"""Null distributions and power of the tests, by simulation.

Only the statistics are kept, so memory does not grow with the replications times the length, and
the draws do not depend on the number of threads.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from timegrain import _core
from timegrain._arima.model import Arima, as_model
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._input.options import Grain, as_grain

if TYPE_CHECKING:
    from timegrain._base.types import Floats, How, LevelMethod, Rng, Scale, VarianceMethod

__all__ = [
    "bridge_sup",
    "level_shift_null",
    "level_shift_power",
    "variance_shift_null",
    "variance_shift_power",
]

# Sums of fourth powers of the errors must stay within the range of a double.
_LARGEST_RATIO = 1e30
_SMALLEST_RATIO = 1e-30


class _Design(NamedTuple):
    """The series that a study simulates."""

    model: Arima
    n: int
    grain: Grain
    reps: int
    seed: int


def level_shift_null(
    model: Arima,
    n: int,
    *,
    span: int = 1,
    how: How = "sum",
    method: LevelMethod = "profile",
    scale: Scale = "mad",
    reps: int = 10_000,
    rng: Rng = None,
) -> Floats:
    """Draw the statistic of the test for a level shift, on series that have none.

    Parameters
    ----------
    model : Arima
        The noise, at the fine grain. Its coefficients are taken as known.
    n : int
        The observations in each series.
    span : int
        The fine steps in each observation.
    how : "sum", "mean", "last" or "first"
        How those steps become one observation.
    method : "profile" or "classic"
        The exact likelihood ratio, or Tsay's t-ratio, which takes the mean as known.
    scale : "mad", "trimmed" or "model"
        Where the classic method gets the errors' standard deviation: from their median absolute
        deviation, from all but the largest 5% of them, or from the model.
    reps : int
        The number of series simulated.
    rng : int, numpy.random.Generator or None
        The same seed gives the same draws, and None fresh ones.

    Returns
    -------
    array
        One statistic for each series. Its upper quantiles are the test's critical values.

    Examples
    --------
    >>> tg.montecarlo.level_shift_null(tg.Arima(ar=[0.5]), 100, reps=500, rng=0).shape
    (500,)
    """
    design = _design(model, n, span, how, reps, rng)
    return _core.level_null(design, checks.level_method(method, scale))


def variance_shift_null(
    model: Arima,
    n: int,
    *,
    span: int = 1,
    how: How = "sum",
    method: VarianceMethod = "robust",
    modified: bool = False,
    reps: int = 10_000,
    rng: Rng = None,
) -> Floats:
    """Draw the statistic of the test for a change in variance, on series that have none.

    Parameters
    ----------
    model : Arima
        The noise, at the fine grain. Its coefficients are taken as known.
    n : int
        The observations in each series.
    span : int
        The fine steps in each observation.
    how : "sum", "mean", "last" or "first"
        How those steps become one observation.
    method : "robust" or "classic"
        The CUSUM of squares that allows for heavy tails and volatility clusters, or the one that
        assumes Gaussian errors.
    modified : bool
        Whether it is Lee's modified statistic, which uses the fine series.
    reps : int
        The number of series simulated.
    rng : int, numpy.random.Generator or None
        The same seed gives the same draws, and None fresh ones.

    Returns
    -------
    array
        One statistic for each series. Its upper quantiles are the test's critical values.

    Examples
    --------
    >>> tg.montecarlo.variance_shift_null(tg.Arima(), 100, reps=500, rng=0).shape
    (500,)
    """
    design = _design(model, n, span, how, reps, rng)
    modified = checks.flag("modified", modified)
    return _core.variance_null(design, checks.variance_method(method), modified)


def level_shift_power(
    model: Arima,
    n: int,
    magnitude: float,
    *,
    fraction: float = 0.5,
    alpha: float = 0.05,
    span: int = 1,
    how: How = "sum",
    method: LevelMethod = "profile",
    scale: Scale = "mad",
    reps: int = 10_000,
    rng: Rng = None,
) -> float:
    """The chance that the test for a level shift detects one of a given size.

    Parameters
    ----------
    model : Arima
        The noise, at the fine grain. Its coefficients are taken as known.
    n : int
        The observations in each series.
    magnitude : float
        How far each fine step moves.
    fraction : float
        The share of the observations before the change.
    alpha : float
        The level of the test.
    span : int
        The fine steps in each observation.
    how : "sum", "mean", "last" or "first"
        How those steps become one observation.
    method : "profile" or "classic"
        The exact likelihood ratio, or Tsay's t-ratio, which takes the mean as known.
    scale : "mad", "trimmed" or "model"
        Where the classic method gets the errors' standard deviation: from their median absolute
        deviation, from all but the largest 5% of them, or from the model.
    reps : int
        So many series give the critical value, and as many again the power.
    rng : int, numpy.random.Generator or None
        The same seed gives the same draws, and None fresh ones.

    Returns
    -------
    float
        The share of the series with a shift in which the test rejects.

    Examples
    --------
    >>> tg.montecarlo.level_shift_power(tg.Arima(), 100, 3.0, reps=500, rng=0)
    1.0
    """
    return _core.level_power(
        _design(model, n, span, how, reps, rng),
        method=checks.level_method(method, scale),
        position=_position(fraction, n),
        magnitude=checks.number("magnitude", magnitude),
        alpha=checks.share("alpha", alpha),
    )


def variance_shift_power(
    model: Arima,
    n: int,
    ratio: float,
    *,
    fraction: float = 0.5,
    alpha: float = 0.05,
    span: int = 1,
    how: How = "sum",
    method: VarianceMethod = "robust",
    modified: bool = False,
    reps: int = 10_000,
    rng: Rng = None,
) -> float:
    """The chance that the test for a change in variance detects one of a given size.

    Parameters
    ----------
    model : Arima
        The noise, at the fine grain. Its coefficients are taken as known.
    n : int
        The observations in each series.
    ratio : float
        The innovations' standard deviation after the change, over that before it.
    fraction : float
        The share of the observations before the change.
    alpha : float
        The level of the test.
    span : int
        The fine steps in each observation.
    how : "sum", "mean", "last" or "first"
        How those steps become one observation.
    method : "robust" or "classic"
        The CUSUM of squares that allows for heavy tails and volatility clusters, or the one that
        assumes Gaussian errors.
    modified : bool
        Whether it is Lee's modified statistic, which uses the fine series.
    reps : int
        So many series give the critical value, and as many again the power.
    rng : int, numpy.random.Generator or None
        The same seed gives the same draws, and None fresh ones.

    Returns
    -------
    float
        The share of the series with a change in which the test rejects.

    Examples
    --------
    >>> tg.montecarlo.variance_shift_power(tg.Arima(), 400, 3.0, reps=500, rng=0)
    1.0
    """
    if not _SMALLEST_RATIO <= checks.positive("ratio", ratio) <= _LARGEST_RATIO:
        raise InputError(f"ratio must lie between 1e-30 and 1e30, not {ratio}")
    return _core.variance_power(
        _design(model, n, span, how, reps, rng),
        method=checks.variance_method(method),
        modified=checks.flag("modified", modified),
        position=_position(fraction, n),
        ratio=float(ratio),
        alpha=checks.share("alpha", alpha),
    )


def bridge_sup(steps: int, reps: int, *, rng: Rng = None) -> Floats:
    """Draw the largest absolute value of a Brownian bridge.

    Parameters
    ----------
    steps : int
        The points at which each bridge is seen. With many, the draws follow Kolmogorov's law.
    reps : int
        The number of bridges.
    rng : int, numpy.random.Generator or None
        The same seed gives the same draws, and None fresh ones.

    Returns
    -------
    array
        One value for each bridge.

    Examples
    --------
    >>> tg.montecarlo.bridge_sup(1000, 500, rng=0).shape
    (500,)
    """
    steps = checks.integer("steps", steps, 2, checks.MAX_LENGTH)
    return _core.bridge_sup(steps, _reps(reps), checks.seed(rng))


def _reps(reps: int) -> int:
    return checks.integer("reps", reps, 1, checks.MAX_REPS)


def _design(model: Arima, n: int, span: int, how: str, reps: int, rng: Rng) -> _Design:
    n = checks.integer("n", n, 1, checks.MAX_LENGTH)
    return _Design(as_model(model), n, as_grain(span, how), _reps(reps), checks.seed(rng))


def _position(fraction: float, n: int) -> int:
    position = round(checks.share("fraction", fraction) * n)
    if not 0 < position < n:
        raise InputError(
            f"fraction={fraction} of n={n} leaves no observation on one side of the change"
        )
    return int(position)
