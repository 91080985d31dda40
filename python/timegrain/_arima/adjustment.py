"""Between a series and the remainder that its ARIMA model describes, in both directions."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._baseline import transforms
from timegrain._baseline.transforms import Moments
from timegrain._input.readings import Readings, observed

if TYPE_CHECKING:
    from timegrain._arima.effects import Effects
    from timegrain._base.types import Floats, Transform
    from timegrain._baseline.model import BaselineModel, Parts
    from timegrain._baseline.result import Baseline
    from timegrain._input.data import Data


class Adjustment(NamedTuple):
    """What the baseline and the known effects do to some consecutive fine steps."""

    transform: Transform
    offsets: Floats
    """On the transformed scale."""
    deviations: Floats | None = None
    """That of the noise as a multiple of its usual one, if it has a season."""
    widening: float = 1.0

    @classmethod
    def of(cls, model: BaselineModel, parts: Parts, n_steps: int) -> Adjustment:
        return cls(model.transform, model.offsets(parts, n_steps), parts.deviations, model.widening)

    def remainder(self, data: Data) -> Data:
        """Of the observations that cover these steps."""
        values = transforms.transformed(self.transform, data.values)
        return data.with_values(values - observed(self.offsets, data))

    def standardized(self, residuals: Floats, data: Data) -> Floats:
        """From residuals that are standardised but for the season of the noise."""
        if self.deviations is None:
            return residuals
        with np.errstate(invalid="ignore"):
            usual = observed(np.ones(len(self.deviations)), data)
            return residuals * usual / observed(self.deviations, data)

    def restored(self, fine: Moments) -> Moments:
        """The series on the transformed scale, from predictions of its remainder at each step."""
        stderr = fine.stderr * self.widening
        if self.deviations is not None:
            stderr *= self.deviations
        return Moments(fine.mean + self.offsets, stderr)

    def restored_totals(self, fine: Moments, totals: Moments, future: Data) -> Moments:
        """The same for observations of several steps, from predictions of those and of the steps.

        Where steps are scaled unequally, each pair in an observation is given the mean correlation
        that the exact variance of the remainder's total implies.
        """
        readings = Readings.of(future)
        if self.transform is None and self.deviations is None:
            return Moments(
                totals.mean + readings.total(self.offsets), totals.stderr * self.widening
            )
        steps = transforms.inverted_moments(self.transform, self.restored(fine))
        with np.errstate(all="ignore"):
            own, cross = _variance_terms(readings, fine.stderr)
            correlation = np.where(cross > 0, (totals.stderr**2 - own) / cross, 0.0)
            own, cross = _variance_terms(readings, steps.stderr)
            stderr = np.sqrt(np.maximum(own + correlation * cross, 0))
        mean = np.where(np.isnan(totals.mean), np.nan, readings.total(steps.mean))
        gaussian = transforms.matching_gaussian(self.transform, Moments(mean, stderr))
        return Moments(gaussian.mean, np.where(np.isnan(gaussian.mean), np.inf, gaussian.stderr))


def adjustment_of(
    data: Data, baseline: Baseline | None, effects: Effects | None
) -> Adjustment | None:
    """That of a whole series; None if the series is its own remainder."""
    adjustment = None
    if baseline is not None and not baseline._model.is_empty:
        assert baseline._parts is not None
        adjustment = Adjustment.of(baseline._model, baseline._parts, data.steps)
    if effects is None:
        return adjustment
    return with_offsets(adjustment, effects.in_fine_steps(0, data))


def with_offsets(adjustment: Adjustment | None, offsets: Floats) -> Adjustment:
    """With these offsets beside any that it has."""
    if adjustment is None:
        return Adjustment(None, offsets)
    return adjustment._replace(offsets=adjustment.offsets + offsets)


def _variance_terms(readings: Readings, deviations: Floats) -> tuple[Floats, Floats]:
    """A total's variance if its steps are uncorrelated, and what a correlation of 1 would add."""
    own = readings.independent_variance(deviations)
    return own, readings.total(deviations) ** 2 - own
