"""Imports run one way: each subject uses only those before it, and no modules form a circle."""

import ast
import graphlib
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "python" / "timegrain"
# These hand out the names of `tsa` under the paths of statsmodels' other packages.
STAND_INS = ["graphics", "iolib", "regression", "stats", "tools", "api"]
SUBJECTS = [
    "_core",
    "_base",
    "_time",
    "_input",
    "_baseline",
    "_arima",
    "_grains",
    "_changes",
    "_forecasting",
    "_views",
    "_io",
    "panel",
    "montecarlo",
    "tsa",
    *STAND_INS,
    "_cli",
    "__main__",
]


class Import(NamedTuple):
    source: str
    target: str
    in_function: bool


def module_name(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


MODULES = {module_name(path): path for path in sorted(PACKAGE.rglob("*.py"))}


def subject_of(module):
    return module.split(".")[1]


def targets(node):
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    assert not node.level, "imports are absolute"
    submodules = [f"{node.module}.{alias.name}" for alias in node.names]
    known = {*MODULES, "timegrain._core"}
    return [name if name in known else node.module for name in submodules]


def imports_in(source, text):
    """Those inside functions and under TYPE_CHECKING count too."""
    tree = ast.parse(text)
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    in_functions = {inner for function in functions for inner in ast.walk(function)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for target in targets(node):
                if target.partition(".")[0] == "timegrain":
                    yield Import(source, target, node in in_functions)


def all_imports():
    return [each for name, path in MODULES.items() for each in imports_in(name, path.read_text())]


def is_step_to_views(each):
    """The one way back: a result imports its picture when it is asked to draw."""
    if "timegrain" in (each.source, each.target) or not each.in_function:
        return False
    is_result = SUBJECTS.index(subject_of(each.source)) < SUBJECTS.index("_views")
    return is_result and subject_of(each.target) == "_views"


def runs_backwards(each):
    if each.source == "timegrain":
        return subject_of(each.target) != "_base"
    if each.target == "timegrain":
        # The root hands out every subject, so it hides what is used.
        return True
    source = subject_of(each.source)
    target = subject_of(each.target)
    if target == "tsa":
        return source not in ("tsa", *STAND_INS)
    return SUBJECTS.index(target) > SUBJECTS.index(source) and not is_step_to_views(each)


def test_every_module_belongs_to_a_subject():
    assert {subject_of(name) for name in MODULES if name != "timegrain"} == {*SUBJECTS} - {"_core"}


def test_each_subject_imports_only_those_before_it():
    assert [each for each in all_imports() if runs_backwards(each)] == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set() for name in MODULES}
    for each in all_imports():
        if each.source != each.target and not is_step_to_views(each):
            graph[each.source].add(each.target)
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= set(MODULES)


@pytest.mark.parametrize(
    "text",
    [
        "from timegrain._changes.search import find_shifts",
        "from timegrain._views import html",
        "def later():\n    import timegrain._io.files",
        "if TYPE_CHECKING:\n    from timegrain.tsa import api",
        "from timegrain import fit",
    ],
)
def test_a_backward_import_is_noticed(text):
    (found,) = imports_in("timegrain._arima.fit", text)
    assert runs_backwards(found)


def test_the_tests_mirror_the_folders():
    subjects = {subject.lstrip("_") for subject in SUBJECTS} - {"core", "main__", *STAND_INS}
    mirrored = {path.parent.name for path in (ROOT / "tests").glob("*/test_*.py")}
    assert subjects <= mirrored
