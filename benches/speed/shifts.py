"""The tests and their simulations, beside statsmodels, NumPy and SciPy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import signal, stats
from statsmodels.tsa.arima.model import ARIMA

import timegrain as tg
from benches.speed.timing import speedup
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


GROUPS = [level_test, simulation]
