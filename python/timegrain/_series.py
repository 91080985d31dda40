"""The one step from a user's series to doubles, and back to the user's labels."""

from __future__ import annotations

import numbers
import sys
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from timegrain._checks import MAX_LENGTH, is_integer, shown
from timegrain._errors import InputError, warn

Floats: TypeAlias = "np.ndarray[Any, np.dtype[np.float64]]"
SeriesLike: TypeAlias = Any
"""A list, a NumPy array, or a pandas, Polars or Arrow column."""


@dataclass(frozen=True, eq=False)
class Series:
    """Checked values, with the pandas index and name that they came with, if any."""

    values: Floats
    index: Any = None
    name: Any = None
    labels: list[Any] | None = None
    """Labels that came without pandas."""

    def __len__(self) -> int:
        return len(self.values)

    def label(self, position: int) -> Any:
        labels = self.labels if self.index is None else self.index
        label = position if labels is None else labels[position]
        return label.item() if isinstance(label, np.generic) else label

    def position(self, name: str, at: Any) -> int:
        """The position that `at` stands for. An integer inside the series is a position."""
        labelled = self._find(at)
        if is_integer(at) and 0 <= at < len(self):
            if labelled not in (None, at):
                warn(
                    f"{name}={at} is taken as a position, where the label is {self.label(at)}; "
                    f"for the label {at}, pass {name}={labelled}"
                )
            return int(at)
        if labelled is None:
            raise InputError(
                f"{name}={shown(at)} is neither a position from 0 to {len(self) - 1} "
                "nor the label of exactly one observation"
            )
        return labelled

    def _find(self, label: Any) -> int | None:
        if self.index is None or isinstance(label, bool):
            return None
        try:
            found = np.atleast_1d(np.arange(len(self))[self.index.get_loc(label)])
        except Exception:  # pandas has half a dozen ways to say that it is no label
            return None
        return int(found[0]) if len(found) == 1 else None

    def dress(self, values: Floats, index: Any = None) -> SeriesLike:
        """The values as a pandas Series if that is what came in, by default with its index."""
        if self.index is None:
            return values
        index = self.index if index is None else index
        return sys.modules["pandas"].Series(values, index=index, name=self.name, copy=False)


def undress(values: SeriesLike) -> Series:
    """The reverse of :meth:`Series.dress`."""
    if isinstance(values, np.ndarray):
        return Series(values)
    return Series(values.to_numpy(), values.index, values.name)


def as_series(x: SeriesLike, name: str = "x", *, missing: bool = False) -> Series:
    """Check a non-empty series in time order. NaN passes only if `missing` is set."""
    if isinstance(x, Series):
        return x
    values = as_floats(x, name, missing=missing)
    if len(values) == 0:
        raise InputError(f"{name} is empty; pass a series with values in it")
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(x, pandas.Series):
        return Series(values)
    dated = isinstance(x.index, pandas.DatetimeIndex | pandas.PeriodIndex)
    if dated and not x.index.is_monotonic_increasing:
        raise InputError(
            f"the dates of {name} are missing or not in time order; use {name}.sort_index()"
        )
    return Series(values, x.index, x.name)


def as_floats(x: Any, name: str, *, missing: bool = False) -> Floats:
    """A one-dimensional, contiguous array of finite doubles. It may share memory with `x`."""
    if isinstance(x, range) and x[MAX_LENGTH:]:
        raise InputError(f"{name} has over {MAX_LENGTH:,} values, which is the limit")
    try:
        array = np.asarray(x)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be a one-dimensional sequence of numbers") from error
    if array.ndim != 1:
        found = f"has shape {array.shape}" if array.ndim else f"is {shown(x)}"
        raise InputError(f"{name} must be one-dimensional, but {found}; pass one column of numbers")
    if len(array) > MAX_LENGTH:
        raise InputError(f"{name} has over {MAX_LENGTH:,} values, which is the limit")
    if array.dtype.kind == "O":
        array = np.array([_as_float(item, name, i) for i, item in enumerate(array)], dtype=float)
    elif array.dtype.kind not in "fiub":
        kinds = {"c": "complex numbers", "M": "dates", "m": "durations", "V": "records"}
        found = kinds.get(array.dtype.kind, "text")
        raise InputError(f"{name} must be numeric, with real numbers, but it holds {found}")
    values = array
    if array.dtype != np.float64 or not (array.flags.c_contiguous and array.flags.aligned):
        with np.errstate(over="ignore"):
            values = array.astype(np.float64, order="C")
    if type(x) is not np.ndarray and isinstance(x, np.ndarray) and hasattr(x, "mask"):
        values = np.where(x.mask, np.nan, values)
    if not np.isfinite(values).all():
        _refuse(np.isinf(values), name, "an infinite value", "remove or replace it")
        if not missing:
            _refuse(np.isnan(values), name, "a missing value (NaN)", "fill it or cut the series")
    return values


def as_float(item: Any) -> float | None:
    """NaN for a missing value, and None for anything but a real number."""
    if item is None or item is getattr(sys.modules.get("pandas"), "NA", None):
        return np.nan
    other = complex | np.complexfloating | np.timedelta64
    if isinstance(item, numbers.Number | np.bool_) and not isinstance(item, other):
        try:
            return float(item)  # type: ignore[arg-type]
        except OverflowError:
            return np.inf
        except (TypeError, ValueError):
            pass
    return None


def _as_float(item: Any, name: str, position: int) -> float:
    if (value := as_float(item)) is None:
        raise InputError(
            f"{name} must be numeric, but it holds {shown(item)} at position {position}"
        )
    return value


def _refuse(bad: Any, name: str, what: str, remedy: str) -> None:
    if bad.any():
        raise InputError(f"{name} has {what} at position {int(bad.argmax())}; {remedy}")
