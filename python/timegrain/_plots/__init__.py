"""Plots. Importing this package needs matplotlib."""

from timegrain._errors import MissingExtraError

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise MissingExtraError(
        'plots need matplotlib: run pip install ".[plot]" in the timegrain folder, '
        "or pip install matplotlib"
    ) from error
