"""Fit the constants of `on_limit_scale` in rust/core/src/spectral.rs, and print them.

For each length n and tail share, the statistic's quantile under Gaussian white noise is
simulated and paired with Kolmogorov's. Their gap is regressed on the quantile and 1/√n.
"""

import numpy as np
from scipy.stats import kstwobign

import timegrain as tg

LENGTHS = (8, 12, 20, 30, 50, 100, 200, 500, 1500)
TAILS = np.array([0.5, 0.25, 0.1, 0.05, 0.025, 0.01, 0.005])
SERIES = 100_000


def main() -> None:
    rng = np.random.default_rng(0)
    limit = kstwobign.isf(TAILS)
    rows, gaps, draws = [], [], {}
    for n in LENGTHS:
        statistics = [tg.white_noise_test(rng.normal(size=n)).statistic for _ in range(SERIES)]
        draws[n] = np.array(statistics)
        quantiles = np.quantile(draws[n], 1 - TAILS)
        rows.append(terms(quantiles, n))
        gaps.append(limit - quantiles)
    constants = np.linalg.lstsq(np.vstack(rows), np.concatenate(gaps))[0].round(3)
    print(f"OFFSET {constants[:2].tolist()}\nSLOPE {constants[2:].tolist()}")
    print("Share rejected at", TAILS)
    for n, statistics in draws.items():
        pvalues = kstwobign.sf(statistics + terms(statistics, n) @ constants)
        print(f"{n:>6}", np.mean(pvalues[:, None] <= TAILS, axis=0).round(4))


def terms(statistics: np.ndarray, n: int) -> np.ndarray:
    ones = np.ones_like(statistics)
    return np.column_stack([ones / n**0.5, ones / n, statistics / n**0.5, statistics / n])


if __name__ == "__main__":
    main()
