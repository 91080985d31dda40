"""Holt and Winters' exponential smoothing."""

from timegrain.tsa.holtwinters.model import ExponentialSmoothing, Holt, SimpleExpSmoothing
from timegrain.tsa.holtwinters.results import HoltWintersResults

__all__ = ["ExponentialSmoothing", "Holt", "HoltWintersResults", "SimpleExpSmoothing"]
