"""How many threads a call may use."""

from timegrain import _checks, _core


def set_threads(n: int | None) -> None:
    """Set the number of threads that each call may use. Results do not depend on it.

    ``None`` restores the default: ``TIMEGRAIN_NUM_THREADS`` if it is set, or else the cores
    that this process may use.
    """
    _core.set_threads(0 if n is None else _checks.integer("n", n, 1, 4096))
