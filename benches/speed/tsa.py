"""`timegrain.tsa` beside statsmodels and tsecon."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterator
from functools import partial
from types import ModuleType
from typing import NamedTuple

import numpy as np
import tsecon

import timegrain as tg
from benches.aliases import Call
from benches.speed.timing import best_times, duration, slowdown
from benches.targets import Figure
from timegrain.tsa import api as ours

theirs = importlib.import_module("statsmodels.tsa.api")
# Quick calls are timed so many at a time, which the clock can resolve.
BATCH = 20
# Calls that together take less than this many seconds count as quick.
QUICK_TIME = 1e-3


class Case(NamedTuple):
    call: Callable[[ModuleType], object]
    """The call, on either library that has statsmodels' names."""
    tsecon_call: Call | None = None
    """The same work in tsecon, if it has it."""


def cases(n: int) -> dict[str, Case]:
    """The calls to time, on series of length `n`."""
    x = tg.Arima([0.7], 0, [0.4], mean=1).simulate(n, rng=0)
    table = np.column_stack([tg.Arima([0.5]).simulate(n, rng=seed) for seed in range(3)])
    rng = np.random.default_rng(0)
    regime = np.cumsum(rng.random(n) < 0.05) % 2
    switching = 3 * regime + (1 + regime) * rng.normal(size=n)
    lags = int(10 * np.log10(n))
    return {
        "acf": Case(lambda tsa: tsa.acf(x), lambda: tsecon.acf(x, lags)),
        "pacf": Case(lambda tsa: tsa.pacf(x), lambda: tsecon.pacf(x, lags)),
        "adfuller": Case(lambda tsa: tsa.adfuller(x), lambda: tsecon.adf(x)),
        "kpss": Case(lambda tsa: tsa.kpss(x), lambda: tsecon.kpss(x)),
        "hpfilter": Case(lambda tsa: tsa.hp_filter.hpfilter(x), lambda: tsecon.hp_filter(x)),
        "bkfilter": Case(lambda tsa: tsa.bk_filter.bkfilter(x), lambda: tsecon.bk_filter(x)),
        "cffilter": Case(lambda tsa: tsa.cf_filter.cffilter(x), lambda: tsecon.cf_filter(x)),
        "AutoReg": Case(lambda tsa: tsa.AutoReg(x, 4).fit().bse),
        "ARIMA": Case(
            lambda tsa: tsa.ARIMA(x, order=(1, 0, 1)).fit().bse,
            lambda: tsecon.arima_fit(x, 1, 0, 1),
        ),
        "VAR": Case(lambda tsa: tsa.VAR(table).fit(2).params, lambda: tsecon.var_fit(table, 2)),
        "MarkovRegression": Case(
            lambda tsa: tsa.MarkovRegression(switching, 2, switching_variance=True).fit().bse
        ),
    }


def repeat(call: Call, count: int) -> list[object]:
    return [call() for _ in range(count)]


def times_by_library(case: Case) -> dict[str, float]:
    """The seconds that one call takes in each library that has it."""
    calls = {"timegrain": partial(case.call, ours), "statsmodels": partial(case.call, theirs)}
    if case.tsecon_call is not None:
        calls["tsecon"] = case.tsecon_call
    is_quick = sum(best_times(*calls.values(), seconds=0)) < QUICK_TIME
    count = BATCH if is_quick else 1
    batches = [partial(repeat, call, count) for call in calls.values()]
    batch_times = best_times(*batches, seconds=0.7)
    return {library: seconds / count for library, seconds in zip(calls, batch_times, strict=True)}


def drop_in() -> Iterator[Figure]:
    """Calls with their defaults, and fits with standard errors: times faster than statsmodels, and
    than tsecon."""
    for n in (200, 10_000):
        ratios = []
        for name, case in cases(n).items():
            times = times_by_library(case)
            our_time = times["timegrain"]
            ratio = times["statsmodels"] / our_time
            ratios.append(ratio)
            yield Figure(f"{name}, n = {n:,}", ratio, least=1, detail=duration(our_time))
            if "tsecon" in times:
                yield Figure("… than tsecon", times["tsecon"] / our_time, least=1)
        yield Figure(f"Geometric mean, n = {n:,}", np.exp(np.mean(np.log(ratios))), least=10)


def drop_in_length() -> Iterator[Figure]:
    """The time for 1,000,000 values over that for 100,000; n log n gives 12."""
    x = tg.Arima(d=1).simulate(10**6, rng=0)
    long = partial(ours.cf_filter.cffilter, x)
    short = partial(ours.cf_filter.cffilter, x[: 10**5])
    yield slowdown("cffilter", long, short, most=15)


GROUPS = [drop_in, drop_in_length]
