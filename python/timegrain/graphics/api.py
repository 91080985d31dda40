"""What ``sm.graphics`` holds."""

from timegrain._base.lacking import missing_names
from timegrain.graphics import tsaplots as tsa
from timegrain.graphics.gofplots import qqplot

__all__ = ["qqplot", "tsa"]

missing_names(globals())
