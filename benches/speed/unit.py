"""A unit of time that carries from one machine to another."""

from __future__ import annotations

import numpy as np
from statsforecast.utils import AirPassengers
from statsmodels.tsa.arima.model import ARIMA

LOG_PASSENGERS = np.log(AirPassengers)


def airline_fit() -> None:
    """One statsmodels fit of the airline model to the logarithm of AirPassengers."""
    ARIMA(LOG_PASSENGERS, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)).fit()
