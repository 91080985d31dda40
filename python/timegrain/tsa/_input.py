"""Checks of arguments, with statsmodels' tolerance and its types of error."""

from __future__ import annotations

import sys
from typing import Any, TypeAlias

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError, import_extra
from timegrain._base.types import Floats
from timegrain._input.series import as_floats
from timegrain.tsa._errors import ArgumentTypeError, MissingDataError, familiar

ArrayLike: TypeAlias = Any
"""A sequence, a NumPy array, or a pandas Series or DataFrame."""

MAX_LAGS = 5_000
_DOUBLE = np.dtype(np.float64)


def vector(x: ArrayLike, name: str = "x", *, missing: bool = False, least: int = 1) -> Floats:
    """One column of finite doubles, or NaN if `missing` is set."""
    values = _doubles(x, name)
    if values.ndim != 1:
        if values.size != max(values.shape, default=1):
            raise InputError(f"{name} must be one-dimensional, but has shape {values.shape}")
        values = values.reshape(-1)
    if len(values) < least:
        raise InputError(f"{name} is too short: it has {len(values)} values, and needs {least}")
    return _finite(values, name, missing)


def quick_vector(x: ArrayLike, least: int = 1) -> Floats:
    """For kernels that refuse NaN themselves, and so quick that a check would double their time."""
    if type(x) is np.ndarray and x.dtype is _DOUBLE and x.ndim == 1 and x.flags.carray:
        return x if least <= len(x) <= checks.MAX_LENGTH else vector(x, least=least)
    return vector(x, least=least)


def matrix(x: ArrayLike, name: str, *, missing: bool = False) -> Floats:
    """Columns of finite doubles, or NaN if `missing` is set. A vector is one column."""
    values = _doubles(x, name)
    if values.ndim > 2 or (values.ndim and not len(values)) or (name == "x" and not values.size):
        raise InputError(f"{name} must have rows and columns, but has shape {values.shape}")
    return _finite(values if values.ndim == 2 else values.reshape(-1, 1), name, missing)


def array(x: ArrayLike, name: str, shape: tuple[int, ...] | None = None) -> Floats:
    """Finite doubles, of any shape or with as many values as `shape` has."""
    values = _finite(_doubles(x, name), name, False)
    if shape is not None and values.size != np.prod(shape):
        raise InputError(f"{name} must have shape {shape}, not {values.shape}")
    return values if shape is None else values.reshape(shape)


def _doubles(x: ArrayLike, name: str) -> Floats:
    if isinstance(x, range):
        return as_floats(x, name)
    try:
        values = np.asarray(x)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be an array of numbers") from error
    check_size(values.size, name)
    masked = type(x) is not np.ndarray and isinstance(x, np.ndarray)
    if values.dtype == _DOUBLE and not masked:
        return values if values.flags.c_contiguous and values.flags.aligned else values.copy()
    flat = (x if masked else values).reshape(-1)
    return as_floats(flat, name, missing=True).reshape(values.shape)


def _finite(values: Floats, name: str, missing: bool) -> Floats:
    if not np.isfinite(values).all():
        bad = np.atleast_1d(np.isinf(values) if missing else ~np.isfinite(values))
        if bad.any():
            what, row = "an infinite value" if missing else "NaN or inf", np.nonzero(bad)[0][0]
            raise familiar(MissingDataError)(f"{name} has {what} in row {row}; drop or replace it")
    return values


def check_size(count: float, name: str) -> None:
    if count > checks.MAX_LENGTH:
        raise InputError(f"{name} would hold over {checks.MAX_LENGTH:,} values, the limit")


def finite_result(values: Floats, name: str) -> Floats:
    if not np.isfinite(values).all():
        raise InputError(f"{name} would not be finite; rescale the data")
    return values


def integer(name: str, value: Any, low: int = 0, high: int = checks.MAX_LENGTH) -> int:
    """Whole floats pass too."""
    if type(value) is int and low <= value <= high:
        return value
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    if not checks.is_integer(value):
        raise ArgumentTypeError(f"{name} must be an integer, not {checks.quoted(value)}")
    return checks.integer(name, value, low, high)


def flag(name: str, value: Any) -> bool:
    if isinstance(value, int | np.bool_ | np.integer):
        return bool(value)
    raise ArgumentTypeError(f"{name} must be True or False, not {checks.quoted(value)}")


def wanted(name: str, value: Any) -> bool:
    """A flag that is off by default, as None."""
    return value is not None and flag(name, value)


def is_listed(value: Any) -> bool:
    """Whether an argument that may be one number or several is several."""
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def keywords(name: str, value: Any) -> dict[str, Any]:
    if value is None or (isinstance(value, dict) and all(isinstance(key, str) for key in value)):
        return dict(value or {})
    raise ArgumentTypeError(f"{name} must be a dict of keywords, not {checks.quoted(value)}")


def option(name: str, value: Any, *choices: str) -> str:
    """In any case."""
    if not isinstance(value, str):
        raise ArgumentTypeError(f"{name} must be a string, not {checks.quoted(value)}")
    return checks.option(name, value.lower(), *choices)


def generator(rng: Any) -> Any:
    """A source of random numbers. None stands for NumPy's global one, so that a seed holds."""
    if rng is None:
        return np.random
    if isinstance(rng, np.random.Generator | np.random.RandomState):
        return rng
    return np.random.default_rng(checks.seed(rng))


def is_pandas(x: Any) -> bool:
    module = sys.modules.get("pandas")
    return module is not None and isinstance(x, module.Series | module.DataFrame)


def pandas() -> Any:
    """For results that are pandas objects whatever came in."""
    return import_extra("pandas", "this result", "pandas")


def labelled(values: Any, index: Any, names: Any = None) -> Any:
    """A Series with this name or a DataFrame with these columns; the array if `index` is None."""
    if index is None:
        return values
    if values.ndim == 1:
        return pandas().Series(values, index=index, name=names)
    return pandas().DataFrame(values, index=index, columns=names)


def column_names(x: Any) -> list[Any] | None:
    """Those of a pandas object that has any."""
    if not is_pandas(x):
        return None
    return list(x.columns) if x.ndim == 2 else None if x.name is None else [x.name]


def constant_columns(values: Floats) -> Any:
    """Flags the columns that hold one value, other than zero."""
    flags = (values[0] == values[-1]) & (values[0] != 0)
    return flags & (values == values[0]).all(axis=0) if flags.any() else flags
