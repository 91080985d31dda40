"""Aggregation of a series over blocks and over calendar periods."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_series_equal

import timegrain as tg
from strategies import hows, seeds

REDUCE = {
    "sum": np.sum,
    "mean": np.mean,
    "last": lambda block: block[-1],
    "first": lambda block: block[0],
}


def dated(index):
    return pd.Series(tg.Arima().simulate(len(index), rng=0), index, name="y")


@given(st.integers(12, 60), st.integers(1, 12), hows, st.sampled_from(["start", "end"]), seeds)
def test_whole_blocks_match_a_reshape(n, span, how, align, seed):
    x = tg.Arima().simulate(n, rng=seed)
    left_over = n % span
    kept = x[left_over:] if align == "end" else x[: n - left_over]
    blocks = kept.reshape(-1, span)
    expected = [REDUCE[how](block) for block in blocks]
    assert_allclose(tg.aggregate(x, span, how, align=align), expected, atol=1e-13)


@given(st.lists(st.integers(1, 9), min_size=1, max_size=9), hows)
def test_uneven_blocks_match_a_split(spans, how):
    x = tg.Arima().simulate(sum(spans), rng=0)
    expected = [REDUCE[how](block) for block in np.split(x, np.cumsum(spans)[:-1])]
    assert_allclose(tg.aggregate(x, spans, how), expected, atol=1e-13)


def test_an_incomplete_block_is_kept_on_request():
    assert_array_equal(tg.aggregate(range(5), 2, incomplete="keep"), [1, 5, 4])
    assert_array_equal(tg.aggregate(range(5), 2, align="end", incomplete="keep"), [0, 3, 7])


def test_a_missing_value_makes_only_its_own_block_missing():
    assert_array_equal(tg.aggregate([1, np.nan, 3, 4], 2), [np.nan, 7])
    assert_array_equal(tg.aggregate([1, np.nan, 3, 4], 2, "first"), [1, 3])


def test_blocks_take_their_first_label():
    totals = tg.aggregate(pd.Series(range(4), list("abcd"), name="y"), 2)
    assert_series_equal(totals, pd.Series([1.0, 5.0], ["a", "c"], name="y"))


@pytest.mark.parametrize("how", REDUCE)
@pytest.mark.parametrize(
    ("frequency", "unit", "rule"),
    [
        ("h", "day", "D"),
        ("D", "week", "W-MON"),
        ("D", "month", "MS"),
        ("B", "month", "MS"),
        ("W-WED", "quarter", "QS"),
        ("ME", "quarter", "QS"),
        ("QS", "year", "YS"),
    ],
)
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_whole_calendar_periods_match_pandas(frequency, unit, rule, how, zone):
    x = dated(pd.date_range("2018-01-01", "2023-12-31 23:00", freq=frequency, tz=zone))
    expected = x.resample(rule, closed="left", label="left").agg(how)
    result = tg.aggregate(x, unit, how, straddling="by_date" if frequency == "W-WED" else "share")
    assert_series_equal(result, expected, check_freq=False, check_index_type=False)


def test_partial_periods_at_the_ends_are_dropped_unless_kept():
    x = dated(pd.date_range("2020-01-15", "2020-04-29"))
    assert tg.aggregate(x, "month").index.month.tolist() == [2, 3]
    assert tg.aggregate(x, "month", incomplete="keep").sum() == pytest.approx(x.sum())


def test_a_period_that_lacks_dates_is_missing_and_announced():
    x = dated(pd.date_range("2020-01-01", "2020-03-31").drop(pd.Timestamp("2020-02-10")))
    with pytest.warns(tg.TimegrainWarning, match="2020-02"):
        assert tg.aggregate(x, "month").isna().tolist() == [False, True, False]


def test_holidays_leave_a_business_month_whole():
    holidays = pd.to_datetime(["2020-01-01", "2020-02-17"])
    x = dated(pd.bdate_range("2020-01-01", "2020-03-31").drop(holidays))
    assert_allclose(tg.aggregate(x, "month"), x.resample("MS").sum())


def test_periods_come_back_as_periods():
    totals = tg.aggregate(dated(pd.period_range("2020-02", "2020-12", freq="M")), "quarter")
    assert totals.index.astype(str).tolist() == ["2020Q2", "2020Q3", "2020Q4"]
