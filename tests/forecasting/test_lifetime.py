"""A forecaster's updates, its files and its pickles."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

import timegrain as tg

DAYS = pd.date_range("2021-01-04", periods=420, tz="Europe/Paris")
SALES = pd.Series(
    np.exp(
        tg.Arima(d=1, sigma2=4e-4).simulate(420, rng=0) + 4 + np.resize([0] * 5 + [-1, -1], 420)
    ),
    DAYS,
    name="sales",
)
STEADY = tg.Arima(mean=100).simulate(300, rng=0)


def figures(forecaster, steps=15):
    ahead = forecaster.forecast(steps)
    return np.array([ahead.mean, ahead.stderr, ahead.lower, ahead.upper])


def test_values_one_by_one_or_together_give_the_same():
    new = SALES[400:].copy()
    new.iloc[[3, 9, 10, 11]] *= 3
    new.iloc[5] = np.nan
    first = tg.Forecaster(SALES[:400])
    before = figures(first)
    stepwise = first
    for value in new:
        stepwise = stepwise.update(value)
    together = first.update(new.dropna())
    np.testing.assert_array_equal(figures(stepwise), figures(together))
    assert (first.position, stepwise.position, together.position) == (400, 420, 420)
    assert together.forecast(1).mean.index[0] == pd.Timestamp("2022-02-28", tz="Europe/Paris")
    np.testing.assert_array_equal(figures(first), before)


def test_updates_forecast_much_as_a_new_fit_does():
    updated = tg.Forecaster(SALES[:360]).update(SALES[360:]).forecast(14)
    refitted = tg.forecast(SALES, 14)
    np.testing.assert_allclose(updated.mean, refitted.mean, rtol=0.02)
    np.testing.assert_allclose(updated.stderr, refitted.stderr, rtol=0.25)


def test_a_new_spike_is_passed_over_and_a_new_shift_is_followed():
    forecaster = tg.Forecaster(STEADY[:200])
    assert forecaster.update([130]).forecast(5).mean == pytest.approx(100, abs=1)
    assert forecaster.update([130, 100]).forecast(5).mean == pytest.approx(100, abs=0.5)
    assert forecaster.update([130, 131, 129]).forecast(50).mean == pytest.approx(130, abs=0.5)


@pytest.mark.parametrize("size", [-3, 2])
def test_a_shift_too_small_to_be_an_outlier_is_followed_too(size):
    later = tg.Forecaster(STEADY[:200]).update(STEADY[200:230] + size)
    assert later.forecast(5).mean == pytest.approx(100 + size, abs=0.7)


def test_updates_stay_near_a_noisy_series_that_falls_to_new_lows():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        x = np.exp(np.linspace(9.5, 7.5, 60) + rng.normal(0, np.linspace(0.2, 1, 60)))
        later = tg.Forecaster(x[:45], transform="log").update(x[45:])
        assert later.forecast(12).mean.max() < x.max()


def test_intervals_follow_a_new_volatility():
    later = tg.Forecaster(STEADY[:200]).update(100 + 10 * (STEADY[200:260] - 100))
    assert 6 < later.forecast(1).stderr[0] < 15


def test_a_zero_is_taken_under_a_logarithm_that_the_user_never_asked_for():
    chosen = tg.Forecaster(SALES)
    assert chosen.baseline.transform == "log"
    usual = chosen.update(np.nan).forecast(3).mean
    np.testing.assert_allclose(chosen.update(0).forecast(3).mean, usual, rtol=0.15)
    assert (chosen.update([0] * 7).forecast(3).mean < 0.02 * usual.max()).all()
    with pytest.raises(tg.InputError, match="logarithm needs values above zero"):
        tg.Forecaster(SALES, transform="log").update(0)
    with pytest.raises(tg.InputError, match="logarithm needs values above zero"):
        chosen.update(-1)


def test_a_negative_value_lifts_the_floor_unless_the_user_set_it():
    x = np.abs(STEADY - 100)
    assert tg.Forecaster(x, transform=None).update(-0.1).forecast(1).lower[0] < 0
    kept = tg.Forecaster(x, transform=None, nonnegative=True)
    assert kept.update(-0.1).forecast(1).lower[0] == 0


def test_its_size_does_not_grow():
    once = tg.Forecaster(STEADY).update(100.0)
    often = once.update(np.resize(STEADY, 3000))
    assert len(pickle.dumps(often)) < len(pickle.dumps(once)) + 100


def test_a_fit_tells_its_position_with_gaps_and_differences():
    fit = tg.fit(SALES[:100].drop(DAYS[40]), (0, 1, 1))
    assert (fit.position, fit.nobs) == (100, 98)
    assert fit.update([np.nan, 50]).position == 102
    assert fit.compact().update(SALES[103:105]).position == 105


def with_changes(index):
    x = STEADY[:120].copy()
    x[60:] += 6
    x[-1] += 9
    return x if index is None else pd.Series(x, index)


SERIES = {
    "zoned days": SALES,
    "array": with_changes(None),
    "months": with_changes(pd.period_range("2000-01", periods=120, freq="M")),
    "dates": with_changes([datetime.date(1900 + year, 1, 1) for year in range(120)]),
    "words": with_changes([f"w{t}" for t in range(120)]),
    "two levels": with_changes(pd.MultiIndex.from_product([range(10), range(12)])),
    "demand": (STEADY > 101) * 4.0,
    "one value": [3.0],
}


@pytest.mark.parametrize("x", SERIES.values(), ids=SERIES)
def test_a_file_and_a_pickle_go_on_exactly(x, tmp_path):
    new = [104.0, 140.0, np.nan, 141.0]
    for forecaster in (tg.Forecaster(x), tg.Forecaster(x).update(new[:2])):
        tg.save(forecaster, tmp_path / "forecaster.json")
        for copy in (tg.load(tmp_path / "forecaster.json"), pickle.loads(pickle.dumps(forecaster))):
            assert copy.summary() == forecaster.summary()
            assert copy.shifts == forecaster.shifts
            assert copy.forecast(3).to_dict() == forecaster.forecast(3).to_dict()
            np.testing.assert_array_equal(
                figures(copy.update(new)), figures(forecaster.update(new))
            )


def test_a_pickled_total_gives_further_totals_and_quantiles():
    weeks = tg.forecast(SALES, 28).aggregate(7)
    copy = pickle.loads(pickle.dumps(weeks))
    assert copy.aggregate(2).quantile(0.9).equals(weeks.aggregate(2).quantile(0.9))
