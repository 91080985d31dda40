"""The ARIMA model."""

from timegrain.tsa.arima.model import ARIMA

__all__ = ["ARIMA"]
