"""Disaggregation and hidden spans, beside tempdisagg, tsdisagg and statsmodels."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression
from tempdisagg import TempDisaggModel
from tsdisagg import disaggregate_series

import timegrain as tg
from benches.speed.scaling import peak_rise
from benches.speed.timing import best_times, duration, once, slowdown, speedup
from benches.targets import Figure


def problem(steps: int, span: int) -> tuple[np.ndarray, np.ndarray]:
    indicator = 100 + tg.Arima([0.95]).simulate(steps, rng=0)
    return tg.aggregate(2 * indicator + tg.Arima([0.8]).simulate(steps, rng=1), span), indicator


def disaggregation() -> Iterator[Figure]:
    """Chow-Lin with ρ estimated. The peers are slow, and are timed once."""
    totals, indicator = problem(3600, 12)
    ours = partial(tg.disaggregate, totals, 12, indicators=indicator)
    months = pd.date_range("1850", periods=3600, freq="MS")
    table = pd.DataFrame(
        {"Index": months.year, "Grain": months.month, "y": totals.repeat(12), "X": indicator}
    )
    yearly = pd.DataFrame({"y": totals}, pd.date_range("1850", periods=300, freq="YS"))
    monthly = pd.DataFrame({"x": indicator, "intercept": 1.0}, months)
    peers = {
        "tempdisagg": lambda: (
            TempDisaggModel(method="chow-lin-opt", conversion="sum").fit(table).predict()
        ),
        "tsdisagg": lambda: disaggregate_series(
            yearly, monthly, method="chow-lin", agg_func="sum", verbose=False
        ),
    }
    times = {}
    for name, peer in peers.items():
        times[name], values = once(peer)
        assert np.corrcoef(np.ravel(values), ours().values)[0, 1] > 0.995
    (mine,) = best_times(ours)
    detail = f"{duration(mine)} against " + " and ".join(
        f"{duration(t)} ({name})" for name, t in times.items()
    )
    yield Figure(
        "3,600 steps: times faster than the faster peer",
        min(times.values()) / mine,
        100,
        detail=detail,
    )
    long, short = (
        partial(tg.disaggregate, x, 10, indicators=z)
        for x, z in (problem(n, 10) for n in (10**6, 10**5))
    )
    yield slowdown("Time for 1,000,000 steps over 100,000", long, short, 15)
    code = "tg.disaggregate(np.random.default_rng(0).normal(size={}), 10)"
    large, small = (peak_rise("", code.format(n)) for n in (10**5, 10**4))
    yield Figure("The same for memory", large / small, most=15, detail=f"{large / 1e6:.0f} MB")


def switching() -> Iterator[Figure]:
    """`fit_switching` of an AR(1) with two spans: times faster than `MarkovRegression`."""
    for n in (300, 2000):
        spans = 1 + 2 * (np.cumsum(np.random.default_rng(0).random(n) < 0.1) % 2)
        x = tg.aggregate(tg.Arima([0.8]).simulate(spans.sum(), rng=0), spans, "last")

        def theirs(x: np.ndarray = x) -> float:
            return MarkovRegression(x[1:], 2, exog=x[:-1], switching_variance=True).fit().llf

        ours = partial(tg.fit_switching, x, spans=(1, 3))
        # The peer's regimes have three more parameters, and it leaves out the first value.
        assert -3 < theirs() - ours().loglike < 12
        yield speedup(f"n = {n:,}", ours, theirs, 20)


GROUPS = [disaggregation, switching]
