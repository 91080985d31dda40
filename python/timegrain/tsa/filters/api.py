"""All the filters."""

from timegrain._base.lacking import missing_names
from timegrain.tsa.filters import bkfilter, cffilter, hpfilter
from timegrain.tsa.filters.filtertools import convolution_filter, miso_lfilter, recursive_filter
from timegrain.tsa.filters.hamilton_filter import hamilton_filter

__all__ = [
    "bkfilter",
    "cffilter",
    "convolution_filter",
    "hamilton_filter",
    "hpfilter",
    "miso_lfilter",
    "recursive_filter",
]

missing_names(globals())
