"""A monitor allows for what its history cannot rule out, and for outliers."""

import pickle

import numpy as np
import pandas as pd
import pytest

import timegrain as tg

AIRLINE = tg.Arima(d=1, ma=[-0.4], seasonal_d=1, seasonal_ma=[-0.6], period=12)
STEPS = np.arange(600)


def alarms(monitor, values):
    return [alarm for alarm in map(monitor.update, values) if alarm]


@pytest.mark.parametrize(
    ("make", "period"),
    [
        (lambda seed: tg.Arima(d=1).simulate(600, rng=seed), None),
        (lambda seed: tg.Arima([0.5]).simulate(600, rng=seed) + STEPS / 60, None),
        (lambda seed: AIRLINE.simulate(600, rng=seed), 12),
        (lambda seed: np.exp(STEPS / 500 + 0.05 * tg.Arima().simulate(600, rng=seed)), None),
    ],
    ids=["random walk", "faint trend", "airline", "growth"],
)
def test_a_history_that_misleads_raises_few_false_alarms(make, period):
    """A monitor that trusts its selected model has an alarm in over a third of each of these."""
    n_alarmed = 0
    for seed in range(50):
        x = make(seed)
        n_alarmed += bool(alarms(tg.Monitor(x[:100], period=period, horizon=500), x[100:]))
    assert n_alarmed <= 6


def test_a_selected_model_still_sees_a_shift():
    first_alarms = []
    for seed in range(30):
        x = tg.Arima([0.5]).simulate(200, rng=seed) + 4 * (STEPS[:200] >= 150)
        first_alarms += alarms(tg.Monitor(x[:100], horizon=500), x[100:])[:1]
    assert sum(alarm.detected_at >= 150 for alarm in first_alarms) >= 28
    assert np.median([alarm.detected_at - 150 for alarm in first_alarms]) <= 10
    assert np.median([alarm.index for alarm in first_alarms]) == 150
    assert np.median([alarm.magnitude for alarm in first_alarms]) == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize("outliers", ["extreme", "all", "ignore"])
@pytest.mark.parametrize(
    ("model", "orders"),
    [
        (tg.Arima([0.7]), {}),
        (tg.Arima(d=1, ma=[-0.5]), {"order": (0, 1, 1)}),
        (AIRLINE, {"order": (0, 1, 1), "seasonal_order": (0, 1, 1, 12)}),
    ],
    ids=["selected", "differenced", "airline"],
)
def test_an_outlier_leaves_the_monitor_as_a_gap_would(model, orders, outliers):
    x = model.simulate(260, rng=2) + 40 * (STEPS[:260] >= 215)
    with_gap = tg.Monitor(x[:200], horizon=100, outliers=outliers, **orders)
    with_outlier = pickle.loads(pickle.dumps(with_gap))
    expected = alarms(with_gap, np.where(STEPS[200:260] == 205, np.nan, x[200:]))
    raised = alarms(with_outlier, np.where(STEPS[200:260] == 205, 1e4, x[200:]))
    if outliers != "ignore":
        lone = raised.pop(0)
        assert (lone.detected_at, lone.is_lone) == (205, True)
        assert "may be an outlier" in lone.summary()
    assert raised == expected
    # The step ten values later is seen, at once or when it has lasted.
    assert raised[0].detected_at == (216 if outliers == "ignore" else 215)
    assert with_outlier.alarm == with_gap.alarm


def test_a_lone_alarm_is_confirmed_if_the_change_lasts():
    x = tg.Arima([0.3]).simulate(210, rng=0) + 30 * (STEPS[:210] >= 205)
    monitor = tg.Monitor(x[:200], horizon=100)
    (lone,) = alarms(monitor, x[200:206])
    assert lone.is_lone
    assert lone.to_dict()["is_lone"] is True
    # It waits through a restart and a gap.
    monitor = pickle.loads(pickle.dumps(monitor))
    assert alarms(monitor, [None, *x[207:]]) == []
    confirmed = monitor.alarm
    assert (confirmed.kind, confirmed.index, confirmed.is_lone) == ("level", 205, False)
    assert confirmed.detected_at == lone.detected_at
    assert confirmed.magnitude == pytest.approx(30, rel=0.2)


@pytest.mark.parametrize("size", [30, 1e9])
def test_a_huge_step_does_not_hide_the_next(size):
    x = (
        tg.Arima([0.3]).simulate(400, rng=0)
        + size * (STEPS[:400] >= 205)
        + 6 * (STEPS[:400] >= 300)
    )
    first, second = alarms(tg.Monitor(x[:200], horizon=200, period=12), x[200:])
    assert (first.kind, first.index, second.index) == ("level", 205, 300)


def test_heavy_tails_excuse_a_value_unless_all_outliers_are_wanted():
    history = np.random.default_rng(0).standard_t(4, 300)
    later = [0.0, 7 * history.std(), 0.0]
    assert alarms(tg.Monitor(history, horizon=500), later) == []
    (alarm,) = alarms(tg.Monitor(history, horizon=500, outliers="all"), later)
    assert alarm.detected_at == 301


def test_its_errors_are_those_of_its_model_once_the_rivals_have_faded():
    x = pd.Series(tg.Arima([0.5]).simulate(3200, rng=0))
    monitor = tg.Monitor(x[:3000], horizon=500)
    assert alarms(monitor, x[3000:]) == []
    errors = np.roll(monitor._snapshot()["knowledge"]["recent"], -3000)[:200]
    expected = monitor.model.residuals(x, standardized=True)[3000:]
    np.testing.assert_allclose(errors, expected, atol=0.05)
