"""Everything in one place, with what time series work needs from the rest of statsmodels."""

from timegrain._base.lazy import LazyNames as _LazyNames

_names = _LazyNames(
    globals(),
    sources={
        "_base.errors": "ConvergenceWarning",
        "tsa._correlations.auto": "acf acovf q_stat",
        "tsa._correlations.autoregression": "yule_walker",
        "tsa._correlations.cross": "ccf ccovf",
        "tsa._correlations.partial": "pacf pacf_burg pacf_ols pacf_yw",
        "tsa._diagnostics": "acorr_ljungbox het_arch het_breuschpagan",
        "tsa._errors": "InfeasibleTestError MissingDataError "
        "CollinearityWarning InterpolationWarning",
        "tsa._moments": "durbin_watson jarque_bera",
        "tsa._regression.models": "GLSAR OLS",
        "tsa.ar_model": "AR AutoReg ar_select_order",
        "tsa.arima.model": "ARIMA",
        "tsa.arima_process": "ArmaProcess arma_generate_sample",
        "tsa.deterministic": "DeterministicProcess",
        "tsa.filters.hamilton_filter": "hamilton_filter",
        "tsa.exponential_smoothing.ets": "ETSModel",
        "tsa.forecasting.stl": "STLForecast",
        "tsa.holtwinters": "ExponentialSmoothing Holt SimpleExpSmoothing",
        "tsa.graphics": "plot_acf plot_pacf",
        "tsa.regime_switching.markov_regression": "MarkovRegression",
        "tsa.seasonal": "STL seasonal_decompose",
        "tsa.statespace.sarimax": "SARIMAX",
        "tsa.stattools": "adfuller arma_order_select_ic breakvar_heteroskedasticity_test coint "
        "block_jackknife diebold_mariano_test kpss pccf range_unit_root_test zivot_andrews",
        "tsa.tsatools": "add_constant add_lag add_trend detrend lagmat lagmat2ds",
        "tsa.vector_ar.var_model": "VAR",
        "tsa.vector_ar.vecm": "VECM",
    },
    modules={
        "arima": "tsa.arima.api",
        "bk_filter": "tsa.filters.bk_filter",
        "cf_filter": "tsa.filters.cf_filter",
        "datetools": "tsa.base.datetools",
        "filters": "tsa.filters",
        "graphics": "tsa.graphics",
        "hp_filter": "tsa.filters.hp_filter",
        "interp": "tsa.interp",
        "statespace": "tsa.statespace.api",
        "stattools": "tsa.stattools",
        "tsatools": "tsa.tsatools",
        "var": "tsa.vector_ar",
    },
)
__all__ = _names.public()
__getattr__ = _names.load
__dir__ = _names.listing
