"""Every released name, member and argument is still there. Additions are allowed."""

import importlib
from inspect import Parameter

import pytest

from release import surface

RECORD = surface.read()
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def resolve(path):
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module), name)


def signature_breaks(recorded_text, current_text):
    """The ways in which a call that suited the recorded parameters may now fail or differ."""
    recorded = surface.parameters_from(recorded_text)
    current = surface.parameters_from(current_text)
    names = [parameter.name for parameter in current]
    breaks = []
    for position, old in enumerate(recorded):
        if old.kind in VARIADIC:
            if old.kind not in [parameter.kind for parameter in current]:
                breaks.append(f"{old} is gone")
        elif old.name not in names:
            breaks.append(f"{old.name} is gone")
        elif old.kind in POSITIONAL and names.index(old.name) != position:
            breaks.append(f"{old.name} has moved")
        else:
            breaks += parameter_breaks(old, current[names.index(old.name)])
    old_names = [parameter.name for parameter in recorded if parameter.kind not in VARIADIC]
    if [name for name in names if name in old_names] != [
        name for name in old_names if name in names
    ]:
        breaks.append("the order has changed")
    for new in current:
        if new.name not in old_names and new.kind not in VARIADIC and new.default is new.empty:
            breaks.append(f"{new.name} is new and required")
    return breaks


def parameter_breaks(old, new):
    breaks = []
    if new.kind not in (old.kind, Parameter.POSITIONAL_OR_KEYWORD):
        breaks.append(f"{old.name} is now {new.kind.description}")
    if old.default is not old.empty and repr(new.default) != repr(old.default):
        breaks.append(f"{old} is now {new}")
    return breaks


def class_breaks(recorded, current):
    """The members and bases that a class has lost or changed."""
    breaks = []
    for part in ("bases", "attributes", "methods"):
        breaks += [
            f"{name} is not among the {part}"
            for name in recorded[part]
            if name not in current[part]
        ]
    if current["fields"][: len(recorded["fields"])] != recorded["fields"]:
        breaks.append(f"the fields {recorded['fields']} are now {current['fields']}")
    for name, parameters in recorded["methods"].items():
        if name in current["methods"]:
            changes = signature_breaks(parameters, current["methods"][name])
            breaks += [f"{name}: {change}" for change in changes]
    return breaks


@pytest.mark.parametrize("name", RECORD["modules"])
def test_a_module_imports_and_exports_what_it_did(name):
    module = importlib.import_module(name)
    assert set(RECORD["modules"][name]) <= set(getattr(module, "__all__", ()))


@pytest.mark.parametrize("path", RECORD["names"])
def test_a_name_is_what_it_was(path):
    recorded = RECORD["names"][path]
    if recorded["kind"] == "alias":
        assert resolve(path) is resolve(recorded["path"])
        return
    current = surface.value_surface(resolve(path))
    assert current["kind"] == recorded["kind"]
    assert current.get("path") == recorded.get("path")
    if "parameters" in recorded:
        assert (
            signature_breaks(recorded["parameters"], surface.parameters_text(resolve(path))) == []
        )
    if recorded["kind"] == "class":
        assert class_breaks(recorded, current) == []


@pytest.mark.parametrize("name", RECORD["unexported"])
def test_a_class_that_users_only_receive_keeps_its_members(name):
    kind = type(surface.UNEXPORTED[name]())
    assert kind.__name__ == name
    current = surface.class_surface(kind, is_exported=False)
    assert class_breaks(RECORD["unexported"][name], current) == []


@pytest.mark.parametrize(
    ("current", "is_compatible"),
    [
        ("x, n=1, *, a=2, b=3", True),
        ("x, n=1, m=0, *, a=2, c=4, b=3, **more", True),
        ("x=None, n=1, a=2, b=3", True),
        ("y, n=1, *, a=2, b=3", False),
        ("x, m=0, n=1, *, a=2, b=3", False),
        ("x, *, n=1, a=2, b=3", False),
        ("x, /, n=1, *, a=2, b=3", False),
        ("x, n=1.0, *, a=2, b=3", False),
        ("x, n, *, a=2, b=3", False),
        ("x, n=1, *, b=3, a=2", False),
        ("x, n=1, *, a=2, b=3, c", False),
    ],
)
def test_only_additions_to_a_signature_are_compatible(current, is_compatible):
    breaks = signature_breaks("x, n=1, *, a=2, b=3", current)
    assert (breaks == []) == is_compatible
