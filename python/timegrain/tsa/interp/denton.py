"""Denton's method."""

from __future__ import annotations

from typing import Any

import timegrain
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import none_of
from timegrain.tsa._input import ArrayLike

__all__ = ["dentonm"]


def dentonm(indicator: ArrayLike, benchmark: ArrayLike, freq: str = "aq", **kwargs: Any) -> Floats:
    """The series that adds up to `benchmark` with the steadiest ratio to `indicator`.

    Each benchmark covers 4 values ("aq"), 3 ("qm"), or `k` ("other"). Past the last one the
    ratio stays as it is. :func:`timegrain.disaggregate` has more methods, and follows dates.
    """
    span = {"aq": 4, "qm": 3}.get(_input.option("freq", freq, "aq", "qm", "other"))
    if span is None and "k" not in kwargs:
        raise InputError("freq='other' needs k, the number of values in each benchmark")
    span = span or _input.integer("k", kwargs.pop("k"), 1)
    none_of(kwargs)
    fine, totals = _input.vector(indicator, "indicator"), _input.vector(benchmark, "benchmark")
    values: Floats = timegrain.disaggregate(totals, span, indicators=fine, method="denton").values
    return values.copy()
