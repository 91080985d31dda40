"""Timing rivals side by side."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import TypeVar

from benches.aliases import Call
from benches.targets import Figure

# Even slow calls run this often. More rounds give a steadier minimum and take longer.
MIN_ROUNDS = 3

T = TypeVar("T")


def best_times(
    *calls: Call, seconds: float = 3.0, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Each call's shortest time. They take turns, so that a busy spell hits all alike."""
    best = [math.inf] * len(calls)
    rounds = 0
    deadline = time.perf_counter() + seconds
    while rounds < MIN_ROUNDS or time.perf_counter() < deadline:
        for i, call in enumerate(calls):
            start = clock()
            call()
            best[i] = min(best[i], clock() - start)
        rounds += 1
    return best


def once(call: Callable[[], T]) -> tuple[float, T]:
    """The time and the result of one call."""
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def duration(seconds: float) -> str:
    """A time as text, to three digits in a fitting unit."""
    if seconds >= 1:
        return f"{seconds:.3g} s"
    if seconds >= 1e-3:
        return f"{seconds / 1e-3:.3g} ms"
    return f"{seconds * 1e6:.3g} µs"


def against(first_time: float, second_time: float) -> str:
    return f"{duration(first_time)} against {duration(second_time)}"


def speedup(name: str, ours: Call, theirs: Call, least: float = -math.inf) -> Figure:
    """How many times faster `ours` runs than `theirs`."""
    our_time, their_time = best_times(ours, theirs)
    return Figure(name, their_time / our_time, least=least, detail=against(our_time, their_time))


def slowdown(name: str, larger: Call, smaller: Call, most: float) -> Figure:
    """How many times longer `larger` takes than `smaller`."""
    larger_time, smaller_time = best_times(larger, smaller)
    detail = against(larger_time, smaller_time)
    return Figure(name, larger_time / smaller_time, most=most, detail=detail)
