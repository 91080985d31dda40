"""Deterministic trends, which are columns of powers of time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from timegrain._base.types import Floats

TREND_EXPONENTS: dict[str, tuple[int, ...]] = {
    "n": (),
    "c": (0,),
    "t": (1,),
    "ct": (0, 1),
    "ctt": (0, 1, 2),
}
"""The powers of time in each trend, by its name."""
TREND_NAMES = ("const", "trend", "trend_squared")
"""The name of the column for each power."""


def trend_columns(exponents: Sequence[int], n_rows: int, first_time: float = 1) -> Floats:
    """A column for each power of time, which rises by one a row."""
    powers = np.ones((len(exponents), n_rows))
    for i, exponent in enumerate(exponents):
        if exponent > 0:
            powers[i] = (np.arange(n_rows) + float(first_time)) ** exponent
    return powers.T
