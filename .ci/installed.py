"""Uses an installed timegrain that has no extras, as a library and as a command."""

import json
import subprocess
import sysconfig
import tempfile
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

import timegrain as tg
import timegrain.tsa.api as tsa

ROOT = Path(__file__).resolve().parent.parent
assert not Path(tg.__file__).is_relative_to(ROOT / "python")
assert not any(map(find_spec, ["pandas", "matplotlib", "scipy"]))
assert all(files("timegrain").joinpath(name).is_file() for name in ("py.typed", "_core.pyi"))

x = tg.Arima([0.5]).simulate(200, rng=1)
x[120:] += 5
report = tg.analyze(x)
assert [shift.index for shift in report.shifts] == [120]
assert "The level changed at 120" in report._repr_html_()
assert tsa.adfuller(x[:120])[1] < 0.01

with tempfile.TemporaryDirectory() as folder:
    command = [
        Path(sysconfig.get_path("scripts")) / "timegrain",
        "analyze",
        ROOT / "examples/nile.csv",
    ]
    (found,) = json.loads(subprocess.check_output([*command, "--json"], cwd=folder))["series"]
    assert [shift["label"] for shift in found["shifts"]] == [1899]
    refused = subprocess.run([*command, "--html", "page.html"], cwd=folder, capture_output=True)
    assert refused.returncode == 2
    assert b"pip install" in refused.stderr
