"""The shape of a forecast's distribution, which gives its quantiles."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain import _core
from timegrain._base.distributions import upper_quantile
from timegrain._base.stored import Stored
from timegrain._baseline.transforms import Moments, inverted, matching_gaussian

if TYPE_CHECKING:
    from timegrain._base.types import Floats, Transform

# The chance just below 1 in doubles. That of 1 itself would have an infinite quantile.
_NEARLY_CERTAIN = 1 - 2**-53


@dataclass(frozen=True, eq=False)
class Law(Stored):
    """What turns a mean and a standard error, in the units of the series, into quantiles."""

    transform: Transform = None
    """The scale on which the errors are symmetric."""
    df: float = math.inf
    """That of Student's t distribution."""
    is_nonnegative: bool = False
    orders_per_unit: float | None = None
    """If given, a value is demand: zero with the chance exp(-this times its mean), else gamma."""
    is_whole: bool = False
    """Whether that demand comes in whole numbers."""
    steps_per_unit: Floats | None = None
    """What turns each value into a sum of demands, if the values are not single ones."""

    def quantile(self, moments: Moments, chance: float) -> Floats:
        """The level that each value stays below with this chance."""
        if self.orders_per_unit is not None:
            return self._of_demand(moments, chance, self.orders_per_unit)
        margin = upper_quantile(min(chance, 1 - chance), self.df)
        return self._at_margin(moments, math.copysign(margin, chance - 0.5))

    def interval(self, moments: Moments, alpha: float) -> tuple[Floats, Floats]:
        """The ends of the intervals that miss on either side with the chance `alpha` / 2."""
        if self.orders_per_unit is not None:
            return self.quantile(moments, alpha / 2), self.quantile(moments, 1 - alpha / 2)
        margin = upper_quantile(alpha / 2, self.df)
        return self._at_margin(moments, -margin), self._at_margin(moments, margin)

    def of_totals(self, steps_per_unit: Floats) -> Law:
        """That of weighted sums of such values."""
        if self.orders_per_unit is None:
            return self
        return replace(self, steps_per_unit=steps_per_unit)

    def _at_margin(self, moments: Moments, margin: float) -> Floats:
        """So many standard errors from the centre, on the scale of the transform."""
        is_open = np.isinf(moments.stderr)
        known = Moments(moments.mean, np.where(is_open, 0.0, moments.stderr))
        centre, stderr = matching_gaussian(self.transform, known)
        if margin != 0:
            stderr = np.where(is_open, np.inf, stderr)
        quantiles = inverted(self.transform, centre + margin * stderr)
        if self.transform is not None:
            quantiles = np.where(moments.mean == 0, 0.0, quantiles)
        return np.maximum(quantiles, 0) if self.is_nonnegative else quantiles

    def _of_demand(self, moments: Moments, chance: float, orders_per_unit: float) -> Floats:
        scale = 1.0 if self.steps_per_unit is None else self.steps_per_unit
        of_sums = _core.demand_quantiles(
            moments.mean * scale,
            moments.stderr * scale,
            orders_per_unit,
            self.is_whole,
            min(chance, _NEARLY_CERTAIN),
        )
        return of_sums / scale
