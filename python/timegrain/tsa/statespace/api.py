"""The models in state-space form."""

from timegrain._base.lacking import missing_names
from timegrain.tsa.statespace import tools
from timegrain.tsa.statespace.sarimax import SARIMAX

__all__ = ["SARIMAX", "tools"]

missing_names(globals())
