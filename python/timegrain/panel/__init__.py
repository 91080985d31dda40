"""Tests and forecasts for many series at once, in a long pandas, Polars, Arrow or Dask frame."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from timegrain import _batch, _checks, _progress
from timegrain._arima import Arima
from timegrain._batch import Modelling
from timegrain._checks import How, Order, Rng
from timegrain._distributions import normal_margin
from timegrain._errors import InputError
from timegrain._request import SeasonalOrder
from timegrain.panel import _dask

__all__ = ["forecast", "scan"]

_FORECAST_COLUMNS = ("step", "mean", "stderr", "lower", "upper", "error")


def scan(
    data: Any,
    *,
    id: str = "unique_id",
    time: str = "ds",
    value: str = "y",
    tests: Any = ("level", "variance"),
    order: Order | None = None,
    model: Arima | None = None,
    seasonal_order: SeasonalOrder | None = None,
    period: int | None = None,
    span: int = 1,
    how: How = "sum",
    trim: float = 0.0,
    alpha: float | None = None,
    reps: int = _batch.REPS,
    rng: Rng = 0,
    progress: bool = False,
) -> Any:
    """Test each series for one change in level and one in variance.

    Parameters
    ----------
    data : frame
        A row for each series and time, in any order. Null values and absent times are gaps.
    id, time, value : str
        The names of its columns. Times are dates or numbers.
    tests : any of "level" and "variance"
    order, model, seasonal_order, period, span, how, trim, rng, progress
        As in :func:`timegrain.level_shift`. Each series is fitted on its own.
    alpha : float, optional
        It adds ``level_reject`` and ``variance_reject``: whether the q-value is at most this.
    reps : int
        The most series simulated for a test. Drawing stops once 10 have reached its statistic;
        if fewer do, the p-value is extrapolated from the largest 50.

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
    >>> ids, times = np.repeat([*"abc"], 100), np.tile(np.arange(100), 3)
    >>> data = pd.DataFrame({"unique_id": ids, "ds": times, "y": y})
    >>> found = tg.panel.scan(data, order=(1, 0, 0))
    >>> found[found.level_qvalue <= 0.05][["unique_id", "level_label"]].values.tolist()
    [['c', 60]]
    """
    names, tests = (
        {"id": id, "time": time, "value": value},
        _checks.options("tests", tests, "level", "variance"),
    )
    modelling = Modelling.of(order, seasonal_order, period, span, how, model=model)
    settings = (
        _checks.trim(trim),
        _checks.integer("reps", reps, 1, _checks.MAX_REPS),
        _checks.seed(rng),
    )
    alpha = None if alpha is None else _checks.share("alpha", alpha)
    if isinstance(id, str) and (id in ("n", "error") or id.startswith(("level_", "variance_"))):
        raise InputError(f"the result has a column like {id!r} of its own; rename the id column")
    work = partial(
        _scan, names=names, modelling=modelling, tests=tests, settings=settings, alpha=alpha
    )
    with _progress.showing(progress, "Scanning"):
        if not _dask.is_dask(data):
            return work(data)
        rank = partial(_ranked_again, id=id, tests=tests, alpha=alpha)
        return _dask.gathered(_dask.by_series(data, names, work), rank)


def _scan(
    data: Any,
    names: dict[str, str],
    modelling: Modelling,
    tests: tuple[str, ...],
    settings: tuple[float, int, int],
    alpha: float | None,
) -> Any:
    from timegrain.panel._frames import Frame

    frame = Frame(data, **names)
    found = _batch.scan(frame.long(), modelling, tests, *settings)
    columns = {names["id"]: frame.column(frame.ids[found["row"]])}
    columns |= {name: frame.column(found[name]) for name in ("n", "error")}
    for test in tests:
        rows, qvalues = found[f"{test}_row"], _batch.qvalues(found[f"{test}_pvalue"])
        found |= {f"{test}_qvalue": qvalues, f"{test}_label": frame.times[np.maximum(rows, 0)]}
        for name in ("statistic", "pvalue", "qvalue", "index", "label", "magnitude"):
            columns[f"{test}_{name}"] = frame.column(found[f"{test}_{name}"], rows >= 0)
        if alpha is not None:
            columns[f"{test}_reject"] = frame.column(qvalues <= alpha)
    return frame.result(columns)


def _ranked_again(found: Any, id: str, tests: tuple[str, ...], alpha: float | None) -> Any:
    """The partitions' results, in order and with q-values across them all."""
    found = found.sort_values(id, ignore_index=True)
    for test in tests:
        found[f"{test}_qvalue"] = _batch.qvalues(found[f"{test}_pvalue"].to_numpy())
        if alpha is not None:
            found[f"{test}_reject"] = found[f"{test}_qvalue"] <= alpha
    return found


def forecast(
    data: Any,
    steps: int,
    *,
    id: str = "unique_id",
    time: str = "ds",
    value: str = "y",
    order: Order | None = None,
    seasonal_order: SeasonalOrder | None = None,
    period: int | None = None,
    mean: bool | None = None,
    span: int = 1,
    how: How = "sum",
    alpha: float = 0.05,
    progress: bool = False,
) -> Any:
    """Fit each series as :func:`timegrain.fit` does, and forecast its next `steps` values.

    `data`, `id`, `time` and `value` are as in :func:`scan`.

    Returns
    -------
    frame of the same kind
        `steps` rows for each series: its id, the time, `step` from 1, `mean`, `stderr`, `lower`,
        `upper` and `error`. A series that cannot be fitted has the reason in `error`, and nulls.
        Times that keep to no step are not continued, and are null.
    """
    names, steps = (
        {"id": id, "time": time, "value": value},
        _checks.integer("steps", steps, 1, _checks.MAX_SPAN),
    )
    modelling, reach = (
        Modelling.of(order, seasonal_order, period, span, how, mean=mean),
        normal_margin(alpha),
    )
    if taken := [
        name for name in (id, time) if isinstance(name, str) and name in _FORECAST_COLUMNS
    ]:
        raise InputError(f"the result has a column {taken[0]!r} of its own; rename that of data")
    work = partial(_forecast, names=names, modelling=modelling, steps=steps, reach=reach)
    with _progress.showing(progress, "Forecasting"):
        if not _dask.is_dask(data):
            return work(data)
        return _dask.gathered(_dask.by_series(data, names, work), partial(_in_order, id=id))


def _in_order(found: Any, id: str) -> Any:
    return found.sort_values([id, "step"], ignore_index=True)


def _forecast(
    data: Any, names: dict[str, str], modelling: Modelling, steps: int, reach: float
) -> Any:
    from timegrain.panel._frames import Frame

    frame = Frame(data, **names)
    long = frame.long()
    blank = np.zeros((2, steps), "M8[us]" if long.clock.dtype.kind == "M" else long.clock.dtype)
    firsts, figures, times, units, errors = [], [], [], [], []
    for member, mean, stderr, error in _batch.forecasts(long, modelling, steps):
        firsts.append(member.rows[0])
        figures.append((mean, stderr))
        times.append(member.grid.ahead(steps) if member.grid else blank)
        units.append(member.grid.step.unit if member.grid else "")
        errors += [error] * steps
    mean, stderr = np.reshape(figures, (-1, 2, steps)).swapaxes(0, 1).reshape(2, -1)
    clock, moments = (
        np.array(times, blank.dtype).reshape(-1, 2, steps).swapaxes(0, 1).reshape(2, -1)
    )
    unit, fitted = np.repeat(np.array(units, str), steps), ~np.isnan(stderr)
    numbers = (mean, stderr, mean - reach * stderr, mean + reach * stderr)
    own = [frame.column(np.tile(np.arange(1, steps + 1), len(firsts)))]
    own += [*(frame.column(values, fitted) for values in numbers), frame.column(errors)]
    columns = {
        names["id"]: frame.column(frame.ids[np.repeat(np.array(firsts, np.int64), steps)]),
        names["time"]: frame.later_times(clock, moments, unit == "elapsed", unit != ""),
    }
    return frame.result(columns | dict(zip(_FORECAST_COLUMNS, own, strict=True)))
