"""The restart recipe of docs/embedding.md, run as it stands there."""

import doctest
import subprocess
import sys

import numpy as np
import pytest

import timegrain as tg
from sources import ROOT

PAGE = (ROOT / "docs/embedding.md").read_text("utf-8").replace("```", "\n")
(RECIPE,) = (
    example.source
    for example in doctest.DocTestParser().get_examples(PAGE)
    if example.source.startswith("def receive")
)
SERVICE = f"""
import os, sys, numpy as np, timegrain as tg
{RECIPE}
def save_and_die(kept, path, save=tg.save):
    save(kept, path)
    if (path, str(position)) == tuple(sys.argv[1:]):
        os._exit(9)

tg.save = save_and_die
for position, value in enumerate(np.load("values.npy")):
    # The first of these never comes, and the second comes as NaN.
    if position != 103 and receive(position, value):
        print(position, flush=True)
"""


@pytest.mark.parametrize("order", [(1, 0, 0), (0, 1, 1)])
def test_it_holds_through_gaps_and_kills(order, tmp_path):
    x = tg.Arima([0.5]).simulate(120, rng=0) + 25 * (np.arange(120) >= 112)
    x[[40, 103, 106]] = np.nan
    np.save(tmp_path / "values.npy", x)
    fit = tg.fit(x[:100], order).compact()
    monitor = tg.Monitor(x[:100], order, horizon=50)
    tg.save(fit, tmp_path / "fit.json")
    tg.save(monitor, tmp_path / "monitor.json")

    kills = [("fit.json", "101"), ("fit.json", "104"), ("monitor.json", "106"), ("fit.json", "112")]
    output = ""
    for kill in [*kills, ()]:
        command = [sys.executable, "-c", SERVICE, *kill]
        finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (finished.returncode, finished.stderr) == (9 if kill else 0, "")
        output += finished.stdout
        if kill[:1] == ("fit.json",):
            assert tg.load(tmp_path / "monitor.json").position <= int(kill[1])
            assert tg.load(tmp_path / "fit.json").position == int(kill[1]) + 1

    assert output.split() == ["112"]
    for value in x[100:]:
        monitor.update(value)
    assert tg.load(tmp_path / "monitor.json").to_dict() == monitor.to_dict()
    restarted = tg.load(tmp_path / "fit.json")
    assert restarted.position == 120
    np.testing.assert_allclose(restarted.forecast(3).mean, fit.update(x[100:]).forecast(3).mean)
