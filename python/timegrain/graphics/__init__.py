"""A stand-in for the time series plots of ``statsmodels.graphics``."""

from timegrain._base.lacking import missing_names

missing_names(globals())
