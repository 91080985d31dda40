"""Each series of a panel gets the baseline that it would get alone."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest

import timegrain as tg

RNG = np.random.default_rng(0)
DAYS = pd.date_range("2020-01-01", periods=1100, tz="Europe/Berlin")
HOURS = pd.date_range(end="2021-03-27 20:00", periods=1100, freq="h", tz="Europe/Berlin")
STEP = 0.1 * (np.arange(1100) >= 800)


def series(times, normal):
    return pd.Series(100 * np.exp(normal + STEP + RNG.normal(0, 0.03, 1100)), times)


SERIES = {
    "days": series(DAYS, 0.3 * (DAYS.day_of_week == 5) - 0.8 * (DAYS.day_of_year == 1)),
    "gaps": series(DAYS, 0.2 * np.sin(DAYS.day_of_year / 58.13)).drop(DAYS[5::40]),
    "hours": series(HOURS, 0.5 * (HOURS.hour > 8)),
    "plain": series(DAYS, 0),
}
WEIGHTS = {name: RNG.uniform(1, 3, len(y)) for name, y in SERIES.items()}
DATA = pd.concat(
    pd.DataFrame({"unique_id": name, "ds": y.index, "y": y.to_numpy(), "w": WEIGHTS[name]})
    for name, y in SERIES.items()
).sample(frac=1, random_state=0)
OPTIONS = [
    {},
    {"transform": "auto", "holidays": "DE"},
    {"transform": "sqrt", "weights": "w"},
    {"order": (1, 1, 0), "weights": "w"},
    {"order": (0, 1, 1), "period": (7, 24), "transform": "log"},
]


def for_one(options, name):
    return options | {"weights": WEIGHTS[name]} if "weights" in options else options


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_forecasts_are_those_of_single_fits(options):
    result = tg.panel.forecast(DATA, 48, **options)
    for name, rows in result.groupby("unique_id"):
        single = tg.fit(SERIES[name], **for_one(options, name)).forecast(48)
        for field in ("mean", "stderr", "lower", "upper"):
            np.testing.assert_allclose(rows[field], getattr(single, field))


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_statistics_are_those_of_single_tests(options):
    result = tg.panel.scan(DATA, reps=1, **options).set_index("unique_id")
    for name, row in result.iterrows():
        level = tg.level_shift(SERIES[name], reps=0, **for_one(options, name))
        variance = tg.variance_shift(SERIES[name], reps=0, **for_one(options, name))
        assert (row.level_index, row.level_label) == (level.index, level.label)
        assert row.level_magnitude == pytest.approx(level.magnitude)
        assert row.variance_statistic == pytest.approx(variance.statistic)


def test_other_frames_and_threads_give_the_same():
    options = {"transform": "auto", "weights": "w"}
    tg.set_threads(1)
    expected = tg.panel.forecast(DATA, 3, **options)["upper"].tolist()
    tg.set_threads(3)
    assert tg.panel.forecast(pl.from_pandas(DATA), 3, **options)["upper"].to_list() == expected
    lazy = tg.panel.forecast(dd.from_pandas(DATA, npartitions=3), 3, **options)
    assert lazy.compute()["upper"].tolist() == expected


def test_a_series_that_does_not_suit_the_keywords_fails_alone():
    data = DATA.copy()
    data.loc[data.unique_id == "days", "y"] *= -1
    data.loc[data.unique_id == "gaps", "w"] *= -1
    data = data[(data.unique_id != "hours") | (data.ds > HOURS[-50])]
    result = tg.panel.forecast(data, 1, transform="log", weights="w", period=(100,))
    days, gaps, hours, plain = result["error"]
    assert "logarithm" in days
    assert "weights is negative" in gaps
    assert "longer than the series" in hours
    assert pd.isna(plain)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"holidays": "Atlantis"}, "unknown country"),
        ({"weights": "visits"}, "weights='visits' must name exactly one column"),
        ({"weights": "y"}, "a column of its own"),
        ({"transform": "logit"}, "transform must be"),
    ],
)
def test_a_bad_keyword_fails_the_call(options, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.panel.scan(DATA, **options)
