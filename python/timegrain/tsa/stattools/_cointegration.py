"""The Engle-Granger test for cointegration."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.stored import Reduction
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import CollinearityWarning, warn
from timegrain.tsa._input import option
from timegrain.tsa._least_squares import regress
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._trends import TREND_EXPONENTS, trend_columns
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.stattools._mackinnon import (
    MAX_SERIES,
    dickey_fuller_critical_values,
    dickey_fuller_pvalue,
)
from timegrain.tsa.stattools._stationarity import adfuller

# A regression that leaves no more than this share of the sum of squares counts as exact, since its
# residuals may be mostly rounding.
_EXACT_FIT_SHARE = 100 * np.finfo(float).eps ** 0.5


class CointResult(NamedTuple):
    """An Engle-Granger test, whose null hypothesis is that there is no cointegration.

    Attributes
    ----------
    coint_t, pvalue
        The Dickey-Fuller statistic of the residuals, and its approximate p-value.
    critical_values
        Those at 1%, 5% and 10%.
    """

    coint_t: float
    pvalue: float
    critical_values: Floats | list[float]

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


def coint(
    y0: ArrayLike,
    y1: ArrayLike,
    trend: str = "c",
    method: str = "aeg",
    maxlag: int | None = None,
    autolag: str | None = "aic",
    return_results: bool | None = None,
) -> CointResult:
    """The Engle-Granger test. A small p-value speaks for cointegration.

    It regresses `y0` on `y1`, and tests the residuals for a unit root. If the regression is all
    but exact, the statistic is minus infinity and a `CollinearityWarning` is given.

    Parameters
    ----------
    y0
        A series with a unit root.
    y1
        One to five other such series, a column for each.
    trend
        The regression's trend: "n" for none, "c" for a constant, "ct" for a line, or "ctt" for a
        parabola.
    method
        It must be "aeg", the augmented Engle-Granger test.
    maxlag
        The most lagged differences in the test of the residuals. The default is
        ``12 (n / 100)^¼``.
    autolag
        "aic", "bic" or "t-stat" chooses the number of lags. None uses `maxlag` of them.
    return_results
        It has no effect.

    Returns
    -------
    CointResult
        The named tuple ``(coint_t, pvalue, critical_values)``. The critical values are those at
        1%, 5% and 10%. They are NaN for ``trend="n"``, which has no table.

    References
    ----------
    Engle and Granger (1987), Co-integration and error correction: representation, estimation,
    and testing, Econometrica 55.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.stattools import coint
    >>> walk = tg.Arima(d=1).simulate(300, rng=1)
    >>> follower = 2 * walk + tg.Arima().simulate(300, rng=2)
    >>> coint(follower, walk).pvalue < 0.01
    True
    """
    option("method", method, "aeg")
    y = _input.vector(y0, "y0", min_length=3)
    others = _input.matrix(y1, "y1")
    trend = option("trend", trend, "c", "ct", "ctt", "n")
    n_series = others.shape[1] + 1
    if len(others) != len(y) or not 2 <= n_series <= MAX_SERIES:
        raise InputError(
            f"y1 must have {len(y)} rows and 1 to {MAX_SERIES - 1} columns, "
            f"not shape {others.shape}"
        )
    if (y == y[0]).all():
        raise InputError("y0 is constant, so it has no unit root to share")

    statistic = _residual_statistic(y, others, trend, maxlag, autolag)
    pvalue = dickey_fuller_pvalue(statistic, trend, n_series)
    if trend == "n":
        return CointResult(statistic, pvalue, [math.nan] * 3)
    critical_values = dickey_fuller_critical_values(trend, n_series, len(y) - 1)
    return CointResult(statistic, pvalue, np.array(critical_values))


def _residual_statistic(
    y: Floats, others: Floats, trend: str, maxlag: int | None, autolag: str | None
) -> float:
    """The Dickey-Fuller statistic of the residuals of the cointegrating regression."""
    x = np.hstack([trend_columns(TREND_EXPONENTS[trend], len(y)), others])
    regression = regress(x, y)
    centred = y if trend == "n" else y - y.mean()
    if regression.residual_products.item() > _EXACT_FIT_SHARE * (centred @ centred):
        residuals = y - x @ regression.coefficients[:, 0]
        return adfuller(residuals, maxlag, "n", autolag)[0]
    warn("y0 is all but a linear function of y1, so the test is not reliable", CollinearityWarning)
    return -math.inf
