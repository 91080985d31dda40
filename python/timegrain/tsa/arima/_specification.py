"""The regressors of an ARIMA model, and the order of its parameters."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from timegrain._arima.model import Arima
from timegrain._base.types import Floats
from timegrain.tsa._data import ModelData, default_regressor_names
from timegrain.tsa._stored import StoredWithoutCaches
from timegrain.tsa._trends import trend_columns
from timegrain.tsa._types import ArrayLike, Names
from timegrain.tsa.arima._engine import Innovations, innovations

_POWER_NAMES = {0: "const", 1: "drift"}


class _LagCounts(NamedTuple):
    """The number of coefficients in each polynomial."""

    ar: int
    ma: int
    seasonal_ar: int
    seasonal_ma: int


class SplitParams(NamedTuple):
    """The parameters of a model, by their roles."""

    beta: Floats
    """The coefficients of the regression."""
    noise_model: Arima
    """The model of the regression's errors, which are called the noise."""


class ArimaSpecification(StoredWithoutCaches):
    """The part of `ARIMA` that its results use. `ARIMA` sets the attributes listed here.

    The parameters are the coefficients of the trend and of `exog`; the AR, MA, seasonal AR and
    seasonal MA coefficients; and the variance of the innovations.
    """

    _recomputed = ("_lag_counts",)

    order: tuple[int, int, int]
    seasonal_order: tuple[int, int, int, int]
    trend: str | ArrayLike
    trend_offset: int
    enforce_invertibility: bool
    loglikelihood_burn: int
    _exponents: tuple[int, ...]

    @cached_property
    def _lag_counts(self) -> _LagCounts:
        p, _, q = self.order
        seasonal_p, _, seasonal_q, _ = self.seasonal_order
        return _LagCounts(p, q, seasonal_p, seasonal_q)

    @property
    def _period(self) -> int:
        return self.seasonal_order[-1]

    def _bind(self, data: ModelData) -> None:
        """Take these data, and set all that depends on them."""
        self.data = data
        self.nobs = len(data)
        self.endog = data.endog[:, None]
        self.endog_names = data.name
        self._regressors = self._with_trend(data.exog)
        self.exog = self._regressors if self._regressors.size else None
        self.exog_names = self._regressor_names()
        self.param_names: Names = [*self.exog_names, *self._arma_names(), "sigma2"]
        self.k_params = len(self.param_names)

    def _regressor_names(self) -> Names:
        if not self.data.exog_names:
            return default_regressor_names(self._regressors)
        trend_names = [_POWER_NAMES.get(power, f"trend.{power}") for power in self._exponents]
        return [*trend_names, *self.data.exog_names]

    def _arma_names(self) -> list[str]:
        counts = self._lag_counts
        return [
            *(f"ar.L{i + 1}" for i in range(counts.ar)),
            *(f"ma.L{i + 1}" for i in range(counts.ma)),
            *(f"ar.S.L{self._period * (i + 1)}" for i in range(counts.seasonal_ar)),
            *(f"ma.S.L{self._period * (i + 1)}" for i in range(counts.seasonal_ma)),
        ]

    def _with_data(self, data: ModelData, trend_shift: int = 0) -> Self:
        """The same model for other data, whose trend starts so many steps later."""
        self.data.check_same_regressors(data)
        model = copy.copy(self)
        model.trend_offset += trend_shift
        model._bind(data)
        return model

    def _with_trend(self, exog: Floats) -> Floats:
        """The trend's columns and then these."""
        return np.hstack([trend_columns(self._exponents, len(exog), self.trend_offset), exog])

    def _split(self, params: Floats) -> SplitParams:
        counts = self._lag_counts
        ar_start = len(self.exog_names)
        ma_start = ar_start + counts.ar
        seasonal_ar_start = ma_start + counts.ma
        seasonal_ma_start = seasonal_ar_start + counts.seasonal_ar
        _, d, _ = self.order
        _, seasonal_d, _, period = self.seasonal_order
        noise_model = Arima(
            ar=params[ar_start:ma_start],
            d=d,
            ma=params[ma_start:seasonal_ar_start],
            seasonal_ar=params[seasonal_ar_start:seasonal_ma_start],
            seasonal_d=seasonal_d,
            seasonal_ma=params[seasonal_ma_start:-1],
            period=period,
            sigma2=params[-1],
        )
        return SplitParams(params[:ar_start], noise_model)

    def _noise(self, beta: Floats) -> Floats:
        """The data less the regression."""
        return self.data.endog - self._regressors @ beta

    def _innovations(self, params: Floats) -> Innovations:
        beta, noise_model = self._split(params)
        return innovations(noise_model, self._noise(beta))
