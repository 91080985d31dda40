"""Backtests, against forecasts made by hand."""

import numpy as np
import pandas as pd
import pytest

import timegrain as tg

MONTHS = pd.period_range("2005-01", periods=120, freq="M")
PRICE = np.random.default_rng(1).normal(size=120)
SALES = pd.Series(
    50 + tg.Arima(d=1).simulate(120, rng=0) + 9 * np.sin(np.arange(120) * np.pi / 6) - 3 * PRICE,
    MONTHS,
)


def test_figures_are_those_of_forecasts_from_each_origin():
    weights = 1 + np.arange(120) % 2
    backtest = tg.backtest(SALES, 6, origins=3, exog=PRICE, weights=weights, alpha=0.3)
    assert (backtest.origins, backtest.naive_period) == ((102, 108, 114), 12)
    errors = []
    covered = []
    for origin in backtest.origins:
        seen = SALES[origin : origin + 6]
        options = {"exog": PRICE[: origin + 6], "weights": weights[:origin], "alpha": 0.3}
        ahead = tg.forecast(SALES[:origin], 6, **options)
        errors.append((seen - ahead.mean).abs())
        covered.append(seen.between(ahead.lower, ahead.upper))
    naive_errors = SALES.diff(12)[102:].abs().to_numpy().reshape(3, 6)
    np.testing.assert_allclose(backtest.error, np.mean(errors, axis=0))
    np.testing.assert_allclose(backtest.coverage, np.mean(covered, axis=0))
    np.testing.assert_allclose(backtest.naive_error, naive_errors.mean(axis=0))
    assert backtest.relative_error == pytest.approx(np.mean(errors) / naive_errors.mean())
    assert backtest.forecasts[0].mean.index.equals(MONTHS[102:108])


def test_no_forecast_sees_its_future():
    changed = SALES.copy()
    changed.iloc[100:] *= 5
    first, second = (tg.backtest(x, 10, origins=[100]).forecasts[0] for x in (SALES, changed))
    assert first.to_dict() == second.to_dict()


def test_gaps_are_left_out_and_the_naive_forecast_steps_over_them():
    x = pd.Series(np.arange(30.0), pd.period_range("1990", periods=30, freq="Y"))
    backtest = tg.backtest(x.drop(x.index[[25, 27]]), 3, origins=[26])
    np.testing.assert_array_equal(backtest.naive_error, [2, np.nan, 4])
    assert np.isnan(backtest.coverage).tolist() == [False, True, False]
    assert backtest.relative_error < 0.01


def test_origins_close_up_in_a_short_series():
    assert tg.backtest(SALES[:40], 12).origins == (20, 22, 24, 26, 28)
    with pytest.raises(tg.InputError, match=r"too short.*needs 20"):
        tg.backtest(SALES[:19], 12)
    with pytest.raises(tg.InputError, match="each origin"):
        tg.backtest(SALES, 12, origins=[50, 109])
