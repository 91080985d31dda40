"""Reading files within a limit, and writing them whole or not at all."""

from __future__ import annotations

import contextlib
import os
import stat
from typing import Any, BinaryIO

from timegrain._checks import shown
from timegrain._errors import InputError

LARGEST_FILE = 1 << 30


class FileError(InputError, OSError):
    """A file cannot be read or written."""


class AbsentFileError(FileError, FileNotFoundError):
    """A file or its folder does not exist."""


def as_path(path: Any) -> str:
    if not isinstance(path, str | bytes | os.PathLike) or "\0" in (text := os.fsdecode(path)):
        raise InputError(f"path must be the name of a file, not {shown(path)}")
    return text


def _failure(action: str, path: str, error: OSError) -> FileError:
    kind = AbsentFileError if isinstance(error, FileNotFoundError) else FileError
    return kind(f"cannot {action} {path}: {error.strerror or error}")


def read_file(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, path)
            return read_stream(file, path)
    except FileError:
        raise
    except OSError as error:
        raise _failure("read", path, error) from None


def read_stream(file: BinaryIO, name: str) -> bytes:
    chunks, size = [], 0
    while chunk := file.read(1 << 20):
        check_size(size := size + len(chunk), name)
        chunks.append(chunk)
    return b"".join(chunks)


def check_size(size: int, name: str) -> None:
    if size > LARGEST_FILE:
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
