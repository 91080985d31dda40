"""The tests and their simulations, beside statsmodels, NumPy and SciPy."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

import timegrain as tg
from benches.aliases import Floats
from benches.speed import numpy_nulls
from benches.speed.timing import speedup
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


GROUPS = [level_test, simulation]
