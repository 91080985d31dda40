"""The test for one change in level, against its twins and on real series."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

import timegrain as tg
from sources import example, fish, rows
from strategies import models, samples
from twins import shifts as twin


def shifted(model, n, index, size, rng=0):
    return model.simulate(n, rng=rng) + size * (np.arange(n) >= index)


def assert_matches(test, scan):
    assert_allclose(test.path, scan.path, rtol=1e-6, atol=1e-5)
    assert test.statistic == pytest.approx(np.nanmax(np.abs(scan.path)), rel=1e-6)
    assert test.statistic == abs(test.path[test.index])
    assert test.magnitude == pytest.approx(scan.magnitudes[test.index], rel=1e-6)


@given(samples(models()), st.sampled_from(["mad", "trimmed", "model"]))
def test_classic_scan_matches_its_twin(sample, scale):
    model, x = sample
    test = tg.level_shift(x, model=model, method="classic", scale=scale, reps=0)
    assert_matches(test, twin.classic_level(model, x, scale))


@given(samples(models()))
def test_profile_scan_matches_its_twin(sample):
    model, x = sample
    assert_matches(tg.level_shift(x, model=model, reps=0), twin.profile_level(model, x))


@pytest.mark.parametrize(("ar", "size"), [(0, 0), (0.5, 1.5), (0.8, 3), (0.95, 0), (-0.5, 1)])
def test_the_search_finds_what_refitting_at_every_position_finds(ar, size):
    for seed in range(3):
        # The twin sets no spikes aside, so the innovations are kept from making any.
        innovations = tg.Arima().simulate(60, rng=seed).clip(-2, 2)
        x = signal.lfilter([1], [1, -ar], innovations) + size * (np.arange(60) >= 25)
        null_fit = twin.free_ar1(x, [])
        fits = [twin.free_ar1(x, [np.arange(60) >= k]) for k in range(5, 56)]
        likelihood_ratios = np.array([2 * (fit.loglike - null_fit.loglike) for fit in fits])
        test = tg.level_shift(x, (1, 0, 0), reps=0)
        assert test.index == 5 + likelihood_ratios.argmax()
        assert test.statistic**2 == pytest.approx(likelihood_ratios.max(), abs=1e-6)
        assert test.magnitude == pytest.approx(fits[likelihood_ratios.argmax()].beta[-1], rel=1e-4)
        assert (test.path[5:56] ** 2 <= likelihood_ratios + 1e-6).all()


def test_the_nile_fell_in_1899():
    flow = example("nile")
    assert tg.level_shift(flow).label == 1899
    test = tg.level_shift(flow, (1, 0, 0))
    assert test.index == 28
    assert test.label == 1899
    assert test.reject is True
    assert test.pvalue == 0.001
    assert test.statistic**2 == pytest.approx(30.83, abs=0.005)
    # statsmodels' default optimiser stops at -247.9, 0.0006 short in log-likelihood.
    exact = twin.free_ar1(flow.to_numpy(), [flow.index >= 1899]).beta[-1]
    assert test.magnitude == pytest.approx(exact, abs=1e-3)
    assert test.magnitude == pytest.approx(-247.9, rel=0.005)


@rows("fish_level")
def test_fish_recruitment(row):
    model = tg.Arima([1.34007, -0.45027], mean=62.5352)
    totals = tg.aggregate(fish(), row["span"])
    test = tg.level_shift(totals, model=model, span=row["span"], method="classic", reps=0)
    assert test.index == row["index"]
    assert_allclose(
        [test.statistic, test.magnitude], [row["statistic"], row["magnitude"]], rtol=1e-3
    )


def test_one_known_position_has_about_the_normal_critical_value():
    x = shifted(tg.Arima([0.5]), 400, 150, 0.5)
    test = tg.level_shift(x, (1, 0, 0), at=150, reps=9999)
    assert np.flatnonzero(np.isfinite(test.path)).tolist() == [test.index] == [150]
    assert test.critical_value == pytest.approx(1.96, abs=0.08)


def test_at_takes_a_label_or_a_position():
    flow = example("nile")
    assert tg.level_shift(flow, at=1913, reps=0).index == 42
    assert tg.level_shift(flow, at=42, reps=0).label == 1913


def test_trim_leaves_the_ends_unsearched():
    x = shifted(tg.Arima(), 100, 3, 9)
    assert tg.level_shift(x, (0, 0, 0), reps=0).index == 3
    path = tg.level_shift(x, (0, 0, 0), trim=0.15, reps=0).path
    assert np.flatnonzero(np.isfinite(path)).tolist() == list(range(15, 86))


@pytest.mark.parametrize("order", [None, (0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 1, 1)])
@pytest.mark.parametrize("noise", [1e-2, 1e-8, 0])
def test_a_step_that_dwarfs_the_noise_is_measured(order, noise):
    x = noise * tg.Arima().simulate(80, rng=0) + (np.arange(80) >= 30)
    test = tg.level_shift(x, order, reps=99)
    assert test.index == 30
    assert test.reject is True
    assert test.magnitude == pytest.approx(1, abs=2 * noise + 1e-9)


def test_aggregates_are_tested_under_the_aggregated_model():
    model = tg.Arima([0.8])
    totals = tg.aggregate(shifted(model, 1200, 600, 3), 6)
    test = tg.level_shift(totals, model=model, span=6)
    assert_matches(test, twin.profile_level(model.aggregate(6), totals))
    assert test.model == model
    assert test.reject is True
    assert test.magnitude == pytest.approx(18, abs=4)


def test_no_draws_give_no_verdict():
    test = tg.level_shift(example("nile"), reps=0)
    assert test.pvalue is None
    assert test.critical_value is None
    assert test.reject is None
