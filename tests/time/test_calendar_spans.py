"""The number of finer steps in each calendar period."""

import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import timegrain as tg

MONTH_STARTS = pd.date_range("2001-01-01", periods=130, freq="MS", name="when")


@pytest.mark.parametrize(
    ("index", "unit", "expected"),
    [
        (pd.date_range("2024-01-01", periods=3, freq="MS"), "day", [31, 29, 31]),
        (pd.date_range("2024-01-31", periods=3, freq="ME"), "business_day", [23, 21, 21]),
        (pd.date_range("2023-03-31", periods=3, freq="QE"), "day", [90, 91, 92]),
        (pd.period_range("2023", periods=2, freq="Y"), "quarter", [4, 4]),
        (pd.period_range("2024-02", periods=1, freq="M"), "day", [29]),
        (pd.date_range("2021-03-27", periods=3, tz="Europe/Berlin"), "hour", [24, 23, 24]),
    ],
)
def test_calendar_spans(index, unit, expected):
    assert_array_equal(tg.calendar_spans(index, unit), expected)


@pytest.mark.parametrize(
    ("index", "unit", "cause"),
    [
        (MONTH_STARTS, "week", "whole weeks"),
        (MONTH_STARTS.delete(3), "day", "consecutive"),
        ([1, 2], "day", "DatetimeIndex"),
    ],
)
def test_calendar_spans_refuses(index, unit, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.calendar_spans(index, unit)
