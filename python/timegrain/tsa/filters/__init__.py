"""Filters that part a series into a cycle and a trend."""

from timegrain.tsa.filters.bk_filter import bkfilter
from timegrain.tsa.filters.cf_filter import cffilter
from timegrain.tsa.filters.hp_filter import hpfilter

__all__ = ["bkfilter", "cffilter", "hpfilter"]
