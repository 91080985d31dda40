"""Fit the constants of `on_limit_scale` in the core's spectral test, and print them.

For each length n and tail share, the statistic's quantile under Gaussian white noise is
simulated and paired with Kolmogorov's. Their gap is regressed on the quantile and 1/√n.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.stats import kstwobign

import timegrain as tg

LENGTHS = (8, 12, 20, 30, 50, 100, 200, 500, 1500)
TAILS = np.array([0.5, 0.25, 0.1, 0.05, 0.025, 0.01, 0.005])
N_SERIES = 100_000


def regressors(statistics: NDArray[np.float64], n: int) -> NDArray[np.float64]:
    """The two terms of the offset, and then the two of the slope."""
    ones = np.ones_like(statistics)
    return np.column_stack([ones / n**0.5, ones / n, statistics / n**0.5, statistics / n])


def simulate(rng: np.random.Generator, n: int) -> NDArray[np.float64]:
    """The statistics of white noise series of length `n`."""
    return np.array([tg.white_noise_test(rng.normal(size=n)).statistic for _ in range(N_SERIES)])


def fit_constants(draws: dict[int, NDArray[np.float64]]) -> NDArray[np.float64]:
    """Fit the gaps between the limiting quantiles and those of each length's draws."""
    limit = kstwobign.isf(TAILS)
    rows = []
    gaps = []
    for n, statistics in draws.items():
        quantiles = np.quantile(statistics, 1 - TAILS)
        rows.append(regressors(quantiles, n))
        gaps.append(limit - quantiles)
    return np.linalg.lstsq(np.vstack(rows), np.concatenate(gaps))[0].round(3)


def main() -> None:
    rng = np.random.default_rng(0)
    draws = {n: simulate(rng, n) for n in LENGTHS}
    constants = fit_constants(draws)
    print(f"OFFSET {constants[:2].tolist()}\nSLOPE {constants[2:].tolist()}")
    print("Share rejected at", TAILS)
    for n, statistics in draws.items():
        pvalues = kstwobign.sf(statistics + regressors(statistics, n) @ constants)
        print(f"{n:>6}", np.mean(pvalues[:, None] <= TAILS, axis=0).round(4))


if __name__ == "__main__":
    main()
