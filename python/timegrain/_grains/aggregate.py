"""Aggregating data."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._grains.by_calendar import Rules, aggregate_by_calendar
from timegrain._input.options import as_grain
from timegrain._input.series import as_floats, as_series

if TYPE_CHECKING:
    from timegrain._base.types import How, Integers, Labelled, SeriesLike


def aggregate(
    x: SeriesLike,
    span: int | str | Sequence[int],
    how: How = "sum",
    *,
    align: Literal["start", "end"] = "start",
    incomplete: Literal["drop", "keep"] = "drop",
    straddling: Literal["share", "by_date"] = "share",
) -> Labelled:
    """Take a series to a coarser grain.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. A missing value (NaN) makes the
        result that needs it missing.
    span : int, integers, or "day", "week", "month", "quarter" or "year"
        The values to each result. Several integers give each result its own span, and must add
        up to the length of `x`. A calendar unit needs a pandas Series indexed by dates or
        periods; weeks run from Monday.
    how : "sum", "mean", "last" or "first"
        How those values become one.
    align : "start" or "end"
        The end of the series at which the blocks of an integer span line up.
    incomplete : "drop" or "keep"
        What to do with a block or period that the series covers only in part. Its total would
        pass for a change in level, so by default it is left out at either end of the series.
        Inside the series, a period that lacks dates of a regular calendar is NaN.
    straddling : "share" or "by_date"
        What a sum or a mean does with a value whose own period straddles two of a calendar `span`,
        as a week does two months: share it among its days, or count it all where its date falls.
        A weekly date ends its week, unless it is a Monday. "last" and "first" go by the date.

    Returns
    -------
    array, or a pandas Series if `x` is one
        Each result has the label of its block's first value, or its calendar period's.

    Examples
    --------
    >>> tg.aggregate([1, 2, 3, 4, 5, 6, 7], 3)
    array([ 6., 15.])
    >>> tg.aggregate([1, 2, 3, 4, 5, 6, 7], 3, "mean", align="end")
    array([3., 6.])
    """
    series = as_series(x, missing=True, times=isinstance(span, str))
    how = checks.how(how)
    checks.option("align", align, "start", "end")
    keep_incomplete = checks.option("incomplete", incomplete, "drop", "keep") == "keep"
    shares = checks.option("straddling", straddling, "share", "by_date") == "share"
    if isinstance(span, str):
        return aggregate_by_calendar(series, span, Rules(how, keep_incomplete, shares))
    if np.iterable(span):
        bounds = _uneven_bounds(len(series), span)
    else:
        even_span = as_grain(span, how).span
        bounds = _even_bounds(len(series), even_span, align, keep_incomplete=keep_incomplete)
    values = _core.aggregate(series.values, bounds.astype(np.uintp), how)
    return series.with_labels(values, None if series.index is None else series.index[bounds[:-1]])


def _even_bounds(length: int, span: int, align: str, *, keep_incomplete: bool) -> Integers:
    """Where each block starts, and where the last ends."""
    if span > length and not keep_incomplete:
        raise InputError(f"x is too short: its {length} values do not fill one span of {span}")
    start = length % span if align == "end" else 0
    bounds = np.arange(start, length + 1, span)
    return np.union1d(bounds, [0, length]) if keep_incomplete else bounds


def _uneven_bounds(length: int, span: object) -> Integers:
    spans = as_floats(span, "span")
    if ((spans < 1) | (spans > length) | (spans % 1 != 0)).any():
        raise InputError(f"each span must be a whole number from 1 to the length of x, {length}")
    if spans.sum() != length:
        raise InputError(f"the spans add up to {spans.sum():.0f}, but x has length {length}")
    return np.concatenate([[0], np.cumsum(spans)]).astype(np.int64)
