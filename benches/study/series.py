"""Seeded series without a change."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import signal

import timegrain as tg

Maker = Callable[[np.random.Generator, int], np.ndarray]
AIRLINE = tg.Arima(d=1, ma=[-0.4], seasonal_d=1, seasonal_ma=[-0.6], period=12)


def from_model(model: tg.Arima) -> Maker:
    return lambda rng, n: model.simulate(n, rng=rng)


def student(ar: float) -> Maker:
    return lambda rng, n: signal.lfilter([1], [1, -ar], rng.standard_t(5, n + 50))[50:]


def trending(rise: float) -> Maker:
    """AR(1) noise with ar = 0.5, about a line that rises by so much in all."""
    return lambda rng, n: tg.Arima([0.5]).simulate(n, rng=rng) + np.linspace(0, rise, n)


def fixed_seasons(rng: np.random.Generator, n: int) -> np.ndarray:
    return np.resize(rng.normal(scale=2, size=12), n) + tg.Arima([0.3]).simulate(n, rng=rng)


def garch(rng: np.random.Generator, n: int) -> np.ndarray:
    values, variance = rng.normal(size=n + 100), 1.0
    for t, shock in enumerate(values):
        values[t] = shock * variance**0.5
        variance = 0.1 + 0.1 * values[t] ** 2 + 0.8 * variance
    return values[100:]


# Each with its period.
UNCHANGED: dict[str, tuple[Maker, int | None]] = {
    "White noise": (from_model(tg.Arima()), None),
    "ARMA(1,1), 0.5 and 0.4": (from_model(tg.Arima([0.5], 0, [0.4])), None),
    "ARMA(1,1), 0.8 and −0.4": (from_model(tg.Arima([0.8], 0, [-0.4])), None),
    "Random walk": (from_model(tg.Arima(d=1)), None),
    "Trend of 10σ in all, AR(1) 0.5": (trending(10), None),
    "Fixed seasons, AR(1) 0.3": (fixed_seasons, 12),
    "Airline model": (from_model(AIRLINE), 12),
    "Student-t(5)": (student(0), None),
    "Student-t(5), AR(1) 0.5": (student(0.5), None),
}
