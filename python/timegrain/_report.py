"""The result of :func:`analyze`."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from timegrain._arima_fit import ArimaFit
from timegrain._results import Result, label_text
from timegrain._shift_set import ShiftSet
from timegrain._shift_test import ShiftTest
from timegrain._spectral import GrainChoice

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class GrainTests(Result):
    """Both tests on the series at a coarser grain, such as "quarter", where it has `n` values."""

    name: str
    n: int
    level_shift: ShiftTest
    variance_shift: ShiftTest

    def summary(self) -> str:
        """Which changes are visible."""
        verdicts = [
            (
                f"{subject} changes at {label_text(test.label)}"
                if test.reject
                else f"no change in {subject}"
            )
            + f" (p = {test.pvalue:.2g})"
            for subject, test in (("level", self.level_shift), ("volatility", self.variance_shift))
        ]
        return f"By {self.name} ({self.n:,} values): {'; '.join(verdicts)}."

    def __repr__(self) -> str:
        return f"GrainTests({self.name!r}, n={self.n})"


@dataclass(frozen=True, eq=False, repr=False)
class Report(Result):
    """All that :func:`analyze` found.

    Attributes
    ----------
    shifts : ShiftSet
        Every change, found together. This is the verdict.
    fit : ArimaFit
        The model with those changes.
    level_shift, variance_shift : ShiftTest
        The tests for one change. Each spends all of `alpha` on its own kind, so it may reject
        where `shifts` has nothing. The variance test sees the adjusted series.
    grain : GrainChoice
        For the adjusted series, differenced and detrended as in `fit`.
    coarser : tuple of GrainTests
    notes : tuple of str
        Reasons for caution, such as a model that fits badly.
    """

    name: Any
    n: int
    shifts: ShiftSet
    fit: ArimaFit
    level_shift: ShiftTest
    variance_shift: ShiftTest
    grain: GrainChoice
    coarser: tuple[GrainTests, ...]
    notes: tuple[str, ...]

    def summary(self) -> str:
        """The verdict in plain words, then the evidence."""
        series = self.shifts._series
        ends = " to ".join(label_text(series.label(t)) for t in (0, self.n - 1))
        title = f"{'Series' if self.name is None else self.name}: {self.n:,} values, {ends}"
        blocks = ["\n".join([title, self.shifts.summary(), *(f"Note: {x}" for x in self.notes)])]
        tests = (self.level_shift, self.variance_shift)
        sections = {
            "Tests for a single change": [_hanging(test.summary()) for test in tests],
            "Coarser grains": [
                *(x.summary() for x in self.coarser),
                _hanging(self.grain.summary()),
            ],
        }
        blocks += [
            f"{name}\n" + textwrap.indent("\n".join(x), "  ") for name, x in sections.items()
        ]
        return "\n\n".join(blocks)

    def to_dict(self) -> dict[str, Any]:
        """The report as plain values ready for JSON, with ``shifts`` as a list."""
        return super().to_dict() | {"shifts": [shift.to_dict() for shift in self.shifts]}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the series with its regimes and, unless `ax` is given, both tests' paths. It
        returns the series' axes."""
        from timegrain._plots.common import panels
        from timegrain._plots.shifts import plot_path

        if ax is None:
            axes = panels("ss;ss;ss;lv;lv", 6.5)
            plot_path(self.level_shift, axes["l"])
            plot_path(self.variance_shift, axes["v"])
            ax = axes["s"]
        return self.shifts.plot(ax)

    def to_html(self) -> str:
        """One self-contained page: the verdict, the series with its regimes, the evidence at each
        grain, the diagnostics and the method. It needs matplotlib."""
        from timegrain._html import reports_page

        return reports_page([self])

    def _repr_html_(self) -> str:
        from timegrain._html import report_fragment

        return report_fragment(self, pictures=find_spec("matplotlib") is not None)

    def __repr__(self) -> str:
        return f"Report(n={self.n}, shifts={self.shifts!r})"


def _hanging(text: str) -> str:
    return text.replace("\n", "\n  ")
