"""Box and Cox's power transformation."""

from __future__ import annotations

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input


def box_cox(values: Floats, power: float) -> Floats:
    """``(x ** power - 1) / power``, which is the logarithm at a power of 0."""
    if (values <= 0).any():
        raise InputError("a Box-Cox transformation needs positive values")
    logs = np.log(values)
    with np.errstate(over="ignore"):
        transformed = logs if power == 0 else np.expm1(power * logs) / power
    return _input.finite_result(transformed, "the Box-Cox transformation")


def inverse_box_cox(transformed: Floats, power: float) -> Floats:
    """The reverse. It is NaN for a value that no positive number is transformed into."""
    with np.errstate(all="ignore"):
        return np.exp(transformed if power == 0 else np.log1p(power * transformed) / power)
