"""An automatic fit with a baseline, beside statsforecast's MSTL."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from statsforecast.models import MSTL

import timegrain as tg
from benches.speed.scaling import peak_rise
from benches.speed.timing import slowdown, speedup
from benches.speed.unit import airline_fit
from benches.targets import Figure

NOISE = tg.Arima([0.6], 0, [0.2])


class Case(NamedTuple):
    """A series with a pattern for each period."""

    name: str
    step: str
    length: int
    periods: tuple[float, ...]

    def series(self) -> pd.Series:
        values = 100 + NOISE.simulate(self.length, rng=0)
        for period in self.periods:
            # This peak has about five harmonics.
            values += 2 * np.exp(2 * np.sin(2 * np.pi * np.arange(self.length) / period))
        return pd.Series(values, pd.date_range("2015-01-05", periods=self.length, freq=self.step))


CASES = [
    Case("Three years of days", "D", 1096, (7, 365.25)),
    Case("Eight weeks of hours", "h", 8 * 168, (24, 168)),
    Case("Ten days of five minutes", "5min", 10 * 288, (288,)),
    Case("Six years of weeks", "W", 313, (365.25 / 7,)),
]


def automatic_fit(case: Case) -> partial[tg.ArimaFit]:
    """The call, once it is known to find the case's seasons."""
    call = partial(tg.fit, case.series(), transform="auto")
    found = call().baseline.periods
    assert all(np.isclose(found, period).any() for period in case.periods)
    return call


def baseline_fit() -> Iterator[Figure]:
    """A fit with the scale, the seasons and the order all selected: its time in statsmodels fits of
    the airline model, and times faster than MSTL, which is told the periods."""
    for case in CASES:
        ours = automatic_fit(case)
        yield slowdown(case.name, ours, airline_fit, most=1)
        peer = MSTL([int(period) for period in case.periods])
        yield speedup("… than MSTL", ours, partial(peer.fit, case.series().to_numpy()), least=5)


def fit_memory(case: Case) -> float:
    """The bytes by which the fit raises the peak memory of a process that has made a short one."""
    setup = [
        "import pandas as pd",
        f"x = 10 * np.sin(2 * np.pi * np.arange({case.length}) / {case.periods[0]})",
        "x += 100 + np.random.default_rng(0).normal(size=len(x))",
        f"x = pd.Series(x, pd.date_range('2015-01-05', periods=len(x), freq={case.step!r}))",
        "tg.fit(x[:100], transform='auto')",
    ]
    return peak_rise("\n".join(setup), "tg.fit(x, transform='auto')")


def growth(name: str, larger: Case, smaller: Case, most: float) -> Iterator[Figure]:
    yield slowdown(f"{name}: time", automatic_fit(larger), automatic_fit(smaller), most=most)
    larger_bytes = fit_memory(larger)
    smaller_bytes = fit_memory(smaller)
    detail = f"{larger_bytes / 1e6:.0f} MB against {smaller_bytes / 1e6:.0f} MB"
    yield Figure(f"{name}: memory", larger_bytes / smaller_bytes, most=most, detail=detail)


def baseline_scaling() -> Iterator[Figure]:
    """The same fit: 1,000,000 values of five minutes over 100,000; and at 200,000 values, a day of
    28,800 steps over one of 288, where the square of the period would give 10,000."""
    short = Case("Five minutes", "5min", 100_000, (288,))
    yield from growth("Ten times the length", short._replace(length=1_000_000), short, most=15)
    coarse = short._replace(length=200_000)
    fine = coarse._replace(step="3s", periods=(28_800,))
    yield from growth("A hundred times the period", fine, coarse, most=3)


GROUPS = [baseline_fit, baseline_scaling]
