"""The level test and the white-noise test, at alpha 0.05."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import timegrain as tg
from benches.targets import Figure

SERIES = 4000


def rejections(ar: float, n: int, shift: float = 0.0) -> float:
    step, model = shift * (np.arange(n) >= n // 2), tg.Arima([ar])
    series = (model.simulate(n, rng=seed) + step for seed in range(SERIES))
    return np.mean([tg.level_shift(x, (1, 0, 0), rng=i).reject for i, x in enumerate(series)])


def level_size() -> Iterator[Figure]:
    """The level test with an estimated AR(1): the share rejected of 4,000 unchanged series."""
    for n in (50, 200):
        for ar in (0, 0.5, 0.8, 0.95):
            yield Figure(f"ar = {ar}, n = {n}", rejections(ar, n), 0.035, 0.065)


def level_power() -> Iterator[Figure]:
    """The same test: the share rejected of 4,000 series of 200 with a shift at mid-sample."""
    for ar, shift, least in [(0, 0.424, 0.57), (0.5, 0.849, 0.51), (0.8, 2.121, 0.47)]:
        yield Figure(f"ar = {ar}, shift {shift}", rejections(ar, 200, shift), least)


def white_noise_size() -> Iterator[Figure]:
    """The white-noise test: the share rejected of 20,000 Gaussian series."""
    for n in (30, 75, 200, 1000):
        series = (tg.Arima().simulate(n, rng=seed) for seed in range(20_000))
        yield Figure(
            f"n = {n}", np.mean([tg.white_noise_test(x).reject for x in series]), 0.035, 0.065
        )


GROUPS = [level_size, level_power, white_noise_size]
