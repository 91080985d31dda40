"""A stand-in for what time series work needs of ``statsmodels.regression``."""

from timegrain._base.lacking import missing_names

missing_names(globals())
