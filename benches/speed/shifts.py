"""The tests and their simulations, beside statsmodels, NumPy and SciPy."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
import ruptures
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

import timegrain as tg
from benches.aliases import Floats
from benches.speed import numpy_nulls
from benches.speed.timing import against, best_times, duration, once, slowdown, speedup
from benches.study.series import AIRLINE, fixed_seasons
from benches.targets import Figure


def peer_loglike(x: Floats, order: tuple[int, int, int]) -> float:
    return ARIMA(x, order=order).fit().llf


def level_test_speedup(name: str, model: tg.Arima, n: int, least: float) -> Figure:
    x = model.simulate(n, rng=0)
    ours = partial(tg.level_shift, x, model.order)
    theirs = partial(peer_loglike, x, model.order)
    assert abs(ours().model.loglike(x) - theirs()) < 0.01
    return speedup(f"{name}, n = {n:,}", ours, theirs, least=least)


def level_test() -> Iterator[Figure]:
    """The level test with 999 refits: times faster than one statsmodels fit of the series."""
    yield level_test_speedup("AR(2)", tg.Arima([1.34, -0.45], sigma2=90, mean=62), 444, least=2)
    yield level_test_speedup("ARMA(1,1)", tg.Arima([0.7], 0, [0.4]), 1000, least=1)


def simulation_speedup(
    name: str, ours: Callable[..., Floats], rival: numpy_nulls.Simulation
) -> Figure:
    """Time both simulations, once their draws are known to follow the same law."""
    theirs = partial(numpy_nulls.in_blocks, rival)
    assert stats.ks_2samp(ours(rng=0), theirs()).pvalue > 0.001
    return speedup(name, ours, theirs, least=4)


def simulation() -> Iterator[Figure]:
    """10,000 null draws: times faster than vectorised NumPy and SciPy."""
    bridge = partial(tg.montecarlo.bridge_sup, numpy_nulls.BRIDGE_STEPS, numpy_nulls.N_DRAWS)
    yield simulation_speedup("bridge_sup, 1,000 steps", bridge, numpy_nulls.bridge)

    model = tg.Arima([numpy_nulls.AR])
    profile = partial(tg.montecarlo.level_shift_null, model, numpy_nulls.LENGTH, rng=0)
    yield simulation_speedup("level_shift_null, AR(1), n = 1,200", profile, numpy_nulls.profile)

    classic = partial(profile, method="classic")
    yield simulation_speedup(
        "The same, classic with known σ",
        partial(classic, scale="model"),
        numpy_nulls.classic_with_known_sigma,
    )
    yield simulation_speedup("The same, classic with MAD", classic, numpy_nulls.classic_with_mad)


def analysis() -> Iterator[Figure]:
    """`analyze` on 240 monthly values, in statsmodels fits of the airline model to them."""
    months = pd.date_range("2000", periods=240, freq="MS")
    rng = np.random.default_rng(0)
    cases = {
        "Airline model": AIRLINE.simulate(240, rng=rng),
        "Fixed seasons and a shift": fixed_seasons(rng, 240) + 4 * (np.arange(240) >= 130),
    }
    for name, x in cases.items():
        theirs = ARIMA(x, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)).fit
        yield slowdown(name, partial(tg.analyze, pd.Series(x, months)), theirs, most=5)


def with_four_steps(n: int) -> Floats:
    """White noise whose level is 2 in its second and fourth fifths, and 0 elsewhere."""
    fifth = np.arange(n) * 5 // n
    return tg.Arima().simulate(n, rng=0) + 2 * (fifth % 2)


def several() -> Iterator[Figure]:
    """`find_shifts` on white noise with four steps. ruptures is slow, and is timed once."""
    long = with_four_steps(10**5)
    short = with_four_steps(10**4)
    pelt = ruptures.Pelt("l2", jump=1).fit(short)
    their_time, segment_ends = once(partial(pelt.predict, pen=2 * np.log(len(short))))
    positions = [shift.index for shift in tg.find_shifts(short)]
    assert np.allclose(positions, segment_ends[:-1], rtol=0, atol=2)

    long_time, short_time = best_times(
        partial(tg.find_shifts, long), partial(tg.find_shifts, short)
    )
    yield Figure(
        "10,000 values: times faster than PELT",
        their_time / short_time,
        least=10,
        detail=against(short_time, their_time),
    )
    yield Figure(
        "Time for 100,000 values over 10,000",
        long_time / short_time,
        most=12.5,
        detail=duration(long_time),
    )


GROUPS = [level_test, simulation, analysis, several]
