"""Statistics of residuals."""

from timegrain._base.lacking import missing_names
from timegrain.tsa._moments import durbin_watson, jarque_bera

__all__ = ["durbin_watson", "jarque_bera"]

missing_names(globals())
