"""Lags and trends as columns."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain.tsa import _input
from timegrain.tsa._input import ArrayLike, is_pandas, labelled
from timegrain.tsa._least_squares import TREND_NAMES, TRENDS, powers

__all__ = ["LagmatResult", "add_trend", "detrend", "lagmat", "lagmat2ds"]


class LagmatResult(NamedTuple):
    lags: Any
    leads: Any


def lagmat(
    x: ArrayLike,
    maxlag: Any,
    trim: str | None = "forward",
    original: str = "ex",
    use_pandas: bool = False,
    *,
    result_object: bool | None = None,
) -> Any:
    """The columns of `x` at lags 1 to `maxlag`, or at the lags listed, with zeros outside the data.

    `trim` drops the rows after the data ("forward"), those that reach before them ("backward"),
    "both" or "none". `original` leaves lag 0 out ("ex"), puts it first ("in"), or apart ("sep").
    """
    trim = "none" if trim is None else trim
    trim = _input.option("trim", trim, "forward", "backward", "both", "none")
    original = _input.option("original", original, "ex", "sep", "in")
    values = _input.matrix(x, "x", missing=True)
    rows, width = values.shape
    if not _input.is_listed(maxlag):
        lags: Any = range(1, _input.integer("maxlag", maxlag, 0, rows - 1) + 1)
    else:
        lags = [_input.integer("maxlag", lag, 0, rows - 1) for lag in maxlag]
    longest = max(lags, default=0)
    _input.check_size((rows + longest) * width * (len(lags) + 1), "the matrix of lags")
    table = np.zeros((rows + longest, len(lags) + 1, width))
    for i, lag in enumerate([0, *lags]):
        table[lag : lag + rows, i] = values
    start = longest if trim in ("backward", "both") else 0
    kept = table.reshape(rows + longest, -1)[start : rows if trim in ("forward", "both") else None]
    index, names = None, []
    if _input.flag("use_pandas", use_pandas) and is_pandas(x):
        if trim in ("backward", "none"):
            raise InputError(f"trim={trim!r} adds rows that have no label; drop use_pandas")
        index, names = x.index[start:], [str(n) for n in (x.columns if x.ndim == 2 else [x.name])]
        names += [f"{name}.L.{lag}" for lag in lags for name in names]
    first = 0 if original == "in" else width
    found = labelled(kept[:, first:], index, names[first:])
    if original == "sep":
        return LagmatResult(found, labelled(kept[:, :width], index, names[:width]))
    return LagmatResult(found, None) if _input.wanted("result_object", result_object) else found


def lagmat2ds(
    x: ArrayLike,
    maxlag0: int,
    maxlagex: int | None = None,
    dropex: int = 0,
    trim: str | None = "forward",
    use_pandas: bool = False,
) -> Any:
    """The first column at lags 0 to `maxlag0`, then each other at lags `dropex` to `maxlagex`."""
    own, first = _input.integer("maxlag0", maxlag0), _input.integer("dropex", dropex)
    last = own if maxlagex is None else _input.integer("maxlagex", maxlagex)
    table = lagmat(x, max(own, last), trim, "in", use_pandas)
    width = table.shape[1] // (max(own, last) + 1)
    columns = [lag * width for lag in range(own + 1)]
    columns += [lag * width + i for i in range(1, width) for lag in range(first, last + 1)]
    return table.iloc[:, columns] if is_pandas(table) else table[:, columns]


def detrend(x: ArrayLike, order: int = 1, axis: int = 0) -> Any:
    """Each series less its least-squares polynomial in time."""
    values, order = _input.matrix(x, "x"), _input.integer("order", order, 0, 100)
    across = _input.integer("axis", axis, 0, 1) == 1 and np.ndim(x) == 2
    values = values.T if across else values
    _input.check_size(len(values) * order, "the polynomial")
    basis = np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, len(values)), order))[
        0
    ]
    with np.errstate(over="ignore", invalid="ignore"):
        rest = _input.finite_result(values - basis @ (basis.T @ values), "the trend")
    rest = (rest.T if across else rest).reshape(np.shape(x))
    return labelled(rest, x.index, x.columns if x.ndim == 2 else x.name) if is_pandas(x) else rest


def add_trend(
    x: ArrayLike, trend: str = "c", prepend: bool = False, has_constant: str = "skip"
) -> Any:
    """With columns for a constant ("c"), time from 1 ("t"), both ("ct") or its square too ("ctt").

    If `x` has a constant column, `has_constant` says whether to "skip", "add" or "raise".
    """
    exponents = TRENDS[_input.option("trend", trend, *TRENDS)]
    policy = _input.option("has_constant", has_constant, "raise", "add", "skip")
    if not exponents:
        return x.copy() if is_pandas(x) else np.array(x)
    frame = _input.pandas().DataFrame(x) if is_pandas(x) else None
    numeric = x if frame is None else frame.select_dtypes(["number", "bool"])
    values = _input.matrix(numeric, "the data", missing=True)
    if 0 in exponents and policy != "add" and (constant := _input.constant_columns(values)).any():
        if policy == "raise":
            raise InputError(f"column {constant.argmax()} of x is a constant already")
        exponents = exponents[1:]
    added, order = powers(exponents, len(values)), -1 if _input.flag("prepend", prepend) else 1
    if frame is None:
        return np.hstack([values, added][::order])
    added = labelled(added, x.index, [TREND_NAMES[exponent] for exponent in exponents])
    return _input.pandas().concat([frame, added][::order], axis=1)


def add_constant(data: ArrayLike, prepend: bool = True, has_constant: str = "skip") -> Any:
    """With a column of ones, unless it has a constant column."""
    return add_trend(data, "c", prepend, has_constant)
