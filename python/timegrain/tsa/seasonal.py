"""Seasonal decomposition: by moving averages here, and by loess in `STL` and `MSTL`."""

from __future__ import annotations

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.lacking import missing_names
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._decomposition import DecomposeResult
from timegrain.tsa._input import flag, integer, option
from timegrain.tsa._labels import column_names, index_of
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.stl._stl import STL
from timegrain.tsa.stl.mstl import MSTL

__all__ = ["MSTL", "STL", "DecomposeResult", "seasonal_decompose"]

missing_names(globals())


def seasonal_decompose(
    x: ArrayLike,
    model: str = "additive",
    filt: ArrayLike | None = None,
    period: int | None = None,
    two_sided: bool = True,
    extrapolate_trend: int | str = 0,
) -> DecomposeResult:
    """The classical decomposition into a trend, a seasonal pattern and residuals.

    The trend is a moving average. The pattern is the mean departure from it at each position in
    the season.

    Parameters
    ----------
    x
        A series, or a table with a column for each of several. It must cover two seasons.
    model
        "additive" if the parts add up to the data, or "multiplicative" if they multiply.
    filt
        The weights of the moving average, the latest value's first. By default it is an even
        average over one season.
    period
        The observations in a season. By default it follows from the frequency of the dates.
    two_sided
        Whether the average is centred. If not, it uses only the present and the past.
    extrapolate_trend
        With 0 the trend is NaN at the ends. A positive number continues it by a line through so
        many of its nearest values and one more. "period" or "freq" stands for ``period - 1``.

    Returns
    -------
    DecomposeResult
        It has ``observed``, ``trend``, ``seasonal``, ``resid`` and ``plot()``.

    Examples
    --------
    >>> from timegrain.tsa.seasonal import seasonal_decompose
    >>> parts = seasonal_decompose([1, 6, 3, 8, 5, 10], period=2)
    >>> parts.trend, parts.seasonal
    (array([nan,  4.,  5.,  6.,  7., nan]), array([-2.,  2., -2.,  2., -2.,  2.]))
    """
    model = option("model", model, "additive", "multiplicative", "add", "mul")
    is_multiplicative = model.startswith("mul")
    data = ModelData(_input.matrix(x, "x"), several=True)
    data.row_labels = index_of(x)
    values = data.endog
    if is_multiplicative and (values <= 0).any():
        raise InputError("a multiplicative model needs positive values; use model='additive'")
    period = _as_period(period, data)
    weights = _average_weights(filt, period, len(values))
    trend = _moving_average(values, weights, two_sided, extrapolate_trend, period)

    remove = np.divide if is_multiplicative else np.subtract
    with np.errstate(all="ignore"):
        detrended = remove(values, trend)
        means = np.array([np.nanmean(detrended[i::period], axis=0) for i in range(period)])
        seasonal = remove(means, means.mean(axis=0))[np.arange(len(values)) % period]
        residuals = remove(detrended, _input.finite_result(seasonal, "the seasonal part"))

    names = column_names(x)
    if values.shape[1] > 1:
        parts = (values, seasonal, trend, residuals)
        return DecomposeResult(*(data.by_row(part, names) for part in parts))
    return DecomposeResult(
        observed=data.by_row(values[:, 0], names[0] if names else None),
        seasonal=data.by_row(seasonal[:, 0], "seasonal"),
        trend=data.by_row(trend[:, 0], "trend"),
        resid=data.by_row(residuals[:, 0], "resid"),
    )


def _as_period(period: int | None, data: ModelData) -> int:
    if period is None:
        period = data.period
    if period is None:
        raise InputError("x has no dates with a frequency that implies a season; pass period")
    period = integer("period", period, 1)
    if len(data) < 2 * period:
        raise InputError(
            f"x must cover two seasons, which is {2 * period} rows, but has {len(data)}"
        )
    return period


def _average_weights(filt: ArrayLike | None, period: int, n_rows: int) -> Floats:
    """The weights of the moving average, the earliest value's first."""
    if filt is None:
        # An even period has no middle value, so two neighbouring averages are averaged.
        centring = [1.0] if period % 2 == 1 else [0.5, 0.5]
        filt = np.convolve(np.ones(period), centring) / period
    weights = _input.vector(filt, "filt")[::-1].copy()
    if len(weights) > n_rows - period + 1:
        raise InputError(f"filt has {len(weights)} weights, which leave no whole season of x")
    return weights


def _moving_average(
    values: Floats, weights: Floats, two_sided: bool, extrapolate_trend: int | str, period: int
) -> Floats:
    """The trend of each column, with its ends extrapolated or left as NaN."""
    n_rows = len(values)
    n_lost = len(weights) - 1
    start = n_lost // 2 if flag("two_sided", two_sided) else n_lost
    stop = start + n_rows - n_lost
    trend = np.full(values.shape, np.nan)
    averages = [_core.moving_sum(column.copy(), weights) for column in values.T]
    trend[start:stop] = np.column_stack(averages)

    if isinstance(extrapolate_trend, str):
        option("extrapolate_trend", extrapolate_trend, "period", "freq")
        extrapolate_trend = period - 1
    if isinstance(extrapolate_trend, bool | np.bool_):
        extrapolate_trend = int(extrapolate_trend)
    n_fitted = integer("extrapolate_trend", extrapolate_trend) + 1
    if n_fitted > 1:
        # statsmodels fits neither line to the last known value.
        last = stop - 1
        _extrapolate(trend, range(start, min(start + n_fitted, last)), range(start))
        _extrapolate(trend, range(max(start, last - n_fitted), last), range(stop, n_rows))
    return trend


def _extrapolate(trend: Floats, known: range, unknown: range) -> None:
    """Fill the unknown rows from the least-squares line through the known ones."""
    if not unknown:
        return
    if len(known) < 2:
        raise InputError("too little of the trend is known to extrapolate it")
    slope, intercept = np.linalg.lstsq(np.vander(known, 2), trend[known], rcond=None)[0]
    trend[unknown] = np.outer(unknown, slope) + intercept
