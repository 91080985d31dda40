"""Differences of columns, and which columns add to the others."""

from __future__ import annotations

import numpy as np

from timegrain._base.types import Flags, Floats

# What remains of a column is rounding if it is under this share of the column's size.
_ROUNDING = 1e-11


def differences(values: Floats, d: int, seasonal_d: int, period: int) -> Floats:
    """The rows after so many ordinary and so many seasonal differences."""
    for lag in [period] * seasonal_d + [1] * d:
        values = values[lag:] - values[: max(len(values) - lag, 0)]
    return values


def independent_columns(columns: Floats, sizes: Floats) -> Flags:
    """Whether each column is more than a combination of those before it.

    `sizes` holds the largest value that went into each. With too few rows, all are taken to be.
    """
    n_rows, n_columns = columns.shape
    is_independent = np.ones(n_columns, bool)
    if n_rows <= n_columns:
        return is_independent
    basis = np.zeros((n_columns, n_rows))
    for i in range(n_columns):
        remainder = columns[:, i] / (sizes[i] or 1)
        # A second pass removes what rounding has left of the overlaps.
        for _ in range(2 if i else 0):
            remainder = remainder - (basis[:i] @ remainder) @ basis[:i]
        length = np.sqrt(remainder @ remainder)
        is_independent[i] = length > _ROUNDING * n_rows**0.5
        if is_independent[i]:
            basis[i] = remainder / length
    return is_independent
