"""Simulated null distributions and power, against published tables and the tests themselves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_less
from scipy import stats

import timegrain as tg
from sources import PUBLISHED, rows
from timegrain import montecarlo

KNOWN_SIGMA = {"method": "classic", "scale": "model", "reps": 40_000, "rng": 0}


@rows("level_null")
def test_level_null(row):
    table = PUBLISHED["level_null"]
    model = tg.Arima(row["ar"])
    draws = montecarlo.level_shift_null(model, row["n"], span=row["span"], **KNOWN_SIGMA)
    differences = np.quantile(draws, table["probabilities"]) - row["quantiles"]
    assert_array_less(np.abs(differences), table["tolerance"])


@rows("level_power_corrected")
def test_level_power(row):
    power = montecarlo.level_shift_power(
        tg.Arima(row["ar"]), row["n"], row["magnitude"], span=row["span"], **KNOWN_SIGMA
    )
    assert power == pytest.approx(row["power"], abs=PUBLISHED["level_power_corrected"]["tolerance"])


@rows("variance_null")
@pytest.mark.parametrize("kind", ["plain", "modified"])
def test_variance_null(row, kind):
    options = {"span": row["span"], "method": "classic", "modified": kind == "modified"}
    draws = montecarlo.variance_shift_null(tg.Arima(), row["n"], reps=40_000, rng=0, **options)
    quantiles = np.quantile(draws, PUBLISHED["variance_null"]["probabilities"])
    assert_allclose(quantiles, row[kind], rtol=0.02, atol=0.001)


@rows("variance_power_corrected")
@pytest.mark.parametrize("kind", ["plain", "modified"])
def test_variance_power(row, kind):
    options = {"span": row["span"], "method": "classic", "modified": kind == "modified"}
    power = montecarlo.variance_shift_power(tg.Arima(), 1800 // row["span"], 1.1, rng=0, **options)
    assert power == pytest.approx(row[kind], abs=PUBLISHED["variance_power_corrected"]["tolerance"])


def test_bridge():
    table = PUBLISHED["bridge"]
    quantiles = np.quantile(montecarlo.bridge_sup(1000, 1_000_000, rng=0), table["probabilities"])
    assert_array_less(np.abs(quantiles - table["quantiles"]), table["tolerance"])


MODEL = tg.Arima([0.6], 1, [0.3], sigma2=3, mean=0.5)


def run_on_totals(test, fine_series, **options):
    """The test's result for the totals over three steps of each series."""
    return [test(tg.aggregate(x, 3), model=MODEL, span=3, reps=0, **options) for x in fine_series]


@pytest.mark.parametrize(
    ("test", "null", "options"),
    [
        (tg.level_shift, montecarlo.level_shift_null, {}),
        (tg.level_shift, montecarlo.level_shift_null, {"method": "classic"}),
        (tg.level_shift, montecarlo.level_shift_null, {"method": "classic", "scale": "trimmed"}),
        (tg.variance_shift, montecarlo.variance_shift_null, {}),
        (tg.variance_shift, montecarlo.variance_shift_null, {"method": "classic"}),
    ],
)
def test_draws_follow_the_law_of_the_test_on_aggregated_series(test, null, options):
    fine_series = (MODEL.simulate(120, rng=seed) for seed in range(2000))
    statistics = [result.statistic for result in run_on_totals(test, fine_series, **options)]
    draws = null(MODEL, 40, span=3, rng=0, **options)
    assert stats.ks_2samp(statistics, draws).pvalue > 0.005


def test_power_is_the_share_of_shifted_series_that_are_rejected():
    step = 12.5 * (np.arange(120) >= 30)
    fine_series = (MODEL.simulate(120, rng=seed) + step for seed in range(2000))
    tests = run_on_totals(tg.level_shift, fine_series)
    critical = np.quantile(montecarlo.level_shift_null(MODEL, 40, span=3, rng=0), 0.9)
    expected = np.mean([test.statistic > critical for test in tests])
    power = montecarlo.level_shift_power(MODEL, 40, 12.5, fraction=0.25, alpha=0.1, span=3, rng=0)
    assert 0.2 < expected < 0.9
    assert power == pytest.approx(expected, abs=0.035)
