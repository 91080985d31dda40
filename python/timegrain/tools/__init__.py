"""A stand-in for what time series work needs of ``statsmodels.tools``."""

from timegrain._base.lacking import missing_names
from timegrain.tools import eval_measures
from timegrain.tsa.tsatools import add_constant

__all__ = ["add_constant", "eval_measures"]

missing_names(globals())
