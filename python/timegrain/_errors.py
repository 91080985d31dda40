"""Errors and warnings."""

import os
import sys
import warnings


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
