"""Denton's method of benchmarking."""

from __future__ import annotations

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain._grains.disaggregate import disaggregate
from timegrain.tsa import _input
from timegrain.tsa._errors import refuse_options
from timegrain.tsa._input import integer, option
from timegrain.tsa._types import ArrayLike

__all__ = ["dentonm"]

# The fine values in each benchmark: quarters in a year, and months in a quarter.
_SPANS = {"aq": 4, "qm": 3}


def dentonm(
    indicator: ArrayLike, benchmark: ArrayLike, freq: str = "aq", **kwargs: object
) -> Floats:
    """The fine series that adds up to the benchmarks, with the steadiest ratio to an indicator.

    This is the modified proportional method of Denton. Past the last benchmark the ratio stays as
    it is. `timegrain.disaggregate` has more methods, and follows dates.

    Parameters
    ----------
    indicator
        A fine series whose movements the result should follow.
    benchmark
        The coarse totals.
    freq
        "aq" if each benchmark covers 4 values, "qm" if 3, and "other" for any other number.
    **kwargs
        With ``freq="other"``, ``k`` is the number of values in each benchmark. Any further keyword
        raises `NotImplementedError`.

    Returns
    -------
    ndarray
        A value for each value of `indicator`.

    References
    ----------
    Denton (1971), Adjustment of monthly or quarterly series to annual totals: an approach based
    on quadratic minimization, Journal of the American Statistical Association 66.

    Examples
    --------
    >>> from timegrain.tsa.interp import dentonm
    >>> months = dentonm([1, 2, 3, 2, 3, 4], [60, 99], freq="qm")
    >>> months.round(1)
    array([ 9.8, 19.8, 30.4, 21.2, 33. , 44.8])
    """
    freq = option("freq", freq, *_SPANS, "other")
    if freq in _SPANS:
        span = _SPANS[freq]
    elif "k" in kwargs:
        span = integer("k", kwargs.pop("k"), 1)
    else:
        raise InputError("freq='other' needs k, the number of values in each benchmark")
    refuse_options(kwargs)
    fine = _input.vector(indicator, "indicator")
    totals = _input.vector(benchmark, "benchmark")
    disaggregation = disaggregate(totals, span, indicators=fine, method="denton")
    # timegrain's results are read-only, and statsmodels' are not.
    return np.array(disaggregation.values)
