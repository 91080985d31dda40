"""Exponential smoothing in its state-space form."""
