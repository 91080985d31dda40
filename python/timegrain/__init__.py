"""Did a series' level or volatility change, when, and how surely? At any time grain."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from timegrain._core import __version__
from timegrain._errors import (
    ConvergenceWarning,
    IdentificationWarning,
    InputError,
    TimegrainError,
    TimegrainWarning,
)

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

# Each module loads when it is first used, so that importing the package costs next to nothing.
_MODULES = {
    "_aggregate": ("aggregate",),
    "_analyze": ("analyze",),
    "_arima": ("Arima",),
    "_arima_fit": ("ArimaFit",),
    "_buys_ballot": ("BuysBallot", "buys_ballot"),
    "_disaggregate": ("Disaggregation", "disaggregate"),
    "_find_shifts": ("find_shifts",),
    "_fine_dates": ("calendar_spans",),
    "_fit": ("fit",),
    "_forecast": ("Forecast",),
    "_intensity": ("IntensityFit", "fit_intensity"),
    "_report": ("GrainTests", "Report"),
    "_shift_set": ("Shift", "ShiftSet"),
    "_shift_test": ("ShiftTest",),
    "_shifts": ("level_shift", "variance_shift"),
    "_spectral": ("GrainChoice", "WhiteNoiseTest", "choose_grain", "white_noise_test"),
    "_switching": ("SwitchingFit", "fit_switching"),
    "_threads": ("set_threads",),
    "_uneven": ("UnevenArma",),
}

if _TYPE_CHECKING:
    from timegrain import montecarlo
    from timegrain._aggregate import aggregate
    from timegrain._analyze import analyze
    from timegrain._arima import Arima
    from timegrain._arima_fit import ArimaFit
    from timegrain._buys_ballot import BuysBallot, buys_ballot
    from timegrain._disaggregate import Disaggregation, disaggregate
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
else:

    def __getattr__(name: str) -> object:
        if name == "montecarlo":
            return _import_module(".montecarlo", __name__)
        for module, names in _MODULES.items():
            if name in names:
                return globals().setdefault(
                    name, getattr(_import_module(f".{module}", __name__), name)
                )
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


# Pickles and tracebacks then name these by their public path, which will not move.
for _class in (
    ConvergenceWarning,
    IdentificationWarning,
    InputError,
    TimegrainError,
    TimegrainWarning,
):
    _class.__module__ = __name__
