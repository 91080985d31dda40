"""The null simulations in vectorised NumPy and SciPy, as rivals to `timegrain.montecarlo`.

Each simulation returns one block of draws, and `in_blocks` repeats it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import signal

from benches.aliases import Floats
from benches.study.series import MAD_TO_SIGMA

N_DRAWS = 10_000
# NumPy is quickest on blocks of replications that fit the cache.
BLOCK = 50
BRIDGE_STEPS = 1000
# The coefficient and the length of the simulated AR(1) series.
AR = 0.5
LENGTH = 1200

Simulation = Callable[[np.random.Generator], Floats]


class StepScores(NamedTuple):
    """For a step at each position, from the last back to the second."""

    scores: Floats
    """The inner product of the filtered step with each series' residuals."""
    squared_norms: Floats
    """The inner product of the filtered step with itself."""


def in_blocks(simulation: Simulation) -> Floats:
    rng = np.random.Generator(np.random.SFC64(0))
    return np.concatenate([simulation(rng) for _ in range(N_DRAWS // BLOCK)])


def bridge(rng: np.random.Generator) -> Floats:
    """The largest absolute value of a Brownian bridge."""
    increments = rng.standard_normal((BLOCK, BRIDGE_STEPS))
    increments -= increments.mean(axis=1, keepdims=True)
    return np.abs(increments.cumsum(axis=1)).max(axis=1) / np.sqrt(BRIDGE_STEPS)


def ar1_residuals(rng: np.random.Generator) -> Floats:
    """Simulate stationary series and filter them, with zeros before the sample."""
    innovations = rng.standard_normal((BLOCK, LENGTH))
    innovations[:, 0] /= np.sqrt(1 - AR**2)
    series = signal.lfilter([1], [1, -AR], innovations)
    series[:, 1:] -= AR * series[:, :-1]
    return series


def step_scores(residuals: Floats) -> StepScores:
    backwards = residuals[:, :0:-1]
    scores = (1 - AR) * backwards.cumsum(axis=1) + AR * backwards
    return StepScores(scores, 1 + (1 - AR) ** 2 * np.arange(backwards.shape[1]))


def largest_t_ratio(residuals: Floats) -> Floats:
    """Over all steps, for residuals whose standard deviation is 1."""
    scores, squared_norms = step_scores(residuals)
    return np.sqrt((scores**2 / squared_norms).max(axis=1))


def classic_with_known_sigma(rng: np.random.Generator) -> Floats:
    return largest_t_ratio(ar1_residuals(rng))


def classic_with_mad(rng: np.random.Generator) -> Floats:
    residuals = ar1_residuals(rng)
    largest = largest_t_ratio(residuals)
    deviations = np.abs(residuals - np.median(residuals, axis=1, keepdims=True))
    return largest / (MAD_TO_SIGMA * np.median(deviations, axis=1))


def profile(rng: np.random.Generator) -> Floats:
    """The root of the largest likelihood ratio, with the mean and the variance estimated."""
    residuals = ar1_residuals(rng)
    constant = np.full(LENGTH, 1 - AR)
    constant[0] = np.sqrt(1 - AR**2)
    residuals[:, 0] *= constant[0]
    constant /= np.linalg.norm(constant)
    residuals -= np.outer(residuals @ constant, constant)
    scores, squared_norms = step_scores(residuals)
    overlaps = step_scores(constant[None]).scores
    explained_squares = (scores**2 / (squared_norms - overlaps**2)).max(axis=1)
    total_squares = np.einsum("ij,ij->i", residuals, residuals)
    return np.sqrt(-LENGTH * np.log1p(-explained_squares / total_squares))
