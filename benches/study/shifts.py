"""The level test and the white-noise test, at alpha 0.05."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import timegrain as tg
from benches.targets import Figure

N_SERIES = 4000
# The band about 0.05 within which a test's size should lie.
LEAST_SIZE = 0.035
MOST_SIZE = 0.065


def rejection_rate(ar: float, n: int, shift: float = 0.0) -> float:
    """The share of AR(1) series, with this shift at mid-sample, that the level test rejects."""
    model = tg.Arima([ar])
    step = shift * (np.arange(n) >= n // 2)
    verdicts = []
    for seed in range(N_SERIES):
        x = model.simulate(n, rng=seed) + step
        verdicts.append(tg.level_shift(x, (1, 0, 0), rng=seed).reject)
    return np.mean(verdicts)


def level_size() -> Iterator[Figure]:
    """The level test with an estimated AR(1): the share rejected of 4,000 unchanged series."""
    for n in (50, 200):
        for ar in (0, 0.5, 0.8, 0.95):
            yield Figure(
                f"ar = {ar}, n = {n}", rejection_rate(ar, n), least=LEAST_SIZE, most=MOST_SIZE
            )


def power_figure(ar: float, shift: float, least: float) -> Figure:
    return Figure(f"ar = {ar}, shift {shift}", rejection_rate(ar, 200, shift), least=least)


def level_power() -> Iterator[Figure]:
    """The same test: the share rejected of 4,000 series of 200 with a shift at mid-sample."""
    yield power_figure(ar=0, shift=0.424, least=0.57)
    yield power_figure(ar=0.5, shift=0.849, least=0.51)
    yield power_figure(ar=0.8, shift=2.121, least=0.47)


def white_noise_size() -> Iterator[Figure]:
    """The white-noise test: the share rejected of 20,000 Gaussian series."""
    for n in (30, 75, 200, 1000):
        series = (tg.Arima().simulate(n, rng=seed) for seed in range(20_000))
        size = np.mean([tg.white_noise_test(x).reject for x in series])
        yield Figure(f"n = {n}", size, least=LEAST_SIZE, most=MOST_SIZE)


GROUPS = [level_size, level_power, white_noise_size]
