import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import timegrain as tg
from sources import ROOT, example
from timegrain._cli import main

NILE = (ROOT / "examples" / "nile.csv").read_text()
HEADER, *ROWS = NILE.splitlines()


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, *arguments):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return main(["analyze", str(path), *arguments]), *capsys.readouterr()

    return run


def series(run, content, *arguments):
    status, out, err = run(content, "--json", *arguments)
    assert (status, err) == (0, "")
    return json.loads(out)["series"]


def test_json_holds_the_librarys_results(run):
    (flow,) = series(run, NILE)
    assert (flow["name"], flow["n"]) == ("flow", 100)
    assert flow["level_shift"] == tg.level_shift(example("nile")).to_dict()
    assert [(shift["kind"], shift["label"]) for shift in flow["shifts"]] == [("level", 1899)]
    assert (flow["variance_shift"]["reject"], flow["grain"]["best"]) == (False, None)


def test_text_from_standard_input():
    growth = (ROOT / "examples" / "us_gdp_growth.csv").read_text()
    command = [sys.executable, "-m", "timegrain", "analyze", "-"]
    out = subprocess.check_output(command, input=growth, text=True)
    assert "No significant change in level" in out
    assert "The volatility changed" in out
    assert "1983Q3" in out


@pytest.mark.parametrize(
    "content",
    [
        NILE.encode("utf-8-sig"),
        NILE.encode("utf-16"),
        NILE.replace("\n", "\r\n\r\n"),
        NILE.replace(",", ";"),
        NILE.replace(",", "\t"),
        "\n".join(ROWS),
        "\n".join([HEADER, *ROWS[::-1]]),
        "\n".join(",".join(line.split(",")[::-1]) for line in NILE.splitlines()),
        "\n".join(f"{line},Aswan" for line in NILE.splitlines()),
    ],
    ids=[
        "bom",
        "utf16",
        "blank-rows",
        "semicolons",
        "tabs",
        "no-header",
        "newest-first",
        "time-last",
        "text-column",
    ],
)
def test_other_spellings_give_the_same_answer(run, content):
    assert series(run, content)[0]["level_shift"] == series(run, NILE)[0]["level_shift"]


def test_columns_are_chosen_by_flags(run):
    table = "a,when,b\n" + "\n".join(f"{row[5:]},{row[:4]},-{row[5:]}" for row in ROWS)
    assert [found["name"] for found in series(run, table, "--time", "when")] == ["a", "b"]
    (found,) = series(run, table, "--time", "when", "--column", "b", "--alpha", "0.001")
    assert found["level_shift"]["magnitude"] == pytest.approx(249, abs=2)
    assert found["level_shift"]["reject"]


def test_skipped_times_and_missing_values_are_gaps(run):
    skipped = series(run, "\n".join([HEADER, *ROWS[:10], *ROWS[11:]]))[0]
    blank = series(run, "\n".join([HEADER, *ROWS[:10], "1881,NA", *ROWS[11:]]))[0]
    assert skipped["fit"] == blank["fit"]
    assert [(x["shifts"][0]["index"], x["shifts"][0]["label"]) for x in (skipped, blank)] == [
        (27, 1899),
        (28, 1899),
    ]
    assert "1 missing or absent value" in skipped["notes"][0]


@pytest.mark.parametrize(
    ("frequency", "form", "period"),
    [
        ("MS", "%Y-%m", 12),
        ("ME", "%Y-%m-%d", 12),
        ("MS", "%Y%m", 12),
        ("QS", "%Y%m%d", 4),
        ("D", "%Y/%m/%d", 7),
        ("B", "%Y-%m-%d", 5),
        ("2h", "%Y-%m-%d %H:%M", 12),
    ],
)
def test_the_period_comes_from_the_times(run, frequency, form, period):
    times = pd.date_range("2001-01-01", periods=72, freq=frequency).strftime(form)
    x = tg.Arima().simulate(72, rng=0) + 9 * (np.arange(72) % period == 0)
    table = pd.DataFrame({"date": times, "x": x}).to_csv(index=False)
    (found,) = series(run, table)
    assert (found["fit"]["seasonal_order"][3], found["shifts"], found["notes"]) == (period, [], [])
    assert series(run, table, "--period", "1")[0]["fit"]["seasonal_order"] == [0, 0, 0, 0]


@pytest.mark.parametrize(
    ("content", "arguments", "cause"),
    [
        ("", [], "empty"),
        (HEADER, [], "no rows"),
        (b"\xff\x00\x01", [], "not UTF-8"),
        ("Title\n" + NILE, [], "line 2 has 2 fields"),
        (NILE.replace("1120", "lots"), [], "'lots' on line 2"),
        (NILE.replace("1120", "1e999"), [], "line 2"),
        (NILE.replace("1873", "1872"), [], "line 4 repeats"),
        (NILE + "Total,91935\n", [], "'Total' on line 102 is no time"),
        (NILE, ["--span", "0"], "span must be"),
        ("x\n" + "5\n" * 40, [], "constant"),
        (NILE, ["--column", "level"], "'year', 'flow'"),
        (NILE, ["--alpha", "5"], "--alpha"),
        (NILE, ["--colour"], "--help"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_input_gives_one_line_and_status_2(run, content, arguments, cause):
    status, out, err = run(content, *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_an_absent_file_is_named(tmp_path, capsys):
    assert main(["analyze", str(tmp_path / "absent.csv")]) == 2
    assert "absent.csv" in capsys.readouterr().err
