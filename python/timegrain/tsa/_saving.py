"""Keeping results in a file, as a pickle."""

from __future__ import annotations

import pickle
from os import PathLike
from typing import Any, BinaryIO, TypeAlias

from timegrain.tsa._errors import require_default

File: TypeAlias = "str | PathLike[str] | BinaryIO"


def load_pickle(fname: File) -> Any:
    """Read results that their `save` wrote. A pickle can run code, so load only what you trust.

    Parameters
    ----------
    fname
        A path, or a file that is open for reading bytes.

    Returns
    -------
    object
        What was saved.

    Examples
    --------
    >>> import timegrain.api as sm
    >>> sm.tsa.AutoReg([1, 3, 2, 5, 3, 6, 4], 1).fit().save("fit.pickle")
    >>> sm.load("fit.pickle").nobs
    6
    """
    from timegrain._io.files import as_path, read_file

    return pickle.loads(fname.read() if hasattr(fname, "read") else read_file(as_path(fname)))


load = load_pickle


class Saveable:
    """The base of results that can be kept in a file."""

    def save(self, fname: File, remove_data: bool = False) -> None:
        """Write the results, with their model and its data, as a pickle.

        Parameters
        ----------
        fname
            A path, or a file that is open for writing bytes. A path is written whole or not at all.
        remove_data
            Not supported: anything but False raises `NotImplementedError`.
        """
        from timegrain._io.files import as_path, write_file

        require_default("remove_data", remove_data, False)
        if hasattr(fname, "write"):
            fname.write(pickle.dumps(self))
        else:
            write_file(as_path(fname), pickle.dumps(self))

    @classmethod
    def load(cls, fname: File) -> Any:
        """Read results that `save` wrote. A pickle can run code, so load only what you trust.

        Parameters
        ----------
        fname
            A path, or a file that is open for reading bytes.
        """
        return load_pickle(fname)
