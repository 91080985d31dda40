"""The monitor, which watches new values for a change as they come."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import timegrain as tg
from strategies import hows, seeds

AR = tg.Arima([0.5], mean=10)


def alarms(monitor, values):
    """Feed the values to the monitor, and return the alarms that they raise."""
    return [alarm for alarm in map(monitor.update, values) if alarm]


@settings(max_examples=12)
@given(seeds, hows)
@pytest.mark.parametrize(
    ("order", "seasonal", "span"),
    [
        ((1, 0, 1), None, 1),
        ((0, 1, 1), (0, 1, 1, 4), 1),
        ((1, 0, 0), None, 3),
        ((2, 1, 0), None, 1),
    ],
)
def test_its_errors_are_those_of_the_whole_series(order, seasonal, span, seed, how):
    d = 0 if order in [(1, 0, 0), (1, 0, 1)] else 1
    model = tg.Arima([0.6], d, [0.3], mean=2)
    x = tg.aggregate(model.simulate(250 * span, rng=seed), span, how)
    x[[20, 130, 131, 200]] = np.nan
    monitor = tg.Monitor(x[:100], order, seasonal_order=seasonal, span=span, how=how, horizon=5)
    alarms(monitor, x[100:])
    expected = monitor.model.residuals(x, span=span, how=how, standardized=True)
    np.testing.assert_allclose(
        monitor._snapshot()["knowledge"]["recent"][100:250], expected[100:], atol=1e-7
    )


def share_with_alarm(monitors, continuations):
    pairs = zip(monitors, continuations, strict=True)
    return np.mean([len(alarms(monitor, values)) > 0 for monitor, values in pairs])


@pytest.mark.parametrize("ar", [0, 0.8])
def test_false_alarms_and_power(ar):
    series = [tg.Arima([ar]).simulate(250, rng=seed) for seed in range(400)]
    monitors = [tg.Monitor(x[:100], (1, 0, 0), horizon=150, rng=i) for i, x in enumerate(series)]
    copies = pickle.loads(pickle.dumps(monitors))
    unchanged = [x[100:] for x in series]
    shifted = [x[100:] + 1 / (1 - ar) for x in series]
    assert 0.01 < share_with_alarm(monitors, unchanged) < 0.08
    assert share_with_alarm(copies, shifted) > 0.9


def test_it_dates_and_sizes_each_change_once():
    x = AR.simulate(900, rng=4)
    x[300:] += 6
    x[600:] = 16 + (x[600:] - 16) / 5
    monitor = tg.Monitor(x[:200], (1, 0, 0), horizon=500)
    level, variance = alarms(monitor, x[200:])
    assert level.kind == "level"
    assert level.index == 300
    assert level.magnitude == pytest.approx(6, abs=1.5)
    assert variance.kind == "variance"
    assert variance.index == pytest.approx(600, abs=5)
    assert variance.magnitude == pytest.approx(0.2, abs=0.08)
    assert monitor.alarm == variance
    assert monitor.position == 900
    assert monitor.remaining == 0
    assert "volatility changed" in monitor.summary()
    assert monitor.to_dict()["alarm"]["kind"] == "variance"
    level_only = tg.Monitor(x[:200], (1, 0, 0), horizon=500, kinds="level")
    assert alarms(level_only, x[200:])[0].index == 300


def test_a_jump_in_a_random_walk_and_a_stuck_value():
    walk = tg.Arima(d=1).simulate(300, rng=0) + 30 * (np.arange(300) >= 250)
    (alarm,) = alarms(tg.Monitor(walk[:200], horizon=500), walk[200:])
    assert alarm.kind == "level"
    assert alarm.index == 250
    assert alarm.detected_at == 250
    monitor = tg.Monitor(AR.simulate(100, rng=0), (1, 0, 0), horizon=500)
    assert alarms(monitor, [10.0] * 2000)[0].kind == "variance"
    assert alarms(monitor, [10.0] * 2000) == []
    assert monitor.update(11)


def test_bad_values_change_nothing_and_memory_is_bounded():
    monitor = tg.Monitor(AR.simulate(100, rng=0), (1, 0, 0), horizon=10**9)
    before = pickle.dumps(monitor)
    for value in (np.inf, 1e308, 10**400, "1", [1.0], 1j):
        with pytest.raises(tg.InputError, match="value"):
            monitor.update(value)
    assert pickle.dumps(monitor) == before
    gaps_and_numbers = [None, np.nan, pd.NA, np.ma.masked, 10, np.float32(10), np.array(10.0)]
    assert alarms(monitor, [*gaps_and_numbers, *AR.simulate(50_000, rng=1)]) == []
    assert len(pickle.dumps(monitor)) < len(before) + 20


def test_positions_count_the_rows_given():
    history = pd.Series(AR.simulate(100, rng=0), pd.date_range("2020", periods=100))
    monitor = tg.Monitor(history.drop(history.index[10:15]), (1, 0, 0), horizon=9)
    assert monitor.update(1e3).detected_at == 95
    assert monitor.remaining == 8
