"""Autoregressions sampled at hidden spans that follow a Markov chain."""

import itertools
from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose

import timegrain as tg
from recovery import assert_recovered
from twins import arima

STICKY = np.array([[0.9, 0.1], [0.2, 0.8]])


class Sampled(NamedTuple):
    x: np.ndarray
    regimes: np.ndarray


def sampled(model, n, seed, spans=(1, 3)):
    """Sample the model at steps whose lengths switch between the two spans by `STICKY`."""
    regimes = [0]
    for draw in np.random.default_rng(seed).random(n - 1):
        regimes.append(1 if draw < STICKY[regimes[-1], 1] else 0)
    ends = np.take(spans, regimes).cumsum()
    return Sampled(model.simulate(ends[-1], rng=seed)[ends - 1], np.array(regimes))


def test_switching_parameters_are_recovered():
    model = tg.Arima([0.8], sigma2=2, mean=5)
    fits = [
        tg.fit_switching(sampled(model, 4000, seed, (1, 5)).x, spans=(1, 5)) for seed in range(100)
    ]
    assert_recovered(fits, {"ar1": 0.8, "mean": 5, "sigma2": 2, "1->1": 0.9, "5->5": 0.8})
    assert np.mean([fit.mean_span for fit in fits]) == pytest.approx(7 / 3, abs=0.06)


def test_a_switching_ar2_is_recovered():
    x, regimes = sampled(tg.Arima([1.4, -0.6]), 3000, 0)
    fit = tg.fit_switching(x, 2, spans=(1, 3))
    assert_allclose(
        [*fit.model.ar, *fit.transition.ravel()], [1.4, -0.6, *STICKY.ravel()], atol=0.04
    )
    assert np.mean(fit.smoothed.argmax(axis=1) == regimes) > 0.8


class PathSum(NamedTuple):
    """What a sum over every path of the regimes gives."""

    loglike: float
    forecast_mean: float
    forecast_stderr: float
    long_span_probabilities: np.ndarray


def sum_over_paths(fit, x):
    """Weigh each sequence of spans of 1 and 2, for the ten values of `x` and one more."""
    transition = fit.transition
    autocovariances = arima.acovf(fit.model, 25)
    long_run = np.array([transition[1, 0], transition[0, 1]])
    long_run /= long_run.sum()
    centred = x - fit.model.mean
    paths = np.array(list(itertools.product([0, 1], repeat=len(x) + 1)))
    weights = []
    moments = []
    for path in paths:
        ends = np.cumsum(path + 1)
        joint = autocovariances[np.abs(ends[:, None] - ends)]
        past = joint[:-1, :-1]
        solved = np.linalg.solve(past, np.column_stack([centred, joint[:-1, -1]]))
        density = np.exp(-centred @ solved[:, 0] / 2) / np.sqrt(np.linalg.det(2 * np.pi * past))
        weights.append(long_run[path[0]] * transition[path[:-1], path[1:]].prod() * density)
        mean, explained = joint[-1, :-1] @ solved
        moments.append([mean, mean**2 + joint[-1, -1] - explained])
    mean, mean_square = np.average(moments, axis=0, weights=weights)
    return PathSum(
        loglike=np.log(np.sum(weights)),
        forecast_mean=fit.model.mean + mean,
        forecast_stderr=np.sqrt(mean_square - mean**2),
        long_span_probabilities=np.average(paths[:, :-1], axis=0, weights=weights),
    )


@pytest.mark.filterwarnings("ignore::timegrain.ConvergenceWarning")
@pytest.mark.parametrize(("ar", "tolerance"), [([0.9], 1e-8), ([1.2, -0.4], 0.02)])
@pytest.mark.parametrize("seed", range(3))
def test_the_filter_matches_a_sum_over_all_paths(ar, tolerance, seed):
    x = sampled(tg.Arima(ar), 10, seed).x
    fit = tg.fit_switching(x, len(ar))
    expected = sum_over_paths(fit, x)
    assert fit.loglike == pytest.approx(expected.loglike, abs=tolerance)
    assert fit.forecast(1).mean[0] == pytest.approx(expected.forecast_mean, abs=tolerance)
    assert fit.forecast(1).stderr[0] == pytest.approx(expected.forecast_stderr, abs=tolerance)
    probabilities = expected.long_span_probabilities
    assert fit.filtered[-1, 1] == pytest.approx(probabilities[-1], abs=tolerance)
    if len(ar) == 1:
        assert fit.smoothed[:, 1] == pytest.approx(probabilities, abs=tolerance)
