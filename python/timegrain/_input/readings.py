"""How observations read their fine steps."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from timegrain._base.types import Floats, Integers
    from timegrain._input.data import Data


class Readings(NamedTuple):
    """The fine steps that count in some observations."""

    steps: Integers
    observations: Integers
    """The one that each of those steps counts in."""
    shares: Floats
    """What each is multiplied by there."""
    n_observations: int

    @classmethod
    def of(cls, data: Data) -> Readings:
        spans = data.each_span.astype(np.int64)
        if data.how in ("first", "last"):
            observations = np.flatnonzero(spans)
            ends = spans.cumsum()
            steps = ends - spans if data.how == "first" else ends - 1
            return cls(steps[observations], observations, np.ones(len(observations)), len(data))
        observations = np.repeat(np.arange(len(data)), spans)
        shares = 1 / spans[observations] if data.how == "mean" else np.ones(len(observations))
        return cls(np.arange(len(observations)), observations, shares, len(data))

    def total(self, fine: Floats) -> Floats:
        """Each observation of this fine series."""
        return self._sums(self.shares * fine[self.steps])

    def independent_variance(self, deviations: Floats) -> Floats:
        """That of each observation, if fine steps with these deviations were uncorrelated."""
        return self._sums((self.shares * deviations[self.steps]) ** 2)

    def _sums(self, terms: Floats) -> Floats:
        return np.bincount(self.observations, terms, self.n_observations).astype(float, copy=False)


def observed(fine: Floats, data: Data) -> Floats:
    """What observations with the spans of `data` make of a fine series."""
    return fine if data.span == 1 else Readings.of(data).total(fine)
