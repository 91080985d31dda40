"""The class of what a fit's `summary` returns."""

from timegrain._base.lacking import missing_names
from timegrain.tsa._summary import Summary

__all__ = ["Summary"]

missing_names(globals())
