"""Did a series' level or volatility change, when, and how surely? At any time grain."""

from timegrain import montecarlo
from timegrain._aggregate import aggregate
from timegrain._arima import Arima
from timegrain._core import __version__
from timegrain._errors import ConvergenceWarning, IdentificationWarning, InputError, TimegrainError, TimegrainWarning
from timegrain._arima_fit import ArimaFit
from timegrain._fine_dates import calendar_spans
from timegrain._fit import fit
from timegrain._forecast import Forecast
from timegrain._shift_test import ShiftTest
from timegrain._shifts import level_shift, variance_shift
from timegrain._spectral import GrainChoice, WhiteNoiseTest, choose_grain, white_noise_test
from timegrain._threads import set_threads

__all__ = [
    "Arima",
    "ArimaFit",
    "ConvergenceWarning",
    "Forecast",
    "GrainChoice",
    "IdentificationWarning",
    "calendar_spans",
    "InputError",
    "ShiftTest",
    "TimegrainError",
    "TimegrainWarning",
    "WhiteNoiseTest",
    "__version__",
    "aggregate",
    "choose_grain",
    "fit",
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
