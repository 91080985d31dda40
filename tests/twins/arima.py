import mpmath
import numpy as np
from scipy import linalg, signal, stats


def lag_polynomial(coefficients, sign, stride=1):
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
    """Along the first axis."""
    polynomial = differencing(model)
    return signal.lfilter(polynomial, [1], x, axis=0)[len(polynomial) - 1 :]


def expand(numerator, denominator, n):
    return signal.lfilter(numerator, denominator, signal.unit_impulse(n))


def exact_acovf(model, n):
    """From the Yule-Walker equations, as mpmath numbers at the working precision."""
    ar, ma = ([mpmath.mpf(c) for c in p] for p in (ar_polynomial(model), ma_polynomial(model)))
    p, q = len(ar) - 1, len(ma) - 1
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
    w = difference(model, x) - model.mean
    factor = np.linalg.cholesky(covariance(model, len(w)))
    errors = linalg.solve_triangular(factor, w, lower=True)
    return stats.norm.logpdf(errors).sum() - np.log(np.diag(factor)).sum()


def errors(model, x):
    """The one-step errors of the differences, and their standard deviations."""
    w = difference(model, x) - model.mean
    factor = np.linalg.cholesky(covariance(model, len(w)))
    return np.diag(factor) * linalg.solve_triangular(factor, w, lower=True), np.diag(factor)


def regression(model, w, regressors):
    """Generalised least squares: the coefficients, the whitened residuals, and the
    log-likelihood with the variance concentrated out."""
    n = len(w)
    factor = np.linalg.cholesky(covariance(model, n))
    white = linalg.solve_triangular(factor, np.column_stack([*regressors, w]), lower=True)
    beta = np.linalg.lstsq(white[:, :-1], white[:, -1])[0]
    rest = white[:, -1] - white[:, :-1] @ beta
    value = -n / 2 * (np.log(2 * np.pi * rest @ rest / n) + 1) - np.log(np.diag(factor)).sum()
    return beta, rest, value
