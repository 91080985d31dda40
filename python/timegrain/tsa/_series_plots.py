"""The public plots of seasons and of predictions."""

from __future__ import annotations

import calendar
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain._base.errors import InputError
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._decomposition import DecomposeResult
from timegrain.tsa._errors import ArgumentTypeError
from timegrain.tsa._input import integer
from timegrain.tsa._labels import import_pandas
from timegrain.tsa._types import ArrayLike, RowKey

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MONTHS_IN_YEAR = 12
_QUARTERS = ("q1", "q2", "q3", "q4")


def plot_predict(
    result: Any,
    start: RowKey | None = None,
    end: RowKey | None = None,
    dynamic: bool | RowKey = False,
    alpha: float | None = 0.05,
    ax: Axes | None = None,
    **predict_kwargs: object,
) -> Figure:
    """Draw a fit's predictions and their intervals.

    Parameters
    ----------
    result
        A fit that has ``get_prediction``, such as that of `ARIMA`, `SARIMAX` or `AutoReg`.
    start, end
        The first and the last value to predict, as positions or dates. They may lie past the data.
    dynamic
        The point from which predictions replace the observed values as the past: an offset from
        `start`, a date, or True for `start` itself.
    alpha
        The chance that an interval misses. None draws no interval.
    ax
        The axes to draw in, which may already hold the data. By default a new figure is made.
    **predict_kwargs
        Keywords for ``get_prediction``, such as ``exog``.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.graphics.tsaplots import plot_predict
    >>> from timegrain.tsa.api import ARIMA
    >>> fit = ARIMA(tg.Arima(ar=[0.6]).simulate(100, rng=1), order=(1, 0, 0)).fit()
    >>> plot_predict(fit, 80, 110).savefig("forecast.png")
    """
    from timegrain.tsa._plots.forecasts import forecast_axes, plot_forecast

    if not hasattr(result, "get_prediction"):
        raise InputError("result must be a fit that has get_prediction, such as that of ARIMA")
    prediction = result.get_prediction(start=start, end=end, dynamic=dynamic, **predict_kwargs)
    intervals = getattr(prediction, "conf_int", None) or prediction.pred_int
    bounds = None if alpha is None else np.asarray(intervals(alpha=alpha))
    return plot_forecast(ax or forecast_axes(None, None), prediction.predicted_mean, bounds, alpha)


def seasonal_plot(
    grouped_x: Iterable[tuple[object, ArrayLike]],
    xticklabels: Sequence[str],
    ylabel: str | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw each group's values in turn, with a line at their mean.

    Parameters
    ----------
    grouped_x
        Pairs of a key and its values, as a pandas ``groupby`` gives them.
    xticklabels
        A label for each group.
    ylabel
        The name of the vertical axis.
    ax
        The axes to draw in. By default a new figure is made.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from timegrain.graphics.tsaplots import seasonal_plot
    >>> seasonal_plot([(1, [3, 4, 5]), (2, [7, 9, 8])], ["winter", "summer"]).savefig("halves.png")
    """
    from timegrain.tsa._plots.seasons import plot_subseries

    groups = [_input.vector(values, "each group", allow_nan=True) for _, values in grouped_x]
    if len(groups) != len(xticklabels):
        raise InputError(
            f"there are {len(groups)} groups and {len(xticklabels)} labels; each needs one"
        )
    return plot_subseries(ax, groups, xticklabels, ylabel)


def month_plot(
    x: ArrayLike, dates: object = None, ylabel: str | None = None, ax: Axes | None = None
) -> Figure:
    """Draw the values of each month over the years, with a line at their mean.

    Parameters
    ----------
    x
        A monthly series, with a pandas index of dates or periods unless `dates` is given.
    dates
        The date of each value.
    ylabel
        The name of the vertical axis.
    ax
        The axes to draw in. By default a new figure is made.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import pandas as pd
    >>> from timegrain.graphics.tsaplots import month_plot
    >>> month_plot(range(36), pd.period_range("2020", periods=36, freq="M")).savefig("months.png")
    """
    return _plot_by_place(x, dates, list(calendar.month_abbr)[1:], ylabel, ax)


def quarter_plot(
    x: ArrayLike, dates: object = None, ylabel: str | None = None, ax: Axes | None = None
) -> Figure:
    """Draw the values of each quarter over the years, with a line at their mean.

    Parameters
    ----------
    x
        A quarterly series, with a pandas index of dates or periods unless `dates` is given.
    dates
        The date of each value.
    ylabel
        The name of the vertical axis.
    ax
        The axes to draw in. By default a new figure is made.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import pandas as pd
    >>> from timegrain.graphics.tsaplots import quarter_plot
    >>> quarter_plot(range(12), pd.period_range("2020", periods=12, freq="Q")).savefig("q.png")
    """
    return _plot_by_place(x, dates, _QUARTERS, ylabel, ax)


def _plot_by_place(
    x: ArrayLike, dates: object, labels: Sequence[str], ylabel: str | None, ax: Axes | None
) -> Figure:
    is_monthly = len(labels) == _MONTHS_IN_YEAR
    data = ModelData(x, gaps=True)
    if dates is not None:
        try:
            dates = import_pandas().PeriodIndex(dates, freq="M" if is_monthly else "Q")
        except (TypeError, ValueError) as error:
            raise InputError("dates must hold a date for each value") from error
        index = data.dated(dates, None).row_labels
    elif data.period == len(labels) and data._regular_index is not None:
        index = data._regular_index.index
    else:
        raise InputError(
            f"x needs an index of {'months' if is_monthly else 'quarters'}; or pass dates"
        )
    places = np.asarray(index.month if is_monthly else index.quarter) - 1
    present = np.unique(places)
    groups = [(place, data.endog[places == place]) for place in present]
    return seasonal_plot(groups, [labels[place] for place in present], ylabel, ax)


def seasonal_diagnostic_plot(
    x: DecomposeResult,
    period: int,
    subplots: int | Sequence[int] | None = None,
    labels: Sequence[object] | None = None,
    nrows: int = 1,
    **kwargs: object,
) -> Figure:
    """Draw each place's seasonal effects among the values that they smooth, less their mean.

    Parameters
    ----------
    x
        A decomposition with one season, such as that of `STL`.
    period
        The observations in a season.
    subplots
        How many places to draw, evenly spread, or a list of them from 0. By default all are.
    labels
        A title for each.
    nrows
        The rows of panels.
    **kwargs
        Keywords for matplotlib's ``subplots``.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.graphics.tsaplots import seasonal_diagnostic_plot
    >>> from timegrain.tsa.seasonal import STL
    >>> parts = STL(tg.Arima().simulate(80, rng=1), period=4).fit()
    >>> seasonal_diagnostic_plot(parts, 4).savefig("seasons.png")
    """
    from timegrain.tsa._plots.seasons import plot_seasonal_fits

    if np.ndim(getattr(x, "seasonal", 0)) != 1:
        raise ArgumentTypeError("x must be a decomposition with one season, such as STL(...).fit()")
    period = integer("period", period, 1, len(x.seasonal))
    if _input.is_listed(subplots):
        places = [integer("each of subplots", place, 0, period - 1) for place in subplots]
    else:
        count = period if subplots is None else integer("subplots", subplots, 1, period)
        places = [i * period // count for i in range(count)]
    titles = [f"Cycle-subseries {place + 1}" for place in places] if labels is None else labels
    if len(titles) != len(places):
        raise InputError(
            f"there are {len(places)} subplots and {len(titles)} labels; each needs one"
        )
    panels = dict(zip(places, map(str, titles), strict=True))
    return plot_seasonal_fits(x, period, panels, integer("nrows", nrows, 1, period), kwargs)
