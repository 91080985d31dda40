import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.discrete.discrete_model import Poisson

import timegrain as tg
from twins import arima

ACI = {"omega": 0.2, "alpha": 0.6, "beta": 0.03, "delta": 0.2}
STICKY = np.array([[0.9, 0.1], [0.2, 0.8]])


def intensities(params, spans, x):
    logs, earlier = [np.log(spans.mean())], zip([spans.mean(), *spans], [x.mean(), *x], strict=True)
    for span, value in earlier:
        logs.append(np.dot([1, logs[-1], span, value], list(params.values())))
    return np.exp(logs[1:])


def random_spans(n, seed):
    rng = np.random.default_rng(seed)
    x, spans, log = rng.normal(size=n), np.full(n, 2), 0.9
    for t in range(1, n):
        log = (
            ACI["omega"] + ACI["alpha"] * log + ACI["beta"] * spans[t - 1] + ACI["delta"] * x[t - 1]
        )
        spans[t] = rng.poisson(np.exp(log))
    return spans, x


def sampled(model, n, seed, spans=(1, 3)):
    regimes, draws = [0], np.random.default_rng(seed).random(n - 1)
    for draw in draws:
        regimes.append(int(draw < STICKY[regimes[-1], 1]))
    ends = np.take(spans, regimes).cumsum()
    return model.simulate(ends[-1], rng=seed)[ends - 1], np.array(regimes)


def assert_recovered(fits, truth):
    for name, value in truth.items():
        estimates = np.array([fit.params[name] for fit in fits])
        assert abs(estimates.mean() - value) < min(0.015 * max(1, value), 0.5 * estimates.std())
        assert np.mean([fit.stderr[name] for fit in fits]) == pytest.approx(
            estimates.std(), rel=0.2
        )


def test_intensity_follows_its_recursion():
    spans, x = random_spans(300, 0)
    fit = tg.fit_intensity(spans, x)
    expected = intensities(fit.params, spans, x)
    assert_allclose(fit.intensity, expected[:-1])
    assert fit.loglike == pytest.approx(stats.poisson.logpmf(spans, expected[:-1]).sum())

    forecast, counts = fit.forecast(2, x=[1.5, 0], alpha=0.1), np.arange(60)
    assert (forecast.mean[0], forecast.stderr[0] ** 2) == pytest.approx([expected[-1]] * 2)
    assert (forecast.lower[0], forecast.upper[0]) == stats.poisson.interval(0.9, expected[-1])
    omega, alpha, beta, delta = fit.params.values()
    second = np.exp(omega + alpha * np.log(expected[-1]) + beta * counts + delta * 1.5)
    assert forecast.mean[1] == pytest.approx(
        stats.poisson.pmf(counts, expected[-1]) @ second, rel=0.005
    )


def test_intensity_without_memory_is_a_poisson_regression():
    spans, x = random_spans(300, 1)
    lagged = np.column_stack([np.ones(300), [spans.mean(), *spans[:-1]], [x.mean(), *x[:-1]]])
    fit, peer = tg.fit_intensity(spans, x, order=(0, 1)), Poisson(spans, lagged).fit(disp=0)
    assert_allclose(list(fit.params.values()), peer.params, atol=1e-4)
    assert_allclose(list(fit.stderr.values()), peer.bse, rtol=1e-3)


def test_intensity_parameters_are_recovered():
    assert_recovered([tg.fit_intensity(*random_spans(1500, seed)) for seed in range(120)], ACI)


def test_switching_parameters_are_recovered():
    model = tg.Arima([0.8], sigma2=2, mean=5)
    fits = [
        tg.fit_switching(sampled(model, 4000, seed, (1, 5))[0], spans=(1, 5)) for seed in range(100)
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


@pytest.mark.filterwarnings("ignore::timegrain.ConvergenceWarning")
@pytest.mark.parametrize(("ar", "tolerance"), [([0.9], 1e-8), ([1.2, -0.4], 0.02)])
@pytest.mark.parametrize("seed", range(3))
def test_the_filter_matches_a_sum_over_all_paths(ar, tolerance, seed):
    x = sampled(tg.Arima(ar), 10, seed)[0]
    fit = tg.fit_switching(x, len(ar))
    chain, autocovariances = fit.transition, arima.acovf(fit.model, 25)
    long_run = np.array([chain[1, 0], chain[0, 1]]) / (chain[1, 0] + chain[0, 1])
    paths, weights, moments = np.array(list(itertools.product([0, 1], repeat=11))), [], []
    for path in paths:
        ends, centred = np.cumsum(path + 1), x - fit.model.mean
        joint = autocovariances[np.abs(ends[:, None] - ends)]
        solved = np.linalg.solve(joint[:-1, :-1], np.column_stack([centred, joint[:-1, -1]]))
        density = np.exp(-centred @ solved[:, 0] / 2) / np.sqrt(
            np.linalg.det(2 * np.pi * joint[:-1, :-1])
        )
        weights.append(long_run[path[0]] * chain[path[:-1], path[1:]].prod() * density)
        mean, explained = joint[-1, :-1] @ solved
        moments.append([mean, mean**2 + joint[-1, -1] - explained])
    mean, square = np.average(moments, axis=0, weights=weights)
    assert fit.loglike == pytest.approx(np.log(np.sum(weights)), abs=tolerance)
    assert fit.forecast(1).mean[0] == pytest.approx(fit.model.mean + mean, abs=tolerance)
    assert fit.forecast(1).stderr[0] == pytest.approx(np.sqrt(square - mean**2), abs=tolerance)
    chances = np.average(paths[:, :-1], axis=0, weights=weights)
    assert fit.filtered[-1, 1] == pytest.approx(chances[-1], abs=tolerance)
    assert len(ar) > 1 or fit.smoothed[:, 1] == pytest.approx(chances, abs=tolerance)
