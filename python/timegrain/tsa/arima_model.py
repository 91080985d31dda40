"""The names that statsmodels has removed. They import, and refuse to be used, as they do there."""

from __future__ import annotations

from timegrain.tsa._errors import UnsupportedError

__all__ = ["ARIMA", "ARMA", "ARIMAResults", "ARMAResults"]


class _Removed:
    def __init__(self, *args: object, **kwargs: object) -> None:
        raise UnsupportedError(
            f"arima_model.{type(self).__name__} has been removed, from statsmodels too; use "
            "timegrain.tsa.arima.model.ARIMA, with a dot between arima and model"
        )


class ARMA(_Removed):
    """Removed. `timegrain.tsa.arima.model.ARIMA` with ``order=(p, 0, q)`` takes its place."""


class ARIMA(_Removed):
    """Removed. `timegrain.tsa.arima.model.ARIMA` takes its place."""


class ARMAResults(_Removed):
    """Removed, with the model whose results it held."""


class ARIMAResults(_Removed):
    """Removed, with the model whose results it held."""
