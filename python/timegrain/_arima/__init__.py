"""The ARIMA model, its fit and its forecasts."""
