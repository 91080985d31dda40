"""The regressors of an autoregression, and the order of its parameters."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Self

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._least_squares import Regression, autoregress, regress
from timegrain.tsa._trends import TREND_EXPONENTS, TREND_NAMES, trend_columns
from timegrain.tsa._types import Names

if TYPE_CHECKING:
    from timegrain.tsa.deterministic import DeterministicProcess


class AutoRegSpecification(Stored):
    """The part of `AutoReg` that its results use. `AutoReg` sets the attributes listed here.

    The parameters are those of the trend, the seasons, the lags and `exog`, in that order.
    """

    trend: str
    seasonal: bool
    period: int | None
    ar_lags: list[int] | None
    hold_back: int
    deterministic: DeterministicProcess | None = None
    _lags: list[int]

    def _bind(self, data: ModelData) -> None:
        """Take these data, and set all that depends on them."""
        self.data = data
        self.endog = data.endog
        self.endog_names = data.name
        self.exog = data.exog if data.exog.size else None
        self.nobs = len(data) - self.hold_back

        names: Names = [TREND_NAMES[exponent] for exponent in TREND_EXPONENTS[self.trend]]
        names += [f"s({season + 1},{self.period})" for season in self._dummy_seasons]
        if self.deterministic is not None:
            if len(self.deterministic.index) != len(data):
                raise InputError(
                    f"deterministic must have an index of {len(data)} labels, as endog"
                )
            names = list(self.deterministic.in_sample())
        self._lag_slice = slice(len(names), len(names) + len(self._lags))
        names += [f"{data.name}.L{lag}" for lag in self._lags]
        names += data.exog_names or [f"x{i + 1}" for i in range(data.exog.shape[1])]
        self.exog_names = names
        self.df_model = len(names)
        if self.nobs < max(self.df_model, 1):
            raise InputError(
                f"the model has {self.df_model} regressors, but only {max(self.nobs, 0)} values "
                "are left once the first are held back; use fewer lags"
            )

    def _with_data(self, data: ModelData) -> Self:
        """The same model for other data."""
        self.data.check_same_regressors(data)
        model = copy.copy(self)
        if self.deterministic is not None:
            labels = range(len(data)) if data.row_labels is None else data.row_labels
            model.deterministic = self.deterministic.apply(labels)
        model._bind(data)
        return model

    @property
    def k_constant(self) -> int:
        """1 if the regressors can form a constant, and else 0."""
        regressors = self._regressors()
        with_constant = np.column_stack([regressors, np.ones(self.nobs)])
        explained = self.endog[self.hold_back :]
        return int(regress(with_constant, explained).rank == regress(regressors, explained).rank)

    @property
    def _dummy_seasons(self) -> range:
        """The positions in the season that have a dummy. A constant stands in for the first."""
        if not self.seasonal or self.period is None:
            return range(0)
        return range(1 if "c" in self.trend else 0, self.period)

    def _exogenous_columns(self, exog: Floats) -> Floats:
        """The regressors other than the lags, in as many rows as `exog` has."""
        n_rows = len(exog)
        _input.check_size(n_rows * self.df_model, "the regressors")
        if self.deterministic is not None:
            tables = [self.deterministic.in_sample()[:n_rows]]
            if n_rows > len(self.data):
                tables.append(self.deterministic.out_of_sample(n_rows - len(self.data)))
            return np.hstack([np.vstack(tables), exog])
        trend = trend_columns(TREND_EXPONENTS[self.trend], n_rows)
        if self.seasonal and self.period is not None:
            dummies = np.arange(n_rows)[:, None] % self.period == np.array(self._dummy_seasons)
            return np.hstack([trend, dummies, exog])
        return np.hstack([trend, exog]) if exog.size else trend

    def _regression(self) -> Regression:
        """The least-squares fit. Its regressors have the lags last."""
        exogenous = self._exogenous_columns(self.data.exog)
        return autoregress(exogenous, self.endog[:, None], self._lags, self.hold_back)

    def _regressors(self) -> Floats:
        """The regressors of that fit as a matrix."""
        exogenous = self._exogenous_columns(self.data.exog)[self.hold_back :]
        lagged = [self.endog[self.hold_back - lag : -lag, None] for lag in self._lags]
        return np.hstack([exogenous, *lagged])

    def _regressor_positions(self) -> list[int]:
        """The position of each parameter among the regressors of that fit."""
        n_deterministic = self._lag_slice.start
        n_exogenous = self.df_model - len(self._lags)
        return [
            *range(n_deterministic),
            *range(n_exogenous, self.df_model),
            *range(n_deterministic, n_exogenous),
        ]
