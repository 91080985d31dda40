"""Correlations, and tests for unit roots, cointegration and causality."""

from timegrain._base.lacking import missing_names
from timegrain.tsa._break_variance import (
    BreakvarHeteroskedasticityResult,
    breakvar_heteroskedasticity_test,
)
from timegrain.tsa._correlations.auto import AcfResult, QStatResult, acf, acovf, q_stat
from timegrain.tsa._correlations.autoregression import (
    LevinsonDurbinPacfResult,
    LevinsonDurbinResult,
    levinson_durbin,
    levinson_durbin_pacf,
)
from timegrain.tsa._correlations.cross import CcfResult, ccf, ccovf
from timegrain.tsa._correlations.innovations import innovations_algo, innovations_filter
from timegrain.tsa._correlations.partial import (
    PacfBurgResult,
    PacfResult,
    pacf,
    pacf_burg,
    pacf_ols,
    pacf_yw,
)
from timegrain.tsa._correlations.partial_cross import PccfResult, pccf
from timegrain.tsa.stattools._causality import grangercausalitytests
from timegrain.tsa.stattools._cointegration import CointResult, coint
from timegrain.tsa.stattools._forecast_comparison import DieboldMarianoResult, diebold_mariano_test
from timegrain.tsa.stattools._jackknife import JackknifeResult, block_jackknife
from timegrain.tsa.stattools._order_selection import arma_order_select_ic
from timegrain.tsa.stattools._range_test import RURResult, range_unit_root_test
from timegrain.tsa.stattools._stationarity import ADFullerResult, KPSSResult, adfuller, kpss
from timegrain.tsa.stattools._zivot_andrews import zivot_andrews
from timegrain.tsa.tsatools import lagmat, lagmat2ds

__all__ = [
    "ADFullerResult",
    "AcfResult",
    "BreakvarHeteroskedasticityResult",
    "CcfResult",
    "CointResult",
    "DieboldMarianoResult",
    "JackknifeResult",
    "KPSSResult",
    "LevinsonDurbinPacfResult",
    "LevinsonDurbinResult",
    "PacfBurgResult",
    "PacfResult",
    "PccfResult",
    "QStatResult",
    "RURResult",
    "acf",
    "acovf",
    "adfuller",
    "arma_order_select_ic",
    "block_jackknife",
    "breakvar_heteroskedasticity_test",
    "ccf",
    "ccovf",
    "coint",
    "diebold_mariano_test",
    "grangercausalitytests",
    "innovations_algo",
    "innovations_filter",
    "kpss",
    "lagmat",
    "lagmat2ds",
    "levinson_durbin",
    "levinson_durbin_pacf",
    "pacf",
    "pacf_burg",
    "pacf_ols",
    "pacf_yw",
    "pccf",
    "q_stat",
    "range_unit_root_test",
    "zivot_andrews",
]

missing_names(globals())
