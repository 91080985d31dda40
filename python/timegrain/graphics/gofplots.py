"""The quantile plot."""

from timegrain._base.lacking import missing_names
from timegrain.tsa._quantile_plot import qqplot

__all__ = ["qqplot"]

missing_names(globals())
