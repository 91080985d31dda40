"""Names that load their module when first used, so that importing costs next to nothing."""

import sys
from importlib import import_module
from types import FunctionType

from timegrain._base.lacking import lacking_name


class LazyNames:
    """The `__all__`, `__getattr__` and `__dir__` of a module that only passes names on.

    A stub beside that module says the same to type checkers.

    Parameters
    ----------
    namespace
        The module's globals.
    sources
        For each module below `timegrain`, the names that it supplies, with spaces between.
    modules
        The path below `timegrain` of each name that is itself a module.
    """

    def __init__(
        self, namespace: dict[str, object], sources: dict[str, str], modules: dict[str, str]
    ) -> None:
        self._namespace = namespace
        self._modules = modules
        self._homes = {name: home for home, names in sources.items() for name in names.split()}

    def public(self) -> list[str]:
        """The names for `__all__`."""
        names = [*self._homes, *self._modules]
        return sorted(name for name in names if name.endswith("__") or not name.startswith("_"))

    def load(self, name: str) -> object:
        """Import a name, and keep it for the next time."""
        if name in self._homes:
            value = getattr(import_module(f"timegrain.{self._homes[name]}"), name)
            if isinstance(value, FunctionType) and self._namespace["__name__"] == "timegrain":
                # A pickle of the function then names its public path, which will not move.
                value.__module__ = "timegrain"
        elif name in self._modules:
            value = import_module(f"timegrain.{self._modules[name]}")
        else:
            module = self._namespace["__name__"]
            if module != "timegrain":
                raise lacking_name(str(module), name, sys._getframe(1))
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return self._namespace.setdefault(name, value)

    def listing(self) -> list[str]:
        """The names for `dir`, loaded or not."""
        return sorted({*self._namespace, *self.public()})
