"""Everything in one place, with what time series work needs from the rest of statsmodels."""

from timegrain._errors import ConvergenceWarning
from timegrain.tsa import arima, filters, graphics, interp, stattools, tsatools
from timegrain.tsa import vector_ar as var
from timegrain.tsa._diagnostics import acorr_ljungbox, het_arch, het_breuschpagan
from timegrain.tsa._errors import (
    CollinearityWarning,
    InfeasibleTestError,
    InterpolationWarning,
    MissingDataError,
)
from timegrain.tsa._moments import durbin_watson, jarque_bera
from timegrain.tsa._ols import GLSAR, OLS
from timegrain.tsa.ar_model import AutoReg, ar_select_order
from timegrain.tsa.arima.model import ARIMA
from timegrain.tsa.arima_process import ArmaProcess, arma_generate_sample
from timegrain.tsa.filters import bk_filter, cf_filter, hp_filter
from timegrain.tsa.graphics import plot_acf, plot_pacf
from timegrain.tsa.regime_switching.markov_regression import MarkovRegression
from timegrain.tsa.seasonal import seasonal_decompose
from timegrain.tsa.stattools import (
    acf,
    acovf,
    adfuller,
    arma_order_select_ic,
    ccf,
    ccovf,
    coint,
    kpss,
    pacf,
    pacf_burg,
    pacf_ols,
    pacf_yw,
    q_stat,
)
from timegrain.tsa.stattools._partial import yule_walker
from timegrain.tsa.tsatools import add_constant, add_trend, detrend, lagmat, lagmat2ds
from timegrain.tsa.vector_ar.var_model import VAR

__all__ = [
    "ARIMA",
    "GLSAR",
    "OLS",
    "VAR",
    "ArmaProcess",
    "AutoReg",
    "CollinearityWarning",
    "ConvergenceWarning",
    "InfeasibleTestError",
    "InterpolationWarning",
    "MarkovRegression",
    "MissingDataError",
    "acf",
    "acorr_ljungbox",
    "acovf",
    "add_constant",
    "add_trend",
    "adfuller",
    "ar_select_order",
    "arima",
    "arma_generate_sample",
    "arma_order_select_ic",
    "bk_filter",
    "ccf",
    "ccovf",
    "cf_filter",
    "coint",
    "detrend",
    "durbin_watson",
    "filters",
    "graphics",
    "het_arch",
    "het_breuschpagan",
    "hp_filter",
    "interp",
    "jarque_bera",
    "kpss",
    "lagmat",
    "lagmat2ds",
    "pacf",
    "pacf_burg",
    "pacf_ols",
    "pacf_yw",
    "plot_acf",
    "plot_pacf",
    "q_stat",
    "seasonal_decompose",
    "stattools",
    "tsatools",
    "var",
    "yule_walker",
]
