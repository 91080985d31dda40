"""Errors and warnings."""

import os
import sys
import warnings
from importlib import import_module
from typing import Any


class TimegrainError(Exception):
    """The base of every error that timegrain raises."""


class InputError(TimegrainError, ValueError):
    """The data or an argument cannot be used. The message names the cause and the remedy."""


class MissingExtraError(TimegrainError, ImportError):
    """An optional package is needed. The message says how to install it."""


class TimegrainWarning(UserWarning):
    """The base of every warning that timegrain gives."""


class ConvergenceWarning(TimegrainWarning):
    """The optimiser stopped before it reached a maximum of the likelihood."""


class IdentificationWarning(TimegrainWarning):
    """The observations cannot tell the fitted fine model from some others."""


def warn(message: str, category: type[TimegrainWarning] = TimegrainWarning) -> None:
    """Warn at the first caller outside the package."""
    package = os.path.dirname(__file__) + os.sep
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_unless_converged(converged: bool) -> None:
    if not converged:
        warn(
            "the fit stopped before it reached a maximum of the likelihood; try a smaller order",
            ConvergenceWarning,
        )


def extra(module: str, purpose: str, name: str) -> Any:
    """Import an optional package, which the extra of this name brings."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise MissingExtraError(
            f'{purpose} needs {package}: run pip install ".[{name}]" in the timegrain folder, '
            f"or pip install {package}"
        ) from error


# Pickles and tracebacks then name these by their public path, which will not move.
for _class in (
    ConvergenceWarning,
    IdentificationWarning,
    InputError,
    TimegrainError,
    TimegrainWarning,
):
    _class.__module__ = "timegrain"
