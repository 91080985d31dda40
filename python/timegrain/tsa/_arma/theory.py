"""What the polynomials of an ARMA process imply: samples, moments, the spectrum and responses."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from timegrain._arima.model import Arima
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._correlations.autoregression import levinson_durbin
from timegrain.tsa._errors import ArgumentTypeError, refuse_options
from timegrain.tsa._input import MAX_LAGS, flag, integer
from timegrain.tsa._polynomials import apply_filter, as_polynomial, power_series
from timegrain.tsa._types import ArrayLike

_DEFAULT_FREQUENCIES = 512


def arma_generate_sample(
    ar: ArrayLike,
    ma: ArrayLike,
    nsample: int | Sequence[int],
    scale: float = 1,
    distrvs: Callable[..., ArrayLike] | None = None,
    axis: int = 0,
    burnin: int = 0,
) -> Floats:
    """Simulate an ARMA process whose values and shocks are zero before its start.

    Parameters
    ----------
    ar, ma
        The lag polynomials of ``ar(B) x = ma(B) a``, from lag 0. An AR(1) with coefficient 0.5
        has ``ar=[1, -0.5]`` and ``ma=[1]``.
    nsample
        The length of the sample, or its shape.
    scale
        The factor by which the shocks are multiplied.
    distrvs
        A function that draws the shocks when called with ``size=shape``. By default they are
        standard normal, from NumPy's global generator.
    axis
        The axis along which time runs.
    burnin
        The values to simulate and drop at the start, so that the start from zero wears off.

    Returns
    -------
    ndarray
        The sample, of shape `nsample`.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.arima_process import arma_generate_sample
    >>> draw = np.random.default_rng(1).standard_normal
    >>> arma_generate_sample([1, -0.5], [1], 200, distrvs=draw, burnin=50).shape
    (200,)
    """
    ar_polynomial = as_polynomial(ar, "ar")
    ma_polynomial = as_polynomial(ma, "ma")
    burnin = integer("burnin", burnin)
    sizes = nsample if _input.is_listed(nsample) else [nsample]
    shape = [integer("nsample", size, 1) for size in sizes]
    axis = integer("axis", axis, -len(shape), len(shape) - 1)
    shape[axis] += burnin
    shocks = _draw_shocks(distrvs, tuple(shape))
    scaled_ma = ma_polynomial * checks.number("scale", scale)

    def simulate(series_shocks: Floats) -> Floats:
        return apply_filter(scaled_ma, ar_polynomial, series_shocks)[burnin:]

    return np.apply_along_axis(simulate, axis, shocks)


def _draw_shocks(distrvs: object, shape: tuple[int, ...]) -> Floats:
    _input.check_size(np.prod(shape, dtype=float), "the sample")
    draw = np.random.standard_normal if distrvs is None else distrvs
    if not callable(draw):
        raise ArgumentTypeError("distrvs must be a function that takes size")
    return _input.array(draw(size=shape), "the draws of distrvs", shape)


def arma_acovf(
    ar: ArrayLike, ma: ArrayLike, nobs: int = 10, sigma2: float = 1, dtype: object = None
) -> Floats:
    """The autocovariances of a stationary ARMA process.

    Parameters
    ----------
    ar, ma
        The lag polynomials of ``ar(B) x = ma(B) a``, from lag 0. An AR(1) with coefficient 0.5
        has ``ar=[1, -0.5]`` and ``ma=[1]``.
    nobs
        The number of autocovariances.
    sigma2
        The variance of the shocks.
    dtype
        Only doubles are supported: it must be None, `float` or `numpy.float64`.

    Returns
    -------
    ndarray
        The autocovariances at lags 0 to ``nobs - 1``.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import arma_acovf
    >>> arma_acovf([1], [1, 0.5], 3).round(2)
    array([1.25, 0.5 , 0.  ])
    """
    if dtype is not float and dtype is not np.float64:
        refuse_options(dtype=dtype)
    ar_polynomial = as_polynomial(ar, "ar")
    # Leading zeros only delay the shocks, which changes no covariance.
    ma_polynomial = np.trim_zeros(as_polynomial(ma, "ma"), "f")
    if ar_polynomial[0] == 0 or len(ma_polynomial) == 0:
        raise InputError("ar must not start with zero, nor ma be zero throughout")
    with np.errstate(over="ignore"):
        variance = checks.positive("sigma2", sigma2) * (ma_polynomial[0] / ar_polynomial[0]) ** 2
        model = Arima(
            ar=-ar_polynomial[1:] / ar_polynomial[0],
            ma=ma_polynomial[1:] / ma_polynomial[0],
            sigma2=variance,
        )
    return model.acovf(integer("nobs", nobs, 1))


def arma_acf(ar: ArrayLike, ma: ArrayLike, lags: int = 10) -> Floats:
    """The autocorrelations of a stationary ARMA process.

    Parameters
    ----------
    ar, ma
        The lag polynomials of ``ar(B) x = ma(B) a``, from lag 0. An AR(1) with coefficient 0.5
        has ``ar=[1, -0.5]`` and ``ma=[1]``.
    lags
        The number of autocorrelations.

    Returns
    -------
    ndarray
        The autocorrelations at lags 0 to ``lags - 1``.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import arma_acf
    >>> arma_acf([1, -0.5], [1], 3).round(2)
    array([1.  , 0.5 , 0.25])
    """
    covariances = arma_acovf(ar, ma, lags)
    variance: float = covariances[0]
    return covariances / variance


def arma_pacf(ar: ArrayLike, ma: ArrayLike, lags: int = 10) -> Floats:
    """The partial autocorrelations of a stationary ARMA process.

    Parameters
    ----------
    ar, ma
        The lag polynomials of ``ar(B) x = ma(B) a``, from lag 0. An AR(1) with coefficient 0.5
        has ``ar=[1, -0.5]`` and ``ma=[1]``.
    lags
        The number of partial autocorrelations.

    Returns
    -------
    ndarray
        The partial autocorrelations at lags 0 to ``lags - 1``.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import arma_pacf
    >>> arma_pacf([1], [1, 0.5], 3).round(2)
    array([ 1.  ,  0.4 , -0.19])
    """
    lags = integer("lags", lags, 1, MAX_LAGS)
    return levinson_durbin(arma_acf(ar, ma, lags + 1), lags, isacov=True).pacf[:lags]


def arma_periodogram(
    ar: ArrayLike, ma: ArrayLike, worN: int | ArrayLike | None = None, whole: int = 0
) -> tuple[Floats, Floats]:
    """The spectrum of an ARMA process, in the scale that statsmodels gives it.

    Parameters
    ----------
    ar, ma
        The lag polynomials of ``ar(B) x = ma(B) a``, from lag 0. An AR(1) with coefficient 0.5
        has ``ar=[1, -0.5]`` and ``ma=[1]``.
    worN
        The frequencies in radians, or the number of evenly spaced ones; by default 512.
    whole
        Whether evenly spaced frequencies run from 0 up to 2π, in place of π.

    Returns
    -------
    frequencies : ndarray
        The frequencies in radians.
    spectrum : ndarray
        The squared gain of ``ma / ar`` at each, over the square root of 2π.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import arma_periodogram
    >>> frequencies, spectrum = arma_periodogram([1, -0.5], [1], 2)
    >>> frequencies.round(2), spectrum.round(2)
    (array([0.  , 1.57]), array([1.6 , 0.32]))
    """
    ar_polynomial = as_polynomial(ar, "ar")
    ma_polynomial = as_polynomial(ma, "ma")
    frequencies = _as_frequencies(worN, whole)
    with np.errstate(all="ignore"):
        unit_circle = np.exp(-1j * frequencies)
        ma_gain = np.abs(np.polyval(ma_polynomial[::-1], unit_circle))
        ar_gain = np.abs(np.polyval(ar_polynomial[::-1], unit_circle))
        spectrum = (ma_gain / ar_gain) ** 2 / np.sqrt(2 * np.pi)
    if np.isnan(spectrum).any():
        raise InputError("ar and ma share a unit root, or overflow; cancel it, or rescale them")
    return frequencies, spectrum


def _as_frequencies(given: object, whole: object) -> Floats:
    if _input.is_listed(given):
        return _input.vector(given, "worN")
    count = integer("worN", _DEFAULT_FREQUENCIES if given is None else given, 1, checks.MAX_SPAN)
    end = 2 * np.pi if flag("whole", whole) else np.pi
    return np.linspace(0, end, count, endpoint=False)


def arma_impulse_response(ar: ArrayLike, ma: ArrayLike, leads: int = 100) -> Floats:
    """The responses of an ARMA process to a unit shock.

    Parameters
    ----------
    ar, ma
        The lag polynomials of ``ar(B) x = ma(B) a``, from lag 0. An AR(1) with coefficient 0.5
        has ``ar=[1, -0.5]`` and ``ma=[1]``.
    leads
        The number of responses.

    Returns
    -------
    ndarray
        The responses 0 to ``leads - 1`` steps after the shock.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import arma_impulse_response
    >>> arma_impulse_response([1, -0.5], [1], 3)
    array([1.  , 0.5 , 0.25])
    """
    return power_series(
        as_polynomial(ma, "ma"), as_polynomial(ar, "ar"), integer("leads", leads, 1)
    )


def arma2ma(ar: ArrayLike, ma: ArrayLike, lags: int = 100) -> Floats:
    """The pure moving-average form of an ARMA process, which is ``ma(B) / ar(B)``.

    Parameters
    ----------
    ar, ma
        The lag polynomials of ``ar(B) x = ma(B) a``, from lag 0. An AR(1) with coefficient 0.5
        has ``ar=[1, -0.5]`` and ``ma=[1]``.
    lags
        The number of terms.

    Returns
    -------
    ndarray
        The terms at lags 0 to ``lags - 1``.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import arma2ma
    >>> arma2ma([1, -0.5], [1, 0.3], 3).round(2)
    array([1. , 0.8, 0.4])
    """
    return arma_impulse_response(ar, ma, lags)


def arma2ar(ar: ArrayLike, ma: ArrayLike, lags: int = 100) -> Floats:
    """The pure autoregressive form of an ARMA process, which is ``ar(B) / ma(B)``.

    Parameters
    ----------
    ar, ma
        The lag polynomials of ``ar(B) x = ma(B) a``, from lag 0. An AR(1) with coefficient 0.5
        has ``ar=[1, -0.5]`` and ``ma=[1]``.
    lags
        The number of terms.

    Returns
    -------
    ndarray
        The terms of that lag polynomial at lags 0 to ``lags - 1``.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import arma2ar
    >>> arma2ar([1], [1, 0.5], 3)
    array([ 1.  , -0.5 ,  0.25])
    """
    return arma_impulse_response(ma, ar, lags)
