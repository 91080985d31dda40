"""The search of many series, several ids, and regressors."""

import uuid

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import timegrain as tg

MONTHS = pd.date_range("2012", periods=96, freq="MS")
KINDS = {
    "pandas": lambda frame: frame,
    "polars": pl.from_pandas,
    "arrow": pa.Table.from_pandas,
    "arrow batch": pa.RecordBatch.from_pandas,
    "dask": lambda frame: dd.from_pandas(frame, npartitions=3, sort=False),
}
IDS = ["store", "item"]


def as_pandas(frame):
    if isinstance(frame, dd.DataFrame):
        return frame.compute(scheduler="sync")
    return frame if isinstance(frame, pd.DataFrame) else frame.to_pandas()


def sales(seed):
    season = 0.2 * np.sin(np.arange(96) * np.pi / 6)
    return pd.Series(100 * np.exp(season + 0.04 * tg.Arima([0.3]).simulate(96, rng=seed)), MONTHS)


def shuffled(parts):
    frame = pd.concat(parts, names=[*IDS, "ds"]).reset_index()
    return frame.sample(frac=1, random_state=0).reset_index(drop=True)


SERIES = {
    ("north", 1): sales(0),
    ("north", 2): (sales(1) * np.where(np.arange(96) >= 50, 1.4, 1)).drop(MONTHS[7:10]),
    ("south", 1): sales(2) * np.where(np.arange(96) == 30, 2, 1),
    ("south", 2): sales(3) * 0,
    ("west", 1): sales(4),
}
PANEL = shuffled({key: x.to_frame("y") for key, x in SERIES.items()})


@pytest.mark.parametrize("kind", KINDS)
def test_each_row_is_a_change_of_the_single_search(kind):
    data = KINDS[kind](PANEL)
    result = tg.panel.find_shifts(data, id=IDS)
    assert type(result) is type(data)
    step, spike, failure = as_pandas(result).to_dict("records")
    for row, key in [(step, ("north", 2)), (spike, ("south", 1))]:
        (shift,) = tg.find_shifts(SERIES[key])
        assert (row["store"], row["item"]) == key
        assert (row["earliest"], row["latest"]) == shift.interval
        for name in ("kind", "index", "label", "before", "after", "magnitude", "stderr", "pvalue"):
            assert row[name] == getattr(shift, name)
        # The q-value is the strictest level that the search bears out, times the four series.
        strictest = tg.find_shifts(SERIES[key], alpha=row["qvalue"] / 4)
        assert [each.kind for each in strictest] == [shift.kind]
        assert shift.pvalue <= row["qvalue"] / 4 < 1e-4
    assert (step["kind"], step["label"]) == ("level", MONTHS[50])
    assert (spike["kind"], spike["label"], spike["duration"]) == ("spike", MONTHS[30], 1)
    assert (failure["store"], failure["item"]) == ("south", 2)
    assert "constant" in failure["error"]
    assert pd.isna(failure["kind"])
    assert len(as_pandas(tg.panel.find_shifts(KINDS[kind](PANEL[:0]), id=IDS))) == 0


def test_few_of_the_flagged_series_are_false():
    table = tg.Arima([0.3]).simulate(400 * 80, rng=0).reshape(400, 80)
    table[:20, 40:] += 5
    ids = np.repeat(np.arange(400), 80)
    data = pd.DataFrame({"unique_id": ids, "ds": np.tile(np.arange(80), 400), "y": table.ravel()})
    found = tg.panel.find_shifts(data)
    flagged = found["unique_id"][found["kind"] != "spike"].unique()
    assert (flagged < 20).sum() >= 18
    # Searched one by one, about twelve of the others have a change.
    assert (flagged >= 20).sum() <= 3


@pytest.mark.parametrize("kind", KINDS)
def test_several_ids_are_as_one_that_joins_them(kind):
    joined = PANEL.assign(unique_id=PANEL["store"] + PANEL["item"].astype(str))
    data = KINDS[kind](PANEL)
    scanned = as_pandas(tg.panel.scan(data, id=IDS, order=(1, 0, 0)))
    assert list(zip(scanned["store"], scanned["item"], strict=True)) == list(SERIES)
    expected = tg.panel.scan(joined, order=(1, 0, 0))
    np.testing.assert_array_equal(scanned["level_pvalue"], expected["level_pvalue"])
    forecasts = as_pandas(tg.panel.forecast(data, 2, id=IDS, order=(1, 0, 0)))
    expected = tg.panel.forecast(joined, 2, order=(1, 0, 0))
    np.testing.assert_array_equal(forecasts["mean"], expected["mean"])


def test_a_null_in_any_id_spoils_only_its_own_series():
    data = PANEL.assign(store=PANEL["store"].where(PANEL["store"] != "north"))
    messages = tg.panel.scan(data, id=IDS[::-1], order=(1, 0, 0))["error"]
    assert (messages == "its id is missing").sum() == 2
    assert messages.isna().sum() == 2


@pytest.mark.skipif(not hasattr(pa, "uuid"), reason="this pyarrow lacks those types")
def test_views_and_uuids_give_the_results_of_pandas():
    data = PANEL[PANEL["item"] == 1].rename(columns={"store": "unique_id"})
    expected = tg.panel.forecast(data, 2, order=(1, 0, 0))["mean"].tolist()
    table = pa.Table.from_pandas(data, preserve_index=False)
    codes = {"north": 1, "south": 2, "west": 3}
    uuids = pa.array([uuid.UUID(int=codes[name]).bytes for name in data["unique_id"]], pa.uuid())
    for ids in (table["unique_id"].cast(pa.string_view()), uuids):
        result = tg.panel.forecast(table.set_column(0, "unique_id", ids), 2, order=(1, 0, 0))
        assert result["mean"].to_pylist() == expected
        assert result["unique_id"].type == ids.type


def test_objects_under_dask_give_the_results_of_pandas():
    data = PANEL[PANEL["item"] == 1].rename(columns={"store": "unique_id"})
    expected = tg.panel.forecast(data, 2, order=(1, 0, 0))["mean"].tolist()
    objects = data.assign(y=data["y"].astype(object), ds=data["ds"].dt.date)
    lazy = tg.panel.forecast(dd.from_pandas(objects, npartitions=2), 2, order=(1, 0, 0))
    assert as_pandas(lazy)["mean"].tolist() == expected
    assert lazy.dtypes.equals(as_pandas(lazy).dtypes)


def with_prices(seed):
    """The last three months are still to come."""
    price = np.random.default_rng(seed).uniform(1, 2, 96)
    y = (sales(seed) - 30 * price).mask(np.arange(96) >= 93)
    return pd.DataFrame({"y": y, "price": price, "promotion": 0.0})


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", [{}, {"order": (1, 0, 0)}, {"transform": "log"}], ids=str)
def test_forecasts_with_regressors_are_those_of_single_fits(kind, options):
    sound = with_prices(0).drop(MONTHS[20])
    parts = {
        ("a", 1): sound,
        ("a", 2): with_prices(1).drop(MONTHS[93]),
        ("b", 1): with_prices(2).assign(price=lambda x: x["price"].mask(x.index == MONTHS[94])),
    }
    data = KINDS[kind](shuffled(parts))
    exog = ["price", "promotion"]
    rows = as_pandas(tg.panel.forecast(data, 2, id=IDS, exog=exog, **options))
    fit = tg.fit(sound["y"][:-3], exog=sound[["price"]][:-3], **options)
    single = fit.forecast(2, exog=sound[["price"]][-3:-1])
    assert list(rows["ds"][:2]) == list(MONTHS[93:95])
    for field in ("mean", "stderr", "lower", "upper"):
        np.testing.assert_allclose(rows[field][:2], getattr(single, field))
    assert "needs a row for each of the 2 steps" in rows["error"][2]
    assert "'price' is no finite number at the time 2019-11" in rows["error"][4]
    assert rows["mean"][2:].isna().all()


def test_a_regressor_explains_what_would_be_a_change():
    is_open = (np.arange(96) >= 50).astype(float)
    data = pd.DataFrame({"unique_id": 1, "ds": MONTHS, "y": sales(0) + 40 * is_open, "x": is_open})
    assert "level" in tg.panel.find_shifts(data)["kind"].tolist()
    assert tg.panel.find_shifts(data, exog="x").empty


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"id": []}, "at least one"),
        ({"id": ["store", "store"]}, "different columns"),
        ({"id": IDS, "exog": "y"}, "column of its own"),
        ({"id": IDS, "exog": ["absent"]}, "exog='absent' must name"),
        ({"id": "store", "exog": "item", "span": 3}, "each fine step"),
        ({"id": ["store", "kind"]}, "rename the id"),
    ],
)
def test_unsuitable_names_are_refused(options, message):
    with pytest.raises(tg.InputError, match=message):
        tg.panel.find_shifts(PANEL, **options)
