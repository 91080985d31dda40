"""Any result as entries: lines of text, each under the path that leads to its part of the result.

Floats are written in full, or as a digest of their bytes beside a few figures, so equal entries
mean equal bits. A digest starts with "~" if it covers floats, and with "#" if it covers only
what no rounding can change.
"""

import dataclasses
import datetime
import hashlib
import inspect
import math
import re
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import timegrain as tg
from release.figures import figure_contents

NUMBER = re.compile(r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")
# These limits trade the size of the record against how much a failure can show.
LONGEST_FULL_ARRAY = 3
LONGEST_FULL_TEXT = 420
TEXT_EXCERPT = 60
SCALARS = (type(None), bool, int, float, complex, str, np.generic)
TIMES = (datetime.date, datetime.timedelta, pd.Period, pd.Interval, type(pd.NaT), type(pd.NA))


@dataclasses.dataclass(frozen=True)
class Condensed:
    """Marks a value that is to take one entry, however many parts it has."""

    value: object


def attempt(function, *args, **kwargs):
    """What the call returns, or the error with which timegrain refuses it."""
    try:
        return function(*args, **kwargs)
    except tg.TimegrainError as error:
        return error


def digest(data):
    """A short hash of bytes or text."""
    if isinstance(data, str):
        data = data.encode()
    return hashlib.sha256(data).hexdigest()[:8]


def float_figures(values):
    """The ends, the size and a weighted mean, which stand in for the floats on other platforms."""
    finite = values[np.isfinite(values)]
    text = ""
    if len(finite) < len(values):
        text = f" nonfinite {len(values) - len(finite)}"
    if len(finite) == 0:
        return text
    size = math.fsum(np.abs(finite) / len(finite))
    weights = (1 + np.arange(len(finite)) % 7) / (4 * len(finite))
    return f"{text} <{size:.7g} {math.fsum(finite * weights):.7g} {finite[0]:.7g} {finite[-1]:.7g}>"


def array_text(array):
    """The type, the shape and the values of an array."""
    head = f"{array.dtype}{list(array.shape)}"
    flat = array.ravel()
    if array.dtype.kind == "c":
        flat = np.column_stack([flat.real, flat.imag]).ravel()
    if flat.dtype.kind != "f":
        items = [str(item) for item in flat]
        if len(items) <= LONGEST_FULL_ARRAY:
            return f"{head} {items}"
        return f"{head} #{digest(repr(items))} {items[0]} to {items[-1]}"
    if len(flat) <= LONGEST_FULL_ARRAY:
        return f"{head} {flat.tolist()}"
    # The sign and payload of a NaN carry no meaning, so all are made alike.
    canonical = np.where(np.isnan(flat), np.nan, flat).astype("<f8")
    return f"{head} ~{digest(canonical.tobytes())}{float_figures(canonical)}"


def index_text(index):
    """The class, type, frequency, names and labels of a pandas index."""
    labels = [str(label) for label in index]
    parts = [type(index).__name__, f"{index.dtype}[{len(index)}]"]
    if getattr(index, "freq", None) is not None:
        parts.append(f"freq {index.freqstr}")
    if any(name is not None for name in index.names):
        parts.append(f"named {list(index.names)}")
    if labels:
        parts.append(f"#{digest(repr(labels))} {labels[0]} to {labels[-1]}")
    return " ".join(parts)


def abridged(text):
    """A long text as a digest, a digest of its words alone, and figures for its numbers."""
    words = " ".join(NUMBER.sub(" ", text).split())
    numbers = np.array([float(number.replace(",", "")) for number in NUMBER.findall(text)])
    return f"text ~{digest(text)} #{digest(words)}{float_figures(numbers)}"


def scalar_text(value):
    """A number, a label or a text, with its type where the value does not show it."""
    if isinstance(value, np.generic):
        return f"{value.dtype} {value.item()!r}"
    if isinstance(value, TIMES):
        return f"{type(value).__name__} {value}"
    return repr(value)


def model_text(model):
    """Every parameter of an `Arima` that is not zero or empty."""
    names = [
        "ar",
        "d",
        "ma",
        "sigma2",
        "mean",
        "seasonal_ar",
        "seasonal_d",
        "seasonal_ma",
        "period",
    ]
    values = {name: getattr(model, name) for name in names}
    return "Arima " + " ".join(f"{name}={value!r}" for name, value in values.items() if value)


def public_attributes(value):
    """The attributes and properties of an object, without its methods."""
    attributes = {}
    for name in dir(value):
        if name.startswith("_"):
            continue
        attribute = attempt(getattr, value, name)
        if not (inspect.isroutine(attribute) or isinstance(attribute, partial)):
            attributes[name] = attribute
    return attributes


class Describer:
    """Gathers the entries of one result. With `in_full`, nothing is abridged."""

    def __init__(self, in_full=False):
        self.in_full = in_full
        self.entries = {}

    def add(self, path, value):
        """Add the entries of a value, and of all its parts."""
        text = self.single_entry(value)
        if text is not None:
            self.entries[path] = text
        elif isinstance(value, Condensed):
            self.add(path, value.value)
        elif isinstance(value, pd.Series | pd.DataFrame):
            self.add_pandas(path, value)
        elif isinstance(value, dict):
            self.add_mapping(path, value)
        elif isinstance(value, tuple | list):
            self.add_sequence(path, value)
        elif isinstance(value, Axes | Figure):
            self.add(path, Condensed(figure_contents(value)))
        else:
            self.add_object(path, value)

    def single_entry(self, value):
        """The text of a value that takes one entry, or None for any other."""
        if isinstance(value, str) and len(value) > LONGEST_FULL_TEXT and not self.in_full:
            opening = " ".join(NUMBER.sub("", value[: 4 * TEXT_EXCERPT]).split())
            return f"{abridged(value)} {opening[:TEXT_EXCERPT]}"
        if isinstance(value, SCALARS + TIMES):
            return scalar_text(value)
        if isinstance(value, np.ndarray | pd.Index) and self.in_full:
            return f"{value.dtype} {value.tolist()}"
        if isinstance(value, np.ndarray):
            return array_text(value)
        if isinstance(value, pd.Index):
            return index_text(value)
        if isinstance(value, np.polynomial.Polynomial):
            return f"Polynomial {self.single_entry(value.coef)}"
        if isinstance(value, tg.Arima):
            return model_text(value)
        if isinstance(value, Exception):
            return f"{type(value).__name__}: {value}"
        if isinstance(value, Condensed) and not self.in_full:
            return abridged(repr(list(describe(value.value, in_full=True).items())))
        if isinstance(value, range | slice):
            return repr(value)
        return self.flat_collection(value)

    def flat_collection(self, value):
        """The text of a plain list, tuple or dict of scalars, or None for any other value."""
        if type(value) not in (list, tuple, dict):
            return None
        items = value.values() if isinstance(value, dict) else value
        if not all(isinstance(item, SCALARS) and not isinstance(item, str) for item in items):
            is_names = not isinstance(value, dict) and all(isinstance(i, str) for i in items)
            if not is_names:
                return None
        texts = [scalar_text(item) for item in items]
        if isinstance(value, dict):
            texts = [f"{key!r}: {text}" for key, text in zip(value, texts, strict=True)]
        text = f"{type(value).__name__} {', '.join(texts)}"
        if len(text) > LONGEST_FULL_TEXT and not self.in_full:
            return abridged(text)
        return text

    def add_pandas(self, path, value):
        self.add(f"{path}.index", value.index)
        if isinstance(value, pd.Series):
            values = self.single_entry(value.to_numpy())
            self.entries[path] = f"Series {value.name!r} {value.dtype} {values}"
            return
        self.add(f"{path}.columns", value.columns)
        if all(dtype == np.float64 for dtype in value.dtypes):
            self.entries[path] = f"DataFrame {self.single_entry(value.to_numpy())}"
            return
        for name, column in value.items():
            self.entries[f"{path}[{name}]"] = (
                f"{column.dtype} {self.single_entry(column.to_numpy())}"
            )

    def add_mapping(self, path, value):
        self.entries[path] = f"{type(value).__name__} of {list(value)}"
        for key, item in value.items():
            self.add(f"{path}[{key}]", item)

    def add_sequence(self, path, value):
        self.entries[path] = f"{type(value).__name__} of {len(value)}"
        for name, item in zip(getattr(value, "_fields", range(len(value))), value, strict=True):
            self.add(f"{path}[{name}]", item)

    def add_object(self, path, value):
        kind = type(value)
        if not kind.__module__.startswith("timegrain") and kind is not SimpleNamespace:
            raise TypeError(f"{path} is a {kind}, which the record cannot describe")
        attributes = public_attributes(value)
        if kind is not SimpleNamespace:
            self.entries[path] = kind.__name__
        if kind.__module__.startswith("timegrain.tsa"):
            self.add_tsa_views(path, value, attributes)
        elif kind is not SimpleNamespace:
            self.add_views(path, value)
        for name, attribute in attributes.items():
            self.add(f"{path}.{name}", attribute)

    def add_views(self, path, value):
        """Add the forms in which one of timegrain's own results shows itself."""
        self.entries[path] = repr(value)
        self.add(f"{path}.summary()", value.summary())
        self.add(f"{path}.to_dict()", Condensed(value.to_dict()))

    def add_tsa_views(self, path, value, attributes):
        """Add the text of an object of `tsa`, and trim the attributes that lead elsewhere."""
        # The data are the input, held in a private class. A model has cases of its own.
        if hasattr(attributes.get("data"), "endog"):
            attributes["data"] = True
        if "model" in attributes:
            attributes["model"] = type(attributes["model"]).__name__
        if type(value).__str__ is not object.__str__:
            self.add(f"{path}.__str__()", str(value))
        elif type(value).__repr__ is not object.__repr__ and not isinstance(value, SimpleNamespace):
            self.add(f"{path}.__repr__()", repr(value))


def describe(value, in_full=False):
    """The entries of a result, by path."""
    describer = Describer(in_full)
    describer.add("", value)
    return describer.entries
