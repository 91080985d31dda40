"""Statistics of residuals that need no regression."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import integer
from timegrain.tsa._types import ArrayLike

Statistic: TypeAlias = "float | Floats"
"""A number for one series, or an array with an entry for each of several."""


def _scaled_residuals(resids: ArrayLike, axis: int, *, demean: bool) -> Floats:
    """The residuals with time along the first axis, scaled so that no power of them overflows."""
    values = np.atleast_1d(_input.array(resids, "resids"))
    values = np.moveaxis(values, integer("axis", axis, -values.ndim, values.ndim - 1), 0)
    if len(values) < 2 or (values == (values[0] if demean else 0)).all(axis=0).any():
        raise InputError("resids must hold at least two values, and must vary")
    scaled: Floats = values / np.abs(values).max(axis=0)
    if demean:
        scaled = scaled - scaled.mean(axis=0)
    return scaled


def durbin_watson(resids: ArrayLike, axis: int = 0) -> Statistic:
    """The Durbin-Watson statistic: the sum of squared changes over the sum of squares.

    It is near 2 without autocorrelation at lag 1, near 0 if that is strongly positive, and near 4
    if it is strongly negative.

    Parameters
    ----------
    resids
        The residuals of one series or of several.
    axis
        The axis along which time runs.

    Returns
    -------
    float or ndarray
        The statistic of each series.

    References
    ----------
    Durbin and Watson (1950), Testing for serial correlation in least squares regression I,
    Biometrika 37.

    Examples
    --------
    >>> from timegrain.tsa.api import durbin_watson
    >>> print(durbin_watson([1, -1, 1, -1]))
    3.0
    """
    values = _scaled_residuals(resids, axis, demean=False)
    statistic: Statistic = (np.diff(values, axis=0) ** 2).sum(axis=0) / (values**2).sum(axis=0)
    return statistic


def jarque_bera(
    resids: ArrayLike, axis: int = 0
) -> tuple[Statistic, Statistic, Statistic, Statistic]:
    """The Jarque-Bera test. A small p-value speaks against a normal distribution.

    Parameters
    ----------
    resids
        The residuals of one series or of several.
    axis
        The axis along which time runs.

    Returns
    -------
    statistic, pvalue : float or ndarray
        The test of each series, against chi-squared with two degrees of freedom.
    skewness, kurtosis : float or ndarray
        The standardised third and fourth moments, which are 0 and 3 for the normal.

    References
    ----------
    Jarque and Bera (1987), A test for normality of observations and regression residuals,
    International Statistical Review 55.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.api import jarque_bera
    >>> noise = tg.Arima().simulate(500, rng=1)
    >>> statistic, pvalue, skewness, kurtosis = jarque_bera(noise**2)
    >>> print(pvalue < 0.01)
    True
    """
    values = _scaled_residuals(resids, axis, demean=True)
    values /= values.std(axis=0)
    skewness = (values**3).mean(axis=0)
    kurtosis = (values**4).mean(axis=0)
    statistic = len(values) * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24)
    return statistic, survival("chi2", statistic, 2), skewness, kurtosis
