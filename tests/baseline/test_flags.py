"""The command line's flags do what the keywords of the same names do."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import timegrain as tg

RNG = np.random.default_rng(0)
DAYS = pd.date_range("2020-01-01", periods=1100, name="date")
LOGS = (
    0.4 * (DAYS.day_of_week == 5)
    + 0.5 * np.sin(DAYS.day_of_year / 58.13)
    - 0.8 * (DAYS.strftime("%m-%d") == "07-04")
)
TABLE = pd.DataFrame(
    {"y": 100 * np.exp(LOGS + RNG.normal(0, 0.05, 1100)), "visits": RNG.integers(50, 99, 1100)},
    DAYS,
).drop(DAYS[7::90])
FOURTHS = [f"{year}-07-04" for year in range(2020, 2024)]
FIGURES = ["mean", "stderr", "lower", "upper"]


@pytest.mark.parametrize("has_ids", [False, True])
@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {"transform": "auto"}),
        (
            "--transform none",
            {
                "transform": None,
            },
        ),
        ("--order 1,0,0", {"order": (1, 0, 0)}),
        ("--period 7,365.25 --transform sqrt", {"period": (7, 365.25), "transform": "sqrt"}),
        ("--holidays US", {"holidays": "US", "transform": "auto"}),
        (f"--holidays {','.join(FOURTHS)}", {"holidays": FOURTHS, "transform": "auto"}),
        ("--method arima", {"transform": "auto"}),
        ("--method arima --weights visits", {"weights": TABLE.visits, "transform": "auto"}),
        ("--allow-negative", {"nonnegative": False}),
        ("--weights visits", {"weights": TABLE.visits, "transform": "auto"}),
    ],
)
def test_forecasts_are_those_of_the_library(cli, flags, options, has_ids):
    table = TABLE.assign(shop="a") if has_ids else TABLE
    arguments = ["--steps", 200, "--column", "y", *flags.split(), *["--id", "shop"] * has_ids]
    outcome = cli.run(table[::-1].to_csv(), *arguments, command="forecast")
    written = pd.read_csv(io.StringIO(outcome.stdout))
    uses_arima = "--order" in flags or "--method arima" in flags
    expected = (tg.fit if uses_arima else tg.Forecaster)(TABLE.y, **options).forecast(200)
    for name in FIGURES:
        np.testing.assert_allclose(written[name], getattr(expected, name), rtol=1e-6)


def test_the_statement_names_the_baseline(cli):
    text = TABLE.to_csv()
    statement = cli.run(text, "--weights", "visits", command="forecast").stderr
    assert "Column: y. Weights: visits. Times: date. Grain: day. Periods: 7, 365.25." in statement
    assert "Baseline of 'y': log, week, year, recurring days." in statement
    asked = cli.run(text, "--column", "visits", "--period", "30.5", "--json", command="forecast")
    notes = json.loads(asked.stdout)["input"]["notes"]
    assert (
        "Column 'visits': the season of period 30.5 is not used: the data do not show it." in notes
    )


def test_a_file_keeps_to_its_local_clock(cli):
    hours = pd.date_range("2021-03-10", "2021-04-03", freq="h", tz="Europe/Berlin")
    y = pd.Series(10.0 * (hours.hour == 9) + RNG.normal(0, 0.2, len(hours)), hours, name="y")
    table = cli.table("forecast", y, "--steps", 24)
    assert "09:00:00+02:00" in table.loc[table["mean"].idxmax(), "date"]
    assert table["mean"].max() == pytest.approx(10, abs=0.2)


def test_repeated_times_are_joined_by_their_weights(cli):
    rows = [f"2020-01-{day:02},{day + k},{w}" for day in range(1, 21) for k, w in [(0, 3), (4, 1)]]
    text = "\n".join(["date,rate,visits", *rows])
    flags = ["--weights", "visits", "--order", "0,1,0", "--steps", 1, "--json", "--repeats"]
    outcome = cli.run(text, *flags, "mean", command="forecast")
    assert json.loads(outcome.stdout)["rows"][0][3] == pytest.approx(21)
    assert "use --repeats mean" in cli.run(text, *flags, "sum", command="forecast").stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--holidays Atlantis", "unknown country"),
        ("--weights traffic", "--weights"),
        ("--period 7,2000", "longer than the series"),
        ("--period weekly", "invalid period value"),
        ("--transform logit", "invalid choice"),
    ],
)
def test_a_bad_flag_names_its_cause(cli, flags, cause):
    outcome = cli.run(TABLE.to_csv(), *flags.split(), command="forecast")
    assert outcome.status == 2
    assert cause in outcome.stderr
