"""Answers for the private modules that the first release's pickles name, which are gone.

`pickle` imports the module of each class that it meets. Python asks this finder last, and so only
about modules that do not exist. `formats` says which those are, and what they held.
"""

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType


class _Finder:
    """Both finds and loads such a module."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith("timegrain."):
            return None
        from timegrain._base.formats import released_classes

        return ModuleSpec(name, self) if released_classes(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        from timegrain._base.formats import released_classes
        from timegrain._base.stored import class_of

        for name, tag in released_classes(module.__name__).items():
            setattr(module, name, class_of(tag))


def install() -> None:
    """Let Python find those modules from now on."""
    sys.meta_path.append(_Finder())
