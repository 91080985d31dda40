"""The names that statsmodels has removed. They import, and refuse to be used, as they do there."""

from __future__ import annotations

from timegrain.tsa._errors import RemovedModel

__all__ = ["ARIMA", "ARMA", "ARIMAResults", "ARMAResults"]


class _Removed(RemovedModel):
    _successor = "timegrain.tsa.arima.model.ARIMA, with a dot between arima and model"


class ARMA(_Removed):
    """Removed. `timegrain.tsa.arima.model.ARIMA` with ``order=(p, 0, q)`` takes its place."""


class ARIMA(_Removed):
    """Removed. `timegrain.tsa.arima.model.ARIMA` takes its place."""


class ARMAResults(_Removed):
    """Removed, with the model whose results it held."""


class ARIMAResults(_Removed):
    """Removed, with the model whose results it held."""
