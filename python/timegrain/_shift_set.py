"""The result of a search for several changes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain._arima import model_name
from timegrain._arima_fit import ArimaFit
from timegrain._results import Result, figure, label_text
from timegrain._series import Series, SeriesLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Shift(Result):
    """One change.

    Attributes
    ----------
    kind : "level", "trend", "variance" or "spike"
    index, label
        The position and the label of the first observation that it affects.
    interval : (int, int)
        The first and last position of a confidence set for `index`.
    magnitude, stderr : float
        The step or the spike, in the units of the series; the change in slope for each
        observation; or the errors' standard deviation after over before.
    pvalue : float
        It allows for the search over dates and kinds.
    """

    kind: str
    index: int
    label: Any
    interval: tuple[int, int]
    magnitude: float
    stderr: float
    pvalue: float

    def summary(self) -> str:
        """The change in plain words."""
        change = change_text(self.kind, self.magnitude)
        return f"{label_text(self.label)}: {_SUBJECTS[self.kind]}{change} (p = {self.pvalue:.2g})"

    def __repr__(self) -> str:
        return (
            f"Shift(kind={self.kind!r}, index={self.index}, label={self.label!r}, "
            f"magnitude={self.magnitude:.4g}, pvalue={self.pvalue:.2g})"
        )


_SUBJECTS = {
    "level": "in level, ",
    "trend": "in slope, ",
    "variance": "in volatility, ",
    "spike": "",
}


def change_text(kind: str, magnitude: float) -> str:
    if kind == "spike":
        return f"a spike of {'+' * (magnitude > 0)}{figure(magnitude)}"
    if kind != "variance":
        rate = " an observation" * (kind == "trend")
        return f"a {'rise' if magnitude > 0 else 'fall'} of {figure(abs(magnitude))}{rate}"
    if math.isinf(magnitude):
        return "a rise from zero"
    return f"a {'rise' if magnitude > 1 else 'fall'} to {magnitude:.3g} times its size"


def interval_text(series: Series, interval: tuple[int, int], alpha: float) -> str:
    first, last = (label_text(series.label(end)) for end in interval)
    dates = f"{first} to {last}" if interval[0] < interval[1] else f"{first} alone"
    return f"{100 * (1 - alpha):g}% interval for the date: {dates}"


@dataclass(frozen=True, eq=False, repr=False)
class ShiftSet(Result):
    """The result of :func:`find_shifts`. It can be iterated and indexed like `shifts`.

    Attributes
    ----------
    shifts : tuple of Shift
        In time order.
    adjusted
        The series less its level shifts, trend changes and spikes. Its variance is as it was.
    fit : ArimaFit
        The model of the series with those changes as regressors, which its forecasts and
        updates continue by themselves. It has one variance throughout.
    """

    shifts: tuple[Shift, ...]
    adjusted: SeriesLike
    fit: ArimaFit
    alpha: float
    _series: Series

    def __len__(self) -> int:
        return len(self.shifts)

    def __iter__(self) -> Iterator[Shift]:
        return iter(self.shifts)

    def __getitem__(self, position: int) -> Shift:
        return self.shifts[position]

    def summary(self) -> str:
        """Each change in plain words."""
        count = {0: "No change was", 1: "One change was"}.get(
            len(self), f"{len(self)} changes were"
        )
        noise = model_name(self.fit.model) + " about a linear trend" * ("trend" in self.fit.params)
        lines = [f"{count} found at alpha {self.alpha:g}; the noise is {noise}."]
        for shift in self:
            lines.append(f"  {shift.summary()}")
            if shift.kind != "spike":
                lines.append(f"    {interval_text(self._series, shift.interval, self.alpha)}")
        return "\n".join(lines)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the series with its regimes and the intervals for their dates."""
        from timegrain._plots.shifts import plot_regimes

        effect = self._series.values - np.asarray(self.adjusted)
        straight = self.fit.order[1] == 0
        sloped = "trend" in self.fit.params or (
            self.fit.seasonal_order[1] and "mean" in self.fit.params
        )
        degree = int(sloped) if straight else None
        return plot_regimes(
            self._series, self.shifts, effect, degree, self.summary().split("\n")[0], ax
        )

    def __repr__(self) -> str:
        listed = [f"{shift.kind} at {label_text(shift.label)}" for shift in self.shifts[:4]]
        return f"ShiftSet([{', '.join(listed + ['...'] * (len(self) > 4))}])"
