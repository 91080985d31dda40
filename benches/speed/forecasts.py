"""Combined forecasts and exponential smoothing, beside statsforecast's AutoETS."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from statsforecast.models import AutoETS

import timegrain as tg
from benches.aliases import Floats
from benches.real_series import HORIZON, MONTHS_IN_YEAR, m3
from benches.speed.timing import against, slowdown
from benches.targets import Figure
from timegrain import _core


def smoothing_alone(x: Floats) -> Floats:
    best = _core.select_ets(x, MONTHS_IN_YEAR)[0]["model"]
    return _core.filter_ets(best, np.append(x, np.full(HORIZON, np.nan)))["predictions"][-HORIZON:]


def combined() -> Iterator[Figure]:
    """Forecasts of all the monthly M3 series, taken in turns: times faster than statsforecast's
    AutoETS without intervals, in processor time. The detail is for one series."""
    methods = {
        "AutoETS": partial(AutoETS(MONTHS_IN_YEAR).forecast, h=HORIZON),
        "combination": partial(tg.forecast, steps=HORIZON, period=MONTHS_IN_YEAR),
        "smoothing": smoothing_alone,
    }
    histories = [series.history for series in m3()]
    for method in methods.values():
        method(histories[0])
    times = dict.fromkeys(methods, 0.0)
    for x in histories:
        for name, method in methods.items():
            start = time.process_time()
            method(x)
            times[name] += (time.process_time() - start) / len(histories)
    theirs = times["AutoETS"]
    for name, least in (("combination", 3), ("smoothing", 30)):
        ours = times[name]
        yield Figure(f"The {name}", theirs / ours, least=least, detail=against(ours, theirs))


def forecaster_update() -> Iterator[Figure]:
    """`Forecaster.update` of one value: its time after a long history over that after 200."""
    x = 100 + tg.Arima([0.5], 1, [-0.8]).simulate(1_000_001, rng=0)
    x += np.resize([3, 0, -1, -2], len(x))
    short = partial(tg.Forecaster(x[:200], period=4).update, x[200])
    for length in (10_000, 1_000_000):
        long = partial(tg.Forecaster(x[:length], period=4).update, x[length])
        yield slowdown(f"{length:,} values", long, short, most=1.5)


GROUPS = [combined, forecaster_update]
