"""`timegrain aggregate` and `timegrain disaggregate`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

import timegrain
from timegrain._cli.job import Job
from timegrain._dates import is_dated
from timegrain._errors import InputError, extra
from timegrain._grid import grid_of
from timegrain._reading.columns import read_rows
from timegrain._reading.timeline import Timeline, grain_name, in_order
from timegrain._reading.times import Times
from timegrain._series import Floats

_FORMS = {"year": "year", "half-year": "half", "quarter": "quarter", "month": "month"}


def aggregate(job: Job) -> None:
    arguments, timeline = job.arguments, job.timeline()
    span, keep = arguments.span, arguments.incomplete == "keep"
    options = {"align": arguments.align, "incomplete": arguments.incomplete}
    columns, labels = [], []
    for name, values in timeline.rows.series:
        with job.about(name):
            if isinstance(span, str):
                found = timegrain.aggregate(
                    _dated(timeline, values), span, arguments.how, **options
                )
                labels = _labels(found.index, _FORMS.get(span, "date"))
            else:
                values = timeline.data(name, values, 1, "sum").series.values
                found = timegrain.aggregate(values, span, arguments.how, **options)
                starts = timegrain.aggregate(np.arange(len(values)), span, "first", **options)
                labels = timeline.labels_at(starts.astype(int))
        columns.append(np.asarray(found))
    if not keep and (isinstance(span, str) or len(values) % span):
        job.notes.append("Any incomplete period at an end was left out; see --incomplete.")
    _write(job, labels, [name for name, _ in timeline.rows.series], columns)


def disaggregate(job: Job) -> None:
    arguments, timeline = job.arguments, job.timeline()
    options = {
        name: vars(arguments)[name] for name in ("method", "how", "rho", "offset", "nonnegative")
    }
    dated = isinstance(arguments.span, str) or _has_dates(timeline)
    if arguments.indicators:
        alike = replace(job.options, column=None, time=None, sheet=None)
        try:
            fine = in_order(read_rows(arguments.indicators, alike), arguments.repeats)
        except InputError as error:
            raise InputError(f"--indicators: {error}") from None
        job.notes += [f"Indicators: {', '.join(dict(fine.rows.series))}.", *fine.rows.notes]
        options["indicators"] = table = dict(fine.rows.series)
        if dated and _has_dates(fine):
            frame = {name: _dated(fine, values) for name, values in table.items()}
            options["indicators"] = extra("pandas", "a calendar", "pandas").DataFrame(frame)
    columns = []
    for name, values in timeline.rows.series:
        with job.about(name):
            x = (
                _dated(timeline, values, whole=True)
                if dated
                else timeline.data(name, values, 1, "sum").series.values
            )
            columns.append(timegrain.disaggregate(x, arguments.span, **options).values)
    labels: list[Any] = list(range(1, len(columns[0]) + 1))
    if arguments.indicators and fine.labels:
        labels = fine.labels
    elif dated and is_dated(index := columns[0].index):
        grid = grid_of(*[index.to_numpy()] * 2)
        timed = (index != index.normalize()).any()
        labels = _labels(
            index, "time" if timed else _FORMS.get(grain_name(grid.step) if grid else "", "date")
        )
    else:
        job.notes.append("The fine steps match no calendar unit, so they were numbered.")
    _write(job, labels, [name for name, _ in timeline.rows.series], columns)


def _has_dates(timeline: Timeline) -> bool:
    return timeline.rows.times is not None and timeline.rows.times.form != "number"


def _dated(timeline: Timeline, values: Floats, *, whole: bool = False) -> Any:
    """As a pandas Series; if `whole`, with NaN for each absent time."""
    if not _has_dates(timeline):
        raise InputError(
            "a calendar unit needs a column of dates; give --time, or a number for --span"
        )
    assert timeline.rows.times
    pandas, times, grid = (
        extra("pandas", "a calendar", "pandas"),
        timeline.rows.times,
        timeline.grid,
    )
    if whole and grid:
        values = timeline.data("", values, 1, "sum").series.values
        times = Times(*grid.at(np.arange(len(values))), times.form)
    index = pandas.DatetimeIndex(times.clock)
    if (
        times.form == "zoned"
        and (times.clock - times.moments != times.clock[0] - times.moments[0]).any()
    ):
        index = pandas.DatetimeIndex(times.moments, tz="UTC").tz_convert(_zone_of(times, pandas))
    return pandas.Series(values, index)


def _zone_of(times: Times, pandas: Any) -> str:
    """Any time zone that gives all these offsets."""
    from zoneinfo import available_timezones

    changes = np.flatnonzero(np.diff(times.clock - times.moments).astype(int))
    telling = times[np.concatenate([[0, -1], changes, changes + 1])]
    moments = pandas.DatetimeIndex(telling.moments, tz="UTC")
    for zone in sorted(available_timezones()):
        if (moments.tz_convert(zone).tz_localize(None) == telling.clock).all():
            return zone
    raise InputError("the offsets of the times are those of no time zone; write them in one")


def _labels(index: Any, form: str) -> list[Any]:
    clock = index.tz_localize(None).to_numpy()
    return Times(clock, clock, form).labels()


def _write(job: Job, labels: list[Any], names: list[str], columns: list[Any]) -> None:
    rows = zip(labels, *(np.asarray(column).tolist() for column in columns), strict=True)
    job.write_table(["-".join(job.used["time"]) or "row", *names], list(rows))
