"""Lags and trends as columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, overload

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.lacking import missing_names
from timegrain._base.stored import Reduction
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._dates import as_offset, season_of_offset
from timegrain.tsa._errors import ValueWarning, warn
from timegrain.tsa._half_vectors import (
    commutation_matrix,
    duplication_matrix,
    elimination_matrix,
    unvec,
    unvech,
    vec,
    vech,
)
from timegrain.tsa._input import flag, integer, option, optional_flag
from timegrain.tsa._labels import import_pandas, is_pandas, with_labels
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._trends import TREND_EXPONENTS, TREND_NAMES, trend_columns
from timegrain.tsa._types import ArrayLike, LabelledArray, LabelledTable, Lags

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "LagmatResult",
    "add_lag",
    "add_trend",
    "commutation_matrix",
    "detrend",
    "duplication_matrix",
    "elimination_matrix",
    "freq_to_period",
    "lagmat",
    "lagmat2ds",
    "unvec",
    "unvech",
    "vec",
    "vech",
]

# This refuses a mistyped degree before its basis is formed.
_MAX_DETREND_ORDER = 100


class LagmatResult(NamedTuple):
    """A matrix of lags, and the unlagged values apart from it.

    Attributes
    ----------
    lags
        The lagged columns.
    leads
        The columns at lag 0 on the same rows, or None unless ``original="sep"``.
    """

    lags: LabelledTable
    leads: LabelledTable | None

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


@overload
def lagmat(
    x: ArrayLike,
    maxlag: Lags,
    trim: str | None = ...,
    original: Literal["ex", "in"] = ...,
    use_pandas: bool = ...,
    *,
    result_object: Literal[False] | None = ...,
) -> LabelledTable: ...
@overload
def lagmat(
    x: ArrayLike,
    maxlag: Lags,
    trim: str | None = ...,
    original: str = ...,
    use_pandas: bool = ...,
    *,
    result_object: bool | None = ...,
) -> LabelledTable | LagmatResult: ...
def lagmat(
    x: ArrayLike,
    maxlag: Lags,
    trim: str | None = "forward",
    original: str = "ex",
    use_pandas: bool = False,
    *,
    result_object: bool | None = None,
) -> LabelledTable | LagmatResult:
    """A matrix whose columns are lags of the data.

    Parameters
    ----------
    x
        A series, or a table with a column for each of several.
    maxlag
        The longest lag, for all from 1 up to it, or a list of the lags.
    trim
        The lags reach past both ends of the data, where they are zero. "forward" drops the rows
        after the data, "backward" the first rows, whose lags reach before the data, "both" drops
        both, and "none" or None neither.
    original
        "ex" leaves out the columns at lag 0, "in" puts them first, and "sep" returns them apart.
    use_pandas
        Whether pandas input gives a DataFrame, with columns named like ``x.L.1``. `trim` must
        then be "forward" or "both".
    result_object
        Whether to return a `LagmatResult` whatever `original` says.

    Returns
    -------
    ndarray, DataFrame or LagmatResult
        All the series at the first lag, then all at the next, and so on. With ``original="sep"``
        it is the named tuple ``(lags, leads)``.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import lagmat
    >>> lagmat([1, 2, 3, 4], 2, trim="both", original="in")
    array([[3., 2., 1.],
           [4., 3., 2.]])
    """
    trim = option("trim", "none" if trim is None else trim, "forward", "backward", "both", "none")
    original = option("original", original, "ex", "sep", "in")
    values = _input.matrix(x, "x", allow_nan=True)
    n_rows, n_series = values.shape
    lags = _as_lags(maxlag, n_rows)
    start = max(lags, default=0) if trim in ("backward", "both") else 0
    stop = n_rows if trim in ("forward", "both") else None
    table = _shifted_columns(values, lags)[start:stop]

    index = None
    names: list[str] = []
    if flag("use_pandas", use_pandas) and is_pandas(x):
        if stop is None:
            raise InputError(f"trim={trim!r} adds rows that have no label; drop use_pandas")
        index = x.index[start:]
        names = _lag_names(x, lags)

    first = 0 if original == "in" else n_series
    lagged = with_labels(table[:, first:], index, names[first:])
    if original == "sep":
        return LagmatResult(lagged, with_labels(table[:, :n_series], index, names[:n_series]))
    if optional_flag("result_object", result_object):
        return LagmatResult(lagged, None)
    return lagged


def _as_lags(maxlag: object, n_rows: int) -> Sequence[int]:
    if _input.is_listed(maxlag):
        listed = [integer("maxlag", lag, 0, n_rows - 1) for lag in maxlag]
        # Lag 0 alone means no lags, as the number 0 does.
        return [] if listed == [0] else listed
    return range(1, integer("maxlag", maxlag, 0, n_rows - 1) + 1)


def _shifted_columns(values: Floats, lags: Sequence[int]) -> Floats:
    """The columns at lag 0 and then at each of the lags, in as many rows as hold them all."""
    n_rows, n_series = values.shape
    n_padded = n_rows + max(lags, default=0)
    _input.check_size(n_padded * n_series * (len(lags) + 1), "the matrix of lags")
    table = np.zeros((n_padded, len(lags) + 1, n_series))
    for i, lag in enumerate([0, *lags]):
        table[lag : lag + n_rows, i] = values
    return table.reshape(n_padded, -1)


def _lag_names(x: pd.Series | pd.DataFrame, lags: Sequence[int]) -> list[str]:
    names = [str(name) for name in (x.columns if x.ndim == 2 else [x.name])]
    return names + [f"{name}.L.{lag}" for lag in lags for name in names]


def lagmat2ds(
    x: ArrayLike,
    maxlag0: int,
    maxlagex: int | None = None,
    dropex: int = 0,
    trim: str | None = "forward",
    use_pandas: bool = False,
) -> LabelledTable:
    """A matrix of lags that is arranged by series, with other lags for the first than the rest.

    Parameters
    ----------
    x
        A table with a column for each series.
    maxlag0
        The longest lag of the first series.
    maxlagex
        The longest lag of the other series. By default it is `maxlag0`.
    dropex
        The shortest lag of the other series.
    trim
        The lags reach past both ends of the data, where they are zero. "forward" drops the rows
        after the data, "backward" the first rows, whose lags reach before the data, "both" drops
        both, and "none" or None neither.
    use_pandas
        Whether pandas input gives a DataFrame, with columns named like ``x.L.1``. `trim` must
        then be "forward" or "both".

    Returns
    -------
    ndarray or DataFrame
        The first series at lags 0 to `maxlag0`, then each other at lags `dropex` to `maxlagex`.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import lagmat2ds
    >>> lagmat2ds([[1, 10], [2, 20], [3, 30]], 1, dropex=1, trim="both")
    array([[ 2.,  1., 10.],
           [ 3.,  2., 20.]])
    """
    maxlag0 = integer("maxlag0", maxlag0)
    dropex = integer("dropex", dropex)
    maxlagex = maxlag0 if maxlagex is None else integer("maxlagex", maxlagex)
    longest = max(maxlag0, maxlagex)
    table = lagmat(x, longest, trim, "in", use_pandas)
    n_series = table.shape[1] // (longest + 1)
    columns = [lag * n_series for lag in range(maxlag0 + 1)]
    for series in range(1, n_series):
        columns += [lag * n_series + series for lag in range(dropex, maxlagex + 1)]
    if isinstance(table, np.ndarray):
        return table[:, columns]
    return table.iloc[:, columns]


def detrend(x: ArrayLike, order: int = 1, axis: int = 0) -> LabelledArray:
    """Subtract from each series its least-squares polynomial in time.

    Parameters
    ----------
    x
        A series, or a table of several.
    order
        The degree of the polynomial: 0 removes the mean, and 1 a line.
    axis
        The axis of a table along which time runs.

    Returns
    -------
    ndarray, Series or DataFrame
        The residuals, with the shape and the labels of `x`.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import detrend
    >>> detrend([1, 3, 2, 4]).round(1)
    array([-0.3,  0.9, -0.9,  0.3])
    """
    values = _input.matrix(x, "x")
    order = integer("order", order, 0, _MAX_DETREND_ORDER)
    shape = np.asarray(x).shape
    if integer("axis", axis, 0, 1) == 1 and len(shape) == 2:
        residuals = _polynomial_residuals(values.T, order).T
    else:
        residuals = _polynomial_residuals(values, order)
    residuals = residuals.reshape(shape)
    if not is_pandas(x):
        return residuals
    return with_labels(residuals, x.index, x.columns if x.ndim == 2 else x.name)


def _polynomial_residuals(columns: Floats, order: int) -> Floats:
    _input.check_size(len(columns) * order, "the polynomial")
    # Legendre polynomials are nearly orthogonal already, so a high degree loses few digits.
    times = np.linspace(-1, 1, len(columns))
    basis = np.linalg.qr(np.polynomial.legendre.legvander(times, order)).Q
    with np.errstate(over="ignore", invalid="ignore"):
        return _input.finite_result(columns - basis @ (basis.T @ columns), "the trend")


def add_trend(
    x: ArrayLike, trend: str = "c", prepend: bool = False, has_constant: str = "skip"
) -> LabelledArray:
    """Add columns for a constant and for powers of time, which counts from 1.

    Parameters
    ----------
    x
        A series, or a table with time running down.
    trend
        "c" adds a constant, "t" time, "ct" both, and "ctt" the square of time too. "n" adds
        nothing.
    prepend
        Whether the new columns come first.
    has_constant
        What to do about the constant if the data have a constant column already: "skip" it,
        "add" it, or "raise" an error.

    Returns
    -------
    ndarray or DataFrame
        A copy with the new columns. A DataFrame names them ``const``, ``trend`` and
        ``trend_squared``.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import add_trend
    >>> add_trend([5, 7], "ct")
    array([[5., 1., 1.],
           [7., 1., 2.]])
    """
    exponents = TREND_EXPONENTS[option("trend", trend, *TREND_EXPONENTS)]
    policy = option("has_constant", has_constant, "raise", "add", "skip")
    if not exponents:
        return x.copy() if is_pandas(x) else np.array(x)
    frame = import_pandas().DataFrame(x) if is_pandas(x) else None
    numeric = x if frame is None else frame.select_dtypes(["number", "bool"])
    values = _input.matrix(numeric, "the data", allow_nan=True)
    if 0 in exponents and _skips_constant(values, policy):
        exponents = exponents[1:]
    added = trend_columns(exponents, len(values))
    prepend = flag("prepend", prepend)
    if frame is None:
        return np.hstack([added, values] if prepend else [values, added])
    named = with_labels(added, frame.index, [TREND_NAMES[exponent] for exponent in exponents])
    return import_pandas().concat([named, frame] if prepend else [frame, named], axis=1)


def _skips_constant(values: Floats, policy: str) -> bool:
    """Whether the constant is left out because the data have one."""
    if policy == "add":
        return False
    is_constant = _input.constant_columns(values)
    if policy == "raise" and is_constant.any():
        raise InputError(f"column {is_constant.argmax()} of x is a constant already")
    return bool(is_constant.any())


def add_constant(
    data: ArrayLike, prepend: bool = True, has_constant: str = "skip"
) -> LabelledTable:
    """Add a column of ones, for the intercept of a regression.

    Parameters
    ----------
    data
        A series, or a table with a column for each regressor.
    prepend
        Whether the new column comes first.
    has_constant
        What to do about the constant if the data have a constant column already: "skip" it,
        "add" it, or "raise" an error.

    Returns
    -------
    ndarray or DataFrame
        A copy with the new column, which a DataFrame names ``const``.

    Examples
    --------
    >>> from timegrain.tsa.api import add_constant
    >>> add_constant([5, 7])
    array([[1., 5.],
           [1., 7.]])
    """
    return add_trend(data, "c", prepend, has_constant)


def add_lag(
    x: ArrayLike,
    col: int | None = None,
    lags: int = 1,
    drop: bool = False,
    insert: bool | int = True,
) -> Floats:
    """A table with the lags of one of its columns added.

    Parameters
    ----------
    x
        The table, or one series.
    col
        The position of the column. The default is the first.
    lags
        The number of lags. So many rows are lost at the start.
    drop
        Whether to leave out the column itself.
    insert
        Where the lags go: True after the column, False at the end, or the position of the first.

    Returns
    -------
    ndarray
        The wider table.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import add_lag
    >>> add_lag([[1, 10], [2, 20], [3, 30]]).tolist()
    [[2.0, 1.0, 20.0], [3.0, 2.0, 30.0]]
    """
    table = _input.matrix(x, "x", allow_nan=True)
    n_rows, width = table.shape
    column = 0 if col is None else integer("col", col, -width, width - 1) % width
    n_lags = integer("lags", lags, 0, n_rows - 1)
    if isinstance(insert, bool | np.bool_):
        place = column + 1 if insert else width
    else:
        place = integer("insert", insert, -width - 1, _input.MAX_EXACT_INTEGER)
        if place > width:
            warn(f"insert={place} lies past the last column, so the lags go last", ValueWarning)
        place = min(place, width) % (width + 1)
    order = [*range(place), *range(width, width + n_lags), *range(place, width)]
    if flag("drop", drop):
        order.remove(column)
    return np.hstack([table[n_lags:], lagmat(table[:, column], n_lags, "both")])[:, order]


def freq_to_period(freq: object) -> int:
    """The length of the season that goes with a frequency.

    Parameters
    ----------
    freq
        A frequency of pandas, as text or as an offset. A multiple counts as its unit.

    Returns
    -------
    int
        1 for years, 4 for quarters, 12 for months, 52 for weeks, 7 for days, 5 for business days
        and 24 for hours.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import freq_to_period
    >>> freq_to_period("QS")
    4
    """
    period = season_of_offset(as_offset(freq))
    if period is None:
        raise InputError(f"freq={freq!r} implies no season")
    return period


missing_names(globals())
