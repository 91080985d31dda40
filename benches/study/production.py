"""Monitors and panels, at alpha 0.05."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

import timegrain as tg
from benches.study.series import Maker, from_model, student
from benches.targets import Figure

HISTORY = 100


def first_alarm(x: np.ndarray, seed: int, horizon: int, **options: object) -> tg.Alarm | None:
    monitor = tg.Monitor(x[:HISTORY], horizon=horizon, rng=seed, **options)
    return next(filter(None, map(monitor.update, x[HISTORY:].tolist())), None)


def false_alarms(make: Maker, horizon: int, count: int, **options: object) -> float:
    series = (make(np.random.default_rng([seed, 7]), HISTORY + horizon) for seed in range(count))
    return np.mean([bool(first_alarm(x, i, horizon, **options)) for i, x in enumerate(series)])


def monitor_size() -> Iterator[Figure]:
    """Monitors with 100 values of history: the share of 1,000 unchanged series
    with an alarm within a horizon of 500. The detail is with the order given, and selected."""
    cases = {f"AR(1) {ar}": from_model(tg.Arima([ar])) for ar in (0, 0.5, 0.8)}
    for name, make in (cases | {"Student-t(5), AR(1) 0.5": student(0.5)}).items():
        given, selected = (
            false_alarms(make, 500, 1000, order=order) for order in ((1, 0, 0), None)
        )
        yield Figure(name, max(given, selected), most=0.065, detail=f"{given:.3f}, {selected:.3f}")
    share = false_alarms(cases["AR(1) 0.8"], 50, 1000, order=(1, 0, 0))
    yield Figure("AR(1) 0.8, horizon 50", share, most=0.065)


def monitor_delay() -> Iterator[Figure]:
    """The same AR(1) monitors, with a change 50 values after the history: the share of 500 series
    in which it is caught within 150 values. A shift is in units of σ / (1 − ar)."""
    changes = [(ar, shift, 1) for shift in (1, 2) for ar in (0, 0.5, 0.8)]
    for ar, shift, ratio in [
        *changes,
        (0.5, 0, 2),
        (0.5, 0, 0.5),
    ]:
        start, alarms = HISTORY + 50, []
        for seed in range(500):
            x = tg.Arima([ar]).simulate(start + 150, rng=seed)
            x[start:] = x[start:] * ratio + shift / (1 - ar)
            alarms.append(first_alarm(x, seed, 500, order=(1, 0, 0)))
        caught = [alarm for alarm in alarms if alarm and alarm.detected_at >= start]
        delays = np.percentile([alarm.detected_at - start for alarm in caught], [50, 90])
        named = np.mean([alarm.kind == ("level" if shift else "variance") for alarm in caught])
        yield Figure(
            f"ar = {ar}, " + (f"shift {shift}" if shift else f"deviation times {ratio}"),
            len(caught) / len(alarms),
            0.9 if shift else -np.inf,
            detail=f"delay {delays[0]:.0f}, 90% within {delays[1]:.0f}; kind right in {named:.0%}",
        )


def long_frame(make: Maker, count: int, n: int, changed: int = 0) -> pd.DataFrame:
    """The first so many series shift by 2 at mid-sample."""
    rng = np.random.default_rng(0)
    table = np.array([make(rng, n) for _ in range(count)])
    table[:changed, n // 2 :] += 2
    ids, times = np.repeat(np.arange(count), n), np.tile(np.arange(n), count)
    return pd.DataFrame({"unique_id": ids, "ds": times, "y": table.ravel()}, copy=False)


def panel_size() -> Iterator[Figure]:
    """Panels of AR(1) 0.5 series of 200 values, order given. For 100,000 unchanged ones: the
    p-values below 0.001, over the 100 expected. For 10,000 of which 500 shift by 2: the share of
    false discoveries."""
    for name, make in [("Gaussian", from_model(tg.Arima([0.5]))), ("Student-t(5)", student(0.5))]:
        found = tg.panel.scan(long_frame(make, 100_000, 200), order=(1, 0, 0))
        for test in ("level", "variance"):
            counts = [(found[f"{test}_pvalue"] <= level).sum() for level in (1e-3, 1e-4, 1e-5)]
            detail = f"{counts[1]} below 0.0001, {counts[2]} below 0.00001"
            yield Figure(f"{name}, {test}", counts[0] / 100, most=1.3, detail=detail)
        found = tg.panel.scan(long_frame(make, 10_000, 200, 500), order=(1, 0, 0), tests="level")
        ids = found["unique_id"][found["level_qvalue"] <= 0.05]
        detail = f"{(ids < 500).sum()} true ones"
        yield Figure(f"{name}, false discoveries", (ids >= 500).mean(), most=0.07, detail=detail)


GROUPS = [monitor_size, monitor_delay, panel_size]
