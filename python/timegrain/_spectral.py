"""The spectral test for white noise, and the choice of grain that rests on it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from timegrain import _checks, _core
from timegrain._aggregate import aggregate
from timegrain._checks import How
from timegrain._errors import InputError
from timegrain._results import Result
from timegrain._series import Floats, SeriesLike, as_series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DEFAULT_SPANS = (2, 3, 4, 6, 8, *(12 * 2**doublings for doublings in range(20)))
_FEWEST_AGGREGATES = 30


@dataclass(frozen=True, eq=False, repr=False)
class WhiteNoiseTest(Result):
    """The result of :func:`white_noise_test`. The null hypothesis is white noise."""

    statistic: float
    pvalue: float
    critical_value: float
    reject: bool
    alpha: float
    _values: Floats

    def summary(self) -> str:
        """The verdict in plain words, then the evidence."""
        verdict = "is autocorrelated" if self.reject else "looks like white noise"
        return (
            f"The series {verdict} (p = {self.pvalue:.3g}).\n"
            f"Spectral statistic {self.statistic:.3g}; "
            f"critical value {self.critical_value:.3g} at alpha {self.alpha:g}."
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the cumulative spectrum, and the band that white noise keeps to."""
        from timegrain._plots.shifts import plot_spectrum

        unit, grid = (2 / len(self._values)) ** 0.5, min(4 * len(self._values), 2000)
        shares = np.linspace(0, 1, grid + 1) + unit * _core.cumulative_spectrum(self._values, grid)
        return plot_spectrum(shares, unit * self.critical_value, self.alpha, ax)

    def __repr__(self) -> str:
        return f"WhiteNoiseTest(statistic={self.statistic:.4g}, pvalue={self.pvalue:.3g})"


@dataclass(frozen=True, eq=False, repr=False)
class GrainChoice(Result):
    """The result of :func:`choose_grain`.

    Attributes
    ----------
    spans, statistics, pvalues
        The white-noise test at each span, finest first.
    best : int or None
        The last span before the first that looks white; ``None`` if the finest does.
    """

    spans: tuple[int, ...]
    statistics: Floats
    pvalues: Floats
    best: int | None
    alpha: float

    def summary(self) -> str:
        """The verdict in plain words, then each span's p-value."""
        if self.best is None:
            verdict = "The series looks like white noise already at the finest span tried."
        elif self.best == self.spans[-1]:
            verdict = f"Autocorrelation shows at every span tried, up to {self.best}."
        else:
            white = self.spans[self.spans.index(self.best) + 1]
            verdict = (
                f"Autocorrelation shows up to a span of {self.best}; "
                f"at {white} the series looks like white noise."
            )
        pairs = zip(self.spans, self.pvalues, strict=True)
        listed = ", ".join(f"{span}: {pvalue:.2g}" for span, pvalue in pairs)
        return f"{verdict}\nWhite-noise p-value by span: {listed}."

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each span's p-value."""
        from timegrain._plots.shifts import plot_grains

        return plot_grains(self.spans, self.pvalues, self.alpha, ax)

    def __repr__(self) -> str:
        return f"GrainChoice(best={self.best}, spans={self.spans})"


def white_noise_test(
    x: SeriesLike, *, grid: int | None = None, alpha: float = 0.05
) -> WhiteNoiseTest:
    """Test whether a series is white noise, by how far its cumulative spectrum is from flat.

    Parameters
    ----------
    x : series
        At least 8 evenly spaced values, none missing.
    grid : int, optional
        Look at the frequencies ``πj / grid`` only, as printed tables do. That can only lower
        the statistic, so the p-value is then conservative.
    alpha : float
        The chance of a false alarm.

    Examples
    --------
    >>> tg.white_noise_test(tg.Arima(ar=[0.5]).simulate(200, rng=1)).reject
    True
    """
    values, alpha = as_series(x).values, _checks.share("alpha", alpha)
    if grid is not None:
        grid = _checks.integer("grid", grid, 2, _checks.MAX_SPAN)
    statistic, pvalue, critical_value = _core.white_noise_test(values, grid, alpha)
    return WhiteNoiseTest(statistic, pvalue, critical_value, pvalue <= alpha, alpha, values.copy())


def choose_grain(
    x: SeriesLike, spans: Iterable[int] | None = None, *, how: How = "sum", alpha: float = 0.05
) -> GrainChoice:
    """Find how far a stationary series can be aggregated before it looks like white noise.

    Parameters
    ----------
    x : series
        Evenly spaced values, none missing.
    spans : integers, optional
        By default 1, and those of 2, 3, 4, 6, 8, 12, 24, 48, ... that leave 30 aggregates.
    how : "sum", "mean", "last" or "first"
    alpha : float
        The level of each test.
    """
    values = as_series(x).values
    _checks.how(how)
    checked = _spans(spans, len(values))
    tests = []
    for span in checked:
        aggregates = aggregate(values, span, how)
        if span > 1 and len(aggregates) > 1 and np.ptp(aggregates) < 1e-12 * np.ptp(values):
            # A cycle that the span divides vanishes whole, and leaves nothing to find.
            tests.append((0.0, 1.0))
            continue
        try:
            test = white_noise_test(aggregates, alpha=alpha)
        except InputError as error:
            raise InputError(f"at span {span}, {error}") from None
        tests.append((test.statistic, test.pvalue))
    statistics, pvalues = np.array(tests).T.copy()
    white = next((i for i, pvalue in enumerate(pvalues) if pvalue > alpha), len(checked))
    best = checked[white - 1] if white else None
    return GrainChoice(checked, statistics, pvalues, best, _checks.share("alpha", alpha))


def _spans(spans: Iterable[int] | None, length: int) -> tuple[int, ...]:
    if spans is None:
        return (1, *(span for span in _DEFAULT_SPANS if length // span >= _FEWEST_AGGREGATES))
    if not np.iterable(spans):
        raise InputError(f"spans must be a sequence of integers, not {_checks.shown(spans)}")
    checked = {_checks.integer("each of spans", span, 1, length) for span in spans}
    if not checked:
        raise InputError("spans is empty; pass at least one, or leave it out")
    return tuple(sorted(checked))
