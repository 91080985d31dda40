"""A stand-in for the tests of residuals in ``statsmodels.stats``."""

from timegrain._base.lacking import missing_names

missing_names(globals())
