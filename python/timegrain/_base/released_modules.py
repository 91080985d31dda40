"""Answers for the private modules that the first release's pickles name, which are gone.

`pickle` imports the module of each class that it meets. Python asks this finder last, and so only
about modules that do not exist. `formats` says which those are, and what they held. For any
other that stands where statsmodels has one, it says that timegrain lacks it.
"""

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

from timegrain._base.lacking import refuse_lacking_module

_PACKAGE = "timegrain."


class _Finder:
    """Both finds and loads such a module."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(_PACKAGE):
            return None
        if not _released_names(name):
            refuse_lacking_module(name)
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        from timegrain._base.stored import object_at

        for name, path in _released_names(module.__name__).items():
            setattr(module, name, object_at(path))


def _released_names(module: str) -> dict[str, str]:
    # The table is loaded only when it is needed, which keeps `import timegrain` quick.
    from timegrain._base.formats import released_names

    return released_names(module.removeprefix(_PACKAGE))


def install() -> None:
    """Let Python find those modules from now on."""
    sys.meta_path.append(_Finder())
