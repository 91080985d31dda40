"""Timing rivals side by side."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any

from benches.targets import Figure


def best_times(*calls: Callable[[], object], seconds: float = 3.0) -> list[float]:
    """Each call's shortest time. They take turns, so that a busy spell hits all alike."""
    best, rounds, end = [math.inf] * len(calls), 0, time.perf_counter() + seconds
    while rounds < 3 or time.perf_counter() < end:
        for i, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[i] = min(best[i], time.perf_counter() - start)
        rounds += 1
    return best


def once(call: Callable[[], Any]) -> tuple[float, Any]:
    """The time and the result of one call."""
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def speedup(
    name: str, ours: Callable[[], object], theirs: Callable[[], object], least: float = -math.inf
) -> Figure:
    mine, other = best_times(ours, theirs)
    return Figure(name, other / mine, least, detail=f"{duration(mine)} against {duration(other)}")


def slowdown(
    name: str, larger: Callable[[], object], smaller: Callable[[], object], most: float
) -> Figure:
    slow, fast = best_times(larger, smaller)
    return Figure(name, slow / fast, most=most, detail=f"{duration(slow)} against {duration(fast)}")
