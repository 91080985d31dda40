"""Linear filters with given weights, and what the filters of cycles share."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.lacking import missing_names
from timegrain._base.stored import Reduction
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import MAX_EXACT_INTEGER
from timegrain.tsa._labels import column_names, is_pandas, with_labels
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._types import ArrayLike, LabelledArray

__all__ = ["CycleTrendResult", "convolution_filter", "miso_lfilter", "recursive_filter"]


class CycleTrendResult(NamedTuple):
    """A series parted by a filter. Both parts are pandas objects if the data were.

    Attributes
    ----------
    cycle
        The movements that the filter passes.
    trend
        The rest.
    """

    cycle: LabelledArray
    trend: LabelledArray

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


def _checked_band(low: float, high: float) -> tuple[float, float]:
    """The shortest and the longest period to pass. The longest may be infinite."""
    if type(low) is type(high) is int and 0 < low <= high < MAX_EXACT_INTEGER:
        return low, high
    low = checks.positive("low", low)
    if isinstance(high, float) and high >= low:
        return low, high
    if checks.number("high", high) < low:
        raise InputError(f"low is {low}, which exceeds high; they are periods, shortest first")
    return low, high


def _checked_columns(x: ArrayLike, min_length: int) -> list[Floats]:
    """Each series of a table as a contiguous array."""
    return [_input.vector(column, min_length=min_length) for column in _input.matrix(x, "x").T]


def _labelled_like(x: ArrayLike, values: Floats, suffix: str, n_trimmed: int = 0) -> LabelledArray:
    """The values with the labels of `x`, less so many at each end, and its names with a suffix."""
    if not is_pandas(x):
        return values
    names = [suffix if name is None else f"{name}_{suffix}" for name in column_names(x) or [None]]
    index = x.index[n_trimmed : len(x) - n_trimmed]
    return with_labels(values, index, names if values.ndim == 2 else names[0])


def convolution_filter(x: ArrayLike, filt: ArrayLike, nsides: int = 2) -> LabelledArray:
    """A weighted moving sum.

    Parameters
    ----------
    x
        The series, or a table with one in each column.
    filt
        The weights, from the latest value to the earliest; or a column of them for each series.
    nsides
        2 centres the weights, with the odd one ahead. 1 puts the first on the present value.

    Returns
    -------
    ndarray, Series or DataFrame
        Of the kind and shape of `x`. It is NaN where the weights reach past the data, or a NaN.

    Examples
    --------
    >>> from timegrain.tsa.filters.api import convolution_filter
    >>> convolution_filter([1, 3, 5, 9], [0.5, 0.5], nsides=1)
    array([nan,  2.,  4.,  7.])
    """
    columns = _input.matrix(x, "x", allow_nan=True)
    weights = _input.matrix(filt, "filt")
    n_rows, n_series = columns.shape
    if len(weights) > n_rows or weights.shape[1] not in (1, n_series):
        raise InputError(f"filt of shape {weights.shape} does not fit x of shape {columns.shape}")
    n_ahead = len(weights) // 2 if _input.integer("nsides", nsides, 1, 2) == 2 else 0
    rows = slice(len(weights) - 1 - n_ahead, n_rows - n_ahead)
    filtered = np.full(columns.shape, np.nan)
    for i in range(n_series):
        filtered[rows, i] = np.convolve(columns[:, i], weights[:, i % weights.shape[1]], "valid")
    return _shaped_like(x, filtered)


def recursive_filter(
    x: ArrayLike, ar_coeff: ArrayLike, init: ArrayLike | None = None
) -> LabelledArray:
    """Each value plus a weighted sum of the earlier results.

    Parameters
    ----------
    x
        The series.
    ar_coeff
        The weights, from lag 1.
    init
        The results before the first, from the latest to the earliest. The default is zeros.

    Returns
    -------
    ndarray or Series
        Of the kind and length of `x`. It is NaN from the first NaN on.

    Examples
    --------
    >>> from timegrain.tsa.filters.api import recursive_filter
    >>> recursive_filter([1, 1, 1], [0.5], init=[4])
    array([3.  , 2.5 , 2.25])
    """
    weights = _input.vector(ar_coeff, "ar_coeff")
    earlier = np.zeros(len(weights)) if init is None else _input.array(init, "init", weights.shape)
    values = _input.vector(x, allow_nan=True)
    n_known = int(np.append(np.isnan(values), True).argmax())
    known = _core.recurse(np.append(earlier[::-1], values[:n_known]), weights, 1, len(weights))
    return _shaped_like(x, np.append(known[len(weights) :], np.full(len(values) - n_known, np.nan)))


def miso_lfilter(
    ar: ArrayLike, ma: ArrayLike, x: ArrayLike, useic: ArrayLike | bool = False
) -> tuple[Floats, Floats]:
    """One output from several inputs: the ``y`` for which ``ar(L) y = ma(L) x``.

    Parameters
    ----------
    ar
        The output's polynomial, from lag 0.
    ma
        A column for each input, with its polynomial from lag 0.
    x
        A column for each input.
    useic
        The outputs before the first, from the latest to the earliest. False means zeros.

    Returns
    -------
    tuple of two ndarray
        The output, and ``ma(L) x``.

    Examples
    --------
    >>> from timegrain.tsa.filters.filtertools import miso_lfilter
    >>> miso_lfilter([1, -0.5], [[1, 10]], [[1, 0], [0, 1]])
    (array([ 1. , 10.5]), array([ 1., 10.]))
    """
    polynomial = _input.vector(ar, "ar")
    inputs = _input.matrix(x, "x")
    weights = _input.matrix(ma, "ma")
    if weights.shape[1] != inputs.shape[1] or polynomial[0] == 0:
        raise InputError("ma needs a column for each of x, and ar a first entry other than 0")
    pairs = zip(inputs.T, weights.T, strict=True)
    earlier = np.zeros(len(polynomial))
    if useic is not False:
        given = _input.vector(useic, "useic")[: len(earlier)]
        earlier[: len(given)] = given
    with np.errstate(over="ignore", invalid="ignore"):
        combined = np.sum([np.convolve(*pair)[: len(inputs)] for pair in pairs], axis=0)
        coefficients = np.append(-polynomial[1:], 0) / polynomial[0]
        output = recursive_filter(
            _input.finite_result(combined / polynomial[0], "the input"), coefficients, earlier
        )
    return np.asarray(output), combined


def _shaped_like(x: ArrayLike, values: Floats) -> LabelledArray:
    """The values, with the shape and the labels of `x`."""
    values = values.reshape(np.asarray(x).shape)
    if not is_pandas(x):
        return values
    return with_labels(values, x.index, x.columns if x.ndim == 2 else x.name)


missing_names(globals())
