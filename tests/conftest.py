import matplotlib
import pytest
from hypothesis import HealthCheck, settings

import timegrain as tg
from timegrain import _core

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


@pytest.fixture(autouse=True)
def _default_runtime():
    yield
    tg.set_threads(None)
    _core.set_instruction_set(_core.instruction_sets()[-1])
