"""Saying by name what of statsmodels timegrain lacks, when a program asks for it."""

import sys
from types import FrameType

# The packages that stand in for statsmodels' own, and those of its others that programs import.
_PARTLY_COVERED = ("tsa", "graphics", "stats", "tools", "regression", "iolib")
_NOT_COVERED = (
    *("base", "compat", "datasets", "discrete", "distributions", "duration", "formula", "gam"),
    *("genmod", "imputation", "multivariate", "nonparametric", "robust", "sandbox"),
)


def _message(path: str) -> str:
    original = path.replace("timegrain", "statsmodels", 1)
    return f"timegrain lacks {path}; if statsmodels has it, keep importing {original}"


def lacking_name(module: str, name: str, caller: FrameType) -> Exception:
    """The error for a name that a module lacks.

    An import would replace the message of an `AttributeError`, so it gets an `ImportError`.
    """
    from opcode import opmap

    if caller.f_code.co_code[caller.f_lasti] == opmap["IMPORT_FROM"]:
        return ImportError(_message(f"{module}.{name}"), name=module)
    return AttributeError(_message(f"{module}.{name}"))


def missing_names(namespace: dict[str, object]) -> None:
    """Make the module with these globals explain any name that it lacks."""

    def refuse(name: str) -> object:
        raise lacking_name(str(namespace["__name__"]), name, sys._getframe(1))

    namespace["__getattr__"] = refuse


def refuse_lacking_module(name: str) -> None:
    """Raise if a module that was not found would have stood in for one of statsmodels."""
    _, package, *inner = name.split(".")
    if package in (_PARTLY_COVERED if inner else _NOT_COVERED):
        raise ModuleNotFoundError(_message(name), name=name)
