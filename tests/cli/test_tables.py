"""The commands that print a table: `aggregate`, `disaggregate` and `forecast`."""

import pandas as pd
import pytest

import timegrain as tg
from command_line import DAILY

MONTHLY = tg.aggregate(DAILY, "month")


def test_aggregate(cli):
    months = cli.table("aggregate", DAILY, "--span", "month")
    assert months["y"].tolist() == MONTHLY.tolist()
    assert months["date"][0] == "2020-02"

    with_gap = DAILY.drop(DAILY.index[9])
    weeks = cli.table("aggregate", with_gap, "--span", 7, "--how", "last", "--align", "end")
    assert weeks["date"][0] == "2020-01-17"
    assert weeks["y"].iloc[-1] == DAILY.iloc[-1]
    assert len(weeks) == 114

    hours = pd.date_range("2020-10-24", periods=73, freq="h", tz="Europe/Berlin")
    days = cli.table("aggregate", pd.Series(1.0, hours, name="y"), "--span", "day")
    assert days["y"].tolist() == [24, 25, 24]


def test_disaggregate(cli, tmp_path):
    days = cli.table("disaggregate", MONTHLY, "--span", "day", "--method", "denton")
    assert days["y"].tolist() == tg.disaggregate(MONTHLY, "day", method="denton").values.tolist()
    assert days["date"][0] == "2020-02-01"

    indicator = MONTHLY**0.5
    path = tmp_path / "fine.csv"
    indicator.to_csv(path)
    quarters = tg.aggregate(MONTHLY, "quarter")
    months = cli.table("disaggregate", quarters.to_period(), "--span", 3, "--indicators", path)
    expected = tg.disaggregate(quarters, 3, indicators=indicator)
    assert months["y"].tolist() == pytest.approx(expected.values.tolist())


def test_forecast(cli):
    printed = cli.table("forecast", DAILY, "--steps", 3, "--alpha", 0.2)
    expected = tg.forecast(DAILY, 3, alpha=0.2)
    assert printed["upper"].tolist() == expected.upper.tolist()
    assert printed["date"].tolist() == expected.mean.index.strftime("%Y-%m-%d").tolist()


def test_weeks_are_shared_among_months_and_come_back_from_them(cli):
    weekly = pd.Series(70.0, pd.date_range("2004-01-04", periods=30, freq="W"), name="y")
    assert cli.table("aggregate", weekly, "--span", "month")["y"][:2].tolist() == [310, 290]
    by_date = cli.table("aggregate", weekly, "--span", "month", "--straddling", "by_date")
    assert by_date["y"][:2].tolist() == [280, 350]

    weeks = cli.table("disaggregate", MONTHLY, "--span", "week", "--incomplete", "drop")
    expected = tg.disaggregate(MONTHLY, "week", incomplete="drop").values
    assert weeks["y"].tolist() == expected.tolist()
    assert weeks["date"][0] == "2020-02-03"
