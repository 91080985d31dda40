"""The three filters."""

from timegrain.tsa.filters import bkfilter, cffilter, hpfilter

__all__ = ["bkfilter", "cffilter", "hpfilter"]
