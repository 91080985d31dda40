"""Correlations, and tests for unit roots, cointegration and causality."""

from timegrain._base.lacking import missing_names
from timegrain.tsa._correlations.auto import AcfResult, QStatResult, acf, acovf, q_stat
from timegrain.tsa._correlations.autoregression import (
    LevinsonDurbinPacfResult,
    LevinsonDurbinResult,
    levinson_durbin,
    levinson_durbin_pacf,
)
from timegrain.tsa._correlations.cross import CcfResult, ccf, ccovf
from timegrain.tsa._correlations.partial import (
    PacfBurgResult,
    PacfResult,
    pacf,
    pacf_burg,
    pacf_ols,
    pacf_yw,
)
from timegrain.tsa.stattools._causality import grangercausalitytests
from timegrain.tsa.stattools._cointegration import CointResult, coint
from timegrain.tsa.stattools._order_selection import arma_order_select_ic
from timegrain.tsa.stattools._stationarity import ADFullerResult, KPSSResult, adfuller, kpss
from timegrain.tsa.tsatools import lagmat, lagmat2ds

__all__ = [
    "ADFullerResult",
    "AcfResult",
    "CcfResult",
    "CointResult",
    "KPSSResult",
    "LevinsonDurbinPacfResult",
    "LevinsonDurbinResult",
    "PacfBurgResult",
    "PacfResult",
    "QStatResult",
    "acf",
    "acovf",
    "adfuller",
    "arma_order_select_ic",
    "ccf",
    "ccovf",
    "coint",
    "grangercausalitytests",
    "kpss",
    "lagmat",
    "lagmat2ds",
    "levinson_durbin",
    "levinson_durbin_pacf",
    "pacf",
    "pacf_burg",
    "pacf_ols",
    "pacf_yw",
    "q_stat",
]

missing_names(globals())
