"""`find_shifts`, with its defaults, on real series whose events are known."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import pandas as pd

import timegrain as tg
from benches.known_events import Case, Event, further_cases, textbook_cases
from benches.targets import Figure

# The kinds of change that count as finding each sort of event.
ACCEPTED = {
    "level": {"level"},
    "spike": {"spike"},
    "jump": {"level", "spike"},
    "volatility": {"variance"},
    "turn": {"level", "trend"},
}
# With more lasting changes or phases than this, a series scores nothing.
MOST_CHANGES = 8


def lasting_kinds(found: tg.ShiftSet) -> list[str]:
    return [shift.kind for shift in found if shift.kind != "spike"]


def is_found(event: Event, found: tg.ShiftSet) -> bool:
    """A turn may also be the start of a phase."""
    if max(len(lasting_kinds(found)), len(found.phases)) > MOST_CHANGES:
        return False
    dates = [shift.label for shift in found if shift.kind in ACCEPTED[event.sort]]
    if event.sort == "turn":
        dates += [phase.label for phase in found.phases[1:]]
    return any(pd.Timestamp(event.first) <= date <= pd.Timestamp(event.last) for date in dates)


def is_left_alone(found: tg.ShiftSet) -> bool:
    return lasting_kinds(found) in ([], ["variance"])


def tally(name: str, outcomes: list[tuple[str, bool]], least: float) -> Figure:
    missed = [label for label, is_right in outcomes if not is_right]
    detail = f"not {'; '.join(missed)}" if missed else ""
    return Figure(f"{name}, of {len(outcomes)}", len(outcomes) - len(missed), least, detail=detail)


def tallies(
    name: str, cases: Iterable[Case], least_events: float, least_steady: float
) -> Iterator[Figure]:
    events = []
    steady = []
    for case in cases:
        found = tg.find_shifts(case.x)
        events += [(case.name, is_found(event, found)) for event in case.events]
        if not case.events:
            steady.append((case.name, is_left_alone(found)))
    yield tally(f"{name}: events", events, least_events)
    yield tally(f"{name}: steady series", steady, least_steady)


def known_events() -> Iterator[Figure]:
    """`find_shifts` on real series: the model-labelled events that it finds at a fair date, and
    the steady series in which it reports no change of level or trend and at most one of variance.
    The search was designed on the first set, and checked on the second as it was written."""
    yield from tallies("First set", textbook_cases(), least_events=20, least_steady=5)
    no_target = float("-inf")
    yield from tallies("Second set", further_cases(), no_target, no_target)


GROUPS = [known_events]
