"""Periods that straddle: weeks to months, quarters to weeks, and bills to calendar units."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_series_equal

import timegrain as tg

RULES = {"week": "W-MON", "month": "MS", "quarter": "QS", "year": "YS"}
METHODS = ["averaged", "chow-lin", "fernandez", "litterman", "denton", "arima"]


def by_unit(daily, unit, how="sum"):
    return daily.resample(RULES[unit], closed="left", label="left").agg(how)


def noise(n, seed=0, ar=0.9):
    return tg.Arima([ar], mean=50).simulate(n, rng=seed)


def cut_into_bills(daily, seed=0, how="sum"):
    edges = np.cumsum(np.append(0, np.random.default_rng(seed).integers(25, 37, len(daily))))
    edges = edges[edges <= len(daily)]
    blocks = np.split(daily.to_numpy(), edges[1:])[:-1]
    reduce = {"sum": np.sum, "mean": np.mean, "last": lambda x: x[-1], "first": lambda x: x[0]}
    values = np.array([reduce[how](block) for block in blocks])
    return values, daily.index[edges[:-1]], daily.index[edges[1:] - 1]


DAILY = pd.Series(noise(500), pd.date_range("2022-01-12", periods=500))
BILLS = cut_into_bills(DAILY)
QUARTERS = pd.Series(90 * noise(10), pd.period_range("2021Q1", periods=10, freq="Q"), name="y")


# Aggregation


def test_a_constant_rate_by_the_week_gives_months_of_their_length():
    weekly = pd.Series(70.0, pd.date_range("2004-01-04", periods=60, freq="W"))
    assert tg.aggregate(weekly, "month")[:5].tolist() == [310, 290, 310, 300, 310]


@pytest.mark.parametrize("how", ["sum", "mean"])
@pytest.mark.parametrize(
    ("index", "first_day", "unit"),
    [
        (pd.date_range("2020-01-05", periods=70, freq="W"), "2019-12-30", "month"),
        (pd.date_range("2020-01-06", periods=70, freq="W-MON"), "2020-01-06", "quarter"),
        (pd.date_range("2020-01-08", periods=70, freq="W-WED"), "2020-01-02", "week"),
        (pd.period_range("2020-01-01", periods=120, freq="W"), "2019-12-30", "year"),
        (pd.date_range("2020-01-01", periods=40, freq="28D"), "2020-01-01", "month"),
        (pd.date_range("2020-01-01", periods=40, freq="3D"), "2020-01-01", "week"),
        (pd.date_range("2020-04-30", periods=12, freq="QE-JAN"), "2020-02-01", "year"),
        (pd.date_range("2020-07-01", periods=5, freq="YS-JUL"), "2020-07-01", "year"),
    ],
)
def test_each_period_is_shared_among_its_days(index, first_day, unit, how):
    x = pd.Series(noise(len(index)), index)
    spans = tg.calendar_spans(index, "day")
    rates = x.to_numpy() / spans if how == "sum" else x.to_numpy()
    daily = pd.Series(rates.repeat(spans), pd.date_range(first_day, periods=spans.sum()))
    kept = tg.aggregate(x, unit, how, incomplete="keep")
    assert_allclose(kept, by_unit(daily, unit, how), rtol=1e-12)
    assert_allclose(tg.aggregate(x, unit, how), tg.aggregate(daily, unit, how), rtol=1e-12)


def test_steps_that_do_not_divide_a_day_are_shared_by_the_hour():
    x = pd.Series(5.0, pd.date_range("2024-03-29", periods=25, freq="5h", tz="Europe/Paris"))
    assert_allclose(tg.aggregate(x, "day"), [24, 24, 23, 24, 24])


def test_weeks_keep_their_zone_and_survive_a_moved_first_date():
    dates = pd.date_range("2024-01-05", periods=20, freq="W-FRI", tz="America/New_York")
    moved = dates.delete(0).insert(0, dates[0] - pd.Timedelta(days=1))
    months = tg.aggregate(pd.Series(7.0, moved), "month")
    assert months.tolist() == [31, 29, 31, 30]
    assert months.index[0] == pd.Timestamp("2024-01-01", tz="America/New_York")


def test_an_absent_week_spoils_both_its_months():
    dates = pd.date_range("2024-01-07", periods=20, freq="W").drop(pd.Timestamp("2024-03-03"))
    with pytest.warns(tg.TimegrainWarning, match="2 of its months, first in 2024-02"):
        assert_allclose(tg.aggregate(pd.Series(7.0, dates), "month"), [31, np.nan, np.nan, 30])


@pytest.mark.parametrize(
    "dates",
    [
        ["2020-03-01", "2020-06-01", "2020-09-01", "2020-12-01", "2021-03-01"],
        ["2020-02-15", "2020-05-15", "2020-08-15", "2020-11-15", "2021-02-15"],
        ["2020-02-03", "2020-02-13", "2020-07-22", "2020-12-29", "2021-01-08"],
    ],
)
def test_dates_that_mark_no_period_are_not_shared(dates):
    x = pd.Series(1.0, pd.to_datetime(dates))
    assert tg.aggregate(x, "year", incomplete="keep").tolist() == [4, 1]


# Disaggregation


@pytest.mark.parametrize("method", METHODS)
def test_weeks_add_up_to_the_quarters(method):
    weeks = tg.disaggregate(QUARTERS, "week", method=method)
    assert weeks.values.index.equals(pd.period_range("2021-01-01", "2023-06-30", freq="W"))
    assert weeks.values.sum() == pytest.approx(QUARTERS.sum(), rel=1e-12)
    assert_allclose(weeks.coverage[[0, 1, -1]], [3 / 7, 1, 5 / 7])


def test_weeks_are_the_sums_of_the_disaggregated_days():
    days = tg.disaggregate(QUARTERS, "day").values.to_timestamp()
    assert_allclose(tg.disaggregate(QUARTERS, "week").values, by_unit(days, "week"), rtol=1e-10)


@pytest.mark.parametrize("frequency", ["MS", "ME", "YS"])
def test_whole_weeks_are_labelled_as_aggregate_labels_them(frequency):
    dates = pd.date_range("2021-01-01", periods=5, freq=frequency, tz="Europe/Paris")
    x = pd.Series(2.0 * tg.calendar_spans(dates, "day"), dates)
    expected = tg.aggregate(tg.disaggregate(x, "day").values, "week")
    weeks = tg.disaggregate(x, "week", incomplete="drop").values
    assert_series_equal(weeks, expected, check_index_type=False, check_freq=False)
    assert_allclose(tg.disaggregate(x, "week", incomplete="estimate").values, 14)


@pytest.mark.parametrize("form", ["dated", "undated", "daily"])
def test_weeks_follow_an_indicator_past_the_quarters(form):
    sundays = pd.date_range("2020-12-20", "2023-07-30", freq="W")
    weekly = pd.Series(noise(len(sundays), 1), sundays)
    days = pd.date_range("2020-12-14", "2023-07-30")
    daily = pd.Series(weekly.to_numpy().repeat(7) / 7, days)
    quarters = by_unit(3 * daily + 1, "quarter")[1:-1]
    indicators = {"dated": weekly, "undated": weekly.to_numpy(), "daily": daily}[form]
    weeks = tg.disaggregate(
        quarters, "week", indicators=indicators, offset=2 if form == "undated" else 0
    )
    assert_allclose(weeks.values, 3 * weekly + 7, rtol=1e-8)
    assert weeks.values.index[0] == (sundays if form == "dated" else days)[0]


def test_a_longer_unit_is_still_refused():
    weekly = pd.Series(1.0, pd.date_range("2024-01-07", periods=20, freq="W"))
    with pytest.raises(tg.InputError, match="choose a finer unit"):
        tg.disaggregate(weekly, "month")


# Bills


def weights_of(days, starts, ends, how):
    inside = (days >= np.c_[starts]) & (days <= np.c_[ends])
    if how in ("first", "last"):
        positions = np.where(inside, np.arange(len(days)), np.nan)
        chosen = (np.nanmin if how == "first" else np.nanmax)(positions, axis=1, keepdims=True)
        return (positions == chosen) * 1.0
    return inside / inside.sum(axis=1, keepdims=True) if how == "mean" else inside * 1.0


@pytest.mark.parametrize("how", ["sum", "mean", "last", "first"])
@pytest.mark.parametrize("method", ["chow-lin", "fernandez"])
def test_values_and_errors_match_dense_best_linear_prediction(how, method):
    values, starts, ends = cut_into_bills(DAILY, how=how)
    values[4] = np.nan
    days = pd.date_range(starts[0], ends[-1])
    indicator = noise(len(days), 5)
    options = {"rho": 0.93} if method == "chow-lin" else {}
    result = tg.calendarize(
        values, starts, ends, "month", how=how, indicators=indicator, method=method, **options
    )

    known = ~np.isnan(values)
    billing = weights_of(days.to_numpy(), starts, ends, how)[known]
    months = result.values.index
    target = weights_of(days.to_numpy(), months, months + pd.offsets.MonthEnd(), how)
    t = np.arange(len(days))
    covariance = 0.93 ** abs(t - t[:, None]) if options else np.minimum(t, t[:, None]) + 1.0
    design = np.column_stack([np.ones(len(days)), indicator])
    precision = np.linalg.inv(billing @ covariance @ billing.T)
    billed = billing @ design
    beta_covariance = np.linalg.inv(billed.T @ precision @ billed)
    beta = beta_covariance @ billed.T @ precision @ values[known]
    residuals = values[known] - billed @ beta
    gain = covariance @ billing.T @ precision
    missed = design - gain @ billed
    errors = covariance - gain @ billing @ covariance + missed @ beta_covariance @ missed.T
    errors *= residuals @ precision @ residuals / (known.sum() - 2)
    assert_allclose(result.values, target @ (design @ beta + gain @ residuals), rtol=1e-9)
    assert_allclose(result.stderr**2, np.diag(target @ errors @ target.T), rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_every_bill_is_kept(method, nonnegative):
    values, starts, ends = BILLS
    values = values * np.resize([1, 0.001, 0, 2], len(values))
    options = {"method": method, "nonnegative": nonnegative}
    days = tg.calendarize(values, starts, ends, "day", **options).values
    totals = [days[start:end].sum() for start, end in zip(starts, ends, strict=True)]
    assert_allclose(totals, values, rtol=1e-10, atol=1e-10)
    assert days.min() >= 0 or not nonnegative
    months = tg.calendarize(values, starts, ends, "month", **options).values
    assert_allclose(months, by_unit(days, "month"), rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("weekend", [0, -20])
def test_intervals_cover_noisy_days_with_and_without_a_weekly_cycle(weekend):
    z_scores = []
    for seed in range(60):
        values = noise(500, seed, 0.98) + 4 * np.random.default_rng([seed, 1]).normal(size=500)
        daily = pd.Series(values + weekend * (DAILY.index.weekday > 4), DAILY.index)
        result = tg.calendarize(*cut_into_bills(daily, seed), "month", incomplete="drop")
        errors = result.values - by_unit(daily, "month")[result.values.index]
        z_scores += (errors / result.stderr)[errors.abs() > 1e-6].tolist()
    assert np.mean(np.abs(z_scores) <= 1.96) > 0.93
    # Sixteen bills cannot rule out noisier days, so the intervals are wide, but not twofold.
    assert np.std(z_scores) > 0.5


def test_the_average_finds_the_coefficient_of_an_indicator():
    cold = pd.Series(noise(500, 7, 0.99), DAILY.index, name="cold")
    daily = 5 + 3 * cold + 0.01 * (DAILY - 50)
    result = tg.calendarize(*cut_into_bills(daily), "month", indicators=cold, incomplete="drop")
    assert_allclose(result.beta, [5, 3], rtol=0.05)
    assert_allclose(result.values, by_unit(daily, "month")[result.values.index], rtol=1e-3)


def test_bills_that_are_months_come_back_without_error():
    months = pd.period_range("2024-01", periods=8, freq="M")
    result = tg.calendarize(noise(8), months, months, "month")
    assert_allclose(result.values, noise(8), rtol=1e-12)
    assert result.stderr.max() < 1e-5


def test_dates_may_be_written_in_each_usual_way():
    values, starts, ends = BILLS
    day = pd.Timedelta(days=1)
    expected = tg.calendarize(values, starts, ends, "month")
    frame = pd.DataFrame({"kwh": values, "from": starts, "to": ends})[::-1]
    for result in [
        tg.calendarize(values, starts, ends + day, "month"),
        tg.calendarize(values, starts - day, ends, "month", inclusive="right"),
        tg.calendarize(frame["kwh"], frame["from"], frame["to"], "month"),
        tg.calendarize(values, list(starts.strftime("%Y-%m-%d")), list(ends.date), "month"),
        tg.calendarize(pl.Series(values), pl.Series(starts), ends.to_numpy(), "month"),
        pickle.loads(pickle.dumps(expected)),
    ]:
        assert_allclose(result.values, expected.values, rtol=1e-12)
        assert (result.starts == expected.values.index).all()


def test_days_between_bills_are_estimated_and_announced():
    starts = ["2024-01-01", "2024-02-11", "2024-03-01"]
    ends = ["2024-01-31", "2024-02-29", "2024-03-31"]
    with pytest.warns(tg.TimegrainWarning, match="leave out 10 days, first 2024-02-01"):
        result = tg.calendarize([31, 19, 31], starts, ends, "month")
    assert_allclose(result.values, [31, 29, 31])
    assert_allclose(result.coverage, [1, 19 / 29, 1])


def test_one_bill_is_spread_evenly():
    result = tg.calendarize([30], ["2024-01-22"], ["2024-02-20"], "month")
    assert_allclose(result.values, [10, 20])
    assert result.stderr is None


@pytest.mark.parametrize(
    ("starts", "ends", "cause"),
    [
        (["2024-01-01", "2024-01-25"], ["2024-01-31", "2024-02-29"], "overlap by 7 days"),
        (["2024-01-01", "2024-01-01"], ["2024-01-31", "2024-01-31"], "overlap by 31 days"),
        (["2024-01-01", "2024-02-29"], ["2024-01-31", "2024-02-01"], "position 1 .* reversed"),
        (["2024-01-01", "2024-01-31"], ["2024-01-31", "2024-01-31"], "has no days"),
        (["2024-01-01", None], ["2024-01-31", "2024-02-29"], "starts lacks a date at position 1"),
        (["2024-01-01"], ["2024-01-31", "2024-02-29"], "2 values, 1 starts and 2 ends"),
        ([1, 32], [31, 60], "starts must be a column of dates"),
    ],
)
def test_faulty_bills_are_refused_with_the_cause(starts, ends, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.calendarize([1, 2], starts, ends, "month")


@pytest.mark.parametrize(
    ("indicators", "cause"),
    [(DAILY[5:], "too short"), (DAILY.to_numpy()[:9], "one for each day"), (DAILY[::-1], "order")],
)
def test_indicators_must_cover_the_days(indicators, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.calendarize(*BILLS, "month", indicators=indicators)
