"""A fit with a baseline updates, compacts, saves, loads and pickles, and shows what it found."""

import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import timegrain as tg

DAYS = pd.date_range("2019-01-01", "2022-12-31")
WEEK = np.array([0, -0.02, -0.01, 0.01, 0.08, 0.15, -0.21])
YEAR = 0.2 * np.cos(2 * np.pi * (DAYS.day_of_year.to_numpy() - 200) / 365.25)
IS_CLOSED = DAYS.strftime("%m-%d") == "12-25"
NOISE = tg.Arima([0.5], sigma2=0.0004).simulate(len(DAYS), rng=0)
SALES = pd.Series(np.exp(7 + WEEK[DAYS.day_of_week] + YEAR - IS_CLOSED + NOISE), DAYS, name="sales")
HISTORY = SALES[:"2022-10"].drop(DAYS[100:110])
LATER = SALES["2022-11":]


@pytest.fixture(scope="module")
def fit():
    return tg.fit(HISTORY, transform="auto", holidays="US")


def test_the_components_are_those_that_made_the_series(fit):
    baseline = fit.baseline
    assert (baseline.transform, baseline.periods) == ("log", (7, 365.25))
    truth = {"week": WEEK[DAYS.day_of_week], "year": YEAR, "holidays": -1.0 * IS_CLOSED}
    assert list(baseline.components) == list(truth)
    for name, component in baseline.components.items():
        assert component.index.equals(HISTORY.index)
        assert (component - pd.Series(truth[name], DAYS)).abs().max() < 0.05


def test_the_summary_says_what_is_normal(fit):
    summary = fit.baseline.summary()
    for words in ("logarithm", "highest on Saturdays (+16%)", "July", "Christmas Day (-63%)"):
        assert words in summary
    assert "Baseline: log, week, year, holidays" in fit.summary()
    entries = json.loads(json.dumps(fit.baseline.to_dict(), allow_nan=False))
    assert entries["periods"] == [7, 365.25]
    assert len(entries["components"]["week"]) == len(HISTORY)


def test_the_plot_has_a_panel_for_each_component(fit):
    figure = fit.baseline.plot().figure
    titles = [ax.get_title(loc="left") for ax in figure.axes]
    plt.close(figure)
    assert [title.split(":")[0] for title in titles[1:]] == ["Week", "Year", "Holidays"]
    with pytest.raises(tg.InputError, match="compact"):
        fit.compact().baseline.plot()


def test_an_update_is_the_filter_on_the_later_remainder(fit):
    updated = fit.update(LATER)
    remainder = np.log(pd.concat([HISTORY, LATER])) - sum(updated.baseline.components.values())
    expected = fit.model.residuals(remainder)
    pd.testing.assert_series_equal(updated.residuals, expected, check_names=False, atol=1e-9)
    assert updated.residuals[LATER.index].abs().max() < 0.08


@pytest.mark.parametrize("compact", [False, True])
@pytest.mark.parametrize("way", ["save", "pickle"])
def test_a_restart_after_each_value_changes_nothing(fit, compact, way, tmp_path):
    live = fit.compact() if compact else fit
    for value in LATER[:4]:
        if way == "save":
            tg.save(live, tmp_path / "fit.json")
            live = tg.load(tmp_path / "fit.json")
        else:
            live = pickle.loads(pickle.dumps(live))
        live = live.update(value)
    expected = fit.update(LATER[:4])
    pd.testing.assert_series_equal(live.forecast(500).upper, expected.forecast(500).upper)
    assert live.loglike == pytest.approx(expected.loglike)
    assert live.baseline.summary() == fit.baseline.summary()


def test_a_compact_fit_does_not_grow(fit):
    compact = fit.compact()
    assert len(pickle.dumps(compact.update(LATER))) <= len(pickle.dumps(compact)) + 100
    assert len(pickle.dumps(compact)) < 10_000
