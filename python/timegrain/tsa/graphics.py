"""Correlograms."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from timegrain.tsa import _input
from timegrain.tsa._input import ArrayLike, integer
from timegrain.tsa.stattools import acf, pacf

__all__ = ["plot_acf", "plot_pacf"]


def _lags(x: ArrayLike, lags: Any, zero: bool) -> Any:
    n = len(_input.vector(x, missing=True, least=2))
    lags = min(math.ceil(10 * math.log10(n)), n // 2) if lags is None else lags
    if not _input.is_listed(lags):
        return np.arange(not zero, integer("lags", lags, 1, n - 1) + 1)
    return np.array([integer("lags", lag, 0, n - 1) for lag in _input.vector(lags, "lags")])


def plot_acf(
    x: ArrayLike,
    ax: Any = None,
    lags: Any = None,
    *,
    alpha: float | None = 0.05,
    use_vlines: bool = True,
    adjusted: bool = False,
    fft: bool = False,
    missing: str = "none",
    title: str = "Autocorrelation",
    zero: bool = True,
    auto_ylims: bool = False,
    bartlett_confint: bool = True,
    vlines_kwargs: dict[str, Any] | None = None,
    **kwargs: Any,
) -> Any:
    """A figure of the autocorrelations, with the band about zero that chance would stay in.

    Other keywords style the markers.
    """
    from timegrain.tsa._plots.univariate import plot_correlogram

    lags = _lags(x, lags, zero)
    found = acf(
        x, adjusted, lags.max(), False, fft, alpha, bartlett_confint, missing, result_object=True
    )
    stems = vlines_kwargs or {} if use_vlines else None
    return plot_correlogram(ax, lags, found.acf, found.confint, title, stems, kwargs, auto_ylims)


def plot_pacf(
    x: ArrayLike,
    ax: Any = None,
    lags: Any = None,
    alpha: float | None = 0.05,
    method: str = "ywm",
    use_vlines: bool = True,
    title: str = "Partial Autocorrelation",
    zero: bool = True,
    vlines_kwargs: dict[str, Any] | None = None,
    **kwargs: Any,
) -> Any:
    """The same for the partial autocorrelations."""
    from timegrain.tsa._plots.univariate import plot_correlogram

    lags = _lags(x, lags, zero)
    found = pacf(x, lags.max(), method, alpha, result_object=True)
    stems = vlines_kwargs or {} if use_vlines else None
    return plot_correlogram(ax, lags, found.pacf, found.confint, title, stems, kwargs, False)
