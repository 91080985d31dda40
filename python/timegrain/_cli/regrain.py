"""`timegrain aggregate` and `timegrain disaggregate`."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._grains import aggregate as aggregation
from timegrain._grains import by_days
from timegrain._grains import disaggregate as disaggregation
from timegrain._grains.fine_methods import method_options
from timegrain._input.by_calendar import Rules, values_by_period
from timegrain._input.data import Data, as_spans, warn_of_irregular_dates
from timegrain._input.regressors import as_columns
from timegrain._input.series import Series
from timegrain._io.reading.columns import read_rows
from timegrain._io.reading.options import Options
from timegrain._io.reading.timeline import Timeline, in_order
from timegrain._time.calendar import find_grid
from timegrain._time.subdivide import count_units, fine_calendar
from timegrain._time.times import Form, Times
from timegrain._time.write import Label, as_labels
from timegrain._time.zones import zone_of_offsets

if TYPE_CHECKING:
    from argparse import Namespace

    from timegrain._base.types import Dates, Floats
    from timegrain._cli.job import Job

# How the times of each grain are written. Any other grain is written as dates.
_FORMS: dict[str, Form] = {
    "year": "year",
    "half-year": "half",
    "quarter": "quarter",
    "month": "month",
}


class _Column(NamedTuple):
    """A series at its new grain. The labels are None if no calendar gives any."""

    values: Floats
    labels: Sequence[Label | None] | None
    note: str | None = None
    """What the reader should know of how it was made."""


def aggregate(job: Job) -> None:
    """Write each series at a coarser grain."""
    arguments = job.arguments
    if arguments.span == "hour":
        # A ledger would be gathered by day.
        arguments.absent = arguments.absent or "gap"
    arguments.is_aggregated = arguments.how == "sum"
    timeline = job.read_timeline()
    by_calendar = isinstance(arguments.span, str)
    columns = []
    for series in timeline.rows.series:
        own = _arguments_for(series.name, timeline, job)
        with job.about(series.name):
            if by_calendar:
                columns.append(_by_calendar(series.values, timeline, own))
            else:
                columns.append(_by_blocks(timeline.filled(series.values), timeline, own))
    length = len(timeline.rows.lines) if timeline.grid is None else timeline.grid.length
    if arguments.incomplete == "drop" and (by_calendar or length % arguments.span):
        job.notes.append("Any incomplete period at an end was left out; see --incomplete.")
    _write(job, columns[-1].labels or [], timeline, columns)


def disaggregate(job: Job) -> None:
    """Write each series at a finer grain."""
    timeline = job.read_timeline()
    indicators = _read_indicators(job) if job.arguments.indicators else None
    columns = []
    for series in timeline.rows.series:
        with job.about(series.name):
            values = timeline.filled(series.values)
            columns.append(_disaggregated(values, timeline, indicators, job.arguments))
    labels = columns[0].labels
    if labels is None:
        job.notes.append("The fine steps match no calendar unit, so they were numbered.")
        labels = range(1, len(columns[0].values) + 1)
    _write(job, labels, timeline, columns)


def _arguments_for(name: str, timeline: Timeline, job: Job) -> Namespace:
    """A ledger's balance is not added up. With ids, its name comes after the id."""
    is_balance = any(name == x or name.endswith(f", {x}") for x in timeline.rows.balances)
    if not is_balance or job.arguments.how != "sum":
        return job.arguments
    job.notes.append(f"Column {name!r} is a balance, so each period has its last value.")
    own = copy(job.arguments)
    own.how = "last"
    return own


def _by_calendar(values: Floats, timeline: Timeline, arguments: Namespace) -> _Column:
    rules = Rules(arguments.how, arguments.incomplete == "keep", arguments.straddling == "share")
    coarse = values_by_period(values, _on_a_clock(timeline.rows.times), arguments.span, rules)
    note = None
    if coarse.is_shared:
        note = f"A value that straddles two {arguments.span}s was shared; see --straddling."
    return _Column(coarse.values, _unit_labels(coarse.starts.local, arguments.span), note)


def _unit_labels(starts: Dates, unit: str) -> list[Label]:
    return as_labels(Times.naive(starts, _FORMS.get(unit, "date")))


def _by_blocks(values: Floats, timeline: Timeline, arguments: Namespace) -> _Column:
    options = {"align": arguments.align, "incomplete": arguments.incomplete}
    coarse = aggregation.aggregate(values, arguments.span, arguments.how, **options)
    starts = aggregation.aggregate(np.arange(len(values)), arguments.span, "first", **options)
    return _Column(coarse, timeline.labels_at(starts.astype(np.int64)))


def _read_indicators(job: Job) -> Timeline:
    """The file is read as the first was, but for the choice of its table and columns."""
    given = job.options
    options = Options(
        encoding=given.encoding,
        delimiter=given.delimiter,
        decimal=given.decimal,
        na=given.na,
        day_first=given.day_first,
        repeats=given.repeats,
    )
    try:
        indicators = in_order(read_rows(job.arguments.indicators, options), job.arguments.repeats)
    except InputError as error:
        raise InputError(f"--indicators: {error}") from None
    names = ", ".join(dict.fromkeys(indicators.rows.names))
    job.notes += [f"Indicators: {names}.", *indicators.rows.notes]
    return indicators


def _disaggregated(
    values: Floats, timeline: Timeline, indicators: Timeline | None, arguments: Namespace
) -> _Column:
    span = arguments.span
    times = None
    if isinstance(span, str) or _has_dates(timeline.rows.times):
        times = _on_a_clock(timeline.filled_times)
    if isinstance(span, str):
        bills = by_days.straddled_periods(values, times, span, arguments.how)
        if bills is not None:
            return _by_days(bills, indicators, arguments)
        span = count_units(times, span)
    elif times is not None and timeline.grid is None and len(times) > 1:
        warn_of_irregular_dates()
    data = Data(Series(values, times=times), as_spans(span, len(values)), arguments.how)
    indicator_dates = None if times is None else _dates_of(indicators)
    offset = disaggregation.aligned_offset(data, indicator_dates, arguments.offset)
    fine = disaggregation.disaggregate(
        values,
        span,
        indicators=None if indicators is None else dict(indicators.rows.series),
        method=arguments.method,
        how=arguments.how,
        rho=arguments.rho,
        offset=offset,
        nonnegative=arguments.nonnegative,
    ).values
    if indicators is not None and indicators.labels:
        return _Column(fine, indicators.labels)
    calendar = fine_calendar(times, data.spans)
    if calendar is None:
        return _Column(fine, None)
    return _Column(fine, _fine_labels(calendar.at(np.arange(len(fine)) - offset)))


def _by_days(bills: by_days.Bills, indicators: Timeline | None, arguments: Namespace) -> _Column:
    """For units that straddle the periods of the series."""
    unit = arguments.span
    columns = as_columns(None if indicators is None else dict(indicators.rows.series), "indicators")
    table = by_days.Indicators(columns, _dates_of(indicators))
    layout = by_days.extended_layout(bills, unit, table, arguments.offset)
    options = method_options(arguments.method, rho=arguments.rho, nonnegative=arguments.nonnegative)
    result = by_days.estimate_units(bills, layout, options, arguments.incomplete)
    assert result.starts is not None
    labels: Sequence[Label | None] = _unit_labels(result.starts, unit)
    if layout.is_from_indicators and indicators is not None and indicators.labels:
        rows = np.searchsorted(layout.unit_edges, result.starts)
        labels = [indicators.labels[row] for row in rows]
    note = None
    if arguments.incomplete == "keep" and not np.isin(layout.days, layout.unit_edges).all():
        note = f"A {unit} at an end holds only the days that the series covers; see --incomplete."
    return _Column(result.values, labels, note)


def _dates_of(indicators: Timeline | None) -> Times | None:
    if indicators is None or not _has_dates(indicators.rows.times):
        return None
    return _on_a_clock(indicators.rows.times)


def _has_dates(times: Times | None) -> bool:
    return times is not None and times.is_dated


def _on_a_clock(times: Times | None) -> Times:
    """The dates, with a time zone if their offsets change, so that each day has its true length."""
    if times is None or not times.is_dated:
        raise InputError(
            "a calendar unit needs a column of dates; give --time, or a number for --span"
        )
    offsets = times.local - times.utc
    if (offsets == offsets[0]).all():
        return Times.naive(times.local)
    zone = zone_of_offsets(times.local, times.utc)
    if zone is None:
        raise InputError("the offsets of the times are those of no time zone; write them in one")
    return replace(times, zone=zone)


def _fine_labels(times: Times) -> list[Label]:
    """On the local clock, in the plainest form that their step allows."""
    if (times.local != times.local.astype("M8[D]")).any():
        return as_labels(Times.naive(times.local, "time"))
    grid = find_grid(times)
    grain = "" if grid is None else grid.calendar.step.name
    return as_labels(Times.naive(times.local, _FORMS.get(grain, "date")))


def _write(
    job: Job, labels: Sequence[Label | None], timeline: Timeline, columns: list[_Column]
) -> None:
    if columns[0].note:
        job.notes.append(columns[0].note)
    rows = zip(labels, *(column.values.tolist() for column in columns), strict=True)
    job.write_table([job.used.time_heading, *timeline.rows.names], list(rows))
