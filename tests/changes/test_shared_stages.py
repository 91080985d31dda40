"""The single tests inside `analyze`, which take its model and stop drawing early."""

import numpy as np
import pytest
from scipy import stats

import timegrain as tg


def test_the_tests_have_the_orders_of_the_search():
    report = tg.analyze(tg.Arima([0.7]).simulate(300, rng=0) + 6 * (np.arange(300) >= 180))
    assert report.level_shift.model.order == report.fit.model.order
    assert report.variance_shift.model.order == report.fit.model.order


def test_stopping_early_keeps_the_verdict_of_a_full_simulation():
    for seed in range(30):
        x = tg.Arima().simulate(150, rng=seed) + 0.55 * (np.arange(150) >= 75)
        report = tg.analyze(x)
        early = report.level_shift
        if early.trend or any(shift.kind != "level" for shift in report.shifts):
            continue
        full = tg.level_shift(x, early.model.order)
        assert early.statistic == pytest.approx(full.statistic)
        assert early.reject == (early.statistic > early.critical_value)
        assert early.reps < 400
        if not 0.025 < full.pvalue < 0.1:
            assert early.reject == full.reject


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.1])
def test_a_plain_step_takes_only_the_draws_that_settle_it(alpha):
    x = tg.Arima().simulate(100, rng=0) + 4 * (np.arange(100) >= 50)
    test = tg.analyze(x, alpha=alpha).level_shift
    assert test.pvalue == 1 / (test.reps + 1)
    # Were the p-value alpha, this is the chance that no draw would have reached the statistic.
    assert 0.003 < stats.binom.pmf(0, test.reps, alpha) < 0.01


def test_a_volatile_stretch_is_no_shift_in_level():
    deviations = np.where(np.arange(200) < 160, 1, 3)
    series = (tg.Arima().simulate(200, rng=seed) * deviations for seed in range(80))
    assert np.mean([tg.analyze(x).level_shift.reject for x in series]) < 0.15


def test_a_step_without_noise_is_told_without_statistics():
    report = tg.analyze(np.repeat([500.0, 1100.0], [22, 13]))
    assert report.level_shift.index == 22
    assert report.level_shift.magnitude == pytest.approx(600)
    assert "with no noise beside it" in report.level_shift.summary()
    assert report.variance_shift.reject is False
    assert report.grain.best is None
