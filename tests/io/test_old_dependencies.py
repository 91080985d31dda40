"""Inputs on which older releases of the dependencies failed. `make oldest` runs them on those."""

import subprocess
import sys
from datetime import timedelta, timezone

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import timegrain as tg

X = tg.Arima([0.5]).simulate(48, rng=0)


def test_months_add_up_to_years():
    months = pd.Series(X, pd.date_range("2020", periods=48, freq="MS"))
    years = tg.aggregate(months, "year")
    assert list(years.index.year) == [2020, 2021, 2022, 2023]
    np.testing.assert_allclose(years, X.reshape(4, 12).sum(axis=1))


def test_a_null_in_an_arrow_backed_column_is_a_gap():
    with_gap = np.where(np.arange(48) == 9, np.nan, X)
    column = pd.Series(pd.arrays.ArrowExtensionArray(pa.array(with_gap, from_pandas=True)))
    expected = tg.fit(with_gap, (1, 0, 0))
    assert tg.fit(column, (1, 0, 0)).loglike == expected.loglike
    frame = pd.DataFrame({"unique_id": 1, "ds": range(48), "y": column})
    (mean,) = tg.panel.forecast(frame, 1, order=(1, 0, 0))["mean"]
    assert mean == pytest.approx(expected.forecast(1).mean[0])


@pytest.mark.parametrize(
    ("convert", "zone"),
    [
        (pd.DataFrame, "America/New_York"),
        (pl.from_pandas, "America/New_York"),
        (pa.Table.from_pandas, "America/New_York"),
        (pa.Table.from_pandas, timezone(timedelta(hours=5, minutes=30))),
    ],
)
def test_a_panel_keeps_its_zone(convert, zone):
    days = pd.date_range(end="2024-03-11", periods=51, tz=zone)
    frame = convert(pd.DataFrame({"unique_id": 1, "ds": days[:48], "y": X}))
    result = tg.panel.forecast(frame, 3, order=(1, 0, 0))
    times = (result if convert is pd.DataFrame else result.to_pandas())["ds"]
    assert [time.isoformat() for time in times] == [day.isoformat() for day in days[48:]]


def test_a_stray_cell_in_the_far_corner_of_a_sheet_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in enumerate(X):
        book.active.append(row)
    book.active["XFD1048576"] = "x"
    book.save(tmp_path / "stray.xlsx")
    command = [sys.executable, "-m", "timegrain", "analyze", tmp_path / "stray.xlsx"]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 2
    assert "cannot be read as a workbook" in finished.stderr
