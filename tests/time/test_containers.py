"""The same times give the same answer in every container.

pandas' own ranges say which times come next, and a bare array with NaN for gaps gives the values.
"""

import contextlib
import io
import json
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import timegrain as tg
from timegrain._cli import main
from timegrain.tsa.api import AutoReg

LENGTH = 60
STEPS = 12
VALUES = tg.Arima([0.6], mean=5).simulate(LENGTH, rng=0)
ORDER = (1, 0, 0)


class Grain(NamedTuple):
    frequency: str
    season: int
    text: str
    """How a file writes its times."""


GRAINS = [
    Grain("YS", 0, "%Y"),
    Grain("QE", 4, "%d %b %Y"),
    Grain("MS", 12, "%Y-%m"),
    Grain("ME", 12, "%Y%m%d"),
    Grain("W-WED", 52, "%d.%m.%Y"),
    Grain("B", 5, "%Y-%m-%d"),
    Grain("D", 7, "%b %d, %Y"),
    Grain("h", 24, "%Y-%m-%d %H:%M"),
    Grain("15min", 96, "%Y-%m-%dT%H:%M:%S"),
]


class Case(NamedTuple):
    grain: Grain
    whole: pd.DatetimeIndex
    """With the absent times and the future ones."""
    absent: list[int]

    @property
    def index(self):
        return pd.DatetimeIndex(self.whole[:LENGTH].delete(self.absent), freq=None)

    @property
    def values(self):
        return np.delete(VALUES, self.absent)

    @property
    def with_gaps(self):
        return np.where(np.isin(np.arange(LENGTH), self.absent), np.nan, VALUES)

    @property
    def future(self):
        return self.whole[LENGTH:]

    @property
    def is_by_day(self):
        return self.grain.frequency not in ("h", "15min")

    @property
    def texts(self):
        if self.whole.tz is None:
            return list(self.index.strftime(self.grain.text))
        return [time.isoformat() for time in self.index]


@st.composite
def cases(draw, zones=(None, None, "UTC", "America/New_York", "Australia/Lord_Howe"), gaps=True):
    grain = draw(st.sampled_from(GRAINS))
    # The first two days lead up to a change of the clocks in those zones.
    start = draw(st.sampled_from(["2021-03-12", "2021-10-01", "1999-12-27", "1964-02-29"]))
    zone = draw(st.sampled_from(zones))
    whole = pd.date_range(start, periods=LENGTH + STEPS, freq=grain.frequency, tz=zone, unit="us")
    # pandas 2 gives a named zone the rules of pytz, whose clocks stop changing after 2037.
    assume(zone is None or whole[-1].year <= 2037 or not pd.__version__.startswith("2."))
    # An absent business day is a holiday, and no gap.
    most_absent = 4 if gaps and grain.frequency != "B" else 0
    absent = draw(st.sets(st.integers(1, LENGTH - 2), max_size=most_absent))
    return Case(grain, whole, sorted(absent))


def indexes(case):
    index = case.index
    yield "microseconds", index
    yield "nanoseconds", index.as_unit("ns")
    yield "seconds", index.as_unit("s")
    yield "Python's datetimes", pd.Index(list(index.to_pydatetime()), object)
    yield "Arrow", pd.Index(pd.arrays.ArrowExtensionArray(pa.array(index)))
    yield "categories", pd.CategoricalIndex(index)
    if index.tz is None:
        yield "text", pd.Index(case.texts)
    if index.tz is None and case.is_by_day:
        yield "Python's dates", pd.Index(index.date)
        yield "Arrow's dates", pd.Index(pd.arrays.ArrowExtensionArray(pa.array(index.date)))
        yield "integers", pd.Index(index.strftime("%Y%m%d").astype(int))


def frames(case):
    for name, index in indexes(case):
        if name != "categories":
            yield f"pandas, {name}", pd.DataFrame({"unique_id": "a", "ds": index, "y": case.values})
    columns = {"timestamps": pa.array(case.index)}
    if case.whole.tz is None:
        columns["text"] = pa.array(case.texts)
    if case.whole.tz is None and case.is_by_day:
        columns["dates"] = pa.array(case.index.date)
    for name, times in columns.items():
        table = pa.table({"unique_id": ["a"] * len(times), "ds": times, "y": case.values})
        yield f"Arrow, {name}", table
        yield f"Polars, {name}", pl.from_arrow(table).reverse()


def as_timestamps(labels):
    return [pd.Timestamp(str(label)) for label in labels]


def column(frame, name):
    return frame[name].to_pylist() if isinstance(frame, pa.Table) else frame[name].to_list()


def seasonal_options(case):
    """They leave the period to the times, or give it for a bare array."""
    if case.grain.season in (0, 52, 96):
        return {}, {}
    by_times = {"seasonal_order": (1, 0, 0)}
    return by_times, by_times | {"period": case.grain.season}


@given(cases())
def test_every_index(case):
    by_times, given_period = seasonal_options(case)
    bare = tg.fit(case.with_gaps, ORDER, **given_period)
    for name, index in indexes(case):
        fit = tg.fit(pd.Series(case.values, index), ORDER, **by_times)
        forecast = fit.forecast(STEPS).mean
        assert (fit.loglike, fit.model) == (bare.loglike, bare.model), name
        assert as_timestamps(forecast.index) == list(case.future), name
        assert list(fit.residuals.index) == list(index), name


@given(cases())
def test_every_frame(case):
    by_times, given_period = seasonal_options(case)
    expected = tg.fit(case.with_gaps, ORDER, **given_period).forecast(STEPS).mean
    for name, frame in frames(case):
        forecast = tg.panel.forecast(frame, STEPS, order=ORDER, **by_times)
        assert column(forecast, "mean") == expected.tolist(), name
        assert as_timestamps(column(forecast, "ds")) == list(case.future), name


@given(cases())
def test_every_file(tmp_path_factory, case):
    path = tmp_path_factory.getbasetemp() / "times.csv"
    pd.DataFrame({"id": "a", "date": case.texts, "y": case.values}).to_csv(path, index=False)
    expected = tg.fit(case.with_gaps, ORDER).forecast(STEPS).mean
    for flags in ([], ["--id", "id"]):
        with contextlib.redirect_stdout(io.StringIO()) as output:
            assert main(["forecast", str(path), "--order", "1,0,0", "--json", *flags]) == 0
        rows = json.loads(output.getvalue())["rows"]
        assert [mean for _, _, _, mean, *_ in rows] == pytest.approx(expected, rel=1e-9)
        times = as_timestamps(time for _, time, *_ in rows)
        if case.is_by_day:
            # A file gives offsets and no zone, so later days keep only their local time.
            assert [time.tz_localize(None) for time in times] == list(case.future.tz_localize(None))
        else:
            assert times == list(case.future)


@given(cases(gaps=False))
def test_every_index_in_tsa(case):
    expected = AutoReg(VALUES, 1).fit().forecast(STEPS)
    for name, index in indexes(case):
        forecast = AutoReg(pd.Series(VALUES, index), 1).fit().forecast(STEPS)
        assert forecast.tolist() == expected.tolist(), name
        assert as_timestamps(forecast.index) == list(case.future), name


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_every_column_has_the_same_calendar_spans(zone):
    days = pd.date_range("2021-03-27", periods=3, tz=zone)
    columns = [days, list(days.to_pydatetime()), pa.array(days), pl.from_arrow(pa.array(days))]
    if zone is None:
        columns += [days.to_numpy(), days.to_numpy("M8[D]"), list(days.strftime("%Y-%m-%d"))]
    for times in columns:
        assert tg.calendar_spans(times, "hour").tolist() == [24, 23 if zone else 24, 24]


def test_the_commands_need_no_pandas(tmp_path):
    hours = pd.date_range("2021-03-26", "2021-03-30 23:00", freq="h", tz="Europe/Berlin")
    pd.Series(1.0, hours, name="y").to_csv(tmp_path / "hours.csv", index_label="time")
    script = """
import sys
sys.modules["pandas"] = None
from timegrain._cli import main
assert main(["aggregate", "hours.csv", "--span", "day", "-o", "days.csv"]) == 0
assert main(["disaggregate", "days.csv", "--span", "hour", "-o", "again.csv"]) == 0
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, capture_output=True)
    assert pd.read_csv(tmp_path / "days.csv")["y"].tolist() == [24, 24, 23, 24, 24]
    assert pd.read_csv(tmp_path / "again.csv")["time"].iloc[-1] == "2021-03-30T23:00:00"
