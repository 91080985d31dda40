"""Names that load their module when first used, so that importing costs next to nothing."""

from collections.abc import Callable
from importlib import import_module


def exports(
    namespace: dict[str, object], sources: dict[str, str], modules: dict[str, str]
) -> tuple[list[str], Callable[[str], object], Callable[[], list[str]]]:
    """A module's `__all__`, `__getattr__` and `__dir__`.

    `sources` lists the names that each module of the package supplies, and `modules` gives the
    path of each name that is itself a module. A stub beside it says the same to type checkers.
    """
    homes = {name: module for module, names in sources.items() for name in names.split()}

    def load(name: str) -> object:
        if name not in homes and name not in modules:
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        module = import_module(f"timegrain.{homes.get(name) or modules[name]}")
        return namespace.setdefault(name, getattr(module, name) if name in homes else module)

    names = sorted([*homes, *modules])
    return names, load, lambda: sorted({*namespace, *names})
