"""Tail chances of arrays of statistics."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain import _checks, _core


def survival(law: str, x: Any, *freedom: Any) -> Any:
    """Under "normal", "t", "chi2" or "F". The arguments broadcast."""
    each = np.broadcast(x, *freedom) if freedom else np.broadcast(x, 0.0)
    return np.array([_core.survival(law, *values) for values in each]).reshape(each.shape)[()]


def normal_margin(alpha: Any, name: str = "alpha") -> float:
    """The half-width, in standard errors, of an interval that misses with chance `alpha`."""
    return _core.upper_quantile("normal", max(_checks.share(name, alpha) / 2, 1e-300))
