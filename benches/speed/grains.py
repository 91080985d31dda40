"""Disaggregation and hidden spans, beside tempdisagg, tsdisagg and statsmodels."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression
from tempdisagg import TempDisaggModel
from tsdisagg import disaggregate_series

import timegrain as tg
from benches.aliases import Floats
from benches.speed.scaling import peak_rise
from benches.speed.timing import best_times, duration, once, slowdown, speedup
from benches.targets import Figure


class Problem(NamedTuple):
    """Totals to disaggregate, and the indicator that their fine series follows."""

    totals: Floats
    indicator: Floats
    span: int

    def solve(self) -> tg.Disaggregation:
        return tg.disaggregate(self.totals, self.span, indicators=self.indicator)


def simulate_problem(steps: int, span: int) -> Problem:
    indicator = 100 + tg.Arima([0.95]).simulate(steps, rng=0)
    fine = 2 * indicator + tg.Arima([0.8]).simulate(steps, rng=1)
    return Problem(tg.aggregate(fine, span), indicator, span)


def peer_calls(problem: Problem) -> dict[str, Callable[[], ArrayLike]]:
    """Each peer's call for a problem of years and months, with its tables built beforehand."""
    months = pd.date_range("1850", periods=len(problem.indicator), freq="MS")
    years = pd.date_range("1850", periods=len(problem.totals), freq="YS")
    table = pd.DataFrame(
        {
            "Index": months.year,
            "Grain": months.month,
            "y": problem.totals.repeat(problem.span),
            "X": problem.indicator,
        }
    )
    yearly = pd.DataFrame({"y": problem.totals}, years)
    monthly = pd.DataFrame({"x": problem.indicator, "intercept": 1.0}, months)

    def by_tempdisagg() -> ArrayLike:
        return TempDisaggModel(method="chow-lin-opt", conversion="sum").fit(table).predict()

    def by_tsdisagg() -> ArrayLike:
        return disaggregate_series(
            yearly, monthly, method="chow-lin", agg_func="sum", verbose=False
        )

    return {"tempdisagg": by_tempdisagg, "tsdisagg": by_tsdisagg}


def speedup_over_peers() -> Figure:
    problem = simulate_problem(3600, 12)
    peer_times = {}
    for name, call in peer_calls(problem).items():
        seconds, values = once(call)
        assert np.corrcoef(np.ravel(values), problem.solve().values)[0, 1] > 0.995
        peer_times[name] = seconds
    (our_time,) = best_times(problem.solve)
    peers = " and ".join(f"{duration(seconds)} ({name})" for name, seconds in peer_times.items())
    return Figure(
        "3,600 steps: times faster than the faster peer",
        min(peer_times.values()) / our_time,
        least=100,
        detail=f"{duration(our_time)} against {peers}",
    )


def disaggregation() -> Iterator[Figure]:
    """Chow-Lin with ρ estimated. The peers are slow, and are timed once."""
    yield speedup_over_peers()

    long = simulate_problem(10**6, 10)
    short = simulate_problem(10**5, 10)
    yield slowdown("Time for 1,000,000 steps over 100,000", long.solve, short.solve, most=15)

    code = "tg.disaggregate(np.random.default_rng(0).normal(size={}), 10)"
    long_rise = peak_rise("", code.format(10**5))
    short_rise = peak_rise("", code.format(10**4))
    detail = f"{long_rise / 1e6:.0f} MB"
    yield Figure("The same for memory", long_rise / short_rise, most=15, detail=detail)


def peer_switching_loglike(x: Floats) -> float:
    return MarkovRegression(x[1:], 2, exog=x[:-1], switching_variance=True).fit().llf


def switching() -> Iterator[Figure]:
    """`fit_switching` of an AR(1) with two spans: times faster than `MarkovRegression`."""
    for n in (300, 2000):
        n_switches = np.cumsum(np.random.default_rng(0).random(n) < 0.1)
        spans = np.where(n_switches % 2 == 0, 1, 3)
        x = tg.aggregate(tg.Arima([0.8]).simulate(spans.sum(), rng=0), spans, "last")
        ours = partial(tg.fit_switching, x, spans=(1, 3))
        theirs = partial(peer_switching_loglike, x)
        # The peer's regimes have three more parameters, and it leaves out the first value.
        assert -3 < theirs() - ours().loglike < 12
        yield speedup(f"n = {n:,}", ours, theirs, least=20)


GROUPS = [disaggregation, switching]
