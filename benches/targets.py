"""Running groups of measurements, and printing each beside its target."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One measurement, with the bounds that it should keep to."""

    name: str
    value: float
    least: float = -math.inf
    most: float = math.inf
    detail: str = ""

    @property
    def met(self) -> bool:
        return self.least <= self.value <= self.most

    def row(self) -> str:
        """The figure as a row of a Markdown table."""
        value = f"{self.value:,.0f}" if abs(self.value) >= 100 else f"{self.value:.3g}"
        return f"| {self.name} | {value} | {self._target_text()} | {self.detail} |"

    def _target_text(self) -> str:
        bounds = []
        if self.least > -math.inf:
            bounds.append(f"≥ {self.least:g}")
        if self.most < math.inf:
            bounds.append(f"≤ {self.most:g}")
        text = ", ".join(bounds)
        return text if self.met else f"{text} **missed**"


# A group's name selects it on the command line, and its docstring is its table's caption.
Group = Callable[[], Iterable[Figure]]


def print_table(group: Group) -> bool:
    """Print each row as soon as it is measured, and return whether every target was met."""
    caption = " ".join(str(group.__doc__).split())
    print(f"\n{caption} (`ONLY={group.__name__}`)\n")
    print("| Case | Measured | Target | Detail |\n|---|--:|---|---|")
    all_met = True
    for figure in group():
        print(figure.row(), flush=True)
        if not figure.met:
            all_met = False
    return all_met


def run(groups: Sequence[Group]) -> None:
    """Print a Markdown table for each group named on the command line, or for all.

    The exit status is 1 if a target is missed.
    """
    # The peers warn at length, and some turn their warnings back on as they load.
    warnings.simplefilter("ignore")
    names = sys.argv[1:]
    chosen = [group for group in groups if not names or group.__name__ in names]
    if not chosen:
        sys.exit(f"the groups are: {', '.join(group.__name__ for group in groups)}")
    verdicts = [print_table(group) for group in chosen]
    sys.exit(0 if all(verdicts) else 1)
