"""Everything in one place, with what time series work needs from the rest of statsmodels."""

from timegrain._base.lazy import LazyNames as _LazyNames

_names = _LazyNames(
    globals(),
    {
        "_base.errors": "ConvergenceWarning",
        "tsa._diagnostics": "acorr_ljungbox het_arch het_breuschpagan",
        "tsa._errors": "InfeasibleTestError MissingDataError "
        "CollinearityWarning InterpolationWarning",
        "tsa._moments": "durbin_watson jarque_bera",
        "tsa._ols": "GLSAR OLS",
        "tsa.ar_model": "AutoReg ar_select_order",
        "tsa.arima.model": "ARIMA",
        "tsa.arima_process": "ArmaProcess arma_generate_sample",
        "tsa.graphics": "plot_acf plot_pacf",
        "tsa.regime_switching.markov_regression": "MarkovRegression",
        "tsa.seasonal": "seasonal_decompose",
        "tsa.stattools": "acf acovf adfuller arma_order_select_ic ccf ccovf coint kpss q_stat",
        "tsa.stattools._partial": "pacf pacf_burg pacf_ols pacf_yw yule_walker",
        "tsa.tsatools": "add_constant add_trend detrend lagmat lagmat2ds",
        "tsa.vector_ar.var_model": "VAR",
    },
    {name: f"tsa.{name}" for name in ("filters", "graphics", "interp", "stattools", "tsatools")}
    | {name: f"tsa.filters.{name}" for name in ("bk_filter", "cf_filter", "hp_filter")}
    | {"arima": "tsa.arima.api", "var": "tsa.vector_ar"},
)
__all__ = _names.public()
__getattr__ = _names.load
__dir__ = _names.listing
