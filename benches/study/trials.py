"""Averaging what happens to many seeded series."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from benches.aliases import Floats
from benches.study.series import Maker
from benches.targets import Figure

LENGTHS = (60, 200, 500)

# A trial takes a series and its seed, and says whether something happened.
Trial = Callable[[Floats, int], bool]
# The same, with several numbers for each series.
Scores = Callable[[Floats, int], Sequence[float]]


def mean_scores(scores: Scores, make: Maker, n: int, count: int) -> Floats:
    """The mean of each score over `count` series of length `n`."""
    rows = [scores(make(np.random.default_rng([seed, n]), n), seed) for seed in range(count)]
    return np.mean(rows, axis=0)


def share(trial: Trial, make: Maker, n: int, count: int) -> float:
    """The share of `count` series of length `n` for which the trial is true."""
    (mean,) = mean_scores(lambda x, seed: [trial(x, seed)], make, n, count)
    return mean


def by_length(name: str, trial: Trial, make: Maker, count: int, most: float = math.inf) -> Figure:
    """The largest share over the lengths, with each in the detail."""
    shares = [share(trial, make, n, count) for n in LENGTHS]
    return Figure(name, max(shares), most=most, detail=", ".join(f"{x:.3f}" for x in shares))
