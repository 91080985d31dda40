"""The result of `disaggregate` and `calendarize`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from timegrain._arima.model import Arima, model_name
from timegrain._base.results import JsonObject, Result, labels_entry
from timegrain._base.text import number_text
from timegrain._input.series import split_labels
from timegrain._time.times import Times

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from timegrain._base.types import Dates, Floats, Labelled

Method = Literal["chow-lin", "fernandez", "litterman", "denton", "arima", "averaged"]
METHOD_NAMES = {
    "chow-lin": "Chow and Lin's method",
    "fernandez": "Fernández's method",
    "litterman": "Litterman's method",
    "denton": "Denton's method",
    "arima": "a fitted model",
    "averaged": "an average of Chow and Lin's regressions",
}


@dataclass(frozen=True, eq=False, repr=False)
class Disaggregation(Result):
    """The fine series that `disaggregate` or `calendarize` estimates.

    Attributes
    ----------
    method : str
        The method that was used.
    values, stderr : array, or pandas Series if the data were one
        One for each fine step. The standard errors allow for the estimation of `beta`, but not
        for `nonnegative` nor, except with "averaged", for the estimation of `rho`. Denton's method
        has none.
    beta : array
        The coefficients of the constant and then of the indicators. With "arima" the constant
        is the model's mean, and is left out here. It is empty for Denton's method.
    rho : float or None
        The errors' AR coefficient, with "chow-lin" and "litterman", or its mean with "averaged".
    model : Arima or None
        The fine model, with "arima".
    starts : array of dates, or None
        The first day of each value's calendar unit, where the units straddle the observations.
        The model is then that of the days, and so are `beta` and `rho`.
    coverage : array, or None
        With `starts`, the share of each unit's days that the observations cover.
    """

    method: str
    values: Labelled
    stderr: Labelled | None
    beta: Floats
    rho: float | None
    model: Arima | None
    _names: tuple[str, ...]
    """Of the coefficients in `beta`."""
    _levels: Floats
    """Each observation as a level of its fine steps."""
    starts: Dates | None = None
    coverage: Floats | None = None

    def summary(self) -> str:
        """The result in a few lines.

        Returns
        -------
        str
            The method and its estimates.
        """
        lines = [f"{len(self.values):,} fine values, by {METHOD_NAMES[self.method]}"]
        if self.model:
            lines.append(f"  {model_name(self.model)} errors")
        estimates = list(zip(self._names, self.beta.tolist(), strict=False))
        if self.rho is not None:
            estimates.append(("rho", self.rho))
        lines += [f"  {name:<12} {number_text(value):>12}" for name, value in estimates]
        if self.coverage is not None and (self.coverage < 1).any():
            n_partial = np.count_nonzero(self.coverage < 1)
            lines.append(f"The observations do not wholly cover {n_partial:,} of the units.")
        return "\n".join(lines)

    def to_dict(self) -> JsonObject:
        """The result as plain values.

        Returns
        -------
        dict
            Each attribute, and ``labels`` if the values have any, ready for JSON. ``starts`` and
            ``coverage`` are left out if they are None.
        """
        entries = super().to_dict() | labels_entry(self.values)
        if self.starts is None:
            del entries["starts"], entries["coverage"]
        return entries

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the fine values, against the observations spread evenly.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
        """
        from timegrain._views.plots.grains import plot_disaggregation

        stderr = None if self.stderr is None else np.asarray(self.stderr)
        fine = split_labels(self.values)
        if fine.index is None and self.starts is not None:
            fine = replace(fine, times=Times.naive(self.starts, "date"))
        method = METHOD_NAMES[self.method]
        return plot_disaggregation(fine, stderr, self._levels, self.coverage, method, ax)

    def __repr__(self) -> str:
        return f"Disaggregation(method={self.method!r}, {len(self.values):,} values)"
