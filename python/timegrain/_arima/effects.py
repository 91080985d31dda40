"""Known changes in a series' mean, which a fit carries without a regressor for each."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from timegrain._base.stored import Fields, Stored

if TYPE_CHECKING:
    from timegrain._base.types import Floats
    from timegrain._input.data import Data

# A fading effect ends once this share of it is left, which is below a double's rounding.
_FADED = 1e-17
# Where in its span an observation lies, as a share of the way from its first step to its last.
_PLACES = {"sum": 0.5, "mean": 0.5, "first": 0.0, "last": 1.0}


class Effect(NamedTuple):
    """One change, on the transformed scale and in each fine step."""

    name: str
    shape: Literal["step", "ramp", "hold", "fade"]
    position: int
    """The first observation that it moves, with gaps counted."""
    size: float
    """Its height there. A ramp rises by as much again at each later observation."""
    stderr: float
    length: int = 1
    """The observations that a hold lasts, or over which a step is spread in equal parts. A spike is
    a hold of 1."""
    decay: float = 0.0
    """What a fade is multiplied by at each later observation."""

    @property
    def duration(self) -> float:
        """The observations that it moves."""
        if self.shape == "hold":
            return self.length
        if self.shape != "fade" or abs(self.decay) >= 1:
            return math.inf
        return math.ceil(math.log(_FADED) / math.log(max(abs(self.decay), _FADED)))


@dataclass(frozen=True, eq=False)
class Effects(Stored):
    """Those of one series. Their cost is that of its length plus their number."""

    items: tuple[Effect, ...]
    mean_span: float
    """The fine steps in one of the series' observations."""
    how: str

    def heights(self, start: int, length: int) -> Floats:
        """Their sum in a fine step of each of so many observations, from the one at `start`."""
        lasting = self._jumps("step", start, length).cumsum()
        lasting += self._jumps("ramp", start, length).cumsum().cumsum()
        for effect in self.items:
            age = start - effect.position
            if effect.shape == "ramp" and age > 0:
                lasting += effect.size * age
            elif effect.shape in ("hold", "fade"):
                _add_temporary(effect, age, lasting)
        return lasting

    def in_fine_steps(self, start: int, data: Data) -> Floats:
        """Their sum in each fine step of these observations, the first of which is at `start`."""
        heights = self.heights(start, len(data))
        return heights if data.span == 1 else np.repeat(heights, data.each_span.astype(np.intp))

    def across_grains(self, start: int, n_steps: int) -> Floats:
        """Their sum in so many fine steps from `start`, however those are to be observed."""
        observations, within = np.divmod(np.arange(n_steps), self.mean_span)
        rows = observations.astype(np.intp)
        length = int(rows.max(initial=0)) + 1
        slopes = self._jumps("ramp", start, length).cumsum()
        past_reading = (within - _PLACES[self.how] * (self.mean_span - 1)) / self.mean_span
        fine: Floats = self.heights(start, length)[rows] + slopes[rows] * past_reading
        return fine

    def _jumps(self, shape: str, start: int, length: int) -> Floats:
        """The sizes of this shape where they begin. Earlier ones count at the first place."""
        jumps = np.zeros(length)
        for effect in self.items:
            if effect.shape != shape:
                continue
            stop = min(effect.position + effect.length, start + length)
            for position in range(effect.position, stop):
                jumps[max(position - start, 0)] += effect.size / effect.length
        return jumps

    def _stored_fields(self) -> Fields:
        return vars(self) | {"items": tuple(map(tuple, self.items))}

    def _restore(self, fields: Fields) -> None:
        vars(self).update(fields, items=tuple(Effect(*item) for item in fields["items"]))


def _add_temporary(effect: Effect, age: int, heights: Floats) -> None:
    """`age` is the observations from the effect's start to the first of the heights."""
    first = max(-age, 0)
    stop = int(min(effect.duration - age, len(heights)))
    if stop <= first:
        return
    if effect.shape == "hold":
        heights[first:stop] += effect.size
    else:
        heights[first:stop] += effect.size * effect.decay ** np.arange(age + first, age + stop)
