"""A model's data, with the labels that its results are given."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import Any

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import LabelError
from timegrain.tsa._input import ArrayLike, column_names, is_pandas, labelled, pandas

_SEASONS = {"Y": 1, "A": 1, "Q": 4, "M": 12, "W": 52, "D": 7, "B": 5, "h": 24, "H": 24}


class ModelData:
    """Checked copies of `endog` and `exog`. NaN passes in `endog` if it may have `gaps`."""

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike = None,
        missing: str = "none",
        *,
        gaps: bool = False,
        several: bool = False,
    ) -> None:
        drop = _input.option("missing", missing, "none", "drop", "raise") == "drop"
        check = _input.matrix if several else _input.vector
        self.endog = check(endog, "endog", missing=drop or (gaps and missing == "none")).copy()
        self.exog = np.empty((len(self.endog), 0))
        if exog is not None:
            self.exog = _input.matrix(exog, "exog", missing=drop).copy()
        if len(self.exog) != len(self.endog):
            raise InputError(f"endog has {len(self.endog)} rows, but exog has {len(self.exog)}")
        indexes = [given.index for given in (endog, exog) if is_pandas(given)]
        if len(indexes) == 2 and not indexes[0].equals(indexes[1]):
            raise InputError("endog and exog have different indexes; align them first")
        self.row_labels: Any = indexes[0] if indexes else None
        self.endog_names, self.exog_names = column_names(endog), column_names(exog)
        if drop:
            keep = ~np.isnan(np.column_stack([self.endog, self.exog])).any(axis=1)
            if not keep.any():
                raise InputError("no row is left once those with missing values are dropped")
            self.endog, self.exog = self.endog[keep], self.exog[keep]
            self.row_labels = indexes[0][keep] if indexes else None

    def __len__(self) -> int:
        return len(self.endog)

    @property
    def name(self) -> Any:
        return self.endog_names[0] if self.endog_names else "y"

    def dated(self, dates: Any, freq: Any) -> ModelData:
        """With the dates and the frequency that a model was given apart from its data."""
        if dates is not None:
            try:
                self.row_labels = pandas().Series(0, range(len(self))).set_axis(dates).index
            except (TypeError, ValueError, NotImplementedError) as error:
                raise InputError(f"dates must hold {len(self)} labels, one a row") from error
        if freq is not None:
            try:
                self.row_labels = type(self.row_labels)(self.row_labels, freq=freq)
            except (TypeError, ValueError) as error:
                raise InputError(f"the dates of endog do not have freq={freq!r}") from error
        return self

    def by_row(self, values: Any, names: Any = None) -> Any:
        """The values of the last so many rows."""
        index = self.row_labels
        return labelled(values, None if index is None else index[len(self) - len(values) :], names)

    def by_name(self, values: Any, names: Any, columns: Any = None) -> Any:
        return labelled(values, None if self.row_labels is None else names, columns)

    @cached_property
    def _regular(self) -> Any:
        """The labels as an index that can be continued; None if they cannot be."""
        index, module = self.row_labels, pandas()
        if isinstance(index, module.RangeIndex):
            return index
        if isinstance(index, module.PeriodIndex):
            whole = module.period_range(index[0], periods=len(index), freq=index.freq)
            return index if index.equals(whole) else None
        if isinstance(index, module.DatetimeIndex):
            freq = index.freq or index.inferred_freq
            return module.DatetimeIndex(index, freq=freq) if freq else None
        if index.dtype.kind in "iu":
            step = int(index[1]) - int(index[0]) if len(index) > 1 else 1
            whole = module.RangeIndex(index[0], int(index[-1]) + 1, max(step, 1), name=index.name)
            return whole if index.equals(whole) else None
        return None

    @property
    def period(self) -> int | None:
        """The observations in a season, if the dates have a frequency that implies one."""
        freq = None if self.row_labels is None else getattr(self._regular, "freq", None)
        return None if freq is None else _SEASONS.get(_unit(freq.rule_code))

    def labels(self, start: int, stop: int) -> Any:
        """Of these positions, which may lie past the data."""
        if self.row_labels is None or stop <= len(self):
            return None if self.row_labels is None else self.row_labels[start:stop]
        index, module = self._regular, pandas()
        if index is None:
            raise InputError(
                "the index of endog has no frequency, so it cannot be continued; "
                "set one with asfreq(), or pass the values alone"
            )
        if isinstance(index, module.RangeIndex):
            ends = (index.start + index.step * position for position in (start, stop))
            return module.RangeIndex(*ends, index.step, name=index.name)
        spread = module.period_range if isinstance(index, module.PeriodIndex) else module.date_range
        try:
            return spread(index[0], periods=stop, freq=index.freq, name=index.name)[start:]
        except (ValueError, OverflowError) as error:
            raise InputError(f"the dates of endog cannot be continued to row {stop}") from error

    def position(self, name: str, key: Any) -> int:
        """An integer is a position. A date between two labels stands for the later, and text such
        as "2005" for the first label in that year or, as an `end`, the last."""
        if checks.is_integer(key):
            position = checks.integer(name, key, -len(self), checks.MAX_SPAN + len(self))
            return position + len(self) * (position < 0)
        try:
            return self._locate(key, name == "end")
        except Exception as error:  # pandas has half a dozen ways to say that it is no label
            cause = f"{name}={checks.quoted(key)} matches no label of the data, nor a later date"
            raise LabelError(cause) from error

    def _locate(self, key: Any, last: bool) -> int:
        index, module = self.row_labels, pandas()
        if isinstance(key, str) and key in index:
            return int(np.ravel(np.arange(len(self))[index.get_loc(key)])[-1 if last else 0])
        if isinstance(index, module.PeriodIndex):
            key, spread = module.Period(key, index.freq), module.period_range
        elif isinstance(index, module.DatetimeIndex):
            key, spread = module.Timestamp(key), module.date_range
            key = key.tz_localize(index.tz) if key.tz is None else key
        else:
            return int(np.arange(len(self))[index.get_loc(key)].item())
        if not key >= index[0]:
            raise KeyError(key)
        if key <= index[-1]:
            return int(index.searchsorted(key))
        later = spread(index[-1], key, freq=self._regular.freq)
        return len(self) - 1 + len(later) - int(later[-1] == key)

    def stretch(self, start: Any, end: Any, dynamic: Any = False) -> tuple[int, int, int]:
        """For a prediction: its first position, the one after its last, and the first whose
        value is not used."""
        first = 0 if start is None else self.position("start", start)
        stop = 1 + (max(first, len(self) - 1) if end is None else self.position("end", end))
        if stop <= first:
            raise InputError("end lies before start; a prediction runs forwards")
        if dynamic is None or isinstance(dynamic, bool | np.bool_):
            unseen = first if dynamic else len(self)
        elif checks.is_integer(dynamic):
            unseen = first + _input.integer("dynamic", dynamic)
        else:
            unseen = self.position("dynamic", dynamic)
        return first, stop, min(unseen, len(self))

    def horizon(self, steps: Any) -> Any:
        """The `end` of a forecast of so many steps, or up to a date."""
        if isinstance(steps, int | float | np.number):
            return len(self) - 1 + _input.integer("steps", steps, 1, checks.MAX_SPAN)
        return steps

    def exog_until(self, stop: int, future: ArrayLike, name: str = "exog") -> Floats:
        """The regressors up to this position, with `future` supplying those past the data."""
        rows, width = stop - len(self), self.exog.shape[1]
        if future is not None and not width:
            raise InputError(f"{name} was given, but the model has no regressors; drop it")
        if rows <= 0 or not width:
            return self.exog[:stop] if width else np.empty((stop, 0))
        if future is None:
            raise InputError(
                f"the model has regressors, so {name} must give their next {rows} rows"
            )
        return np.vstack([self.exog, _input.array(future, name, (rows, width))])

    def extended(self, endog: ArrayLike, exog: ArrayLike) -> ModelData:
        """With later observations."""
        later, whole = _input.vector(endog, "endog", missing=True), copy.copy(self)
        vars(whole).pop("_regular", None)
        whole.endog = np.concatenate([self.endog, later])
        whole.exog = self.exog_until(len(whole), exog)
        whole.row_labels = self.labels(0, len(whole))
        both = is_pandas(endog) and whole.row_labels is not None
        if both and not endog.index.equals(whole.row_labels[len(self) :]):
            raise InputError(
                f"the index of endog must continue the model's, from {whole.row_labels[len(self)]}"
            )
        return whole

    def arguments(self) -> tuple[Any, Any]:
        """`endog` and `exog` in the form in which they came."""
        endog = self.by_row(self.endog, self.endog_names and self.endog_names[0])
        exog = self.by_row(self.exog, self.exog_names) if self.exog_names else self.exog
        return endog, exog if self.exog.size else None


def _unit(code: str) -> str:
    return code if code in _SEASONS else code.removeprefix("B")[:1]


def numbered(values: Floats) -> list[str]:
    """Names for bare regressors: x1, x2 and so on, with const for the first constant one."""
    names = [f"x{i + 1}" for i in range(values.shape[1])]
    if (constant := _input.constant_columns(values)).any():
        names = names[:-1]
        names.insert(int(constant.argmax()), "const")
    return names
