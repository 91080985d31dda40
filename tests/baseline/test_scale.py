"""A transform changes the model, and leaves forecasts in the units of the series."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import timegrain as tg

LOGS = tg.Arima([0.6], mean=3, sigma2=0.09).simulate(300, rng=0)


def test_forecasts_of_a_logarithm_are_lognormal():
    inner = tg.fit(LOGS, (1, 0, 0)).forecast(5)
    ahead = tg.fit(np.exp(LOGS), (1, 0, 0), transform="log").forecast(5)
    law = stats.lognorm(inner.stderr, scale=np.exp(inner.mean))
    np.testing.assert_allclose(ahead.mean, law.mean(), rtol=1e-6)
    np.testing.assert_allclose(ahead.stderr, law.std(), rtol=1e-6)
    np.testing.assert_allclose([ahead.lower, ahead.upper], law.interval(0.95), rtol=1e-6)


def test_forecasts_of_a_square_root_are_noncentral_chi_squared():
    inner = tg.fit(LOGS, (1, 0, 0)).forecast(5)
    ahead = tg.fit(LOGS**2, (1, 0, 0), transform="sqrt").forecast(5)
    law = stats.ncx2(1, (inner.mean / inner.stderr) ** 2, scale=inner.stderr**2)
    np.testing.assert_allclose(ahead.mean, law.mean(), rtol=1e-6)
    np.testing.assert_allclose(ahead.stderr, law.std(), rtol=1e-6)
    np.testing.assert_allclose([ahead.lower, ahead.upper], law.interval(0.95), rtol=1e-6)


def test_the_likelihood_is_that_of_the_series_itself():
    x = np.exp(LOGS)
    fit = tg.fit(x[:200], (0, 0, 0), transform="log")
    law = stats.lognorm(np.sqrt(fit.model.sigma2), scale=np.exp(fit.model.mean))
    assert fit.loglike == pytest.approx(law.logpdf(x[:200]).sum())
    assert fit.update(x[200:]).loglike == pytest.approx(law.logpdf(x).sum())


def test_a_total_of_lognormal_steps_agrees_with_simulation():
    fit = tg.fit(np.exp(LOGS), (1, 0, 0), transform="log")
    model = fit.model
    rng = np.random.default_rng(0)
    logs = np.full(200_000, LOGS[-1])
    totals = np.zeros(len(logs))
    for _ in range(12):
        innovations = rng.normal(0, np.sqrt(model.sigma2), len(logs))
        logs = model.mean + model.ar[0] * (logs - model.mean) + innovations
        totals += np.exp(logs)
    total = fit.forecast(1, span=12)
    assert total.mean[0] == pytest.approx(totals.mean(), rel=0.002)
    assert total.stderr[0] == pytest.approx(totals.std(), rel=0.03)
    ends = [total.lower[0], total.upper[0]]
    np.testing.assert_allclose(ends, np.quantile(totals, [0.025, 0.975]), rtol=0.02)


@pytest.mark.parametrize("factor", [1e-9, 1.0, 3e7])
def test_the_choice_of_scale_ignores_the_unit(factor):
    months = pd.period_range("2000-01", periods=144, freq="M")
    level = np.linspace(100, 900, 144)
    wave = np.sin(2 * np.pi * np.arange(144) / 12) + np.random.default_rng(0).normal(0, 0.2, 144)
    for y, expected in [(level * np.exp(0.2 * wave), "log"), (level + 30 * wave, None)]:
        series = pd.Series(factor * y, months)
        assert tg.fit(series, transform="auto").baseline.transform == expected
        assert tg.fit(series).baseline.transform is None


def test_the_kind_of_values_is_recognised():
    rng = np.random.default_rng(0)
    series = {
        "continuous": rng.normal(size=300),
        "counts": rng.poisson(6, 300),
        "sparse": rng.poisson(0.2, 300),
        "rounded": np.round(rng.normal(20, 0.4, 300) * 2) / 2,
    }
    for kind, x in series.items():
        assert tg.fit(x).baseline.kind == kind
        assert tg.fit(x, (0, 0, 0)).compact().baseline.kind == kind


def test_a_growing_shop_that_closes_on_sundays_gets_a_square_root():
    days = pd.date_range("2020-01-01", periods=400)
    mean = 200 * np.array([1, 1, 1, 1, 1.5, 2, 0])[days.day_of_week] * np.linspace(1, 2, 400)
    y = pd.Series(mean * np.random.default_rng(0).lognormal(0, 0.1, 400), days)
    fit = tg.fit(y, transform="auto")
    ahead = fit.forecast(14).mean
    assert fit.baseline.transform == "sqrt"
    assert ahead[ahead.index.day_of_week == 6].max() < 5
