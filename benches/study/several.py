"""`find_shifts` beside ruptures and skchange."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import ruptures
from skchange.detectors import PELT

import timegrain as tg
from benches.study.real import by_length, share
from benches.study.series import UNCHANGED
from benches.targets import Figure

MARGIN = 5


def standardized(x: np.ndarray) -> np.ndarray:
    """The peers' penalties assume unit noise; this is the usual robust estimate of its size."""
    changes = np.diff(x)
    return x / (1.483 * np.median(np.abs(changes - np.median(changes))) / np.sqrt(2))


def ours(x: np.ndarray) -> list[int]:
    return [shift.index for shift in tg.find_shifts(x)]


def by_ruptures(x: np.ndarray) -> list[int]:
    """PELT with the squared-error cost, in its compiled form, and the BIC penalty."""
    return ruptures.KernelCPD("linear").fit(standardized(x)).predict(pen=2 * np.log(len(x)))[:-1]


def by_skchange(x: np.ndarray) -> list[int]:
    """PELT with its defaults."""
    return list(np.ravel(PELT().fit_predict(standardized(x)[:, None])))


def f1(found: list[int], truth: np.ndarray) -> float:
    left, hits = list(found), 0
    for position in truth:
        near = [index for index in left if abs(index - position) <= MARGIN]
        if near:
            left.remove(min(near, key=lambda index: abs(index - position)))
            hits += 1
    return 2 * hits / (len(found) + len(truth))


def several_size() -> Iterator[Figure]:
    """`find_shifts`: the share of 250 unchanged series (75 if seasonal) with anything reported,
    at n = 60, 200 and 500."""
    for name, (make, period) in UNCHANGED.items():

        def outcome(x: np.ndarray, seed: int, period=period) -> bool:
            return len(tg.find_shifts(x, period=period, rng=seed)) > 0

        yield by_length(name, outcome, make, 75 if period else 250, 0.08)


def several_peers() -> Iterator[Figure]:
    """100 AR(1) series of 300 for each row. The steps alternate in sign, and their size is in
    standard deviations of the noise; F1 counts one found within 5 positions. Measured is our lead
    over the better peer; the detail is timegrain, ruptures and skchange."""
    detectors = (ours, by_ruptures, by_skchange)
    for ar in (0, 0.5, 0.8):
        noise, least = tg.Arima([ar], sigma2=1 - ar**2), 0 if ar else -0.05
        alarms = share(
            lambda x, _: [len(d(x)) > 0 for d in detectors],
            lambda rng, n, m=noise: m.simulate(n, rng=rng),
            300,
            100,
        )
        yield lead(f"False alarms, ar = {ar}", min(alarms[1:]) - alarms[0], least, alarms)
        for count, size in [(1, 2), (3, 2), (5, 3)]:
            truth = np.linspace(0, 300, count + 2)[1:-1].astype(int)
            level = size * (np.searchsorted(truth, np.arange(300), "right") % 2)
            scores = share(
                lambda x, _, truth=truth: [f1(d(x), truth) for d in detectors],
                lambda rng, n, m=noise, level=level: m.simulate(n, rng=rng) + level,
                300,
                100,
            )
            yield lead(
                f"F1, ar = {ar}, {count} of size {size}", scores[0] - max(scores[1:]), least, scores
            )


def lead(name: str, value: float, least: float, values: np.ndarray) -> Figure:
    return Figure(name, round(value, 2), least, detail=", ".join(f"{x:.2f}" for x in values))


GROUPS = [several_size, several_peers]
