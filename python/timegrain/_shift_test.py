"""The result of a test for one change."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from timegrain import _checks
from timegrain._arima import Arima, model_name
from timegrain._results import Result, figure, label_text
from timegrain._series import Floats, Series
from timegrain._shift_set import change_text, interval_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class ShiftTest(Result):
    """The strongest change in a series, and how surely it is one.

    The null hypothesis is that nothing changed; the alternative, that the level or the variance
    changed once.

    Attributes
    ----------
    kind : "level" or "variance"
    method : str
    statistic : float
        The largest absolute value of `path`. For the profile method it is the square root of
        the likelihood ratio.
    pvalue, critical_value, reject
        From `reps` series simulated without a change; ``None`` if `reps` is 0. `reject` is
        ``pvalue <= alpha``, which is the same as ``statistic > critical_value``.
    index, label
        The position and the label of the first observation of the new regime.
    interval : (int, int)
        The first and last position of a confidence set for `index`, at level ``1 - alpha``. It
        assumes that there is a change.
    magnitude, stderr : float
        Level: the step, in the units of the series. Variance: the errors' standard deviation
        after the change over that before it. The standard error takes the date as known.
    path : array
        The signed statistic for a change starting at each observation; NaN where none was
        sought. It is positive for a rise in level, and for a fall in variance.
    model : Arima or None
        The model without a change, as given or as fitted; ``None`` with `sum_squares` alone.
    trend : bool
        Whether a linear trend was fitted beside that model.
    """

    kind: str
    method: str
    statistic: float
    pvalue: float | None
    critical_value: float | None
    reject: bool | None
    index: int
    label: Any
    interval: tuple[int, int]
    magnitude: float
    stderr: float
    path: Floats
    model: Arima | None
    trend: bool
    alpha: float
    reps: int
    _series: Series
    _draws: Floats

    def summary(self) -> str:
        """The verdict in plain words, then the evidence."""
        subject = "level" if self.kind == "level" else "volatility"
        label = label_text(self.label)
        where = f"position {self.index}"
        where = where if label == str(self.index) else f"{label} ({where})"
        change = f"{change_text(self.kind, self.magnitude)} at {where}"
        evidence = f"{self.method.capitalize()} statistic {self.statistic:.3g}"
        if self.method == "profile":
            evidence += f" (likelihood ratio {figure(self.statistic**2)})"
        if self.pvalue is None:
            lines = [f"The strongest candidate for a change in {subject} is {change}."]
            lines.append(f"{evidence}; no p-value was computed.")
        else:
            least = self.pvalue * (self.reps + 1) < 1.5
            pvalue = f"p {'<=' if least else '='} {self.pvalue:.3g}"
            if self.reject:
                lines = [f"The {subject} changed ({pvalue}): {change}."]
                dates = interval_text(self._series, self.interval, self.alpha)
                lines.append(f"Standard error {self.stderr:.3g}; {dates}.")
            else:
                lines = [f"No significant change in {subject} ({pvalue})."]
                lines.append(f"The strongest candidate is {change}.")
            lines.append(
                f"{evidence}; critical value {self.critical_value:.3g} at alpha {self.alpha:g}."
            )
            source = "white noise" if self.model is None else model_name(self.model)
            source += " with a trend" * self.trend
            lines.append(f"Calibrated on {self.reps:,} series simulated from {source}.")
        return "\n".join(lines)

    def plot(
        self, ax: Axes | None = None, *, part: Literal["series", "path", "null"] | None = None
    ) -> Axes:
        """Draw the series with its regimes, the statistic's path against its critical value, or
        its null distribution. With neither `ax` nor `part` it draws all, and returns the first."""
        from timegrain._plots.shifts import plot_test

        if part is not None:
            _checks.option("part", part, "series", "path", *["null"] * (self.reps > 0))
        return plot_test(self, part, ax)

    def __repr__(self) -> str:
        pvalue = "None" if self.pvalue is None else f"{self.pvalue:.3g}"
        return (
            f"ShiftTest(kind={self.kind!r}, index={self.index}, label={self.label!r}, "
            f"magnitude={self.magnitude:.4g}, statistic={self.statistic:.4g}, pvalue={pvalue})"
        )
