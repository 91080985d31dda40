import numpy as np
from scipy import optimize, signal

import timegrain as tg
from twins import arima


def step(model, n, k):
    return arima.difference(model, np.arange(n) >= k)


def constant(model, n):
    """The regressors that a default test estimates under a given model."""
    differenced = model.d + model.seasonal_d > 0
    return [] if differenced and model.mean == 0 else [np.ones(n)]


def classic_level(model, x, scale):
    """Each position's t-ratio and step size."""

    def whiten(w):
        return signal.lfilter(arima.ar_polynomial(model), arima.ma_polynomial(model), w)

    e = whiten(arima.difference(model, x) - model.mean)
    sigma = {
        "mad": 1.483 * np.median(np.abs(e - np.median(e))),
        "trimmed": e[np.argsort(np.abs(e))][: len(e) - len(e) // 20].std(ddof=1),
        "model": np.sqrt(model.sigma2),
    }[scale]
    responses = [whiten(step(model, len(x), k)) for k in range(1, len(x))]
    ratios = [e @ y / np.sqrt(y @ y) / sigma for y in responses]
    return np.array([np.nan, *ratios]), np.array([np.nan, *(e @ y / (y @ y) for y in responses)])


def profile_level(model, x):
    """Each position's signed root of the likelihood ratio, and step size."""
    w = arima.difference(model, x)
    factor = np.linalg.cholesky(arima.covariance(model, len(w)))

    def fitted(columns):
        white = np.linalg.solve(factor, np.column_stack([*columns, w]))
        beta = np.linalg.lstsq(white[:, :-1], white[:, -1])[0]
        return beta, np.sum((white[:, -1] - white[:, :-1] @ beta) ** 2)

    base = constant(model, len(w))
    null, path, sizes = fitted(base)[1], [np.nan], [np.nan]
    for k in range(1, len(x)):
        beta, squares = fitted([*base, step(model, len(x), k)])
        path.append(np.sign(beta[-1]) * np.sqrt(max(len(w) * np.log(null / squares), 0)))
        sizes.append(beta[-1])
    return np.array(path), np.array(sizes)


def free_ar1(x, regressors):
    """The largest AR(1) log-likelihood with a mean and these regressors, and their sizes."""
    data, n = np.column_stack([np.ones(len(x)), *regressors, x]), len(x)

    def at(ar):
        white = np.vstack([np.sqrt(1 - ar**2) * data[:1], data[1:] - ar * data[:-1]])
        beta, (squares,) = np.linalg.lstsq(white[:, :-1], white[:, -1])[:2]
        return np.log(1 - ar**2) / 2 - n / 2 * (np.log(2 * np.pi * squares / n) + 1), beta

    options = {"xatol": 1e-10}
    best = optimize.minimize_scalar(
        lambda ar: -at(ar)[0], bounds=(-0.9999, 0.9999), options=options
    )
    return at(best.x)


def cusum(squares, counts, method):
    """The path from each block's sum of squares and number of errors."""
    centred = squares - counts * squares.sum() / counts.sum()
    if method == "classic":
        return np.cumsum(centred)[:-1] / squares.sum()
    width = round(np.sqrt(len(squares)) * np.interp(len(squares), [100, 150], [1, 1.2]))
    long_run = centred @ centred + 2 * sum(
        (1 - lag / width) * centred[lag:] @ centred[:-lag] for lag in range(1, width)
    )
    return np.cumsum(centred)[:-1] / np.sqrt(long_run)


def variance_errors(model: tg.Arima, x, method):
    if method == "classic":
        return np.divide(*arima.errors(model, x))
    w = arima.difference(model, x)
    return arima.regression(model, w, constant(model, len(w)))[1]
