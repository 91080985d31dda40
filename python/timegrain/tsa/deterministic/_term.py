"""What every deterministic term does, and the shapes that several share."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain._time.regular import as_regular
from timegrain.tsa import _dates, _input
from timegrain.tsa._errors import ArgumentTypeError, warn
from timegrain.tsa._labels import import_pandas
from timegrain.tsa._trends import TREND_NAMES

if TYPE_CHECKING:
    import pandas as pd

IndexLike: TypeAlias = "pd.Index | Sequence[Hashable]"
MAX_ORDER = 1000
"""The highest power of a trend, and the most harmonics."""
_POWER_NAMES = (*TREND_NAMES, "trend_cubed")


class DeterministicTerm(Stored):
    """The base of all terms. Two terms are equal if they have the same class and settings.

    A subclass of your own defines `in_sample`, `out_of_sample`, ``__str__``, and a property
    ``_eq_attr`` with a tuple of its settings.
    """

    _is_dummy = False

    @property
    def is_dummy(self) -> bool:
        """Whether the columns add up to 1, so that one is left out beside a constant."""
        return self._is_dummy

    def in_sample(self, index: IndexLike) -> pd.DataFrame:
        """The term's columns over the data.

        Parameters
        ----------
        index
            The labels of the data.
        """
        return self._table(self._index_like(index), 0)

    def out_of_sample(
        self, steps: int, index: IndexLike, forecast_index: IndexLike | None = None
    ) -> pd.DataFrame:
        """The term's columns after the data.

        Parameters
        ----------
        steps
            The number of rows.
        index
            The labels of the data.
        forecast_index
            The labels of the rows. By default `index` is continued.
        """
        labels = self._index_like(index)
        return self._table(self._extend_index(labels, steps, forecast_index), len(labels))

    def _table(self, labels: pd.Index, first: int) -> pd.DataFrame:
        """The columns at these labels, of which the first has this position in the data."""
        raise NotImplementedError

    @property
    def _eq_attr(self) -> tuple[Hashable, ...]:
        return tuple(vars(self).values())

    @staticmethod
    def _index_like(index: IndexLike) -> pd.Index:
        pandas = import_pandas()
        try:
            return index if isinstance(index, pandas.Index) else pandas.Index(index)
        except (TypeError, ValueError, NotImplementedError, OverflowError) as error:
            message = f"an index must be a sequence of labels, not {checks.quoted(index)}"
            raise ArgumentTypeError(message) from error

    @staticmethod
    def _extend_index(
        index: pd.Index, steps: int, forecast_index: IndexLike | None = None
    ) -> pd.Index:
        steps = _input.integer("steps", steps, 0, checks.MAX_SPAN)
        if forecast_index is not None:
            labels = DeterministicTerm._index_like(forecast_index)
            if len(labels) != steps:
                raise InputError(f"forecast_index has {len(labels)} labels, but steps is {steps}")
            return labels
        regular = as_regular(index)
        if regular is None:
            warn("the index cannot be continued, so later rows are numbered; pass forecast_index")
            return import_pandas().RangeIndex(len(index) + 1, len(index) + 1 + steps)
        return _dates.continued_labels(regular, len(index), len(index) + steps)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._eq_attr == other._eq_attr

    def __hash__(self) -> int:
        return hash((type(self).__name__, self._eq_attr))

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({settings})"


def powers(times: Floats, labels: pd.Index, constant: bool, order: int) -> pd.DataFrame:
    """A column for each power of the times, up to the order."""
    exponents = range(0 if constant else 1, order + 1)
    _input.check_size(len(times) * len(exponents), "the trend")
    names = [_POWER_NAMES[k] if k < len(_POWER_NAMES) else f"trend**{k}" for k in exponents]
    with np.errstate(over="ignore"):
        values = _input.finite_result(times[:, None] ** np.array(exponents), "the trend")
    return import_pandas().DataFrame(values, labels, names)


def harmonics(cycles: Floats, labels: pd.Index, order: int, cycle_name: str) -> pd.DataFrame:
    """A sine and a cosine for each harmonic, at times that are counted in cycles."""
    _input.check_size(2 * len(cycles) * order, "the Fourier terms")
    angles = np.outer(math.tau * cycles, np.arange(1, order + 1))
    values = np.stack([np.sin(angles), np.cos(angles)], axis=2).reshape(len(cycles), 2 * order)
    names = [f"{wave}({k + 1},{cycle_name})" for k in range(order) for wave in ("sin", "cos")]
    return import_pandas().DataFrame(values, labels, names)


def dummies(seasons: object, labels: pd.Index, names: list[str]) -> pd.DataFrame:
    """A column for each name, which is 1 in the season of that number."""
    _input.check_size(len(labels) * len(names), "the seasonal dummies")
    values = np.asarray(seasons)[:, None] == np.arange(len(names))
    return import_pandas().DataFrame(values.astype(float), labels, names)
