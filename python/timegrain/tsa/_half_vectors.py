"""Matrices as vectors, and the matrices that turn one such vector into another."""

from __future__ import annotations

import math

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._types import ArrayLike


def vec(mat: ArrayLike) -> Floats:
    """The columns of a matrix, one after another.

    Parameters
    ----------
    mat
        The matrix.

    Returns
    -------
    ndarray
        Its entries, by column.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import vec
    >>> vec([[1, 2], [3, 4]])
    array([1., 3., 2., 4.])
    """
    return _input.matrix(mat, "mat", allow_nan=True).T.flatten()


def vech(mat: ArrayLike) -> Floats:
    """The lower triangle of a square matrix, column by column.

    Parameters
    ----------
    mat
        The matrix.

    Returns
    -------
    ndarray
        Its entries on and below the diagonal.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import vech
    >>> vech([[1, 2], [3, 4]])
    array([1., 3., 4.])
    """
    matrix = _input.matrix(mat, "mat", allow_nan=True)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"mat must be square, but has shape {matrix.shape}")
    return matrix.T[np.triu_indices(len(matrix))]


def unvec(v: ArrayLike) -> Floats:
    """The square matrix whose columns follow one another in a vector.

    Parameters
    ----------
    v
        The vector.

    Returns
    -------
    ndarray
        The matrix.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import unvec
    >>> unvec([1, 3, 2, 4]).tolist()
    [[1.0, 2.0], [3.0, 4.0]]
    """
    values = _input.vector(v, "v", allow_nan=True)
    size = math.isqrt(len(values))
    if size * size != len(values):
        raise InputError(f"no square matrix has {len(values)} entries")
    return values.reshape(size, size).T.copy()


def unvech(v: ArrayLike) -> Floats:
    """The symmetric matrix whose lower triangle a vector holds, column by column.

    Parameters
    ----------
    v
        The vector.

    Returns
    -------
    ndarray
        The matrix.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import unvech
    >>> unvech([1, 3, 4]).tolist()
    [[1.0, 3.0], [3.0, 4.0]]
    """
    values = _input.vector(v, "v", allow_nan=True)
    size = math.isqrt(2 * len(values))
    if size * (size + 1) != 2 * len(values):
        raise InputError(f"no triangle has {len(values)} entries")
    rows, columns = np.triu_indices(size)
    matrix = np.empty((size, size))
    matrix[rows, columns] = values
    matrix[columns, rows] = values
    return matrix


def duplication_matrix(n: int) -> Floats:
    """The matrix that turns the `vech` of a symmetric matrix into its `vec`.

    Parameters
    ----------
    n
        The size of the symmetric matrix.

    Returns
    -------
    ndarray
        ``n²`` rows and ``n (n + 1) / 2`` columns.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import duplication_matrix
    >>> duplication_matrix(2) @ [1, 3, 4]
    array([1., 3., 3., 4.])
    """
    n = _size("n", n)
    n_distinct = n * (n + 1) // 2
    return _selection(vec(unvech(np.arange(n_distinct))), n_distinct)


def elimination_matrix(n: int) -> Floats:
    """The matrix that turns the `vec` of a square matrix into its `vech`.

    Parameters
    ----------
    n
        The size of the square matrix.

    Returns
    -------
    ndarray
        ``n (n + 1) / 2`` rows and ``n²`` columns.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import elimination_matrix
    >>> elimination_matrix(2) @ [1, 3, 2, 4]
    array([1., 3., 4.])
    """
    n = _size("n", n)
    return _selection(vech(unvec(np.arange(n * n))), n * n)


def commutation_matrix(p: int, q: int) -> Floats:
    """The matrix that turns the `vec` of a matrix into that of its transpose.

    Parameters
    ----------
    p, q
        The numbers of rows and of columns of that matrix.

    Returns
    -------
    ndarray
        ``p q`` rows and columns.

    Examples
    --------
    >>> from timegrain.tsa.tsatools import commutation_matrix
    >>> commutation_matrix(2, 2) @ [1, 3, 2, 4]
    array([1., 2., 3., 4.])
    """
    p = _size("p", p)
    q = _size("q", q)
    return _selection(vec(np.arange(p * q).reshape(q, p)), p * q)


def _size(name: str, value: object) -> int:
    return _input.integer(name, value, 1, _input.MAX_LAGS)


def _selection(positions: Floats, n_columns: int) -> Floats:
    """The matrix that picks the entries at these positions from a vector."""
    _input.check_size(len(positions) * n_columns, "the matrix")
    selection: Floats = (positions[:, None] == np.arange(n_columns)).astype(float)
    return selection
