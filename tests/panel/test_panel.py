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
from timegrain import _progress

AR, ORDER = tg.Arima([0.5]), (1, 0, 0)
KINDS = {"pandas": lambda frame: frame, "polars": pl.from_pandas, "arrow": pa.Table.from_pandas}


def long(series):
    parts = [
        pd.DataFrame({"unique_id": name, "ds": x.index, "y": x.to_numpy()})
        for name, x in series.items()
    ]
    return pd.concat(parts, ignore_index=True).sample(frac=1, random_state=0)


def monthly(n, seed, shift=0):
    x = AR.simulate(n, rng=seed) + shift * (np.arange(n) >= n // 2)
    return pd.Series(x, pd.date_range("2001", periods=n, freq="MS"))


def many(count, n=60, changed=0):
    table = AR.simulate(count * n, rng=0).reshape(count, n)
    table[:changed, n // 2 :] += 6
    ids, times = np.repeat(np.arange(count), n), np.tile(np.arange(n), count)
    return pd.DataFrame({"unique_id": ids, "ds": times, "y": table.ravel()})


GOOD = {
    "a": monthly(80, 0),
    "b": monthly(150, 1, 5),
    "c": monthly(60, 2, 3).drop(monthly(60, 2).index[3:6]),
}
BAD = {
    "constant": monthly(30, 0) * 0,
    "finite": monthly(30, 0) / np.arange(30),
    "repeats": monthly(30, 0).iloc[[0, *range(30)]],
    "short": monthly(1, 0),
}


def as_pandas(frame):
    return frame if isinstance(frame, pd.DataFrame) else frame.to_pandas()


@pytest.mark.parametrize("kind", KINDS)
def test_each_row_is_the_single_test(kind):
    data = KINDS[kind](long(GOOD | BAD))
    found = tg.panel.scan(data, order=ORDER, alpha=0.05)
    assert type(found) is type(data)
    found = as_pandas(found).set_index("unique_id")
    assert list(found.index) == sorted(GOOD | BAD)
    for name, x in GOOD.items():
        row = found.loc[name]
        assert (row["n"], pd.isna(row["error"])) == (len(x), True)
        for test, single in [
            ("level", tg.level_shift(x, ORDER)),
            ("variance", tg.variance_shift(x, ORDER)),
        ]:
            for field in ("statistic", "index", "label", "magnitude"):
                assert row[f"{test}_{field}"] == getattr(single, field)
            assert row[f"{test}_pvalue"] == pytest.approx(single.pvalue, rel=0.9, abs=0.002)
    for cause in BAD:
        assert cause in found.loc[cause, "error"]
        assert found.loc[cause].filter(regex="_(?!reject)").isna().all()
    pvalues = found["level_pvalue"].dropna()
    np.testing.assert_allclose(
        found["level_qvalue"].dropna(), stats.false_discovery_control(pvalues)
    )
    assert found["level_reject"]["b"]
    assert pvalues["b"] < 1e-6


def test_a_series_does_not_depend_on_its_company_or_on_threads():
    together = tg.panel.scan(long(GOOD | BAD)).set_index("unique_id").filter(regex="^(?!.*qvalue)")
    tg.set_threads(1)
    alone = tg.panel.scan(long({"z": GOOD["c"]})).set_index("unique_id")[together.columns]
    pd.testing.assert_series_equal(
        alone.loc["z"], together.loc["c"], check_names=False, check_exact=True
    )


def test_pvalues_are_uniform_and_discoveries_mostly_true():
    found = tg.panel.scan(many(3000, changed=100), order=ORDER)
    for test in ("level", "variance"):
        for level in (0.01, 0.1, 0.5):
            share = (found[f"{test}_pvalue"][100:] <= level).mean()
            assert share == pytest.approx(level, abs=4 * (level / 2900) ** 0.5)
    discovered = found["unique_id"][found["level_qvalue"] <= 0.05]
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
    data = KINDS[kind](long({"a": x, "b": x[:1]}))
    found = tg.panel.forecast(data, 3, alpha=0.2)
    assert type(found) is type(data)
    found, single = as_pandas(found), tg.fit(x).forecast(3, alpha=0.2)
    assert list(found["ds"][:3]) == list(single.mean.index)
    for field in ("mean", "stderr", "lower", "upper"):
        np.testing.assert_allclose(found[field][:3], getattr(single, field))
    assert (
        found["error"].notna().tolist() == found["mean"].isna().tolist() == [False] * 3 + [True] * 3
    )


def test_other_kinds_of_column():
    data = long(GOOD)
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
        lost = data.assign(
            unique_id=data.unique_id.where(data.unique_id != "a"), ds=data.ds.where(data.y < 6)
        )
        errors = as_pandas(tg.panel.scan(kind(lost), order=ORDER))["error"].tolist()
        assert (errors[0], errors[2]) == ("a time is missing; drop its row", "its id is missing")


def test_a_long_scan_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "_DELAY", 0)
    tg.panel.scan(many(2000), order=ORDER, progress=True)
    assert "/2000 series" in capsys.readouterr().err


def test_dask_gives_the_same_even_if_a_worker_stops():
    data = many(3000, changed=50).sample(frac=1, random_state=0).iloc[40:]
    data.loc[data.unique_id == 7, "y"] = 1.0
    expected, frame = (
        tg.panel.scan(data, order=ORDER),
        dd.from_pandas(data, npartitions=12, sort=False),
    )
    lazy = tg.panel.scan(frame, order=ORDER)
    assert isinstance(lazy, dd.DataFrame)
    assert lazy.dtypes.equals(expected.dtypes)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        pd.testing.assert_frame_equal(lazy.compute(), expected, check_exact=True)
        forecasts = tg.panel.forecast(frame, 2, order=ORDER).compute()
        pd.testing.assert_frame_equal(
            forecasts, tg.panel.forecast(data, 2, order=ORDER), check_exact=True
        )

        expected = tg.panel.scan(data, order=ORDER, rng=1)
        future = client.compute(tg.panel.scan(frame, order=ORDER, rng=1))
        victim, deadline = cluster.workers[0], time.monotonic() + 60
        while not any("scan" in str(key) for key in client.processing()[victim.worker_address]):
            assert time.monotonic() < deadline
            assert not future.done()
        os.kill(victim.pid, signal.SIGKILL)
        pd.testing.assert_frame_equal(future.result(120), expected, check_exact=True)
