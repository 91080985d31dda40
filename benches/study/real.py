"""The tests with nothing specified but the period, at alpha 0.05."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

import timegrain as tg
from benches.study.series import UNCHANGED, Maker, from_model, garch, student, trending
from benches.targets import Figure

LENGTHS = (60, 200, 500)


def share(outcome: Callable[[np.ndarray, int], object], make: Maker, n: int, count: int) -> float:
    series = (make(np.random.default_rng([seed, n]), n) for seed in range(count))
    return np.mean([outcome(x, seed) for seed, x in enumerate(series)], axis=0)


def by_length(name: str, outcome, make: Maker, count: int, most: float = np.inf) -> Figure:
    """The worst share over the lengths, and each."""
    shares = [share(outcome, make, n, count) for n in LENGTHS]
    return Figure(name, max(shares), most=most, detail=", ".join(f"{x:.3f}" for x in shares))


def rejects(test, **options) -> Callable[[np.ndarray, int], object]:
    """39 draws keep the level exact, and the study quick."""
    return lambda x, seed: test(x, **{"reps": 39, "rng": seed} | options).reject


def stepped(ar: float, size: float) -> Maker:
    return lambda rng, n: tg.Arima([ar]).simulate(n, rng=rng) + size * (np.arange(n) >= n // 2)


def automatic_level() -> Iterator[Figure]:
    """The level test: the share rejected of 1,000 unchanged series (500 if seasonal). The worst
    length counts; the detail is for n = 60, 200 and 500."""
    for name, (make, period) in UNCHANGED.items():
        yield by_length(
            name, rejects(tg.level_shift, period=period), make, 500 if period else 1000, 0.08
        )
    yield by_length("Trend of 3σ in all, AR(1) 0.5", rejects(tg.level_shift), trending(3), 1000)


def automatic_power() -> Iterator[Figure]:
    """The level test's power with the order selected, over that with the true AR(1): 1,000 series
    with a shift at mid-sample."""
    for ar, size, n in [
        (0, 0.424, 200),
        (0.5, 0.849, 200),
        (0.8, 2.121, 200),
        (0, 0.9, 60),
        (0.5, 2, 60),
        (0.5, 0.6, 500),
    ]:
        tests = (rejects(tg.level_shift, order=order, reps=199) for order in (None, (1, 0, 0)))
        selected, known = (share(test, stepped(ar, size), n, 1000) for test in tests)
        detail = f"{selected:.3f} against {known:.3f}"
        yield Figure(f"ar = {ar}, shift {size}, n = {n}", selected / known, 0.85, detail=detail)


def automatic_variance() -> Iterator[Figure]:
    """The variance test: the share rejected of 2,000 series, at n = 60, 200 and 500."""
    test = rejects(tg.variance_shift, reps=199)
    yield by_length("Student-t(5)", test, student(0), 2000, 0.07)
    yield by_length("GARCH(0.1, 0.8)", test, garch, 2000, 0.12)
    power = share(
        rejects(tg.variance_shift, reps=999),
        lambda rng, n: rng.normal(size=n) * np.repeat([1, 1.5], 50),
        100,
        2000,
    )
    yield Figure("Power: 1.5 times the deviation from mid-sample, n = 100", power, 0.5)


def monthly_totals() -> Iterator[Figure]:
    """The share rejected of 1,000 series of 120 totals of a steady daily AR(1) with ar = 0.9."""
    months = np.diff(np.arange(121).astype("M8[M]").astype("M8[D]")).astype(int)
    for test in (tg.level_shift, tg.variance_shift):
        shares = []
        for spans in (months, np.full(120, 30)):
            make = from_model(tg.Arima([0.9], mean=100))
            outcome = rejects(test, order=(1, 0, 0), span=spans)
            shares.append(
                share(
                    lambda x, seed, f=outcome, k=spans: f(tg.aggregate(x, k), seed),
                    make,
                    spans.sum(),
                    1000,
                )
            )
        yield Figure(
            f"{test.__name__}, calendar months",
            shares[0],
            most=0.065,
            detail=f"equal spans: {shares[1]:.3f}",
        )


def intervals() -> Iterator[Figure]:
    """95% date intervals: the share that cover, of 1,000 series of 200 changed half-way."""
    cases = [
        ("Level, ar = 0, shift 0.71", tg.level_shift, stepped(0, 0.71)),
        ("Level, ar = 0.5, shift 1.43", tg.level_shift, stepped(0.5, 1.43)),
        ("Level, ar = 0.8, shift 3.6", tg.level_shift, stepped(0.8, 3.6)),
        (
            "Variance, ratio 1.55",
            tg.variance_shift,
            lambda rng, n: rng.normal(size=n) * np.repeat([1, 1.55], 100),
        ),
    ]
    for name, test, make in cases:

        def outcome(x: np.ndarray, seed: int, test=test) -> tuple[bool, bool]:
            found = test(x, reps=99, rng=seed)
            return found.interval[0] <= 100 <= found.interval[1], found.reject

        covered, power = share(outcome, make, 200, 1000)
        yield Figure(name, covered, 0.92, detail=f"power {power:.2f}")


GROUPS = [automatic_level, automatic_power, automatic_variance, monthly_totals, intervals]
