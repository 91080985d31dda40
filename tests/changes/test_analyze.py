import numpy as np
import pandas as pd
import pytest

import timegrain as tg
from timegrain import _progress

MONTHS = pd.date_range("2000-02", periods=240, freq="MS")
NOISE = tg.Arima([0.3]).simulate(240, rng=0)
SEASONS = 3 * np.sin(np.arange(240) * np.pi / 6) + 4 * (np.arange(240) % 12 == 10)


def test_a_monthly_series_is_tested_by_quarter_and_by_year():
    report = tg.analyze(pd.Series(NOISE + SEASONS + 4 * (MONTHS >= "2011"), MONTHS, name="sales"))
    assert [(shift.kind, shift.label) for shift in report.shifts] == [
        ("level", pd.Timestamp("2011"))
    ]
    assert (report.fit.seasonal_order[3], report.notes) == (12, ())
    assert (report.level_shift.reject, report.variance_shift.reject) == (True, False)
    assert [(x.name, x.n, x.level_shift.label.year) for x in report.coarser] == [
        ("quarter", 79, 2011),
        ("year", 19, 2011),
    ]
    assert "By year (19 values): level changes at 2011-01-01" in report.summary()


def test_undated_blocks_are_labelled_by_the_series_own_positions():
    report = tg.analyze(NOISE + SEASONS + 4 * (np.arange(240) >= 132), period=12)
    assert [(x.name, x.level_shift.label) for x in report.coarser] == [
        ("blocks of 3", 132),
        ("blocks of 12", 132),
    ]


@pytest.mark.filterwarnings("ignore::timegrain.ConvergenceWarning")
def test_a_bad_fit_is_announced():
    assert "fits badly" in tg.analyze(NOISE + 8 * (np.arange(240) % 6 == 0)).summary()
    assert "fits badly" not in tg.analyze(NOISE).summary()


def test_volatility_that_grows_with_the_level_is_announced():
    assert "logarithm" in tg.analyze(np.repeat([10, 40], 120) * (1 + 0.05 * NOISE)).summary()


@pytest.mark.parametrize("x", [np.repeat([0, 1], 30), np.arange(60) == 20, NOISE[:10]])
def test_degenerate_and_short_series_get_a_report(x):
    assert tg.analyze(x).n == len(x)


def test_a_long_call_shows_progress_only_if_asked(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "_DELAY", 0)
    x = tg.Arima([0.5]).simulate(3000, rng=0)
    tg.level_shift(x, (1, 0, 1), reps=3000)
    assert capsys.readouterr().err == ""
    tg.level_shift(x, (1, 0, 1), reps=3000, progress=True)
    assert "/3000 simulated series" in capsys.readouterr().err
