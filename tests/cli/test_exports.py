"""Every command reads an export through the one reader, and `inspect` shows what that found."""

import json

import pytest

from sources import ROOT

FOLDER = ROOT / "tests" / "io" / "exports"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
LEDGER = "transactions_to_weeks.csv"
KEYS = ("first_time", "last_time", "count", "first_value", "last_value")
IDS = (FOLDER / "two_id_columns.csv").read_text()
COUNTRIES = (FOLDER / "years_across_worldbank.csv").read_text()
QUICK = ("--steps", 1, "--order", "0,0,0")


def as_json(cli, content, *arguments, command):
    outcome = cli.run(content, "--json", *arguments, command=command)
    assert (outcome.status, outcome.stderr) == (0, "")
    return json.loads(outcome.stdout)


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - {LEDGER}))
def test_inspect(cli, name):
    expected = EXPECTED[name]
    shown = as_json(cli, (FOLDER / name).read_bytes(), *expected["flags"], command="inspect")
    first = shown["series"][0]
    first |= {key: str(first[key]) for key in ("first_time", "last_time")}
    assert first["name"] == expected["series"]
    assert [first[key] for key in KEYS] == [expected[key] for key in KEYS]


def test_inspect_in_words(cli):
    lines = cli.run((FOLDER / "sentinel.csv").read_bytes(), command="inspect").stdout.splitlines()
    assert lines[0].split() == ["series", "values", "gaps", "from", "to", "first", "last"]
    assert lines[1].split() == ["CO2_avg", "48", "3", "1990-01", "1993-12", "352.24", "349.31"]
    assert "Grain: month." in lines[3]
    assert "--na none" in lines[4]


def test_a_day_with_only_a_credit_does_not_blank_its_week_of_debits(cli):
    expected = EXPECTED[LEDGER]
    table = as_json(cli, (FOLDER / LEDGER).read_bytes(), *expected["flags"], command="aggregate")
    assert table["columns"] == ["Date", "Debit", "Credit"]
    assert len(table["rows"]) == expected["count"]
    for row, end in ((table["rows"][0], "first"), (table["rows"][-1], "last")):
        assert row[:2] == [expected[f"{end}_time"], pytest.approx(expected[f"{end}_value"])]


def test_the_refusal_of_a_long_file_names_its_ids(cli):
    outcome = cli.run(IDS)
    assert outcome.status == 2
    assert "--id 'LOCATION,SUBJECT'" in outcome.stderr
    too_few = cli.run(IDS, "--id", "LOCATION", *QUICK, command="forecast")
    assert too_few.status == 2
    assert "--id 'LOCATION,SUBJECT'" in too_few.stderr


def test_ids_given_twice_are_both_used(cli):
    table = as_json(cli, IDS, "--id", "LOCATION", "--id", "SUBJECT", *QUICK, command="forecast")
    names = ["AAA, NOMINAL", "AAA, RENT", "BBB, NOMINAL", "BBB, RENT"]
    assert [row[0] for row in table["rows"]] == names


@pytest.mark.parametrize("command", ["analyze", "forecast"])
def test_ids_of_which_every_series_fails_give_status_2(cli, command):
    outcome = cli.run("shop,t,y\na,1,NA\na,2,NA\nb,1,NA\nb,2,NA\n", "--id", "shop", command=command)
    assert outcome.status == 2
    assert outcome.stdout == ""


def test_aggregate_and_disaggregate_give_a_column_for_each_id(cli):
    text = "shop,month,y\na,2020-01,1\na,2020-02,2\na,2020-03,3\nb,2020-02,5\nb,2020-03,6\n"
    table = as_json(cli, text, "--id", "shop", "--span", 1, command="aggregate")
    assert table["columns"] == ["month", "a", "b"]
    assert table["rows"] == [["2020-01", 1, None], ["2020-02", 2, 5], ["2020-03", 3, 6]]
    flags = ("--id", "LOCATION,SUBJECT", "--span", "month", "--method", "denton")
    fine = as_json(cli, IDS, *flags, command="disaggregate")
    assert sum(row[1] for row in fine["rows"][:3]) == pytest.approx(109.7)


def test_rows_with_the_years_across_are_a_panel_by_any_of_their_labels(cli):
    table = as_json(cli, COUNTRIES, "--id", "Country Code", *QUICK, command="forecast")
    assert [row[:2] for row in table["rows"]] == [["ALA", 2020], ["BOR", 2020], ["COR", 2020]]
    (report,) = cli.reports(COUNTRIES, "--column", "BOR")
    assert report["name"] == "BOR"


def test_days_without_an_event_are_zero_when_they_are_added_up(cli):
    days = {1: "Tea", 2: "Bus", 5: "Rent", 9: "Tea", 10: "Gym", 14: "Bus"}
    content = "Date,Item,Cost\n" + "".join(f"2024-01-{i:02},{x},{i}\n" for i, x in days.items())
    for span in ("week", 7):
        outcome = cli.run(content, "--span", span, command="aggregate")
        assert [float(x.split(",")[1]) for x in outcome.stdout.split()[1:]] == [8, 33]
    means = cli.run(content, "--span", "week", "--how", "mean", command="aggregate")
    assert "count as zero" not in means.stderr


def test_a_balance_is_not_added_up(cli):
    days = {1: "Tea,1,99", 2: "Bus,2,97", 5: "Rent,5,92", 9: "Tea,9,83", 14: "Gym,3,80"}
    content = "Date,Item,Amount,Balance\n" + "".join(
        f"2024-01-{i:02},{x}\n" for i, x in days.items()
    )
    outcome = cli.run(content, "--span", "week", command="aggregate")
    totals = [list(map(float, line.split(",")[1:])) for line in outcome.stdout.split()[1:]]
    assert totals == [[8, 92], [12, 80]]
    assert "'Balance' is a balance" in outcome.stderr
