"""`timegrain forecast`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

import timegrain
from timegrain import _batch, _checks
from timegrain._arima import model_name
from timegrain._cli.job import Job
from timegrain._cli.many import read_many
from timegrain._distributions import normal_margin
from timegrain._series import Floats

_FIGURES = ["mean", "stderr", "lower", "upper"]


def forecast(job: Job) -> None:
    arguments = job.arguments
    steps = _checks.integer("--steps", arguments.steps, 1, _checks.MAX_SPAN)
    rows = list((_each_column if arguments.id is None else _each_id)(job, steps))
    header = [arguments.id or "series", "-".join(job.used["time"]) or "row", "step", *_FIGURES]
    job.write_table(header + ["error"] * (arguments.id is not None), rows)


def _rows(
    job: Job, name: str, labels: list[Any], mean: Floats, stderr: Floats
) -> Iterator[list[Any]]:
    margin = normal_margin(job.arguments.alpha) * stderr
    figures = np.column_stack([mean, stderr, mean - margin, mean + margin]).tolist()
    for step, (label, own) in enumerate(zip(labels, figures, strict=True), 1):
        yield [name, label, step, *own]


def _each_column(job: Job, steps: int) -> Iterator[list[Any]]:
    arguments, timeline = job.arguments, job.timeline()
    if arguments.order is not None and arguments.period is None:
        job.used["period"] = 0

    def ahead(name: str, values: Floats) -> Iterator[list[Any]]:
        data = timeline.data(name, values, arguments.span, arguments.how)
        fit = timegrain.fit(data, arguments.order, period=job.used["period"])
        found, labels = fit.forecast(steps), timeline.labels_at(len(data) + np.arange(steps))
        job.notes.append(f"The model of {name!r} is {model_name(fit.model)}.")
        return _rows(job, name, labels, found.mean, found.stderr)

    return chain.from_iterable(job.each(timeline, ahead))


def _each_id(job: Job, steps: int) -> Iterator[list[Any]]:
    rows, long, modelling = read_many(job)
    assert rows.ids
    assert rows.times
    with job.about(rows.series[0][0]):
        for member, mean, stderr, error in _batch.forecasts(long, modelling, steps):
            labels: list[Any] = [None] * steps
            if member.grid:
                clock, moments = member.grid.ahead(steps)
                labels = replace(rows.times, clock=clock, moments=moments).labels()
            name = rows.ids[member.rows[0]]
            yield from ([*row, error] for row in _rows(job, name, labels, mean, stderr))
