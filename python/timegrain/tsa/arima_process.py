"""The theory of ARMA processes. Polynomials include lag 0, so the AR signs are reversed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.lacking import missing_names
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._arma.approximation import ar2arma
from timegrain.tsa._arma.lag_polynomials import (
    deconvolve,
    index2lpol,
    lpol2index,
    lpol_fiar,
    lpol_fima,
    lpol_sdiff,
)
from timegrain.tsa._arma.theory import (
    arma2ar,
    arma2ma,
    arma_acf,
    arma_acovf,
    arma_generate_sample,
    arma_impulse_response,
    arma_pacf,
    arma_periodogram,
)
from timegrain.tsa._errors import ArgumentTypeError
from timegrain.tsa._input import MAX_LAGS, integer
from timegrain.tsa._polynomials import as_polynomial, polynomial_roots
from timegrain.tsa._types import ArrayLike, Roots

__all__ = [
    "ArmaProcess",
    "ar2arma",
    "arma2ar",
    "arma2ma",
    "arma_acf",
    "arma_acovf",
    "arma_generate_sample",
    "arma_impulse_response",
    "arma_pacf",
    "arma_periodogram",
    "deconvolve",
    "index2lpol",
    "lpol2index",
    "lpol_fiar",
    "lpol_fima",
    "lpol_sdiff",
]

# Imaginary parts below this share of the largest coefficient are taken as rounding.
_IMAGINARY_TOLERANCE = 1e-8


class _ArimaResults(Protocol):
    """What `from_estimation` reads of the results of an ARIMA model."""

    @property
    def polynomial_reduced_ar(self) -> Floats: ...
    @property
    def polynomial_reduced_ma(self) -> Floats: ...
    @property
    def nobs(self) -> int: ...


class ArmaProcess(Stored):
    """The process ``ar(B) x = ma(B) a``, where B is the lag operator and the shocks a are white.

    Multiplying it by another process, or by a pair ``(ar, ma)``, multiplies the polynomials.

    Parameters
    ----------
    ar, ma
        The lag polynomials from lag 0, each ``[1]`` by default. An AR(1) with coefficient 0.5 has
        ``ar=[1, -0.5]``.
    nobs
        The default length of what the methods return.

    Attributes
    ----------
    ar, ma
        The lag polynomials as arrays.
    arcoefs, macoefs
        Their coefficients from lag 1, with the signs of a regression.
    arpoly, mapoly
        The lag polynomials as `numpy.polynomial.Polynomial`.
    nobs
        The default length of what the methods return.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import ArmaProcess
    >>> process = ArmaProcess([1, -0.5])
    >>> process.isstationary, process.acf(3).round(2)
    (True, array([1.  , 0.5 , 0.25]))
    """

    def __init__(
        self, ar: ArrayLike | None = None, ma: ArrayLike | None = None, nobs: int = 100
    ) -> None:
        self.ar = as_polynomial([1] if ar is None else ar, "ar").copy()
        self.ma = as_polynomial([1] if ma is None else ma, "ma").copy()
        self.arcoefs = -self.ar[1:]
        self.macoefs = self.ma[1:]
        self.nobs = integer("nobs", nobs)
        self.arpoly = np.polynomial.Polynomial(self.ar)
        self.mapoly = np.polynomial.Polynomial(self.ma)

    @classmethod
    def from_coeffs(
        cls, arcoefs: ArrayLike | None = None, macoefs: ArrayLike | None = None, nobs: int = 100
    ) -> ArmaProcess:
        """Make a process from coefficients with the signs of a regression.

        Parameters
        ----------
        arcoefs, macoefs
            The coefficients of the earlier values and of the earlier shocks, from lag 1.
        nobs
            The default length of what the methods return.

        Returns
        -------
        ArmaProcess
        """
        ar = _input.vector([] if arcoefs is None else arcoefs, "arcoefs", min_length=0)
        ma = _input.vector([] if macoefs is None else macoefs, "macoefs", min_length=0)
        return cls(np.append(1, -ar), np.append(1, ma), nobs)

    @classmethod
    def from_roots(
        cls, maroots: ArrayLike | None = None, arroots: ArrayLike | None = None, nobs: int = 100
    ) -> ArmaProcess:
        """Make a process from the roots of its lag polynomials.

        Parameters
        ----------
        maroots, arroots
            The roots of the MA and of the AR polynomial. Complex ones come in conjugate pairs.
        nobs
            The default length of what the methods return.

        Returns
        -------
        ArmaProcess
        """
        return cls(_from_roots(arroots, "arroots"), _from_roots(maroots, "maroots"), nobs)

    @classmethod
    def from_estimation(cls, model_results: _ArimaResults, nobs: int | None = None) -> ArmaProcess:
        """Make a process from a fitted ARIMA model, without its differences.

        Parameters
        ----------
        model_results
            The results of the model. Its seasonal polynomials are multiplied in.
        nobs
            The default length of what the methods return; by default that of the model's data.

        Returns
        -------
        ArmaProcess
        """
        if not hasattr(model_results, "polynomial_reduced_ar"):
            raise ArgumentTypeError("model_results must be the results of an ARIMA model")
        ar = model_results.polynomial_reduced_ar
        ma = model_results.polynomial_reduced_ma
        return cls(ar, ma, nobs or model_results.nobs)

    def __mul__(self, other: ArmaProcess | tuple[ArrayLike, ArrayLike]) -> ArmaProcess:
        if isinstance(other, tuple | list) and len(other) == 2:
            other = ArmaProcess(*other)
        if not isinstance(other, ArmaProcess):
            raise ArgumentTypeError("multiply by an ArmaProcess, or by a pair (ar, ma)")
        ar = np.convolve(self.ar, other.ar)
        ma = np.convolve(self.ma, other.ma)
        return ArmaProcess(ar, ma, self.nobs)

    def __repr__(self) -> str:
        return f"ArmaProcess({self.ar.tolist()}, {self.ma.tolist()}, nobs={self.nobs})"

    def __str__(self) -> str:
        return f"ArmaProcess\nAR: {self.ar.tolist()}\nMA: {self.ma.tolist()}"

    def acovf(self, nobs: int | None = None) -> Floats:
        """The autocovariances, for shocks of variance 1.

        Parameters
        ----------
        nobs
            How many to compute. The default is the process's `nobs`.

        Returns
        -------
        ndarray
            Those at lags 0 to ``nobs - 1``.
        """
        return arma_acovf(self.ar, self.ma, nobs or self.nobs)

    def acf(self, lags: int | None = None) -> Floats:
        """The autocorrelations.

        Parameters
        ----------
        lags
            How many to compute. The default is the process's `nobs`.

        Returns
        -------
        ndarray
            Those at lags 0 to ``lags - 1``.
        """
        return arma_acf(self.ar, self.ma, lags or self.nobs)

    def pacf(self, lags: int | None = None) -> Floats:
        """The partial autocorrelations.

        Parameters
        ----------
        lags
            How many to compute. The default is the process's `nobs`.

        Returns
        -------
        ndarray
            Those at lags 0 to ``lags - 1``.
        """
        return arma_pacf(self.ar, self.ma, lags or self.nobs)

    def periodogram(self, nobs: int | None = None) -> tuple[Floats, Floats]:
        """The spectrum, at evenly spaced frequencies from 0 up to π.

        Parameters
        ----------
        nobs
            The number of frequencies. The default is the process's `nobs`.

        Returns
        -------
        frequencies : ndarray
            The frequencies in radians.
        spectrum : ndarray
            The squared gain of ``ma / ar`` at each, over the square root of 2π.
        """
        return arma_periodogram(self.ar, self.ma, nobs or self.nobs)

    def impulse_response(self, leads: int | None = None) -> Floats:
        """The responses to a unit shock.

        Parameters
        ----------
        leads
            How many to compute. The default is the process's `nobs`.

        Returns
        -------
        ndarray
            Those 0 to ``leads - 1`` steps after the shock.
        """
        return arma_impulse_response(self.ar, self.ma, leads or self.nobs)

    def arma2ma(self, lags: int | None = None) -> Floats:
        """The terms of the pure moving-average form, ``ma(B) / ar(B)``.

        Parameters
        ----------
        lags
            How many to compute. The default is the process's `nobs`.

        Returns
        -------
        ndarray
            Those at lags 0 to ``lags - 1``.
        """
        return arma2ma(self.ar, self.ma, lags or self.nobs)

    def arma2ar(self, lags: int | None = None) -> Floats:
        """The terms of the pure autoregressive form, ``ar(B) / ma(B)``.

        Parameters
        ----------
        lags
            How many to compute. The default is the process's `nobs`.

        Returns
        -------
        ndarray
            Those at lags 0 to ``lags - 1``.
        """
        return arma2ar(self.ar, self.ma, lags or self.nobs)

    @property
    def arroots(self) -> Roots:
        """The roots of the AR polynomial."""
        return polynomial_roots(self.ar)

    @property
    def maroots(self) -> Roots:
        """The roots of the MA polynomial."""
        return polynomial_roots(self.ma)

    @property
    def isstationary(self) -> bool:
        """Whether every root of the AR polynomial lies outside the unit circle."""
        return bool((np.abs(self.arroots) > 1).all())

    @property
    def isinvertible(self) -> bool:
        """Whether every root of the MA polynomial lies outside the unit circle."""
        return bool((np.abs(self.maroots) > 1).all())

    def invertroots(self, retnew: bool = False) -> tuple[Floats, bool] | ArmaProcess:
        """Replace each MA root inside the unit circle by its reciprocal.

        This leaves the autocorrelations as they are.

        Parameters
        ----------
        retnew
            Whether to return a new process.

        Returns
        -------
        tuple or ArmaProcess
            The new MA polynomial, and whether the old one was invertible already. With `retnew`
            it is the process that has the new polynomial.
        """
        was_invertible = self.isinvertible
        ma = self.ma
        if not was_invertible:
            roots = [1 / root if 0 < abs(root) < 1 else root for root in self.maroots]
            ma = _from_roots(roots, "the roots of ma")
        if retnew:
            return ArmaProcess(self.ar, ma, self.nobs)
        return ma, was_invertible

    def generate_sample(
        self,
        nsample: int | Sequence[int] = 100,
        scale: float = 1.0,
        distrvs: Callable[..., ArrayLike] | None = None,
        axis: int = 0,
        burnin: int = 0,
    ) -> Floats:
        """Simulate the process, with its values and shocks at zero before the start.

        Parameters
        ----------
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
        """
        return arma_generate_sample(self.ar, self.ma, nsample, scale, distrvs, axis, burnin)


def _from_roots(roots: object, name: str) -> Floats:
    """The real lag polynomial that has these roots, and 1 at lag 0."""
    try:
        values = np.asarray([] if roots is None else roots, complex).reshape(-1)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be numbers") from error
    if len(values) > MAX_LAGS or not values.all():
        raise InputError(f"{name} must not be zero, nor number over {MAX_LAGS:,}")
    with np.errstate(all="ignore"):
        coefficients = np.atleast_1d(np.poly(1 / values))
        if np.abs(coefficients.imag).max() > _IMAGINARY_TOLERANCE * np.abs(coefficients).max():
            raise InputError(f"complex {name} must come in conjugate pairs")
    return coefficients.real


missing_names(globals())
