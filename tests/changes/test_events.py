"""The search tells each event once, in the words and the units that an analyst would use."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import timegrain as tg

TIME = np.arange(200)


def noise(seed, n=200):
    return np.random.default_rng(seed).normal(size=n)


def lasting(shifts):
    return [shift for shift in shifts if shift.kind != "spike"]


def test_a_shift_has_the_level_on_either_side():
    x = 50 + noise(0) - 8 * (TIME >= 120)
    (shift,) = tg.find_shifts(x, transform=None)
    assert (shift.before, shift.after) == pytest.approx((x[:120].mean(), x[120:].mean()), abs=0.05)
    assert shift.magnitude == pytest.approx(shift.after - shift.before)
    assert shift.duration is None
    assert shift.decay is None


def test_on_the_log_scale_the_levels_are_in_the_units_of_the_series():
    x = np.where(TIME < 120, 100, 300) * np.exp(0.1 * noise(0))
    found = tg.find_shifts(x)
    (shift,) = found
    assert found.baseline.transform == "log"
    assert (shift.before, shift.after) == pytest.approx((x[:120].mean(), x[120:].mean()), rel=0.01)


def test_a_bend_has_the_slope_on_either_side():
    x = 0.5 * TIME - 0.8 * np.maximum(TIME - 110, 0) + noise(0)
    (shift,) = tg.find_shifts(x)
    assert shift.kind == "trend"
    assert (shift.before, shift.after) == pytest.approx((0.5, -0.3), abs=0.02)


def test_a_change_in_variance_has_the_deviation_on_either_side():
    (shift,) = tg.find_shifts(noise(0) * np.where(TIME < 100, 2, 8))
    assert shift.kind == "variance"
    assert (shift.before, shift.after) == pytest.approx((2, 8), rel=0.15)


def test_a_spike_has_the_expected_value_and_the_seen_one():
    x = 20 + noise(0)
    x[70] = 35
    (spike,) = tg.find_shifts(x)
    assert (spike.index, spike.duration, spike.decay) == (70, 1, None)
    assert spike.after == 35
    assert spike.before == pytest.approx(20, abs=0.7)


@pytest.mark.parametrize("duration", [2, 5, 12])
def test_a_held_change_is_one_entry_and_forecasts_ignore_it(duration):
    x = 20 + noise(1) - 7 * np.isin(TIME, range(170, 170 + duration))
    found = tg.find_shifts(x)
    (change,) = found
    assert (change.kind, change.index) == ("spike", 170)
    assert (change.duration, change.decay) == (duration, None)
    assert_allclose(found.fit.forecast(10).mean, 20, atol=0.5)


def test_a_fading_change_is_one_entry_and_forecasts_return_to_normal():
    time = np.arange(96)
    dip = 30 * (time >= 80) * 0.85 ** np.maximum(time - 80, 0)
    searches = [tg.find_shifts(100 + 2 * noise(seed, 96) - dip) for seed in range(10)]
    alone = [found[0] for found in searches if len(found) == 1]
    assert len(alone) >= 8
    assert {(change.kind, change.index) for change in alone} == {("spike", 80)}
    assert np.median([change.decay for change in alone]) == pytest.approx(0.85, abs=0.03)
    assert_allclose([found.fit.forecast(24).mean[-1] for found in searches], 100, atol=2)


def test_many_spikes_do_not_hide_each_other_or_a_step():
    x = noise(0) + 3 * (TIME >= 100)
    positions = list(range(7, 200, 13))
    positions[3] += 2
    positions[8] -= 4
    x[positions] += np.resize([9, -11, 14, 10, -9], len(positions))
    found = tg.find_shifts(x, period=1)
    assert [shift.index for shift in found if shift.kind == "spike"] == positions
    assert [(shift.kind, shift.index) for shift in lasting(found)] == [("level", 100)]


def test_a_long_spiky_signal_has_its_steps():
    rng = np.random.default_rng(7)
    starts = [10450, 11000, 11800, 12500, 13500, 14000]
    lengths = np.diff([0, *starts, 15000])
    levels = np.repeat([2000, 3200, 1700, 2600, 1500, 2800, 1900], lengths)
    deviations = np.repeat([350, 650, 350, 550, 320, 600, 380], lengths)
    x = levels + deviations * rng.normal(size=15000)
    x[rng.choice(15000, 70, replace=False)] += rng.gamma(3, 1200, 70)
    steps = [shift.index for shift in tg.find_shifts(x.clip(0)) if shift.kind == "level"]
    assert_allclose(steps, starts, atol=5, rtol=0)


def test_a_smooth_curve_is_no_staircase():
    curve = np.log(np.minimum(np.arange(1, 301), 150))
    searches = [tg.find_shifts(curve + 0.05 * noise(seed, 300)) for seed in range(5)]
    assert np.median([len(found) for found in searches]) <= 2
    assert np.median([sum(shift.kind == "level" for shift in found) for found in searches]) == 0


@pytest.mark.parametrize("seed", range(3))
def test_a_stuck_sensor_is_a_fall_in_volatility(seed):
    x = 5 + noise(seed, 300)
    x[100:160] = x[99]
    fall, rise = (shift for shift in tg.find_shifts(x) if shift.kind == "variance")
    assert (fall.index, fall.after) == (99, 0)
    assert (rise.index, rise.before) == (160, 0)
    assert "repeats one value" in fall.summary()


def test_intermittent_demand_is_steady():
    def demand(seed):
        rng = np.random.default_rng(seed)
        return (rng.random(200) < 0.1) * (1 + rng.poisson(3, 200))

    assert sum(len(tg.find_shifts(demand(seed))) > 0 for seed in range(20)) <= 3


def test_weights_show_a_fall_in_a_rate_with_unequal_traffic():
    def is_found(seed):
        rng = np.random.default_rng(seed)
        visits = 5 + np.round(rng.lognormal(6, 1.5, 200)).astype(int)
        orders = rng.binomial(visits, np.where(TIME < 100, 0.05, 0.04))
        found = tg.find_shifts(orders / visits, weights=visits)
        return any(shift.kind == "level" and abs(shift.index - 100) <= 20 for shift in found)

    assert sum(map(is_found, range(10))) >= 8


def test_a_seasonal_pattern_that_drifts_is_no_change():
    months = pd.date_range("2000", periods=240, freq="MS")
    share = np.linspace(0, 1, 240)

    def has_change(seed):
        rng = np.random.default_rng(seed)
        first, last = (np.resize(row - row.mean(), 240) for row in rng.normal(0, 4, (2, 12)))
        x = 100 + (1 - share) * first + share * last + rng.normal(size=240)
        return len(tg.find_shifts(pd.Series(x, months))) > 0

    assert sum(map(has_change, range(20))) <= 4


@pytest.mark.parametrize("kind", ["level", "trend", "variance"])
def test_one_kind_alone_keeps_to_alpha(kind):
    searches = [tg.find_shifts(noise(seed, 120), kinds=[kind], alpha=0.1) for seed in range(200)]
    assert np.mean([len(found) > 0 for found in searches]) <= 0.15


def test_the_level_before_a_fade_is_free_of_the_noise_in_its_first_value():
    x = 80 + tg.Arima().simulate(400, rng=1)
    x[200] = 78
    x[200:] += 8 * 0.9 ** np.arange(200)
    (shift,) = tg.find_shifts(x, transform=None).shifts
    assert (shift.index, shift.decay is not None) == (200, True)
    assert shift.before == pytest.approx(80, abs=0.3)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("value", "start", "expected"), [(130, 80, 108), (80, 81, 100)])
def test_a_spike_on_a_step_departs_from_the_nearer_level(seed, value, start, expected):
    x = 100 + noise(seed) + 8 * (TIME >= 80)
    x[80] = value
    near = {shift.kind: shift for shift in tg.find_shifts(x) if 78 < shift.index < 83}
    assert (near["spike"].index, near["level"].index) == (80, start)
    assert near["spike"].before == pytest.approx(expected, abs=1.5)
    assert near["level"].interval[0] <= 80 < 81 <= near["level"].interval[1]


def test_a_series_without_negative_values_has_no_negative_level():
    season = 3 * np.sin(2 * np.pi * TIME / 12)
    months = pd.date_range("2000-01", periods=len(TIME), freq="MS")
    levels = []
    for seed in range(8):
        x = np.where((TIME >= 100) & (TIME < 140), 0, 30 + season + 0.4 * noise(seed).cumsum())
        found = tg.find_shifts(pd.Series(x, months), transform=None)
        for shift in found:
            if shift.kind in ("level", "spike"):
                assert shift.magnitude == pytest.approx(shift.after - shift.before)
                levels += [shift.before, shift.after]
    assert min(levels) == 0
