import base64
import io
import json
import re
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import timegrain as tg
from sources import ROOT, example
from timegrain._cli import main
from timegrain._cli.parser import parser

NILE = (ROOT / "examples" / "nile.csv").read_text()
HEADER, *ROWS = NILE.splitlines()


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, *arguments, command="analyze"):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return main([command, str(path), *map(str, arguments)]), *capsys.readouterr()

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
        (b"\xff\x00\x01", [], "not a table"),
        (NILE.replace("1120", "lots"), [], "'lots' on line 2"),
        (NILE.replace("1120", "1e999"), [], "line 2"),
        (NILE.replace("1873", "1872"), [], "line 4 repeats"),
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


def test_it_says_what_it_used_and_what_it_skipped(run):
    content = "The Nile\n" + NILE + "Total,91935\n"
    out = run(content)[1]
    assert "Column: flow. Times: year. Grain: year. Period: none." in out
    assert "line 103: 'Total 91935'" in out
    assert series(run, content) == series(run, NILE)


DAILY = pd.Series(
    tg.Arima([0.5], mean=9).simulate(800, rng=0), pd.date_range("2020-01-15", periods=800), name="y"
)
MONTHLY = tg.aggregate(DAILY, "month")


def table(run, command, x, *arguments):
    status, out, err = run(x.rename_axis("date").to_csv(), *arguments, command=command)
    assert (status, "Grain" in err) == (0, True)
    return pd.read_csv(io.StringIO(out), float_precision="round_trip")


def test_coarser_grains_are_the_librarys(run):
    (found,), expected = series(run, DAILY.to_csv()), tg.analyze(DAILY).coarser
    for own, other in zip(found["coarser"], expected, strict=True):
        assert (own["name"], own["n"]) == (other.name, other.n)
        assert own["level_shift"]["statistic"] == other.level_shift.statistic


def test_a_column_that_cannot_be_used_spoils_no_other(run):
    content = "\n".join([f"{HEADER},dam", *(f"{row},1" for row in ROWS)])
    assert series(run, content) == series(run, NILE)
    assert "Left out column 'dam': " in run(content)[1]
    assert run(content, "--column", "flow", "--column", "dam")[0] == 2


def test_aggregate(run):
    found = table(run, "aggregate", DAILY, "--span", "month")
    assert (found["y"].tolist(), found["date"][0]) == (MONTHLY.tolist(), "2020-02")
    found = table(
        run, "aggregate", DAILY.drop(DAILY.index[9]), "--span", 7, "--how", "last", "--align", "end"
    )
    assert (found["date"][0], found["y"].iloc[-1], len(found)) == (
        "2020-01-17",
        DAILY.iloc[-1],
        114,
    )
    hours = pd.Series(
        1.0, pd.date_range("2020-10-24", periods=73, freq="h", tz="Europe/Berlin"), name="y"
    )
    assert table(run, "aggregate", hours, "--span", "day")["y"].tolist() == [24, 25, 24]


def test_disaggregate(run, tmp_path):
    found = table(run, "disaggregate", MONTHLY, "--span", "day", "--method", "denton")
    assert found["y"].tolist() == tg.disaggregate(MONTHLY, "day", method="denton").values.tolist()
    assert found["date"][0] == "2020-02-01"
    (indicator := MONTHLY**0.5).to_csv(tmp_path / "fine.csv")
    quarters = tg.aggregate(MONTHLY, "quarter")
    found = table(
        run,
        "disaggregate",
        quarters.to_period(),
        "--span",
        3,
        "--indicators",
        tmp_path / "fine.csv",
    )
    assert found["y"].tolist() == pytest.approx(
        tg.disaggregate(quarters, 3, indicators=indicator).values.tolist()
    )


def test_forecast(run):
    found, expected = (
        table(run, "forecast", DAILY, "--steps", 3, "--alpha", 0.2),
        tg.fit(DAILY).forecast(3, alpha=0.2),
    )
    assert found["upper"].tolist() == expected.upper.tolist()
    assert found["date"].tolist() == expected.mean.index.strftime("%Y-%m-%d").tolist()


def test_many_series(run, tmp_path):
    flow = example("nile")
    parts = {"=1+1": flow, "short": flow[:2], "<b>": flow[30:]}
    frame = pd.concat(parts, names=["river", "year"]).reset_index()
    expected = tg.panel.scan(frame, id="river", time="year", value="flow").set_index("river")
    content = frame.to_csv(index=False)
    changed, short, steady = series(run, content, "--id", "river", "--html", tmp_path / "page.html")
    assert changed["level_shift"]["qvalue"] == expected["level_qvalue"]["=1+1"]
    assert (changed["level_shift"]["label"], steady["level_shift"]["reject"]) == (1899, False)
    assert (short["level_shift"], "short" in short["error"]) == (None, True)
    assert "1 of 3 series changed" in (tmp_path / "page.html").read_text()
    assert "=1+1: in level, a fall" in run(content, "--id", "river")[1]
    out = run(content, "--id", "river", "--steps", 1, command="forecast")[1]
    assert out.splitlines()[1].startswith("'=1+1,1971,1,")


def test_output_never_replaces_input(run, tmp_path):
    (tmp_path / "data.csv").write_text(NILE)
    (tmp_path / "link").symlink_to(tmp_path / "data.csv")
    for flag, name in [("--html", "data.csv"), ("--output", "link"), ("-o", "absent/out.txt")]:
        assert run(NILE, flag, tmp_path / name)[0] == 2
    with open(tmp_path / "data.csv") as file:
        command = [sys.executable, "-m", "timegrain", "forecast", "-", "-o", file.name]
        assert subprocess.run(command, stdin=file, capture_output=True).returncode == 2
    assert (tmp_path / "data.csv").read_text() == NILE
    assert run(NILE, "--span", 10, "-o", tmp_path / "out.csv", command="aggregate")[0] == 0
    assert (tmp_path / "out.csv").read_text().startswith("year,flow\n1871,11326.0\n")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.sources = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_the_page_is_self_contained_and_names_stay_text(run, tmp_path):
    name = "<script>$\\frac$ & co"
    assert run(NILE.replace("flow", name), "--html", tmp_path / "page.html")[0] == 0
    for text in (
        (tmp_path / "page.html").read_text(),
        tg.analyze(example("nile").rename(name))._repr_html_(),
    ):
        page = Page(text)
        assert (name in page.texts, "script" in page.tags, len(page.sources)) == (True, False, 3)
        assert text.index("The level changed at 1899") < text.index("<img")
        picture = base64.b64decode(page.sources[0].removeprefix("data:image/svg+xml;base64,"))
        assert name in ElementTree.fromstring(picture).itertext()
    assert "&lt;b&gt;" in tg.level_shift(example("nile").rename(index="<b>{}".format))._repr_html_()


@pytest.mark.parametrize("command", ["analyze", "aggregate", "disaggregate", "forecast"])
def test_the_examples_in_the_help_parse(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    examples = re.findall(r"  timegrain (.*)", capsys.readouterr().out)
    assert {parser().parse_args(line.split()).command for line in examples} == {command}
