"""Observed random spans, whose Poisson intensity follows a recursion."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.discrete.discrete_model import Poisson

import timegrain as tg
from recovery import assert_recovered

PARAMS = {"omega": 0.2, "alpha": 0.6, "beta": 0.03, "delta": 0.2}


def intensities(params, spans, x):
    """The intensity of each span and of the next, with the means standing in for the past."""
    log_intensities = [np.log(spans.mean())]
    for span, value in zip([spans.mean(), *spans], [x.mean(), *x], strict=True):
        regressors = [1, log_intensities[-1], span, value]
        log_intensities.append(np.dot(regressors, list(params.values())))
    return np.exp(log_intensities[1:])


def random_spans(n, seed):
    """Spans simulated with `PARAMS`, and the series that drives them."""
    omega, alpha, beta, delta = PARAMS.values()
    rng = np.random.default_rng(seed)
    x = rng.normal(size=n)
    spans = np.full(n, 2)
    log_intensity = 0.9
    for t in range(1, n):
        log_intensity = omega + alpha * log_intensity + beta * spans[t - 1] + delta * x[t - 1]
        spans[t] = rng.poisson(np.exp(log_intensity))
    return spans, x


def test_intensity_follows_its_recursion():
    spans, x = random_spans(300, 0)
    fit = tg.fit_intensity(spans, x)
    expected = intensities(fit.params, spans, x)
    assert_allclose(fit.intensity, expected[:-1])
    assert fit.loglike == pytest.approx(stats.poisson.logpmf(spans, expected[:-1]).sum())

    forecast = fit.forecast(2, x=[1.5, 0], alpha=0.1)
    counts = np.arange(60)
    assert (forecast.mean[0], forecast.stderr[0] ** 2) == pytest.approx([expected[-1]] * 2)
    assert (forecast.lower[0], forecast.upper[0]) == stats.poisson.interval(0.9, expected[-1])
    omega, alpha, beta, delta = fit.params.values()
    second_intensities = np.exp(omega + alpha * np.log(expected[-1]) + beta * counts + delta * 1.5)
    assert forecast.mean[1] == pytest.approx(
        stats.poisson.pmf(counts, expected[-1]) @ second_intensities, rel=0.005
    )


def test_intensity_without_memory_is_a_poisson_regression():
    spans, x = random_spans(300, 1)
    lagged = np.column_stack([np.ones(300), [spans.mean(), *spans[:-1]], [x.mean(), *x[:-1]]])
    fit = tg.fit_intensity(spans, x, order=(0, 1))
    peer = Poisson(spans, lagged).fit(disp=0)
    assert_allclose(list(fit.params.values()), peer.params, atol=1e-4)
    assert_allclose(list(fit.stderr.values()), peer.bse, rtol=1e-3)


def test_intensity_parameters_are_recovered():
    assert_recovered([tg.fit_intensity(*random_spans(1500, seed)) for seed in range(120)], PARAMS)
