"""Totals of forecasts, and how the errors in them go together."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.stored import Fields, Stored
from timegrain._input.blocks import block_bounds
from timegrain._input.by_calendar import Rules, labelled_periods
from timegrain._input.series import Series, as_series

if TYPE_CHECKING:
    from timegrain._arima.model import Arima
    from timegrain._base.types import Floats, How, Integers, Labelled
    from timegrain._time.straddle import Straddle


class Block(NamedTuple):
    """A weighted sum of consecutive values."""

    start: int
    weights: Floats


class Correlation(NamedTuple):
    """Each error is a moving average of the innovations to come, and a part that all share."""

    psi: Floats
    """The weights of that moving average."""
    shared: Floats
    """The share of each error's variance that is of the second part."""


@dataclass(frozen=True, eq=False)
class Dependence(Stored):
    """The errors of some consecutive forecasts, and which sums of them are in view."""

    fine_stderr: Floats
    psi: Floats
    shared: Floats
    blocks: tuple[Block, ...] | None = None
    """None for the forecasts themselves."""

    def of_totals(self, blocks: list[Block]) -> Dependence:
        """For these sums of the values in view."""
        inner = self.blocks
        return replace(
            self, blocks=tuple(x if inner is None else _composed(x, inner) for x in blocks)
        )

    def stderr(self) -> Floats:
        """That of each value in view."""
        if self.blocks is None:
            return self.fine_stderr
        return _core.stderr_of_totals(self.fine_stderr, self.psi, self.shared, self.blocks)

    def steps_per_unit(self) -> Floats:
        """For each sum, one over its largest weight: 1 for a total, and the span for a mean."""
        return np.array([1 / (block.weights.max() or 1) for block in self.blocks or ()])

    def _stored_fields(self) -> Fields:
        blocks = None if self.blocks is None else [tuple(block) for block in self.blocks]
        return vars(self) | {"blocks": blocks}

    def _restore(self, fields: Fields) -> None:
        blocks = fields["blocks"]
        restored = None if blocks is None else tuple(Block(*block) for block in blocks)
        vars(self).update(fields, blocks=restored)


def correlation_of(model: Arima, stderr: Floats) -> Correlation:
    """That of a model's forecasts. What its psi weights leave is the error in its last state."""
    psi = _core.psi_weights(model, len(stderr))
    with np.errstate(all="ignore"):
        shared = 1 - np.cumsum(psi**2) * model.sigma2 / stderr**2
    return Correlation(psi, np.fmax(shared, 0))


def totals_of(
    values: Labelled, span: object, how: How, *, keep_incomplete: bool
) -> tuple[Series, list[Block]]:
    """The values at a coarser grain, as `aggregate` gives them, and the sum that each is."""
    series = as_series(values, missing=True, times=isinstance(span, str))
    try:
        if isinstance(span, str):
            coarse, labels = labelled_periods(
                series, span, Rules(how, keep_incomplete, shares=True)
            )
            if coarse.straddle is None:
                blocks = _whole_blocks(coarse.periods.bounds, how)
            else:
                blocks = _shared_blocks(coarse.straddle, how)
            return Series(coarse.values, labels, series.name), blocks[coarse.kept]
        bounds = block_bounds(len(series), span, "start", keep_incomplete=keep_incomplete)
    except InputError as error:
        raise InputError(str(error).replace("x ", "the forecast ", 1)) from None
    totals = _core.aggregate(series.values, bounds.astype(np.uintp), how)
    index = None if series.index is None else series.index[bounds[:-1]]
    return Series(totals, index, series.name), _whole_blocks(bounds, how)


def _whole_blocks(bounds: Integers, how: How) -> list[Block]:
    def block(start: int, stop: int) -> Block:
        if stop == start:
            # A period without a value, such as a weekend among business days.
            return Block(0, np.zeros(1))
        if how in ("first", "last"):
            return Block(start if how == "first" else stop - 1, np.ones(1))
        return Block(start, np.full(stop - start, 1.0 if how == "sum" else 1 / (stop - start)))

    return [block(start, stop) for start, stop in pairwise(bounds.tolist())]


def _shared_blocks(straddle: Straddle, how: How) -> list[Block]:
    """Each value counts by the part of its own period that lies in the unit."""

    def block(opening: int, closing: int) -> Block:
        first = int(straddle.ends.searchsorted(opening, "right"))
        inside = slice(first, int(straddle.starts.searchsorted(closing)))
        starts = straddle.starts[inside]
        ends = straddle.ends[inside]
        overlaps = np.minimum(ends, closing) - np.maximum(starts, opening)
        return Block(first, overlaps / (ends - starts if how == "sum" else overlaps.sum()))

    return [block(opening, closing) for opening, closing in pairwise(straddle.unit_edges.tolist())]


def _composed(outer: Block, inner: tuple[Block, ...]) -> Block:
    """A sum of sums, as one of the first values."""
    parts = inner[outer.start : outer.start + len(outer.weights)]
    start = min(part.start for part in parts)
    weights = np.zeros(max(part.start + len(part.weights) for part in parts) - start)
    for part, weight in zip(parts, outer.weights, strict=True):
        weights[part.start - start :][: len(part.weights)] += weight * part.weights
    return Block(start, weights)
