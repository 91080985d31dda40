"""The tests with nothing specified but the period, at alpha 0.05."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

import timegrain as tg
from benches.aliases import Floats, Integers
from benches.study.series import (
    UNCHANGED,
    Maker,
    from_model,
    garch,
    month_lengths,
    poisson,
    rounded_readings,
    student,
    trending,
    with_level_shift,
    with_variance_shift,
)
from benches.study.trials import LENGTHS, Trial, by_length, mean_scores, share
from benches.targets import Figure

# With 39 draws a p-value can be exactly 0.05, so the level is exact and the study quick. More
# draws give more power.
FEW_DRAWS = 39
# The share of unchanged series that the level test may reject, and the same at the shortest length.
MOST_SIZE = 0.08
MOST_SHORT_SIZE = 0.1

ChangeTest = Callable[..., tg.ShiftTest]


def rejects(test: ChangeTest, reps: int = FEW_DRAWS, **options: object) -> Trial:
    return lambda x, seed: test(x, reps=reps, rng=seed, **options).reject


def size_figure(name: str, shares: Sequence[float]) -> Figure:
    """From the level test's share at each length. The one that is nearest its limit counts."""
    limits = [MOST_SHORT_SIZE if n == min(LENGTHS) else MOST_SIZE for n in LENGTHS]
    worst = int(np.argmax(np.subtract(shares, limits)))
    detail = ", ".join(f"{x:.3f}" for x in shares)
    return Figure(name, shares[worst], most=limits[worst], detail=detail)


def level_size_figure(name: str, trial: Trial, make: Maker, count: int) -> Figure:
    return size_figure(name, [share(trial, make, n, count) for n in LENGTHS])


def automatic_level() -> Iterator[Figure]:
    """The level test: the share rejected of 1,000 unchanged series (500 if seasonal). The detail
    is for n = 60, 200 and 500. The limit is 0.1 at 60 and else 0.08, and the nearest counts."""
    for name, process in UNCHANGED.items():
        trial = rejects(tg.level_shift, period=process.period)
        count = 500 if process.period else 1000
        yield level_size_figure(name, trial, process.make, count)
    name = "Trend of 3σ in all, AR(1) 0.5"
    yield by_length(name, rejects(tg.level_shift), trending(3), count=1000)


def relative_power(ar: float, size: float, n: int) -> Figure:
    make = with_level_shift(ar, size)
    selected = share(rejects(tg.level_shift, order=None, reps=199), make, n, count=1000)
    known = share(rejects(tg.level_shift, order=(1, 0, 0), reps=199), make, n, count=1000)
    detail = f"{selected:.3f} against {known:.3f}"
    least = 0.85 if n > min(LENGTHS) else -math.inf
    return Figure(f"ar = {ar}, shift {size}, n = {n}", selected / known, least=least, detail=detail)


def automatic_power() -> Iterator[Figure]:
    """The level test's power with the order selected, over that with the true AR(1): 1,000 series
    with a shift at mid-sample."""
    yield relative_power(ar=0, size=0.424, n=200)
    yield relative_power(ar=0.5, size=0.849, n=200)
    yield relative_power(ar=0.8, size=2.121, n=200)
    yield relative_power(ar=0, size=0.9, n=60)
    yield relative_power(ar=0.5, size=2, n=60)
    yield relative_power(ar=0.5, size=0.6, n=500)


def automatic_variance() -> Iterator[Figure]:
    """The variance test: the share rejected of 2,000 series, at n = 60, 200 and 500."""
    trial = rejects(tg.variance_shift, reps=199)
    yield by_length("Student-t(5)", trial, student(0), count=2000, most=0.07)
    yield by_length("GARCH(0.1, 0.8)", trial, garch, count=2000, most=0.12)
    power = share(rejects(tg.variance_shift, reps=999), with_variance_shift(1.5), n=100, count=2000)
    yield Figure("Power: 1.5 times the deviation from mid-sample, n = 100", power, least=0.5)


def with_spike(make: Maker, fraction: float) -> Maker:
    """The same series, with 10 added to the value that lies this share of the way through."""

    def spiked(rng: np.random.Generator, n: int) -> Floats:
        x = make(rng, n)
        x[round(fraction * (n - 1))] += 10
        return x

    return spiked


def sparse_sales(rng: np.random.Generator, n: int) -> Floats:
    """Zeros, but for a gamma-distributed amount in 15% of the periods."""
    return (rng.random(n) < 0.15) * rng.gamma(2, 3, n)


def rejects_unless_constant(test: ChangeTest) -> Trial:
    """A short series of rare counts may be all zeros, which the tests refuse."""
    trial = rejects(test)
    return lambda x, seed: np.ptp(x) > 0 and trial(x, seed)


def awkward_size() -> Iterator[Figure]:
    """Both tests: the share rejected of 500 series without a lasting change, at the same lengths.
    An outlier is 10σ high, in an AR(1) 0.5."""
    noise = from_model(tg.Arima([0.5]))
    makers = {
        "Outlier first": with_spike(noise, 0),
        "Outlier inside": with_spike(noise, 0.3),
        "Outlier last": with_spike(noise, 1),
        **{f"Poisson, mean {mean}": poisson(mean) for mean in (0.1, 1, 5)},
        "Sparse sales": sparse_sales,
        "Rounded readings": rounded_readings,
    }
    level = rejects_unless_constant(tg.level_shift)
    variance = rejects_unless_constant(tg.variance_shift)
    for name, make in makers.items():
        yield level_size_figure(f"{name}: level", level, make, count=500)
        yield by_length(f"{name}: variance", variance, make, count=500, most=MOST_SIZE)


def power_beside_spike(name: str, test: ChangeTest, make: Maker) -> Figure:
    trial = rejects(test, reps=99)
    clean = share(trial, make, n=200, count=500)
    spiked = share(trial, with_spike(make, 0.3), n=200, count=500)
    return Figure(name, spiked, detail=f"{clean:.3f} without it")


def with_recent_shift(length: int, size: float) -> Maker:
    """White noise whose last values are raised by `size`."""
    return lambda rng, n: rng.normal(size=n) + size * (np.arange(n) >= n - length)


def awkward_power() -> Iterator[Figure]:
    """The share rejected of 500 changed series of 200: beside an outlier of 10σ, and where only the
    last few values of white noise have shifted."""
    level_shift = with_level_shift(0.5, 1.43)
    yield power_beside_spike("Level, ar = 0.5, shift 1.43", tg.level_shift, level_shift)
    yield power_beside_spike("Variance, ratio 1.55", tg.variance_shift, with_variance_shift(1.55))
    for length, size in [(3, 5), (3, 10), (5, 3), (10, 2)]:
        power = share(rejects(tg.level_shift), with_recent_shift(length, size), n=200, count=500)
        yield Figure(f"The last {length} values shift by {size}", power)


def analysis_rejects(period: int | None) -> Trial:
    return lambda x, seed: tg.analyze(x, period=period, rng=seed).level_shift.reject


def analysis_size() -> Iterator[Figure]:
    """The level test inside `analyze`, which has the search's model: the share rejected of 500
    unchanged series, at the same lengths."""
    for name, process in UNCHANGED.items():
        yield level_size_figure(name, analysis_rejects(process.period), process.make, count=500)


def share_of_totals_rejected(test: ChangeTest, spans: Integers) -> float:
    rejects_totals = rejects(test, order=(1, 0, 0), span=spans)

    def trial(daily: Floats, seed: int) -> bool:
        return rejects_totals(tg.aggregate(daily, spans), seed)

    return share(trial, from_model(tg.Arima([0.9], mean=100)), n=spans.sum(), count=1000)


def monthly_totals() -> Iterator[Figure]:
    """The share rejected of 1,000 series of 120 totals of a steady daily AR(1) with ar = 0.9."""
    for test in (tg.level_shift, tg.variance_shift):
        by_calendar = share_of_totals_rejected(test, month_lengths(120))
        by_equal_spans = share_of_totals_rejected(test, np.full(120, 30))
        detail = f"equal spans: {by_equal_spans:.3f}"
        yield Figure(f"{test.__name__}, calendar months", by_calendar, most=0.065, detail=detail)


def interval_coverage(name: str, test: ChangeTest, make: Maker) -> Figure:
    n = 200

    def covers_and_rejects(x: Floats, seed: int) -> list[float]:
        result = test(x, reps=99, rng=seed)
        first, last = result.interval
        return [first <= n // 2 <= last, result.reject]

    coverage, power = mean_scores(covers_and_rejects, make, n, count=1000)
    return Figure(name, coverage, least=0.92, detail=f"power {power:.2f}")


def intervals() -> Iterator[Figure]:
    """95% date intervals: the share that cover, of 1,000 series of 200 changed half-way."""
    for ar, size in [(0, 0.71), (0.5, 1.43), (0.8, 3.6)]:
        name = f"Level, ar = {ar}, shift {size}"
        yield interval_coverage(name, tg.level_shift, with_level_shift(ar, size))
    yield interval_coverage("Variance, ratio 1.55", tg.variance_shift, with_variance_shift(1.55))


GROUPS = [
    automatic_level,
    automatic_power,
    automatic_variance,
    awkward_size,
    awkward_power,
    analysis_size,
    monthly_totals,
    intervals,
]
