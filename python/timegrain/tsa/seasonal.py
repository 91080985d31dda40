"""Seasonal decomposition by moving averages."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._input import ArrayLike, flag, integer

__all__ = ["DecomposeResult", "seasonal_decompose"]


class DecomposeResult:
    """The `observed` series, and its `seasonal`, `trend` and `resid` parts."""

    def __init__(
        self, observed: Any, seasonal: Any, trend: Any, resid: Any, weights: Any = None
    ) -> None:
        self.observed, self.seasonal, self.trend, self.resid = observed, seasonal, trend, resid
        if weights is None:
            index = observed.index if _input.is_pandas(observed) else None
            names = "weights" if observed.ndim == 1 else _input.column_names(observed)
            weights = _input.labelled(np.ones(observed.shape), index, names)
        self.weights, self.nobs = weights, len(observed)

    def plot(
        self,
        observed: bool = True,
        seasonal: bool = True,
        trend: bool = True,
        resid: bool = True,
        weights: bool = False,
    ) -> Any:
        """A figure of the chosen parts, one above another."""
        from timegrain.tsa._plots.univariate import plot_parts

        parts = [("Observed", self.observed, observed), ("Trend", self.trend, trend)]
        parts += [("Seasonal", self.seasonal, seasonal), ("Residual", self.resid, resid)]
        parts += [("Weights", self.weights, weights)]
        return plot_parts({title: values for title, values, wanted in parts if wanted})


def seasonal_decompose(
    x: ArrayLike,
    model: str = "additive",
    filt: ArrayLike = None,
    period: int | None = None,
    two_sided: bool = True,
    extrapolate_trend: int | str = 0,
) -> DecomposeResult:
    """Part each column into a moving average, each season's mean departure from it, and a rest.

    The parts add up, or multiply if `model` is "multiplicative". The average spans one `period`
    unless `filt` gives its weights. It is NaN at the ends, unless `extrapolate_trend` continues
    it by a line through so many values and one more.
    """
    kinds = ("additive", "multiplicative", "add", "mul")
    removed = np.divide if _input.option("model", model, *kinds)[0] == "m" else np.subtract
    data = ModelData(_input.matrix(x, "x"), several=True)
    data.row_labels = x.index if _input.is_pandas(x) else None
    values, n = data.endog, len(data)
    if removed is np.divide and (values <= 0).any():
        raise InputError("a multiplicative model needs positive values; use model='additive'")
    if period is None and (period := data.period) is None:
        raise InputError("x has no dates with a frequency that implies a season; pass period")
    if n < 2 * (period := integer("period", period, 1)) or not values.size:
        raise InputError(f"x must cover two seasons, which is {2 * period} rows, but has {n}")
    if filt is None:
        filt = np.convolve(np.ones(period), [1] if period % 2 else [0.5, 0.5]) / period
    weights = _input.vector(filt, "filt")[::-1].copy()
    if len(weights) > n - period + 1:
        raise InputError(f"filt has {len(weights)} weights, which leave no whole season of x")
    lead = (len(weights) - 1) // (2 if flag("two_sided", two_sided) else 1)
    trend, stop = np.full(values.shape, np.nan), lead + n - len(weights) + 1
    trend[lead:stop] = np.column_stack([_core.moving_sum(c.copy(), weights) for c in values.T])
    if isinstance(extrapolate_trend, str):
        _input.option("extrapolate_trend", extrapolate_trend, "period", "freq")
        extrapolate_trend = period - 1
    if reach := integer("extrapolate_trend", extrapolate_trend):
        _continue(trend, range(lead, min(lead + reach + 1, stop - 1)), range(lead))
        _continue(trend, range(max(lead, stop - reach - 2), stop - 1), range(stop, n))
    with np.errstate(all="ignore"):
        departures = removed(values, trend)
        means = np.array([np.nanmean(departures[i::period], axis=0) for i in range(period)])
        seasonal = removed(means, means.mean(axis=0))[np.arange(n) % period]
        rest = removed(departures, _input.finite_result(seasonal, "the seasonal part"))
    parts, names = [values, seasonal, trend, rest], [_input.column_names(x)] * 4
    if values.shape[1] == 1:
        parts = [part[:, 0] for part in parts]
        names = [names[0] and names[0][0], "seasonal", "trend", "resid"]  # type: ignore[list-item]
    return DecomposeResult(*map(data.by_row, parts, names))


def _continue(trend: Floats, known: range, wanted: range) -> None:
    if len(known) < 2 and wanted:
        raise InputError("too little of the trend is known to extrapolate it")
    if wanted:
        slope, level = np.linalg.lstsq(np.vander(known, 2), trend[known], rcond=None)[0]
        trend[wanted] = np.outer(wanted, slope) + level
