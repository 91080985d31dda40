"""Monitors and panels, at alpha 0.05."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

import timegrain as tg
from benches.aliases import Floats
from benches.study.series import (
    AIRLINE,
    EVERYDAY,
    UNCHANGED,
    Maker,
    Process,
    days_with_holidays,
    from_model,
    student,
    trending,
)
from benches.targets import Figure

# The values that a monitor learns from, before it starts to watch.
HISTORY = 100
# Days with a yearly season get three years.
DAYS_OF_HISTORY = 1096
HORIZONS = (50, 500, 5000)
N_OF_EACH_FAMILY = 400
HORIZON = 500
# The position of the change in `monitor_delay`, and the values that follow it.
CHANGE_POSITION = HISTORY + 50
VALUES_AFTER_CHANGE = 150

Order = tuple[int, int, int]
AR1_ORDER = (1, 0, 0)


def first_alarm(
    x: Floats, seed: int, horizon: int, order: Order | None, period: int | None = None
) -> tg.Alarm | None:
    monitor = tg.Monitor(x[:HISTORY], horizon=horizon, rng=seed, order=order, period=period)
    for value in x[HISTORY:].tolist():
        alarm = monitor.update(value)
        if alarm is not None:
            return alarm
    return None


def false_alarms(
    make: Maker, horizon: int, order: Order | None, period: int | None = None
) -> float:
    """The share of 1,000 unchanged series with an alarm within the horizon."""
    raised = []
    for seed in range(1000):
        x = make(np.random.default_rng([seed, 7]), HISTORY + horizon)
        raised.append(first_alarm(x, seed, horizon, order, period) is not None)
    return np.mean(raised)


def monitor_size() -> Iterator[Figure]:
    """Monitors with 100 values of history: the share of 1,000 unchanged series
    with an alarm within a horizon of 500. The detail is with the order given, and selected."""
    makers = {f"AR(1) {ar}": from_model(tg.Arima([ar])) for ar in (0, 0.5, 0.8)}
    makers["Student-t(5), AR(1) 0.5"] = student(0.5)
    for name, make in makers.items():
        given = false_alarms(make, HORIZON, order=AR1_ORDER)
        selected = false_alarms(make, HORIZON, order=None)
        yield Figure(name, max(given, selected), most=0.065, detail=f"{given:.3f}, {selected:.3f}")
    share = false_alarms(makers["AR(1) 0.8"], horizon=50, order=AR1_ORDER)
    yield Figure("AR(1) 0.8, horizon 50", share, most=0.065)
    share = false_alarms(makers["AR(1) 0.8"], horizon=5000, order=AR1_ORDER)
    yield Figure("AR(1) 0.8, horizon 5,000", share, most=0.065)
    share = false_alarms(from_model(AIRLINE), HORIZON, order=None, period=12)
    yield Figure("Airline model, `period=12`", share, most=0.065)


def family_alarms(process: Process, horizon: int) -> float:
    """The share of unchanged series with an alarm. A family with a period has monthly dates."""
    n_history = DAYS_OF_HISTORY if process.make is days_with_holidays else HISTORY
    raised = []
    for seed in range(N_OF_EACH_FAMILY):
        x = process.make(np.random.default_rng([seed, horizon]), n_history + horizon)
        history = x[:n_history]
        if process.period:
            history = pd.Series(history, pd.date_range("1990", periods=n_history, freq="MS"))
        monitor = tg.Monitor(history, horizon=horizon, rng=seed)
        raised.append(any(map(monitor.update, np.asarray(x)[n_history:].tolist())))
    return np.mean(raised)


def monitor_families() -> Iterator[Figure]:
    """Monitors with nothing specified but the horizon: the share of 400 unchanged series with an
    alarm. The history has 100 values, or three years of days. The worst horizon counts; the detail
    is for 50, 500 and 5,000."""
    families = UNCHANGED | EVERYDAY | {"Trend of 3σ in all, AR(1) 0.5": Process(trending(3))}
    for name, process in families.items():
        shares = [family_alarms(process, horizon) for horizon in HORIZONS]
        yield Figure(name, max(shares), most=0.07, detail=", ".join(f"{x:.3f}" for x in shares))


def first_alarms(
    ar: float, shift: float = 0, ratio: float = 1, order: Order | None = AR1_ORDER
) -> list[tg.Alarm | None]:
    """The first alarm in each of 500 series whose level shifts, or whose deviation is scaled."""
    alarms = []
    for seed in range(500):
        x = tg.Arima([ar]).simulate(CHANGE_POSITION + VALUES_AFTER_CHANGE, rng=seed)
        x[CHANGE_POSITION:] = x[CHANGE_POSITION:] * ratio + shift / (1 - ar)
        alarms.append(first_alarm(x, seed, HORIZON, order))
    return alarms


def share_caught(
    name: str, alarms: list[tg.Alarm | None], kind: str, least: float = -math.inf
) -> Figure:
    """An alarm before the change is false, and does not count as catching it."""
    caught = [alarm for alarm in alarms if alarm and alarm.detected_at >= CHANGE_POSITION]
    delays = [alarm.detected_at - CHANGE_POSITION for alarm in caught]
    median, top_decile = np.percentile(delays, [50, 90])
    right_kind = np.mean([alarm.kind == kind for alarm in caught])
    detail = f"delay {median:.0f}, 90% within {top_decile:.0f}; kind right in {right_kind:.0%}"
    return Figure(name, len(caught) / len(alarms), least=least, detail=detail)


def monitor_delay() -> Iterator[Figure]:
    """The same AR(1) monitors, with a change 50 values after the history: the share of 500 series
    in which it is caught within 150 values. A shift is in units of σ / (1 − ar)."""
    for shift in (1, 2):
        for ar in (0, 0.5, 0.8):
            alarms = first_alarms(ar, shift=shift)
            yield share_caught(f"ar = {ar}, shift {shift}", alarms, "level", least=0.9)
    for ratio in (2, 0.5):
        alarms = first_alarms(0.5, ratio=ratio)
        yield share_caught(f"ar = 0.5, deviation times {ratio}", alarms, "variance")


def monitor_delay_selected() -> Iterator[Figure]:
    """The same with the order selected, so that a trend or a random walk may explain a shift."""
    for shift in (1, 2):
        for ar in (0, 0.5, 0.8):
            alarms = first_alarms(ar, shift=shift, order=None)
            yield share_caught(f"ar = {ar}, shift {shift}", alarms, "level")
    for ratio in (2, 0.5):
        alarms = first_alarms(0.5, ratio=ratio, order=None)
        yield share_caught(f"ar = 0.5, deviation times {ratio}", alarms, "variance")


def long_frame(make: Maker, count: int, n: int, n_changed: int = 0) -> pd.DataFrame:
    """A panel of `count` series, of which the first `n_changed` shift by 2 at mid-sample."""
    rng = np.random.default_rng(0)
    table = np.array([make(rng, n) for _ in range(count)])
    table[:n_changed, n // 2 :] += 2
    ids = np.repeat(np.arange(count), n)
    times = np.tile(np.arange(n), count)
    return pd.DataFrame({"unique_id": ids, "ds": times, "y": table.ravel()}, copy=False)


def small_pvalues(name: str, make: Maker) -> Iterator[Figure]:
    """For each test, how many unchanged series have a tiny p-value, over the number expected."""
    scan = tg.panel.scan(long_frame(make, 100_000, 200), order=AR1_ORDER)
    for test in ("level", "variance"):
        below = {level: (scan[f"{test}_pvalue"] <= level).sum() for level in (1e-3, 1e-4, 1e-5)}
        detail = f"{below[1e-4]} below 0.0001, {below[1e-5]} below 0.00001"
        yield Figure(f"{name}, {test}", below[1e-3] / 100, most=1.3, detail=detail)


def false_discoveries(name: str, make: Maker) -> Figure:
    n_changed = 500
    scan = tg.panel.scan(long_frame(make, 10_000, 200, n_changed), order=AR1_ORDER, tests="level")
    discovered = scan["unique_id"][scan["level_qvalue"] <= 0.05]
    false_share = (discovered >= n_changed).mean()
    detail = f"{(discovered < n_changed).sum()} true ones"
    return Figure(f"{name}, false discoveries", false_share, most=0.07, detail=detail)


def panel_size() -> Iterator[Figure]:
    """Panels of AR(1) 0.5 series of 200 values, order given. For 100,000 unchanged ones: the
    p-values below 0.001, over the 100 expected. For 10,000 of which 500 shift by 2: the share of
    false discoveries."""
    makers = {"Gaussian": from_model(tg.Arima([0.5])), "Student-t(5)": student(0.5)}
    for name, make in makers.items():
        yield from small_pvalues(name, make)
        yield false_discoveries(name, make)


def flagged_series(make: Maker, n_changed: int) -> pd.Series:
    """The ids that get a lasting change, in a monthly panel of 2,000 series of 120 values."""
    frame = long_frame(make, 2000, 120)
    frame["y"] += 4 * ((frame["unique_id"] < n_changed) & (frame["ds"] >= 60))
    months = pd.date_range("2010", periods=120, freq="MS")
    found = tg.panel.find_shifts(frame.assign(ds=months[frame["ds"]]))
    return found["unique_id"][found["kind"].isin(["level", "trend", "variance"])].drop_duplicates()


def panel_flags() -> Iterator[Figure]:
    """`panel.find_shifts` on 2,000 monthly series of 120 values, of which 200 shift by four
    innovations at mid-sample: the share of false ones among those that get a lasting change."""
    names = ["White noise", "ARMA(1,1), 0.8 and −0.4", "Airline model", "Student-t(5), AR(1) 0.5"]
    for name in names:
        flagged = flagged_series(UNCHANGED[name].make, n_changed=200)
        n_false = int((flagged >= 200).sum())
        n_unchanged = len(flagged_series(UNCHANGED[name].make, n_changed=0))
        detail = f"{len(flagged) - n_false} true, {n_false} false; {n_unchanged} if none shifts"
        yield Figure(name, n_false / max(len(flagged), 1), most=0.07, detail=detail)


GROUPS = [
    monitor_families,
    monitor_size,
    monitor_delay,
    monitor_delay_selected,
    panel_size,
    panel_flags,
]
