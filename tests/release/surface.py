"""The public names, members, signatures and flags, read through public entry points only."""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import pkgutil
import re
from functools import partialmethod
from pathlib import Path
from types import SimpleNamespace

import timegrain as tg
from release.cases import errors, tsa_models
from release.entries import attempt
from release.inputs import ar1
from timegrain._cli import main
from timegrain.tsa import api as tsa

PATH = Path(__file__).parent / "surface.json"
COMMANDS = ("analyze", "aggregate", "disaggregate", "forecast")
SPECIAL_METHODS = ("__len__", "__iter__", "__getitem__", "__mul__", "_repr_html_")
STANDARD_BASES = (*UserWarning.__mro__, ValueError, tuple, dict, SimpleNamespace)
# Users receive objects of these classes, though no public module exports them.
UNEXPORTED = {
    "ArgumentTypeError": lambda: attempt(errors.CASES["tsa_type"]),
    "LabelError": lambda: attempt(errors.CASES["tsa_label"]),
    "UnsupportedError": lambda: attempt(errors.CASES["tsa_unsupported"]),
    "Bunch": lambda: tsa.arma_order_select_ic(ar1(40), 1, 0),
    "ContrastResults": lambda: tsa_models.ols().fit().t_test([0, 1, 0]),
    "LMTestResult": lambda: tsa.het_arch(ar1(40), result_object=True),
    "NamedPredictionResults": lambda: tsa.ARIMA(ar1(40)).fit().get_forecast(2),
    "PredictionResults": lambda: tsa.AutoReg(ar1(40), 1).fit().get_prediction(),
    "RegressionResults": lambda: tsa_models.ols().fit(),
    "Summary": lambda: tsa_models.ols().fit().summary(),
    "Table": lambda: tsa_models.ols().fit().summary().tables[0],
    "YuleWalkerResult": lambda: tsa.yule_walker(ar1(40), result_object=True),
}


def is_public(dotted_name):
    return not any(part.startswith("_") for part in dotted_name.split("."))


def public_modules(package=tg):
    """A package and all the modules below it that have no leading underscore."""
    yield package
    for entry in pkgutil.iter_modules(getattr(package, "__path__", [])):
        if is_public(entry.name):
            yield from public_modules(importlib.import_module(f"{package.__name__}.{entry.name}"))


def defined_names(module):
    """The public functions and classes that a module defines itself."""
    return [
        name
        for name, value in vars(module).items()
        if is_public(name) and getattr(value, "__module__", None) == module.__name__
    ]


def parameters_text(function, is_method=False):
    """The parameters as they would be written in a lambda, without `self`."""
    parameters = list(inspect.signature(function).parameters.values())
    if is_method:
        parameters = parameters[1:]
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return str(inspect.Signature(bare))[1:-1]


def parameters_from(text):
    """The parameters that `parameters_text` wrote."""
    return list(
        inspect.signature(eval(f"lambda {text}: None", {"nan": float("nan")})).parameters.values()
    )


def class_members(kind):
    """The names of a class's attributes, and the parameters of each of its methods."""
    attributes = set(field_names(kind))
    methods = {}
    for base in kind.__mro__:
        if base in STANDARD_BASES:
            continue
        for name in vars(base):
            if not is_public(name) and name not in SPECIAL_METHODS:
                continue
            member = inspect.getattr_static(kind, name)
            if isinstance(member, classmethod | staticmethod):
                methods[name] = parameters_text(getattr(kind, name))
            elif callable(member) or isinstance(member, partialmethod):
                methods[name] = parameters_text(getattr(kind, name), is_method=True)
            else:
                attributes.add(name)
    return sorted(attributes), dict(sorted(methods.items()))


def field_names(kind):
    """The public fields of a dataclass or a named tuple, in order."""
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if is_public(field.name)]
    return list(getattr(kind, "_fields", ()))


def constructor_text(kind):
    """The constructor's parameters, or None if users cannot call it with public ones alone."""
    if issubclass(kind, BaseException | SimpleNamespace | dict):
        return None
    if not all(map(is_public, inspect.signature(kind).parameters)):
        return None
    return parameters_text(kind)


def class_surface(kind, is_exported=True):
    attributes, methods = class_members(kind)
    exported = {name for module in public_modules() for name in getattr(module, "__all__", ())}
    bases = [
        base.__name__
        for base in kind.__mro__[1:-1]
        if base.__name__ in exported or base.__module__ == "builtins"
    ]
    surface = {
        "kind": "class",
        "bases": bases,
        "fields": field_names(kind),
        "attributes": attributes,
        "methods": methods,
    }
    if is_exported and constructor_text(kind) is not None:
        surface["parameters"] = constructor_text(kind)
    return surface


def value_surface(value):
    """What is promised of a module, a class, a function or a constant."""
    if inspect.ismodule(value):
        return {"kind": "module", "path": value.__name__}
    if inspect.isclass(value):
        return class_surface(value)
    if callable(value):
        return {"kind": "function", "parameters": parameters_text(value)}
    return {"kind": type(value).__name__}


def command_flags(command):
    """Each flag in a command's help, with its short form, its choices and its stated default."""
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        main([command, "--help"])
    flags = {}
    for paragraph in re.findall(r"^  -.*(?:\n {4,}.*)*", output.getvalue(), re.MULTILINE):
        invocation = re.split(r"\s{2,}", paragraph.strip())[0]
        short = re.match(r"-\w\b", invocation)
        choices = re.search(r"\{(.*)\}", invocation)
        default = re.search(r"\(default: (.*)\)", " ".join(paragraph.split()))
        name = re.search(r"--[\w-]+", invocation)[0]
        flags[name] = {
            "short": short[0] if short else None,
            "takes_value": not invocation.endswith(name),
            "choices": choices[1].split(",") if choices else [],
            "default": default[1] if default else None,
        }
    return flags


def current():
    """The whole surface. A name that is an alias of an earlier one only points to it."""
    modules = {}
    names = {}
    first_paths = {}
    for module in public_modules():
        exported = list(getattr(module, "__all__", ()))
        modules[module.__name__] = exported
        for name in sorted({*exported, *defined_names(module)}):
            path = f"{module.__name__}.{name}"
            value = getattr(module, name)
            first_path = first_paths.setdefault(id(value), path)
            if first_path == path:
                names[path] = value_surface(value)
            else:
                names[path] = {"kind": "alias", "path": first_path}
    unexported = {
        name: class_surface(type(build()), is_exported=False) for name, build in UNEXPORTED.items()
    }
    commands = {command: command_flags(command) for command in COMMANDS}
    return {"modules": modules, "names": names, "unexported": unexported, "commands": commands}


def read():
    """The recorded surface, with the commit that it came from."""
    return json.loads(PATH.read_text(encoding="utf-8"))


def write(commit):
    PATH.write_text(json.dumps({"commit": commit} | current(), indent=1) + "\n", encoding="utf-8")
