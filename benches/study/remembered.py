"""The answers of slow peers, kept on disk so that a study that is run again computes only ours."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import ParamSpec, TypeVar

from joblib import Memory

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


def remembered(function: Callable[Arguments, Answer], peer: str) -> Callable[Arguments, Answer]:
    """The function, computed again only for other arguments, source or version of the peer."""
    folder = Path(sys.prefix, "answers", f"{peer}-{version(peer)}")
    return Memory(folder, verbose=0).cache(function)
