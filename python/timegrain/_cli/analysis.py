"""The tests that `timegrain analyze` runs on one series."""

from __future__ import annotations

import math
import textwrap
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from timegrain._cli.columns import Column
from timegrain._errors import InputError
from timegrain._shift_test import ShiftTest
from timegrain._shifts import level_shift, variance_shift
from timegrain._spectral import GrainChoice, choose_grain

_MOST_REPS = 99_999


@dataclass(frozen=True)
class Analysis:
    column: Column
    level: ShiftTest
    variance: ShiftTest
    grain: GrainChoice
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        tests = {"level_shift": self.level.to_dict(), "variance_shift": self.variance.to_dict()}
        found = sorted((t for t in tests.values() if t["reject"]), key=lambda t: t["index"])
        fields = ("kind", "index", "label", "magnitude", "pvalue")
        return {
            "name": self.column.name,
            "n": len(self.column.values),
            **tests,
            "shifts": [{field: test[field] for field in fields} for test in found],
            "grain": self.grain.to_dict(),
            "notes": self.notes,
        }

    def summary(self) -> str:
        labels = self.column.labels
        title = f"{self.column.name}: {len(self.column.values):,} values"
        blocks = [title + (f", {labels[0]} to {labels[-1]}" if labels else "")]
        for result in (self.level, self.variance, self.grain):
            verdict, _, evidence = result.summary().partition("\n")
            blocks.append(f"  {verdict}\n{textwrap.indent(evidence, '    ')}")
        return "\n".join(blocks + [f"  Note: {note}" for note in self.notes])


def analyze(column: Column, alpha: float) -> Analysis:
    # Ten draws beyond the critical value, so that a small alpha can be reached.
    reps = max(999, math.ceil(min(10 / alpha - 1, _MOST_REPS)))
    notes, values = list(column.notes), column.values
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            level = level_shift(values, alpha=alpha, reps=reps)
            if level.reject:
                # A step left in would pass for a burst of volatility, and for autocorrelation.
                values = values - level.magnitude * (np.arange(len(values)) >= level.index)
                notes.append("The step in level was taken out before the other tests.")
            variance = variance_shift(values, alpha=alpha, reps=reps)
            differences = level.model.d if level.model else 0
            if differences:
                notes.append("The white-noise tests are of the differenced series.")
            grain = choose_grain(np.diff(values, differences), alpha=alpha)
    except InputError as error:
        raise InputError(f"column {column.name!r}: {error}") from None
    notes += dict.fromkeys(f"{str(warning.message).capitalize()}." for warning in caught)
    if column.labels:
        level, variance = (replace(t, label=column.labels[t.index]) for t in (level, variance))
    return Analysis(column, level, variance, grain, notes)
