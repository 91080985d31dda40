"""Each input on which `make fuzz` found a fault."""

import hashlib
import json

import numpy as np
import pandas as pd
import pytest

import timegrain as tg
from timegrain._time.times import Times
from timegrain._time.write import as_labels


def test_weeks_go_on_past_the_year_9999(cli):
    rows = "".join(f"9999-W{week},{week % 3}\n" for week in range(30, 53))
    outcome = cli.run(f"week,y\n{rows}", "--steps", 2, "--order", "0,0,0", command="forecast")
    assert [line.split(",")[1] for line in outcome.stdout.splitlines()[1:]] == [
        "10000-W01",
        "10000-W02",
    ]


def test_weeks_are_numbered_as_in_python():
    days = np.arange("1890", "2110", 3, dtype="M8[D]")
    weeks = [day.isocalendar() for day in days.tolist()]
    assert as_labels(Times.naive(days, "week")) == [f"{x.year}-W{x.week:02}" for x in weeks]


@pytest.mark.parametrize("part", [True, 0.5, None, [[]], {"array": ["(1,1)<i8", "dAIAAAAAAAA="]}])
def test_periods_that_are_no_array_do_not_reach_pandas(part, tmp_path):
    """pandas makes a `PeriodArray` of one number, and then crashes on it."""
    x = pd.Series(tg.Arima().simulate(20, rng=0), pd.period_range("2000", periods=20, freq="M"))
    path = tmp_path / "fit.json"
    tg.save(tg.fit(x, (0, 0, 0)), path)
    document = json.loads(path.read_text())
    series = document["content"]["ArimaFit"]["history"]["Data"]["series"]["Series"]
    series["index"]["index"]["parts"][0] = part
    content = json.dumps(document["content"], sort_keys=True)
    document["sha256"] = hashlib.sha256(content.encode()).hexdigest()
    path.write_text(json.dumps(document))
    with pytest.raises(tg.InputError, match="damaged"):
        tg.load(path)
