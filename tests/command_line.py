"""Running the `timegrain` command on a file, inside the test's own process."""

import io
import json
from typing import NamedTuple

import pandas as pd

import timegrain as tg
from sources import ROOT
from timegrain._cli import main

NILE = (ROOT / "examples" / "nile.csv").read_text()
DAILY = pd.Series(
    tg.Arima([0.5], mean=9).simulate(800, rng=0), pd.date_range("2020-01-15", periods=800), name="y"
)


class Outcome(NamedTuple):
    status: int
    stdout: str
    stderr: str


class CommandLine:
    """Writes each input to data.csv in a folder, and runs a command on it.

    Tests get one from the `cli` fixture.
    """

    def __init__(self, folder, capsys):
        self._path = folder / "data.csv"
        self._capsys = capsys

    def run(self, content, *arguments, command="analyze"):
        """Run a command on a file that holds `content`, which is text or bytes."""
        self._path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main([command, str(self._path), *map(str, arguments)])
        captured = self._capsys.readouterr()
        return Outcome(status, captured.out, captured.err)

    def reports(self, content, *arguments):
        """The entry for each series in the JSON of `analyze`, which must succeed silently."""
        outcome = self.run(content, "--json", *arguments)
        assert outcome.status == 0
        assert outcome.stderr == ""
        return json.loads(outcome.stdout)["series"]

    def table(self, command, x, *arguments):
        """The table that a command prints for a pandas Series. It must also name the grain."""
        outcome = self.run(x.rename_axis("date").to_csv(), *arguments, command=command)
        assert outcome.status == 0
        assert "Grain" in outcome.stderr
        return pd.read_csv(io.StringIO(outcome.stdout), float_precision="round_trip")
