"""Reading files within a limit, and writing them whole or not at all."""

from __future__ import annotations

import contextlib
import os
import stat
from typing import BinaryIO

from timegrain._base.checks import quoted
from timegrain._base.errors import AbsentFileError, FileError, InputError

_LARGEST_FILE = 1 << 30
_CHUNK = 1 << 20


def as_path(path: object) -> str:
    """Check the argument `path`."""
    text = os.fsdecode(path) if isinstance(path, str | bytes | os.PathLike) else None
    if text is None or "\0" in text:
        raise InputError(f"path must be the name of a file, not {quoted(path)}")
    return text


def _failure(action: str, path: str, error: OSError) -> FileError:
    kind = AbsentFileError if isinstance(error, FileNotFoundError) else FileError
    return kind(f"cannot {action} {path}: {error.strerror or error}")


def read_file(path: str) -> bytes:
    """All of a file that is within the limit."""
    try:
        with open(path, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, path)
            return read_stream(file, path)
    except FileError:
        raise
    except OSError as error:
        raise _failure("read", path, error) from None


def read_stream(file: BinaryIO, name: str) -> bytes:
    """All of a stream. It stops as soon as that passes the limit."""
    chunks = []
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        check_size(size, name)
        chunks.append(chunk)
    return b"".join(chunks)


def check_size(size: int, name: str) -> None:
    """Refuse so many bytes, if they are over the limit."""
    if size > _LARGEST_FILE:
        raise FileError(f"{name} is larger than 1 GiB, which is the limit")


def write_file(path: str, content: bytes) -> None:
    """A crash leaves the old file or the new one. Links are followed, and permissions kept."""
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".timegrain-{os.urandom(8).hex()}.tmp")
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is not None and not (stat.S_ISREG(mode) and os.access(path, os.W_OK)):
            # A pipe or a device must not be replaced, and a folder or a read-only file refuses.
            with open(path, "wb") as file:
                file.write(content)
            return
        with open(draft, "xb") as file:
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise _failure("write", path, error) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
