"""Adding a constant to regressors."""

from timegrain._base.lacking import missing_names
from timegrain.tsa.tsatools import add_constant

__all__ = ["add_constant"]

missing_names(globals())
