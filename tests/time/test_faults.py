"""Times that once were lost, misread or overflowed, each with its right value."""

import datetime
import pickle
from pathlib import Path

import dateutil.tz
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import timegrain as tg
import timegrain.tsa.api as tsa
from release.inputs import ar1
from timegrain._time.steps import MINUTE, Step, advance
from timegrain._time.times import Times

X = tg.Arima([0.5]).simulate(96, rng=0)
SEASONAL = X + 5 * np.sin(np.arange(96) * np.pi / 6)
MONTHS = pd.date_range("2020-01", periods=100, freq="MS")
SPELLINGS = {
    "dates": pd.Index(MONTHS.date),
    "Arrow": MONTHS.astype("timestamp[ns][pyarrow]"),
    "text": MONTHS.strftime("%Y-%m"),
    "names": MONTHS.strftime("%b %Y"),
    "integers": MONTHS.strftime("%Y%m").astype(int),
}
each_spelling = pytest.mark.parametrize("labels", SPELLINGS.values(), ids=SPELLINGS)
FRAMES = {"pandas": pa.Table.to_pandas, "Polars": pl.from_arrow, "Arrow": pa.table}
each_frame = pytest.mark.parametrize("as_frame", FRAMES.values(), ids=FRAMES)


def panel_times(as_frame, times, steps):
    table = pa.table({"unique_id": ["a"] * len(times), "ds": times, "y": X[: len(times)]})
    forecast = tg.panel.forecast(as_frame(table), steps, order=(1, 0, 0))
    return pa.table(forecast)["ds"].to_pylist()


@pytest.fixture
def reloaded(tmp_path):
    def reloaded(fit):
        tg.save(fit, tmp_path / "fit.json")
        return tg.load(tmp_path / "fit.json")

    return reloaded


@each_spelling
def test_dates_of_any_type_give_a_season_and_coarser_grains(labels):
    assert tg.fit(pd.Series(SEASONAL, labels[:96])).model.period == 12
    report = tg.analyze(pd.Series(X, labels[:96]), period=1)
    assert [tests.name for tests in report.coarser] == ["quarter"]


@each_spelling
def test_results_keep_the_users_own_labels(labels):
    x = pd.Series(X + 9 * (np.arange(96) >= 50), labels[:96]).drop(labels[7])
    shifts = tg.find_shifts(x, (1, 0, 0), kinds=["level"])
    assert [shift.label for shift in shifts] == [labels[50]]
    assert shifts.adjusted.index.equals(x.index)
    for at in (labels[50], MONTHS[50]):
        assert tg.level_shift(x, (1, 0, 0), at=at, reps=0).index == 49


@each_spelling
def test_dates_of_any_type_must_be_in_order(labels):
    with pytest.raises(tg.InputError, match="not in time order"):
        tg.fit(pd.Series(X, labels[:96])[::-1])


@each_spelling
def test_dates_of_any_type_are_updated_saved_and_pickled(labels, reloaded):
    fit = tg.fit(pd.Series(X, labels[:96]).drop(labels[7]), (1, 0, 0))
    expected = tg.fit(np.where(np.arange(96) == 7, np.nan, X), (1, 0, 0)).update([np.nan, 1.0])
    for each in (fit, reloaded(fit), reloaded(fit.compact()), pickle.loads(pickle.dumps(fit))):
        later = each.update(pd.Series([1.0], labels[97:98])).forecast(1).mean
        assert later.tolist() == expected.forecast(1).mean.tolist()
        assert later.index[0] == (202803 if labels.dtype.kind == "i" else MONTHS[98])
    assert reloaded(fit).residuals.index.equals(labels[:96].delete(7))


@each_spelling
def test_dates_of_any_type_move_between_grains(labels):
    x = pd.Series(X, labels[:96])
    dated = x.set_axis(MONTHS[:96])
    for call in (lambda x: tg.aggregate(x, "quarter"), lambda x: tg.disaggregate(x, "day").values):
        pd.testing.assert_series_equal(call(x), call(dated), check_index_type=False)


@each_spelling
def test_dates_of_any_type_serve_tsa(labels):
    x = pd.Series(SEASONAL, labels[:96])
    dated = tsa.ARIMA(x.set_axis(MONTHS[:96]), order=(1, 0, 0)).fit()
    fit = tsa.ARIMA(x[:90], order=(1, 0, 0)).fit().append(x[90:])
    assert fit.resid.index.equals(x.index)
    if labels.dtype.kind == "i":
        assert fit.forecast(2).index.tolist() == [202801, 202802]
    else:
        assert list(fit.forecast(2).index) == list(dated.forecast(2).index)
        assert len(fit.predict("2027-06", "2028-03-01")) == 10
    seasons = (tsa.seasonal_decompose(each).seasonal for each in (x, x.set_axis(MONTHS[:96])))
    np.testing.assert_array_equal(*seasons)


@pytest.mark.parametrize("declared", [True, False])
def test_tsa_continues_a_step_that_pandas_has_no_name_for(declared):
    middles = pd.date_range("2020-01-15", periods=100, freq=pd.DateOffset(months=1))
    index = middles[:96] if declared else pd.DatetimeIndex(middles[:96].to_numpy())
    fit = tsa.AutoReg(pd.Series(SEASONAL, index), 1, seasonal=True).fit()
    assert fit.model.period == 12
    assert list(fit.forecast("2028-04-01").index) == list(middles[96:])


def test_regressors_labelled_by_text_must_have_the_right_months():
    labels = SPELLINGS["text"]
    x = pd.Series(X, MONTHS[:96] + pd.offsets.MonthEnd())
    assert tg.fit(x, (1, 0, 0), exog=pd.Series(SEASONAL**2, labels[:96])).nobs == 96
    with pytest.raises(tg.InputError, match="dates of exog"):
        tg.fit(x, (1, 0, 0), exog=pd.Series(SEASONAL**2, labels[1:97]))


def test_text_that_cannot_be_read_as_dates_is_announced():
    labels = [*SPELLINGS["text"][:95], "Total"]
    with pytest.warns(tg.TimegrainWarning, match="'Total' is unlike the others"):
        fit = tg.fit(pd.Series(X, labels), (1, 0, 0))
    assert fit.loglike == tg.fit(X, (1, 0, 0)).loglike


@pytest.mark.parametrize(
    "labels",
    [
        pd.date_range("2021-01-01", periods=96).strftime("%b %d"),
        pd.date_range("2021-01-01", periods=31).strftime("%b %d"),
        pd.Index([str(1000 + 37 * t % 96) for t in range(96)]),
        pd.Index(np.repeat([202301, 202302, 202303], 32)),
        pd.MultiIndex.from_arrays([MONTHS[:96]]),
    ],
    ids=["days with no year", "one month of them", "codes", "groups", "levels"],
)
def test_labels_that_only_resemble_dates_stay_labels(labels):
    x = pd.Series(X[: len(labels)], labels)
    assert tg.fit(x, (1, 0, 0)).forecast(1).mean.index.tolist() == [len(x)]


def test_periods_held_as_objects_are_periods():
    periods = MONTHS.to_period("M")
    x = pd.Series(X, pd.Index(list(periods[:96]), object))
    assert tg.fit(x, (1, 0, 0)).forecast(4).mean.index.equals(periods[96:])


@each_frame
def test_a_panel_reads_iso_dates_of_mixed_precision(as_frame):
    texts = ["2020-01-01", *SPELLINGS["text"][1:96]]
    assert panel_times(as_frame, texts, 1) == [MONTHS[96]]


def test_an_absent_year_is_a_gap_only_if_the_index_is_named_so():
    years = pd.Index(np.delete(np.arange(1900, 1997), 40))
    named = tg.fit(pd.Series(X, years.rename("Year")), (1, 0, 0))
    assert named.loglike == tg.fit(np.insert(X, 40, np.nan), (1, 0, 0)).loglike
    assert named.forecast(1).mean.index.tolist() == [1997]
    assert tg.fit(pd.Series(X, years), (1, 0, 0)).loglike == tg.fit(X, (1, 0, 0)).loglike


@each_frame
def test_a_panel_reads_compact_dates(as_frame):
    assert panel_times(as_frame, list(range(202301, 202313)), 2) == [202401, 202402]
    assert panel_times(as_frame, list(range(20240210, 20240229)), 2) == [20240229, 20240301]
    texts = [f"202401{day:02}" for day in range(1, 32)]
    assert panel_times(as_frame, texts, 1) == [datetime.datetime(2024, 2, 1)]
    # There is no thirteenth month, so these only count.
    assert panel_times(as_frame, list(range(202301, 202314)), 1) == [202314]


@each_frame
@pytest.mark.parametrize(
    ("zone", "end", "expected"),
    [
        (
            "Africa/Cairo",
            "2024-04-24",
            ["04-25 00:00+0200", "04-26 01:00+0300", "04-27 00:00+0300"],
        ),
        (
            "Europe/Paris",
            "2024-10-25 02:30",
            ["10-26 02:30+0200", "10-27 02:30+0200", "10-28 02:30+0100"],
        ),
    ],
    ids=["skipped", "repeated"],
)
def test_a_panel_continues_past_a_change_of_the_clocks(as_frame, zone, end, expected):
    days = pa.array(pd.date_range(end=end, periods=40, tz=zone))
    times = panel_times(as_frame, days, 3)
    assert [time.strftime("%m-%d %H:%M%z") for time in times] == expected


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
@pytest.mark.parametrize("frequency", ["YS", "BYE", "52W"])
def test_forecasts_go_on_past_the_end_of_nanoseconds(frequency, zone):
    whole = pd.date_range("1950", periods=72 + 250, freq=frequency, tz=zone, unit="us")
    index = pd.date_range("1950", periods=72, freq=frequency, tz=zone, unit="ns")
    forecast = tg.fit(pd.Series(X[:72], index), (1, 0, 0)).forecast(250).mean
    assert list(forecast.index) == list(whole[72:])


def test_hours_go_on_past_the_end_of_nanoseconds():
    index = pd.date_range(end="2262-04-10", periods=96, freq="h", unit="ns")
    forecast = tg.fit(pd.Series(X, index), (1, 0, 0)).forecast(240).mean
    assert forecast.index[-1] == pd.Timestamp("2262-04-20")


@each_frame
def test_a_panel_goes_on_past_the_end_of_nanoseconds(as_frame):
    years = pa.array(pd.date_range("1950", periods=72, freq="YS", unit="ns"))
    assert [time.year for time in panel_times(as_frame, years, 250)] == list(range(2022, 2272))


def test_dates_beyond_any_zones_rules_are_refused():
    index = pd.date_range("1950", periods=72, freq="YS", tz="Europe/Paris")
    with pytest.raises(tg.InputError, match="years 1 and 9999"):
        tg.fit(pd.Series(X[:72], index), (1, 0, 0)).forecast(9000)


def test_steps_are_counted_in_64_bits_whatever_the_positions_type():
    start = Times.naive(np.array(["2024-01-01"], "M8[us]"))
    later = advance(start, Step("elapsed", 15 * MINUTE), np.array([96], np.int32))
    assert later.local.tolist() == [datetime.datetime(2024, 1, 2)]


@pytest.mark.parametrize("weekmask", ["1111100", "1111001", "1111000"])
def test_a_calendar_of_working_days_is_saved_and_pickled(weekmask, reloaded):
    calendar = np.busdaycalendar(weekmask, ["2020-01-20", "2020-06-17"])
    days = pd.date_range("2020", periods=126, freq=pd.offsets.CustomBusinessDay(calendar=calendar))
    fit = tg.fit(pd.Series(X, days[:96]), (1, 0, 0))
    for each in (reloaded(fit), reloaded(fit.compact()), pickle.loads(pickle.dumps(fit))):
        assert each.forecast(30).mean.index.equals(days[96:])


@pytest.mark.parametrize(
    "zone",
    [dateutil.tz.gettz("Europe/Paris"), dateutil.tz.tzutc(), dateutil.tz.tzoffset(None, 3600)],
    ids=["named", "UTC", "fixed"],
)
def test_a_fit_in_a_dateutil_zone_updates_after_loading(zone, reloaded):
    x = pd.Series(X, pd.date_range("2020-01-01", periods=96, tz=zone))
    fit = tg.fit(x[:80], (1, 0, 0))
    expected = fit.update(x[82:])
    later = reloaded(fit).update(x[82:])
    assert later.loglike == expected.loglike
    assert list(later.residuals.index) == list(expected.residuals.index)
    assert list(map(str, later.forecast(3).mean.index)) == list(
        map(str, expected.forecast(3).mean.index)
    )


def test_an_update_on_another_clock_is_refused():
    x = pd.Series(X, pd.date_range("2020-01-01", periods=96, tz="Europe/Paris"))
    fit = tg.fit(x[:80], (1, 0, 0))
    for new in (x[80:].tz_convert("Asia/Tokyo"), x[80:].tz_localize(None)):
        with pytest.raises(tg.InputError, match="must continue those of the fit"):
            fit.update(new)


HOLIDAYS = ["2024-01-15", "2024-02-19", "2024-02-29"]
RELEASED_FILES = {
    "business_day_calendar": pd.bdate_range("2024-01-01", periods=44, freq="C", holidays=HOLIDAYS),
    "business_day_calendar_weekmask": pd.bdate_range(
        "2024-01-01", periods=44, freq="C", holidays=HOLIDAYS, weekmask="Sun Mon Tue Wed Thu"
    ),
    "dateutil_paris": pd.date_range("2024-02-19", periods=44, tz="dateutil/Europe/Paris"),
    "dateutil_utc": pd.date_range("2024-02-19", periods=44, tz=dateutil.tz.tzutc()),
    "utc_days_in_new_york_pandas2": pd.date_range("2024-02-15", periods=44, tz="UTC").tz_convert(
        "America/New_York"
    ),
}


@pytest.mark.parametrize("name", RELEASED_FILES)
def test_files_that_the_first_release_wrote_and_could_not_use(name):
    """Each holds an AR(1) fit of the first 40 of these values."""
    x = pd.Series(ar1(44), RELEASED_FILES[name], name="sales")
    fit = tg.load(Path(__file__).parents[1] / "release" / "saved_faulty" / f"{name}.json")
    assert list(fit.residuals.index) == list(x.index[:40])
    assert list(fit.forecast(4).mean.index) == list(x.index[40:])
    assert fit.update(x[40:]).loglike == pytest.approx(fit.model.loglike(x.to_numpy()))
