"""Weights are the precisions of the readings, as dense Gaussian algebra confirms."""

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

import timegrain as tg

RNG = np.random.default_rng(0)
X = tg.Arima([0.7], mean=5).simulate(80, rng=0)
# The median is 1, and none is above it, so that each reading is the process plus some noise.
WEIGHTS = np.where(RNG.random(80) < 0.35, RNG.uniform(0.05, 1, 80), 1.0)


def covariance(model, length):
    """That of the process at so many steps, and that of its readings at the first 80."""
    process = linalg.toeplitz(model.acovf(length))
    return process, process[:80, :80] + np.diag(model.sigma2 * (1 / WEIGHTS - 1))


def test_white_noise_gives_weighted_least_squares():
    weights = np.exp(RNG.normal(0, 1.5, 80))
    design = np.column_stack([np.ones(80), np.arange(80.0)])
    root = np.sqrt(weights)
    expected = np.linalg.lstsq(design * root[:, None], X * root, rcond=None)[0]
    fit = tg.fit(X, (0, 0, 0), exog={"t": design[:, 1]}, weights=weights)
    np.testing.assert_allclose([fit.params["mean"], fit.params["t"]], expected, rtol=1e-7)


def test_the_likelihood_and_the_forecasts():
    fit = tg.fit(X, (1, 0, 0), weights=1000 * WEIGHTS)
    mean = fit.model.mean
    process, readings = covariance(fit.model, 83)
    law = stats.multivariate_normal(np.full(80, mean), readings)
    assert fit.loglike == pytest.approx(law.logpdf(X))

    gain = np.linalg.solve(readings, process[:80]).T
    expected = mean + gain @ (X - mean)
    stderr = np.sqrt(np.abs(np.diag(process - gain @ process[:80])))
    np.testing.assert_allclose(fit.forecast(3).mean, expected[80:])
    np.testing.assert_allclose(fit.forecast(3).stderr, stderr[80:])


def test_a_gap_is_filled_with_regard_to_its_neighbours_weights():
    seen = np.arange(80) % 4 != 2
    weights = np.where(seen, WEIGHTS, 0)
    fit = tg.fit(X, (1, 0, 0), weights=weights)
    process, readings = covariance(fit.model, 80)
    gain = np.linalg.solve(readings[seen][:, seen], process[seen]).T
    expected = fit.model.mean + gain @ (X[seen] - fit.model.mean)
    variance = np.diag(process - gain @ process[seen])
    np.testing.assert_allclose(fit.smooth().mean, np.where(seen, X, expected))
    np.testing.assert_allclose(fit.smooth().stderr[~seen] ** 2, variance[~seen])


def test_an_update_takes_weights_in_the_same_units():
    first = tg.fit(X[:50], (1, 0, 0), weights=1000 * WEIGHTS[:50])
    _, readings = covariance(first.model, 80)
    law = stats.multivariate_normal(np.full(80, first.model.mean), readings)
    for fit in (first, first.compact()):
        updated = fit.update(X[50:], weights=1000 * WEIGHTS[50:])
        assert updated.loglike == pytest.approx(law.logpdf(X))


def test_a_weight_of_zero_is_a_gap():
    days = pd.date_range("2020", periods=81).delete(30)
    weights = np.where(np.arange(80) % 9 == 4, 0.0, 7.0)
    fit = tg.fit(pd.Series(X, days), (1, 1, 1), weights=pd.Series(weights, days))
    with_gaps = tg.fit(pd.Series(np.where(weights > 0, X, np.nan), days), (1, 1, 1))
    assert fit.params == with_gaps.params


def conversion_rates(seed, drift, length=200):
    """Rates that vary by `drift` from day to day, beside their sampling error, and their visits."""
    rng = np.random.default_rng(seed)
    visits = np.exp(rng.normal(6, 1.3, length)).astype(int) + 10
    return rng.binomial(visits, rng.normal(0.2, drift, length)) / visits, visits


def test_a_rate_that_varies_by_itself_has_no_more_false_shifts():
    with_visits = 0
    with_true_weights = 0
    for seed in range(60):
        x, visits = conversion_rates(seed, 0.02)
        precisions = 1 / (0.02**2 + 0.16 / visits)
        with_visits += tg.level_shift(x, weights=visits, reps=99).reject
        with_true_weights += tg.level_shift(x, (0, 0, 0), weights=precisions, reps=99).reject
    assert with_visits <= with_true_weights + 2


@pytest.mark.parametrize("drift", [0, 0.01, 0.03])
def test_weights_count_as_far_as_the_noise_bears_them_out(drift):
    x, visits = conversion_rates(0, drift, 3000)
    fit = tg.fit(x[:2000], weights=visits[:2000])
    variances = drift**2 + 0.16 / visits
    best = stats.norm(0.2, np.sqrt(variances)).logpdf(x)
    assert fit.loglike > best[:2000].sum() - 10
    assert fit.compact().update(x[2000:], weights=visits[2000:]).loglike > best.sum() - 20
    assert ("The weights explain only" in fit.summary()) == (drift > 0.01)


@pytest.mark.parametrize("cause", ["year", "holidays", "regressor", "undated season"])
def test_what_the_model_explains_is_no_noise_beside_the_weights(cause):
    rng = np.random.default_rng(0)
    days = pd.date_range("2019-01-01", periods=900)
    weights = np.exp(rng.normal(size=900))
    is_holiday = rng.random(900) < 0.1
    price = rng.normal(size=900)
    effects, options = {
        "year": (100 * np.sin(np.arange(900) / 58.13) + 9 * days.day_of_week, {}),
        "holidays": (20 * is_holiday, {"holidays": days[is_holiday]}),
        "regressor": (5 * price, {"exog": price}),
        "undated season": (rng.normal(0, 5, 10)[np.arange(900) % 10], {}),
    }[cause]
    y = pd.Series(np.asarray(effects) + rng.normal(size=900) / np.sqrt(weights), days)
    x = y.to_numpy() if cause == "undated season" else y
    assert "The weights" not in tg.fit(x, weights=weights, **options).summary()
