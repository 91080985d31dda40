"""The tests and their simulations, beside statsmodels, NumPy and SciPy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
import ruptures
from scipy import signal, stats
from statsmodels.tsa.arima.model import ARIMA

import timegrain as tg
from benches.speed.timing import best_times, duration, once, slowdown, speedup
from benches.study.series import AIRLINE, fixed_seasons
from benches.targets import Figure

# NumPy is quickest on blocks of replications that fit the cache.
BLOCK = 50


def level_test() -> Iterator[Figure]:
    """The level test with 999 refits: times faster than one statsmodels fit of the series."""
    cases = [
        ("AR(2), n = 444", tg.Arima([1.34, -0.45], sigma2=90, mean=62), 444, 2),
        ("ARMA(1,1), n = 1,000", tg.Arima([0.7], 0, [0.4]), 1000, 1),
    ]
    for name, model, n, least in cases:
        x = model.simulate(n, rng=0)
        ours = partial(tg.level_shift, x, model.order)
        theirs = partial(peer_fit, x, model.order)
        assert abs(ours().model.loglike(x) - theirs()) < 0.01
        yield speedup(name, ours, theirs, least)


def peer_fit(x: np.ndarray, order: tuple[int, int, int]) -> float:
    return ARIMA(x, order=order).fit().llf


def simulation() -> Iterator[Figure]:
    """10,000 null draws: times faster than vectorised NumPy and SciPy."""
    null = partial(tg.montecarlo.level_shift_null, tg.Arima([0.5]), 1200, rng=0)
    classic = partial(null, method="classic")
    cases = [
        ("bridge_sup, 1,000 steps", partial(tg.montecarlo.bridge_sup, 1000, 10_000), bridge),
        ("level_shift_null, AR(1), n = 1,200", null, profile_null),
        ("The same, classic with known σ", partial(classic, scale="model"), classic_null),
        ("The same, classic with MAD", classic, partial(classic_null, mad=True)),
    ]
    for name, ours, block in cases:
        theirs = partial(in_blocks, block)
        assert stats.ks_2samp(ours(rng=0), theirs()).pvalue > 0.001
        yield speedup(name, ours, theirs, 4)


def in_blocks(block) -> np.ndarray:
    rng = np.random.Generator(np.random.SFC64(0))
    return np.concatenate([block(rng) for _ in range(10_000 // BLOCK)])


def bridge(rng: np.random.Generator, steps: int = 1000) -> np.ndarray:
    increments = rng.standard_normal((BLOCK, steps))
    increments -= increments.mean(axis=1, keepdims=True)
    return np.abs(increments.cumsum(axis=1)).max(axis=1) / np.sqrt(steps)


def ar1_errors(rng: np.random.Generator, ar: float, n: int) -> np.ndarray:
    """Simulate stationary series and filter them, with zeros before the sample."""
    innovations = rng.standard_normal((BLOCK, n))
    innovations[:, 0] /= np.sqrt(1 - ar**2)
    errors = signal.lfilter([1], [1, -ar], innovations)
    errors[:, 1:] -= ar * errors[:, :-1]
    return errors


def step_scores(errors: np.ndarray, ar: float) -> tuple[np.ndarray, np.ndarray]:
    """For steps at the last position back to the second: their scores and squared lengths."""
    backwards = errors[:, :0:-1]
    scores = (1 - ar) * backwards.cumsum(axis=1) + ar * backwards
    return scores, 1 + (1 - ar) ** 2 * np.arange(backwards.shape[1])


def classic_null(
    rng: np.random.Generator, ar: float = 0.5, n: int = 1200, mad: bool = False
) -> np.ndarray:
    errors = ar1_errors(rng, ar, n)
    scores, lengths = step_scores(errors, ar)
    largest = np.sqrt((scores**2 / lengths).max(axis=1))
    if not mad:
        return largest
    deviations = np.abs(errors - np.median(errors, axis=1, keepdims=True))
    return largest / (1.483 * np.median(deviations, axis=1))


def profile_null(rng: np.random.Generator, ar: float = 0.5, n: int = 1200) -> np.ndarray:
    errors, constant = ar1_errors(rng, ar, n), np.full(n, 1 - ar)
    constant[0] = np.sqrt(1 - ar**2)
    errors[:, 0] *= constant[0]
    constant /= np.linalg.norm(constant)
    errors -= np.outer(errors @ constant, constant)
    scores, lengths = step_scores(errors, ar)
    gains = (scores**2 / (lengths - step_scores(constant[None], ar)[0] ** 2)).max(axis=1)
    return np.sqrt(-n * np.log1p(-gains / np.einsum("ij,ij->i", errors, errors)))


def analysis() -> Iterator[Figure]:
    """`analyze` on 240 monthly values, in statsmodels fits of the airline model to them."""
    months, rng = pd.date_range("2000", periods=240, freq="MS"), np.random.default_rng(0)
    cases = {
        "Airline model": AIRLINE.simulate(240, rng=rng),
        "Fixed seasons and a shift": fixed_seasons(rng, 240) + 4 * (np.arange(240) >= 130),
    }
    for name, x in cases.items():
        theirs = ARIMA(x, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)).fit
        yield slowdown(name, partial(tg.analyze, pd.Series(x, months)), theirs, 5)


def several() -> Iterator[Figure]:
    """`find_shifts` on white noise with four steps. ruptures is slow, and is timed once."""
    long, short = (
        tg.Arima().simulate(n, rng=0) + 2 * (np.arange(n) * 5 // n % 2) for n in (10**5, 10**4)
    )
    pelt = ruptures.Pelt("l2", jump=1).fit(short)
    theirs, ends = once(partial(pelt.predict, pen=2 * np.log(len(short))))
    assert np.allclose([shift.index for shift in tg.find_shifts(short)], ends[:-1], rtol=0, atol=2)
    slow, mine = best_times(partial(tg.find_shifts, long), partial(tg.find_shifts, short))
    detail = f"{duration(mine)} against {duration(theirs)}"
    yield Figure("10,000 values: times faster than PELT", theirs / mine, 10, detail=detail)
    yield Figure(
        "Time for 100,000 values over 10,000", slow / mine, most=12.5, detail=duration(slow)
    )


GROUPS = [level_test, simulation, analysis, several]
