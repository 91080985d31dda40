"""Diebold and Mariano's test of whether two forecasts are equally accurate."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._correlations.auto import acovf
from timegrain.tsa._probability import tail_probability
from timegrain.tsa._types import ArrayLike


class DieboldMarianoResult(Stored):
    """The outcome of a comparison of two forecasts. It unpacks as ``statistic, pvalue``.

    Attributes
    ----------
    statistic
        The t ratio of the first forecast's mean loss less the second's.
    pvalue
        Its two-sided p-value.
    lags
        The longest lag in the variance of that mean.
    harvey_adj_factor
        The factor by which the statistic was corrected, or None.
    """

    def __init__(self, statistic: float, pvalue: float, lags: int, factor: float | None) -> None:
        self.statistic = statistic
        self.pvalue = pvalue
        self.lags = lags
        self.harvey_adj_factor = factor

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __len__(self) -> int:
        return 2

    def __repr__(self) -> str:
        return f"DieboldMarianoResult(statistic={self.statistic:.4g}, pvalue={self.pvalue:.4g})"


def diebold_mariano_test(
    y: ArrayLike,
    forecast_a: ArrayLike,
    forecast_b: ArrayLike,
    *,
    lags: int | None = None,
    criterion: str | Callable[[Floats, Floats], Floats] = "mse",
    power: float = 2,
    harvey_adj: bool = False,
    horizon: int = 1,
) -> DieboldMarianoResult:
    """Test whether two forecasts have the same expected loss.

    Parameters
    ----------
    y
        The values that came about.
    forecast_a, forecast_b
        The two forecasts of each.
    lags
        The longest lag of Newey and West's variance. The default is the cube root of the length,
        and at least ``horizon - 1``.
    criterion
        The loss: "mse", "mae" or "mad", "mape", "poly" for a power of the absolute error, or a
        function of the values and a forecast.
    power
        That power.
    harvey_adj
        Whether to use Harvey, Leybourne and Newbold's correction and the t distribution.
    horizon
        How many steps ahead the forecasts were made.

    Returns
    -------
    DieboldMarianoResult
        A negative statistic favours `forecast_a`.

    References
    ----------
    Diebold and Mariano (1995), Comparing predictive accuracy, Journal of Business and Economic
    Statistics 13.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.stattools import diebold_mariano_test
    >>> y, a, b = np.random.default_rng(0).normal(size=(3, 200))
    >>> statistic, pvalue = diebold_mariano_test(y, y + a, y + 2 * b)
    >>> statistic < 0, pvalue < 0.01
    (True, True)
    """
    actual = _input.vector(y, "y", min_length=2)
    nobs = len(actual)
    forecasts = [_input.vector(forecast_a, "forecast_a"), _input.vector(forecast_b, "forecast_b")]
    if any(len(forecast) != nobs for forecast in forecasts):
        raise InputError("y, forecast_a and forecast_b must be of equal length")
    horizon = _input.integer("horizon", horizon, 1, nobs - 1)
    if lags is None:
        lags = max(horizon - 1, math.ceil(nobs ** (1 / 3)))
    lags = _input.integer("lags", lags)
    loss = criterion if callable(criterion) else _named_loss(criterion, power)
    with np.errstate(all="ignore"):
        differences = np.asarray(loss(actual, forecasts[0]) - loss(actual, forecasts[1]), float)
    _input.finite_result(differences, "the losses")
    if differences.min() == differences.max():
        raise InputError("the losses differ by a constant, so there is nothing to test")
    differences = differences / np.abs(differences).max()
    covariances = np.asarray(acovf(differences, nlag=min(lags, nobs - 1)))
    weights = 1 - np.arange(len(covariances)) / (lags + 1)
    variance = 2 * weights @ covariances - covariances[0]
    statistic = float(differences.mean() / math.sqrt(variance / nobs))
    if not _input.flag("harvey_adj", harvey_adj):
        pvalue = 2 * tail_probability("normal", abs(statistic))
        return DieboldMarianoResult(statistic, float(pvalue), lags, None)
    factor = math.sqrt((nobs - horizon) * (nobs - horizon + 1)) / nobs
    pvalue = 2 * tail_probability("t", abs(factor * statistic), nobs - 1)
    return DieboldMarianoResult(factor * statistic, float(pvalue), lags, factor)


def _named_loss(name: str, power: float) -> Callable[[Floats, Floats], Floats]:
    name = _input.option("criterion", name, "mse", "mae", "mad", "mape", "poly")
    if name == "mape":
        return lambda actual, forecast: np.abs(1 - forecast / actual)
    exponent = checks.positive("power", power) if name == "poly" else 2 if name == "mse" else 1
    return lambda actual, forecast: np.abs(actual - forecast) ** exponent
