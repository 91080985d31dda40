"""A progress bar for long calls. The core reports to it whenever it looks for Ctrl-C."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from timegrain import _checks

_DELAY = 2.0
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} {unit}"


class _Bar:
    def __init__(self, title: str) -> None:
        self.title, self.start = title, time.monotonic()
        self.shown: Any = None
        self.before, self.total, self.unit = 0, 0, "simulated series"


_current: ContextVar[_Bar | None] = ContextVar("timegrain_progress", default=None)


@contextmanager
def showing(wanted: bool, title: str) -> Iterator[None]:
    """Show a bar on standard error once the block has run for two seconds. Inside another such
    block, only the title changes."""
    wanted, outer = _checks.flag("progress", wanted), _current.get()
    if outer is not None:
        outer.title = title
    if outer is not None or not wanted:
        yield
        return
    bar = _Bar(title)
    token = _current.set(bar)
    try:
        yield
    finally:
        _current.reset(token)
        if bar.shown is not None:
            bar.shown.close()


def place(before: int, total: int, unit: str) -> None:
    """What the core reports next is part of a longer job, of which so much is done."""
    if (bar := _current.get()) is not None:
        bar.before, bar.total, bar.unit = before, total, unit


def report(done: int, planned: int) -> None:
    bar = _current.get()
    if bar is None or time.monotonic() - bar.start < _DELAY:
        return
    if bar.shown is None:
        from tqdm import tqdm

        bar.shown = tqdm(total=1, leave=False, bar_format=_FORMAT)
    bar.shown.n, bar.shown.total = bar.before + done, bar.total or max(planned, 1)
    bar.shown.unit = bar.unit
    bar.shown.set_description_str(bar.title)
