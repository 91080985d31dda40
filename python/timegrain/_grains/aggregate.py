"""Aggregating data."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._input.blocks import block_bounds
from timegrain._input.by_calendar import Rules, aggregate_by_calendar
from timegrain._input.series import as_series

if TYPE_CHECKING:
    from timegrain._base.types import How, Labelled, SeriesLike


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
    bounds = block_bounds(len(series), span, align, keep_incomplete=keep_incomplete)
    values = _core.aggregate(series.values, bounds.astype(np.uintp), how)
    return series.with_labels(values, None if series.index is None else series.index[bounds[:-1]])
