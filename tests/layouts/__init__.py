"""Invented numbers in the layouts of real exports, each with what it should be read as."""

from layouts import (
    aligned,
    analytics,
    banks,
    grids,
    headers,
    ledgers,
    lookalikes,
    meters,
    monitors,
    offices,
    sections,
    statements,
    times,
    turned,
    values,
    weather,
    workbooks,
)
from layouts.kit import LAYOUTS

__all__ = [
    "LAYOUTS",
    "aligned",
    "analytics",
    "banks",
    "grids",
    "headers",
    "ledgers",
    "lookalikes",
    "meters",
    "monitors",
    "offices",
    "sections",
    "statements",
    "times",
    "turned",
    "values",
    "weather",
    "workbooks",
]
