"""Saved models, fits and monitors come back exactly, and bad files are refused."""

import datetime
import hashlib
import json
import os
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import timegrain as tg
from saved_objects import FOLDER, LATER, VALUES
from strategies import models, seeds

X = tg.Arima([0.5], 0, [0.3], mean=5).simulate(48, rng=0)


@pytest.fixture(scope="module")
def round_trip(tmp_path_factory):
    """Saves an object, checks that the file is strict JSON, and loads it."""
    path = tmp_path_factory.mktemp("storage") / "kept.json"

    def round_trip(obj):
        tg.save(obj, path)
        json.loads(path.read_text(), parse_constant=pytest.fail)
        return tg.load(path)

    return round_trip


@given(models())
def test_models_are_exact(round_trip, model):
    assert round_trip(model) == model


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(5, 101, 2),
        pd.Index(np.arange(48) + 1900, name=("a", 1)),
        pd.Index([f"week {t}" for t in range(48)]),
        pd.Index(np.arange(48) / 3),
        pd.Index([datetime.date(2020, 1, 1) + datetime.timedelta(t) for t in range(48)]),
        pd.period_range("2000", periods=48, freq="Q-MAR"),
        pd.date_range("2000", periods=49, freq="MS").delete(9),
        pd.date_range("2020-03-28", periods=48, freq="h", tz="Europe/London", unit="s"),
        pd.date_range(
            "2020", periods=48, freq="W-WED", tz=datetime.timezone(datetime.timedelta(hours=5.5))
        ),
        pd.date_range("2020", periods=48, freq="SME", tz="UTC"),
        pd.bdate_range("2020", periods=48, freq="C", holidays=["2020-01-20", "2020-03-11"]),
        pd.timedelta_range(0, periods=48, freq="min"),
        pd.MultiIndex.from_product([range(4), list("abcdefghijkl")], names=["x", None]),
        pd.CategoricalIndex(list("ab") * 24),
        pd.interval_range(0, 48),
    ],
    ids=lambda index: type(index).__name__,
)
def test_fits_keep_their_labels_and_their_bits(round_trip, index):
    fit = tg.fit(pd.Series(X, index, name=pd.Timestamp("2020")), (1, 0, 1))
    pd.testing.assert_series_equal(round_trip(fit).residuals, fit.residuals, check_exact=True)
    for original in (fit, fit.compact(), fit.update([5.0, np.nan])):
        loaded = round_trip(original)
        assert loaded.to_dict() == original.to_dict()
        upper = loaded.update(4.0).forecast(3).upper
        expected = original.update(4.0).forecast(3).upper
        pd.testing.assert_series_equal(upper, expected, check_exact=True)


def test_fits_with_spans_regressors_and_shifts(round_trip):
    months = pd.Series(X, pd.period_range("2020-01", periods=48, freq="M"))
    daily = tg.fit(months, (1, 0, 0), span=tg.calendar_spans(months, "day"))
    assert round_trip(daily).forecast(40, span=1).to_dict() == daily.forecast(40, span=1).to_dict()
    priced = tg.fit(X, (0, 1, 1), exog={"price": VALUES[:48]})
    assert (
        round_trip(priced).forecast(1, exog=[2]).to_dict() == priced.forecast(1, exog=[2]).to_dict()
    )
    shifted = tg.find_shifts(X + 20 * (np.arange(48) > 30)).fit
    assert round_trip(shifted).forecast(2).to_dict() == shifted.forecast(2).to_dict()


@settings(max_examples=25)
@given(seeds, st.integers(0, 399), st.sampled_from([(1, 0, 0), (1, 0, 1), (0, 1, 1)]))
def test_a_restarted_monitor_is_one_that_never_stopped(round_trip, seed, stop, order):
    x = tg.Arima([0.5], order[1]).simulate(500, rng=seed) + np.repeat([0, 0, 8, 8, -20], 100)
    x[np.random.default_rng(seed).random(500) < 0.02] = np.nan
    uninterrupted = tg.Monitor(x[:100], order, horizon=400)
    restarted = round_trip(uninterrupted)
    for t, value in enumerate(x[100:]):
        if t == stop:
            restarted = round_trip(restarted)
        assert restarted.update(value) == uninterrupted.update(value)
    assert uninterrupted.alarm
    np.testing.assert_equal(restarted.__getstate__(), uninterrupted.__getstate__())


def test_format_1_opens():
    model = tg.load(FOLDER / "model.json")
    fit = tg.load(FOLDER / "fit.json")
    compact = tg.load(FOLDER / "compact.json")
    monitor = tg.load(FOLDER / "monitor.json")

    assert model == tg.Arima([0.1 + 0.2], 1, [-1 / 3], sigma2=1e-300, seasonal_ma=[0.5], period=4)
    with_gap = np.where(np.arange(60) == 7, np.nan, VALUES[:60])
    assert fit.loglike == pytest.approx(fit.model.loglike(with_gap))
    assert len(fit.residuals) == 59
    for each in (fit, compact):
        mean = each.forecast(1).mean
        assert mean.index[0] == pd.Timestamp("2005-01-31", tz="Europe/Paris")
        assert -fit.model.residuals(np.append(with_gap, 0))[-1] == pytest.approx(mean.iloc[0])
    alarm = next(filter(None, map(monitor.update, LATER[100:])))
    assert alarm.kind == "level"
    assert alarm.index == 180


def resealed(document, content):
    """The text of a saved file with other content, and the checksum that fits that content."""
    checksum = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    return json.dumps(document | {"content": content, "sha256": checksum})


def bad_files():
    """The texts of files that must not open, each with a pattern that its error must match."""
    text = (FOLDER / "monitor.json").read_text()
    document = json.loads(text)
    unknown_class = {"Popen": {"args": "true"}}
    with_empty_array = json.loads(text)["content"]
    with_empty_array["Monitor"]["memory"]["dict"][-1][1] = {"array": ["<f8", ""]}
    return [
        *((text[:length], "truncated") for length in (0, 10, 200, len(text) - 3)),
        ("[1, 2]", "not a file that"),
        ("x,y\n" * 50, "not a file that"),
        ("[" * 10**5, "not a"),
        (json.dumps(document | {"version": 3}), "newer.*upgrade"),
        (text.replace("500", "501"), "checksum"),
        (resealed(document, unknown_class), "damaged"),
        (resealed(document, with_empty_array), "damaged"),
        (resealed(document, 5), "damaged"),
    ]


def test_bad_files_are_named_for_what_they_are(tmp_path):
    path = tmp_path / "bad.json"
    for content, cause in bad_files():
        path.write_text(content)
        with pytest.raises(tg.InputError, match=cause):
            tg.load(path)
    with pytest.raises(FileNotFoundError, match="absent"):
        tg.load(tmp_path / "absent")


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "model.json"
    link = tmp_path / "link.json"
    tg.save(tg.Arima(), path)
    path.chmod(0o600)
    link.symlink_to(path)
    tg.save(tg.Arima([0.5]), link)
    assert link.is_symlink()
    assert path.stat().st_mode & 0o777 == 0o600

    def fail_as_if_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail_as_if_full)
    for obj, cause in [
        (tg.Arima([0.9]), "No space"),
        (tg.fit(pd.Series(X, name=len)), "cannot be saved"),
    ]:
        with pytest.raises(tg.InputError, match=cause):
            tg.save(obj, path)
    assert tg.load(path) == tg.Arima([0.5])
    assert len(os.listdir(tmp_path)) == 2


@pytest.mark.parametrize("n", [100, 50_000])
def test_a_compact_fit_pickles_small(n):
    x = pd.Series(tg.Arima([0.5]).simulate(n, rng=0), pd.date_range("2000", periods=n, freq="h"))
    assert len(pickle.dumps(tg.fit(x, (2, 0, 2)).compact())) < 10_000
