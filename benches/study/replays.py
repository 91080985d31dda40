"""Monitors replayed on real series."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import pandas as pd

import timegrain as tg
from benches.known_events import Case, Event, further_cases, textbook_cases
from benches.targets import Figure

ABRUPT = ("level", "spike", "jump", "volatility")
HORIZON = 100
# A history ends so many values before the earliest date that is fair to give its event.
LEAD = 5
# An alarm counts from that date until so many values after the latest fair one.
PATIENCE = 10


def alarm_positions(
    x: pd.Series, n_history: int, stop: int, horizon: int, outliers: str
) -> list[int]:
    """Those of the rows that raise an alarm, between the history and `stop`."""
    monitor = tg.Monitor(x[:n_history], horizon=horizon, outliers=outliers)
    later = enumerate(x[n_history:stop].items(), n_history)
    return [position for position, (time, value) in later if monitor.update(value, time=time)]


def miss(x: pd.Series, event: Event, outliers: str) -> str | None:
    """Why the event is not caught, or None if it is."""
    first = int(x.index.searchsorted(pd.Timestamp(event.first)))
    last = int(x.index.searchsorted(pd.Timestamp(event.last), side="right")) - 1
    n_history = max(first - LEAD, 0)
    try:
        positions = alarm_positions(x, n_history, last + PATIENCE, HORIZON, outliers)
    except tg.InputError:
        return f"{n_history} values of history"
    if any(position >= first for position in positions):
        return None
    return "an alarm before it" if positions else "no alarm"


def events_caught(name: str, cases: Iterable[Case], outliers: str, least: float) -> Figure:
    misses = {
        f"{case.name} {event.first[:4]}": miss(case.x, event, outliers)
        for case in cases
        for event in case.events
        if event.sort in ABRUPT
    }
    missed = [f"{event} ({cause})" for event, cause in misses.items() if cause]
    n_caught = len(misses) - len(missed)
    detail = f"{n_caught} of {len(misses)}. Missed: {'; '.join(missed) or 'none'}"
    return Figure(name, n_caught / len(misses), least=least, detail=detail)


def steady_alarms(name: str, cases: Iterable[Case], outliers: str) -> Figure:
    counts = {}
    for case in cases:
        if not case.events:
            n = len(case.x)
            counts[case.name] = len(alarm_positions(case.x, n // 2, n, n - n // 2, outliers))
    alarmed = [f"{series} ({count})" for series, count in counts.items() if count]
    detail = f"{len(alarmed)} of {len(counts)}. Alarms: {'; '.join(alarmed) or 'none'}"
    return Figure(name, len(alarmed) / len(counts), detail=detail)


def monitor_replays() -> Iterator[Figure]:
    """Monitors on the real series. For each abrupt event the history is all that lies over five
    values before it, the horizon is 100, and an alarm must come within ten values. A steady series
    is watched through its second half."""
    sets = {"First set": list(textbook_cases()), "Second set": list(further_cases())}
    for name, cases in sets.items():
        least = 0.8 if name == "First set" else -math.inf
        for outliers, setting in [("extreme", "defaults"), ("all", '`outliers="all"`')]:
            yield events_caught(f"{name}, {setting}: events caught", cases, outliers, least)
            yield steady_alarms(f"{name}, {setting}: steady series with an alarm", cases, outliers)


GROUPS = [monitor_replays]
