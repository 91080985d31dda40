"""Simulate the quantiles of Zivot and Andrews' statistic, and print the module that holds them."""

import numpy as np

from timegrain.tsa.stattools._zivot_andrews import least_statistic

N_WALKS = 100_000
LENGTH = 2000
TRIM = 0.15
LOWER_TAIL = [0.0001, 0.001, 0.0025, 0.005, 0.01, 0.015, 0.025, 0.035, 0.05, 0.075]
UPPER_TAIL = [0.975, 0.99, 0.995, 0.999, 0.9999]
PROBABILITIES = (*LOWER_TAIL, *(i / 20 for i in range(2, 20)), *UPPER_TAIL)


def quantiles(breaking: str) -> tuple[float, ...]:
    """Those of the statistic on Gaussian random walks."""
    rng = np.random.default_rng(0)
    walks = (rng.normal(size=LENGTH).cumsum() for _ in range(N_WALKS))
    statistics = [least_statistic(walk, 0, breaking, TRIM)[0] for walk in walks]
    return tuple(np.quantile(statistics, PROBABILITIES).round(3).tolist())


def packed(numbers: tuple[float, ...], indent: int) -> str:
    """The numbers, ten to a line."""
    lines = [", ".join(map(str, numbers[i : i + 10])) for i in range(0, len(numbers), 10)]
    return "".join(f"\n{' ' * (indent + 4)}{line}," for line in lines) + "\n" + " " * indent


if __name__ == "__main__":
    print(
        f'"""Quantiles of Zivot and Andrews\' statistic, on {N_WALKS:,} walks of {LENGTH:,} steps.'
    )
    print('\n`benches/zivot_andrews_quantiles.py` writes this file.\n"""\n\n# fmt: off')
    print(f"PROBABILITIES = ({packed(PROBABILITIES, 0)})\nQUANTILES = {{")
    for name in ("c", "t", "ct"):
        print(f'    "{name}": ({packed(quantiles(name), 4)}),')
    print("}\n# fmt: on")
