"""The test for one change in variance, against its twin and on real series."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import timegrain as tg
from sources import example, external, fish
from strategies import models, samples, seeds
from twins import shifts as twin

methods = st.sampled_from(["classic", "robust"])


def assert_matches(test, squares, counts, method):
    path = twin.cusum(squares, counts, method)
    assert_allclose(test.path, [np.nan] * (len(test.path) - len(path)) + list(path), atol=1e-7)
    split = 1 + np.abs(path).argmax()
    assert test.index == len(test.path) - len(squares) + split
    assert test.statistic == pytest.approx(np.abs(path).max(), abs=1e-7)
    before = squares[:split].sum() / counts[:split].sum()
    after = squares[split:].sum() / counts[split:].sum()
    assert test.magnitude == pytest.approx(np.sqrt(after / before), rel=1e-6)


@given(samples(models()), methods)
def test_the_path_matches_its_twin(sample, method):
    model, x = sample
    residuals = twin.variance_errors(model, x, method)
    test = tg.variance_shift(x, model=model, method=method, reps=0)
    assert_matches(test, residuals**2, np.ones(len(residuals)), method)


@given(models(), st.integers(2, 5), methods, seeds)
def test_the_modified_path_matches_its_twin(model, span, method, seed):
    fine = model.simulate(20 * span, rng=seed)
    residuals = twin.variance_errors(model, fine, method)
    blocks = np.arange(len(fine) - len(residuals), len(fine)) // span
    blocks -= blocks[0]
    test = tg.variance_shift(
        tg.aggregate(fine, span), model=model, span=span, fine=fine, method=method, reps=0
    )
    assert_matches(test, np.bincount(blocks, residuals**2), np.bincount(blocks), method)


def test_sums_of_squares_stand_in_for_the_fine_series():
    fine = tg.Arima().simulate(600, rng=0) * np.repeat([1, 1.15], 300)
    x = tg.aggregate(fine, 6)
    options = {"span": 6, "method": "classic"}
    direct = tg.variance_shift(x, model=tg.Arima(), fine=fine, **options)
    summed = tg.variance_shift(x, sum_squares=tg.aggregate(fine**2, 6), **options)
    assert_allclose(summed.path, direct.path)
    assert summed.pvalue == direct.pvalue
    assert summed.index == direct.index


def modified_test(fine, order, span):
    """The classic test of the totals, with the squares taken from the fine series."""
    x = tg.aggregate(fine, span)
    return tg.variance_shift(x, order, span=span, fine=fine, method="classic")


@pytest.mark.parametrize(("span", "statistic"), [(1, 0.097), (3, 0.097), (6, 0.097), (12, 0.086)])
def test_fish_recruitment(span, statistic):
    assert modified_test(fish(), (2, 0, 0), span).statistic == pytest.approx(statistic, abs=0.001)


def test_fish_recruitment_changes_only_if_its_tails_are_ignored():
    classic = tg.variance_shift(fish(), (2, 0, 0), method="classic")
    robust = tg.variance_shift(fish(), (2, 0, 0))
    assert classic.index in (126, 296)
    assert classic.reject is True
    assert robust.reject is False
    # The reference sets no value aside. It has one decimal, and no stated bandwidth.
    with_every_value = tg.variance_shift(fish(), model=classic.model)
    assert with_every_value.reject is False
    assert with_every_value.statistic == pytest.approx(1.0, abs=0.1)


@pytest.mark.parametrize(
    ("span", "statistic", "index"),
    [(1, 0.347, 149), (3, 0.340, 49), (6, 0.331, 24), (12, 0.331, 12)],
)
def test_trade_balance(span, statistic, index):
    test = modified_test(external("us_trade_balance", "balance"), (0, 1, 3), span)
    assert test.statistic == pytest.approx(statistic, abs=0.002)
    assert test.index == index


def test_the_volatility_of_us_growth_halved_around_1984():
    test = tg.variance_shift(example("us_gdp_growth"))
    assert test.reject
    assert "1983Q1" <= test.label <= "1984Q4"
    assert test.magnitude == pytest.approx(0.5, abs=0.05)
