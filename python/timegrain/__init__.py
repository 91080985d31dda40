"""Did a series' level or volatility change, when, and how surely? At any time grain."""

from timegrain._lazy import exports as _exports

__all__, __getattr__, __dir__ = _exports(
    globals(),
    {
        "_aggregate": "aggregate",
        "_analyze": "analyze",
        "_arima": "Arima",
        "_arima_fit": "ArimaFit",
        "_buys_ballot": "BuysBallot buys_ballot",
        "_core": "__version__",
        "_disaggregate": "Disaggregation disaggregate",
        "_errors": "InputError TimegrainError TimegrainWarning "
        "ConvergenceWarning IdentificationWarning",
        "_find_shifts": "find_shifts",
        "_fine_dates": "calendar_spans",
        "_fit": "fit",
        "_forecast": "Forecast",
        "_intensity": "IntensityFit fit_intensity",
        "_monitor": "Alarm Monitor",
        "_report": "GrainTests Report",
        "_shift_set": "Shift ShiftSet",
        "_shift_test": "ShiftTest",
        "_shifts": "level_shift variance_shift",
        "_spectral": "GrainChoice WhiteNoiseTest choose_grain white_noise_test",
        "_storage": "load save",
        "_switching": "SwitchingFit fit_switching",
        "_threads": "set_threads",
        "_uneven": "UnevenArma",
    },
    {name: name for name in ("montecarlo", "panel", "tsa")},
)
