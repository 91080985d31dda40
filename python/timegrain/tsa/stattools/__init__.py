"""Correlations, and tests for unit roots, cointegration and causality."""

from timegrain.tsa.stattools._correlation import (
    AcfResult,
    CcfResult,
    QStatResult,
    acf,
    acovf,
    ccf,
    ccovf,
    q_stat,
)
from timegrain.tsa.stattools._models import arma_order_select_ic, grangercausalitytests
from timegrain.tsa.stattools._partial import (
    LevinsonDurbinPacfResult,
    LevinsonDurbinResult,
    PacfBurgResult,
    PacfResult,
    levinson_durbin,
    levinson_durbin_pacf,
    pacf,
    pacf_burg,
    pacf_ols,
    pacf_yw,
)
from timegrain.tsa.stattools._unit_root import (
    ADFullerResult,
    CointResult,
    KPSSResult,
    adfuller,
    coint,
    kpss,
)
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
