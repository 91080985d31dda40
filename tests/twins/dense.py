"""Spans and gaps by dense algebra: the observations are a matrix times the fine series."""

import numpy as np
from scipy import linalg, signal

from twins import arima


def observation_matrix(spans, how):
    matrix = np.zeros((len(spans), sum(spans)))
    for row, end, span in zip(matrix, np.cumsum(spans), spans, strict=True):
        part = {"last": np.s_[end - 1 : end], "first": np.s_[end - span : end - span + 1]}
        if span:
            row[part.get(how, np.s_[end - span : end])] = 1 / span if how == "mean" else 1
    return matrix


def fine_law(model, steps):
    """The mean and covariance of a series integrated from zero, and the directions in which
    an unknown past would move it."""
    polynomial = arima.differencing(model)
    integrate = signal.lfilter([1], polynomial, np.eye(steps), axis=0)
    covariance = integrate @ arima.covariance(model, steps) @ integrate.T
    return integrate.sum(axis=1) * model.mean, covariance, integrate[:, : len(polynomial) - 1]


def contrasts(directions):
    """For each row that earlier rows explain, its position and the combination that is free of
    the directions."""
    positions, rows = [], []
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
    """The positions with an error, the matrix that turns observations into standardised errors,
    those errors' standard deviations, and the observations' means."""
    matrix = observation_matrix(spans, how)
    seen = np.flatnonzero(~np.isnan(x) & (np.array(spans) > 0))
    mean, _, directions = fine_law(model, sum(spans))
    positions, free = contrasts(matrix[seen] @ directions)
    integrate = signal.lfilter([1], arima.differencing(model), np.eye(sum(spans)), axis=0)
    loadings = free @ matrix[seen] @ integrate
    factor = np.linalg.cholesky(loadings @ arima.covariance(model, sum(spans)) @ loadings.T)
    whiten = linalg.solve_triangular(factor, free @ np.eye(len(x))[seen], lower=True)
    return seen[positions], whiten, np.diag(factor), matrix @ mean


def loglike_and_residuals(model, x, spans, how):
    positions, whiten, deviations, mean = whitener(model, x, spans, how)
    errors, residuals = whiten @ np.nan_to_num(x - mean), np.full(len(x), np.nan)
    residuals[positions] = errors * deviations
    return -np.sum(errors**2 / 2 + np.log(deviations * np.sqrt(2 * np.pi))), residuals


def kriging(mean, covariance, regressors, matrix, y):
    """The fine series' mean and covariance, given y and a flat prior on the regression."""
    inverse, seen = np.linalg.inv(matrix @ covariance @ matrix.T), matrix @ regressors
    spread = np.linalg.pinv(seen.T @ inverse @ seen, hermitian=True, rtol=1e-11)
    gain = covariance @ matrix.T @ inverse
    missed, centred = regressors - gain @ seen, y - matrix @ mean
    beta = spread @ seen.T @ inverse @ centred
    rest = covariance - gain @ matrix @ covariance + missed @ spread @ missed.T
    return mean + gain @ centred + missed @ beta, rest


def predict(model, x, spans, how, extra=0):
    """The fine series, continued by so many steps, given the observations."""
    matrix = np.pad(observation_matrix(spans, how), ((0, 0), (0, extra)))
    seen = ~np.isnan(x) & (np.array(spans) > 0)
    return kriging(*fine_law(model, sum(spans) + extra), matrix[seen], x[seen])
