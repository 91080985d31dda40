"""The part of an ETS model that its results use: its parameters, and its likelihood."""

from __future__ import annotations

import math

import numpy as np

from timegrain import _core
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa._data import ModelData
from timegrain.tsa._smoothing.components import (
    LEADING_NAMES,
    Components,
    Parameters,
    State,
    log_or_minus_infinity,
)

N_GAINS = 4


class EtsSpecification(Stored):
    """`ETSModel` sets the attributes listed here.

    Its parameters are those of the core's that it has and estimates, but with the seasonal effects
    in reverse: the first is that of the value just before the data.
    """

    data: ModelData
    endog: Floats
    nobs: int
    error: str
    trend: str | None
    damped_trend: bool
    seasonal: str | None
    seasonal_periods: int
    initialization_method: str
    _first_state: tuple[float, float, Floats]

    @property
    def _components(self) -> Components:
        period = self.seasonal_periods if self.seasonal else 0
        return Components(self.error, self.trend, self.damped_trend, self.seasonal, period)

    @property
    def _positions(self) -> list[int]:
        """Where each parameter lies among the core's."""
        is_present = self._components.is_present
        leading = [i for i in range(len(LEADING_NAMES)) if is_present[i]]
        if self.initialization_method != "estimated":
            return [i for i in leading if i < N_GAINS]
        return [*leading, *reversed(range(len(LEADING_NAMES), len(is_present)))]

    @property
    def param_names(self) -> list[str]:
        """The names of the parameters. "initial_seasonal.0" is the effect just before the data."""
        period = self._components.period
        names = [*LEADING_NAMES, *(f"initial_seasonal.{i}" for i in reversed(range(period)))]
        return [names[i] for i in self._positions]

    @property
    def k_params(self) -> int:
        """The number of parameters."""
        return len(self._positions)

    @property
    def short_name(self) -> str:
        """Such as "AAdN": the error, the trend with a d if it is damped, and the season."""
        error, trend, season = (
            (kind or "n")[0].upper() for kind in (self.error, self.trend, self.seasonal)
        )
        return f"{error}{trend}{'d' if self.damped_trend else ''}{season}"

    def _expanded(self, params: Floats) -> Parameters:
        values = np.array(Parameters(0, 0, 0, 1, State(*self._first_state)).as_list())
        values[self._positions] = params
        return Parameters.from_list(values.tolist())

    def _trace(self, params: Floats) -> _core.TraceRecord:
        form = self._components.form("updated")
        return _core.trace_smoothing(self.endog, form, self._expanded(params).as_list())

    def _residuals(self, predictions: Floats) -> Floats:
        with np.errstate(all="ignore"):
            errors = self.endog - predictions
            return errors / predictions if self.error == "mul" else errors

    def _loglike(self, predictions: Floats) -> float:
        residuals = self._residuals(predictions)
        with np.errstate(all="ignore"):
            variance = float(residuals @ residuals) / self.nobs
            jacobian = np.log(np.abs(predictions)).sum() if self.error == "mul" else 0.0
        return float(-0.5 * self.nobs * (log_or_minus_infinity(math.tau * variance) + 1) - jacobian)
