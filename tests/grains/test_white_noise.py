"""The spectral test for white noise, and the choice of grain that rests on it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import timegrain as tg
from sources import PUBLISHED, external
from strategies import models, samples
from twins import spectral as twin


def crsp():
    return np.log1p(external("crsp_equal_weighted", "ewrtn"))


@given(samples(models(max_d=1), 8, 150), st.none() | st.integers(2, 200))
def test_the_statistic_matches_its_twin(sample, grid):
    x = sample.x
    statistic = tg.white_noise_test(x, grid=grid).statistic
    assert statistic == pytest.approx(twin.statistic(x, grid), rel=1e-9, abs=1e-12)


def test_crsp_returns_look_white_from_span_three():
    table = PUBLISHED["crsp_spectral"]
    choice = tg.choose_grain(crsp(), [row["span"] for row in table["rows"]])
    expected = [row["statistic"] for row in table["rows"]]
    assert_allclose(choice.statistics, expected, rtol=0, atol=table["tolerance"])
    assert choice.best == 2


@pytest.mark.parametrize("row", PUBLISHED["crsp_spectral"]["printed"])
def test_printed_statistics_reproduce_on_their_grids(row):
    test = tg.white_noise_test(tg.aggregate(crsp(), row["span"]), grid=row["grid"])
    assert test.statistic == pytest.approx(row["statistic"], abs=1e-5)


@pytest.mark.parametrize("n", [30, 60, 250])
def test_size(n):
    tests = [tg.white_noise_test(x) for x in np.random.default_rng(n).normal(size=(3000, n))]
    assert 0.035 <= np.mean([test.reject for test in tests]) <= 0.065
    assert all(test.reject == (test.statistic > test.critical_value) for test in tests)


@pytest.mark.parametrize("ar", [0, 0.002, 0.006, 0.02])
def test_long_series_follow_kolmogorovs_law_into_the_tail(ar):
    test = tg.white_noise_test(tg.Arima([ar]).simulate(400_000, rng=0))
    expected = stats.kstwobign.logsf(test.statistic)
    assert np.log(test.pvalue) == pytest.approx(expected, rel=0.01, abs=0.005)
    assert test.critical_value == pytest.approx(1.3581, abs=0.002)


def test_best_is_the_last_span_before_the_first_white_one():
    noise = tg.Arima().simulate(2400, rng=1)
    assert tg.choose_grain(noise).best is None
    # Sampled every third step or more, an MA(2) is white.
    assert tg.choose_grain(tg.Arima(ma=[0.8, 0.8]).simulate(2400, rng=1), how="last").best == 2
    assert tg.choose_grain(noise.cumsum(), [4, 1, 2]).best == 4
