"""A monitor measures each new value against the baseline of its history."""

import pickle

import numpy as np
import pandas as pd
import pytest

import timegrain as tg

HOURS = pd.date_range("2021-02-01", periods=24 * 70, freq="h", tz="Europe/Paris")
N_HISTORY = 24 * 42
IS_BUSY = (HOURS.hour >= 8) & (HOURS.hour < 18) & (HOURS.day_of_week < 5)


def load(seed):
    """It keeps to the local clock, which goes forward two weeks after the history."""
    noise = tg.Arima([0.4], sigma2=0.03**2).simulate(len(HOURS), rng=seed)
    return pd.Series(200 * np.exp(0.7 * IS_BUSY + noise), HOURS)


def alarms(monitor, values):
    return [alarm for alarm in map(monitor.update, values) if alarm]


def test_seasons_and_a_clock_change_raise_no_alarm():
    alarmed = 0
    for seed in range(30):
        y = load(seed)
        monitor = tg.Monitor(y[:N_HISTORY], horizon=len(y) - N_HISTORY, transform="auto")
        alarmed += bool(alarms(monitor, y[N_HISTORY:]))
    assert (monitor.baseline.transform, monitor.baseline.periods) == ("log", (24, 168))
    assert len(monitor.baseline.components["week"]) == N_HISTORY
    assert alarmed <= 4


def test_a_step_is_in_the_units_of_the_series():
    y = load(0) * np.where(np.arange(len(HOURS)) >= 1200, 1.25, 1)
    monitor = tg.Monitor(y[:N_HISTORY], horizon=700, kinds=["level"], transform="log")
    alarm = alarms(monitor, y[N_HISTORY:])[0]
    assert (alarm.kind, alarm.index) == ("level", 1200)
    assert alarm.magnitude == pytest.approx(0.25 * 200 * np.exp(0.7 * IS_BUSY.mean()), rel=0.3)


@pytest.mark.parametrize("way", ["save", "pickle"])
def test_a_restarted_monitor_keeps_its_place_in_the_seasons(way, tmp_path):
    y = load(1) * np.where(np.arange(len(HOURS)) >= 1500, 1.2, 1)
    history = y[:N_HISTORY].drop(HOURS[100:105])
    uninterrupted = tg.Monitor(history, horizon=700, transform="log")
    restarted = tg.Monitor(history, horizon=700, transform="log")
    for t, value in enumerate(y[N_HISTORY:]):
        if t % 101 == 0 and way == "save":
            tg.save(restarted, tmp_path / "monitor.json")
            restarted = tg.load(tmp_path / "monitor.json")
        elif t % 101 == 0:
            restarted = pickle.loads(pickle.dumps(restarted))
        assert restarted.update(value) == uninterrupted.update(value)
    assert restarted.alarm.index == pytest.approx(1495, abs=2)
    assert restarted.baseline.summary() == uninterrupted.baseline.summary()


def test_a_holiday_raises_no_alarm():
    days = pd.date_range("2021-01-01", "2024-12-31")
    is_closed = days.strftime("%m-%d").isin(["07-04", "12-25"])
    y = pd.Series(100 - 60 * is_closed + np.random.default_rng(0).normal(0, 3, len(days)), days)
    assert not alarms(tg.Monitor(y[:"2023"], horizon=366, holidays="US"), y["2024":])
    assert alarms(tg.Monitor(y[:"2023"].mask(is_closed[:-366]), horizon=366), y["2024":])


def test_business_days_that_skip_unknown_holidays_keep_their_week_in_the_noise():
    days = pd.bdate_range("2022-01-03", "2023-12-29")
    days = days[~days.strftime("%m-%d").isin(["07-04", "12-26", "01-02", "11-24"])]
    week = np.array([110, 100, 100, 100, 93])
    y = pd.Series(week[days.day_of_week] + np.random.default_rng(0).normal(0, 5, len(days)), days)
    monitor = tg.Monitor(y[:300], horizon=300)
    assert monitor.baseline.periods == ()
    assert not alarms(monitor, y[300:])
    assert tg.Monitor(y[:300], horizon=300, period=5).baseline.periods == (5,)


def test_a_quiet_day_with_its_weight_raises_no_alarm():
    rng = np.random.default_rng(0)
    visits = np.where(np.arange(400) < 300, rng.integers(4000, 6000, 400), 200)
    rates = rng.binomial(visits, 0.1) / visits
    weighted = tg.Monitor(rates[:200], horizon=200, weights=visits[:200])
    later = zip(rates[200:], visits[200:], strict=True)
    assert not any(weighted.update(rate, weight=weight) for rate, weight in later)
    assert weighted.update(0.9, weight=0) is None
    assert weighted.update(0.2, weight=5000)
    assert alarms(tg.Monitor(rates[:200], horizon=200), rates[200:])


def test_a_refused_value_changes_nothing():
    monitor = tg.Monitor(load(0)[:N_HISTORY], horizon=10, transform="log")
    with pytest.raises(tg.InputError, match="logarithm needs values above zero"):
        monitor.update(0.0)
    with pytest.raises(tg.InputError, match=r"weight must be .* not negative"):
        monitor.update(200.0, weight=-1)
    assert monitor.position == N_HISTORY
