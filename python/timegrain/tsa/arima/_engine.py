"""Calls of timegrain's ARIMA engine, for a series of one value a step."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.model import Arima
from timegrain._base.types import Floats, Sizes

_SINGLE_STEPS = np.ones(1, np.uintp)


class Regressor(NamedTuple):
    """A column of the regression, with the name by which errors mention it."""

    name: str
    values: Floats


class Observations(NamedTuple):
    """A series as the core takes it. By default each value covers one step."""

    values: Floats
    regressors: Sequence[Regressor] = ()
    spans: Sizes = _SINGLE_STEPS
    how: str = "sum"


class Innovations(NamedTuple):
    """The one-step prediction errors, which are NaN where they do not count."""

    residuals: Floats
    deviations: Floats
    """Their standard deviations."""

    def standardized(self) -> Floats:
        """Each error over its standard deviation."""
        return self.residuals / self.deviations

    def loglike_terms(self) -> Floats:
        """Each error's term of the Gaussian log-likelihood; 0 where it does not count."""
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            squares = self.standardized() ** 2
            terms = -np.log(self.deviations) - 0.5 * (squares + math.log(math.tau))
        return np.where(np.isnan(self.residuals), 0.0, terms)


def innovations(model: Arima, series: Floats) -> Innovations:
    """The one-step prediction errors of a series under a model."""
    record = _core.innovations(model, Observations(series))
    return Innovations(record["residuals"], record["deviations"])
