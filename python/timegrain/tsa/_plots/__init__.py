"""The plots of `timegrain.tsa`. Importing this package needs matplotlib."""

from timegrain._base.errors import import_extra

import_extra("matplotlib", "plotting", "plot")
