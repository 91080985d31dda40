"""The core's combination with its baseline, which a `Forecaster` and a panel share."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._arima.law import Law
from timegrain._arima.totals import Dependence
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Fields, Stored
from timegrain._baseline.transforms import Moments, check_domain

if TYPE_CHECKING:
    from timegrain._base.types import Floats, TransformChoice
    from timegrain._baseline.model import BaselineModel
    from timegrain._baseline.plan import Plan
    from timegrain._input.clock import Clock
    from timegrain._input.data import Data


class Prediction(NamedTuple):
    """Forecasts in the units of the series."""

    moments: Moments
    law: Law
    dependence: Dependence


@dataclass(frozen=True, eq=False)
class Predictor(Stored):
    """All that the past says of the future. Its size does not grow."""

    combination: _core.Combination
    baseline: BaselineModel
    law: Law
    """Its degrees of freedom are left to the combination."""
    nonnegative: bool | None
    """What the user said."""
    has_chosen_transform: bool
    """If so a later zero is taken even under a logarithm, which the user never asked for."""

    @classmethod
    def of(
        cls,
        found: _core.FittedCombinationRecord,
        baseline: BaselineModel,
        plan: Plan,
        nonnegative: bool | None,
    ) -> Predictor:
        """From what the core made of the plan's data."""
        values = plan.data.values[~np.isnan(plan.data.values)]
        law = Law(
            "log" if baseline.transform == "log" else None,
            is_nonnegative=bool(values.min() >= 0) if nonnegative is None else nonnegative,
        )
        is_whole = bool((values % 1 == 0).all())
        if found["is_intermittent"] and law.is_nonnegative:
            orders_per_value = -math.log(baseline.record["zero_share"])
            law = replace(law, orders_per_unit=orders_per_value / values.mean(), is_whole=is_whole)
        elif baseline.transform == "sqrt" and is_whole:
            law = replace(law, orders_per_unit=1.0, is_whole=True)
        return cls(found["combination"], baseline, law, nonnegative, plan.transform == "auto")

    def predict(self, future: Data, clock: Clock) -> Prediction:
        """Of the rows that come next, which have these regressors and times."""
        record = self.combination.forecast(future, *self._adjustment(clock))
        mean = np.maximum(record["mean"], 0) if self.law.is_nonnegative else record["mean"]
        stderr = record["stderr"]
        if not np.isfinite(mean).all() or np.isnan(stderr).any():
            raise InputError("the forecasts overflow; rescale the series, or forecast fewer steps")
        dependence = Dependence(stderr, record["psi"], record["shared"])
        return Prediction(Moments(mean, stderr), replace(self.law, df=record["df"]), dependence)

    def after(self, new: Data, clock: Clock) -> Predictor:
        """Once it has taken the rows that come next."""
        is_negative = bool((new.values < 0).any())
        if is_negative or not self.has_chosen_transform:
            check_domain(self.baseline.transform, new, "new")
        law = self.law
        if is_negative and self.nonnegative is None:
            law = replace(law, is_nonnegative=False, orders_per_unit=None)
        combination = self.combination.updated(new, *self._adjustment(clock))
        return replace(self, combination=combination, law=law)

    def _adjustment(self, clock: Clock) -> tuple[Floats, Floats | None]:
        """What the baseline adds to each row, and what it multiplies each one's noise by."""
        parts = self.baseline.parts_at(clock)
        return self.baseline.offsets(parts, clock.length), parts.deviations

    def _stored_fields(self) -> Fields:
        return vars(self) | {"combination": self.combination.record()}

    def _restore(self, fields: Fields) -> None:
        vars(self).update(fields, combination=_core.Combination(fields["combination"]))


def as_nonnegative(nonnegative: object) -> bool | None:
    """Check the argument."""
    return None if nonnegative is None else checks.flag("nonnegative", nonnegative)


def transform_allowing(transform: TransformChoice, nonnegative: bool | None) -> TransformChoice:
    """No transform is chosen for a series that may go below zero."""
    is_chosen = isinstance(transform, str) and transform == "auto"
    return None if is_chosen and nonnegative is False else transform
