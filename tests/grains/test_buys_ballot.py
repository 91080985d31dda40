"""Trends and seasonal effects from the Buys-Ballot table."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import timegrain as tg
from sources import PUBLISHED, rows

PATTERN = np.array([-3, 5, 1, -3.0])
each_method = pytest.mark.parametrize("method", ["blue", "chain", "fixed", "ols"])


@rows("beer")
def test_beer_production(row):
    fit = tg.buys_ballot(PUBLISHED["beer"]["values"], 4, method=row["method"], incomplete="keep")
    assert_allclose(
        [fit.intercept, fit.slope, *fit.seasonal, *fit.forecast(2).mean],
        [row["intercept"], row["slope"], *row["seasonal"], *row["forecast"]],
        atol=PUBLISHED["beer"]["tolerance"],
        rtol=0,
    )
    assert_allclose(fit.table[-1], [47.84, 54.27, np.nan, np.nan])


@each_method
def test_slopes_follow_their_definitions(method):
    x = tg.Arima(d=1).simulate(28, rng=0)
    means = x.reshape(7, 4).mean(axis=1)
    expected = {
        "blue": np.polyfit(4 * np.arange(7), means, 1)[0],
        "chain": np.diff(means).mean() / 4,
        "fixed": np.mean((means[1:] - means[0]) / (4 * np.arange(1, 7))),
        "ols": np.polyfit(np.arange(28), x, 1)[0],
    }[method]
    fit = tg.buys_ballot(x, 4, method=method)
    assert (fit.slope, fit.intercept) == pytest.approx((expected, x.mean() - expected * 14.5))
    if method != "ols":
        assert fit.weights @ np.diff(means) / 4 == pytest.approx(expected)


def test_a_short_last_row_biases_the_trend_only_if_it_is_kept():
    x = 10 + 0.5 * np.arange(1, 31) + np.resize(PATTERN, 30)
    fit = tg.buys_ballot(x, 4)
    assert_allclose([fit.intercept, fit.slope, *fit.seasonal], [10, 0.5, *PATTERN])
    assert_allclose(fit.residuals, 0, atol=1e-12)
    assert abs(tg.buys_ballot(x, 4, incomplete="keep").intercept - 10) > 0.01


def test_multiplicative_effects_average_one():
    effects = 1 + PATTERN / 20
    x = (100 + np.arange(1, 85)) * np.resize(effects, 84)
    fit = tg.buys_ballot(x[:80], 4, kind="multiplicative")
    assert fit.seasonal.mean() == pytest.approx(1)
    assert_allclose(fit.seasonal, effects, rtol=1e-3)
    assert_allclose(fit.forecast(4).mean, x[80:], rtol=1e-3)


@each_method
@pytest.mark.parametrize(("n", "incomplete"), [(24, "drop"), (26, "drop")])
def test_stated_variances_match_simulation(method, n, incomplete):
    noise = np.random.default_rng(0).normal(scale=2, size=(3000, n + 3))
    fits = [tg.buys_ballot(x[:n], 4, method=method, incomplete=incomplete) for x in noise]
    for name in ("intercept", "slope"):
        stated = np.mean([fit.stderr[name] ** 2 for fit in fits])
        assert np.var([getattr(fit, name) for fit in fits]) == pytest.approx(stated, rel=0.1)
    forecasts = [fit.forecast(3) for fit in fits]
    forecast_errors = np.array([forecast.mean for forecast in forecasts]) - noise[:, n:]
    stated = np.mean([forecast.stderr**2 for forecast in forecasts], axis=0)
    assert_allclose(forecast_errors.var(axis=0), stated, rtol=0.1)
