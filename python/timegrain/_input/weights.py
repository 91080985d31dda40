"""The relative precision of each value."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._input.regressors import check_dates
from timegrain._input.series import Series, as_float, as_floats

if TYPE_CHECKING:
    from timegrain._base.types import Floats
    from timegrain._input.data import Data

# Beside the typical weight, a smaller one counts for nothing already, and a larger one would lose
# the filter its digits.
_LEAST_RATIO = 1e-20
_GREATEST_RATIO = 1e8


def with_weights(data: Data, weights: object, typical: float | None = None) -> Data:
    """Check a weight for each of the user's rows. A value whose weight is zero becomes a gap.

    They are kept as multiples of the `typical` one, which by default is their median.
    """
    if weights is None:
        return data
    given = data.given
    checked = _checked(weights, given)
    counts = (checked > 0) & ~np.isnan(given.values)
    if typical is None:
        if not counts.any():
            raise InputError("weights is zero for every value, so nothing is left to use")
        typical = float(np.quantile(checked[counts], 0.5, method="higher"))
    with np.errstate(over="ignore"):
        ratios = np.where(counts, checked / typical, 1.0).clip(_LEAST_RATIO, _GREATEST_RATIO)
    filled = np.nan_to_num(data.insert_gaps(ratios), nan=1.0)
    data = data.with_values(data.insert_gaps(np.where(counts, given.values, np.nan)))
    return replace(data, weights=None if (filled == 1).all() else filled, typical_weight=typical)


def tempered(data: Data, unweighted_share: float) -> Data:
    """Where this share of the noise at the typical weight is there whatever the weight."""
    if data.weights is None or unweighted_share == 0:
        return data
    weights = 1 / (unweighted_share + (1 - unweighted_share) / data.weights)
    kept = weights if unweighted_share < 1 else None
    return replace(data, weights=kept, unweighted_share=unweighted_share)


def as_weight_ratio(weight: object, typical: float, unweighted_share: float) -> float:
    """Check one weight, and treat it as `with_weights` and `tempered` do. Zero stays zero."""
    number = as_float(weight)
    if number is None or not 0 <= number < math.inf:
        raise InputError(
            f"weight must be one finite number, and not negative, not {quoted(weight)}; "
            "use 0 to leave the value out"
        )
    if number == 0:
        return 0.0
    ratio = min(max(number / typical, _LEAST_RATIO), _GREATEST_RATIO)
    return 1 / (unweighted_share + (1 - unweighted_share) / ratio)


def _checked(weights: object, given: Series) -> Floats:
    checked = as_floats([weights] if np.isscalar(weights) else weights, "weights", missing=True)
    if len(checked) != len(given):
        raise InputError(
            f"weights has length {len(checked)}, but needs {len(given)}: one for each value"
        )
    check_dates(weights, given, "weights")
    negative = checked < 0
    if negative.any():
        position = int(negative.argmax())
        raise InputError(
            f"weights is negative at position {position}: {checked[position]:g}; "
            "a weight is a precision, so the least is 0, which leaves the value out"
        )
    unweighted = np.isnan(checked) & ~np.isnan(given.values)
    if unweighted.any():
        raise InputError(
            f"weights is missing (NaN) at position {int(unweighted.argmax())}, which has a value; "
            "fill it in, or use 0 to leave the value out"
        )
    return checked
