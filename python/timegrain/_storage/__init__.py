"""Saving and loading, as JSON with a format version. docs/embedding.md describes the file."""

from __future__ import annotations

import hashlib
import json
import os
from typing import Any

from timegrain._arima import Arima
from timegrain._arima_fit import ArimaFit
from timegrain._checks import shown
from timegrain._errors import InputError, MissingExtraError
from timegrain._files import as_path, check_size, read_file, write_file
from timegrain._monitor import Monitor
from timegrain._storage.values import decode, encode

_VERSION = 1


def save(obj: Arima | ArimaFit | Monitor, path: str | os.PathLike[str]) -> None:
    """Write a model, a fit or a monitor to a JSON file, exactly. If that fails or is cut short,
    any earlier file is left as it was."""
    path = as_path(path)
    if not isinstance(obj, Arima | ArimaFit | Monitor):
        raise InputError(f"obj must be an Arima, an ArimaFit or a Monitor, not {shown(obj)}")
    content = encode(obj)
    head = {"format": "timegrain", "version": _VERSION, "sha256": _digest(content)}
    text = json.dumps(head | {"content": content}, allow_nan=False) + "\n"
    check_size(len(text), "the saved fit, unless you compact() it,")
    write_file(path, text.encode())


def load(path: str | os.PathLike[str]) -> Any:
    """The model, fit or monitor that :func:`save` wrote. No code in the file is run."""
    path = as_path(path)
    data = read_file(path)
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        if b'"timegrain"' in data[:100] or len(data) < 25:
            raise InputError(f"{path} is truncated or damaged; restore it from a copy") from None
        document = None
    if not isinstance(document, dict) or document.get("format") != "timegrain":
        raise InputError(f"{path} is not a file that timegrain.save wrote")
    if isinstance(version := document.get("version"), int) and version > _VERSION:
        raise InputError(
            f"{path} has format version {shown(version)}, which is newer than the {_VERSION} "
            "that this release reads; upgrade timegrain"
        )
    try:
        if version != _VERSION or document["sha256"] != _digest(document["content"]):
            raise InputError("its version or checksum is wrong")
        found = decode(document["content"])
        if not isinstance(found, Arima | ArimaFit | Monitor):
            raise InputError("it holds no model, fit or monitor")
    except MissingExtraError:
        raise
    except Exception as error:  # Whatever a damaged part makes its constructor raise.
        raise InputError(f"{path} is damaged ({error}); restore it from a copy") from error
    return found


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
