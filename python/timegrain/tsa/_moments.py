"""Statistics of residuals that need no regression."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import ArrayLike


def _scaled(resids: ArrayLike, axis: int, *, centre: bool) -> Floats:
    """With time along the first axis, and a largest size of 1."""
    values = np.atleast_1d(_input.array(resids, "resids"))
    values = np.moveaxis(values, _input.integer("axis", axis, -values.ndim, values.ndim - 1), 0)
    if len(values) < 2 or (values == values[0] * centre).all(axis=0).any():
        raise InputError("resids must hold at least two values, and must vary")
    values = values / np.abs(values).max(axis=0)
    return values - values.mean(axis=0) if centre else values


def durbin_watson(resids: ArrayLike, axis: int = 0) -> Any:
    """The squared changes over the squares: about 2 without autocorrelation."""
    values = _scaled(resids, axis, centre=False)
    return (np.diff(values, axis=0) ** 2).sum(axis=0) / (values**2).sum(axis=0)


def jarque_bera(resids: ArrayLike, axis: int = 0) -> tuple[Any, Any, Any, Any]:
    """A test of normality: its statistic and p-value, the skewness and the kurtosis."""
    values = _scaled(resids, axis, centre=True)
    values /= values.std(axis=0)
    skewness, kurtosis = (values**3).mean(axis=0), (values**4).mean(axis=0)
    statistic = len(values) * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24)
    return statistic, survival("chi2", statistic, 2), skewness, kurtosis
