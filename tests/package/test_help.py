"""`help()` is enough to use any public function, class, method or property."""

import ast
import dataclasses
import doctest
import importlib
import inspect
import pkgutil
import re
import textwrap
from functools import partialmethod

import pytest
from matplotlib import pyplot

import timegrain as tg
from timegrain._base.cached import cached_property

# Users call these classes themselves. Every other class is an exception or a result.
CONSTRUCTIBLE = {
    "Arima",
    "Monitor",
    "ARIMA",
    "ArmaProcess",
    "AutoReg",
    "ETSModel",
    "ExponentialSmoothing",
    "GLSAR",
    "Holt",
    "MSTL",
    "SARIMAX",
    "STL",
    "STLForecast",
    "SimpleExpSmoothing",
    "ThetaModel",
    "MarkovRegression",
    "OLS",
    "VAR",
    "VECM",
    "DeterministicProcess",
    "TimeTrend",
    "Seasonality",
    "Fourier",
    "CalendarFourier",
    "CalendarSeasonality",
    "CalendarTimeTrend",
}
HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}$", re.M)
# A name that is marked up as code or as a cross-reference.
_LINK = r"(:\w+:)?`"
# Wording that sends the reader elsewhere to learn what an argument means.
SECOND_HOP = re.compile(
    rf"(^|[.:;] )As (in|for) "
    rf"|\b(as (in|for)|those of|same as|see) (:\w+:`|{_LINK}\w*[.(])"
    r"|\bas in statsmodels"
    rf"|\b(arguments|parameters|options|keywords|rest) (are|is) (as|those|that of|the same)\b"
    rf"|\b[Ss]ee {_LINK}"
)


def public_modules():
    """The package, `panel`, `montecarlo`, and each module of `tsa` with a public path."""
    modules = [tg, tg.panel, tg.montecarlo]
    for module in pkgutil.walk_packages(tg.tsa.__path__, "timegrain.tsa."):
        if "._" not in module.name:
            modules.append(importlib.import_module(module.name))
    modules += map(importlib.import_module, ["timegrain.api", "timegrain.tools.eval_measures"])
    return modules


def is_ours(cls):
    return cls.__module__.partition(".")[0] == "timegrain"


def members_of(cls):
    """The public methods and properties of a class, with those from timegrain's own bases."""
    members = {}
    for base in filter(is_ours, reversed(cls.__mro__)):
        for name, member in vars(base).items():
            if isinstance(member, classmethod | staticmethod):
                member = member.__func__
            elif isinstance(member, partialmethod):
                member = getattr(base, name)
            if not name.startswith("_") and (is_property(member) or inspect.isroutine(member)):
                members[name] = member
    return members


def is_property(member):
    return isinstance(member, property | cached_property) or inspect.isgetsetdescriptor(member)


def function_of(member):
    """The function behind a property, or else the member itself."""
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    return member


def returned_classes(member):
    """The classes of timegrain that a return annotation names, whether exported or not."""
    function = inspect.unwrap(function_of(member))
    if not inspect.isfunction(function):
        return []
    namespace = function.__globals__
    annotation = str(function.__annotations__.get("return", ""))
    named = [namespace.get(word) for word in re.findall(r"\w+", annotation)]
    return [
        cls
        for cls in named
        if inspect.isclass(cls) and is_ours(cls) and not cls.__name__.startswith("_")
    ]


def public_objects():
    """Everything that a user can ask `help()` about, once each, by a name that locates it."""
    names = {}

    def add(name, obj):
        if obj in names:
            return
        names[obj] = name
        if inspect.isclass(obj):
            for member_name, member in members_of(obj).items():
                add(f"{name}.{member_name}", member)

    for module in public_modules():
        for name in getattr(module, "__all__", []):
            obj = getattr(module, name)
            if inspect.isclass(obj) or inspect.isroutine(obj):
                add(f"{module.__name__}.{name}", obj)

    # Some results are exported nowhere, and are reached only through what returns them.
    n_known = 0
    while n_known < len(names):
        n_known = len(names)
        for obj in list(names):
            for cls in returned_classes(obj):
                add(f"{cls.__module__}.{cls.__name__}", cls)
    return {name.removeprefix("timegrain."): obj for obj, name in names.items()}


PUBLIC = public_objects()


def docstring_of(obj):
    """A method may inherit its docstring. A class must have written its own."""
    if not inspect.isclass(obj):
        return inspect.getdoc(function_of(obj)) or ""
    text = inspect.cleandoc(vars(obj).get("__doc__") or "")
    # Dataclasses and named tuples that have no docstring are given their signature as one.
    return "" if text.startswith(f"{obj.__name__}(") else text


def sections_of(docstring):
    """The text under each underlined heading."""
    _, *parts = HEADING.split(docstring)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries_of(section):
    """The names that a section lists. One entry may list several, as in `lower, upper : array`."""
    names = set()
    for line in section.splitlines():
        if line and not line.startswith(" "):
            listed, _, _ = line.partition(":")
            names.update(name.strip(" *\\") for name in listed.split(","))
    return names


def parameters_of(obj):
    return [name for name in inspect.signature(obj).parameters if name not in ("self", "cls")]


def attributes_set_on_self(cls):
    """The names that the methods in the body of a class assign to `self`."""
    names = set()
    for method in filter(inspect.isfunction, vars(cls).values()):
        if method.__code__.co_filename.endswith(".py"):
            for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(method)))):
                is_assigned = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
                if is_assigned and ast.unparse(node.value) == "self":
                    names.add(node.attr)
    return names


def fields_of(cls):
    """The public data of a result, other than its properties."""
    if dataclasses.is_dataclass(cls):
        names = {field.name for field in dataclasses.fields(cls)}
    elif issubclass(cls, tuple):
        names = set(cls._fields)
    else:
        names = set()
        for base in filter(is_ours, cls.__mro__):
            names |= attributes_set_on_self(base)
    return sorted(name for name in names - set(members_of(cls)) if not name.startswith("_"))


def unlisted(names, docstring, heading):
    """A gap for the names that the section with this heading leaves out, if there are any."""
    listed = entries_of(sections_of(docstring).get(heading, ""))
    missing = [name for name in names if name not in listed]
    return [f"{heading} lacks {', '.join(missing)}"] if missing else []


def second_hops(docstring):
    """Gaps for wording that explains the arguments by pointing to another docstring."""
    introduction = HEADING.split(docstring)[0]
    entries = sections_of(docstring).get("Parameters", "")
    # Each entry's description starts a sentence, and may run over several lines.
    entries = re.sub(r"^\S.*", ".", entries, flags=re.M)
    text = " ".join(f"{introduction} {entries}".split())
    return [
        f"second hop: {text[match.start() : match.end() + 30]!r}"
        for match in SECOND_HOP.finditer(text)
    ]


def call_gaps(obj, docstring):
    """What is missing from the description of the arguments."""
    parameters = parameters_of(obj)
    if not parameters:
        return []
    return unlisted(parameters, docstring, "Parameters") + second_hops(docstring)


def function_gaps(function, docstring):
    """What a function's docstring lacks, beyond what a method's must have."""
    gaps = []
    returns_none = inspect.signature(function).return_annotation in (None, "None")
    if not returns_none and "Returns" not in sections_of(docstring):
        gaps.append("no Returns section")
    if ">>>" not in docstring:
        gaps.append("no example")
    return gaps


def class_gaps(cls, docstring):
    if issubclass(cls, BaseException):
        return []
    if cls.__name__ not in CONSTRUCTIBLE or docstring.startswith("Removed"):
        return unlisted(fields_of(cls), docstring, "Attributes")
    gaps = call_gaps(cls, docstring)
    if ">>>" not in docstring:
        gaps.append("no example")
    return gaps


def gaps_of(obj):
    """Each way in which `help(obj)` falls short."""
    docstring = docstring_of(obj)
    if not docstring:
        return ["no docstring"]
    if inspect.isclass(obj):
        return class_gaps(obj, docstring)
    if is_property(obj):
        return []
    is_method = "." in obj.__qualname__
    if is_method:
        return call_gaps(obj, docstring)
    return call_gaps(obj, docstring) + function_gaps(obj, docstring)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_suffices(name):
    assert gaps_of(PUBLIC[name]) == []


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in docstring_of(PUBLIC[name])])
def test_the_example_runs_by_itself(name, tmp_path, monkeypatch):
    """A reader of `help()` has imported timegrain as `tg`, and has seen no other example."""
    monkeypatch.chdir(tmp_path)
    docstring = docstring_of(PUBLIC[name])
    examples = doctest.DocTestParser().get_doctest(docstring, {"tg": tg}, name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    pyplot.close("all")
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_every_kind_of_public_object_is_reached():
    reached = list(PUBLIC.values())
    fitted_ols = tg.tsa.api.OLS([1.0, 3.0, 2.0], [1.0, 2.0, 3.0]).fit()
    for obj in [
        tg.fit,
        tg.Arima.simulate,
        tg.Arima.order,
        tg.Monitor.update,
        tg.panel.scan,
        tg.montecarlo.bridge_sup,
        tg.tsa.api.filters.hpfilter,
        tg.tsa.api.ARIMA.fit,
        type(fitted_ols),
    ]:
        assert obj in reached
    assert {cls.__name__ for cls in reached if inspect.isclass(cls)} >= CONSTRUCTIBLE


def poorly_documented(x, order, *, alpha=0.05) -> float:
    """Does something.

    Parameters
    ----------
    x, order
        As in :func:`fit`.
    """


def test_each_gap_of_a_poor_docstring_is_reported():
    assert gaps_of(poorly_documented) == [
        "Parameters lacks alpha",
        "second hop: '. As in :func:`fit`.'",
        "no Returns section",
        "no example",
    ]


@pytest.mark.parametrize(
    "sentence",
    [
        "As in `fit`.",
        "The order, as in :func:`fit`.",
        "The arguments are those of `level_shift`.",
        "It takes those of :func:`level_shift`.",
        "The other options are as for a single series.",
        "For the order, see `fit`.",
    ],
)
def test_second_hops_are_recognised(sentence):
    assert len(second_hops(sentence)) == 1
