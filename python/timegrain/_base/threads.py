"""How many threads a call may use."""

from timegrain import _core
from timegrain._base import checks

_MOST_THREADS = 4096
_DEFAULT = 0  # The core's sign that the number is yet to be chosen.


def set_threads(n: int | None) -> None:
    """Set the number of threads that each call may use. Results do not depend on it.

    Parameters
    ----------
    n : int or None
        From 1 to 4,096. ``None`` restores the default: ``TIMEGRAIN_NUM_THREADS`` if it is set, or
        else the cores that this process may use.

    Examples
    --------
    >>> tg.set_threads(1)
    >>> tg.set_threads(None)
    """
    _core.set_threads(_DEFAULT if n is None else checks.integer("n", n, 1, _MOST_THREADS))
