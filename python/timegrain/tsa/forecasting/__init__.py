"""Forecasting methods that are built on a decomposition."""
