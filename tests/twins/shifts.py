"""The scans for a change in level or variance, with one regression for each position."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, signal

from twins import arima

# Turns a median absolute deviation into the standard deviation of a Gaussian.
MAD_TO_SIGMA = 1.483


class LevelScan(NamedTuple):
    """What a step at each position gives. Both are NaN at the first position."""

    path: np.ndarray
    magnitudes: np.ndarray


class Ar1Fit(NamedTuple):
    """A regression with AR(1) errors."""

    loglike: float
    beta: np.ndarray
    """The mean, and then the coefficient of each regressor."""


def step(model, n, position):
    """A unit step, differenced as the model says."""
    return arima.difference(model, np.arange(n) >= position)


def constant(model, n):
    """The regressors that a default test estimates under a given model."""
    differenced = model.d + model.seasonal_d > 0
    if differenced and model.mean == 0:
        return []
    return [np.ones(n)]


def classic_sigma(model, residuals, scale):
    """The standard deviation by which the classic scan divides."""
    if scale == "mad":
        return MAD_TO_SIGMA * np.median(np.abs(residuals - np.median(residuals)))
    if scale == "trimmed":
        n_kept = len(residuals) - len(residuals) // 20
        return residuals[np.argsort(np.abs(residuals))][:n_kept].std(ddof=1)
    return np.sqrt(model.sigma2)


def classic_level(model, x, scale):
    """The scan whose path holds each step's t-ratio."""

    def whiten(differences):
        return signal.lfilter(arima.ar_polynomial(model), arima.ma_polynomial(model), differences)

    residuals = whiten(arima.difference(model, x) - model.mean)
    sigma = classic_sigma(model, residuals, scale)
    path = [np.nan]
    magnitudes = [np.nan]
    for position in range(1, len(x)):
        response = whiten(step(model, len(x), position))
        path.append(residuals @ response / np.sqrt(response @ response) / sigma)
        magnitudes.append(residuals @ response / (response @ response))
    return LevelScan(np.array(path), np.array(magnitudes))


def profile_level(model, x):
    """The scan whose path holds the signed root of each step's likelihood ratio."""
    differences = arima.difference(model, x)
    n = len(differences)
    cholesky = np.linalg.cholesky(arima.covariance(model, n))

    def regress(columns):
        whitened = np.linalg.solve(cholesky, np.column_stack([*columns, differences]))
        beta = np.linalg.lstsq(whitened[:, :-1], whitened[:, -1])[0]
        return beta, np.sum((whitened[:, -1] - whitened[:, :-1] @ beta) ** 2)

    null_columns = constant(model, n)
    _, null_squares = regress(null_columns)
    path = [np.nan]
    magnitudes = [np.nan]
    for position in range(1, len(x)):
        beta, squares = regress([*null_columns, step(model, len(x), position)])
        likelihood_ratio = max(n * np.log(null_squares / squares), 0)
        path.append(np.sign(beta[-1]) * np.sqrt(likelihood_ratio))
        magnitudes.append(beta[-1])
    return LevelScan(np.array(path), np.array(magnitudes))


def free_ar1(x, regressors):
    """The maximum likelihood fit of an AR(1) with a mean and these regressors."""
    n = len(x)
    data = np.column_stack([np.ones(n), *regressors, x])

    def fit_at(ar):
        whitened = np.vstack([np.sqrt(1 - ar**2) * data[:1], data[1:] - ar * data[:-1]])
        beta, (squares,) = np.linalg.lstsq(whitened[:, :-1], whitened[:, -1])[:2]
        loglike = np.log(1 - ar**2) / 2 - n / 2 * (np.log(2 * np.pi * squares / n) + 1)
        return Ar1Fit(loglike, beta)

    optimum = optimize.minimize_scalar(
        lambda ar: -fit_at(ar).loglike, bounds=(-0.9999, 0.9999), options={"xatol": 1e-10}
    )
    return fit_at(optimum.x)


def cusum(squares, counts, method):
    """The CUSUM of squares, from each block's sum of squares and number of errors."""
    centred = squares - counts * squares.sum() / counts.sum()
    if method == "classic":
        return np.cumsum(centred)[:-1] / squares.sum()
    bandwidth = round(np.sqrt(len(squares)) * np.interp(len(squares), [100, 150], [1, 1.2]))
    long_run_variance = centred @ centred + 2 * sum(
        (1 - lag / bandwidth) * centred[lag:] @ centred[:-lag] for lag in range(1, bandwidth)
    )
    return np.cumsum(centred)[:-1] / np.sqrt(long_run_variance)


def variance_errors(model, x, method):
    """The standardised errors whose squares the variance test sums."""
    if method == "classic":
        innovations, deviations = arima.innovations(model, x)
        return innovations / deviations
    differences = arima.difference(model, x)
    regressors = constant(model, len(differences))
    return arima.regression(model, differences, regressors).whitened_residuals
