"""Errors and warnings."""

from __future__ import annotations

import os
import sys
import warnings
from importlib import import_module
from types import ModuleType

from timegrain._base.stored import Reduction, reduce_by_tag

_PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep


class TimegrainError(Exception):
    """The base of every error that timegrain raises."""

    __module__ = "timegrain"


class InputError(TimegrainError, ValueError):
    """The data or an argument cannot be used. The message names the cause and the remedy."""

    __module__ = "timegrain"


class PrivateError(TimegrainError):
    """The base of errors that have no public name, and so are pickled by their tags."""

    def __reduce__(self) -> Reduction:
        return reduce_by_tag(self, *self.args)


class MissingExtraError(PrivateError, ImportError):
    """An optional package is needed. The message says how to install it."""


class FileError(PrivateError, InputError, OSError):
    """A file cannot be read or written."""


class AbsentFileError(FileError, FileNotFoundError):
    """A file or its folder does not exist."""


class TimegrainWarning(UserWarning):
    """The base of every warning that timegrain gives."""

    __module__ = "timegrain"


class ConvergenceWarning(TimegrainWarning):
    """The optimiser stopped before it reached a maximum of the likelihood."""

    __module__ = "timegrain"


class IdentificationWarning(TimegrainWarning):
    """The observations cannot tell the fitted fine model from some others."""

    __module__ = "timegrain"


def warn(message: str, category: type[TimegrainWarning] = TimegrainWarning) -> None:
    """Warn at the first caller outside the package."""
    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def warn_unless_converged(converged: bool) -> None:
    """Give the warning that every fit shares."""
    if not converged:
        warn(
            "the fit stopped before it reached a maximum of the likelihood; try a smaller order",
            ConvergenceWarning,
        )


def import_extra(module: str, purpose: str, extra: str) -> ModuleType:
    """Import an optional package, or say that `purpose` needs it and which `extra` brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise MissingExtraError(
            f'{purpose} needs {package}: run pip install ".[{extra}]" in the timegrain folder, '
            f"or pip install {package}"
        ) from error
