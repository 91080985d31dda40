"""Every released flag is still accepted, with its short form, its choices and its default."""

import subprocess
import sys

import pytest

import timegrain as tg
from release import surface
from release.cases import commands

RECORD = surface.read()["commands"]
FLAGS = [(command, flag) for command, flags in RECORD.items() for flag in flags if flag != "--help"]
# Values for the flags whose help lists no choices. Any other such flag is given "1".
VALUES = {"--decimal": [".", ","], "--order": ["1,0,0", "(1,0,0)"], "--delimiter": [";", "tab"]}
# For each command, a short call and the flags that spell out its defaults.
DEFAULTS = {
    "analyze in.csv": "--alpha 0.05 --span 1 --how sum --output -",
    "forecast in.csv": "--steps 12 --alpha 0.05 --span 1 --output -",
    "forecast in.csv --span 2": "--how sum",
    "aggregate in.csv --span 3": "--how sum --align start --incomplete drop",
    "disaggregate in.csv --span 4": "--how sum --method chow-lin --offset 0",
}


@pytest.mark.parametrize(("command", "flag"), FLAGS)
def test_the_help_describes_a_flag_as_it_did(command, flag):
    recorded = RECORD[command][flag]
    current = surface.command_flags(command)[flag]
    assert current["takes_value"] == recorded["takes_value"]
    assert set(recorded["choices"]) <= set(current["choices"])
    assert recorded["short"] in (None, current["short"])
    assert recorded["default"] in (None, current["default"])


@pytest.mark.parametrize(("command", "flag"), FLAGS)
def test_a_flag_is_accepted_with_each_of_its_values(command, flag):
    recorded = RECORD[command][flag]
    values = [""]
    if recorded["takes_value"]:
        values = recorded["choices"] or VALUES.get(flag, ["1"])
    if flag == "--alpha":
        values = ["0.1"]
    for spelling in filter(None, [flag, recorded["short"]]):
        for value in values:
            result = commands.run(f"{command} absent.csv --span 2 {spelling} {value}", {})
            # The command got past its arguments, as far as opening the file.
            assert "cannot read absent.csv" in result["stderr"]


@pytest.mark.parametrize(("call", "defaults"), DEFAULTS.items())
def test_spelling_out_the_defaults_changes_nothing(call, defaults):
    files = {"in.csv": commands.yearly}
    implicit = commands.run(call, files)
    assert implicit["status"] == 0
    assert commands.run(f"{call} {defaults}", files) == implicit


def test_the_package_runs_as_a_module_and_gives_its_version():
    command = [sys.executable, "-m", "timegrain", "--version"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert finished.stdout == f"timegrain {tg.__version__}\n"
