"""ARIMA polynomials, autocovariances and likelihoods, by dense algebra."""

from typing import NamedTuple

import mpmath
import numpy as np
from scipy import linalg, signal, stats


class Regression(NamedTuple):
    """A fit by generalised least squares."""

    beta: np.ndarray
    whitened_residuals: np.ndarray
    loglike: float
    """With the innovation variance concentrated out."""


def lag_polynomial(coefficients, sign, stride=1):
    """The polynomial 1 + sign * (c1 B^stride + c2 B^(2 stride) + ...), lowest power first."""
    polynomial = np.zeros(len(coefficients) * stride + 1)
    polynomial[:: max(stride, 1)] = [1, *(sign * c for c in coefficients)]
    return polynomial


def ar_polynomial(model):
    seasonal = lag_polynomial(model.seasonal_ar, -1, model.period)
    return np.convolve(lag_polynomial(model.ar, -1), seasonal)


def ma_polynomial(model):
    seasonal = lag_polynomial(model.seasonal_ma, 1, model.period)
    return np.convolve(lag_polynomial(model.ma, 1), seasonal)


def differencing(model):
    polynomial = np.ones(1)
    for stride in [1] * model.d + [model.period] * model.seasonal_d:
        polynomial = np.convolve(polynomial, lag_polynomial([1], -1, stride))
    return polynomial


def difference(model, x):
    """Apply the model's differences along the first axis."""
    polynomial = differencing(model)
    return signal.lfilter(polynomial, [1], x, axis=0)[len(polynomial) - 1 :]


def expand(numerator, denominator, n):
    """The first `n` coefficients of a ratio of polynomials."""
    return signal.lfilter(numerator, denominator, signal.unit_impulse(n))


def exact_acovf(model, n):
    """From the Yule-Walker equations, as mpmath numbers at the working precision."""
    ar = [mpmath.mpf(c) for c in ar_polynomial(model)]
    ma = [mpmath.mpf(c) for c in ma_polynomial(model)]
    p = len(ar) - 1
    q = len(ma) - 1
    psi = []
    for j in range(q + 1):
        psi.append(ma[j] - mpmath.fdot(ar[1 : j + 1], psi[::-1]))
    forcing = [model.sigma2 * mpmath.fdot(ma[k:], psi) for k in range(q + 1)] + [0] * (n + p)
    system = mpmath.zeros(p + 1)
    for k in range(p + 1):
        for j in range(p + 1):
            system[k, abs(k - j)] += ar[j]
    values = list(mpmath.lu_solve(system, forcing[: p + 1]))
    for k in range(p + 1, n):
        values.append(forcing[k] - mpmath.fdot(ar[1:], values[: -p - 1 : -1]))
    return values[:n]


def acovf(model, n):
    with mpmath.workdps(60):
        return np.array([float(value) for value in exact_acovf(model, n)])


def covariance(model, n):
    return linalg.toeplitz(acovf(model, n))


def loglike(model, x):
    """The exact Gaussian log-likelihood of the differences."""
    centred = difference(model, x) - model.mean
    cholesky = np.linalg.cholesky(covariance(model, len(centred)))
    standardized = linalg.solve_triangular(cholesky, centred, lower=True)
    return stats.norm.logpdf(standardized).sum() - np.log(np.diag(cholesky)).sum()


def innovations(model, x):
    """The one-step errors of the differences, and their standard deviations."""
    centred = difference(model, x) - model.mean
    cholesky = np.linalg.cholesky(covariance(model, len(centred)))
    deviations = np.diag(cholesky)
    return deviations * linalg.solve_triangular(cholesky, centred, lower=True), deviations


def regression(model, differences, regressors):
    """Regress the differences on the regressors, with errors that follow the model."""
    n = len(differences)
    cholesky = np.linalg.cholesky(covariance(model, n))
    columns = np.column_stack([*regressors, differences])
    whitened = linalg.solve_triangular(cholesky, columns, lower=True)
    design = whitened[:, :-1]
    response = whitened[:, -1]
    beta = np.linalg.lstsq(design, response)[0]
    residuals = response - design @ beta
    fit_term = -n / 2 * (np.log(2 * np.pi * residuals @ residuals / n) + 1)
    return Regression(beta, residuals, fit_term - np.log(np.diag(cholesky)).sum())
