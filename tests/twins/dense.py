"""Spans and gaps by dense algebra: the observations are a matrix times the fine series."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, signal

from twins import arima


class FineLaw(NamedTuple):
    """The distribution of a fine series that is integrated from zero."""

    mean: np.ndarray
    covariance: np.ndarray
    diffuse_directions: np.ndarray
    """The directions in which an unknown past would move the series."""


class Whitener(NamedTuple):
    """The way from observations to their standardised one-step errors."""

    positions: np.ndarray
    """The observations that have an error."""
    matrix: np.ndarray
    """Turns centred observations into standardised errors."""
    deviations: np.ndarray
    """The standard deviation of each error."""
    mean: np.ndarray
    """The mean of each observation."""


def observation_matrix(spans, how):
    """The matrix that aggregates a fine series. A span of zero has a row of zeros."""
    matrix = np.zeros((len(spans), sum(spans)))
    for row, end, span in zip(matrix, np.cumsum(spans), spans, strict=True):
        if span == 0:
            continue
        start = end - span
        if how == "first":
            row[start] = 1
        elif how == "last":
            row[end - 1] = 1
        elif how == "mean":
            row[start:end] = 1 / span
        else:
            row[start:end] = 1
    return matrix


def integration_matrix(model, steps):
    """The matrix that undoes the model's differences, starting from zero."""
    return signal.lfilter([1], arima.differencing(model), np.eye(steps), axis=0)


def is_observed(x, spans):
    return ~np.isnan(x) & (np.array(spans) > 0)


def fine_law(model, steps):
    integrate = integration_matrix(model, steps)
    n_diffuse = len(arima.differencing(model)) - 1
    return FineLaw(
        mean=integrate.sum(axis=1) * model.mean,
        covariance=integrate @ arima.covariance(model, steps) @ integrate.T,
        diffuse_directions=integrate[:, :n_diffuse],
    )


def contrasts(directions):
    """Find the rows that earlier rows explain.

    Returns their positions, and for each the combination of rows that is free of the directions.
    """
    positions = []
    rows = []
    for t, row in enumerate(directions):
        # The nearest rows that suffice keep the covariance matrix well conditioned.
        for start in range(t, -1, -1):
            weights = np.linalg.lstsq(directions[start:t].T, row, rcond=1e-11)[0]
            if np.abs(weights @ directions[start:t] - row).sum() < 1e-8:
                rows.append(np.pad([*-weights, 1], (start, len(directions) - t - 1)))
                positions.append(t)
                break
    return np.array(positions, int), np.array(rows)


def whitener(model, x, spans, how):
    steps = sum(spans)
    matrix = observation_matrix(spans, how)
    observed = np.flatnonzero(is_observed(x, spans))
    law = fine_law(model, steps)
    positions, combinations = contrasts(matrix[observed] @ law.diffuse_directions)
    loadings = combinations @ matrix[observed] @ integration_matrix(model, steps)
    cholesky = np.linalg.cholesky(loadings @ arima.covariance(model, steps) @ loadings.T)
    whiten = linalg.solve_triangular(cholesky, combinations @ np.eye(len(x))[observed], lower=True)
    return Whitener(observed[positions], whiten, np.diag(cholesky), matrix @ law.mean)


def loglike_and_residuals(model, x, spans, how):
    whitening = whitener(model, x, spans, how)
    standardized = whitening.matrix @ np.nan_to_num(x - whitening.mean)
    residuals = np.full(len(x), np.nan)
    residuals[whitening.positions] = standardized * whitening.deviations
    loglike = -np.sum(standardized**2 / 2 + np.log(whitening.deviations * np.sqrt(2 * np.pi)))
    return loglike, residuals


def kriging(mean, covariance, regressors, matrix, y):
    """The fine series' mean and covariance, given y and a flat prior on the regression."""
    precision = np.linalg.inv(matrix @ covariance @ matrix.T)
    design = matrix @ regressors
    beta_covariance = np.linalg.pinv(design.T @ precision @ design, hermitian=True, rtol=1e-11)
    weights = covariance @ matrix.T @ precision
    unexplained = regressors - weights @ design
    centred = y - matrix @ mean
    beta = beta_covariance @ design.T @ precision @ centred
    posterior_mean = mean + weights @ centred + unexplained @ beta
    posterior_covariance = (
        covariance - weights @ matrix @ covariance + unexplained @ beta_covariance @ unexplained.T
    )
    return posterior_mean, posterior_covariance


def predict(model, x, spans, how, extra=0):
    """The mean and covariance of the fine series and `extra` more steps, given the observations."""
    matrix = np.pad(observation_matrix(spans, how), ((0, 0), (0, extra)))
    observed = is_observed(x, spans)
    law = fine_law(model, sum(spans) + extra)
    return kriging(law.mean, law.covariance, law.diffuse_directions, matrix[observed], x[observed])
