"""Did a series' level or volatility change, when, and how surely? At any time grain."""

from timegrain import montecarlo
from timegrain._aggregate import aggregate
from timegrain._analyze import analyze
from timegrain._arima import Arima
from timegrain._arima_fit import ArimaFit
from timegrain._buys_ballot import BuysBallot, buys_ballot
from timegrain._core import __version__
from timegrain._disaggregate import Disaggregation, disaggregate
from timegrain._errors import (
    ConvergenceWarning,
    IdentificationWarning,
    InputError,
    TimegrainError,
    TimegrainWarning,
)
from timegrain._find_shifts import find_shifts
from timegrain._fine_dates import calendar_spans
from timegrain._fit import fit
from timegrain._forecast import Forecast
from timegrain._intensity import IntensityFit, fit_intensity
from timegrain._report import GrainTests, Report
from timegrain._shift_set import Shift, ShiftSet
from timegrain._shift_test import ShiftTest
from timegrain._shifts import level_shift, variance_shift
from timegrain._spectral import GrainChoice, WhiteNoiseTest, choose_grain, white_noise_test
from timegrain._switching import SwitchingFit, fit_switching
from timegrain._threads import set_threads
from timegrain._uneven import UnevenArma

__all__ = [
    "Arima",
    "ArimaFit",
    "BuysBallot",
    "ConvergenceWarning",
    "Disaggregation",
    "Forecast",
    "GrainChoice",
    "GrainTests",
    "IdentificationWarning",
    "InputError",
    "IntensityFit",
    "Report",
    "Shift",
    "ShiftSet",
    "ShiftTest",
    "SwitchingFit",
    "TimegrainError",
    "TimegrainWarning",
    "UnevenArma",
    "WhiteNoiseTest",
    "__version__",
    "aggregate",
    "analyze",
    "buys_ballot",
    "calendar_spans",
    "choose_grain",
    "disaggregate",
    "find_shifts",
    "fit",
    "fit_intensity",
    "fit_switching",
    "level_shift",
    "montecarlo",
    "set_threads",
    "variance_shift",
    "white_noise_test",
]

# Pickles and tracebacks then name these by their public path, which will not move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
