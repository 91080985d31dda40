"""What the combination forecasts, for series whose future is known."""

import numpy as np
import pandas as pd
import pytest

import timegrain as tg
from timegrain._baseline.plan import as_plan
from timegrain._forecasting.forecaster import forecaster_without
from timegrain._input.data import as_data


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def test_one_blip_is_no_trend():
    ahead = tg.forecast([1.0] * 19 + [1.1], 12)
    assert ahead.mean[-1] <= 1.1
    assert np.ptp(ahead.mean) < 1e-9
    assert ahead.lower[0] <= 1.0 < 1.1 <= ahead.upper[0]


@pytest.mark.parametrize("slope", [0, 1])
def test_a_spike_in_the_last_value_is_passed_over(slope):
    line = 100 + slope * np.arange(72.0)
    x = line[:60] + noise(60)
    x[-1] += 30
    np.testing.assert_allclose(tg.forecast(x, 12).mean, line[60:], atol=2.5)


def test_a_jump_in_a_random_walk_is_followed_but_not_carried_on():
    x = np.cumsum(noise(200))
    x[-1] += 20
    np.testing.assert_allclose(tg.forecast(x, 24).mean, x[-1], atol=4)


def test_a_last_zero_is_not_believed_until_it_is_repeated():
    x = 100 + np.cumsum(noise(200))
    assert tg.forecast(np.append(x, 0), 3).mean.min() > 0.9 * x[-1]
    assert tg.forecast(np.append(x, [0] * 4), 3).mean.max() < 0.05 * x[-1]


@pytest.mark.parametrize("since", [3, 6, 20])
def test_a_recent_shift_is_followed(since):
    x = 50 + noise(120)
    x[-since:] += 8
    forecaster = tg.Forecaster(x)
    assert [(shift.kind, shift.index) for shift in forecaster.shifts] == [("level", 120 - since)]
    np.testing.assert_allclose(forecaster.forecast(24).mean, 58, atol=1.5)


def test_a_recent_turn_is_followed():
    x = 50 + np.append(np.arange(80), 80 - np.arange(20)) + noise(100)
    np.testing.assert_allclose(tg.forecast(x, 12).mean, 110 - np.arange(12), atol=2.5)


def test_a_fading_change_goes_on_fading():
    x = 50 + 0.3 * noise(150)
    x[144:] += 40 * 0.7 ** np.arange(6)
    np.testing.assert_allclose(tg.forecast(x, 20).mean, 50 + 40 * 0.7 ** np.arange(6, 26), atol=1.5)


def test_a_jump_that_drifts_back_does_not_move_the_level_for_good():
    x = tg.Arima([0.98]).simulate(2000, rng=0)
    x[1200:] += 9 * 0.998 ** np.arange(800)
    forecaster = tg.Forecaster(x)
    assert 1200 in [shift.index for shift in forecaster.shifts]
    unaware = forecaster_without(["changes"], as_plan(as_data(x), transform="auto"))
    np.testing.assert_allclose(forecaster.forecast(300).mean, unaware.forecast(300).mean)


def test_the_changes_are_those_of_the_search():
    x = pd.Series(20 + noise(150), pd.period_range("2000-01", periods=150, freq="M"))
    x.iloc[70:] += 5
    x.iloc[30] += 9
    x = x.drop(x.index[10])
    assert tg.Forecaster(x).shifts == tg.find_shifts(x).shifts != ()


def test_a_shift_at_the_end_of_a_long_series_is_dated_and_followed():
    x = 50 + noise(6000) + np.resize([3, 0, -3, 0, 1, 0, -1], 6000)
    x[5990:] += 8
    forecaster = tg.Forecaster(x, period=7)
    assert [shift.index for shift in forecaster.shifts if shift.kind == "level"] == [5990]
    assert forecaster.forecast(70).mean.mean() == pytest.approx(58, abs=1)


@pytest.mark.parametrize("seed", range(10))
def test_fading_sales_stay_above_zero(seed):
    rate = 1000 * np.exp(-np.arange(54) / 14)
    months = pd.date_range("2021-01", periods=36, freq="MS")
    ahead = tg.forecast(pd.Series(np.random.default_rng(seed).poisson(rate[:36]), months), 18)
    assert ahead.lower.min() >= 0
    assert ahead.aggregate(6).lower.min() >= 0
    assert np.abs(ahead.mean - rate[36:]).mean() < 25


def test_the_floor_at_zero_is_the_users_to_lift_or_to_set():
    falling = np.arange(30.0, 0, -1) + 0.1 * noise(30)
    assert tg.forecast(falling, 10).lower.min() == 0
    assert tg.forecast(falling, 10, nonnegative=False).mean[-1] == pytest.approx(-9, abs=0.5)
    assert tg.forecast(falling - 5, 10).mean[-1] == pytest.approx(-14, abs=0.5)
    assert tg.forecast(falling - 5, 10, nonnegative=True).mean.max() == 0


@pytest.mark.parametrize("n", [3, 5, 7, 8, 20])
def test_a_line_goes_on_however_short(n):
    np.testing.assert_allclose(tg.forecast(np.arange(n), 3).mean, n + np.arange(3), atol=0.01)


def test_one_value_has_an_open_interval_and_a_constant_has_none():
    lone = tg.forecast([-5.0], 2)
    assert (lone.mean[1], lone.lower[1], lone.upper[1]) == (-5, -np.inf, np.inf)
    constant = tg.forecast([3.0] * 30, 2)
    np.testing.assert_allclose([constant.lower, constant.upper], 3)


@pytest.mark.parametrize("factor", [1e-9, 1e12])
def test_units_do_not_matter(factor):
    x = 40 + np.cumsum(noise(80)) + np.resize([5, 0, -4, -1], 80)
    plain = tg.forecast(x, 8, period=4)
    scaled = tg.forecast(factor * x, 8, period=4)
    np.testing.assert_allclose(scaled.mean / factor, plain.mean, rtol=1e-3)
    np.testing.assert_allclose(scaled.upper / factor, plain.upper, rtol=1e-3)


def test_a_vast_level_loses_no_digits():
    walk = np.cumsum(noise(100))
    np.testing.assert_allclose(tg.forecast(1e11 + walk, 3).mean - 1e11, walk[-1], atol=1)


def test_skewed_noise_is_no_trend():
    x = np.exp(tg.Arima([0.5], sigma2=0.04, mean=3).simulate(3000, rng=0))
    np.testing.assert_allclose(tg.forecast(x, 200).mean[-1], x.mean(), rtol=0.05)


def test_the_weights_go_to_the_member_that_suits():
    x = tg.Arima([1.5, -0.8]).simulate(1500, rng=0)
    forecaster = tg.Forecaster(x)
    assert {member.name: member.weight for member in forecaster.members}["arima"] > 0.9
    assert sum(member.far_weight for member in forecaster.members) == pytest.approx(1)
    expected = tg.fit(x, (2, 0, 0)).forecast(6).mean
    np.testing.assert_allclose(forecaster.forecast(6).mean, expected, atol=0.3)


def test_holidays_and_seasons_are_put_back():
    days = pd.date_range("2019-01-01", "2022-07-10")
    is_holiday = (days.month == 7) & (days.day == 4)
    normal = pd.Series(100 - 30.0 * (days.day_of_week >= 5) - 40 * is_holiday, days)
    x = (normal + noise(len(days)))[:-14]
    ahead = tg.forecast(x, 14, holidays=days[is_holiday], transform=None)
    assert ahead.mean.index.equals(days[-14:])
    np.testing.assert_allclose(ahead.mean, normal[-14:], atol=2.5)


def test_regressors_move_the_forecasts():
    price = 3 * noise(110, seed=1)
    x = 100 - 2 * price[:100] + 0.3 * noise(100)
    forecaster = tg.Forecaster(x, exog={"price": price[:100]})
    ahead = forecaster.forecast(10, exog={"price": price[100:]})
    np.testing.assert_allclose(ahead.mean, 100 - 2 * price[100:], atol=0.7)
    assert (ahead.upper - ahead.lower).max() < 2.5
    whole = tg.forecast(x, 10, exog=price)
    apart = tg.forecast(x, 10, exog=price[:100], future_exog=price[100:])
    assert whole.mean.tolist() == apart.mean.tolist() == ahead.mean.tolist()


def test_missing_future_regressors_are_named():
    price = {"price": noise(50, seed=1)}
    forecaster = tg.Forecaster(noise(50), exog=price)
    with pytest.raises(tg.InputError, match=r"regressors are missing: forecast.*exog.*'price'"):
        forecaster.forecast(3)
    with pytest.raises(tg.InputError, match=r"regressors are missing: update.*exog.*'price'"):
        forecaster.update(1.0)
    with pytest.raises(tg.InputError, match="exog has 2 rows, but needs 3"):
        forecaster.forecast(3, exog={"price": [1, 2]})
    with pytest.raises(tg.InputError, match=r"'price'.*missing"):
        forecaster.forecast(2, exog={"price": [1, np.nan]})
    with pytest.raises(tg.InputError, match="future values of the regressors are missing"):
        tg.forecast(noise(50), 3, exog=price)


def test_a_value_of_low_weight_counts_for_little():
    walk = 50 + np.cumsum(noise(150))
    weights = np.where(np.arange(150) % 5 == 4, 0.01, 1.0)
    x = walk + np.where(weights < 1, 10 * noise(150, seed=1), 0)
    x[-1] = walk[-1] + 12
    ahead = tg.forecast(x, 1, weights=weights)
    assert ahead.mean[0] == pytest.approx(walk[-1], abs=3)
    assert ahead.stderr[0] < 3


def intermittent(seed, n, chance=0.15):
    rng = np.random.default_rng(seed)
    return (rng.random(n) < chance) * (1.0 + rng.poisson(19, n))


def test_intermittent_demand_gets_its_rate_whatever_the_last_value():
    rates = []
    for seed in range(60):
        x = intermittent(seed, 120)
        ahead = tg.forecast(x, 12)
        assert np.ptp(ahead.mean) < 1
        assert ahead.lower.max() == 0
        rates.append(ahead.mean.mean())
    assert np.mean(rates) == pytest.approx(3, rel=0.08)
    # The mean of all 120 values would be off by 0.68.
    assert np.std(rates) < 1.1


def test_demand_that_has_died_out_is_forecast_near_nothing():
    x = np.append(intermittent(0, 100, 0.4), np.zeros(60))
    assert tg.forecast(x, 5).mean.max() < 0.1 * x[:100].mean()


def test_zeros_before_a_launch_and_on_closed_days_are_no_intermittence():
    sales = np.random.default_rng(0).poisson(50, 210)
    launched = tg.forecast(np.append(np.zeros(100), sales[:40]), 5)
    assert 25 < launched.lower.min() < 50 < launched.upper.min()
    days = pd.date_range("2020-01-06", periods=210)
    week = tg.forecast(pd.Series(sales * (days.day_of_week < 5), days), 7)
    np.testing.assert_allclose(week.mean, [50] * 5 + [0, 0], atol=5)
    assert week.lower.iloc[:5].min() > 25


@pytest.mark.parametrize(
    ("x", "message"),
    [([np.nan] * 9, "no value"), ([1e200, 2e200], "rescale"), ([1e-200, 2e-200], "rescale")],
)
def test_what_cannot_be_forecast_is_refused(x, message):
    with pytest.raises(tg.InputError, match=message):
        tg.forecast(x, 1)
