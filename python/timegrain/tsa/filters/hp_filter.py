"""The Hodrick-Prescott filter."""

from __future__ import annotations

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain.tsa._input import MAX_EXACT_INTEGER, quick_vector
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.filters.filtertools import CycleTrendResult, _labelled_like

__all__ = ["hpfilter"]


def hpfilter(x: ArrayLike, lamb: float = 1600) -> CycleTrendResult:
    """The Hodrick-Prescott filter, which parts a series into a smooth trend and a cycle.

    The trend minimises the sum of squares of the cycle, plus `lamb` times that of its own second
    differences.

    Parameters
    ----------
    x
        The series.
    lamb
        The penalty: a larger one gives a smoother trend. The customary values are 6.25 for years,
        1600 for quarters and 129,600 for months.

    Returns
    -------
    CycleTrendResult
        The named tuple ``(cycle, trend)``, of Series if `x` is one. The two add up to `x`.

    References
    ----------
    Hodrick and Prescott (1997), Postwar U.S. business cycles: an empirical investigation, Journal
    of Money, Credit and Banking 29.

    Examples
    --------
    >>> from timegrain.tsa.filters import hpfilter
    >>> cycle, trend = hpfilter([1, 3, 2, 4, 3, 5], lamb=6.25)
    >>> trend.round(1)
    array([1.4, 2.1, 2.7, 3.3, 3.9, 4.6])
    """
    is_valid_integer = type(lamb) is int and 0 <= lamb < MAX_EXACT_INTEGER
    if not is_valid_integer and checks.number("lamb", lamb) < 0:
        raise InputError(f"lamb must not be negative, but is {lamb}")
    values = quick_vector(x)
    record = _core.hodrick_prescott(values, lamb)
    if values is x:
        # The named tuple's own constructor would show in the time of a short series.
        return tuple.__new__(CycleTrendResult, (record["cycle"], record["trend"]))
    return CycleTrendResult(
        _labelled_like(x, record["cycle"], "cycle"), _labelled_like(x, record["trend"], "trend")
    )
