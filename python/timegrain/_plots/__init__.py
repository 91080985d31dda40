"""Plots. Importing this package needs matplotlib."""

from timegrain._errors import extra

extra("matplotlib", "plotting", "plot")
