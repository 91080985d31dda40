"""Making and dividing lag polynomials. B stands for the lag operator."""

from __future__ import annotations

import numpy as np

from timegrain._base import checks
from timegrain._base.types import Floats, Integers
from timegrain.tsa import _input
from timegrain.tsa._input import integer
from timegrain.tsa._polynomials import as_polynomial, power_series
from timegrain.tsa._types import ArrayLike


def lpol2index(ar: ArrayLike) -> tuple[Floats, Integers]:
    """A lag polynomial in sparse form.

    Parameters
    ----------
    ar
        Its coefficients from lag 0.

    Returns
    -------
    coeffs : ndarray
        The coefficients that are not zero.
    index : ndarray
        Their lags.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import lpol2index
    >>> lpol2index([1, 0, 0, -0.5])
    (array([ 1. , -0.5]), array([0, 3]))
    """
    coefficients = _input.vector(ar, "ar")
    return coefficients[coefficients != 0], np.flatnonzero(coefficients)


def index2lpol(coeffs: ArrayLike, index: ArrayLike) -> Floats:
    """A lag polynomial from its sparse form.

    Parameters
    ----------
    coeffs
        The coefficients that are not zero.
    index
        Their lags.

    Returns
    -------
    ndarray
        All the coefficients from lag 0.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import index2lpol
    >>> index2lpol([1, -0.5], [0, 3])
    array([ 1. ,  0. ,  0. , -0.5])
    """
    lags = [integer("index", lag, 0, checks.MAX_SPAN) for lag in _input.vector(index, "index")]
    coefficients = np.zeros(max(lags) + 1)
    coefficients[lags] = _input.array(coeffs, "coeffs", (len(lags),))
    return coefficients


def lpol_fiar(d: float, n: int = 20) -> Floats:
    """The autoregressive form of fractional integration, which is ``(1 - B)^d``.

    Parameters
    ----------
    d
        The order of integration.
    n
        The number of terms.

    Returns
    -------
    ndarray
        The terms at lags 0 to ``n - 1``.

    References
    ----------
    Hosking (1981), Fractional differencing, Biometrika 68.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import lpol_fiar
    >>> lpol_fiar(0.5, 3)
    array([ 1.   , -0.5  , -0.125])
    """
    lags = np.arange(1, integer("n", n, 1))
    with np.errstate(all="ignore"):
        ratios = (lags - 1 - checks.number("d", d)) / lags
        terms = np.cumprod(np.append(1, ratios))
    return _input.finite_result(terms, "the terms")


def lpol_fima(d: float, n: int = 20) -> Floats:
    """The moving-average form of fractional integration, which is ``(1 - B)^-d``.

    Parameters
    ----------
    d
        The order of integration.
    n
        The number of terms.

    Returns
    -------
    ndarray
        The terms at lags 0 to ``n - 1``.

    References
    ----------
    Hosking (1981), Fractional differencing, Biometrika 68.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import lpol_fima
    >>> lpol_fima(0.5, 3)
    array([1.   , 0.5  , 0.375])
    """
    return lpol_fiar(-checks.number("d", d), n)


def lpol_sdiff(s: int) -> list[int]:
    """The polynomial of a seasonal difference, which is ``1 - B^s``.

    Parameters
    ----------
    s
        The observations in a season.

    Returns
    -------
    list
        The coefficients at lags 0 to `s`.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import lpol_sdiff
    >>> lpol_sdiff(4)
    [1, 0, 0, 0, -1]
    """
    period = integer("s", s, 1, checks.MAX_SPAN)
    return [1] + [0] * (period - 1) + [-1]


def deconvolve(
    num: ArrayLike, den: ArrayLike, n: int | None = None
) -> tuple[Floats | list[float], Floats]:
    """Divide one lag polynomial by another.

    Parameters
    ----------
    num, den
        The numerator and the denominator, from lag 0.
    n
        The number of terms of the quotient. The default is ``len(num) - len(den) + 1``.

    Returns
    -------
    quotient : ndarray
        The first terms of ``num / den``. It is an empty list if `n` is None and `den` is the
        longer.
    remainder : ndarray
        `num` less the product of `den` and the quotient.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import deconvolve
    >>> deconvolve([1, 3, 3], [1, 1])
    (array([1., 2.]), array([0., 0., 1.]))
    """
    numerator = _input.vector(num, "num")
    denominator = as_polynomial(den, "den")
    if n is None and len(denominator) > len(numerator):
        return [], numerator.copy()
    n_terms = len(numerator) - len(denominator) + 1 if n is None else integer("n", n, 1)
    quotient = power_series(numerator, denominator, n_terms)
    product = np.convolve(denominator, quotient)
    remainder = np.zeros(max(len(product), len(numerator)))
    remainder[: len(numerator)] = numerator
    remainder[: len(product)] -= product
    return quotient, _input.finite_result(remainder, "the remainder")
