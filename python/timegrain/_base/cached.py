"""A cached property that takes no lock."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    cached_property = functools.cached_property  # noqa: TID251
else:

    class cached_property(functools.cached_property):  # noqa: TID251
        """As in Python 3.12. In 3.11 all the instances of a class share one lock, so threads wait
        for each other, and a child that is forked while it is held waits for ever."""

        def __get__(self, instance: object, owner: type | None = None) -> object:
            if instance is None:
                return self
            # Two threads may both compute it, and both then return the one that was kept.
            return vars(instance).setdefault(self.attrname, self.func(instance))
