"""Plots of correlations, seasons and predictions."""

from timegrain._base.lacking import missing_names
from timegrain.tsa._correlograms import plot_accf_grid, plot_acf, plot_ccf, plot_pacf, plot_pccf
from timegrain.tsa._series_plots import (
    month_plot,
    plot_predict,
    quarter_plot,
    seasonal_diagnostic_plot,
    seasonal_plot,
)

__all__ = [
    "month_plot",
    "plot_accf_grid",
    "plot_acf",
    "plot_ccf",
    "plot_pacf",
    "plot_pccf",
    "plot_predict",
    "quarter_plot",
    "seasonal_diagnostic_plot",
    "seasonal_plot",
]

missing_names(globals())
