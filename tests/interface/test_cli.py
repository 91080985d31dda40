import json
import subprocess
import sys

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
    assert found["level_shift"]["magnitude"] == pytest.approx(249.07, abs=0.01)
    assert found["level_shift"]["reject"]


def test_skipped_times_are_announced(run):
    assert "times skip before line 12" in run("\n".join([HEADER, *ROWS[:10], *ROWS[11:]]))[1]


@pytest.mark.parametrize(
    ("content", "arguments", "cause"),
    [
        ("", [], "empty"),
        (HEADER, [], "no rows"),
        (b"\xff\x00\x01", [], "not UTF-8"),
        ("Title\n" + NILE, [], "line 2 has 2 fields"),
        (NILE.replace("1120", "n/a"), [], "'n/a' on line 2"),
        (NILE.replace("1120", "1e999"), [], "line 2"),
        (NILE.replace("1873", "1872"), [], "line 4 repeats"),
        ("x\n1\n\n3\n", [], "empty on line 3"),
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
