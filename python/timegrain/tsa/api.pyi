from timegrain._base.errors import ConvergenceWarning as ConvergenceWarning
from timegrain.tsa import filters as filters
from timegrain.tsa import graphics as graphics
from timegrain.tsa import interp as interp
from timegrain.tsa import stattools as stattools
from timegrain.tsa import tsatools as tsatools
from timegrain.tsa import vector_ar as _var
from timegrain.tsa._correlations.autoregression import yule_walker as yule_walker
from timegrain.tsa._diagnostics import acorr_ljungbox as acorr_ljungbox
from timegrain.tsa._diagnostics import het_arch as het_arch
from timegrain.tsa._diagnostics import het_breuschpagan as het_breuschpagan
from timegrain.tsa._errors import CollinearityWarning as CollinearityWarning
from timegrain.tsa._errors import InfeasibleTestError as InfeasibleTestError
from timegrain.tsa._errors import InterpolationWarning as InterpolationWarning
from timegrain.tsa._errors import MissingDataError as MissingDataError
from timegrain.tsa._moments import durbin_watson as durbin_watson
from timegrain.tsa._moments import jarque_bera as jarque_bera
from timegrain.tsa._regression.models import GLSAR as GLSAR
from timegrain.tsa._regression.models import OLS as OLS
from timegrain.tsa.ar_model import AR as AR
from timegrain.tsa.ar_model import AutoReg as AutoReg
from timegrain.tsa.ar_model import ar_select_order as ar_select_order
from timegrain.tsa.arima import api as _arima
from timegrain.tsa.arima.model import ARIMA as ARIMA
from timegrain.tsa.arima_process import ArmaProcess as ArmaProcess
from timegrain.tsa.arima_process import arma_generate_sample as arma_generate_sample
from timegrain.tsa.base import datetools as datetools
from timegrain.tsa.deterministic import DeterministicProcess as DeterministicProcess
from timegrain.tsa.exponential_smoothing.ets import ETSModel as ETSModel
from timegrain.tsa.filters import bk_filter as bk_filter
from timegrain.tsa.filters import cf_filter as cf_filter
from timegrain.tsa.filters import hp_filter as hp_filter
from timegrain.tsa.filters.hamilton_filter import hamilton_filter as hamilton_filter
from timegrain.tsa.forecasting.stl import STLForecast as STLForecast
from timegrain.tsa.graphics import plot_acf as plot_acf
from timegrain.tsa.graphics import plot_pacf as plot_pacf
from timegrain.tsa.holtwinters import ExponentialSmoothing as ExponentialSmoothing
from timegrain.tsa.holtwinters import Holt as Holt
from timegrain.tsa.holtwinters import SimpleExpSmoothing as SimpleExpSmoothing
from timegrain.tsa.regime_switching.markov_regression import MarkovRegression as MarkovRegression
from timegrain.tsa.seasonal import STL as STL
from timegrain.tsa.seasonal import seasonal_decompose as seasonal_decompose
from timegrain.tsa.statespace import api as _statespace
from timegrain.tsa.statespace.sarimax import SARIMAX as SARIMAX
from timegrain.tsa.stattools import acf as acf
from timegrain.tsa.stattools import acovf as acovf
from timegrain.tsa.stattools import adfuller as adfuller
from timegrain.tsa.stattools import arma_order_select_ic as arma_order_select_ic
from timegrain.tsa.stattools import block_jackknife as block_jackknife
from timegrain.tsa.stattools import (
    breakvar_heteroskedasticity_test as breakvar_heteroskedasticity_test,
)
from timegrain.tsa.stattools import ccf as ccf
from timegrain.tsa.stattools import ccovf as ccovf
from timegrain.tsa.stattools import coint as coint
from timegrain.tsa.stattools import diebold_mariano_test as diebold_mariano_test
from timegrain.tsa.stattools import kpss as kpss
from timegrain.tsa.stattools import pacf as pacf
from timegrain.tsa.stattools import pacf_burg as pacf_burg
from timegrain.tsa.stattools import pacf_ols as pacf_ols
from timegrain.tsa.stattools import pacf_yw as pacf_yw
from timegrain.tsa.stattools import pccf as pccf
from timegrain.tsa.stattools import q_stat as q_stat
from timegrain.tsa.stattools import range_unit_root_test as range_unit_root_test
from timegrain.tsa.stattools import zivot_andrews as zivot_andrews
from timegrain.tsa.tsatools import add_constant as add_constant
from timegrain.tsa.tsatools import add_lag as add_lag
from timegrain.tsa.tsatools import add_trend as add_trend
from timegrain.tsa.tsatools import detrend as detrend
from timegrain.tsa.tsatools import lagmat as lagmat
from timegrain.tsa.tsatools import lagmat2ds as lagmat2ds
from timegrain.tsa.vector_ar.var_model import VAR as VAR
from timegrain.tsa.vector_ar.vecm import VECM as VECM

arima = _arima
statespace = _statespace
var = _var
