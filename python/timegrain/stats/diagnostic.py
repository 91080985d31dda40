"""Tests of residuals for autocorrelation and for changing variance."""

from timegrain._base.lacking import missing_names
from timegrain.tsa._diagnostics import acorr_ljungbox, het_arch, het_breuschpagan

__all__ = ["acorr_ljungbox", "het_arch", "het_breuschpagan"]

missing_names(globals())
