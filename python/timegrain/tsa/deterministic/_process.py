"""Several deterministic terms, joined into one table of regressors."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa._data import ModelData
from timegrain.tsa._errors import ArgumentTypeError
from timegrain.tsa._input import constant_columns, flag, integer, is_listed
from timegrain.tsa._labels import import_pandas
from timegrain.tsa._types import RowKey
from timegrain.tsa.deterministic._by_position import (
    Fourier,
    Seasonality,
    TimeTrend,
    implied_period,
)
from timegrain.tsa.deterministic._term import DeterministicTerm, IndexLike

if TYPE_CHECKING:
    import pandas as pd

# What earlier columns leave of a column is rounding, if it is under this share of its length or
# of a column of ones. Sines of a million cycles are rounded to about a tenth of it.
_ROUNDING = 1e-8


class DeterministicProcess(Stored):
    """A table of deterministic regressors, over the data and after them.

    Beside a constant, or an earlier set of dummies, each set of dummies loses its first column.

    Parameters
    ----------
    index
        The labels of the data.
    period
        The length of the season, for `seasonal` and `fourier`. By default the dates imply it.
    constant
        Whether to have a column of ones.
    order
        The highest power of time.
    seasonal
        Whether to have a dummy for each season.
    fourier
        The number of harmonics of the season, in place of dummies.
    additional_terms
        Further terms, such as a `CalendarFourier`.
    drop
        Whether to leave out each column that those before it determine.

    Examples
    --------
    >>> from timegrain.tsa.deterministic import DeterministicProcess
    >>> process = DeterministicProcess(range(8), constant=True, order=1, seasonal=True, period=2)
    >>> process.out_of_sample(2)
       const  trend  s(2,2)
    8    1.0    9.0     0.0
    9    1.0   10.0     1.0
    """

    def __init__(
        self,
        index: IndexLike,
        *,
        period: float | None = None,
        constant: bool = False,
        order: int = 0,
        seasonal: bool = False,
        fourier: int = 0,
        additional_terms: Sequence[DeterministicTerm] = (),
        drop: bool = False,
    ) -> None:
        self.index = DeterministicTerm._index_like(index)
        self._drops = flag("drop", drop)
        self.terms: list[DeterministicTerm] = []
        trend = TimeTrend(constant, order)
        if trend.constant or trend.order:
            self.terms.append(trend)
        self._add_season(period, flag("seasonal", seasonal), integer("fourier", fourier))
        if not is_listed(additional_terms):
            raise ArgumentTypeError("additional_terms must be a list of terms")
        for term in additional_terms:
            if not isinstance(term, DeterministicTerm):
                raise ArgumentTypeError(f"{checks.quoted(term)} is no DeterministicTerm")
            if term in self.terms:
                raise InputError(f"the process would have {term} twice")
            self.terms.append(term)

    def _add_season(self, period: float | None, has_dummies: bool, n_harmonics: int) -> None:
        if has_dummies and n_harmonics:
            raise InputError("seasonal dummies determine the Fourier terms; pass one or the other")
        if not has_dummies and not n_harmonics:
            return
        length = implied_period(self.index) if period is None else period
        if has_dummies:
            self.terms.append(Seasonality(integer("period", length)))
        else:
            self.terms.append(Fourier(length, n_harmonics))

    def in_sample(self) -> pd.DataFrame:
        """The columns over the data."""
        tables = [term.in_sample(self.index) for term in self.terms]
        return _joined(tables, self.index).iloc[:, self._kept_columns(tables)]

    def out_of_sample(self, steps: int, forecast_index: IndexLike | None = None) -> pd.DataFrame:
        """The same columns after the data.

        Parameters
        ----------
        steps
            The number of rows.
        forecast_index
            The labels of the rows. By default the index is continued.
        """
        labels = DeterministicTerm._extend_index(self.index, steps, forecast_index)
        kept = self._kept_columns([term.in_sample(self.index) for term in self.terms])
        tables = [term.out_of_sample(len(labels), self.index, labels) for term in self.terms]
        return _joined(tables, labels).iloc[:, kept]

    def range(self, start: RowKey, stop: RowKey) -> pd.DataFrame:
        """The columns from one row to another, within the data or after them.

        Parameters
        ----------
        start, stop
            The first and the last row: labels of the index or of its continuation. With dates
            they may also be positions.
        """
        rows = ModelData(import_pandas().Series(0.0, self.index))
        if self.index.dtype.kind in "iu":
            first, last = (self._integer_position(label, rows) for label in (start, stop))
        else:
            first = rows.position("start", start)
            last = rows.position("end", stop)
        table = self.in_sample()
        if last >= len(rows):
            later = self.out_of_sample(last + 1 - len(rows), rows.labels(len(rows), last + 1))
            table = import_pandas().concat([table, later])
        return table.iloc[first : last + 1]

    def _integer_position(self, label: object, rows: ModelData) -> int:
        labels = rows.labels(0, len(rows) + 1)
        assert labels is not None
        distance = integer("start and stop", label, -checks.MAX_LENGTH) - labels[0]
        position, remainder = divmod(distance, labels[1] - labels[0])
        if position < 0 or remainder:
            raise InputError(f"{label} is no label of the index, nor of its continuation")
        return int(position)

    def apply(self, index: IndexLike) -> DeterministicProcess:
        """The same terms over other data.

        Parameters
        ----------
        index
            The labels of those data.
        """
        process = copy.copy(self)
        process.index = DeterministicTerm._index_like(index)
        return process

    def _kept_columns(self, tables: list[pd.DataFrame]) -> list[int]:
        """The positions of the columns that stay, among those of all terms."""
        if len(self.index) == 0:
            raise InputError("the index is empty")
        values = _joined(tables, self.index).to_numpy(float)
        is_kept = values.any(axis=0)
        spans_constant = any(
            constant_columns(table.to_numpy(float)).any()
            for term, table in zip(self.terms, tables, strict=True)
            if not term.is_dummy
        )
        first = 0
        for term, table in zip(self.terms, tables, strict=True):
            if term.is_dummy:
                is_kept[first] &= not spans_constant
                spans_constant = True
            first += table.shape[1]
        is_kept[np.flatnonzero(is_kept & constant_columns(values))[1:]] = False
        kept: list[int] = np.flatnonzero(is_kept).tolist()
        return _independent_columns(values, kept) if self._drops else kept


def _joined(tables: list[pd.DataFrame], labels: pd.Index) -> pd.DataFrame:
    values = np.hstack([np.empty((len(labels), 0)), *(table.to_numpy(float) for table in tables)])
    return import_pandas().DataFrame(values, labels, [name for table in tables for name in table])


def _independent_columns(values: Floats, candidates: list[int]) -> list[int]:
    """Those of the candidates that earlier ones do not determine, by Gram and Schmidt."""
    basis = np.empty((len(values), 0))
    kept = []
    for position in candidates:
        rest = values[:, position]
        size = max(float(np.linalg.norm(rest)), len(values) ** 0.5)
        for _ in range(2):
            rest = rest - basis @ (basis.T @ rest)
        length = np.linalg.norm(rest)
        if length > _ROUNDING * size:
            basis = np.column_stack([basis, rest / length])
            kept.append(position)
    return kept
