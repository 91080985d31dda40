"""Monitors and panels."""

from __future__ import annotations

import contextlib
import signal
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

from statsmodels.tsa.arima.model import ARIMA

import timegrain as tg
from benches.speed.scaling import on_threads, peak_rise
from benches.speed.timing import best_times, duration, speedup
from benches.study.production import long_frame
from benches.study.series import AIRLINE, from_model
from benches.targets import Figure

AR = tg.Arima([0.5])
UPDATES = 20_000


class Idle:
    def update(self, value: float) -> None:
        pass


def feed(update: Callable[[float], object], values: list[float]) -> None:
    for value in values:
        update(value)


def monitor() -> Iterator[Figure]:
    """An update, over a call of an empty Python method."""
    cases = [
        ("AR(1)", AR),
        ("ARIMA(2,1,2)", tg.Arima([0.5, -0.3], 1, [0.4, 0.2])),
        ("Airline model", AIRLINE),
    ]
    for name, model in cases:
        x = model.simulate(200 + UPDATES, rng=0)
        watcher = tg.Monitor(
            x[:200], model.order, seasonal_order=model.seasonal_order, horizon=10**9
        )
        calls = (partial(feed, each.update, x[200:].tolist()) for each in (watcher, Idle()))
        ours, idle = best_times(*calls, seconds=1)
        yield Figure(name, ours / idle, most=5, detail=f"{1e9 * ours / UPDATES:.0f} ns")


def panel() -> Iterator[Figure]:
    """`panel.scan` of 10,000 AR(1) series of 200 values, both tests: times faster for each series
    than one statsmodels fit."""
    fit = partial(lambda x: ARIMA(x, order=(1, 0, 0)).fit(), AR.simulate(200, rng=0))
    for name, changed, least in [("Unchanged", 0, 10), ("With 5% shifted by 2", 500, 1)]:
        scan = partial(
            tg.panel.scan, long_frame(from_model(AR), 10_000, 200, changed), order=(1, 0, 0)
        )
        ours, theirs = best_times(scan, lambda: [fit() for _ in range(20)])
        detail = f"{duration(ours / 10_000)} against {duration(theirs / 20)}"
        yield Figure(name, (theirs / 20) / (ours / 10_000), least, detail=detail)
        if not changed:
            yield speedup(
                "Two threads, over one", *(partial(on_threads, k, scan) for k in (2, 1)), 1.7
            )


def panel_memory() -> Iterator[Figure]:
    """`panel.scan` of 100,000 series of 200 values: the input and the rise in peak memory, over
    the input."""
    setup = """import pandas as pd; tg.set_threads(2)
rows = {"unique_id": np.repeat(np.arange(10**5), 200), "ds": np.tile(np.arange(200), 10**5)}
data = pd.DataFrame(rows | {"y": np.random.default_rng(0).normal(size=2 * 10**7)}, copy=False)"""
    yield Figure(
        "pandas", 1 + peak_rise(setup, "tg.panel.scan(data, order=(1, 0, 0))") / 48e7, most=3
    )


def interruption() -> Iterator[Figure]:
    """Calls on a million values: the longest wait for Ctrl-C in their first three seconds, over
    half a second."""
    x = tg.Arima([0.5], 0, [0.3]).simulate(10**6, rng=0)
    for name, call in {
        "analyze": partial(tg.analyze, x),
        "level_shift": partial(tg.level_shift, x, (1, 0, 1)),
        "fit": partial(tg.fit, x, (8, 0, 8)),
        "disaggregate": partial(tg.disaggregate, x, 4),
        "fit_switching": partial(tg.fit_switching, x, 2),
        "panel.scan": partial(tg.panel.scan, long_frame(from_model(AR), 5000, 200, 5000)),
    }.items():
        wait = longest_wait(call)
        yield Figure(name, wait / 0.5, most=1, detail=duration(wait))


def longest_wait(call: Callable[[], object]) -> float:
    """Between two runs of a signal handler that is always due."""
    moments = [time.perf_counter()]

    def handler(*_: object) -> None:
        moments.append(time.perf_counter())
        if moments[-1] > moments[0] + 3:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.005, 0.005)
    with contextlib.suppress(KeyboardInterrupt):
        call()
    signal.setitimer(signal.ITIMER_REAL, 0)
    return max(later - earlier for earlier, later in pairwise([*moments, time.perf_counter()]))


GROUPS = [monitor, panel, panel_memory, interruption]
