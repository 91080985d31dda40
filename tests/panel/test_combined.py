"""Combined forecasts of a panel are those of each series alone."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import timegrain as tg

FIGURES = ["mean", "stderr", "lower", "upper"]
MONTHS = pd.date_range("2015-01", periods=72, freq="MS")
NOISE = np.random.default_rng(0).normal(size=(4, 72))
SEASON = 0.3 * np.sin(np.arange(72) * np.pi / 6)
SERIES = {
    "demand": pd.Series(5.0 * (NOISE[0] > 0.8), MONTHS),
    "new": pd.Series([3.0, 4.0, 4.5], MONTHS[-3:]),
    "profit": pd.Series(np.cumsum(NOISE[1]), MONTHS).drop(MONTHS[20]),
    "sales": pd.Series(np.exp(4 + 0.01 * np.arange(72) + SEASON + 0.03 * NOISE[2]), MONTHS),
}
FRAME = pd.concat(SERIES, names=["unique_id", "ds"]).rename("y").reset_index()
KINDS = {
    "pandas": (lambda frame: frame, lambda frame: frame),
    "polars": (pl.from_pandas, pl.DataFrame.to_pandas),
    "arrow": (pa.Table.from_pandas, pa.Table.to_pandas),
    "dask": (lambda frame: dd.from_pandas(frame, 3), lambda frame: frame.compute()),
}


def assert_rows_are(rows, forecast):
    assert rows["ds"].tolist() == forecast.mean.index.tolist()
    for name in FIGURES:
        np.testing.assert_allclose(rows[name].astype(float), getattr(forecast, name), rtol=1e-9)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", [{}, {"nonnegative": False, "alpha": 0.2, "period": 1}])
def test_each_series_is_forecast_as_it_is_alone(kind, options):
    to_kind, to_pandas = KINDS[kind]
    shuffled = FRAME.sample(frac=1, random_state=0)
    result = to_pandas(tg.panel.forecast(to_kind(shuffled), 7, method="combined", **options))
    assert result["error"].isna().all()
    for name, series in SERIES.items():
        assert_rows_are(result[result["unique_id"] == name], tg.forecast(series, 7, **options))


def test_regressors_and_weights_are_taken():
    weights = 1.0 + np.arange(72) % 3
    y = (SERIES["sales"] + 4 * NOISE[3])[:66]
    frame = pd.DataFrame({"unique_id": "a", "y": y, "p": NOISE[3], "w": weights}, MONTHS)
    frame = frame.reset_index(names="ds")
    result = tg.panel.forecast(frame, 6, method="combined", exog="p", weights="w")
    assert_rows_are(result, tg.forecast(y, 6, exog=NOISE[3], weights=weights[:66]))


def test_one_bad_series_harms_no_other():
    bad = pd.DataFrame({"unique_id": ["empty", "twice", "twice"], "ds": MONTHS[0]})
    frame = pd.concat([bad.assign(y=[np.nan, 1, 2]), FRAME])
    result = tg.panel.forecast(frame, 2, method="combined")
    assert set(result["unique_id"][result["error"].notna()]) == {"empty", "twice"}
    assert_rows_are(result[result["unique_id"] == "sales"], tg.forecast(SERIES["sales"], 2))


@pytest.mark.parametrize("option", [{"order": (0, 1, 1)}, {"mean": True}, {"span": 3}])
def test_what_only_an_arima_model_takes_is_refused(option):
    with pytest.raises(tg.InputError, match=f"'combined' takes no {next(iter(option))}"):
        tg.panel.forecast(FRAME, 2, method="combined", **option)
