"""The theory of ARMA processes. Polynomials include lag 0, so AR signs are reversed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import timegrain
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import ArgumentTypeError, only
from timegrain.tsa._input import ArrayLike, integer
from timegrain.tsa._polynomials import expansion, filtered, polynomial, roots
from timegrain.tsa.stattools._partial import levinson_durbin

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


def arma_generate_sample(
    ar: ArrayLike,
    ma: ArrayLike,
    nsample: Any,
    scale: float = 1,
    distrvs: Callable[..., Any] | None = None,
    axis: int = 0,
    burnin: int = 0,
) -> Floats:
    """Filter shocks of shape `nsample` along `axis`, from rest, and drop the first `burnin`.

    They are ``distrvs(size=...)`` times `scale`; by default normal, from NumPy's global seed.
    """
    ar, ma, burnin = polynomial(ar, "ar"), polynomial(ma, "ma"), integer("burnin", burnin)
    shape = [
        integer("nsample", size, 1)
        for size in (nsample if _input.is_listed(nsample) else [nsample])
    ]
    axis = integer("axis", axis, -len(shape), len(shape) - 1)
    shape[axis] += burnin
    _input.check_size(np.prod(shape, dtype=float), "the sample")
    draw = np.random.standard_normal if distrvs is None else distrvs
    if not callable(draw):
        raise ArgumentTypeError("distrvs must be a function that takes size")
    shocks = _input.array(draw(size=tuple(shape)), "the draws of distrvs", tuple(shape))
    ma = ma * checks.number("scale", scale)
    return np.apply_along_axis(lambda row: filtered(ma, ar, row)[burnin:], axis, shocks)


def arma_acovf(
    ar: ArrayLike, ma: ArrayLike, nobs: int = 10, sigma2: float = 1, dtype: Any = None
) -> Floats:
    """The first `nobs` autocovariances of a stationary process."""
    only(dtype=(None if dtype is float or dtype is np.float64 else dtype, None))
    ar, ma = polynomial(ar, "ar"), np.trim_zeros(polynomial(ma, "ma"), "f")
    if ar[0] == 0 or not len(ma):
        raise InputError("ar must not start with zero, nor ma be zero throughout")
    with np.errstate(over="ignore"):
        variance = checks.positive("sigma2", sigma2) * (ma[0] / ar[0]) ** 2
        model = timegrain.Arima(-ar[1:] / ar[0], 0, ma[1:] / ma[0], sigma2=variance)
    return model.acovf(integer("nobs", nobs, 1))


def arma_acf(ar: ArrayLike, ma: ArrayLike, lags: int = 10) -> Floats:
    """The first `lags` autocorrelations, from lag 0."""
    covariances = arma_acovf(ar, ma, lags)
    return covariances / covariances[0]


def arma_pacf(ar: ArrayLike, ma: ArrayLike, lags: int = 10) -> Floats:
    """The first `lags` partial autocorrelations, from lag 0."""
    lags = integer("lags", lags, 1, _input.MAX_LAGS)
    return levinson_durbin(arma_acf(ar, ma, lags + 1), lags, isacov=True).pacf[:lags]


def arma_periodogram(
    ar: ArrayLike, ma: ArrayLike, worN: Any = None, whole: Any = 0
) -> tuple[Floats, Floats]:
    """Frequencies in radians, and the squared gain at each over the root of 2π.

    `worN` lists them, or counts them over half the circle or the `whole`; by default 512.
    """
    ar, ma = polynomial(ar, "ar"), polynomial(ma, "ma")
    if _input.is_listed(worN):
        angles = _input.vector(worN, "worN")
    else:
        count = integer("worN", 512 if worN is None else worN, 1, checks.MAX_SPAN)
        angles = np.linspace(0, np.pi * (1 + _input.flag("whole", whole)), count, endpoint=False)
    with np.errstate(all="ignore"):
        above, below = (np.polyval(side[::-1], np.exp(-1j * angles)) for side in (ma, ar))
        power = (np.abs(above) / np.abs(below)) ** 2 / np.sqrt(2 * np.pi)
    if np.isnan(power).any():
        raise InputError("ar and ma share a unit root, or overflow; cancel it, or rescale them")
    return angles, power


def arma_impulse_response(ar: ArrayLike, ma: ArrayLike, leads: int = 100) -> Floats:
    """The first `leads` responses to a unit shock."""
    return expansion(polynomial(ma, "ma"), polynomial(ar, "ar"), integer("leads", leads, 1))


def arma2ma(ar: ArrayLike, ma: ArrayLike, lags: int = 100) -> Floats:
    """The first `lags` terms of the pure MA form."""
    return arma_impulse_response(ar, ma, lags)


def arma2ar(ar: ArrayLike, ma: ArrayLike, lags: int = 100) -> Floats:
    """The first `lags` terms of the pure AR form."""
    return arma_impulse_response(ma, ar, lags)


def ar2arma(
    ar_des: ArrayLike, p: int, q: int, n: int = 20, mse: str = "ar", start: ArrayLike = None
) -> tuple[Floats, Floats, tuple[Floats, int]]:
    """Polynomials of lengths `p` and `q` whose pure AR form is nearest to `ar_des` in `n` terms.

    The third result holds their free coefficients, and 1 if the search converged or else 5.
    """
    only(mse=(mse, "ar"))
    n = integer("n", n, 1, _input.MAX_LAGS)
    p, q = (integer(name, size, 1, min(n, 100)) for name, size in (("p", p), ("q", q)))
    target, size = _input.array(ar_des, "ar_des", (n,)), p + q - 2
    start = np.repeat([-0.9, 0.0], [p - 1, q - 1]) if start is None else start
    point, damping, outcome = _input.array(start, "start", (size,)), 1e-3, 5

    def sides(point: Floats) -> tuple[Floats, Floats]:
        return np.append(1, point[: p - 1]), np.append(1, point[p - 1 :])

    def misfit(point: Floats) -> Any:
        return np.linalg.norm(target - expansion(*sides(point), n))

    # Levenberg-Marquardt. Each derivative is a delayed copy of one of two expansions.
    for _ in range(2000):
        ar, ma = sides(point)
        slopes = expansion(np.ones(1), ma, n), -expansion(ar, np.convolve(ma, ma), n)
        delayed = [
            (s, lag) for s, side in zip(slopes, (p, q), strict=True) for lag in range(1, side)
        ]
        rows = np.array([np.append(np.zeros(lag), s[:-lag]) for s, lag in delayed]).reshape(size, n)
        with np.errstate(all="ignore"):
            normal = _input.finite_result(rows @ rows.T + damping * np.eye(size), "the fit")
            step = np.linalg.pinv(normal) @ rows @ (target - expansion(ar, ma, n))
            better = misfit(point + step) < misfit(point)
        point, damping = (point + step, damping / 3) if better else (point, damping * 4)
        if np.abs(step).max(initial=0) < 1e-12:
            outcome = 1
            break
    return *sides(point), (point, outcome)


def lpol2index(ar: ArrayLike) -> tuple[Floats, Any]:
    """The coefficients that are not zero, and their lags."""
    values = _input.vector(ar, "ar")
    return values[values != 0], np.flatnonzero(values)


def index2lpol(coeffs: ArrayLike, index: ArrayLike) -> Floats:
    """The polynomial with these coefficients at these lags."""
    lags = [integer("index", lag, 0, checks.MAX_SPAN) for lag in _input.vector(index, "index")]
    values = np.zeros(max(lags) + 1)
    values[lags] = _input.array(coeffs, "coeffs", (len(lags),))
    return values


def lpol_fiar(d: float, n: int = 20) -> Floats:
    """The first `n` terms of ``(1 - B)^d``."""
    lags = np.arange(1, integer("n", n, 1))
    with np.errstate(all="ignore"):
        terms = np.cumprod(np.append(1, (lags - 1 - checks.number("d", d)) / lags))
    return _input.finite_result(terms, "the terms")


def lpol_fima(d: float, n: int = 20) -> Floats:
    """The first `n` terms of ``(1 - B)^-d``."""
    return lpol_fiar(-checks.number("d", d), n)


def lpol_sdiff(s: int) -> list[int]:
    """The polynomial ``1 - B^s``."""
    return [1] + [0] * (integer("s", s, 1, checks.MAX_SPAN) - 1) + [-1]


def deconvolve(num: ArrayLike, den: ArrayLike, n: int | None = None) -> tuple[Any, Floats]:
    """The first `n` terms of ``num / den``, and the remainder."""
    above, below = _input.vector(num, "num"), polynomial(den, "den")
    if n is None and len(below) > len(above):
        return [], above.copy()
    quotient = expansion(
        above, below, len(above) - len(below) + 1 if n is None else integer("n", n, 1)
    )
    product = np.convolve(below, quotient)
    rest = np.zeros(max(len(product), len(above)))
    rest[: len(above)] = above
    rest[: len(product)] -= product
    return quotient, _input.finite_result(rest, "the remainder")


class ArmaProcess:
    """The process ``ar(B) x = ma(B) a``. `nobs` is the default length of what its methods give."""

    def __init__(self, ar: ArrayLike = None, ma: ArrayLike = None, nobs: int = 100) -> None:
        self.ar = polynomial([1] if ar is None else ar, "ar").copy()
        self.ma = polynomial([1] if ma is None else ma, "ma").copy()
        self.arcoefs, self.macoefs, self.nobs = -self.ar[1:], self.ma[1:], integer("nobs", nobs)
        self.arpoly, self.mapoly = map(np.polynomial.Polynomial, (self.ar, self.ma))

    @classmethod
    def from_coeffs(
        cls, arcoefs: ArrayLike = None, macoefs: ArrayLike = None, nobs: int = 100
    ) -> ArmaProcess:
        """From coefficients without lag 0, and with the signs of a regression."""
        ar = _input.vector([] if arcoefs is None else arcoefs, "arcoefs", least=0)
        ma = _input.vector([] if macoefs is None else macoefs, "macoefs", least=0)
        return cls(np.append(1, -ar), np.append(1, ma), nobs)

    @classmethod
    def from_roots(cls, maroots: Any = None, arroots: Any = None, nobs: int = 100) -> ArmaProcess:
        return cls(_from_roots(arroots, "arroots"), _from_roots(maroots, "maroots"), nobs)

    @classmethod
    def from_estimation(cls, model_results: Any, nobs: int | None = None) -> ArmaProcess:
        """From the results of an ARIMA model, with its seasonal parts multiplied out."""
        if not hasattr(model_results, "polynomial_reduced_ar"):
            raise ArgumentTypeError("model_results must be the results of an ARIMA model")
        sides = model_results.polynomial_reduced_ar, model_results.polynomial_reduced_ma
        return cls(*sides, nobs or model_results.nobs)

    def __mul__(self, other: Any) -> ArmaProcess:
        if isinstance(other, tuple | list) and len(other) == 2:
            other = ArmaProcess(*other)
        if not isinstance(other, ArmaProcess):
            raise ArgumentTypeError("multiply by an ArmaProcess, or by a pair (ar, ma)")
        return ArmaProcess(
            np.convolve(self.ar, other.ar), np.convolve(self.ma, other.ma), self.nobs
        )

    def __repr__(self) -> str:
        return f"ArmaProcess({self.ar.tolist()}, {self.ma.tolist()}, nobs={self.nobs})"

    def __str__(self) -> str:
        return f"ArmaProcess\nAR: {self.ar.tolist()}\nMA: {self.ma.tolist()}"

    def acovf(self, nobs: int | None = None) -> Floats:
        return arma_acovf(self.ar, self.ma, nobs or self.nobs)

    def acf(self, lags: int | None = None) -> Floats:
        return arma_acf(self.ar, self.ma, lags or self.nobs)

    def pacf(self, lags: int | None = None) -> Floats:
        return arma_pacf(self.ar, self.ma, lags or self.nobs)

    def periodogram(self, nobs: int | None = None) -> tuple[Floats, Floats]:
        return arma_periodogram(self.ar, self.ma, nobs or self.nobs)

    def impulse_response(self, leads: int | None = None) -> Floats:
        return arma_impulse_response(self.ar, self.ma, leads or self.nobs)

    def arma2ma(self, lags: int | None = None) -> Floats:
        return arma2ma(self.ar, self.ma, lags or self.nobs)

    def arma2ar(self, lags: int | None = None) -> Floats:
        return arma2ar(self.ar, self.ma, lags or self.nobs)

    @property
    def arroots(self) -> Any:
        return roots(self.ar)

    @property
    def maroots(self) -> Any:
        return roots(self.ma)

    @property
    def isstationary(self) -> bool:
        return bool((np.abs(self.arroots) > 1).all())

    @property
    def isinvertible(self) -> bool:
        return bool((np.abs(self.maroots) > 1).all())

    def invertroots(self, retnew: bool = False) -> Any:
        """The MA polynomial with its roots moved outside the unit circle, and whether they were
        there already; or, with `retnew`, the process that has it."""
        zeros, ma = self.maroots, self.ma
        if not self.isinvertible:
            ma = _from_roots([1 / z if 0 < abs(z) < 1 else z for z in zeros], "the roots of ma")
        return ArmaProcess(self.ar, ma, self.nobs) if retnew else (ma, self.isinvertible)

    def generate_sample(
        self,
        nsample: Any = 100,
        scale: float = 1.0,
        distrvs: Callable[..., Any] | None = None,
        axis: int = 0,
        burnin: int = 0,
    ) -> Floats:
        """As :func:`arma_generate_sample`."""
        return arma_generate_sample(self.ar, self.ma, nsample, scale, distrvs, axis, burnin)


def _from_roots(zeros: Any, name: str) -> Any:
    try:
        values = np.asarray([] if zeros is None else zeros, complex).reshape(-1)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be numbers") from error
    if len(values) > _input.MAX_LAGS or not values.all():
        raise InputError(f"{name} must not be zero, nor number over {_input.MAX_LAGS:,}")
    with np.errstate(all="ignore"):
        coefficients = np.atleast_1d(np.poly(1 / values))
        if np.abs(coefficients.imag).max() > 1e-8 * np.abs(coefficients).max():
            raise InputError(f"complex {name} must come in conjugate pairs")
    return coefficients.real
