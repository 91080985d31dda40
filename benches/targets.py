"""Running groups of measurements, and printing each beside its target."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    least: float = -math.inf
    most: float = math.inf
    detail: str = ""

    @property
    def met(self) -> bool:
        return self.least <= self.value <= self.most

    def row(self) -> str:
        bounds = [f"≥ {self.least:g}"] * (self.least > -math.inf)
        bounds += [f"≤ {self.most:g}"] * (self.most < math.inf)
        target = ", ".join(bounds) + ("" if self.met else " **missed**")
        value = f"{self.value:,.0f}" if abs(self.value) >= 100 else f"{self.value:.3g}"
        return f"| {self.name} | {value} | {target} | {self.detail} |"


def run(groups: Iterable[Callable[[], Iterable[Figure]]]) -> None:
    """Print a Markdown table for each group named on the command line, or for all.
    The exit status is 1 if a target is missed."""
    # The peers warn at length, and some turn their warnings back on as they load.
    warnings.simplefilter("ignore")
    words, missed = sys.argv[1:], 0
    chosen = [group for group in groups if not words or group.__name__ in words]
    if not chosen:
        sys.exit(f"the groups are: {', '.join(group.__name__ for group in groups)}")
    for group in chosen:
        print(f"\n{' '.join(str(group.__doc__).split())} (`ONLY={group.__name__}`)\n")
        print("| Case | Measured | Target | Detail |\n|---|--:|---|---|")
        for figure in group():
            print(figure.row(), flush=True)
            missed += not figure.met
    sys.exit(missed > 0)
