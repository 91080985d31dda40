"""Cutting a series into blocks of so many values."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.errors import InputError
from timegrain._input.options import as_grain
from timegrain._input.series import as_floats

if TYPE_CHECKING:
    from timegrain._base.types import Integers


def block_bounds(length: int, span: object, align: str, *, keep_incomplete: bool) -> Integers:
    """Where each block starts, and where the last ends. `span` is one for all, or one for each."""
    if np.iterable(span):
        return _uneven_bounds(length, span)
    return _even_bounds(length, as_grain(span, "sum").span, align, keep_incomplete=keep_incomplete)


def _even_bounds(length: int, span: int, align: str, *, keep_incomplete: bool) -> Integers:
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
