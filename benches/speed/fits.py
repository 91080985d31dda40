"""Fitting and forecasting, beside rustima and statsforecast."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import rustima
from statsforecast.utils import AirPassengers

import timegrain as tg
from benches.aliases import Floats
from benches.real_series import HORIZON, best_loglike, m3, peer_forecast
from benches.speed.timing import against, once, slowdown, speedup
from benches.study.series import month_lengths
from benches.targets import Figure

ARMA = tg.Arima([0.7], 0, [0.4])


def fit_speedup(name: str, model: tg.Arima, x: Floats) -> Figure:
    """Time both fits of the model's order, once ours is known to be at least as likely."""
    ours = partial(tg.fit, x, model.order, seasonal_order=model.seasonal_order, mean=False)
    theirs = partial(rustima.sarimax_fit, x, model.order, model.seasonal_order)
    p, _, q = model.order
    params = theirs()["params"]
    their_model = replace(
        model, ar=params[:p], ma=params[p : p + q], seasonal_ma=params[p + q : -1]
    )
    assert ours().loglike >= best_loglike(their_model, x) - 1e-6
    return speedup(name, ours, theirs, least=3)


def simulated_fit_speedup(name: str, model: tg.Arima, n: int) -> Figure:
    return fit_speedup(f"{name}, n = {n:,}", model, model.simulate(n, rng=0))


def fit() -> Iterator[Figure]:
    """A fit of given order, with a likelihood at least as high: times faster than rustima."""
    airline = tg.Arima(d=1, ma=[0], seasonal_d=1, seasonal_ma=[0], period=12)
    figures = [
        simulated_fit_speedup("AR(2)", tg.Arima([1.34, -0.45]), 444),
        simulated_fit_speedup("ARMA(1,1)", ARMA, 1000),
        simulated_fit_speedup("ARMA(1,1)", ARMA, 20_000),
        simulated_fit_speedup("ARIMA(2,1,2)", tg.Arima([0.5, -0.3], 1, [0.4, 0.2]), 1000),
        fit_speedup("Airline model, log AirPassengers", airline, np.log(AirPassengers)),
    ]
    yield from figures
    ratios = [figure.value for figure in figures]
    yield Figure("Geometric mean", np.exp(np.mean(np.log(ratios))), least=10)


def our_forecast(x: Floats) -> tg.Forecast:
    return tg.fit(x, period=12).forecast(HORIZON)


def selection() -> Iterator[Figure]:
    """Selection and forecast on every 28th monthly M3 series: times faster than AutoARIMA."""
    histories = [series.history for series in m3()[::28]]
    # The peer's first call is left out of the timing.
    peer_forecast(histories[0])
    our_total = 0.0
    their_total = 0.0
    for x in histories:
        our_time, _ = once(partial(our_forecast, x))
        their_time, _ = once(partial(peer_forecast, x))
        our_total += our_time
        their_total += their_time
    detail = against(our_total / len(histories), their_total / len(histories)) + " a series"
    yield Figure("statsforecast", their_total / our_total, least=30, detail=detail)


def fit_length() -> Iterator[Figure]:
    """The time for 1,000,000 values over that for 100,000."""
    x = ARMA.simulate(10**6, rng=0)
    with_gaps = np.where(np.arange(len(x)) % 50 == 7, np.nan, x)
    for name, values in {"ARMA(1,1) fit": x, "The same with gaps": with_gaps}.items():
        fit_long = partial(tg.fit, values, (1, 0, 1))
        fit_short = partial(tg.fit, values[: 10**5], (1, 0, 1))
        yield slowdown(name, fit_long, fit_short, most=15)
    update_long = partial(tg.fit(x, (1, 0, 1)).compact().update, 0.5)
    update_short = partial(tg.fit(x[: 10**5], (1, 0, 1)).compact().update, 0.5)
    yield slowdown("One update, compacted", update_long, update_short, most=1.2)


def spans() -> Iterator[Figure]:
    """A likelihood of monthly totals of days, over one of as many plain values."""
    models = {"AR(1)": tg.Arima([0.9], mean=5), "ARIMA(1,1,1)": replace(ARMA, d=1)}
    for name, model in models.items():
        for n in (240, 12_000):
            days = month_lengths(n)
            totals = tg.aggregate(model.simulate(days.sum(), rng=0), days)
            with_spans = partial(model.loglike, totals, span=days)
            without_spans = partial(model.loglike, totals)
            yield slowdown(f"{name}, {n:,} months", with_spans, without_spans, most=10)


GROUPS = [fit, selection, fit_length, spans]
