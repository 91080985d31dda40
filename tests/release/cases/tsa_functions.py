"""The functions of `timegrain.tsa`, and `ArmaProcess`."""

import contextlib
import io
from functools import partial
from types import SimpleNamespace

import numpy as np

from release import inputs
from release.entries import Condensed
from release.inputs import ar1, by_period, dated, noise, seasonal, system, table, walk, with_gaps
from timegrain.tsa import api as tsa
from timegrain.tsa import arima_process, filters, interp, stattools

AR = [1, -0.5, 0.3]
MA = [1, 0.4]
TRENDS = ("n", "c", "ct", "ctt")
PACF_METHODS = ("ywadjusted", "ywm", "ols", "ols-inefficient", "ols-adjusted", "ld", "ldb", "burg")


def printing(function, *args, **kwargs):
    """What a call returns, and what it prints."""
    output = io.StringIO()
    with contextlib.redirect_stdout(output):
        returned = function(*args, **kwargs)
    return [returned, output.getvalue()]


def fixed_shocks(size):
    """Stands in for a random distribution."""
    return noise(int(np.prod(size))).reshape(size)


def process_properties(process):
    return SimpleNamespace(
        process=process,
        repr=repr(process).partition(" at 0x")[0],
        acovf=process.acovf(8),
        acf=process.acf(8),
        pacf=process.pacf(8),
        periodogram=process.periodogram(8),
        impulse_response=process.impulse_response(8),
        arma2ma=process.arma2ma(8),
        arma2ar=process.arma2ar(8),
        invertroots=process.invertroots(),
        inverted=process.invertroots(retnew=True).ma,
        sample=process.generate_sample(12, scale=2, distrvs=fixed_shocks, burnin=5),
    )


def granger():
    results, printed = printing(stattools.grangercausalitytests, system(80)[:, [1, 0]], 2)
    tests = {lag: result[0] for lag, result in results.items()}
    restricted, full, restrictions = results[2][1]
    return [tests, restricted.params, full.params, restrictions, printed]


def as_sequence(result):
    return [result, len(result), Condensed(list(result)), result[0]]


def cointegrated():
    return 2 * walk(100) + ar1(100, seed=2)


CASES = {
    "acf": lambda: tsa.acf(ar1(80)),
    "acf_long": lambda: tsa.acf(ar1(3000), nlags=1500),
    "acf_direct": lambda: tsa.acf(dated(ar1(80)), adjusted=True, nlags=6, fft=False),
    "acf_all": lambda: tsa.acf(ar1(80), nlags=6, qstat=True, alpha=0.1),
    "acf_object": lambda: tsa.acf(ar1(80), alpha=0.1, bartlett_confint=False, result_object=True),
    "acf_conservative": lambda: tsa.acf(with_gaps(ar1(80)), nlags=6, missing="conservative"),
    "acf_drop": lambda: tsa.acf(with_gaps(ar1(80)), nlags=6, missing="drop"),
    "acovf": lambda: tsa.acovf(ar1(80)),
    "acovf_options": lambda: tsa.acovf(ar1(80), adjusted=True, demean=False, fft=False, nlag=5),
    "ccf": lambda: tsa.ccf(ar1(80), walk(80)),
    "ccf_interval": lambda: tsa.ccf(ar1(80), walk(80), False, nlags=5, alpha=0.1),
    "ccf_object": lambda: tsa.ccf(ar1(80), walk(80), nlags=5, alpha=0.1, result_object=True),
    "ccovf": lambda: tsa.ccovf(ar1(80), walk(80), demean=False, fft=False),
    "q_stat": lambda: tsa.q_stat([0.3, -0.1, 0.2, 0.05], 80),
    "pacf_interval": lambda: tsa.pacf(ar1(80), alpha=0.1),
    "pacf_object": lambda: tsa.pacf(ar1(80), 5, alpha=0.1, result_object=True),
    "pacf_burg_function": lambda: tsa.pacf_burg(ar1(80), 5, demean=False),
    "pacf_ols_function": lambda: tsa.pacf_ols(ar1(80), 5, efficient=False, adjusted=True),
    "pacf_yw_function": lambda: tsa.pacf_yw(ar1(80), 5, "mle"),
    "levinson_durbin": lambda: stattools.levinson_durbin(ar1(80), 4),
    "levinson_durbin_acov": lambda: stattools.levinson_durbin([2, 1, 0.3, 0.1], 3, isacov=True),
    "levinson_durbin_pacf": lambda: stattools.levinson_durbin_pacf([1, 0.5, -0.2, 0.1]),
    "yule_walker": lambda: tsa.yule_walker(ar1(80), 3),
    "yule_walker_inverse": lambda: tsa.yule_walker(ar1(80), 2, "mle", inv=True, demean=False),
    "yule_walker_object": lambda: tsa.yule_walker(ar1(80), 2, df=70, result_object=True),
    "adfuller_bic": lambda: tsa.adfuller(ar1(100), 6, autolag="BIC"),
    "adfuller_t": lambda: tsa.adfuller(walk(100), autolag="t-stat"),
    "adfuller_fixed": lambda: tsa.adfuller(walk(100), 3, autolag=None),
    "adfuller_store": lambda: tsa.adfuller(walk(100), 2, store=True),
    "adfuller_object": lambda: as_sequence(tsa.adfuller(walk(100), result_object=True)),
    "kpss": lambda: tsa.kpss(ar1(100)),
    "kpss_trend": lambda: tsa.kpss(walk(100), "ct", "legacy"),
    "kpss_store": lambda: tsa.kpss(walk(100), nlags=3, store=True),
    "kpss_object": lambda: as_sequence(tsa.kpss(walk(100), result_object=True)),
    "coint_several": lambda: tsa.coint(cointegrated(), system(100), maxlag=2, autolag=None),
    "coint_collinear": lambda: tsa.coint(walk(60), 2 * walk(60))[1],
    "granger": granger,
    "order_selection": lambda: tsa.arma_order_select_ic(ar1(80), 2, 1, ["aic", "bic"]),
    "ljung_box": lambda: tsa.acorr_ljungbox(ar1(80)),
    "ljung_box_options": lambda: tsa.acorr_ljungbox(noise(80), [2, 6], True, model_df=2),
    "ljung_box_period": lambda: tsa.acorr_ljungbox(noise(80), period=4),
    "ljung_box_automatic": lambda: tsa.acorr_ljungbox(ar1(80), auto_lag=True),
    "het_arch": lambda: tsa.het_arch(inputs.heavy_noise(100)),
    "het_arch_object": lambda: tsa.het_arch(noise(100), 3, ddof=1, result_object=True),
    "breusch_pagan": lambda: tsa.het_breuschpagan(noise(80), tsa.add_constant(system(80))),
    "breusch_pagan_plain": lambda: tsa.het_breuschpagan(
        noise(80), tsa.add_constant(ar1(80)), False
    ),
    "durbin_watson": lambda: [tsa.durbin_watson(noise(80)), tsa.durbin_watson(system(80))],
    "jarque_bera": lambda: [tsa.jarque_bera(inputs.heavy_noise(80)), tsa.jarque_bera(system(80))],
    "add_constant": lambda: [tsa.add_constant(ar1(9)), tsa.add_constant(dated(ar1(9)), False)],
    "add_trend": lambda: [
        tsa.add_trend(ar1(9), "ctt"),
        tsa.add_trend(table(system(9)), "ct", True),
    ],
    "detrend": lambda: [tsa.detrend(dated(walk(30)), 2), tsa.detrend(system(9), 0, axis=1)],
    "lagmat": lambda: [
        tsa.lagmat(ar1(9), 2, trim) for trim in ("forward", "backward", "both", "none")
    ],
    "lagmat_pandas": lambda: tsa.lagmat(table(system(9)), 2, original="sep", use_pandas=True),
    "lagmat_object": lambda: tsa.lagmat(ar1(9), 2, original="sep", result_object=True),
    "lagmat_original": lambda: tsa.lagmat(system(9), 2, original="in"),
    "lagmat2ds": lambda: tsa.lagmat2ds(system(9), 2, 3, dropex=1),
    "lagmat2ds_pandas": lambda: tsa.lagmat2ds(table(system(9)), 2, trim="both", use_pandas=True),
    "decompose": lambda: tsa.seasonal_decompose(dated(seasonal(48, 12))),
    "decompose_multiplicative": lambda: tsa.seasonal_decompose(
        20 + seasonal(35, 7), "multiplicative", period=7, extrapolate_trend="freq"
    ),
    "decompose_one_sided": lambda: tsa.seasonal_decompose(
        system(24), filt=[0.5, 0.3, 0.2], period=4, two_sided=False, extrapolate_trend=2
    ),
    "baxter_king": lambda: filters.bkfilter(by_period(walk(60))),
    "baxter_king_table": lambda: filters.bkfilter(system(40), 2, 8, 3),
    "christiano_fitzgerald": lambda: filters.cffilter(by_period(walk(60))),
    "christiano_fitzgerald_table": lambda: filters.cffilter(system(40), 2, 8, drift=False),
    "hodrick_prescott": lambda: filters.hpfilter(by_period(walk(60))),
    "hodrick_prescott_stiff": lambda: filters.hpfilter(walk(500), 129_600),
    "denton": lambda: interp.dentonm(walk(26), 20 * ar1(6)),
    "denton_months": lambda: interp.dentonm(walk(18), 15 * ar1(6), "qm"),
    "denton_other": lambda: interp.dentonm(walk(30), 25 * ar1(6), "other", k=5),
    "process": lambda: process_properties(tsa.ArmaProcess(AR, MA)),
    "process_coefficients": lambda: process_properties(tsa.ArmaProcess.from_coeffs([0.5], [2.0])),
    "process_roots": lambda: tsa.ArmaProcess.from_roots([2.0], [1.5, -3.0]),
    "process_product": lambda: tsa.ArmaProcess(AR, MA) * tsa.ArmaProcess([1, -1]),
    "process_estimated": lambda: tsa.ArmaProcess.from_estimation(
        tsa.ARIMA(ar1(80), order=(1, 0, 1)).fit()
    ),
    "arma_functions": lambda: [
        arima_process.arma2ar(AR, MA, 9),
        arima_process.arma2ma(AR, MA, 9),
        arima_process.arma_acf(AR, MA),
        arima_process.arma_acovf(AR, MA, sigma2=2),
        arima_process.arma_pacf(AR, MA),
        arima_process.arma_impulse_response(AR, MA),
        arima_process.arma_periodogram(AR, MA, 16, whole=1),
        arima_process.arma_generate_sample(AR, MA, (6, 2), distrvs=fixed_shocks, burnin=3),
    ],
    "lag_polynomials": lambda: [
        arima_process.deconvolve([1, 0.1, -0.2, 0.3], MA),
        arima_process.index2lpol([1, 0.5], [0, 4]),
        arima_process.lpol2index([1, 0, 0, 0.5]),
        arima_process.lpol_fiar(0.3),
        arima_process.lpol_fima(0.3),
        arima_process.lpol_sdiff(4),
    ],
    "ar2arma": lambda: arima_process.ar2arma(arima_process.lpol_fiar(0.3), 2, 2),
}
for method in PACF_METHODS:
    CASES[f"pacf_{method}"] = partial(tsa.pacf, ar1(80), 6, method)
for trend in TRENDS:
    CASES[f"adfuller_trend_{trend}"] = partial(tsa.adfuller, walk(100), regression=trend)
    CASES[f"coint_trend_{trend}"] = partial(tsa.coint, cointegrated(), walk(100), trend)
