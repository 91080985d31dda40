"""The tests for one change, on series with seasons, regressors, gaps, spans and trends."""

from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import timegrain as tg
from strategies import models, seeds, uneven_samples
from twins import dense, shifts

MONTH_LENGTHS = np.tile([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], 6)


class WhitenedRegression(NamedTuple):
    """A sample as an ordinary regression, whose errors are white."""

    from_fine: np.ndarray
    """Aggregates and whitens a regressor given at the fine steps."""
    response: np.ndarray
    design: np.ndarray
    """The whitened regressors of the model without a change."""


def whitened_regression(sample, exog):
    model, x, spans, how = sample
    whiten = dense.whitener(model, x, spans, how).matrix
    from_fine = whiten @ dense.observation_matrix(spans, how)
    columns = [exog]
    if shifts.constant(model, 1):
        with_unit_mean = tg.Arima(**vars(model) | {"mean": 1})
        columns.append(dense.fine_law(with_unit_mean, sum(spans)).mean)
    design = from_fine @ np.column_stack(columns)
    return WhitenedRegression(from_fine, whiten @ np.nan_to_num(x), design)


@settings(max_examples=40)
@given(uneven_samples(models(max_order=2, max_d=1)), seeds)
def test_the_level_scan_matches_dense_regressions(sample, seed):
    model, x, spans, how = sample
    exog = tg.Arima().simulate(sum(spans), rng=seed)
    test = tg.level_shift(x, model=model, span=spans, how=how, exog=exog, reps=0)
    searched = np.flatnonzero(~np.isnan(x))[1:]
    assert np.flatnonzero(~np.isnan(test.path)).tolist() == searched.tolist()

    regression = whitened_regression(sample, exog)
    n = len(regression.response)
    starts = np.cumsum(spans) - spans
    null_squares = np.linalg.lstsq(regression.design, regression.response)[1][0]
    for position in searched:
        step = regression.from_fine[:, starts[position] :].sum(axis=1)
        columns = np.column_stack([regression.design, step])
        beta, (squares,) = np.linalg.lstsq(columns, regression.response)[:2]
        likelihood_ratio = n * np.log(null_squares / squares)
        assert test.path[position] ** 2 == pytest.approx(likelihood_ratio, abs=1e-5)
        if position == test.index:
            to_units_of_x = spans[~np.isnan(x)].mean() if how == "sum" else 1
            stderr = np.sqrt(np.linalg.inv(columns.T @ columns)[-1, -1] * squares / n)
            assert test.magnitude == pytest.approx(to_units_of_x * beta[-1], rel=1e-5)
            assert test.stderr == pytest.approx(to_units_of_x * stderr, rel=1e-5)


@settings(max_examples=40)
@given(uneven_samples(models(max_order=2, max_d=1)), seeds)
def test_the_variance_path_matches_dense_residuals(sample, seed):
    model, x, spans, how = sample
    exog = tg.Arima().simulate(sum(spans), rng=seed)
    test = tg.variance_shift(x, model=model, span=spans, how=how, exog=exog, reps=0)

    regression = whitened_regression(sample, exog)
    beta = np.linalg.lstsq(regression.design, regression.response)[0]
    squares = (regression.response - regression.design @ beta) ** 2
    expected = shifts.cusum(squares, np.ones(len(squares)), "robust")
    searched = dense.whitener(model, x, spans, how).positions[1:]
    assert_allclose(test.path[searched], expected, atol=1e-6)
    assert np.isnan(np.delete(test.path, searched)).all()


@given(st.sampled_from(["profile", "classic"]), seeds)
@settings(max_examples=6)
def test_a_regressors_effect_changes_nothing(method, seed):
    x = tg.Arima([0.5]).simulate(80, rng=seed)
    exog = tg.Arima([0.5]).simulate(80, rng=seed + 1)
    original = tg.level_shift(x, (1, 0, 0), exog=exog, method=method, reps=99)
    moved = tg.level_shift(x + 50 * exog, (1, 0, 0), exog=exog, method=method, reps=99)
    assert moved.statistic == pytest.approx(original.statistic, rel=1e-5)
    assert moved.pvalue == pytest.approx(original.pvalue, rel=1e-5)


@pytest.mark.parametrize("test", [tg.level_shift, tg.variance_shift])
def test_months_of_unequal_length_raise_no_more_false_alarms(test):
    daily = tg.Arima([0.9], mean=100)
    verdicts = []
    for seed in range(500):
        totals = tg.aggregate(daily.simulate(MONTH_LENGTHS.sum(), rng=seed), MONTH_LENGTHS)
        verdicts.append(test(totals, (1, 0, 0), span=MONTH_LENGTHS, reps=39, rng=seed).reject)
    assert 0.025 <= np.mean(verdicts) <= 0.08


def test_a_shift_in_daily_values_is_dated_from_monthly_totals():
    daily = tg.Arima([0.7], mean=100).simulate(MONTH_LENGTHS.sum(), rng=0)
    daily[MONTH_LENGTHS[:40].sum() :] += 3
    test = tg.level_shift(tg.aggregate(daily, MONTH_LENGTHS), span=MONTH_LENGTHS, reps=199)
    assert test.reject is True
    assert test.index == 40
    assert test.magnitude == pytest.approx(3 * MONTH_LENGTHS.mean(), abs=2 * test.stderr)


def test_a_seasonal_series_with_gaps():
    model = tg.Arima(d=1, ma=[-0.6], seasonal_d=1, seasonal_ma=[-0.7], period=4)
    x = model.simulate(120, rng=0) + 7 * (np.arange(120) >= 70)
    x[[3, 50, 51]] = np.nan
    test = tg.level_shift(x, period=4, reps=199)
    assert test.reject is True
    assert test.index == 70
    assert test.model.period == 4


def test_a_step_is_no_unit_root_and_a_trend_no_step():
    noise = tg.Arima([0.5]).simulate(200, rng=0)
    time = np.arange(200)
    step = tg.level_shift(noise + 3 * (time >= 90))
    slope = tg.level_shift(noise + 0.05 * time)
    assert step.reject is True
    assert step.model.d == 0
    assert step.trend is False
    assert slope.reject is False
    assert slope.model.d == 0
    assert slope.trend is True
    both = tg.level_shift(noise + 0.1 * time - 5 * (time >= 90))
    assert both.reject is True
    assert both.trend is True
    assert both.index == 90


def test_draws_follow_the_residuals_tails():
    rng = np.random.default_rng(0)
    light = tg.level_shift(rng.normal(size=500).cumsum(), (0, 1, 0))
    heavy = tg.level_shift(rng.standard_t(4, 500).cumsum(), (0, 1, 0))
    assert light.critical_value == pytest.approx(3.9, abs=0.15)
    assert heavy.critical_value > 7


@pytest.mark.parametrize(
    ("test", "change"),
    [
        (tg.level_shift, lambda x, after: x + 1.5 * after),
        (tg.variance_shift, lambda x, after: x * (1 + after)),
    ],
)
def test_intervals_and_standard_errors_cover(test, change):
    results = []
    for seed in range(500):
        x = change(tg.Arima([0.4]).simulate(200, rng=seed), np.arange(200) >= 80)
        results.append(test(x, (1, 0, 0), reps=0))
    intervals = [result.interval for result in results]
    assert 0.92 <= np.mean([first <= 80 <= last for first, last in intervals]) < 1
    assert np.median([last - first for first, last in intervals]) < 50
    deviation = np.std([result.magnitude for result in results])
    assert np.mean([result.stderr for result in results]) == pytest.approx(deviation, rel=0.2)
