"""Steps, bends, seasons and wandering can imitate each other, and the search tells them apart."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import timegrain as tg

SEEDS = range(10)


def noise(seed, n):
    return np.random.default_rng(seed).normal(size=n)


def starts(shifts, kind):
    return [shift.index for shift in shifts if shift.kind == kind]


def n_right(signal, levels=(), bends=(), reach=0):
    """In how many of the seeded series the lasting changes in the mean are exactly these."""

    def agree(found, true):
        return len(found) == len(true) and np.allclose(found, true, rtol=0, atol=reach)

    searches = [tg.find_shifts(signal + noise(seed, len(signal))) for seed in SEEDS]
    return sum(
        agree(starts(found, "level"), levels) and agree(starts(found, "trend"), bends)
        for found in searches
    )


def test_a_rise_between_two_flat_stretches_has_two_bends():
    signal = 0.4 * np.clip(np.arange(240) - 80, 0, 80)
    assert n_right(signal, bends=[81, 161], reach=4) >= 8


def test_a_bend_after_a_step_is_not_left_to_a_second_difference():
    time = np.arange(90)
    signal = 9 * (time >= 30) + np.maximum(time - 60, 0)
    assert n_right(signal, levels=[30], bends=[61], reach=2) >= 8


def test_a_gentle_slope_in_a_long_series_is_no_staircase():
    signal = 0.01 * np.maximum(np.arange(2000) - 1300, 0)
    assert n_right(signal, bends=[1301], reach=40) >= 8


@pytest.mark.parametrize(
    ("heights", "length"),
    [(6 * np.arange(8), 20), (3 * (np.arange(20) % 2), 100)],
    ids=["stairs", "up and down"],
)
def test_evenly_spaced_steps_without_dates_are_no_season(heights, length):
    true = length * np.arange(1, len(heights))
    assert n_right(np.repeat(heights, length), levels=true, reach=3) >= 8


def test_a_late_step_after_which_growth_slows_is_not_told_as_fading():
    time = np.arange(140)
    signal = 0.5 * time + 12 * (time >= 105) - 0.3 * np.maximum(time - 105, 0)
    for seed in SEEDS:
        assert 105 in starts(tg.find_shifts(signal + noise(seed, 140)), "level")


def test_a_fall_that_is_nearly_made_up_in_a_wandering_series_is_one_temporary_change():
    x = noise(0, 200).cumsum()
    x[100:] -= 40
    x[106:] += 33
    (dip,) = tg.find_shifts(x)
    assert (dip.kind, dip.index, dip.duration) == ("spike", 100, 6)
    assert dip.magnitude == pytest.approx(-40, abs=3)
    assert starts(tg.find_shifts(x, kinds=["level"]), "level") == [100, 106]


def test_a_deep_dip_does_not_cost_a_growing_series_its_logarithm():
    time = np.arange(130)
    x = 100 * np.exp(0.003 * time + 0.2 * noise(0, 130) - 1.5 * (time // 4 == 22))
    found = tg.find_shifts(x)
    assert found.baseline.transform == "log"
    assert [(shift.index, shift.duration) for shift in found] == [(88, 4)]


def test_a_smooth_long_series_with_seasons_gets_no_change():
    airline = tg.Arima(d=1, ma=[-0.4], seasonal_d=1, seasonal_ma=[-0.6], period=12)
    # Its search starts from 200 steps, whose regression must stay stable.
    x = airline.simulate(2000, rng=np.random.default_rng([34, 2000]))
    assert len(tg.find_shifts(x, period=12)) == 0


def test_a_burst_that_recurs_ten_times_is_a_season():
    found = tg.find_shifts(noise(0, 500) + 8 * (np.arange(500) % 50 // 3 == 7))
    assert found.baseline.periods == (50,)
    assert not starts(found, "level")


def test_a_spike_within_a_long_temporary_change_is_another_event():
    x = noise(1, 3000)
    x[1000:1060] += 3
    x[1030] += 12
    held, spike = tg.find_shifts(x)
    assert (held.index, held.duration, spike.index, spike.duration) == (1000, 60, 1030, 1)
    assert (held.magnitude, spike.magnitude) == pytest.approx((3, 12), rel=0.2)


def test_the_sizes_of_many_changes_are_those_of_generalised_least_squares():
    time = np.arange(400)
    steps = [60, 130, 210, 330]
    x = tg.Arima([0.4]).simulate(400, rng=0) + (time[:, None] >= steps) @ [9, -12, 8, 10]
    found = tg.find_shifts(x, (1, 0, 0))
    assert [shift.index for shift in found] == steps

    precision = np.linalg.inv(found.fit.model.ar[0] ** np.abs(time[:, None] - time))
    design = np.column_stack([np.ones(400), time[:, None] >= steps])
    sizes = np.linalg.solve(design.T @ precision @ design, design.T @ precision @ x)[1:]
    assert_allclose([shift.magnitude for shift in found], sizes, atol=0.01)
