"""The spectral test for white noise, and the choice of grain that rests on it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.results import Result
from timegrain._grains.aggregate import aggregate
from timegrain._input.series import as_series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from timegrain._base.types import Floats, How, SeriesLike

_DEFAULT_SPANS = (2, 3, 4, 6, 8, *(12 * 2**doublings for doublings in range(20)))
# With fewer aggregates, the test has too little power to say that a span looks white.
_FEWEST_AGGREGATES = 30
# Aggregates whose range is below this share of the series' differ by rounding alone.
_ROUNDING = 1e-12
# The plot has so many frequencies for each value, and at most so many.
_FREQUENCIES_PER_VALUE = 4
_MOST_FREQUENCIES = 2000


class _Evidence(NamedTuple):
    statistic: float
    pvalue: float


@dataclass(frozen=True, eq=False, repr=False)
class WhiteNoiseTest(Result):
    """The verdict of `white_noise_test`.

    The null hypothesis is white noise; the alternative, autocorrelation at any lag.

    Attributes
    ----------
    statistic : float
        The largest scaled distance of the cumulative spectrum from that of white noise.
    pvalue, critical_value : float
        From Kolmogorov's limiting distribution, which is conservative for short series.
    reject : bool
        Whether ``pvalue <= alpha``.
    alpha : float
        The chance of a false alarm.
    """

    statistic: float
    pvalue: float
    critical_value: float
    reject: bool
    alpha: float
    _values: Floats

    def summary(self) -> str:
        """The test in plain words.

        Returns
        -------
        str
            The verdict, then the evidence.
        """
        verdict = "is autocorrelated" if self.reject else "looks like white noise"
        return (
            f"The series {verdict} (p = {self.pvalue:.3g}).\n"
            f"Spectral statistic {self.statistic:.3g}; "
            f"critical value {self.critical_value:.3g} at alpha {self.alpha:g}."
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the cumulative spectrum, and the band that white noise keeps to.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
        """
        from timegrain._views.plots.grains import plot_spectrum

        scale = (2 / len(self._values)) ** 0.5
        grid = min(_FREQUENCIES_PER_VALUE * len(self._values), _MOST_FREQUENCIES)
        shares = np.linspace(0, 1, grid + 1) + scale * _core.cumulative_spectrum(self._values, grid)
        return plot_spectrum(shares, scale * self.critical_value, self.alpha, ax)

    def __repr__(self) -> str:
        return f"WhiteNoiseTest(statistic={self.statistic:.4g}, pvalue={self.pvalue:.3g})"


@dataclass(frozen=True, eq=False, repr=False)
class GrainChoice(Result):
    """How far a series can be aggregated before it looks like white noise, from `choose_grain`.

    Attributes
    ----------
    spans : tuple of int
        Those that were tried, finest first.
    statistics, pvalues : array
        The white-noise test at each span.
    best : int or None
        The last span before the first that looks white; ``None`` if the finest does.
    alpha : float
        The level of each test.
    """

    spans: tuple[int, ...]
    statistics: Floats
    pvalues: Floats
    best: int | None
    alpha: float

    def summary(self) -> str:
        """The choice in plain words.

        Returns
        -------
        str
            The verdict, then each span's p-value.
        """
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
        """Draw each span's p-value.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
        """
        from timegrain._views.plots.grains import plot_grain_choice

        return plot_grain_choice(self.spans, self.pvalues, self.alpha, ax)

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

    Returns
    -------
    WhiteNoiseTest
        The statistic, its p-value and the verdict.

    Examples
    --------
    >>> tg.white_noise_test(tg.Arima(ar=[0.5]).simulate(200, rng=1)).reject
    True

    References
    ----------
    Lee, A Spectral-Based Kolmogorov-Smirnov Method for Detecting the Information Loss of Temporal
    Aggregation.
    """
    values = as_series(x, times=False).values
    alpha = checks.share("alpha", alpha)
    if grid is not None:
        grid = checks.integer("grid", grid, 2, checks.MAX_SPAN)
    record = _core.white_noise_test(values, grid, alpha)
    return WhiteNoiseTest(
        statistic=record["statistic"],
        pvalue=record["pvalue"],
        critical_value=record["critical_value"],
        reject=record["pvalue"] <= alpha,
        alpha=alpha,
        _values=values.copy(),
    )


def choose_grain(
    x: SeriesLike, spans: Iterable[int] | None = None, *, how: How = "sum", alpha: float = 0.05
) -> GrainChoice:
    """Find how far a stationary series can be aggregated before it looks like white noise.

    Parameters
    ----------
    x : series
        Evenly spaced values, none missing.
    spans : sequence of int, optional
        The numbers of values to an aggregate that are tried. By default 1, and those of 2, 3, 4,
        6, 8, 12, 24, 48, ... that leave 30 aggregates.
    how : "sum", "mean", "last" or "first"
        How the values of a span become one.
    alpha : float
        The level of the spectral test at each span.

    Returns
    -------
    GrainChoice
        The test at each span, and the `best` of them.

    Examples
    --------
    >>> choice = tg.choose_grain(tg.Arima(ar=[0.9]).simulate(2000, rng=1), [1, 2, 4])
    >>> choice.best
    4

    References
    ----------
    Lee, A Spectral-Based Kolmogorov-Smirnov Method for Detecting the Information Loss of Temporal
    Aggregation.
    """
    values = as_series(x, times=False).values
    checks.how(how)
    tried = _checked_spans(spans, len(values))
    evidence = [_test_at(values, span, how, alpha) for span in tried]
    best = None
    for span, test in zip(tried, evidence, strict=True):
        if test.pvalue > alpha:
            break
        best = span
    return GrainChoice(
        spans=tried,
        statistics=np.array([test.statistic for test in evidence]),
        pvalues=np.array([test.pvalue for test in evidence]),
        best=best,
        alpha=checks.share("alpha", alpha),
    )


def _test_at(values: Floats, span: int, how: How, alpha: float) -> _Evidence:
    aggregates = aggregate(values, span, how)
    if span > 1 and len(aggregates) > 1 and np.ptp(aggregates) < _ROUNDING * np.ptp(values):
        # A cycle that the span divides vanishes whole, and leaves nothing to find.
        return _Evidence(statistic=0.0, pvalue=1.0)
    try:
        test = white_noise_test(aggregates, alpha=alpha)
    except InputError as error:
        raise InputError(f"at span {span}, {error}") from None
    return _Evidence(test.statistic, test.pvalue)


def _checked_spans(spans: Iterable[int] | None, length: int) -> tuple[int, ...]:
    if spans is None:
        return (1, *(span for span in _DEFAULT_SPANS if length // span >= _FEWEST_AGGREGATES))
    if not np.iterable(spans):
        raise InputError(f"spans must be a sequence of integers, not {checks.quoted(spans)}")
    checked = {checks.integer("each of spans", span, 1, length) for span in spans}
    if not checked:
        raise InputError("spans is empty; pass at least one, or leave it out")
    return tuple(sorted(checked))
