"""The tests for one change, on series with seasons, regressors, gaps, spans and trends."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import timegrain as tg
from strategies import models, seeds, uneven_samples
from twins import dense, shifts

DAYS = np.tile([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], 6)


def whitened(model, x, spans, how, seed):
    """The whitening of a fine series, the series' errors, its regressors', and the exog."""
    _, whiten, _, _ = dense.whitener(model, x, spans, how)
    fine, exog = (
        whiten @ dense.observation_matrix(spans, how),
        tg.Arima().simulate(sum(spans), rng=seed),
    )
    drift = dense.fine_law(tg.Arima(**vars(model) | {"mean": 1}), sum(spans))[0]
    base = fine @ np.column_stack([exog, *[drift] * len(shifts.constant(model, 1))])
    return fine, whiten @ np.nan_to_num(x), base, exog


@settings(max_examples=40)
@given(uneven_samples(models(most=2, most_d=1)), seeds)
def test_the_level_scan_matches_dense_regressions(sample, seed):
    model, x, spans, how = sample
    fine, errors, base, exog = whitened(model, x, spans, how, seed)
    test = tg.level_shift(x, model=model, span=spans, how=how, exog=exog, reps=0)
    searched, starts = np.flatnonzero(~np.isnan(x))[1:], np.cumsum(spans) - spans
    assert np.flatnonzero(~np.isnan(test.path)).tolist() == searched.tolist()
    null = np.linalg.lstsq(base, errors)[1][0]
    for k in searched:
        columns = np.column_stack([base, fine[:, starts[k] :].sum(axis=1)])
        beta, (squares,) = np.linalg.lstsq(columns, errors)[:2]
        assert test.path[k] ** 2 == pytest.approx(len(errors) * np.log(null / squares), abs=1e-5)
        if k == test.index:
            gain = spans[~np.isnan(x)].mean() if how == "sum" else 1
            stderr = np.sqrt(np.linalg.inv(columns.T @ columns)[-1, -1] * squares / len(errors))
            assert (test.magnitude, test.stderr) == pytest.approx(
                gain * np.array([beta[-1], stderr]), rel=1e-5
            )


@settings(max_examples=40)
@given(uneven_samples(models(most=2, most_d=1)), seeds)
def test_the_variance_path_matches_dense_residuals(sample, seed):
    model, x, spans, how = sample
    _, errors, base, exog = whitened(model, x, spans, how, seed)
    squares = (errors - base @ np.linalg.lstsq(base, errors)[0]) ** 2
    test = tg.variance_shift(x, model=model, span=spans, how=how, exog=exog, reps=0)
    positions = dense.whitener(model, x, spans, how)[0]
    assert_allclose(
        test.path[positions[1:]], shifts.cusum(squares, np.ones(len(squares)), "robust"), atol=1e-6
    )
    assert np.isnan(np.delete(test.path, positions[1:])).all()


@given(st.sampled_from(["profile", "classic"]), seeds)
@settings(max_examples=6)
def test_a_regressors_effect_changes_nothing(method, seed):
    x, exog = (tg.Arima([0.5]).simulate(80, rng=seed + i) for i in range(2))
    plain, moved = (
        tg.level_shift(y, (1, 0, 0), exog=exog, method=method, reps=99) for y in (x, x + 50 * exog)
    )
    assert (moved.statistic, moved.pvalue) == pytest.approx(
        (plain.statistic, plain.pvalue), rel=1e-5
    )


@pytest.mark.parametrize("test", [tg.level_shift, tg.variance_shift])
def test_months_of_unequal_length_raise_no_more_false_alarms(test):
    daily = tg.Arima([0.9], mean=100)
    totals = (tg.aggregate(daily.simulate(DAYS.sum(), rng=seed), DAYS) for seed in range(500))
    assert (
        0.025
        <= np.mean(
            [test(x, (1, 0, 0), span=DAYS, reps=39, rng=i).reject for i, x in enumerate(totals)]
        )
        <= 0.08
    )


def test_a_shift_in_daily_values_is_dated_from_monthly_totals():
    daily = tg.Arima([0.7], mean=100).simulate(DAYS.sum(), rng=0)
    daily[DAYS[:40].sum() :] += 3
    test = tg.level_shift(tg.aggregate(daily, DAYS), span=DAYS, reps=199)
    assert (test.reject, test.index) == (True, 40)
    assert test.magnitude == pytest.approx(3 * DAYS.mean(), abs=2 * test.stderr)


def test_a_seasonal_series_with_gaps():
    model = tg.Arima(d=1, ma=[-0.6], seasonal_d=1, seasonal_ma=[-0.7], period=4)
    x = model.simulate(120, rng=0) + 7 * (np.arange(120) >= 70)
    x[[3, 50, 51]] = np.nan
    test = tg.level_shift(x, period=4, reps=199)
    assert (test.reject, test.index, test.model.period) == (True, 70, 4)


def test_a_step_is_no_unit_root_and_a_trend_no_step():
    noise, time = tg.Arima([0.5]).simulate(200, rng=0), np.arange(200)
    step, slope = tg.level_shift(noise + 3 * (time >= 90)), tg.level_shift(noise + 0.05 * time)
    assert (step.reject, step.model.d, step.trend) == (True, 0, False)
    assert (slope.reject, slope.model.d, slope.trend) == (False, 0, True)
    both = tg.level_shift(noise + 0.1 * time - 5 * (time >= 90))
    assert (both.reject, both.trend, both.index) == (True, True, 90)


def test_draws_follow_the_residuals_tails():
    rng = np.random.default_rng(0)
    light, heavy = (
        tg.level_shift(e.cumsum(), (0, 1, 0))
        for e in (rng.normal(size=500), rng.standard_t(4, 500))
    )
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
    series = (
        change(tg.Arima([0.4]).simulate(200, rng=seed), np.arange(200) >= 80) for seed in range(500)
    )
    results = [test(x, (1, 0, 0), reps=0) for x in series]
    assert 0.92 <= np.mean([r.interval[0] <= 80 <= r.interval[1] for r in results]) < 1
    assert np.median([r.interval[1] - r.interval[0] for r in results]) < 50
    spread = np.std([result.magnitude for result in results])
    assert np.mean([result.stderr for result in results]) == pytest.approx(spread, rel=0.2)
