"""What a baseline leaves of a series, for the tests and the monitor."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._baseline.result import Baseline, baseline_from
from timegrain._baseline.transforms import inverted
from timegrain._input.data import Data

if TYPE_CHECKING:
    from timegrain._baseline.plan import Plan
    from timegrain._input.clock import Clock
    from timegrain._input.request import Request

# A step on a transformed scale is measured at so many values on either side of it. More would
# steady the figure, but a series that wanders would leave the level that it had there.
_STEP_REACH = 24


class _NoisyData(Data):
    """The core takes its weights as those of readings, whose noise the series does not carry on."""

    has_noisy_readings = True


class Remainder(NamedTuple):
    """A series on its baseline's scale, less the components."""

    data: Data
    """Its weights are the user's times those of any season in the noise."""
    request: Request
    """For its ARIMA model."""
    baseline: Baseline | None = None
    """None if nothing was sought."""

    @classmethod
    def without_baseline(cls, plan: Plan) -> Remainder:
        """For a plan that is trivial."""
        return cls(_as_read(plan.data, plan), plan.request())

    def step_factor(self, position: int, size: float) -> float:
        """What turns a step of this size at this position into the units of the series."""
        transform = None if self.baseline is None else self.baseline.transform
        if transform is None or size == 0:
            return 1.0
        values = self.data.values
        present = np.flatnonzero(~np.isnan(values))
        first_after = int(present.searchsorted(position))
        near = present[max(first_after - _STEP_REACH, 0) : first_after + _STEP_REACH]
        before = values[near] - np.where(near >= position, size, 0.0)
        steps = inverted(transform, before + size) - inverted(transform, before)
        return float(steps.mean()) / size


def remainder_of(plan: Plan) -> Remainder:
    """Estimate the baseline of the plan's data, and take it out."""
    if plan.is_trivial:
        return Remainder.without_baseline(plan)
    clock = plan.clock()
    return remainder_from(_core.decompose(plan.data, clock, plan.options(clock)), plan, clock)


def remainder_from(found: _core.DecompositionRecord, plan: Plan, clock: Clock) -> Remainder:
    """The same, from what the core made of the plan's data on their clock."""
    baseline = baseline_from(found, plan, clock)
    data = plan.data
    if not baseline._model.is_empty:
        weights = found["weights"]
        if weights is not None:
            weights = weights * baseline._model.mean_variance
        data = replace(data.with_values(found["remainder"]), weights=weights)
    return Remainder(_as_read(data, plan), plan.request(found["baseline"]), baseline)


def _as_read(data: Data, plan: Plan) -> Data:
    """A user's weights are those of readings, and a season's alone are those of innovations."""
    return data if plan.data.weights is None else _NoisyData(**vars(data))
