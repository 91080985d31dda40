"""Zivot and Andrews' test for a unit root, against a trend that breaks once."""

from __future__ import annotations

from typing import cast

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats, Integers
from timegrain.tsa import _input
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.stattools._stationarity import adfuller
from timegrain.tsa.stattools._zivot_andrews_quantiles import PROBABILITIES, QUANTILES

_LARGEST_TRIM = 1 / 3
_LEVELS = {"1%": 0.01, "5%": 0.05, "10%": 0.1}
# A column of which others leave less than this share of its sum of squares is determined by them.
_ROUNDING = 1e-12


def zivot_andrews(
    x: ArrayLike,
    trim: float = 0.15,
    maxlag: int | None = None,
    regression: str = "c",
    autolag: str | None = "AIC",
) -> tuple[float, float, dict[str, float], int, int]:
    """Test for a unit root. A small p-value speaks for a stationary series around a broken trend.

    The statistic is the least Dickey-Fuller statistic over all dates of the break.

    Parameters
    ----------
    x
        The series.
    trim
        The share at each end in which no break is sought, up to 1/3. The p-value is that for 0.15.
    maxlag
        The most lagged differences in the regression. The default is ``12 (n / 100)^¼``.
    regression
        What breaks: "c" the level, "t" the slope, or "ct" both.
    autolag
        "AIC", "BIC" or "t-stat" chooses the number of lags, once, in the regression without a
        break. None uses `maxlag` of them.

    Returns
    -------
    tuple
        The statistic; its p-value, from 0.0001 to 0.9999; a dict of critical values at "1%", "5%"
        and "10%"; the number of lags; and the position of the last value before the break.

    References
    ----------
    Zivot and Andrews (1992), Further evidence on the great crash, the oil-price shock, and the
    unit-root hypothesis, Journal of Business and Economic Statistics 10.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.stattools import zivot_andrews
    >>> x = np.random.default_rng(0).normal(size=200) + 8 * (np.arange(200) >= 120)
    >>> statistic, pvalue, critical_values, lags, position = zivot_andrews(x)
    >>> pvalue < 0.01, position
    (True, 119)
    """
    values = _input.vector(x, min_length=2)
    if not 0 <= checks.number("trim", trim) <= _LARGEST_TRIM:
        raise InputError(f"trim must lie between 0 and 1/3, not {trim}")
    regression = _input.option("regression", regression, *QUANTILES)
    if autolag is not None:
        n_lags = cast("int", adfuller(values, maxlag, "ct", autolag)[2])
    elif maxlag is None:
        n_lags = int(12 * (len(values) / 100) ** 0.25)
    else:
        n_lags = _input.integer("maxlag", maxlag, 0, _input.MAX_LAGS)
    statistic, position = least_statistic(values, n_lags, regression, trim)
    quantiles = QUANTILES[regression]
    pvalue = float(np.interp(statistic, quantiles, PROBABILITIES))
    critical = {name: quantiles[PROBABILITIES.index(level)] for name, level in _LEVELS.items()}
    return statistic, pvalue, critical, n_lags, position


def least_statistic(values: Floats, n_lags: int, breaking: str, trim: float) -> tuple[float, int]:
    """The least t ratio of the lagged level, and the last position before the break that gives it.

    A break's columns are a step and a ramp, so their products with any other column are sums from
    the end. All dates together then cost little more than one regression.
    """
    n_rows = len(values) - 1 - n_lags
    df_resid = n_rows - n_lags - 3 - len(breaking)
    if df_resid < 1:
        raise InputError(f"x is too short for {n_lags} lags; lower maxlag")
    basis, residuals = _without_trend_and_lags(values, n_lags)
    n_trimmed = int(trim * len(values))
    positions = np.arange(n_trimmed, len(values) - n_trimmed)
    # The row from which the break's columns are not zero. A ramp alone starts a row earlier.
    starts = positions - n_lags - (breaking == "t")
    is_inside = (starts >= 1 + ("t" in breaking)) & (starts <= n_rows - len(breaking))
    products = _products(basis, residuals, starts[is_inside], breaking)
    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in breaking:
            pivots = products[0, 0]
            products = products[1:, 1:] - products[1:, :1] * products[:1, 1:] / pivots
        (of_level, cross), (_, of_change) = products
        unexplained = of_change - cross**2 / of_level
        is_regular = (of_level > _ROUNDING) & (unexplained > _ROUNDING)
        ratios = cross / np.sqrt(of_level * unexplained / df_resid)
    if len(ratios) == 0 or not is_regular.all():
        raise InputError("a broken trend and the lags fit x exactly, so there is nothing to test")
    return float(ratios.min()), int(positions[is_inside][ratios.argmin()])


def _without_trend_and_lags(values: Floats, n_lags: int) -> tuple[Floats, Floats]:
    """An orthonormal basis of those, and what it leaves of the lagged level and of the change."""
    _input.check_size(len(values) * (n_lags + 4), "the regressors")
    scaled = values / (np.abs(values).max() or 1)
    changes = np.diff(scaled)
    lagged = [changes[n_lags - lag : -lag] for lag in range(1, n_lags + 1)]
    level = scaled[n_lags:-1] - scaled[0]
    times = np.linspace(-1, 1, len(level))
    columns = np.column_stack([np.ones(len(level)), times, *lagged, level, changes[n_lags:]])
    basis, triangle = np.linalg.qr(columns)
    if (triangle.diagonal() ** 2 <= _ROUNDING**2 * (columns**2).sum(axis=0)).any():
        raise InputError("a trend and the lags fit x exactly, so there is nothing to test")
    residuals = basis[:, -2:] @ triangle[-2:, -2:]
    return basis[:, :-2], residuals / np.linalg.norm(residuals, axis=0)


def _products(basis: Floats, residuals: Floats, starts: Integers, breaking: str) -> Floats:
    """The products of the break's columns and the two residuals, by start in the last axis."""
    backwards = np.hstack([basis, residuals])[::-1].T
    with_steps = backwards.cumsum(axis=1)
    lengths = len(basis) - starts
    sums = np.array([with_steps[:, lengths - 1], with_steps.cumsum(axis=1)[:, lengths - 1]])
    n = lengths.astype(float)
    triangular = n * (n + 1) / 2
    products = np.empty((4, 4, len(starts)))
    products[:2, :2] = [[n, triangular], [triangular, triangular * (2 * n + 1) / 3]]
    products[:2, :2] -= np.einsum("iks,jks->ijs", sums[:, :-2], sums[:, :-2])
    products[:2, 2:] = sums[:, -2:]
    products[2:, :2] = sums[:, -2:].swapaxes(0, 1)
    products[2:, 2:] = (residuals.T @ residuals)[:, :, None]
    kept = [*("ct".index(letter) for letter in breaking), 2, 3]
    return products[np.ix_(kept, kept)]
