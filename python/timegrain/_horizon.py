"""Where a series ends, and so how what follows it is spanned and labelled."""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from timegrain import _checks
from timegrain._data import Data, Span, Spans, as_spans, filled
from timegrain._dates import Calendar, calendar_of, is_dated
from timegrain._errors import InputError
from timegrain._exog import as_columns, check_dates, check_rows
from timegrain._fine_dates import calendar_spans, fine_calendar
from timegrain._series import Series, SeriesLike, as_series


@dataclass(frozen=True, eq=False)
class Horizon:
    count: int
    """Of the observations so far."""
    span: int | None
    how: str
    exog_names: list[str]
    futures: dict[str, tuple[float, float]]
    """See :attr:`Data.futures`."""
    labelled: bool
    name: Any
    calendar: Calendar | None
    """From the last observation."""
    fine: Calendar | None
    """From the last fine step."""
    unit: str | None
    """The calendar unit that uneven spans count."""

    @classmethod
    def of(cls, data: Data) -> Horizon:
        index, calendar, unit = data.series.index, data.calendar, None
        calendar = calendar and calendar.moved_to(index[-1:].copy(deep=True))
        fine = calendar if data.span == 1 else fine_calendar(index, data.spans)
        if fine and data.span != 1:
            fine = fine.moved_to(fine.labels(np.array([data.steps - 1])))
        if fine and data.span is None:
            unit = next((u for u in ("day", "hour", "business_day") if _counts(data, u)), None)
        names, labelled = (
            [name for name in data.exog if name not in data.futures],
            index is not None,
        )
        return cls(
            len(data),
            data.span,
            data.how,
            names,
            data.futures,
            labelled,
            data.series.name,
            calendar,
            fine,
            unit,
        )

    def future(
        self, steps: int, span: Span | None = None, how: str | None = None, exog: Any = None
    ) -> Data:
        """The next so many observations, all missing."""
        spans = self._spans(steps, span)
        series = Series(np.full(steps, np.nan), self._labels(steps, spans, span is None), self.name)
        data = Data(series, spans, self.how if how is None else _checks.how(how))
        return self._with_futures(self._with_exog(data, exog))

    def continued(self, new: SeriesLike, span: Span | None, exog: Any) -> tuple[Data, Horizon]:
        """The new observations with their gaps, and the horizon after them."""
        given = as_series([new] if np.isscalar(new) or new is None else new, "new", missing=True)
        spans = self._spans(len(given), span)
        dated = (
            is_dated(given.index) and self.calendar is not None and is_dated(self.calendar.origin)
        )
        index = given.index if dated else self._labels(len(given), spans, span is None)
        data = self._with_exog(
            Data(Series(given.values.copy(), index, self.name), spans, self.how), exog
        )
        calendar, fine = self.calendar, self.fine
        if dated and calendar:
            rows = _rows_after(calendar, index)
            if data.span is not None and data.span == self.span:
                first = calendar.moved_to(calendar.labels(np.ones(1, int)))
                data = filled(replace(data, calendar=first), rows)
            elif span is None and rows[-1] >= len(data):
                raise InputError("new skips dates; add the absent ones, with NaN for their values")
        if calendar:
            calendar = calendar.moved_to(data.series.index[-1:])
        if fine:
            same = fine is self.calendar and data.span == 1
            fine = calendar if same else fine.moved_to(fine.labels(np.array([data.steps])))
        shared, count = self.span if data.span == self.span else None, self.count + len(data)
        futures = {
            name: (last + rise * data.steps, rise) for name, (last, rise) in self.futures.items()
        }
        later = replace(
            self, count=count, span=shared, futures=futures, calendar=calendar, fine=fine
        )
        return self._with_futures(data), later

    def _with_futures(self, data: Data) -> Data:
        if not self.futures:
            return data
        steps = np.arange(1.0, data.steps + 1)
        own = {name: last + rise * steps for name, (last, rise) in self.futures.items()}
        return replace(data, exog=data.exog | own)

    def _with_exog(self, data: Data, exog: Any) -> Data:
        columns = as_columns(exog, names=self.exog_names)
        check_rows(columns, data.steps, "new fine step")
        check_dates(exog, data.series.index)
        return replace(data, exog=columns)

    def _spans(self, count: int, span: Span | None) -> Spans:
        if span is None and self.unit and self.calendar:
            # A few more dates, so that their calendar is beyond doubt.
            span = calendar_spans(self.calendar.labels(np.arange(1, count + 9)), self.unit)[:count]
        elif span is None and self.span is None:
            raise InputError("the spans so far differ, so pass span= for the new observations")
        return as_spans(self.span or 1 if span is None else span, count, "new observations")

    def _labels(self, count: int, spans: Spans, own: bool) -> Any:
        """Each new observation has the label of its first part."""
        if not self.labelled:
            return None
        sizes = np.broadcast_to(spans, count).astype(np.int64)
        starts = sizes.cumsum() - sizes
        if self.calendar and own:
            return self.calendar.labels(np.arange(1, count + 1))
        if self.calendar and self.span and not (sizes % self.span).any():
            return self.calendar.labels(1 + starts // self.span)
        if self.fine:
            return self.fine.labels(1 + starts)
        return sys.modules["pandas"].RangeIndex(self.count, self.count + count)


def following(series: Series, steps: int) -> Series:
    """So many missing values after a series, whose dates need follow no calendar."""
    calendar = None if series.index is None else calendar_of(series.index)
    return Horizon.of(Data(series, as_spans(1, 0), "sum", calendar=calendar)).future(steps).series


def _counts(data: Data, unit: str) -> bool:
    try:
        return np.array_equal(calendar_spans(data.series.index, unit), data.spans)
    except InputError:
        return False


def _rows_after(calendar: Calendar, index: Any) -> Any:
    last = calendar.origin
    alike = type(index) is type(last) and (
        index.freq == last.freq if calendar.unit == "period" else str(index.tz) == str(last.tz)
    )
    rows = calendar.positions(index) if alike and index[0] > last[0] else None
    if rows is None or not 0 < rows[0] <= rows[-1] <= 10 * len(index) + 1_000_000:
        raise InputError(
            f"the dates of new, from {index[0]}, must continue those of the fit, "
            f"which end with {last[0]}"
        )
    return rows - 1


def joined(earlier: Data, later: Data) -> Data:
    """One series after the other."""
    parts, index = (earlier, later), earlier.series.index
    index = None if index is None else index.append(later.series.index)
    values = np.concatenate([part.series.values for part in parts])
    spans = earlier.spans
    if earlier.span is None or earlier.span != later.span:
        spans = np.concatenate([np.broadcast_to(part.spans, len(part)) for part in parts])
    rows = None
    if earlier.rows is not None or later.rows is not None:
        own = [np.arange(len(part)) if part.rows is None else part.rows for part in parts]
        rows = np.concatenate([own[0], len(earlier) + own[1]])
    exog = {name: np.concatenate([x, later.exog[name]]) for name, x in earlier.exog.items()}
    series = Series(values, index, earlier.series.name)
    return replace(earlier, series=series, spans=spans, exog=exog, rows=rows, labels=None)
