"""Published figures and real series."""

import json
import os
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parent.parent
PUBLISHED = json.loads((ROOT / "tests" / "published.json").read_text())
_DATA = Path(os.environ.get("TIMEGRAIN_TEST_DATA", ROOT.parent / "shared" / "data"))


def rows(block):
    """Run a test once for each row of a table in published.json."""
    return pytest.mark.parametrize("row", PUBLISHED[block]["rows"])


def example(name):
    """A series from the examples folder, with its labels."""
    return pd.read_csv(ROOT / "examples" / f"{name}.csv", index_col=0).iloc[:, 0]


def external(name, column):
    """A series that may not be redistributed; the test is skipped without it."""
    path = _DATA / f"{name}.csv"
    if not path.exists():
        pytest.skip(f"{path.name} is not in TIMEGRAIN_TEST_DATA")
    return pd.read_csv(path)[column].to_numpy()


def fish():
    """The first 37 years of the monthly fish recruitment series."""
    return external("fish_recruitment", "rec")[:444]
