"""The ARMA process of given orders that is nearest to a long autoregression."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import require_default
from timegrain.tsa._input import MAX_LAGS, integer
from timegrain.tsa._polynomials import ArmaPolynomials, power_series
from timegrain.tsa._types import ArrayLike

# This bounds the size of the equations that each step solves.
_MAX_POLYNOMIAL_LENGTH = 100
_DEFAULT_AR_START = -0.9

# The Levenberg-Marquardt search. More damping gives shorter and safer steps, so it falls after a
# step that improves the fit and rises after one that does not.
_INITIAL_DAMPING = 1e-3
_DAMPING_FALL = 3
_DAMPING_RISE = 4
# The search ends when no coefficient moves by this much, or else after so many steps.
_STEP_TOLERANCE = 1e-12
_MAX_STEPS = 2000

# statsmodels passes on these codes from MINPACK.
_CONVERGED = 1
_OUT_OF_STEPS = 5


class _Search(NamedTuple):
    """Where the search ended."""

    params: Floats
    status: int


@dataclass(frozen=True)
class _Problem:
    """The terms to match, and the lengths of the two polynomials."""

    target: Floats
    ar_length: int
    ma_length: int

    def polynomials(self, params: Floats) -> ArmaPolynomials:
        """The polynomials whose coefficients after lag 0 are these."""
        n_ar = self.ar_length - 1
        return ArmaPolynomials(np.append(1, params[:n_ar]), np.append(1, params[n_ar:]))

    def residuals(self, params: Floats) -> Floats:
        """The target less the pure autoregressive form."""
        ar, ma = self.polynomials(params)
        return self.target - power_series(ar, ma, len(self.target))

    def jacobian(self, params: Floats) -> Floats:
        """The derivatives of that form, with a row for each parameter.

        Each is a delayed copy of ``1 / ma`` or of ``-ar / ma²``.
        """
        ar, ma = self.polynomials(params)
        n_terms = len(self.target)
        in_ar = power_series(np.ones(1), ma, n_terms)
        in_ma = -power_series(ar, np.convolve(ma, ma), n_terms)
        rows = [_delayed(in_ar, lag) for lag in range(1, self.ar_length)]
        rows += [_delayed(in_ma, lag) for lag in range(1, self.ma_length)]
        return np.array(rows).reshape(len(params), n_terms)


def _delayed(terms: Floats, lag: int) -> Floats:
    return np.append(np.zeros(lag), terms[:-lag])


def ar2arma(
    ar_des: ArrayLike, p: int, q: int, n: int = 20, mse: str = "ar", start: ArrayLike | None = None
) -> tuple[Floats, Floats, tuple[Floats, int]]:
    """The ARMA process whose pure autoregressive form is nearest to a given one, by least squares.

    Parameters
    ----------
    ar_des
        The first `n` terms of the lag polynomial to match, from lag 0.
    p, q
        The lengths of the AR and the MA polynomial, which count lag 0.
    n
        The number of terms to match.
    mse
        Only "ar" is supported: the distance is between the autoregressive forms.
    start
        The coefficients at which the search starts: ``p - 1`` of the AR polynomial, and then
        ``q - 1`` of the MA polynomial. By default they are -0.9 and 0.

    Returns
    -------
    ar, ma : ndarray
        The two lag polynomials, from lag 0.
    search : tuple
        Their coefficients after lag 0, and then 1 if the search converged or 5 if it did not.

    Examples
    --------
    >>> from timegrain.tsa.arima_process import ar2arma, arma2ar
    >>> ar, ma, search = ar2arma(arma2ar([1, -0.5], [1, 0.3], 20), 2, 2)
    >>> ar.round(2), ma.round(2)
    (array([ 1. , -0.5]), array([1. , 0.3]))
    """
    require_default("mse", mse, "ar")
    n = integer("n", n, 1, MAX_LAGS)
    p = integer("p", p, 1, min(n, _MAX_POLYNOMIAL_LENGTH))
    q = integer("q", q, 1, min(n, _MAX_POLYNOMIAL_LENGTH))
    problem = _Problem(_input.array(ar_des, "ar_des", (n,)), p, q)
    if start is None:
        start = np.repeat([_DEFAULT_AR_START, 0.0], [p - 1, q - 1])
    search = _levenberg_marquardt(problem, _input.array(start, "start", (p + q - 2,)))
    ar, ma = problem.polynomials(search.params)
    return ar, ma, (search.params, search.status)


def _levenberg_marquardt(problem: _Problem, params: Floats) -> _Search:
    damping = _INITIAL_DAMPING
    for _ in range(_MAX_STEPS):
        derivatives = problem.jacobian(params)
        with np.errstate(all="ignore"):
            damped = derivatives @ derivatives.T + damping * np.eye(len(params))
            inverse = np.linalg.pinv(_input.finite_result(damped, "the fit"))
            residuals = problem.residuals(params)
            step = inverse @ derivatives @ residuals
            improves = np.linalg.norm(problem.residuals(params + step)) < np.linalg.norm(residuals)
        if improves:
            params = params + step
            damping /= _DAMPING_FALL
        else:
            damping *= _DAMPING_RISE
        if np.abs(step).max(initial=0) < _STEP_TOLERANCE:
            return _Search(params, _CONVERGED)
    return _Search(params, _OUT_OF_STEPS)
