"""From coarse benchmarks to a fine series."""

from timegrain.tsa.interp.denton import dentonm

__all__ = ["dentonm"]
