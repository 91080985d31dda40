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
# Linux follows no longer chain of links.
_MOST_LINKS = 40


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
    """A crash or a power cut leaves the old file or the new one. Links are followed.

    The new file has the old one's permissions and, as far as this user may give them, its owner
    and group.
    """
    try:
        descriptor = _descriptor_named(path)
        earlier = os.stat(path) if os.path.exists(path) else None
        if descriptor is not None:
            # Opening it anew would empty a file to which the shell appends.
            with open(descriptor, "wb", closefd=False) as file:
                file.write(content)
        elif earlier is None or (stat.S_ISREG(earlier.st_mode) and os.access(path, os.W_OK)):
            _replace(os.path.realpath(path), content, earlier)
        else:
            # A pipe or a device must not be replaced, and a folder or a read-only file refuses.
            with open(path, "wb") as file:
                file.write(content)
    except OSError as error:
        raise _failure("write", path, error) from None


def _descriptor_named(path: str) -> int | None:
    """The open file of this process to which a path such as /dev/stdout leads, if it does."""
    own_folders = {os.path.realpath("/dev/fd"), f"/proc/{os.getpid()}/fd"}
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(os.path.abspath(path))
        if name.isdecimal() and os.path.realpath(folder) in own_folders and os.path.exists(path):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.realpath(folder), os.readlink(path))
    return None


def _replace(target: str, content: bytes, earlier: os.stat_result | None) -> None:
    folder = os.path.dirname(target)
    draft = os.path.join(folder, f".timegrain-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if earlier is not None:
                _copy_ownership(earlier, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
    _sync_folder(folder)


def _copy_ownership(earlier: os.stat_result, path: str) -> None:
    if hasattr(os, "chown"):
        # Any member may set the group, but only root the owner, so each is tried apart.
        with contextlib.suppress(OSError):
            os.chown(path, -1, earlier.st_gid)
        with contextlib.suppress(OSError):
            os.chown(path, earlier.st_uid, -1)
    os.chmod(path, stat.S_IMODE(earlier.st_mode))


def _sync_folder(folder: str) -> None:
    """The new name is on disk only after this. Windows and some file systems cannot do it."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
