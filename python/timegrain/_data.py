"""A series with its spans and regressors, with any absent dates filled in as gaps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from timegrain import _checks
from timegrain._dates import Calendar, calendar_of, is_dated
from timegrain._errors import InputError, warn
from timegrain._exog import Columns, as_columns, check_dates, check_rows
from timegrain._series import Floats, Series, SeriesLike, as_floats, as_series

Span: TypeAlias = "int | Sequence[int] | np.ndarray[Any, Any]"
Spans: TypeAlias = "np.ndarray[Any, np.dtype[np.uintp]]"
CoreData: TypeAlias = "tuple[Floats, tuple[Spans, str], list[tuple[str, Floats]]]"


@dataclass(frozen=True, eq=False)
class Data:
    series: Series
    """With NaN for each absent date."""
    spans: Spans
    """One for all observations, or one for each."""
    how: str
    exog: Columns = field(default_factory=dict)
    rows: Any = None
    """Where the user's rows lie in `series`, if dates were filled in."""
    calendar: Calendar | None = None
    labels: list[Any] | None = None
    """Of the user's rows, if they came without pandas."""
    futures: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The regressors that go on by themselves: each one's latest value, and its rise a step."""
    clock: Any = None
    """The time of each value, if they came without pandas."""

    def __len__(self) -> int:
        return len(self.series)

    @property
    def core(self) -> CoreData:
        return self.series.values, (self.spans, self.how), list(self.exog.items())

    @property
    def span(self) -> int | None:
        """The span that all observations share, if they do."""
        return int(self.spans[0]) if len(self.spans) == 1 else None

    @property
    def steps(self) -> int:
        return len(self) * self.span if self.span else int(self.spans.sum())

    @property
    def given(self) -> Series:
        """The series without the dates that were filled in."""
        series = self.series
        index = (
            series.index if series.index is None or self.rows is None else series.index[self.rows]
        )
        return Series(self.own(series.values), index, series.name, self.labels)

    def spread(self, own: Floats) -> Floats:
        """The reverse of :meth:`own`, with NaN in the gaps."""
        values = np.full(len(self), np.nan)
        values[slice(None) if self.rows is None else self.rows] = own
        return values

    def own(self, values: Floats) -> Floats:
        """One value for each of the user's rows."""
        return values if self.rows is None else values[self.rows]

    def own_position(self, position: int) -> int:
        return position if self.rows is None else int(np.searchsorted(self.rows, position))

    def filled_position(self, position: int) -> int:
        return position if self.rows is None else int(self.rows[position])

    def with_values(self, values: Floats) -> Data:
        return replace(self, series=Series(values, self.series.index, self.series.name))

    def detached(self) -> Data:
        """The same, safe from later changes to the user's array."""
        return self.with_values(self.series.values.copy())

    def first(self, count: int) -> Data:
        """The first so many observations, for the core."""
        spans = self.spans if self.span else self.spans[:count]
        head = Data(Series(self.series.values[:count]), spans, self.how)
        return replace(head, exog={name: x[: head.steps] for name, x in self.exog.items()})


def as_data(
    x: SeriesLike, span: Span = 1, how: str = "sum", exog: Any = None, name: str = "x"
) -> Data:
    if isinstance(x, Data):
        return x
    series = as_series(x, name, missing=True)
    columns = {} if exog is None else as_columns(exog)
    data = Data(series, as_spans(span, len(series)), _checks.how(how), columns)
    if columns:
        check_rows(columns, data.steps, "value of x" if data.span == 1 else "fine step")
    if series.index is None:
        return data
    check_dates(exog, series.index)
    calendar = calendar_of(series.index)
    if calendar is None:
        if is_dated(series.index) and len(series) > 1 and data.span:
            warn("the dates of x follow no regular calendar, so its values count as evenly spaced")
        return data
    data = replace(data, calendar=calendar)
    # Spans that differ already say how far apart the observations lie.
    return filled(data, calendar.positions(series.index)) if data.span else data


def filled(data: Data, rows: Any) -> Data:
    """With the observations moved to `rows` of the calendar, and gaps between them."""
    length = int(rows[-1]) + 1
    if length == len(data):
        return data
    values, exog = np.full(length, np.nan), {}
    values[rows] = data.series.values
    for name, column in data.exog.items():
        blocks = np.zeros((length, data.span or 1))
        blocks[rows] = column.reshape(len(data), -1)
        exog[name] = blocks.ravel()
    absent, index = np.setdiff1d(np.arange(length), rows), data.series.index
    if data.calendar:
        index = index.append(data.calendar.labels(absent))[np.argsort(np.append(rows, absent))]
    return replace(data, series=Series(values, index, data.series.name), exog=exog, rows=rows)


def as_spans(span: Span, count: int, what: str = "observations") -> Spans:
    """One span if all are equal, and else one for each of `count` observations."""
    if isinstance(span, int | str) or not np.iterable(span):
        return np.array([_checks.integer("span", span, 1, _checks.MAX_SPAN)], np.uintp)
    spans = as_floats(span, "span")
    if len(spans) != count:
        raise InputError(f"span has length {len(spans)}, but there are {count} {what}")
    causes = {
        "negative": spans < 0,
        "fractional": spans != np.floor(spans),
        f"above the limit of {_checks.MAX_SPAN:,}": spans > _checks.MAX_SPAN,
    }
    for cause, bad in causes.items():
        if bad.any():
            raise InputError(
                f"span is {cause} at position {bad.argmax()}: {spans[bad.argmax()]:g}; "
                "each must be a whole number of fine steps"
            )
    if not spans.any():
        raise InputError("span is zero throughout, so the observations cover no fine step")
    return (spans[:1] if (spans == spans[0]).all() else spans).astype(np.uintp)
