"""Seasons are found without being told, follow the clock, and go on in forecasts."""

import re

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import sunspots

import timegrain as tg

WEEK = np.array([0.0, -20, -10, 10, 80, 150, -210])


def noise(length, deviation=1.0, seed=0):
    return np.random.default_rng(seed).normal(0, deviation, length)


def mean_error(forecast, truth):
    return np.abs(np.asarray(forecast.mean) - np.asarray(truth)).mean()


@pytest.mark.parametrize(
    ("start", "end", "week"),
    [
        ("2022-01-03", "2023-12-29", [140, 100, 100, 100, 70]),
        ("2019-03-06", "2020-01-15", [90, 100, 130, 100, 100]),
        ("2015-01-01", "2020-06-30", [100, 60, 100, 125, 100]),
    ],
)
def test_business_days_keep_their_week_when_holidays_are_absent(start, end, week):
    days = pd.bdate_range(start, end)
    days = days[~days.strftime("%m-%d").isin(["07-04", "12-25", "12-26", "01-02", "11-24"])]
    week = np.array(week)
    y = pd.Series(week[days.day_of_week] + noise(len(days), 5), days)
    fit = tg.fit(y)
    ahead = fit.forecast(10)
    assert fit.baseline.periods == (5,)
    assert mean_error(ahead, week[ahead.mean.index.day_of_week]) < 2
    assert not tg.find_shifts(y).shifts


@pytest.mark.parametrize(("start", "length"), [("2020-01-01", 1096), ("2011-08-17", 1700)])
def test_days_have_a_week_and_a_year(start, length):
    days = pd.date_range(start, periods=length + 365)
    mean = 1000 + 200 * np.sin(2 * np.pi * np.arange(len(days)) / 365.25) + WEEK[days.day_of_week]
    ours = []
    naive = []
    for seed in range(8):
        y = pd.Series(mean + 30 * tg.Arima([0.3]).simulate(len(days), rng=seed), days)
        fit = tg.fit(y[:length])
        assert fit.baseline.periods == (7, 365.25)
        ours.append(mean_error(fit.forecast(365), y[length:]))
        naive.append(np.abs(y.shift(364) - y)[length:].mean())
    assert np.mean(ours) < np.mean(naive)


@pytest.mark.parametrize(("minutes", "n_days"), [(5, 10), (1, 4), (10, 6), (15, 5)])
def test_minutes_have_a_day(minutes, n_days):
    period = 1440 // minutes
    times = pd.date_range("2024-01-01 07:00", periods=period * (n_days + 1), freq=f"{minutes}min")
    mean = 50 + 30 * np.sin(2 * np.pi * np.arange(len(times)) / period)
    fit = tg.fit(pd.Series(mean + noise(len(times), 3), times)[:-period])
    assert fit.baseline.periods == (period,)
    assert mean_error(fit.forecast(period), mean[-period:]) < 1


@pytest.mark.parametrize(("minutes", "n_days"), [(1, 3), (1, 10), (5, 6)])
@pytest.mark.parametrize("hours", [(8, 17), (3, 3)], ids=["opening hours", "nightly job"])
def test_a_sharp_edge_stays_sharp(minutes, n_days, hours):
    period = 1440 // minutes
    times = pd.date_range("2024-01-01", periods=period * (n_days + 1), freq=f"{minutes}min")
    clock = (times.hour + times.minute / 60).to_numpy()
    mean = 50 + 10 * ((clock >= hours[0]) & (clock <= hours[1]))
    y = pd.Series(mean + noise(len(times)), times)[:-period]
    assert np.abs(tg.fit(y).forecast(period).mean - mean[-period:]).max() < 2
    assert not tg.find_shifts(y).shifts


def test_years_of_hours_pass_smoothly_over_a_leap_day():
    hours = pd.date_range("2019-06-01", "2022-06-01", freq="h")
    year = 30 * np.cos(2 * np.pi * np.arange(len(hours)) / 8766)
    baseline = tg.fit(pd.Series(year + noise(len(hours)), hours)).baseline
    assert list(baseline.components) == ["year"]
    assert np.abs(baseline.components["year"] - year).max() < 0.15
    assert re.search("highest around (30 May|31 May|1 June|2 June)", baseline.summary())


def test_a_weekend_has_its_own_hours():
    hours = pd.date_range("2024-05-01", periods=24 * 63, freq="h")
    peak = np.where(hours.day_of_week < 5, 8, 14)
    mean = 100 + 40 * np.exp(-(((hours.hour.to_numpy() - peak) / 2) ** 2))
    fit = tg.fit(pd.Series(mean + noise(len(hours), 2), hours)[:-168])
    assert fit.baseline.periods == (24, 168)
    assert mean_error(fit.forecast(168), mean[-168:]) < 1


def test_weeks_have_a_year_that_is_no_whole_number_of_them():
    weeks = pd.date_range("1990-01-07", periods=1600, freq="W")
    mean = 100 + 20 * np.cos(4 * np.pi * weeks.day_of_year.to_numpy() / 365.25)
    fit = tg.fit(pd.Series(mean + noise(1600, 2), weeks)[:-52])
    assert fit.baseline.periods == pytest.approx((365.25 / 7,))
    assert mean_error(fit.forecast(52), mean[-52:]) < 1


@pytest.mark.parametrize(("length", "ratio"), [(24, 1.1), (30, 1.1), (36, 1.1)])
def test_a_plain_season_shows_in_few_months(length, ratio):
    months = pd.date_range("2016-01", periods=length + 12, freq="MS")
    season = [4300, 5600, 6100, 8000, 8700, 7600, 6300, 6800, 5900, 6400, 5300, 5100]
    ours = []
    naive = []
    for seed in range(20):
        y = np.resize(season, len(months)) + noise(len(months), 800, seed)
        ours.append(mean_error(tg.fit(pd.Series(y, months)[:length]).forecast(12), y[length:]))
        naive.append(np.abs(y[length - 12 : length] - y[length:]).mean())
    assert np.mean(ours) <= ratio * np.mean(naive)


@pytest.mark.parametrize(
    ("zone", "start", "step"),
    [
        ("Europe/London", "2020-03-08", "h"),
        ("America/New_York", "2021-10-15", "30min"),
        ("Australia/Lord_Howe", "2022-09-10", "30min"),
    ],
)
@pytest.mark.parametrize("n_days", [18, 26], ids=["change ahead", "change behind"])
def test_seasons_follow_the_local_clock(zone, start, step, n_days):
    times = pd.date_range(start, periods=1500, freq=step, tz=zone)
    times = times[times < times[0] + pd.Timedelta(days=30)]
    assert times[0].utcoffset() != times[-1].utcoffset()
    mean = np.abs(times.hour + times.minute / 60 - 12).to_numpy()
    y = pd.Series(mean + noise(len(times), 0.2), times)
    length = int((times < times[0] + pd.Timedelta(days=n_days)).sum())
    fit = tg.fit(y[:length])
    assert mean_error(fit.forecast(len(y) - length), mean[length:]) < 0.08
    assert np.abs(fit.residuals).max() < 0.9
    assert not tg.find_shifts(y).shifts


def test_summer_time_in_utc_is_two_changes_of_the_pattern():
    hours = pd.date_range("2020-01-01", "2020-12-31", freq="h", tz="Europe/London")
    y = pd.Series(np.abs(hours.hour - 12) + noise(len(hours), 0.3), hours).tz_convert("UTC")
    found = tg.find_shifts(y)
    assert re.search("changed at 2020-03-2[89].*, 2020-10-2[45]", found.baseline.summary())
    assert not found.shifts


@pytest.mark.parametrize("period", [5, 12, 30, 17.5])
def test_without_dates_a_plain_period_is_found(period):
    mean = 5 * np.sin(2 * np.pi * np.arange(660) / period)
    fit = tg.fit((mean + noise(660))[:600])
    assert fit.baseline.periods == pytest.approx((period,), rel=0.002)
    assert mean_error(fit.forecast(60), mean[600:]) < 0.6


@pytest.mark.parametrize(("period", "length"), [(365.25, 1461), (100, 2200), (200, 900)])
def test_a_strong_second_harmonic_does_not_halve_the_period(period, length):
    phases = 2 * np.pi * np.arange(length) / period
    mean = 10 * np.sin(phases) + 5 * np.cos(2 * phases + 1)
    for seed in range(6):
        assert tg.fit(mean + noise(length, 2, seed)).baseline.periods == (period,)


def test_stated_periods_with_gaps_and_a_regressor():
    t = np.arange(1200)
    price = noise(1200, seed=1)
    seasons = {
        "period 7": WEEK[t % 7] / 20,
        "period 100.5": 6 * np.cos(2 * np.pi * t / 100.5),
    }
    mean = 50 + sum(seasons.values()) - 3 * price
    y = np.where((t % 13 == 0) | (t // 40 == 9), np.nan, mean + noise(1200))
    fit = tg.fit(y[:1100], period=(100.5, 7), exog={"price": price[:1100]})
    assert fit.baseline.periods == (7, 100.5)
    assert fit.params["price"] == pytest.approx(-3, abs=0.1)
    for name, component in fit.baseline.components.items():
        assert np.abs(component - seasons[name][:1100]).max() < 0.4
    assert mean_error(fit.forecast(100, exog=price[1100:]), mean[1100:]) < 0.2
    smoothed = fit.smooth().mean
    assert np.abs(smoothed - mean[:1100])[np.isnan(y[:1100])].mean() < 0.2


def test_intervals_follow_a_season_of_the_noise():
    hours = pd.date_range("2024-01-01", periods=24 * 120, freq="h")
    deviation = np.where((hours.hour >= 8) & (hours.hour < 20), 4.0, 1.0)
    y = pd.Series(10 * np.sin(2 * np.pi * hours.hour / 24) + deviation * noise(len(hours)), hours)
    ahead = tg.fit(y[: 24 * 60]).forecast(24 * 60)
    covered = (ahead.lower < y[24 * 60 :]) & (y[24 * 60 :] < ahead.upper)
    by_regime = covered.groupby(deviation[24 * 60 :]).mean()
    assert by_regime.between(0.92, 0.985).all()


def test_a_lone_short_season_stays_in_the_arima_model():
    airline = tg.Arima(d=1, ma=[-0.4], seasonal_d=1, seasonal_ma=[-0.6], period=12)
    y = pd.Series(airline.simulate(180, rng=3), pd.period_range("2010-01", periods=180, freq="M"))
    fit = tg.fit(y)
    assert fit.baseline.periods == (12,)
    assert fit.seasonal_order == (0, 1, 1, 12)
    assert fit.loglike == pytest.approx(fit.model.loglike(y))


def test_a_faint_season_that_is_found_is_always_forecast():
    months = pd.date_range("2000", periods=60, freq="MS")
    wave = 1.2 * np.sin(2 * np.pi * np.arange(60) / 12)
    each = {seed: pd.Series(wave + noise(60, seed=seed), months) for seed in range(20)}
    long = pd.concat(each, names=["unique_id", "ds"]).rename("y").reset_index()
    together = tg.panel.forecast(long, 60).groupby("unique_id")["mean"]
    n_found = 0
    for seed, y in each.items():
        fit = tg.fit(y)
        ahead = fit.forecast(60).mean
        np.testing.assert_allclose(together.get_group(seed), ahead)
        if fit.baseline.periods:
            n_found += 1
            assert any(fit.seasonal_order) or np.corrcoef(ahead[48:], wave[48:])[0, 1] > 0.8
    assert n_found >= 15


def test_updates_stay_on_course_after_a_season_is_taken_from_few_months():
    months = pd.date_range("2010", periods=54, freq="MS")
    wave = 10 * np.sin(2 * np.pi * np.arange(54) / 12)
    for seed in range(100, 200):
        y = pd.Series(wave + tg.Arima().simulate(54, rng=seed), months)
        assert tg.fit(y[:30]).update(y[30:]).residuals[30:].abs().mean() < 4


def test_a_given_order_means_that_nothing_else_is_chosen():
    days = pd.date_range("2020", periods=800)
    y = pd.Series(1000 + WEEK[days.day_of_week] + noise(800), days)
    fit = tg.fit(y, (1, 0, 0))
    assert (fit.baseline.periods, fit.baseline.components) == ((), {})
    assert fit.loglike == pytest.approx(fit.model.loglike(y))
    assert tg.fit(y, (1, 0, 0), period=(7,)).model.sigma2 == pytest.approx(1, abs=0.1)
    assert tg.fit(y, period=1).baseline.periods == ()


def test_a_season_that_is_not_used_is_said_so():
    days = pd.date_range("2020", periods=400)
    y = pd.Series(noise(400), days)
    assert tg.fit(y).baseline.notes == (
        "The weekly season (period 7) is not used: the data do not show it.",
        "The yearly season (period 365.25) is not used: the series is too short to show it twice.",
    )
    asked = tg.fit(y, period=30.5)
    assert asked.baseline.periods == ()
    assert "The season of period 30.5 is not used: the data do not show it." in asked.summary()


def test_growth_goes_on_beside_a_season_that_is_taken_out():
    weeks = pd.date_range("2018-01-07", periods=312, freq="W")
    t = np.arange(312)
    mean = 100 * np.exp(0.006 * t + 0.25 * np.sin(2 * np.pi * t / 52.18))
    y = pd.Series(mean * np.exp(noise(312, 0.04)), weeks)[:-52]
    assert np.abs(tg.fit(y, transform="log").forecast(52).mean / mean[-52:] - 1).max() < 0.05
    assert tg.fit(y, transform="log", mean=False).model.mean == 0


def test_hours_do_not_return_to_a_level_that_they_have_left():
    hours = pd.date_range("2024-03-01", periods=24 * 120, freq="h")
    level = 12 * np.cos(np.linspace(0, np.pi, len(hours)))
    mean = level + 20 * np.sin(2 * np.pi * hours.hour.to_numpy() / 24)
    y = pd.Series(mean + tg.Arima([1.5, -0.6]).simulate(len(hours), rng=0), hours)
    assert mean_error(tg.fit(y[:-120]).forecast(120), mean[-120:]) < 3


def test_a_jagged_season_on_a_trend_is_no_staircase():
    t = np.arange(800)
    for seed in range(12):
        pattern = noise(100, 7, seed + 100)
        assert tg.fit(pattern[t % 100] + 0.05 * t + noise(800, 2, seed)).baseline.periods == (100,)


def test_rounding_errors_have_no_season():
    days = pd.date_range("2020-01-01", periods=70)
    assert repr(tg.fit(pd.Series(WEEK[days.day_of_week], days)).baseline) == "Baseline(week)"


@pytest.mark.parametrize("transform", [None, "auto"])
def test_the_cycle_of_sunspots_is_no_season(transform):
    x = sunspots.load_pandas().data["SUNACTIVITY"].to_numpy()
    assert tg.fit(x, transform=transform).baseline.periods == ()
