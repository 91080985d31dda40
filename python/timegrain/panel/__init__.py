"""Changes and forecasts for many series, in a long pandas, Polars, Arrow or Dask frame."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal, TypeVar

from timegrain._base import checks, progress_bar
from timegrain._base.errors import InputError
from timegrain._changes.search import KINDS
from timegrain._forecasting.predictor import as_nonnegative, transform_allowing
from timegrain._input.options import as_grain
from timegrain.panel import _combined, _dask, _shift_table, _tables
from timegrain.panel._baselines import Keywords
from timegrain.panel._batch import DEFAULT_REPS, Modelling, ScanOptions
from timegrain.panel._columns import ColumnNames
from timegrain.panel._search import SearchOptions

if TYPE_CHECKING:
    from timegrain._arima.model import Arima
    from timegrain._base.types import (
        HolidaysLike,
        How,
        Order,
        Period,
        Rng,
        SeasonalOrder,
        TransformChoice,
    )

__all__ = ["find_shifts", "forecast", "scan"]

_Frame = TypeVar("_Frame")


def find_shifts(
    data: _Frame,
    *,
    id: str | Sequence[str] = "unique_id",
    time: str = "ds",
    value: str = "y",
    kinds: Iterable[str] = KINDS,
    order: Order | None = None,
    seasonal_order: SeasonalOrder | None = None,
    exog: str | Sequence[str] | None = None,
    period: Period = None,
    span: int = 1,
    how: How = "sum",
    transform: TransformChoice = "auto",
    holidays: HolidaysLike = None,
    weights: str | None = None,
    alpha: float = 0.05,
    progress: bool = False,
) -> _Frame:
    """Find which series changed, and list their change points and outliers.

    Each series is searched as by `timegrain.find_shifts`. Its changes are listed only if it
    stands out among so many series, so that a large panel is not full of false alarms.

    Parameters
    ----------
    data : pandas, Polars, Arrow or Dask frame
        A row for each series and time, in any order. Null values and absent times are gaps.
    id : str, or a list of them
        The columns that tell the series apart, such as ``["store", "item"]``.
    time, value : str
        The names of two more columns. Times are dates, periods, text such as "2024-01", or
        numbers. Integers such as 202401 and 20240131 are dates.
    kinds : any of "level", "trend", "variance" and "spike"
        The kinds of change that are sought.
    order : (p, d, q), optional
        The AR order, the differences and the MA order of the noise. By default each series' is
        selected. If an order is given, no scale and no season is sought.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        The orders of a seasonal part of the noise. Otherwise the seasons belong to the baseline.
    exog : str, or a list of them, optional
        Columns of regressors. One that never moves in a series is left out of its model.
    period : int, float or tuple of them, optional
        The fine steps in each season, such as ``(7, 365.25)``; 1 rules seasons out. By default
        those are tried that the times suggest or, without dates, that the data plainly show.
    span : int
        The fine steps in each value. The models are those of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    transform : "auto", "log", "sqrt" or None
        The scale on which the series is modelled. Results stay in the units of the series.
    holidays : dates, mapping of dates to names, or str, optional
        Days that are out of the ordinary, future ones included, or a country code such as "US"
        or "US-CA". Days that recur each year are learnt without it.
    weights : str, optional
        The name of a column with each value's relative precision within its series, such as the
        visits behind a conversion rate. A weight of 0 makes the value a gap.
    alpha : float
        Of the series that are listed with a lasting change, the share that is expected to have
        none. The same holds apart for spikes, if the noise is Gaussian.
    progress : bool
        Show a progress bar if the call runs for over two seconds.

    Returns
    -------
    frame of the same kind
        A row for each change, by id and then in time order. It has the ids, the attributes of a
        `timegrain.Shift` with its interval as `earliest` and `latest`, and `qvalue`: that of the
        series having a lasting change or, in the row of a spike, a spike. A series that cannot be
        searched has one row, with the reason in `error` and nulls.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> y = tg.Arima().simulate(300, rng=1) + 4 * (np.arange(300) >= 260)
    >>> ids = np.repeat([*"abc"], 100)
    >>> data = pd.DataFrame({"unique_id": ids, "ds": np.tile(np.arange(100), 3), "y": y})
    >>> tg.panel.find_shifts(data)[["unique_id", "kind", "label"]].values.tolist()
    [['c', 'level', 60]]

    References
    ----------
    Benjamini and Hochberg (1995), on the false discovery rate.
    """
    names = ColumnNames.of(id, time, value, weights, exog)
    names.check_ids_are_free(_shift_table.COLUMNS.__contains__)
    options = SearchOptions(checks.options("kinds", kinds, *KINDS), checks.share("alpha", alpha))
    keywords = Keywords.of(period, transform, holidays)
    if keywords.transform == "auto" and (order is not None or seasonal_order is not None):
        keywords = keywords._replace(transform=None)
    modelling = Modelling.of(order, seasonal_order, keywords, as_grain(span, how))
    _check_span(names, modelling)
    with progress_bar.showing(progress, "Searching for changes"):
        if not _dask.is_dask(data):
            return _shift_table.find_shifts(data, names, modelling, options)
        work = partial(_shift_table.unranked, names=names, modelling=modelling, options=options)
        finish = partial(_shift_table.rank_together, id=names.id, alpha=options.alpha)
        return _dask.by_series(data, names, work, finish)


def scan(
    data: _Frame,
    *,
    id: str | Sequence[str] = "unique_id",
    time: str = "ds",
    value: str = "y",
    tests: Iterable[str] = ("level", "variance"),
    order: Order | None = None,
    model: Arima | None = None,
    seasonal_order: SeasonalOrder | None = None,
    period: Period = None,
    span: int = 1,
    how: How = "sum",
    transform: TransformChoice = None,
    holidays: HolidaysLike = None,
    weights: str | None = None,
    trim: float = 0.0,
    alpha: float | None = None,
    reps: int = DEFAULT_REPS,
    rng: Rng = 0,
    progress: bool = False,
) -> _Frame:
    """Test each series for one change in level and one in variance. Each is fitted on its own.

    Parameters
    ----------
    data : pandas, Polars, Arrow or Dask frame
        A row for each series and time, in any order. Null values and absent times are gaps.
    id : str, or a list of them
        The columns that tell the series apart, such as ``["store", "item"]``.
    time, value : str
        The names of two more columns. Times are dates, periods, text such as "2024-01", or
        numbers. Integers such as 202401 and 20240131 are dates.
    tests : any of "level" and "variance"
        The tests that are run.
    order : (p, d, q), optional
        The AR order, the differences and the MA order. By default each series' is selected.
    model : Arima, optional
        Known coefficients, at the fine grain, in place of the orders.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        The orders of the seasonal part. By default they are selected for a lone short season, or
        for an integer `period` beside a given `order`.
    period : int, float or tuple of them, optional
        The fine steps in each season, such as ``(7, 365.25)``; 1 rules seasons out. By default
        those are tried that the times suggest or, without dates, that the data plainly show.
    span : int
        The fine steps in each value. The models are those of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    transform : "auto", "log", "sqrt" or None
        The scale on which the series is modelled. Results stay in the units of the series.
    holidays : dates, mapping of dates to names, or str, optional
        Days that are out of the ordinary, future ones included, or a country code such as "US"
        or "US-CA". Days that recur each year are learnt without it.
    weights : str, optional
        The name of a column with each value's relative precision within its series, such as the
        visits behind a conversion rate. A weight of 0 makes the value a gap.
    trim : float
        The share of each end of a series where no level shift is sought.
    alpha : float, optional
        It adds ``level_reject`` and ``variance_reject``: whether the q-value is at most this.
    reps : int
        The most series simulated for a test. Drawing stops once 10 have reached its statistic;
        if fewer do, the p-value is extrapolated from the largest 50.
    rng : int, numpy.random.Generator or None
        The same seed gives the same answer, and None a fresh simulation.
    progress : bool
        Show a progress bar if the call runs for over two seconds.

    Returns
    -------
    frame of the same kind
        A row for each series, in the order of the ids: its id, `n`, `error`, and for each test
        ``level_statistic``, ``_pvalue``, ``_qvalue``, ``_index``, ``_label`` and ``_magnitude``.
        A series that cannot be tested has the reason in `error`, and nulls. Of the series whose
        q-value is at most some level, that share is expected to have no change.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> y = tg.Arima().simulate(300, rng=1) + 4 * (np.arange(300) >= 260)
    >>> ids = np.repeat([*"abc"], 100)
    >>> data = pd.DataFrame({"unique_id": ids, "ds": np.tile(np.arange(100), 3), "y": y})
    >>> found = tg.panel.scan(data, order=(1, 0, 0))
    >>> found[found.level_qvalue <= 0.05][["unique_id", "level_label"]].values.tolist()
    [['c', 60]]

    References
    ----------
    Besag and Clifford (1991), on sequential Monte Carlo p-values; Benjamini and Hochberg (1995),
    on the false discovery rate.
    """
    names = ColumnNames.of(id, time, value, weights)
    wanted = checks.options("tests", tests, "level", "variance")
    keywords = Keywords.of(period, transform, holidays)
    modelling = Modelling.of(order, seasonal_order, keywords, as_grain(span, how), model=model)
    options = ScanOptions(
        tests=wanted,
        trim=checks.trim(trim),
        reps=checks.integer("reps", reps, 1, checks.MAX_REPS),
        seed=checks.seed(rng),
    )
    alpha = None if alpha is None else checks.share("alpha", alpha)
    names.check_ids_are_free(
        lambda name: name in ("n", "error") or name.startswith(("level_", "variance_"))
    )
    work = partial(_tables.scan, names=names, modelling=modelling, options=options, alpha=alpha)
    with progress_bar.showing(progress, "Scanning"):
        if not _dask.is_dask(data):
            return work(data)
        finish = partial(_tables.rank_together, id=names.id, tests=wanted, alpha=alpha)
        return _dask.by_series(data, names, work, finish)


def forecast(
    data: _Frame,
    steps: int,
    *,
    method: Literal["arima", "combined"] = "arima",
    id: str | Sequence[str] = "unique_id",
    time: str = "ds",
    value: str = "y",
    order: Order | None = None,
    seasonal_order: SeasonalOrder | None = None,
    period: Period = None,
    exog: str | Sequence[str] | None = None,
    mean: bool | None = None,
    span: int = 1,
    how: How = "sum",
    transform: TransformChoice | Literal["default"] = "default",
    holidays: HolidaysLike = None,
    weights: str | None = None,
    nonnegative: bool | None = None,
    alpha: float = 0.05,
    progress: bool = False,
) -> _Frame:
    """Forecast each series, by an ARIMA model or by a combination of models.

    Parameters
    ----------
    data : pandas, Polars, Arrow or Dask frame
        A row for each series and time, in any order. Null values and absent times are gaps.
    steps : int
        How many values of each series are forecast.
    method : "arima" or "combined"
        What `fit` would forecast for each series, or what `forecast` would. The combination is more
        accurate, and takes no `order`, `seasonal_order`, `mean` or `span`.
    id : str, or a list of them
        The columns that tell the series apart, such as ``["store", "item"]``.
    time, value : str
        The names of two more columns. Times are dates, periods, text such as "2024-01", or
        numbers. Integers such as 202401 and 20240131 are dates.
    order : (p, d, q), optional
        The AR order, the differences and the MA order. By default each series' is selected.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        The orders of the seasonal part. By default they are selected for a lone short season, or
        for an integer `period` beside a given `order`.
    period : int, float or tuple of them, optional
        The fine steps in each season, such as ``(7, 365.25)``; 1 rules seasons out. By default
        those are tried that the times suggest or, without dates, that the data plainly show.
    exog : str, or a list of them, optional
        Columns of regressors, such as a price. Each series is then forecast from its last value,
        and the `steps` rows after that hold the regressors, with a null value. A regressor that
        never moves in a series is left out of its model.
    mean : bool, optional
        Whether each differenced series has a mean; after one difference, that is a drift. By
        default an undifferenced series has one, and a selected order may have a drift.
    span : int
        The fine steps in each value. The models are those of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    transform : "auto", "log", "sqrt" or None
        The scale on which the series is modelled. Results stay in the units of the series. The
        default is None for "arima", and "auto" for "combined".
    holidays : dates, mapping of dates to names, or str, optional
        Days that are out of the ordinary, future ones included, or a country code such as "US"
        or "US-CA". Days that recur each year are learnt without it.
    weights : str, optional
        The name of a column with each value's relative precision within its series, such as the
        visits behind a conversion rate. A weight of 0 makes the value a gap.
    nonnegative : bool, optional
        Whether combined forecasts and their limits stay at zero or above. By default they do for
        each series that always has.
    alpha : float
        The chance that an interval misses. Under "arima" the parameters are taken as known.
    progress : bool
        Show a progress bar if the call runs for over two seconds.

    Returns
    -------
    frame of the same kind
        `steps` rows for each series: its id, the time, `step` from 1, `mean`, `stderr`, `lower`,
        `upper` and `error`. A series that cannot be fitted has the reason in `error`, and nulls.
        Times that keep to no step are not continued, and are null.

    Examples
    --------
    >>> import pandas as pd
    >>> y = tg.Arima(ar=[0.5]).simulate(12, rng=1)
    >>> data = pd.DataFrame({"unique_id": "a", "ds": range(202301, 202313), "y": y})
    >>> tg.panel.forecast(data, 2, order=(1, 0, 0))["ds"].tolist()
    [202401, 202402]
    """
    names = ColumnNames.of(id, time, value, weights, exog)
    steps = checks.integer("steps", steps, 1, checks.MAX_SPAN)
    nonnegative = as_nonnegative(nonnegative)
    if isinstance(transform, str) and transform == "default":
        transform = "auto" if isinstance(method, str) and method == "combined" else None
    transform = transform_allowing(transform, nonnegative)
    keywords = Keywords.of(period, transform, holidays)
    modelling = Modelling.of(order, seasonal_order, keywords, as_grain(span, how), mean=mean)
    forecasting = _combined.forecasting(method, modelling, steps, alpha, nonnegative)
    _check_span(names, modelling)
    for name in (*names.id, time):
        if isinstance(name, str) and name in _tables.FORECAST_COLUMNS:
            raise InputError(f"the result has a column {name!r} of its own; rename that of data")
    work = partial(_tables.forecast, names=names, forecasting=forecasting, steps=steps)
    with progress_bar.showing(progress, "Forecasting"):
        if not _dask.is_dask(data):
            return work(data)
        return _dask.by_series(data, names, work, partial(_tables.sort_forecasts, id=names.id))


def _check_span(names: ColumnNames, modelling: Modelling) -> None:
    if names.exog and modelling.grain.span != 1:
        raise InputError("exog needs a value for each fine step, which data lacks; use span=1")
