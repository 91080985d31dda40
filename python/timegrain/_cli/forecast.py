"""`timegrain forecast`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._arima.fit import fit
from timegrain._arima.model import model_name
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._cli.baseline import state_baseline, transform_of
from timegrain._cli.many import modelling_of, read_panel
from timegrain._forecasting.forecaster import Forecaster
from timegrain._time.write import Label, as_labels
from timegrain.panel._combined import forecasting

if TYPE_CHECKING:
    from argparse import Namespace

    from timegrain._arima.fitted import ArimaFit
    from timegrain._base.types import Floats
    from timegrain._cli.job import Job
    from timegrain._input.data import Data
    from timegrain._io.reading.columns import NamedValues

_FIGURES = ("mean", "stderr", "lower", "upper")


class _Forecasts(NamedTuple):
    """Those of one series."""

    name: str
    labels: Sequence[Label | None]
    figures: Floats
    """A row for each of `_FIGURES`."""
    error: str | None = None


class _Modelled(NamedTuple):
    """What forecasts one series."""

    model: ArimaFit | Forecaster
    description: str


def forecast(job: Job) -> None:
    """Write a row for each series and step."""
    arguments = job.arguments
    steps = checks.integer("--steps", arguments.steps, 1, checks.MAX_SPAN)
    checks.share("alpha", arguments.alpha)
    has_ids = arguments.id is not None
    all_forecasts = _of_each_id(job, steps) if has_ids else _of_each_column(job, steps)
    header = [arguments.id or "series", job.used.time_heading, "step", *_FIGURES]
    if has_ids:
        header.append("error")
    rows = []
    for forecasts in all_forecasts:
        for row in _rows(forecasts):
            rows.append([*row, forecasts.error] if has_ids else row)
    job.write_table(header, rows)


def _rows(forecasts: _Forecasts) -> Iterator[list[object]]:
    figures = forecasts.figures.T.tolist()
    for step, (label, numbers) in enumerate(zip(forecasts.labels, figures, strict=True), 1):
        yield [forecasts.name, label, step, *numbers]


def _method_of(arguments: Namespace) -> str:
    """Only an ARIMA model has an order, or is finer than its data."""
    needs_arima = arguments.order is not None or arguments.span != 1
    if arguments.method == "combined" and needs_arima:
        raise InputError("--method combined takes no --order and no --span; drop them, or it")
    return str(arguments.method or ("arima" if needs_arima else "combined"))


def _nonnegative_of(arguments: Namespace) -> bool | None:
    """An ARIMA model's forecasts may be negative anyway."""
    return False if arguments.allow_negative and _method_of(arguments) == "combined" else None


def _of_each_column(job: Job, steps: int) -> list[_Forecasts]:
    arguments = job.arguments
    model_of = _combination if _method_of(arguments) == "combined" else _arima
    timeline = job.read_timeline()

    def forecast_one(series: NamedValues) -> _Forecasts:
        data = timeline.data(series, arguments.span, arguments.how)
        fitted, description = model_of(data, job)
        ahead = fitted.forecast(steps, alpha=arguments.alpha)
        labels = timeline.labels_at(len(data) + np.arange(steps))
        job.notes.append(f"The model of {series.name!r} is {description}.")
        state_baseline(job, series.name, fitted.baseline)
        return _Forecasts(series.name, labels, np.array([getattr(ahead, x) for x in _FIGURES]))

    return job.for_each_series(timeline.rows, forecast_one)


def _arima(data: Data, job: Job) -> _Modelled:
    arguments = job.arguments
    fitted = fit(
        data,
        arguments.order,
        period=job.period,
        transform=transform_of(arguments),
        holidays=arguments.holidays,
    )
    return _Modelled(fitted, model_name(fitted.model))


def _combination(data: Data, job: Job) -> _Modelled:
    arguments = job.arguments
    forecaster = Forecaster(
        data,
        period=job.period,
        transform=transform_of(arguments),
        holidays=arguments.holidays,
        nonnegative=_nonnegative_of(arguments),
    )
    shares = ", ".join(f"{member.name} {member.weight:.0%}" for member in forecaster.members)
    return _Modelled(forecaster, f"a combination: {shares}")


def _of_each_id(job: Job, steps: int) -> list[_Forecasts]:
    arguments = job.arguments
    method = _method_of(arguments)
    panel = read_panel(job)
    nonnegative = _nonnegative_of(arguments)
    forecasts_of = forecasting(method, modelling_of(job), steps, arguments.alpha, nonnegative)
    all_forecasts = []
    with job.about(panel.name):
        for member, figures, message in forecasts_of(panel.data):
            labels = [None] * steps if member.grid is None else as_labels(member.grid.ahead(steps))
            all_forecasts.append(_Forecasts(panel.ids[member.rows[0]], labels, figures, message))
    return all_forecasts
