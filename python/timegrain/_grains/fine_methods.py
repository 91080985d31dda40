"""The methods of disaggregation: their options, and the one call of the core."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.model import model_from
from timegrain._base import checks
from timegrain._base.errors import InputError, warn_unless_converged
from timegrain._grains.disaggregation import METHOD_NAMES, Disaggregation
from timegrain._input.request import Request
from timegrain._input.series import Series

if TYPE_CHECKING:
    from collections.abc import Hashable

    import pandas as pd

    from timegrain._base.types import Integers
    from timegrain._input.data import Data

# The methods that read each option.
_OPTION_OWNERS = {
    "rho": ("chow-lin", "litterman"),
    "criterion": ("denton",),
    "differences": ("denton",),
    "order": ("arima",),
}


class MethodOptions(NamedTuple):
    """Those of every method, as the core reads them."""

    method: str
    rho: float | None
    proportional: bool
    differences: int
    request: Request
    nonnegative: bool
    cycle: int = 0
    """The fine steps in a week, if they are known to be days."""


def method_options(
    method: object,
    *,
    rho: object = None,
    nonnegative: object = False,
    criterion: object = "proportional",
    differences: object = 1,
    order: object = None,
) -> MethodOptions:
    """Check a method, and that each option which is given belongs to it."""
    name_of_method = checks.option("method", method, *METHOD_NAMES)
    checks.option("criterion", criterion, "proportional", "additive")
    n_differences = checks.integer("differences", differences, 0, 2)
    if rho is not None and not -1 < checks.number("rho", rho) < 1:
        raise InputError(f"rho must lie strictly between -1 and 1, not {rho}")
    given = {
        "rho": rho is not None,
        "criterion": criterion != "proportional",
        "differences": differences != 1,
        "order": order is not None,
    }
    for name, owners in _OPTION_OWNERS.items():
        if given[name] and method not in owners:
            raise InputError(f"{name} belongs to method {' or '.join(map(repr, owners))}; drop it")
    return MethodOptions(
        method=name_of_method,
        rho=None if rho is None else checks.number("rho", rho),
        proportional=criterion == "proportional",
        differences=n_differences,
        request=Request(order=None if order is None else checks.order(order)),
        nonnegative=checks.flag("nonnegative", nonnegative),
    )


def estimate(data: Data, options: MethodOptions, bounds: Integers | None = None) -> Disaggregation:
    """The fine series without labels, or its value in each block between the `bounds`."""
    record = _core.disaggregate(data, options, None if bounds is None else bounds.tolist())
    warn_unless_converged(record["converged"])
    rates = data.values / np.maximum(data.spans, 1) if data.how == "sum" else data.values
    levels = np.repeat(rates, data.spans.astype(np.intp))
    if bounds is not None:
        levels = _core.aggregate(levels, bounds.astype(np.uintp), data.how)
    return Disaggregation(
        method=options.method,
        values=record["values"],
        stderr=record["stderr"],
        beta=record["beta"],
        rho=record["rho"],
        model=None if record["model"] is None else model_from(record["model"]),
        _names=tuple(data.exog) if options.method == "arima" else ("constant", *data.exog),
        _levels=levels,
    )


def labelled(result: Disaggregation, index: pd.Index | None, name: Hashable) -> Disaggregation:
    """With the values and their standard errors as pandas Series, if there is an index."""
    fine = Series(result.values, index, name)
    stderr = None if result.stderr is None else fine.with_labels(result.stderr)
    return replace(result, values=fine.with_labels(fine.values), stderr=stderr)
