"""A progress bar for long calls. The core reports to it whenever it looks for Ctrl-C."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from timegrain._base import checks

if TYPE_CHECKING:
    from tqdm import tqdm

# Seconds before a bar appears, so that quick calls stay silent.
_DELAY = 2.0
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} {unit}"


@dataclass
class _Progress:
    title: str
    started: float = field(default_factory=time.monotonic)
    bar: tqdm | None = None
    done_earlier: int = 0
    """The work that was done before the core's present call."""
    total: int = 0
    """The work of the whole job, or 0 if only the core knows it."""
    unit: str = "simulated series"


_current: ContextVar[_Progress | None] = ContextVar("timegrain_progress", default=None)


@contextmanager
def showing(wanted: bool, title: str) -> Iterator[None]:
    """Show a bar on standard error once the block has run for two seconds.

    Inside another such block, only the title changes.
    """
    wanted = checks.flag("progress", wanted)
    outer = _current.get()
    if outer is not None:
        outer.title = title
    if outer is not None or not wanted:
        yield
        return
    progress = _Progress(title)
    token = _current.set(progress)
    try:
        yield
    finally:
        _current.reset(token)
        if progress.bar is not None:
            progress.bar.close()


@contextmanager
def paused() -> Iterator[None]:
    """Leave the bar as it is during work that its total does not count."""
    token = _current.set(None)
    try:
        yield
    finally:
        _current.reset(token)


def start_part(done_earlier: int, total: int, unit: str) -> None:
    """What the core reports next is part of a longer job, of which so much is done."""
    progress = _current.get()
    if progress is not None:
        progress.done_earlier = done_earlier
        progress.total = total
        progress.unit = unit


def report(done: int, planned: int) -> None:
    """Called by the core, with the work of its present call."""
    progress = _current.get()
    if progress is None or time.monotonic() - progress.started < _DELAY:
        return
    if progress.bar is None:
        from tqdm import tqdm

        progress.bar = tqdm(total=1, leave=False, bar_format=_FORMAT)
    progress.bar.n = progress.done_earlier + done
    progress.bar.total = progress.total or max(planned, 1)
    progress.bar.unit = progress.unit
    progress.bar.set_description_str(progress.title)
