"""The innovations algorithm, which predicts a series from its autocovariances alone."""

from __future__ import annotations

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats, Labelled
from timegrain.tsa import _input
from timegrain.tsa._errors import ArgumentTypeError
from timegrain.tsa._labels import index_of, with_labels
from timegrain.tsa._types import ArrayLike


def innovations_algo(
    acov: ArrayLike, nobs: int | None = None, rtol: float | None = None
) -> tuple[Floats, Floats]:
    """The weights by which each value is best predicted from the errors of earlier predictions.

    Parameters
    ----------
    acov
        The autocovariances from lag 0. Later ones are taken as zero.
    nobs
        The number of values. The default is the length of `acov`.
    rtol
        A tolerance for stopping early. It has no effect: every row is exact.

    Returns
    -------
    tuple of two ndarray
        A row of weights for each value, from lag 1; and the variance of each value's error.

    References
    ----------
    Brockwell and Davis (1991), Time Series: Theory and Methods, proposition 5.2.2.

    Examples
    --------
    >>> from timegrain.tsa.stattools import innovations_algo
    >>> weights, variances = innovations_algo([1.25, 0.5], nobs=3)
    >>> weights.ravel().round(2), variances.round(2)
    (array([0.  , 0.4 , 0.48]), array([1.25, 1.05, 1.01]))
    """
    given = _input.vector(acov, "acov")
    n_rows = len(given) if nobs is None else _input.integer("nobs", nobs, 1)
    if rtol is not None and not isinstance(rtol, int | float):
        raise ArgumentTypeError(f"rtol must be a number, not {checks.quoted(rtol)}")
    autocovariances = given[: np.flatnonzero(given).max(initial=0) + 1]
    _input.check_size(n_rows * len(autocovariances), "the weights")
    rows = _core.innovation_weights(autocovariances, n_rows).reshape(n_rows, -1)
    return rows[:, :-1].copy(), rows[:, -1].copy()


def innovations_filter(endog: ArrayLike, theta: ArrayLike) -> Labelled:
    """The error of each value's best prediction from those before it.

    Parameters
    ----------
    endog
        The series, with a mean of zero.
    theta
        A row of weights for each value, as `innovations_algo` returns them.

    Returns
    -------
    ndarray or Series
        The errors, labelled if `endog` is.

    Examples
    --------
    >>> from timegrain.tsa.stattools import innovations_algo, innovations_filter
    >>> weights, _ = innovations_algo([1.25, 0.5], nobs=2)
    >>> innovations_filter([1, 1], weights)
    array([1. , 0.6])
    """
    values = _input.vector(endog, "endog")
    weights = _input.matrix(theta, "theta")
    index = index_of(endog)
    if len(weights) != len(values) or (index is not None and len(index) != len(values)):
        raise InputError(f"endog must be a column of {len(weights)} values, one a row of theta")
    errors = _core.weighted_innovations(values, weights.ravel(), weights.shape[1])
    return with_labels(
        _input.finite_result(errors, "the errors"), index, getattr(endog, "name", None)
    )
