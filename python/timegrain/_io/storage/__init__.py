"""Saving and loading, as JSON with a format version. docs/embedding.md describes the file."""

from __future__ import annotations

import hashlib
import json
import os
from typing import TYPE_CHECKING

from timegrain._arima.fitted import ArimaFit
from timegrain._arima.model import Arima
from timegrain._base.checks import quoted
from timegrain._base.errors import InputError, MissingExtraError
from timegrain._base.formats import FORMAT_VERSION
from timegrain._changes.monitor import Monitor
from timegrain._forecasting.forecaster import Forecaster
from timegrain._io.files import as_path, check_size, read_file, write_file
from timegrain._io.storage.values import decode, encode

if TYPE_CHECKING:
    from timegrain._base.results import JsonObject, JsonValue

# A file names its format within so many bytes, and one cut shorter than that name is truncated.
_HEAD = 100
_SHORTEST_HEAD = 25


def save(obj: Arima | ArimaFit | Forecaster | Monitor, path: str | os.PathLike[str]) -> None:
    """Write a model, a fit, a forecaster or a monitor to a JSON file, exact to the last bit.

    Parameters
    ----------
    obj : Arima, ArimaFit, Forecaster or Monitor
        A fit is saved with its series, unless it has been compacted, and a forecaster until its
        first update.
    path : str or path
        The file is replaced in one step. If that fails or is cut short, any earlier file is left
        as it was.

    Examples
    --------
    >>> import os, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     tg.save(tg.Arima(ar=[0.5]), os.path.join(folder, "model.json"))
    ...     os.listdir(folder)
    ['model.json']
    """
    path = as_path(path)
    if not isinstance(obj, Arima | ArimaFit | Forecaster | Monitor):
        raise InputError(
            f"obj must be an Arima, an ArimaFit, a Forecaster or a Monitor, not {quoted(obj)}"
        )
    content = encode(obj)
    document = {
        "format": "timegrain",
        "version": FORMAT_VERSION,
        "sha256": _digest(content),
        "content": content,
    }
    text = json.dumps(document, allow_nan=False) + "\n"
    check_size(len(text), "the saved fit, unless you compact() it,")
    write_file(path, text.encode())


def load(path: str | os.PathLike[str]) -> Arima | ArimaFit | Forecaster | Monitor:
    """Read a file that `save` wrote, in this release or an earlier one. No code in it is run.

    Parameters
    ----------
    path : str or path
        A truncated, altered, foreign or newer file raises `InputError`, and an absent one is a
        `FileNotFoundError` too.

    Returns
    -------
    Arima, ArimaFit, Forecaster or Monitor
        Whichever was saved. A fit whose series had an index needs pandas.

    Examples
    --------
    >>> import os, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     tg.save(tg.Arima(ar=[0.5]), os.path.join(folder, "model.json"))
    ...     tg.load(os.path.join(folder, "model.json"))
    Arima(ar=(0.5,), sigma2=1)
    """
    path = as_path(path)
    document = _read_document(path)
    version = document.get("version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {quoted(version)}, which is newer than the "
            f"{FORMAT_VERSION} that this release reads; upgrade timegrain"
        )
    try:
        known = version in range(1, FORMAT_VERSION + 1)
        if not known or document["sha256"] != _digest(document["content"]):
            raise InputError("its version or checksum is wrong")
        loaded = decode(document["content"], int(document["version"]))
        if not isinstance(loaded, Arima | ArimaFit | Forecaster | Monitor):
            raise InputError("it holds no model, fit, forecaster or monitor")
    except (MissingExtraError, MemoryError):
        raise
    except Exception as error:  # Whatever a damaged part makes its constructor raise.
        raise InputError(f"{path} is damaged ({error}); restore it from a copy") from error
    return loaded


def _read_document(path: str) -> JsonObject:
    data = read_file(path)
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        if b'"timegrain"' in data[:_HEAD] or len(data) < _SHORTEST_HEAD:
            raise InputError(f"{path} is truncated or damaged; restore it from a copy") from None
        document = None
    if not isinstance(document, dict) or document.get("format") != "timegrain":
        raise InputError(f"{path} is not a file that timegrain.save wrote")
    return document


def _digest(content: JsonValue) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
