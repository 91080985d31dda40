"""Seeded series for the studies, without a change and with one."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import signal

import timegrain as tg
from benches.aliases import Floats, Integers

# Makes a series of a given length.
Maker = Callable[[np.random.Generator, int], Floats]

AIRLINE = tg.Arima(d=1, ma=[-0.4], seasonal_d=1, seasonal_ma=[-0.6], period=12)
# Turns a median absolute deviation into the standard deviation of a Gaussian.
MAD_TO_SIGMA = 1.483
# The values dropped from the start of a recursion, so that it forgets how it began.
STUDENT_BURN_IN = 50
GARCH_BURN_IN = 100


def month_lengths(n: int) -> Integers:
    """The days in each of `n` months from January 1970."""
    month_starts = np.arange(n + 1).astype("M8[M]").astype("M8[D]")
    return np.diff(month_starts).astype(int)


def from_model(model: tg.Arima) -> Maker:
    return lambda rng, n: model.simulate(n, rng=rng)


def student(ar: float) -> Maker:
    """An AR(1) whose innovations follow Student's t with 5 degrees of freedom."""

    def make(rng: np.random.Generator, n: int) -> Floats:
        innovations = rng.standard_t(5, n + STUDENT_BURN_IN)
        return signal.lfilter([1], [1, -ar], innovations)[STUDENT_BURN_IN:]

    return make


def trending(rise: float) -> Maker:
    """AR(1) noise with ar = 0.5, about a line that rises by so much in all."""
    return lambda rng, n: tg.Arima([0.5]).simulate(n, rng=rng) + np.linspace(0, rise, n)


def fixed_seasons(rng: np.random.Generator, n: int) -> Floats:
    """Twelve random effects that repeat, with AR(1) noise."""
    effects = rng.normal(scale=2, size=12)
    return np.resize(effects, n) + tg.Arima([0.3]).simulate(n, rng=rng)


def garch(rng: np.random.Generator, n: int) -> Floats:
    """A GARCH(1,1) whose long-run variance is 1."""
    shocks = rng.normal(size=n + GARCH_BURN_IN)
    values = np.empty_like(shocks)
    variance = 1.0
    for t, shock in enumerate(shocks):
        values[t] = shock * variance**0.5
        variance = 0.1 + 0.1 * values[t] ** 2 + 0.8 * variance
    return values[GARCH_BURN_IN:]


def multiplicative_seasons(rng: np.random.Generator, n: int) -> Floats:
    """Monthly values that triple, with seasons of 20% and AR(1) noise of 5%."""
    effects = np.resize(rng.normal(scale=0.2, size=12), n)
    noise = 0.05 * tg.Arima([0.3]).simulate(n, rng=rng)
    return 100 * np.exp(np.linspace(0, np.log(3), n) + effects + noise)


def days_with_holidays(rng: np.random.Generator, n: int) -> pd.Series:
    """Days with a week, a year and three dates a year that are 8 deviations low."""
    first = np.datetime64("2015-01-01") + rng.integers(365)
    days = pd.date_range(first, periods=n)
    week = np.array([2, 3, 3, 3, 2, -6, -7])[days.day_of_week]
    year = 3 * np.sin(2 * np.pi * days.day_of_year / 365.25)
    holidays = -8 * days.strftime("%m-%d").isin(["01-01", "07-04", "12-25"])
    return pd.Series(100 + week + year + holidays + tg.Arima([0.3]).simulate(n, rng=rng), days)


def poisson(mean: float) -> Maker:
    return lambda rng, n: rng.poisson(mean, n).astype(float)


def rounded_readings(rng: np.random.Generator, n: int) -> Floats:
    """An AR(1) with ar = 0.5, read to the nearest multiple of two of its innovations."""
    return np.round(20 + rng.random() + 0.5 * tg.Arima([0.5]).simulate(n, rng=rng))


def with_level_shift(ar: float, size: float) -> Maker:
    """An AR(1) whose level rises by `size` at mid-sample."""
    return lambda rng, n: tg.Arima([ar]).simulate(n, rng=rng) + size * (np.arange(n) >= n // 2)


def with_variance_shift(ratio: float) -> Maker:
    """White noise of even length, whose deviation is multiplied by `ratio` at mid-sample."""
    return lambda rng, n: rng.normal(size=n) * np.repeat([1, ratio], n // 2)


class Process(NamedTuple):
    make: Maker
    period: int | None = None


UNCHANGED = {
    "White noise": Process(from_model(tg.Arima())),
    "ARMA(1,1), 0.5 and 0.4": Process(from_model(tg.Arima([0.5], 0, [0.4]))),
    "ARMA(1,1), 0.8 and −0.4": Process(from_model(tg.Arima([0.8], 0, [-0.4]))),
    "Random walk": Process(from_model(tg.Arima(d=1))),
    "Trend of 10σ in all, AR(1) 0.5": Process(trending(10)),
    "Fixed seasons, AR(1) 0.3": Process(fixed_seasons, period=12),
    "Airline model": Process(from_model(AIRLINE), period=12),
    "Student-t(5)": Process(student(0)),
    "Student-t(5), AR(1) 0.5": Process(student(0.5)),
}

# Unchanged series of the kinds that users bring.
EVERYDAY = {
    "Multiplicative seasons": Process(multiplicative_seasons, period=12),
    "Days with a week, a year and holidays": Process(days_with_holidays),
    "Poisson, mean 0.1": Process(poisson(0.1)),
    "Poisson, mean 1": Process(poisson(1)),
    "Poisson, mean 5": Process(poisson(5)),
    "Rounded readings": Process(rounded_readings),
}
