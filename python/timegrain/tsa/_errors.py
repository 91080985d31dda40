"""Errors and warnings under the names that statsmodels gives them."""

from __future__ import annotations

import sys
from functools import cache
from typing import Any, TypeVar

from timegrain._base import errors as _errors
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError, TimegrainError, TimegrainWarning

_Class = TypeVar("_Class", bound=type)


class MissingDataError(InputError):
    """The data hold NaN or an infinite value where none is allowed."""


class InfeasibleTestError(InputError, RuntimeError):
    """The test cannot be computed for these data."""


class ArgumentTypeError(InputError, TypeError):
    """An argument is of the wrong type."""


class LabelError(InputError, KeyError):
    """A label is not in the index of the data."""


class UnsupportedError(TimegrainError, NotImplementedError):
    """statsmodels has this option, and timegrain does not."""


class InterpolationWarning(TimegrainWarning):
    """A statistic lies outside its table, so the p-value is a bound."""


class CollinearityWarning(TimegrainWarning):
    """Some series are all but linear functions of the others."""


def familiar(kind: _Class) -> _Class:
    """The class to raise or warn with. If the program has loaded statsmodels, it also derives from
    the class of the same name there, so that the program's handlers and filters still apply."""
    theirs = getattr(sys.modules.get("statsmodels.tools.sm_exceptions"), kind.__name__, None)
    return kind if theirs is None else _joint(kind, theirs)  # type: ignore[return-value]


@cache
def _joint(ours: type, theirs: type) -> type:
    members = {"__module__": ours.__module__, "__reduce__": lambda self: (ours, self.args)}
    return type(ours.__name__, (ours, theirs), members)


def warn(message: str, category: type[TimegrainWarning] = TimegrainWarning) -> None:
    _errors.warn(message, familiar(category))


def unsupported(name: str, value: Any) -> UnsupportedError:
    return UnsupportedError(f"{name}={quoted(value)} is not supported by timegrain.tsa")


def only(**options: tuple[Any, Any]) -> None:
    """Refuse each option, given as (value, default), that is not at its default."""
    for name, (value, default) in options.items():
        plain = isinstance(value, int | float | str | tuple)
        if value is not default and not (plain and value == default):
            raise unsupported(name, value)


def none_of(options: dict[str, Any] | None = None, /, **named: Any) -> None:
    """Refuse any of the extra `options`, and each named one that is not None."""
    for name, value in (options or {}).items():
        raise unsupported(name, value)
    only(**{name: (value, None) for name, value in named.items()})
