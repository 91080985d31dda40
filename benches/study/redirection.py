"""A pytest plugin under which statsmodels' own test modules import timegrain in its place.

statsmodels itself is left as it is. The outcomes go to the file that `OUTCOMES` names, as JSON.
"""

from __future__ import annotations

import builtins
import importlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest

# Every name under these paths is replaced, whether timegrain has it or not.
REPLACED_MODULES = (
    "statsmodels.tsa.",
    "statsmodels.graphics.tsaplots.",
    "statsmodels.sandbox.tsa.",
)
# Elsewhere only these names are, since the tests take their references from there.
REPLACED_NAMES = {
    "timegrain.iolib.summary": "Summary",
    "timegrain.tsa.api": "OLS GLSAR add_constant yule_walker acorr_ljungbox durbin_watson "
    "jarque_bera het_breuschpagan het_arch plot_acf plot_pacf",
}
errors: dict[str, str | None] = {}
"""What each test that ran raised, or None if it passed."""


class Lacking:
    """Stands for a name that timegrain lacks, and fails each test that uses it."""

    is_collecting = True

    def __init__(self, path: str) -> None:
        self._path = path

    def __call__(self, *args: object, **kwargs: object) -> Lacking:
        if not Lacking.is_collecting:
            # This is no `Exception`, so a test that expects one cannot pass by it.
            pytest.fail(f"timegrain lacks {self._path}")
        return self

    __getitem__ = __instancecheck__ = __array__ = __call__

    def __getattr__(self, name: str) -> Lacking:
        if name.startswith(("_", "pytest")):
            raise AttributeError(name)
        return self()

    def __iter__(self) -> Iterator[Lacking]:
        yield self()

    def __mro_entries__(self, bases: object) -> tuple[type]:
        return (type("Lacking", (), {"__new__": self}),)


class Redirected:
    """A module of statsmodels, as a test sees it."""

    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> object:
        original = getattr(self._module, name)
        path = f"{self._module.__name__}.{name}"
        if isinstance(original, ModuleType):
            return redirected(original)
        if path.startswith(REPLACED_MODULES) and not name.startswith("__"):
            return ours(self._module.__name__.replace("statsmodels", "timegrain"), name)
        homes = [home for home, names in REPLACED_NAMES.items() if name in names.split()]
        return ours(homes[0], name) if homes else original


def ours(module: str, name: str) -> object:
    try:
        return getattr(importlib.import_module(module), name)
    except (ImportError, AttributeError):
        return Lacking(f"{module}.{name}")()


def redirected(module: ModuleType) -> object:
    package, *inner = module.__name__.split(".")
    return Redirected(module) if package == "statsmodels" and "tests" not in inner else module


def pytest_configure() -> None:
    plain_import = builtins.__import__

    def importing(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> object:
        module = plain_import(name, globals, locals, fromlist, level)
        importer = str((globals or {}).get("__name__")).rpartition(".")[2]
        # Compiled code imports with its caller's globals, and gives itself away by passing a list.
        is_test = importer.startswith("test_") and not isinstance(fromlist, list)
        return redirected(module) if is_test else module

    builtins.__import__ = importing


def pytest_collection_finish(session: pytest.Session) -> None:
    Lacking.is_collecting = False
    for item in session.items:
        # Formatting thousands of tracebacks would take longer than the tests.
        item._repr_failure_py = lambda info, style=None: info.exconly()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item, call: pytest.CallInfo) -> Any:
    report = yield
    if report.failed:
        errors.setdefault(item.nodeid, call.excinfo.exconly() if call.excinfo else "")
    elif report.passed and call.when == "call":
        errors[item.nodeid] = None
    return report


def pytest_sessionfinish() -> None:
    Path(os.environ["OUTCOMES"]).write_text(json.dumps(errors))
