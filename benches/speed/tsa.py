"""`timegrain.tsa` beside statsmodels and tsecon."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import tsecon

import timegrain as tg
from benches.speed.timing import best_times, duration, slowdown
from benches.targets import Figure
from timegrain.tsa import api as ours

theirs = importlib.import_module("statsmodels.tsa.api")
# Quick calls are timed so many at a time, which the clock can resolve.
BATCH = 20


def cases(n: int) -> dict[str, tuple[Callable[[Any], object], Callable[[], object] | None]]:
    """Each call on a library with statsmodels' names, and tsecon's call for the same."""
    x, rng = tg.Arima([0.7], 0, [0.4], mean=1).simulate(n, rng=0), np.random.default_rng(0)
    table = np.column_stack([tg.Arima([0.5]).simulate(n, rng=seed) for seed in range(3)])
    regime = np.cumsum(rng.random(n) < 0.05) % 2
    mixed, lags = 3 * regime + (1 + regime) * rng.normal(size=n), int(10 * np.log10(n))
    return {
        "acf": (lambda tsa: tsa.acf(x), lambda: tsecon.acf(x, lags)),
        "pacf": (lambda tsa: tsa.pacf(x), lambda: tsecon.pacf(x, lags)),
        "adfuller": (lambda tsa: tsa.adfuller(x), lambda: tsecon.adf(x)),
        "kpss": (lambda tsa: tsa.kpss(x), lambda: tsecon.kpss(x)),
        "hpfilter": (lambda tsa: tsa.hp_filter.hpfilter(x), lambda: tsecon.hp_filter(x)),
        "bkfilter": (lambda tsa: tsa.bk_filter.bkfilter(x), lambda: tsecon.bk_filter(x)),
        "cffilter": (lambda tsa: tsa.cf_filter.cffilter(x), lambda: tsecon.cf_filter(x)),
        "AutoReg": (lambda tsa: tsa.AutoReg(x, 4).fit().bse, None),
        "ARIMA": (
            lambda tsa: tsa.ARIMA(x, order=(1, 0, 1)).fit().bse,
            lambda: tsecon.arima_fit(x, 1, 0, 1),
        ),
        "VAR": (lambda tsa: tsa.VAR(table).fit(2).params, lambda: tsecon.var_fit(table, 2)),
        "MarkovRegression": (
            lambda tsa: tsa.MarkovRegression(mixed, 2, switching_variance=True).fit().bse,
            None,
        ),
    }


def drop_in() -> Iterator[Figure]:
    """Calls with their defaults, and fits with standard errors: times faster than statsmodels, and
    than tsecon."""
    for n in (200, 10_000):
        ratios = []
        for name, (call, rival) in cases(n).items():
            calls = [partial(call, ours), partial(call, theirs), *[rival] * bool(rival)]
            count = BATCH if sum(best_times(*calls, seconds=0)) < 1e-3 else 1
            batches = (lambda f=f, k=count: [f() for _ in range(k)] for f in calls)
            mine, *others = (time / count for time in best_times(*batches, seconds=0.7))
            ratios.append(others[0] / mine)
            yield Figure(f"{name}, n = {n:,}", ratios[-1], 1, detail=duration(mine))
            if rival:
                yield Figure("… than tsecon", others[1] / mine, 1)
        yield Figure(f"Geometric mean, n = {n:,}", np.exp(np.mean(np.log(ratios))), 10)


def drop_in_length() -> Iterator[Figure]:
    """The time for 1,000,000 values over that for 100,000; n log n gives 12."""
    x = tg.Arima(d=1).simulate(10**6, rng=0)
    long, short = (partial(ours.cf_filter.cffilter, part) for part in (x, x[: 10**5]))
    yield slowdown("cffilter", long, short, 15)


GROUPS = [drop_in, drop_in_length]
