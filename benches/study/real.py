"""The tests with nothing specified but the period, at alpha 0.05."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

import timegrain as tg
from benches.aliases import Floats, Integers
from benches.study.series import (
    UNCHANGED,
    Maker,
    from_model,
    garch,
    month_lengths,
    student,
    trending,
    with_level_shift,
    with_variance_shift,
)
from benches.study.trials import Trial, by_length, mean_scores, share
from benches.targets import Figure

# With 39 draws a p-value can be exactly 0.05, so the level is exact and the study quick. More
# draws give more power.
FEW_DRAWS = 39

ChangeTest = Callable[..., tg.ShiftTest]


def rejects(test: ChangeTest, reps: int = FEW_DRAWS, **options: object) -> Trial:
    return lambda x, seed: test(x, reps=reps, rng=seed, **options).reject


def automatic_level() -> Iterator[Figure]:
    """The level test: the share rejected of 1,000 unchanged series (500 if seasonal). The worst
    length counts; the detail is for n = 60, 200 and 500."""
    for name, process in UNCHANGED.items():
        trial = rejects(tg.level_shift, period=process.period)
        count = 500 if process.period else 1000
        yield by_length(name, trial, process.make, count, most=0.08)
    name = "Trend of 3σ in all, AR(1) 0.5"
    yield by_length(name, rejects(tg.level_shift), trending(3), count=1000)


def relative_power(ar: float, size: float, n: int) -> Figure:
    make = with_level_shift(ar, size)
    selected = share(rejects(tg.level_shift, order=None, reps=199), make, n, count=1000)
    known = share(rejects(tg.level_shift, order=(1, 0, 0), reps=199), make, n, count=1000)
    detail = f"{selected:.3f} against {known:.3f}"
    return Figure(f"ar = {ar}, shift {size}, n = {n}", selected / known, least=0.85, detail=detail)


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


GROUPS = [automatic_level, automatic_power, automatic_variance, monthly_totals, intervals]
