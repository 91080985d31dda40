"""Fitting and forecasting, beside rustima and statsforecast."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import rustima
from statsforecast.utils import AirPassengers

import timegrain as tg
from benches.real_series import HORIZON, best_loglike, m3, peer_forecast
from benches.speed.timing import duration, slowdown, speedup
from benches.targets import Figure

ARMA = tg.Arima([0.7], 0, [0.4])


def fit() -> Iterator[Figure]:
    """A fit of given order, with a likelihood at least as high: times faster than rustima."""
    airline = tg.Arima(d=1, ma=[0], seasonal_d=1, seasonal_ma=[0], period=12)
    cases = [
        ("AR(2), n = 444", tg.Arima([1.34, -0.45]), 444),
        ("ARMA(1,1), n = 1,000", ARMA, 1000),
        ("ARMA(1,1), n = 20,000", ARMA, 20_000),
        ("ARIMA(2,1,2), n = 1,000", tg.Arima([0.5, -0.3], 1, [0.4, 0.2]), 1000),
        ("Airline model, log AirPassengers", airline, 0),
    ]
    ratios = []
    for name, model, n in cases:
        x = model.simulate(n, rng=0) if n else np.log(AirPassengers)
        ours = partial(tg.fit, x, model.order, seasonal_order=model.seasonal_order, mean=False)
        theirs = partial(rustima.sarimax_fit, x, model.order, model.seasonal_order)
        p, _, q = model.order
        found = theirs()["params"]
        peer = replace(model, ar=found[:p], ma=found[p:][:q], seasonal_ma=found[p + q : -1])
        assert ours().loglike >= best_loglike(peer, x) - 1e-6
        figure = speedup(name, ours, theirs, 3)
        ratios.append(figure.value)
        yield figure
    yield Figure("Geometric mean", np.exp(np.mean(np.log(ratios))), 10)


def selection() -> Iterator[Figure]:
    """Selection and forecast on every 28th monthly M3 series: times faster than AutoARIMA."""
    series, totals = [x for x, _ in m3()[::28]], np.zeros(2)
    peer_forecast(series[0])
    for x in series:
        start = time.perf_counter()
        tg.fit(x, period=12).forecast(HORIZON)
        middle = time.perf_counter()
        peer_forecast(x)
        totals += (middle - start, time.perf_counter() - middle)
    detail = " against ".join(map(duration, totals / len(series))) + " a series"
    yield Figure("statsforecast", totals[1] / totals[0], 30, detail=detail)


def fit_length() -> Iterator[Figure]:
    """The time for 1,000,000 values over that for 100,000."""
    x = ARMA.simulate(10**6, rng=0)
    holed = np.where(np.arange(len(x)) % 50 == 7, np.nan, x)
    for name, values in [("ARMA(1,1) fit", x), ("The same with gaps", holed)]:
        long, short = (partial(tg.fit, part, (1, 0, 1)) for part in (values, values[: 10**5]))
        yield slowdown(name, long, short, 15)
    long, short = (tg.fit(part, (1, 0, 1)).compact() for part in (x, x[: 10**5]))
    yield slowdown(
        "One update, compacted", partial(long.update, 0.5), partial(short.update, 0.5), 1.2
    )


def spans() -> Iterator[Figure]:
    """A likelihood of monthly totals of days, over one of as many plain values."""
    for name, model in [("AR(1)", tg.Arima([0.9], mean=5)), ("ARIMA(1,1,1)", replace(ARMA, d=1))]:
        for n in (240, 12_000):
            days = np.diff(np.arange(n + 1).astype("M8[M]").astype("M8[D]")).astype(int)
            totals = tg.aggregate(model.simulate(days.sum(), rng=0), days)
            uneven, plain = (
                partial(model.loglike, totals, span=days),
                partial(model.loglike, totals),
            )
            yield slowdown(f"{name}, {n:,} months", uneven, plain, 10)


GROUPS = [fit, selection, fit_length, spans]
