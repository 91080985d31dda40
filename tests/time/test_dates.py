"""How the dates of a pandas index give gaps, periods and the labels of forecasts."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import timegrain as tg

X = tg.Arima([0.6]).simulate(130, rng=0)


def dates(start, frequency, **options):
    return pd.date_range(start, periods=130, freq=frequency, name="when", **options)


class Calendar(NamedTuple):
    times: pd.Index
    period: int
    """The length of a season, or 0 if the times imply none."""


CALENDARS = {
    "month starts": Calendar(dates("2001-01-01", "MS"), 12),
    "month ends": Calendar(dates("2001-01-31", "ME"), 12),
    "mid-months": Calendar(dates("2001-01-15 09:30", pd.DateOffset(months=1)), 12),
    "quarters": Calendar(dates("1990-03-31", "QE"), 4),
    "years": Calendar(dates("1890", "YS"), 0),
    "weeks": Calendar(dates("2020-01-05", "W"), 52),
    "four weeks": Calendar(dates("2020-01-06", "28D"), 13),
    "days over a clock change": Calendar(dates("2021-02-01", "D", tz="Europe/Berlin"), 7),
    "hours over a clock change": Calendar(dates("2021-10-28", "h", tz="Europe/Berlin"), 24),
    "quarter hours": Calendar(dates("2021-01-01", "15min"), 96),
    "monthly periods": Calendar(pd.period_range("2001-01", periods=130, freq="M"), 12),
    "quarterly periods": Calendar(pd.period_range("1990Q1", periods=130, freq="Q"), 4),
}
each_calendar = pytest.mark.parametrize("name", CALENDARS)


@each_calendar
def test_absent_dates_are_gaps_and_forecasts_continue_the_calendar(name):
    index = CALENDARS[name].times
    absent = [1, 50, 51, 118]
    x = pd.Series(X, index, name="y")[:120].drop(index[absent])
    with_gaps = X[:120].copy()
    with_gaps[absent] = np.nan
    fit = tg.fit(x, (1, 0, 0))
    undated_fit = tg.fit(with_gaps, (1, 0, 0))
    assert fit.loglike == undated_fit.loglike
    assert fit.nobs == 116
    assert fit.residuals.index.equals(x.index)
    assert fit.smooth().mean.index.equals(index[:120])
    forecast = fit.forecast(10).upper
    assert forecast.index.equals(index[120:])
    assert forecast.name == "y"
    assert forecast.index.name == index.name
    assert fit.forecast(3, span=3).mean.index.equals(index[120:129:3])

    updated = fit.compact().update(pd.Series([1.0, 2.0], index[[121, 123]])).update(3.0)
    expected = undated_fit.update([np.nan, 1, np.nan, 2, 3]).forecast(5).mean
    assert updated.forecast(5).mean.index.equals(index[125:])
    assert_allclose(updated.forecast(5).mean, expected)


@each_calendar
def test_the_period_comes_from_the_dates(name):
    calendar = CALENDARS[name]
    x = pd.Series(X, calendar.times)
    if calendar.period:
        assert tg.fit(x, (0, 0, 0), seasonal_order=(1, 0, 0)).model.period == calendar.period
    else:
        with pytest.raises(tg.InputError, match="needs a period"):
            tg.fit(x, seasonal_order=(1, 0, 0))


def test_seasons_are_selected_unless_an_order_or_period_one_is_given():
    x = pd.Series(X + 5 * np.sin(np.arange(130) * np.pi / 6), CALENDARS["month ends"].times)
    assert tg.fit(x).seasonal_order[1::2] == (1, 12)
    assert tg.fit(x, (1, 0, 0)).seasonal_order == tg.fit(x, period=1).seasonal_order == (0, 0, 0, 0)


def test_business_days_with_holidays_are_an_ordinary_series():
    index = pd.bdate_range("2021-01-04", periods=135).delete([10, 40, 41, 90, 133])
    fit = tg.fit(pd.Series(X, index), (1, 0, 0))
    assert fit.loglike == tg.fit(X, (1, 0, 0)).loglike
    assert fit.forecast(2).mean.index.strftime("%a %d").tolist() == ["Mon 12", "Tue 13"]
    assert fit.update(pd.Series([1.0], pd.to_datetime(["2021-07-14"]))).nobs == 131


@pytest.mark.parametrize(
    "index",
    [
        pd.DatetimeIndex(dates("2001-01-01", "BME").to_numpy()),
        dates("2020-01-03", "W-FRI")
        - pd.to_timedelta(np.where(np.arange(130) % 17 == 3, 1, 0), "D"),
    ],
    ids=["last trading days", "weeks moved by holidays"],
)
def test_dates_near_a_calendar_have_no_gaps(index):
    assert tg.fit(pd.Series(X, index), (1, 0, 0)).loglike == tg.fit(X, (1, 0, 0)).loglike


def test_scattered_dates_are_announced():
    seconds = np.random.default_rng(0).exponential(1e5, 130).cumsum()
    with pytest.warns(tg.TimegrainWarning, match="no regular calendar"):
        fit = tg.fit(pd.Series(X, pd.to_datetime(seconds, unit="s")), (1, 0, 0))
    assert fit.forecast(2).mean.index.tolist() == [130, 131]


def test_evenly_spaced_integers_are_continued():
    fit = tg.fit(pd.Series(X, range(1000, 1650, 5)), (1, 0, 0))
    assert fit.update(0.5).forecast(2).mean.index.tolist() == [1655, 1660]


def test_positions_in_results_count_the_rows_given():
    x = pd.Series(X + 8 * (np.arange(130) >= 70), CALENDARS["month starts"].times)
    x = x.drop(x.index[[5, 6, 70]])
    test = tg.level_shift(x, (1, 0, 0))
    assert test.index == 68
    assert test.label == pd.Timestamp("2006-12")
    assert len(test.path) == 127
    at_label = tg.level_shift(x, (1, 0, 0), at="2006-12", reps=0)
    assert at_label.statistic == pytest.approx(test.statistic)
