"""What saved files and pickles call each class and field, and where those are in the code today.

This is the only module that knows the stored names. They must outlive any change to the code:

- A class that moves or is renamed changes the `home` of its entry, and keeps its tag.
- An attribute that is renamed gets an entry in `attributes`.
- A field whose meaning changes needs a new `FORMAT_VERSION`, and an entry in `_MIGRATIONS`.

The first release's pickles hold no tag: they name a class by the module that it was in, and its
fields by its attributes. `released_as` and `released_attributes` translate those.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

FORMAT_VERSION = 1

# Each field has a type of its own, which its class knows and a checker cannot.
Fields: TypeAlias = dict[str, Any]

_NONE: Mapping[str, str] = MappingProxyType({})


class Kind(NamedTuple):
    """A class that can be stored."""

    home: str
    """Its path below `timegrain` today."""
    released_as: str | None = None
    """The private path below `timegrain` by which the first release's pickles name it."""
    attributes: Mapping[str, str] = _NONE
    """The attribute that holds each stored field, where their names differ."""
    released_attributes: Mapping[str, str] = _NONE
    """The stored field behind each name in the first release's pickles, where they differ."""


def _private(*fields: str) -> dict[str, str]:
    """Fields that are kept in private attributes of the same names."""
    return {field: f"_{field}" for field in fields}


def _released_private(*fields: str) -> dict[str, str]:
    """Fields that the first release's pickles hold under private names."""
    return {f"_{field}": field for field in fields}


def _result(name: str, *private_fields: str) -> Kind:
    """A public result class."""
    return Kind(name, None, _private(*private_fields), _released_private(*private_fields))


KINDS: dict[str, Kind] = {
    "Alarm": _result("Alarm"),
    "Arima": _result("Arima"),
    "ArimaFit": _result(
        "ArimaFit",
        *("has_mean", "exog_names", "history", "fitted_length"),
        *("state", "horizon", "stderr"),
    ),
    "BuysBallot": _result("BuysBallot", "data", "options"),
    "Disaggregation": _result("Disaggregation", "names", "levels"),
    "Forecast": _result("Forecast", "before"),
    "GrainChoice": _result("GrainChoice"),
    "GrainTests": _result("GrainTests"),
    "IntensityFit": _result("IntensityFit", "coefficients", "spans", "x"),
    "Monitor": Kind("Monitor"),
    "Report": _result("Report"),
    "Shift": _result("Shift"),
    "ShiftSet": _result("ShiftSet", "series"),
    "ShiftTest": _result("ShiftTest", "series", "draws"),
    "SwitchingFit": _result("SwitchingFit", "data"),
    "UnevenArma": _result("UnevenArma"),
    "WhiteNoiseTest": _result("WhiteNoiseTest", "values"),
    # The private records inside those.
    "Calendar": Kind("_time.calendar.Calendar", "_dates.Calendar"),
    "Series": Kind("_input.series.Series", "_series.Series"),
    "Data": Kind(
        "_input.data.Data",
        "_data.Data",
        {"rows": "given_positions", "labels": "given_labels", "futures": "continuations"},
    ),
    "Horizon": Kind(
        "_input.horizon.Horizon",
        "_horizon.Horizon",
        {
            "count": "length",
            "futures": "continuations",
            "fine": "fine_calendar",
            "unit": "span_unit",
        },
    ),
    # Errors that have no public name.
    "MissingExtraError": Kind("_base.errors.MissingExtraError", "_errors.MissingExtraError"),
    "FileError": Kind("_base.errors.FileError", "_files.FileError"),
    "AbsentFileError": Kind("_base.errors.AbsentFileError", "_files.AbsentFileError"),
}

# For each format version before the present one, what turns a kind's fields into the next's.
_MIGRATIONS: dict[int, Callable[[str, Fields], Fields]] = {}


def migrated(tag: str, fields: Fields, version: int) -> Fields:
    """The fields that an earlier format version stored, as the present one would."""
    for earlier in range(version, FORMAT_VERSION):
        fields = _MIGRATIONS[earlier](tag, fields)
    return fields


def released_classes(module: str) -> dict[str, str]:
    """The tag of each class that the first release's pickles look for in this module."""
    tags = {}
    for tag, kind in KINDS.items():
        if kind.released_as is None:
            continue
        released_module, _, name = f"timegrain.{kind.released_as}".rpartition(".")
        if released_module == module:
            tags[name] = tag
    return tags
