"""Scans and forecasts of many series at once, in every kind of frame."""

import os
import signal
import time

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from distributed import Client, LocalCluster
from scipy import stats

import timegrain as tg
from timegrain._base import progress_bar

AR = tg.Arima([0.5])
ORDER = (1, 0, 0)
KINDS = {"pandas": lambda frame: frame, "polars": pl.from_pandas, "arrow": pa.Table.from_pandas}


def long_frame(series):
    """The series of a dict as one long frame, with its rows shuffled."""
    parts = [
        pd.DataFrame({"unique_id": name, "ds": x.index, "y": x.to_numpy()})
        for name, x in series.items()
    ]
    return pd.concat(parts, ignore_index=True).sample(frac=1, random_state=0)


def monthly(n, seed, shift=0):
    x = AR.simulate(n, rng=seed) + shift * (np.arange(n) >= n // 2)
    return pd.Series(x, pd.date_range("2001", periods=n, freq="MS"))


def numbered_panel(count, n=60, changed=0):
    """A long frame of `count` series, of which the first `changed` shift at mid-sample."""
    table = AR.simulate(count * n, rng=0).reshape(count, n)
    table[:changed, n // 2 :] += 6
    ids = np.repeat(np.arange(count), n)
    times = np.tile(np.arange(n), count)
    return pd.DataFrame({"unique_id": ids, "ds": times, "y": table.ravel()})


GOOD = {
    "a": monthly(80, 0),
    "b": monthly(150, 1, 5),
    "c": monthly(60, 2, 3).drop(monthly(60, 2).index[3:6]),
}
# Each is named by a word that its error must contain.
BAD = {
    "constant": monthly(30, 0) * 0,
    "finite": monthly(30, 0) / np.arange(30),
    "repeats": monthly(30, 0).iloc[[0, *range(30)]],
    "short": monthly(1, 0),
}


def as_pandas(frame):
    return frame if isinstance(frame, pd.DataFrame) else frame.to_pandas()


def assert_row_matches_single_tests(row, x):
    assert row["n"] == len(x)
    assert pd.isna(row["error"])
    singles = {"level": tg.level_shift(x, ORDER), "variance": tg.variance_shift(x, ORDER)}
    for test, single in singles.items():
        for field in ("statistic", "index", "label", "magnitude"):
            assert row[f"{test}_{field}"] == getattr(single, field)
        assert_is_sequential_estimate(row[f"{test}_pvalue"], single.pvalue)


def assert_is_sequential_estimate(estimate, pvalue):
    """It is 10 over the draws that it took for 10 to reach the statistic."""
    if pvalue < 0.005:
        assert estimate < 0.01
    else:
        fewest, most = 10 + np.array(stats.nbinom(10, pvalue).interval(0.99))
        assert fewest <= round(10 / estimate) <= most


@pytest.mark.parametrize("kind", KINDS)
def test_each_row_is_the_single_test(kind):
    data = KINDS[kind](long_frame(GOOD | BAD))
    result = tg.panel.scan(data, order=ORDER, alpha=0.05)
    assert type(result) is type(data)
    rows = as_pandas(result).set_index("unique_id")
    assert list(rows.index) == sorted(GOOD | BAD)
    for name, x in GOOD.items():
        assert_row_matches_single_tests(rows.loc[name], x)
    for cause in BAD:
        assert cause in rows.loc[cause, "error"]
        assert rows.loc[cause].filter(regex="_(?!reject)").isna().all()
    pvalues = rows["level_pvalue"].dropna()
    qvalues = rows["level_qvalue"].dropna()
    np.testing.assert_allclose(qvalues, stats.false_discovery_control(pvalues))
    assert rows["level_reject"]["b"]
    assert pvalues["b"] < 1e-6


def test_a_series_does_not_depend_on_its_company_or_on_threads():
    together = (
        tg.panel.scan(long_frame(GOOD | BAD)).set_index("unique_id").filter(regex="^(?!.*qvalue)")
    )
    tg.set_threads(1)
    on_its_own = tg.panel.scan(long_frame({"z": GOOD["c"]})).set_index("unique_id")[
        together.columns
    ]
    pd.testing.assert_series_equal(
        on_its_own.loc["z"], together.loc["c"], check_names=False, check_exact=True
    )


def test_pvalues_are_uniform_and_discoveries_mostly_true():
    result = tg.panel.scan(numbered_panel(3000, changed=100), order=ORDER)
    for test in ("level", "variance"):
        for level in (0.01, 0.1, 0.5):
            share = (result[f"{test}_pvalue"][100:] <= level).mean()
            assert share == pytest.approx(level, abs=4 * (level / 2900) ** 0.5)
    discovered = result["unique_id"][result["level_qvalue"] <= 0.05]
    assert (discovered < 100).sum() >= 90
    assert (discovered >= 100).mean() < 0.12


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2001-01-31", periods=60, freq="ME"),
        pd.bdate_range("2001", periods=60),
        pd.date_range(end="2021-03-27", periods=60, tz="Europe/Berlin"),
        pd.date_range(end="2021-10-31 01:00", periods=60, freq="h", tz="Europe/Berlin"),
        pd.RangeIndex(10, 130, 2),
    ],
    ids=["months", "business-days", "days-over-a-clock-change", "hours-over-one", "numbers"],
)
def test_forecasts_are_those_of_single_fits(kind, index):
    x = pd.Series(AR.simulate(60, rng=0) + 3 * (np.arange(60) % 12 == 0), index)
    data = KINDS[kind](long_frame({"a": x, "b": x[:1]}))
    result = tg.panel.forecast(data, 3, alpha=0.2)
    assert type(result) is type(data)
    rows = as_pandas(result)
    single = tg.fit(x).forecast(3, alpha=0.2)
    assert list(rows["ds"][:3]) == list(single.mean.index)
    for field in ("mean", "stderr", "lower", "upper"):
        np.testing.assert_allclose(rows[field][:3], getattr(single, field))
    failed = [False] * 3 + [True] * 3
    assert rows["error"].notna().tolist() == failed
    assert rows["mean"].isna().tolist() == failed


def test_other_kinds_of_column():
    data = long_frame(GOOD)
    expected = tg.panel.scan(data, order=ORDER)["level_statistic"].tolist()
    for other in [
        data.assign(ds=data.ds.dt.to_period("M"), y=data.y.astype("Float64")),
        data.assign(ds=data.ds.dt.strftime("%Y-%m-%d"), y=data.y.astype(object)),
        data.assign(ds=data.ds.dt.date, unique_id=pd.Categorical(data.unique_id, [*"abcz"])),
        pl.from_pandas(data).cast({"ds": pl.Date, "unique_id": pl.Categorical}),
        pa.Table.from_pandas(data.astype({"unique_id": "category"})),
    ]:
        assert as_pandas(tg.panel.scan(other, order=ORDER))["level_statistic"].tolist() == expected
        assert len(tg.panel.forecast(other, 2, order=ORDER)) == 6
    assert tg.panel.scan(pl.from_pandas(data).lazy(), order=ORDER).collect()["n"].sum() == len(data)
    for kind in KINDS.values():
        assert len(tg.panel.scan(kind(data[:0]))) == len(tg.panel.forecast(kind(data[:0]), 2)) == 0
        with_missing_keys = data.assign(
            unique_id=data.unique_id.where(data.unique_id != "a"), ds=data.ds.where(data.y < 6)
        )
        messages = as_pandas(tg.panel.scan(kind(with_missing_keys), order=ORDER))["error"].tolist()
        assert messages[0] == "a time is missing; drop its row"
        assert messages[2] == "its id is missing"


def test_a_long_scan_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(progress_bar, "_DELAY", 0)
    tg.panel.scan(numbered_panel(2000), order=ORDER, progress=True)
    assert "/2000 series" in capsys.readouterr().err


def wait_until_scanning(client, worker, future):
    deadline = time.monotonic() + 60
    while not any("scan" in str(key) for key in client.processing()[worker.worker_address]):
        assert time.monotonic() < deadline
        assert not future.done()


def test_dask_gives_the_same_even_if_a_worker_stops():
    data = numbered_panel(3000, changed=50).sample(frac=1, random_state=0).iloc[40:]
    data.loc[data.unique_id == 7, "y"] = 1.0
    expected = tg.panel.scan(data, order=ORDER)
    frame = dd.from_pandas(data, npartitions=12, sort=False)
    lazy = tg.panel.scan(frame, order=ORDER)
    assert isinstance(lazy, dd.DataFrame)
    assert lazy.dtypes.equals(expected.dtypes)
    cluster_options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(2, threads_per_worker=1, **cluster_options) as cluster,
        Client(cluster) as client,
    ):
        pd.testing.assert_frame_equal(lazy.compute(), expected, check_exact=True)
        forecasts = tg.panel.forecast(frame, 2, order=ORDER).compute()
        pd.testing.assert_frame_equal(
            forecasts, tg.panel.forecast(data, 2, order=ORDER), check_exact=True
        )

        expected = tg.panel.scan(data, order=ORDER, rng=1)
        future = client.compute(tg.panel.scan(frame, order=ORDER, rng=1))
        worker = cluster.workers[0]
        wait_until_scanning(client, worker, future)
        os.kill(worker.pid, signal.SIGKILL)
        pd.testing.assert_frame_equal(future.result(120), expected, check_exact=True)
