"""The single tests and the panel scan on series with spikes, counts and rounded readings."""

import numpy as np
import pandas as pd
import pytest

import timegrain as tg
from twins import shifts as twin

AR = tg.Arima([0.5])
ORDER = (1, 0, 0)
N = 200


def with_spike(x, where, height=12):
    spiked = x.copy()
    spiked[where] += height
    return spiked


def share_rejected(test, make, count, order=ORDER):
    series = (make(np.random.default_rng(seed)) for seed in range(count))
    return np.mean([test(x, order, reps=39, rng=seed).reject for seed, x in enumerate(series)])


@pytest.mark.parametrize("where", [0, 70, N - 1, slice(N - 2, N), slice(70, 74)], ids=str)
@pytest.mark.parametrize("test", [tg.level_shift, tg.variance_shift])
def test_a_spike_raises_no_false_alarms(test, where):
    assert share_rejected(test, lambda rng: with_spike(AR.simulate(N, rng=rng), where), 150) < 0.11


@pytest.mark.parametrize("order", [ORDER, None])
@pytest.mark.parametrize("height", [12, -1e3, 1e7])
@pytest.mark.parametrize("where", [0, 40, N - 1])
def test_a_spike_hides_no_step(where, height, order):
    x = AR.simulate(N, rng=0) + 3 * (np.arange(N) >= 120)
    clean = tg.level_shift(x, order, reps=99)
    spiked = tg.level_shift(with_spike(x, where, height), order, reps=99)
    assert spiked.reject is True
    assert spiked.index == clean.index
    assert spiked.magnitude == pytest.approx(clean.magnitude, abs=0.1)


def test_a_spike_hides_no_change_in_variance():
    x = tg.Arima().simulate(N, rng=0) * np.repeat([1, 2], N // 2)
    clean = tg.variance_shift(x, reps=99)
    spiked = tg.variance_shift(with_spike(x, 30, 40), reps=99)
    assert spiked.reject is True
    assert spiked.index == clean.index
    assert spiked.magnitude == pytest.approx(clean.magnitude, rel=0.05)


def test_setting_a_spike_aside_is_like_giving_it_a_regressor():
    x = with_spike(AR.simulate(N, rng=0) + 2 * (np.arange(N) >= 120), 40)
    test = tg.level_shift(x, ORDER, reps=0)
    pulse = np.arange(N) == 40
    without_step = twin.free_ar1(x, [pulse])
    with_step = twin.free_ar1(x, [pulse, np.arange(N) >= test.index])
    likelihood_ratio = 2 * (with_step.loglike - without_step.loglike)
    assert test.statistic**2 == pytest.approx(likelihood_ratio, rel=0.02)
    assert test.magnitude == pytest.approx(with_step.beta[-1], rel=0.01)


@pytest.mark.parametrize("options", [{"model": AR}, {"order": ORDER, "method": "classic"}])
def test_a_given_model_and_the_classic_method_keep_every_value(options):
    x = with_spike(AR.simulate(N, rng=0), N - 1)
    assert tg.level_shift(x, reps=0, **options).index == N - 1


@pytest.mark.parametrize(("length", "height"), [(3, 12), (6, 3), (10, 2)])
def test_a_recent_shift_is_not_taken_for_spikes(length, height):
    def make(rng):
        return with_spike(rng.normal(size=N), slice(N - length, N), height)

    assert share_rejected(tg.level_shift, make, 60) > 0.85


def test_a_shift_in_the_last_value_can_be_tested_by_its_date():
    x = with_spike(AR.simulate(N, rng=0), N - 1)
    test = tg.level_shift(x, ORDER, at=N - 1, reps=99)
    assert test.reject is True
    assert test.magnitude == pytest.approx(12, abs=3)


def test_a_volatile_stretch_is_not_taken_for_spikes():
    def make(rng):
        return rng.normal(size=N) * np.where(np.arange(N) < 160, 1, 3)

    assert share_rejected(tg.variance_shift, make, 100) > 0.75


def test_unequal_weights_make_no_spikes():
    weights = np.resize([1.0, 1, 1, 20, 20, 20, 20, 20, 20, 20, 1, 1], 240)
    ratios = []
    for seed in range(40):
        noise = np.random.default_rng(seed).normal(size=(2, 240))
        x = noise[0].cumsum() + noise[1] * np.sqrt(20 / weights - 1)
        tested = tg.level_shift(x, (0, 1, 0), weights=weights, reps=0).model
        ratios.append(tested.sigma2 / tg.fit(x, (0, 1, 0), weights=weights).model.sigma2)
    assert np.mean(np.isclose(ratios, 1)) > 0.8


@pytest.mark.parametrize("where", [0, 20, 49])
def test_a_constant_with_one_spike_has_no_step(where):
    test = tg.level_shift(with_spike(np.ones(50), where), reps=99)
    assert (test.statistic, test.magnitude, test.pvalue) == (0, 0, 1)


DISCRETE = {
    "rare counts": lambda rng: rng.poisson(0.1, N),
    "counts": lambda rng: rng.poisson(3, N),
    "many zeros": lambda rng: (rng.random(N) < 0.15) * rng.gamma(2, 3, N),
    "rounded": lambda rng: np.round(0.5 * AR.simulate(N, rng=rng)),
}


@pytest.mark.parametrize("name", DISCRETE)
@pytest.mark.parametrize("test", [tg.level_shift, tg.variance_shift])
def test_the_size_holds_on_discrete_series(test, name):
    assert 0.015 <= share_rejected(test, DISCRETE[name], 300) <= 0.09


def test_a_panel_finds_steps_and_not_outliers_at_the_ends():
    table = np.random.default_rng(0).standard_t(5, (200, N))
    table[:20, N // 2 :] += 1.5
    table[20:60, -1] += 15
    table[60:100, 0] -= 15
    ids, times = np.indices(table.shape).reshape(2, -1)
    frame = pd.DataFrame({"unique_id": ids, "ds": times, "y": table.ravel()})
    scan = tg.panel.scan(frame, order=ORDER, tests="level")
    discovered = scan["unique_id"][scan["level_qvalue"] <= 0.05]
    assert (discovered < 20).sum() >= 18
    assert (discovered >= 20).sum() <= 3
