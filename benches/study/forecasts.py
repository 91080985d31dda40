"""Combined forecasts: their errors, their intervals, and what each part adds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from statsforecast.models import ADIDA, IMAPA, TSB, AutoETS, CrostonSBA

import timegrain as tg
from benches.aliases import Floats
from benches.real_series import PERIODS, M3Series, m3, mase
from benches.study.baseline import N_ORIGINS, N_OTHER_ORIGINS, NAMED_SERIES, OTHER_SERIES
from benches.targets import Figure
from timegrain._baseline.plan import as_plan
from timegrain._forecasting.forecaster import forecaster_without
from timegrain._input.data import as_data

MOST_MASE = {"yearly": 2.55, "quarterly": 1.085, "monthly": 0.82}
MOST_MASE_OF_FIT = {"yearly": 2.85, "quarterly": 1.19, "monthly": 0.872}
COVERAGES = {80: (0.76, 0.84), 95: (0.92, 0.97)}
PARTS = {
    "theta": "Theta",
    "smoothing": "Smoothing",
    "arima": "The selected ARIMA model",
    "drift": "The level with drift",
    "airline": "The airline model",
    "coarse": "The coarser grain",
    "changes": "The changes",
    "replay": "The weights from the replay",
}


class Interval(NamedTuple):
    lower: Floats
    upper: Floats

    def coverage(self, values: Floats) -> float:
        return np.mean((self.lower <= values) & (values <= self.upper))

    def score(self, series: M3Series, level: int) -> float:
        """The width, and each miss times 2 / alpha, over the series' scale."""
        misses = np.maximum(self.lower - series.future, 0) + np.maximum(
            series.future - self.upper, 0
        )
        return np.mean(self.upper - self.lower + 200 / (100 - level) * misses) / series.scale


def interval_of(forecast: tg.Forecast, level: int) -> Interval:
    return Interval(forecast.quantile(0.5 - level / 200), forecast.quantile(0.5 + level / 200))


@cache
def our_forecasts(frequency: str, competition: str) -> list[tg.Forecast]:
    collection = m3(frequency, competition)
    return [tg.forecast(x.history, len(x.future), period=x.period) for x in collection]


@cache
def peer_forecasts(frequency: str, competition: str) -> list[dict[str, Floats]]:
    collection = m3(frequency, competition)
    levels = list(COVERAGES)
    return [AutoETS(x.period).forecast(x.history, len(x.future), level=levels) for x in collection]


def mean_mase(collection: list[M3Series], means: Sequence[Floats]) -> float:
    return np.mean([mase(series, mean) for series, mean in zip(collection, means, strict=True)])


class Scores(NamedTuple):
    """Ours, and then AutoETS's."""

    ours: float
    theirs: float

    def __str__(self) -> str:
        return f"{self.ours:.3f} against {self.theirs:.3f}"


def errors(frequency: str, competition: str) -> Scores:
    collection = m3(frequency, competition)
    ours = [forecast.mean for forecast in our_forecasts(frequency, competition)]
    theirs = [forecast["mean"] for forecast in peer_forecasts(frequency, competition)]
    return Scores(mean_mase(collection, ours), mean_mase(collection, theirs))


def coverages_and_scores(frequency: str, competition: str, level: int) -> tuple[Scores, Scores]:
    collection = m3(frequency, competition)
    ours = [interval_of(forecast, level) for forecast in our_forecasts(frequency, competition)]
    theirs = [
        Interval(forecast[f"lo-{level}"], forecast[f"hi-{level}"])
        for forecast in peer_forecasts(frequency, competition)
    ]
    sides = [list(zip(collection, intervals, strict=True)) for intervals in (ours, theirs)]
    coverages = [np.mean([interval.coverage(x.future) for x, interval in side]) for side in sides]
    scores = [np.mean([interval.score(x, level) for x, interval in side]) for side in sides]
    return Scores(*coverages), Scores(*scores)


def m3_errors() -> Iterator[Figure]:
    """The mean MASE on all of M3, given the period and no dates. The detail is beside
    statsforecast's AutoETS."""
    for frequency, most in MOST_MASE.items():
        scores = errors(frequency, "M3")
        yield Figure(f"`forecast`, {frequency}", scores.ours, most=most, detail=str(scores))
    for frequency, most in MOST_MASE_OF_FIT.items():
        collection = m3(frequency)
        means = [
            tg.fit(x.history, period=x.period).forecast(len(x.future)).mean for x in collection
        ]
        score = mean_mase(collection, means)
        yield Figure(f"`fit`, {frequency}", score, most=most, detail=f"{score:.3f}")


def m3_intervals() -> Iterator[Figure]:
    """The share of M3's outcomes that the intervals of `forecast` cover, and their scaled interval
    score over AutoETS's."""
    for frequency in PERIODS:
        for level, (least, most) in COVERAGES.items():
            coverage, score = coverages_and_scores(frequency, "M3", level)
            name = f"{frequency.title()}, {level}%"
            detail = f"AutoETS {coverage.theirs:.3f}"
            yield Figure(f"{name}: coverage", coverage.ours, least, most, detail)
            yield Figure(f"{name}: score", score.ours / score.theirs, most=1, detail=str(score))


def other_competitions() -> Iterator[Figure]:
    """Collections on which no constant of the combination was set: its MASE over AutoETS's. The
    detail has both, the coverage of the 95% intervals, and their score."""
    for competition in ("Tourism", "M1"):
        for frequency in PERIODS:
            error = errors(frequency, competition)
            coverage, score = coverages_and_scores(frequency, competition, 95)
            detail = f"{error}; {coverage}; {score}"
            yield Figure(f"{competition}, {frequency}", error.ours / error.theirs, detail=detail)


def m3_totals() -> Iterator[Figure]:
    """`Forecast.aggregate` on M3: the share of totals that their 95% intervals cover."""
    for frequency, span in (("monthly", 3), ("monthly", 12), ("quarterly", 4), ("yearly", 6)):
        pairs = zip(m3(frequency), our_forecasts(frequency, "M3"), strict=True)
        totals = [(tg.aggregate(x.future, span), forecast.aggregate(span)) for x, forecast in pairs]
        coverage = {
            level: np.mean([interval_of(total, level).coverage(seen) for seen, total in totals])
            for level in COVERAGES
        }
        detail = f"80% intervals: {coverage[80]:.3f}"
        yield Figure(f"{span} {frequency} values", coverage[95], detail=detail)


def mase_without(parts: list[str], frequency: str) -> float:
    collection = m3(frequency)
    means = []
    for x in collection:
        plan = as_plan(as_data(x.history), period=x.period, transform="auto")
        means.append(forecaster_without(parts, plan).forecast(len(x.future)).mean)
    return mean_mase(collection, means)


def m3_parts() -> Iterator[Figure]:
    """What each part adds: the rise in MASE on M3 without it, in percent, as the mean of the
    yearly, quarterly and monthly rises in the detail."""
    whole = np.array([mase_without([], frequency) for frequency in PERIODS])
    for part, name in PARTS.items():
        rises = 100 * (np.array([mase_without([part], x) for x in PERIODS]) / whole - 1)
        yield Figure(name, rises.mean(), detail=", ".join(f"{rise:+.2f}" for rise in rises))


def m3_updates() -> Iterator[Figure]:
    """A forecaster that took M3's last year of history by `update`: its MASE over that of one
    fitted to the whole history."""
    for frequency in ("quarterly", "monthly"):
        collection = m3(frequency)
        means = []
        for history, future, period in collection:
            forecaster = tg.Forecaster(history[:-period], period=period)
            means.append(forecaster.update(history[-period:]).forecast(len(future)).mean)
        refitted = [forecast.mean for forecast in our_forecasts(frequency, "M3")]
        scores = Scores(mean_mase(collection, means), mean_mase(collection, refitted))
        yield Figure(frequency.title(), scores.ours / scores.theirs, detail=str(scores))


def dated_forecasts() -> Iterator[Figure]:
    """`forecast` with nothing specified, on the series and from the origins of `baseline_accuracy`
    and `other_accuracy`: its mean absolute error over that of `fit`."""
    for series in [*NAMED_SERIES, *OTHER_SERIES]:
        is_named = series in NAMED_SERIES
        x = series.load()
        steps = series.horizon
        backtest = tg.backtest(x, steps, origins=N_ORIGINS if is_named else N_OTHER_ORIGINS)
        errors_of_fit = [
            tg.fit(x.iloc[:origin]).forecast(steps).mean - x.iloc[origin : origin + steps]
            for origin in backtest.origins
        ]
        ours = backtest.error.mean()
        of_fit = np.abs(errors_of_fit).mean()
        detail = (
            f"{ours:.4g} against {of_fit:.4g}; 95% intervals cover {backtest.coverage.mean():.2f}"
        )
        most = 1 if is_named and series.step != "7D" else np.inf
        yield Figure(f"{series.item}, {steps} steps", ours / of_fit, most=most, detail=detail)


def intermittent() -> Iterator[Figure]:
    """300 simulated series of 100 demands, with orders of mean 5: the root mean squared error of
    the rate over that of the best of statsforecast's Croston (SBA), TSB, ADIDA and IMAPA."""
    peers = {"SBA": CrostonSBA(), "TSB": TSB(0.1, 0.1), "ADIDA": ADIDA(), "IMAPA": IMAPA()}
    chances = {
        "One order in ten": np.full(101, 0.1),
        "One in two": np.full(101, 0.5),
        "Dying out": np.linspace(0.5, 0.02, 101),
        "Growing": np.linspace(0.05, 0.5, 101),
    }
    for name, chance in chances.items():
        rng = np.random.default_rng(0)
        samples = (rng.random((300, 100)) < chance[:-1]) * (1.0 + rng.poisson(4, (300, 100)))
        rates = {
            key: [peer.forecast(x, 1)["mean"][0] for x in samples] for key, peer in peers.items()
        }
        rates["ours"] = [tg.forecast(x, 1).mean[0] for x in samples]
        misses = {
            key: np.sqrt(np.mean((np.array(x) - 5 * chance[-1]) ** 2)) for key, x in rates.items()
        }
        best = min(peers, key=misses.__getitem__)
        detail = f"{Scores(misses['ours'], misses[best])} for {best}"
        yield Figure(name, misses["ours"] / misses[best], detail=detail)


GROUPS = [
    m3_errors,
    m3_intervals,
    m3_totals,
    other_competitions,
    m3_parts,
    m3_updates,
    dated_forecasts,
    intermittent,
]
