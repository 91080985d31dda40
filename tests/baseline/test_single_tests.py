"""The tests for one change see through a baseline, and report in the units of the series."""

import pickle

import numpy as np
import pandas as pd
import pytest

import timegrain as tg

DAYS = pd.date_range("2020-01-01", periods=1200)
POSITIONS = np.arange(1200)
WEEK = np.array([0, -0.02, -0.01, 0.01, 0.08, 0.15, -0.21])
NORMAL = (
    WEEK[DAYS.day_of_week]
    + 0.2 * np.cos(2 * np.pi * POSITIONS / 365.25)
    - 1.0 * (DAYS.strftime("%m-%d") == "12-25")
)


def noise(seed):
    return tg.Arima([0.3], sigma2=0.03**2).simulate(1200, rng=seed)


def test_a_step_among_seasons_gaps_and_a_regressor():
    price = np.random.default_rng(1).normal(size=1200)
    logs = NORMAL + 0.1 * (POSITIONS >= 700) - 0.05 * price + noise(0)
    kept = POSITIONS % 50 != 3
    y = pd.Series(1000 * np.exp(logs), DAYS)[kept]
    test = tg.level_shift(y, exog=price[kept], transform="log", holidays="US", reps=99)
    assert test.reject
    assert abs((test.label - DAYS[700]).days) <= 2
    assert test.magnitude == pytest.approx(1000 * np.expm1(0.1), rel=0.15)
    assert 0.01 < test.stderr / test.magnitude < 0.1
    assert test.baseline.periods == (7, 365.25)
    assert test.baseline.components["week"].index.equals(y.index)
    assert "Baseline: log, week, year, holidays." in test.summary()
    assert test.to_dict()["baseline"]["transform"] == "log"
    assert pickle.loads(pickle.dumps(test)).baseline.to_dict() == test.baseline.to_dict()


@pytest.mark.parametrize("test", [tg.level_shift, tg.variance_shift])
def test_seasons_and_holidays_are_no_change(test):
    with_seasons = sum(test(pd.Series(NORMAL + noise(s), DAYS), reps=99).reject for s in range(40))
    noise_alone = sum(test(noise(seed), reps=99).reject for seed in range(40))
    assert with_seasons <= noise_alone + 2


@pytest.mark.parametrize("test", [tg.level_shift, tg.variance_shift])
@pytest.mark.parametrize("options", [{"order": (1, 0, 0)}, {"model": tg.Arima([0.3])}])
def test_a_transform_tests_the_transformed_series(test, options):
    logs = noise(0)[:200] + 0.05 * (POSITIONS[:200] >= 120)
    ours = test(np.exp(logs), transform="log", **options)
    by_hand = test(logs, **options)
    assert ours.statistic == pytest.approx(by_hand.statistic)
    assert (ours.index, ours.pvalue) == (by_hand.index, by_hand.pvalue)
    assert (ours.baseline.transform, by_hand.baseline.transform) == ("log", None)


def test_a_known_model_describes_what_stated_seasons_leave():
    y = WEEK[POSITIONS % 7] + noise(0) + 0.03 * (POSITIONS >= 500)
    test = tg.level_shift(y, model=tg.Arima([0.3]), period=(7,))
    assert test.baseline.periods == (7,)
    assert test.magnitude == pytest.approx(0.03, abs=0.006)


def test_weights_give_the_weighted_difference_of_means():
    rng = np.random.default_rng(0)
    visits = np.round(np.exp(rng.normal(6, 1.5, 200))) + 5
    rates = rng.binomial(visits.astype(int), np.where(POSITIONS[:200] < 120, 0.2, 0.21)) / visits
    test = tg.level_shift(rates, model=tg.Arima(), weights=visits, at=120)
    before = np.average(rates[:120], weights=visits[:120])
    assert test.magnitude == pytest.approx(np.average(rates[120:], weights=visits[120:]) - before)
    assert test.reject


def test_a_change_of_traffic_is_no_change_of_variance():
    visits = np.where(POSITIONS[:300] < 150, 4000, 200)
    each = np.random.default_rng(0).binomial(visits, 0.1, (60, 300)) / visits
    assert all(tg.variance_shift(rates, reps=99).reject for rates in each)
    assert sum(tg.variance_shift(rates, weights=visits, reps=99).reject for rates in each) <= 7


def test_fine_values_take_no_baseline():
    fine = np.exp(noise(0))
    with pytest.raises(tg.InputError, match="fine and sum_squares take no transform"):
        tg.variance_shift(tg.aggregate(fine, 4), span=4, fine=fine, transform="log")
