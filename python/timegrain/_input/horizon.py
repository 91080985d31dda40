"""Where a series ends, and so how what follows it is spanned and labelled."""

from __future__ import annotations

import sys
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Fields, Stored
from timegrain._input.data import (
    Data,
    as_spans,
    calendar_of,
    fill_absent,
    find_calendar,
    restored_continuations,
    stored_continuations,
    with_standard_index,
    with_times_of_index,
)
from timegrain._input.regressors import Continuation, as_columns, check_dates, check_rows
from timegrain._input.series import Series, as_series
from timegrain._input.weights import tempered, with_weights
from timegrain._time.calendar import Calendar
from timegrain._time.index import as_index, is_date_index
from timegrain._time.labels import dates_of_table
from timegrain._time.subdivide import count_units, fine_calendar

if TYPE_CHECKING:
    from timegrain._base.types import How, Integers, Sizes
    from timegrain._time.times import Times

# The calendar units whose number may differ from one period to the next.
_UNEVEN_UNITS = ("day", "hour", "business_day")
# Dates beyond those wanted, so that their calendar is beyond doubt.
_SPARE_DATES = 8
# New dates may skip so many steps for each of them, and so many more. Further is a mistake.
_SKIPPED_PER_VALUE = 10
_SKIPPED_ANYWAY = 1_000_000


class Extension(NamedTuple):
    """New observations with their gaps, and the horizon after them."""

    data: Data
    horizon: Horizon


@dataclass(frozen=True, eq=False)
class Horizon(Stored):
    """All that is needed of a series to go on from its end. Its size does not grow."""

    length: int
    """The observations so far, gaps included."""
    span: int | None
    """The one that they all share, if they do."""
    how: How
    exog_names: list[str]
    """The regressors whose later values the user must give."""
    continuations: dict[str, Continuation]
    """The regressors that go on by themselves."""
    labelled: bool
    """Whether the series had a pandas index."""
    name: Hashable
    calendar: Calendar | None
    """From the last observation."""
    fine_calendar: Calendar | None
    """From the last fine step. It is `calendar` itself if each observation is one step."""
    span_unit: str | None
    """The calendar unit that uneven spans count."""
    steps: int
    """The fine steps so far."""
    typical_weight: float
    """In the units of the user's weights."""
    unweighted_share: float

    @classmethod
    def of(cls, data: Data) -> Horizon:
        """The end of these data."""
        times = data.series.times
        calendar = None if times is None else calendar_of(data)
        if calendar is not None and times is not None:
            calendar = calendar.starting_at(times.one(-1))
        fine = calendar
        if data.span != 1:
            fine = fine_calendar(times, data.spans)
            fine = None if fine is None else fine.advanced(data.steps - 1)
        return cls(
            length=len(data),
            span=data.span,
            how=data.how,
            exog_names=[name for name in data.exog if name not in data.continuations],
            continuations=data.continuations,
            labelled=data.series.index is not None,
            name=data.series.name,
            calendar=calendar,
            fine_calendar=fine,
            span_unit=_span_unit(data) if fine is not None and data.span is None else None,
            steps=data.steps,
            typical_weight=data.typical_weight,
            unweighted_share=data.unweighted_share,
        )

    def future(
        self, steps: int, span: object = None, how: object = None, exog: object = None
    ) -> Data:
        """The next so many observations, all missing."""
        spans = self._spans(steps, span)
        series = self._labelled(Series(np.full(steps, np.nan)), spans, same_grain=span is None)
        data = Data(series, spans, self.how if how is None else checks.how(how))
        return self._with_continuations(self._with_exog(data, exog))

    def extended(
        self, new: object, span: object, exog: object, weights: object = None
    ) -> Extension:
        """Check new observations, which may bring their own dates."""
        is_one_value = np.isscalar(new) or new is None
        given = as_series([new] if is_one_value else new, "new", missing=True)
        given = replace(given, values=given.values.copy(), name=self.name)
        spans = self._spans(len(given), span)
        if self.calendar is not None and self._brings_dates(given, self.calendar):
            data = with_standard_index(Data(given, spans, self.how))
            data = self._on_calendar(self._with_exog(data, exog), self.calendar, span)
        else:
            series = self._labelled(given, spans, same_grain=span is None)
            data = self._with_exog(Data(series, spans, self.how), exog)
        data = tempered(with_weights(data, weights, self.typical_weight), self.unweighted_share)
        return Extension(self._with_continuations(data), self._after(data))

    @staticmethod
    def _brings_dates(given: Series, calendar: Calendar) -> bool:
        if given.times is None or not given.times.is_dated:
            return False
        # Beside periods, labels that merely spell dates are taken in the order given.
        comparable = calendar.origin.is_on_clock or is_date_index(given.index)
        return calendar.origin.is_dated and comparable

    def _on_calendar(self, data: Data, calendar: Calendar, span: object) -> Data:
        """With a gap for each date that the new observations skip."""
        data = _labelled_like(data, calendar.origin)
        positions = _positions_after(calendar, data.series)
        if data.span is not None and data.span == self.span:
            return fill_absent(replace(data, calendar=calendar.advanced(1)), positions)
        if span is None and positions[-1] >= len(data):
            raise InputError("new skips dates; add the absent ones, with NaN for their values")
        return data

    def _after(self, data: Data) -> Horizon:
        calendar = self.calendar
        if calendar is not None:
            calendar = _moved_to_end(calendar, data.series)
        fine = self.fine_calendar
        if fine is self.calendar and data.span == 1:
            fine = calendar
        elif fine is not None:
            fine = fine.advanced(data.steps)
        return replace(
            self,
            length=self.length + len(data),
            steps=self.steps + data.steps,
            span=self.span if data.span == self.span else None,
            continuations={name: x.after(data.steps) for name, x in self.continuations.items()},
            calendar=calendar,
            fine_calendar=fine,
        )

    def _with_continuations(self, data: Data) -> Data:
        if not self.continuations:
            return data
        columns = {name: x.next_values(data.steps) for name, x in self.continuations.items()}
        return replace(data, exog=data.exog | columns)

    def _with_exog(self, data: Data, exog: object) -> Data:
        columns = as_columns(exog, expected=self.exog_names)
        check_rows(columns, data.steps, "new fine step")
        check_dates(exog, data.series)
        return replace(data, exog=columns)

    def _spans(self, count: int, span: object) -> Sizes:
        if span is None and self.span_unit and self.calendar:
            dates = self.calendar.at(np.arange(1, count + 1 + _SPARE_DATES))
            span = count_units(dates, self.span_unit)[:count]
        elif span is None and self.span is None:
            raise InputError("the spans so far differ, so pass span= for the new observations")
        elif span is None:
            span = self.span
        return as_spans(span, count, "new observations")

    def _labelled(self, series: Series, spans: Sizes, *, same_grain: bool) -> Series:
        """The values under the labels that come next."""
        if not self.labelled and self.calendar is None:
            return Series(series.values, name=self.name)
        times = self._next_times(len(series), spans, same_grain=same_grain)
        if not self.labelled:
            return Series(series.values, name=self.name, times=times)
        if times is None:
            index = sys.modules["pandas"].RangeIndex(self.length, self.length + len(series))
        else:
            index = as_index(times)
        return Series(series.values, index, self.name, times=times)

    def _next_times(self, count: int, spans: Sizes, *, same_grain: bool) -> Times | None:
        """Each new observation has the time of its first part."""
        if self.calendar and same_grain:
            return self.calendar.at(np.arange(1, count + 1))
        each_span = np.broadcast_to(spans, count).astype(np.int64)
        starts = each_span.cumsum() - each_span
        if self.calendar and self.span and not (each_span % self.span).any():
            return self.calendar.at(1 + starts // self.span)
        return None if self.fine_calendar is None else self.fine_calendar.at(1 + starts)

    def _stored_fields(self) -> Fields:
        return vars(self) | {"continuations": stored_continuations(self.continuations)}

    def _restore(self, fields: Fields) -> None:
        vars(self).update(fields, continuations=restored_continuations(fields["continuations"]))


def following(series: Series, steps: int) -> Series:
    """So many missing values after a series, whose dates need follow no calendar."""
    if series.times is None and series.index is not None:
        series = replace(series, times=dates_of_table(series))
    calendar = find_calendar(series)
    data = with_standard_index(Data(series, as_spans(1, 0), "sum", calendar=calendar))
    data = replace(data, series=with_times_of_index(data.series, calendar))
    return Horizon.of(data).future(steps).series


def _span_unit(data: Data) -> str | None:
    for unit in _UNEVEN_UNITS:
        try:
            if np.array_equal(count_units(data.series.times, unit), data.spans):
                return unit
        except InputError:
            continue
    return None


def _moved_to_end(calendar: Calendar, series: Series) -> Calendar | None:
    """None if the last label is no time of the calendar's kind."""
    times = series.times
    if times is None or times.is_on_clock != calendar.origin.is_on_clock:
        return None
    return calendar.starting_at(times.one(-1))


def _labelled_like(data: Data, last: Times) -> Data:
    """New dates in the manner of the earlier ones, if the two show the same clock."""
    times = data.series.times
    if times is None or not times.is_on_clock or not last.is_on_clock:
        return data
    if (times.form, times.zone) == (last.form, last.zone) or not times.agrees_with(last.zone):
        return data
    alike = replace(times, form=last.form, zone=last.zone)
    return replace(data, series=replace(data.series, index=as_index(alike), times=alike))


def _positions_after(calendar: Calendar, new: Series) -> Integers:
    """The position of each new date, counted from the one after the calendar's origin."""
    times = new.times
    last = calendar.origin
    assert times is not None
    assert new.index is not None
    alike = (times.form, times.zone) == (last.form, last.zone)
    if times.form == "period":
        alike = alike and times.frequency == last.frequency
    positions = calendar.positions(times) if alike and times.utc[0] > last.utc[0] else None
    furthest = _SKIPPED_PER_VALUE * len(times) + _SKIPPED_ANYWAY
    if positions is None or not 0 < positions[0] <= positions[-1] <= furthest:
        raise InputError(
            f"the dates of new, from {new.index[0]}, must continue those of the fit, "
            f"which end with {as_index(last)[0]}"
        )
    return positions - 1
