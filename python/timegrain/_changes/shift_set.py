"""The result of a search for several changes."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from timegrain._arima.model import model_name
from timegrain._base.results import Result
from timegrain._base.text import label_text
from timegrain._changes.wording import SUBJECTS, change_text, interval_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from timegrain._arima.fitted import ArimaFit
    from timegrain._base.types import Labelled
    from timegrain._input.series import Series

_SHIFTS_IN_REPR = 4


@dataclass(frozen=True, repr=False)
class Shift(Result):
    """One change point or outlier.

    Attributes
    ----------
    kind : "level", "trend", "variance" or "spike"
        What changed. A spike is a single outlier.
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
    label: Hashable
    interval: tuple[int, int]
    magnitude: float
    stderr: float
    pvalue: float

    def summary(self) -> str:
        """The change in plain words.

        Returns
        -------
        str
            Its date, its size and its p-value, in one line.
        """
        change = change_text(self.kind, self.magnitude)
        if self.kind != "spike":
            change = f"in {SUBJECTS[self.kind]}, {change}"
        return f"{label_text(self.label)}: {change} (p = {self.pvalue:.2g})"

    def __repr__(self) -> str:
        return (
            f"Shift(kind={self.kind!r}, index={self.index}, label={self.label!r}, "
            f"magnitude={self.magnitude:.4g}, pvalue={self.pvalue:.2g})"
        )


@dataclass(frozen=True, eq=False, repr=False)
class ShiftSet(Result):
    """The changes that `find_shifts` found. It can be iterated and indexed like `shifts`.

    Attributes
    ----------
    shifts : tuple of Shift
        In time order.
    adjusted : array, or pandas Series if the data were one
        The series less its level shifts, trend changes and spikes. Its variance is as it was.
    fit : ArimaFit
        The model of the series with those changes as regressors, which its forecasts and
        updates continue by themselves. It has one variance throughout.
    alpha : float
        The chance of reporting anything in a series that has not changed.
    """

    shifts: tuple[Shift, ...]
    adjusted: Labelled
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
        """The changes in plain words.

        Returns
        -------
        str
            The verdict and the noise model, then each change with the interval for its date.
        """
        lines = [self._headline()]
        for shift in self:
            lines.append(f"  {shift.summary()}")
            if shift.kind != "spike":
                lines.append(f"    {interval_text(self._series, shift.interval, self.alpha)}")
        return "\n".join(lines)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the series with its regimes and the intervals for their dates.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
        """
        from timegrain._views.plots.changes import plot_regimes

        effect = self._series.values - np.asarray(self.adjusted)
        degree = self._degree_of_mean()
        return plot_regimes(self._series, self.shifts, effect, degree, self._headline(), ax)

    def __repr__(self) -> str:
        first = self.shifts[:_SHIFTS_IN_REPR]
        listed = [f"{shift.kind} at {label_text(shift.label)}" for shift in first]
        if len(self) > _SHIFTS_IN_REPR:
            listed.append("...")
        return f"ShiftSet([{', '.join(listed)}])"

    def _headline(self) -> str:
        count = {0: "No change was", 1: "One change was"}.get(
            len(self), f"{len(self)} changes were"
        )
        noise = model_name(self.fit.model)
        if "trend" in self.fit.params:
            noise += " about a linear trend"
        return f"{count} found at alpha {self.alpha:g}; the noise is {noise}."

    def _degree_of_mean(self) -> int | None:
        """Of the polynomial that the adjusted series keeps to; None if it wanders."""
        model = self.fit.model
        if model.d > 0:
            return None
        drifts = model.seasonal_d > 0 and "mean" in self.fit.params
        return 1 if drifts or "trend" in self.fit.params else 0
