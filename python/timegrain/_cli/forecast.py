"""`timegrain forecast`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._arima.fit import fit
from timegrain._arima.model import model_name
from timegrain._base import checks
from timegrain._base.distributions import normal_margin
from timegrain._cli.baseline import state_baseline, transform_of
from timegrain._cli.many import modelling_of, read_panel
from timegrain._time.write import Label, as_labels
from timegrain.panel import _batch

if TYPE_CHECKING:
    from timegrain._base.types import Floats
    from timegrain._cli.job import Job
    from timegrain._io.reading.columns import NamedValues

_FIGURES = ("mean", "stderr", "lower", "upper")


class _Forecasts(NamedTuple):
    """Those of one series."""

    name: str
    labels: Sequence[Label | None]
    figures: Floats
    """A row for each of `_FIGURES`."""
    error: str | None = None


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


def _of_each_column(job: Job, steps: int) -> list[_Forecasts]:
    arguments = job.arguments
    timeline = job.read_timeline()

    def forecast_one(series: NamedValues) -> _Forecasts:
        data = timeline.data(series, arguments.span, arguments.how)
        fitted = fit(
            data,
            arguments.order,
            period=job.period,
            transform=transform_of(arguments),
            holidays=arguments.holidays,
        )
        ahead = fitted.forecast(steps, alpha=arguments.alpha)
        labels = timeline.labels_at(len(data) + np.arange(steps))
        job.notes.append(f"The model of {series.name!r} is {model_name(fitted.model)}.")
        state_baseline(job, series.name, fitted.baseline)
        return _Forecasts(series.name, labels, np.array([getattr(ahead, x) for x in _FIGURES]))

    return job.for_each_series(timeline.rows, forecast_one)


def _of_each_id(job: Job, steps: int) -> list[_Forecasts]:
    panel = read_panel(job)
    modelling = modelling_of(job)
    margin = normal_margin(job.arguments.alpha)
    all_forecasts = []
    with job.about(panel.name):
        for member, figures, message in _batch.forecasts(panel.data, modelling, steps, margin):
            labels = [None] * steps if member.grid is None else as_labels(member.grid.ahead(steps))
            all_forecasts.append(_Forecasts(panel.ids[member.rows[0]], labels, figures, message))
    return all_forecasts
