"""How many of statsmodels' own tests pass on timegrain, and why the others fail."""

from __future__ import annotations

import importlib.util
import json
import math
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benches.targets import Figure


class Suite(NamedTuple):
    name: str
    files: str
    least: float = -math.inf


SUITES = [
    Suite("Autoregressions", "tsa/tests/test_ar.py", 0.85),
    Suite(
        "Statistics, filters, ARIMA, VAR, regimes and plots",
        "tsa/tests/test_stattools.py tsa/tests/test_adfuller_lag.py tsa/tests/test_tsa_tools.py "
        "tsa/tests/test_arima_process.py tsa/tests/test_seasonal.py tsa/arima/tests/test_model.py "
        "tsa/filters/tests tsa/interp/tests tsa/vector_ar/tests/test_var.py "
        "tsa/regime_switching/tests/test_markov_regression.py graphics/tests/test_tsaplots.py",
        0.75,
    ),
    Suite("SARIMAX", "tsa/statespace/tests/test_sarimax.py"),
    Suite("Holt-Winters", "tsa/holtwinters/tests"),
    Suite("STL and MSTL", "tsa/stl/tests"),
]
# A failure has the first cause whose pattern its error matches.
CAUSES = {
    "private names": r"(no attribute '|lacks \S+\.)_",
    "lacking names": r"lacks|no attribute",
    "refused options": r"UnsupportedError",
    "wording": r"Regex pattern|assert '.*' in ",
    "no warning or error": r"DID NOT",
    "refused input": r"timegrain\.\S+Error",
    "other numbers": r"tolerance|almost equal",
    "other": "",
}


def errors_of(files: str) -> list[str | None]:
    """What each test in these files of statsmodels raises, or None if it passes."""
    root = Path(importlib.util.find_spec("statsmodels").origin).parent
    options = ["-p", "benches.study.redirection", "-p", "no:cacheprovider", "-o", "addopts="]
    with TemporaryDirectory() as folder:
        outcomes = Path(folder, "outcomes.json")
        finished = subprocess.run(
            [
                sys.executable,
                "-m",
                "pytest",
                "--tb=no",
                *options,
                *(root / f for f in files.split()),
            ],
            env=os.environ | {"OUTCOMES": str(outcomes), "MPLBACKEND": "agg"},
            capture_output=True,
            text=True,
            check=False,
        )
        if finished.returncode > 1:
            raise RuntimeError(f"the tests did not run:\n{finished.stdout}{finished.stderr}")
        return list(json.loads(outcomes.read_text()).values())


def cause_of(error: str) -> str:
    return next(cause for cause, pattern in CAUSES.items() if re.search(pattern, error))


def statsmodels_tests() -> Iterator[Figure]:
    """The share of statsmodels' own tests that pass when they import timegrain in its place, and
    the causes of the rest."""
    for suite in SUITES:
        errors = errors_of(suite.files)
        n_passed = errors.count(None)
        causes = Counter(cause_of(error) for error in errors if error is not None)
        listed = ", ".join(f"{cause} {count}" for cause, count in causes.most_common())
        detail = f"{n_passed:,} of {len(errors):,}; {listed}"
        yield Figure(suite.name, n_passed / len(errors), least=suite.least, detail=detail)


GROUPS = [statsmodels_tests]
