"""`read`: what it returns, and each keyword that settles a doubt."""

import pickle
import sys

import numpy as np
import pandas as pd
import pytest

import timegrain as tg
from layouts import LAYOUTS
from sources import ROOT

NILE = ROOT / "examples" / "nile.csv"
NAN = np.nan


@pytest.fixture
def read(tmp_path):
    """Reads a text, in which a bar ends each line."""

    def read(text, **keywords):
        path = tmp_path / "data.csv"
        path.write_text(text.replace("|", "\n"), "utf-8")
        return tg.read(path, **keywords)

    return read


def values(contents):
    """Of the first series, with None for a gap."""
    return [None if np.isnan(x) else x for x in next(iter(contents.values()))]


def test_a_series_goes_straight_into_the_library():
    flow = tg.read(NILE)["flow"]
    assert isinstance(flow.index, pd.PeriodIndex)
    assert str(tg.analyze(flow).shifts[0].label) == "1899"
    assert str(tg.forecast(flow, 1).mean.index[0]) == "1971"


def test_without_pandas_a_series_keeps_its_times(monkeypatch, read):
    days = pd.date_range("2024-01-01", periods=70).delete(9)
    noise = np.random.default_rng(0).normal(size=69)
    text = "|".join(
        f"{day:%F},{x + 9 * (day.weekday() == 5)}" for day, x in zip(days, noise, strict=True)
    )
    monkeypatch.setitem(sys.modules, "pandas", None)
    flow = tg.read(NILE)["flow"]
    assert tg.analyze(flow).shifts[0].label == 1899
    assert np.asarray(flow)[:2].tolist() == [1120, 1160]
    daily = read(f"date,y|{text}")["y"]
    assert (len(daily), daily.labels[9]) == (70, "2024-01-10")
    assert tg.Forecaster(daily).baseline.periods == (7,)


def test_it_is_a_mapping_whose_series_are_the_callers_own(read):
    contents = read("date,a,b|2020-01-01,1,2|2020-01-02,3,4|2020-01-04,5,6")
    assert (list(contents), contents.time, contents.grain) == (["a", "b"], ("date",), "day")
    first = contents["a"]
    first.iloc[0] = 99
    first.index.name = "changed"
    assert values(contents) == [1, 3, None, 5]
    assert pd.DataFrame(dict(contents)).index.name == "date"
    assert values(pickle.loads(pickle.dumps(contents))) == [1, 3, None, 5]
    with pytest.raises(KeyError, match=r"\['a', 'b'\]"):
        contents["c"]


def test_offsets_become_a_zone(read):
    index = pd.date_range("2020-10-24", periods=50, freq="h", tz="Europe/Berlin")
    (x,) = read(pd.Series(1.0, index, name="y").to_csv()).values()
    assert [time.isoformat() for time in x.index] == [time.isoformat() for time in index]


MIXED = "when,y|2018,1|2019,2|2020,3|2020 Q1,4|2020 Q2,5"
DITTO = "date,y|2020-01-01,1|,2|2020-01-02,3|2020-01-03,4"
WATER_YEARS = "year,Nov,Dec,Jan|2019,1,2,3"
DATED_NAMES = ",".join(f"v{year}x" for year in range(2010, 2016))
DATED_NAMES += "|5,3,9,1,7,2|6,1,8,2,7,3|2,2,5,1,4,9"


@pytest.mark.parametrize(
    ("text", "keywords", "expected"),
    [
        (MIXED, {"grain": "year"}, [1, 2, 3]),
        (MIXED, {"grain": "quarter"}, [4, 5]),
        (DITTO, {"undated": "skip"}, [1, 3, 4]),
        (DITTO, {"undated": "ditto", "repeats": "first"}, [1, 3, 4]),
        ("t,y|1,5|2,lots|3,7", {"na": "lots"}, [5, None, 7]),
        ("d,y|01/02/2020,1|01/02/2021,2", {"day_first": True}, [1, 2]),
        (WATER_YEARS, {"layout": "grid"}, [1, 2, 3]),
        (WATER_YEARS, {"layout": "down"}, [1]),
        (DATED_NAMES, {"layout": "down"}, [5, 6, 2]),
        (DATED_NAMES, {"layout": "across"}, [5, 3, 9, 1, 7, 2]),
        ("date,y|2020-01-01,1,7|2020-01-02,2,8", {"header": 0}, [1, 2]),
    ],
)
def test_a_doubt_names_the_keyword_that_settles_it(read, text, keywords, expected):
    keyword = next(iter(keywords))
    with pytest.raises(tg.InputError, match=f"{keyword}=") as refusal:
        read(text)
    assert "--" not in str(refusal.value)
    assert values(read(text, **keywords)) == expected


TWO_TABLES = "date,a|2020-01,1|2020-02,2|2020-03,3||date,b|2020-01,8|2020-02,9"
EVENTS = "date,y|2020-01-01,1|2020-01-02,2|2020-01-05,3"
LEDGER = "date,payee,y|2020-01-01,a,1|2020-01-01,b,2|2020-01-02,c,3|2020-01-04,d,4"


@pytest.mark.parametrize(
    ("text", "inferred", "keywords", "expected"),
    [
        (TWO_TABLES, [1, 2, 3], {"table": 2}, [8, 9]),
        ("t,y|1,5|2,-999|3,7", [5, None, 7], {"na": "none"}, [5, -999, 7]),
        ("t,y|1,5|2,<1|3,7", [5, 0.5, 7], {"na": "<1"}, [5, None, 7]),
        ("t,y|1,5|2,-1.0|3,7", [5, -1, 7], {"na": -1}, [5, None, 7]),
        ("t,y|1,50|2,999|3,300|4,90", [50, 999, 300, 90], {"na": 999}, [50, None, 300, 90]),
        ("t,y|1,5|2,9999|3,7", [5, 9999, 7], {"na": 9999}, [5, None, 7]),
        ("day,y|Sep 1,1|Sep 2,2|Sep 4,3", [1, 2, 3], {"year": 2020}, [1, 2, None, 3]),
        ("k,2019,2020|a,1,2|b,3,4", [1, 2], {"layout": "down"}, [1, 3]),
    ],
)
def test_a_guess_is_noted_with_the_keyword_that_changes_it(
    read, text, inferred, keywords, expected
):
    contents = read(text)
    assert values(contents) == inferred
    assert f"{next(iter(keywords))}=" in " ".join(contents.notes)
    assert values(read(text, **keywords)) == expected


def test_absent_days_are_zero_in_a_ledger_alone(read):
    assert values(read(EVENTS)) == [1, 2, None, None, 3]
    assert values(read(EVENTS, absent="zero")) == [1, 2, 0, 0, 3]
    assert values(read(LEDGER, repeats="sum")) == [3, 3, 0, 4]
    assert values(read(LEDGER, repeats="sum", absent="gap")) == [3, 3, None, 4]
    assert values(read(LEDGER, repeats="mean")) == [1.5, 3, None, 4]


def test_readings_with_one_repeat_and_an_outage_are_no_ledger(read):
    days = pd.date_range("2020", periods=20).delete([5, 6]).insert(0, pd.Timestamp("2020"))
    text = "date,y|" + "|".join(f"{day:%F},1" for day in days)
    assert values(read(text, repeats="sum"))[4:8] == [1, None, None, 1]


def test_series_that_start_at_different_times_are_no_ledger(read):
    days = pd.bdate_range("2020", periods=20)
    rows = [f"{day:%F},{name},1" for name, start in (("a", 0), ("b", 9)) for day in days[start:]]
    assert values(read("|".join(["date,k,y", *rows]), repeats="sum")) == [1] * 9 + [2] * 11


def test_the_names_of_a_zone_tell_the_repeated_hour_apart(read):
    hours = pd.date_range("2020-10-25", periods=6, freq="h", tz="Europe/Berlin")
    (x,) = read("when,y|" + "|".join(hours.strftime("%F %R %Z,1"))).values()
    assert [time.isoformat() for time in x.index] == [time.isoformat() for time in hours]


def test_times_that_only_words_tell_apart_are_labels(read):
    for labels in (
        ["Spring 2019", "Autumn 2019", "Spring 2020"],
        ["1 May 2020 day", "1 May 2020 night"],
    ):
        (x,) = read("when,y|" + "|".join(f"{label},5" for label in labels)).values()
        assert list(x.index) == labels


def test_numbered_labels_are_no_italian_januaries(read):
    labels = [f"gen{number}" for number in range(10, 50)]
    (x,) = read("k,y|" + "|".join(f"{label},5" for label in labels)).values()
    assert list(x.index) == labels


def test_prices_of_all_nines_are_kept(read):
    prices = [9.99, 99.99, 14.99, 99.99, 9.99]
    assert values(read("y|" + "|".join(map(str, prices)))) == prices


def test_a_note_on_many_columns_is_given_once(read):
    contents = read("k,2019,2020,2021|" + "|".join(f"s{n}x,1,2,3 p" for n in range(9)))
    assert contents.notes[-1].endswith("without its flag. There are 8 more such cases.")


def test_each_id_of_a_ledger_runs_to_the_end_of_the_file(read):
    contents = read(LEDGER.replace("c,3", "a,3"), id="payee", absent="zero")
    assert {name: x.tolist() for name, x in contents.items()} == {
        "a": [1, 3, 0, 0],
        "b": [2, 0, 0, 0],
        "d": [4],
    }


def test_columns_by_position_by_any_label_and_in_any_table(read):
    text = "Code,A1,B2|Date,Sales,Costs|2020-01,1,2|2020-02,3,4"
    assert list(read(text, column=3)) == ["Costs"]
    assert read(text, column="b2")["B2"].tolist() == [2, 4]
    assert list(read(text, header=1)) == ["A1", "B2"]
    assert values(read(TWO_TABLES, column="b")) == [8, 9]
    assert list(read("#orders,y|5,6|2,7|9,1")) == ["#orders", "y"]
    assert list(read("t,y,y|1,5,6|2,7,3")) == ["y (2)", "y (3)"]


def test_a_column_of_a_grid_can_be_had_by_itself(read):
    text = LAYOUTS["bls_table_with_unfinished_year"].build()
    assert values(read(text, column="Annual")) == [100.1, None]
    two_grids = LAYOUTS["two_blocks_of_half_hours_across"].build()
    assert len(read(two_grids, column="Exports")["Exports"]) == 144


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1.5K|2M|900", [1500, 2e6, 900]),
        ("1.5B|2.5B", [1.5e9, 2.5e9]),
        ("1.5B|2.5|3.5", [1.5, 2.5, 3.5]),
        ("1.5A|2.5B|3.5C", [1.5, 2.5, 3.5]),
        ("1.5 b|2.5|3.5 p", [1.5, 2.5, 3.5]),
        ("1.5 m|2.5 m", [1.5, 2.5]),
        ("290 K|291 K", [290, 291]),
        ("5 CR|6|7", [-5, 6, 7]),
        ("1.5¹|2.5 [3]|>3", [1.5, 2.5, 3]),
        ("１.５|٢|3", [1.5, 2, 3]),
    ],
)
def test_what_stands_beside_a_number_is_told_from_its_column(read, cells, expected):
    rows = [f"{2000 + i},{cell}" for i, cell in enumerate(cells.split("|"))]
    assert values(read("|".join(["year,y", *rows]))) == expected


@pytest.mark.parametrize(
    ("text", "keywords", "message"),
    [
        ("year,y|2000,5 kg|2001,500 g|2002,6 kg", {}, "one unit"),
        ("year,y|2000,5|2001,5O|2002,6", {}, "'5O' on line 3"),
        ("m,y|2020 Jan,1|2020 Febuary,2|2020 Mar,3|2020 Apr,4", {}, "Febuary.*line 3"),
        ('[{"t": 1, "y": 2},|{"t": 2, "y": 3}]', {}, "JSON"),
        ("y,Jan,Feb,Mar,Apr|2019,1,lots,3,4|2020,1,2,3,4", {}, "'lots' on line 2"),
        (TWO_TABLES, {"table": 3}, "table=3 is not in the file"),
        (TWO_TABLES, {"header": 5}, "header=5 is no line"),
        (EVENTS, {"grain": "month"}, "grain='month' is not in the file"),
        (EVENTS, {"layout": "grid"}, "layout='grid' needs"),
        (EVENTS, {"layout": "up"}, "layout must be"),
        (EVENTS, {"column": 1.5}, "column must be"),
        ("k,t,y|a,1,5|,2,6|a,3,7", {"id": "k"}, "line 3 has no id"),
    ],
)
def test_refusals(read, text, keywords, message):
    with pytest.raises(tg.InputError, match=message):
        read(text, **keywords)


def test_numbers_are_read_to_the_last_bit(read):
    random = np.random.default_rng(0)
    x = random.normal(size=600) * 10.0 ** random.integers(-30, 30, 600)
    x[:300] = np.round(random.normal(size=300) * 1000, 3)
    assert values(read("y|" + "|".join(map(repr, x.tolist())))) == x.tolist()


def test_a_long_column_of_descriptions_hides_no_row(read):
    random = np.random.default_rng(0)
    rows = [f"{t},{random.bytes(8).hex()} shop,{t % 7}" for t in range(12_000)]
    contents = read("|".join(["t,note,y", *rows, "Total,,36000"]))
    assert values(contents) == [t % 7 for t in range(12_000)]


def days(cells):
    """A row for each, from 1 January 2024."""
    return "|".join(f"2024-01-{day:02},{cell}" for day, cell in enumerate(cells, 1))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["0:01:05", "1:00:00", "--", "2:30"], [65, 3600, None, 150]),
        (["7:32", "8:00", "0:05"], [452, 480, 5]),
        (["1m 5s", "12s", "2h 1m"], [65, 12, 7260]),
        (["900 ms", "1.5 s", "2 s"], [900, 1500, 2000]),
        (["512 KiB", "1.5 MiB", "2 MiB"], [512, 1536, 2048]),
    ],
)
def test_durations_and_prefixed_units(read, cells, expected):
    assert values(read("date,y|" + days(cells))) == expected


def test_numbered_regions_and_groups_are_no_days(read):
    rows = [f"2020,{region},{group},5" for region in range(1, 13) for group in range(1, 21)]
    with pytest.raises(tg.InputError, match="id="):
        read("|".join(["Year,Region,Group,y", *rows]))


def test_a_row_that_has_every_label_is_no_total(read):
    text = "date,shop,y|2024-01-01,a,15|" + days(f"b,{y}" for y in range(1, 6))
    assert values(read(text, repeats="sum")) == [16, 2, 3, 4, 5]


def test_a_running_total_of_regular_rows_makes_no_ledger(read):
    rows = [f"remark {day},{day},{day * (day + 1) // 2}" for day in range(1, 21)]
    text = "date,remark,new,all|" + days(rows).replace("|2024-01-09,remark 9,9,45", "")
    assert values(read(text))[8] is None


def test_a_repeated_hour_is_blamed_on_the_clocks(read):
    hours = [0, 1, 2, 2, 3, 4]
    with pytest.raises(tg.InputError, match="clocks go back; pass repeats='mean'"):
        read("time,y|" + "|".join(f"2023-10-29 0{hour}:00,5" for hour in hours))


@pytest.mark.parametrize(
    ("times", "first"),
    [
        ("28/02/2567 29/02/2567 01/03/2567", "2024-02-28"),
        ("H31.4.29 H31.4.30 R1.5.1", "2019-04-29"),
        ("平成31年4月 令和元年5月 令和元年6月", "2019-04"),
        ("99/12/30 99/12/31 100/01/01", "2010-12-30"),
        ("20240113T000000Z 20240113T010000Z 20240113T020000Z", "2024-01-13T00:00:00+00:00"),
    ],
)
def test_other_calendars_and_compact_stamps(read, times, first):
    contents = read("date,y|" + "|".join(f"{time},5" for time in times.split()))
    (outline,) = contents.to_dict()["series"]
    assert (outline["first_time"], outline["count"]) == (first, 3)


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize("odd", ["7", "1.234", "<1", "5 p", "#DIV/0!", "x", "12%", "-999", "(3)"])
def test_many_columns_are_read_as_each_is_alone(read, delimiter, odd):
    table = [
        ["year", "odd", *(f"s{number}" for number in range(30))],
        ["2020", odd, *["1.5"] * 30],
        ["2021", "4", *[""] * 30],
        ["2022", "6", *["2"] * 30],
    ]
    text = "|".join(map(delimiter.join, table))
    together = read(text)
    apart = read(text, column=["odd", "s0"])
    for name in apart:
        np.testing.assert_array_equal(together[name], apart[name])
    assert together.notes == apart.notes


def test_a_row_of_values_that_says_date_starts_no_table(read):
    with pytest.raises(tg.InputError, match="'Date' on line 4"):
        read("date,y|" + days(range(10, 20)).replace("2024-01-03", "Date"))


def test_a_split_number_is_not_taken_for_a_long_memo(read):
    with pytest.raises(tg.InputError, match="has 5 fields"):
        read("date,paid,type,memo|2024-01-01,5,a,tea|2024-01-02,1,200,b,rent|2024-01-03,7,a,bus")


def test_dates_that_may_have_been_swapped_are_refused_if_no_order_tells(read):
    with pytest.raises(tg.InputError, match="may have swapped"):
        read("date,x|14/03/2024,1|2024-02-03,2|20/03/2024,3|2024-01-03,4", day_first=True)
