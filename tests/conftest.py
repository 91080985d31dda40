"""Settings and fixtures for the whole suite."""

import gc
import json
from pathlib import Path

import matplotlib
import pytest
from hypothesis import HealthCheck, seed, settings

import timegrain as tg
from timegrain import _core

# These helpers hold assertions, whose failures should show their values as those of tests do.
pytest.register_assert_rewrite("child_process", "command_line", "recovery")

matplotlib.use("agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
# For a longer search: pytest --hypothesis-profile thorough
settings.register_profile(
    "thorough", settings.get_profile("seeded"), derandomize=False, max_examples=1500
)
settings.load_profile("seeded")


# Hypothesis derives a test's seed from its source and its path, so that tidying or moving the test
# changes its examples. The tests that are listed in this file keep the seed given there.
SEEDS = json.loads((Path(__file__).parent / "seeds.json").read_text())


def pytest_collection_finish():
    """Spare the garbage collector the libraries and the test items, which all live to the end."""
    gc.freeze()


def pytest_runtest_setup(item):
    if item.nodeid in SEEDS and settings.default.derandomize:
        seed(int(SEEDS[item.nodeid], 16))(item.function)


@pytest.fixture
def cli(tmp_path, capsys):
    """Runs the `timegrain` command on a temporary file."""
    from command_line import CommandLine

    return CommandLine(tmp_path, capsys)


@pytest.fixture(autouse=True)
def _default_runtime():
    """Undo a test's choice of threads and of instruction set."""
    yield
    tg.set_threads(None)
    _core.set_instruction_set(_core.instruction_sets()[-1])
