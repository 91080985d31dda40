"""Loading what a fit's `save` wrote."""

from timegrain._base.lacking import missing_names
from timegrain.tsa._saving import load_pickle

__all__ = ["load_pickle"]

missing_names(globals())
