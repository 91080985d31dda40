"""Closed forms, against statsmodels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from timegrain import _core
from tsa.pairs import agree, flags, one_of, run, same, same_parts, sample, seeds, series

lags = st.none() | st.integers(1, 12)
alphas = one_of(None, 0.05, 0.3)
objects = one_of(None, True, False)
trends = one_of("n", "c", "ct", "ctt")


def with_gaps(x, missing):
    x = x.copy()
    if missing in ("drop", "conservative"):
        x[np.random.default_rng(len(x)).random(len(x)) < 0.5] = np.nan
    return x


@given(
    series(),
    flags,
    lags,
    flags,
    flags,
    alphas,
    flags,
    one_of("none", "raise", "drop", "conservative"),
    objects,
)
def test_acf(x, adjusted, nlags, qstat, fft, alpha, bartlett, missing, result):
    # With half the values gone, there must still be more than there are lags.
    nlags = nlags or (None if missing == "none" else 8)
    x = with_gaps(x, missing)
    agree(
        "stattools.acf",
        x,
        adjusted,
        nlags,
        qstat,
        fft,
        alpha,
        bartlett,
        missing,
        result_object=result,
    )


@given(series(lengths=(50, 900)), flags, flags, flags, one_of("none", "drop", "conservative"), lags)
def test_acovf(x, adjusted, demean, fft, missing, nlag):
    agree("stattools.acovf", with_gaps(x, missing), adjusted, demean, fft, missing, nlag)


@pytest.mark.parametrize(
    "method", ["yw", "ywm", "ols", "ols-inefficient", "ols-adjusted", "ld", "ldb", "burg"]
)
@given(series(), lags, alphas, objects)
def test_pacf(method, x, nlags, alpha, result):
    agree("stattools.pacf", x, nlags, method, alpha, result_object=result)


@given(series(), st.integers(1, 12), flags, flags)
def test_autoregressions(x, nlags, first, second):
    method = "mle" if first else "adjusted"
    agree("stattools.pacf_yw", x, nlags, method)
    agree("stattools.pacf_ols", x, nlags, first, second)
    agree("stattools.pacf_burg", x, nlags, first)
    agree("stattools.levinson_durbin", x, nlags)
    agree("stattools.levinson_durbin", 0.9 ** np.arange(14) + 1, nlags, True)
    agree("stattools.levinson_durbin_pacf", np.append(1, np.tanh(np.diff(x)[:12] / 3)), nlags)
    agree("api.yule_walker", x, nlags, method, 200 if second else None, second, first)
    agree("stattools.q_stat", np.diff(x)[:nlags] / 20, 60)


@given(series(), series(), flags, flags, lags, alphas, objects)
def test_cross_correlations(x, y, adjusted, demean, nlags, alpha, result):
    agree("stattools.ccovf", x, y, adjusted, demean)
    agree("stattools.ccf", x, y, adjusted, nlags=nlags, alpha=alpha, result_object=result)


@given(series(), st.none() | st.integers(0, 12), trends, one_of("AIC", "BIC", "t-stat", None))
def test_adfuller(x, maxlag, trend, autolag):
    agree("stattools.adfuller", x, maxlag, trend, autolag)
    pair = run("stattools.adfuller", x, maxlag, trend, autolag, regresults=True, result_object=True)
    same(*map(tuple, pair))
    same_parts(
        pair, "lags; nobs; critical_values; icbest; resstore.maxlag; resstore.resols.tvalues"
    )
    if autolag:
        same(*({k: fit.params for k, fit in it.resstore.autolag_results.items()} for it in pair))


def test_adfuller_on_smooth_and_on_distant_series():
    smooth = sample(1, 3000, 1.0).cumsum().cumsum()
    same(*(test[:4] for test in run("stattools.adfuller", smooth, 8, "c")), 1e-6)
    ours, theirs = run("stattools.adfuller", sample(2))
    same(run("stattools.adfuller", (sample(2) + 1e5) * 1e100)[0][:4], theirs[:4])
    same(ours, theirs)


@given(series(lengths=(20, 900)), one_of("c", "ct"), one_of("auto", "legacy", 0, 5, 19))
def test_kpss(x, trend, nlags):
    agree("stattools.kpss", x, trend, nlags)
    pair = run("stattools.kpss", x, trend, nlags, True, result_object=True)
    same_parts(pair, "statistic; pvalue; lags; critical_values; resstore.nobs; resstore.H0")


@given(st.integers(2, 6).flatmap(series), trends, lags, one_of("aic", "bic", None))
def test_coint(table, trend, maxlag, autolag):
    table = np.asarray(table)
    agree("stattools.coint", table[:, 0], table[:, 1:], trend, maxlag=maxlag, autolag=autolag)


def granger_figures(results):
    return {
        order: [tests, restricted.params, full.bse, restrictions]
        for order, (tests, (restricted, full, restrictions)) in results.items()
    }


@given(series(2), one_of(1, 3, [2, 4]))
def test_granger(table, maxlag):
    pair = run("stattools.grangercausalitytests", table, maxlag)
    same(*map(granger_figures, pair))


@given(
    series() | series(2),
    one_of(0, 2, [3, 1]),
    one_of("forward", "both", "backward", None),
    one_of("ex", "sep", "in"),
    flags,
    objects,
)
def test_lagmat(x, maxlag, trim, original, use_pandas, result):
    use_pandas = use_pandas and trim in ("forward", "both")
    agree("tsatools.lagmat", x, maxlag, trim, original, use_pandas, result_object=result)
    if x.ndim == 2:
        agree("tsatools.lagmat2ds", x, 2, 3, 1, trim, use_pandas)


@given(
    series() | series(3),
    st.integers(0, 2),
    one_of("n", "c", "t", "ct", "ctt"),
    flags,
    one_of("skip", "add"),
)
def test_trends(x, order, trend, prepend, policy):
    agree("tsatools.detrend", x, order)
    agree("api.add_constant", x, prepend, policy)
    for table in (x, run("api.add_constant", x)[1]):
        agree("tsatools.add_trend", table, trend, prepend, policy)
    if x.ndim == 2:
        agree("tsatools.detrend", x, min(order, 1), 1)


@given(
    series(lengths=(30, 1500)) | series(2),
    one_of(2, 6, 7.5),
    one_of(8, 32),
    st.integers(1, 12),
    flags,
)
def test_band_pass_filters(x, low, high, half_width, drift):
    agree("filters.bk_filter.bkfilter", x, low, high, half_width)
    agree("filters.cf_filter.cffilter", x, low, high, drift)


@given(series(lengths=(3, 3000)), one_of(0, 6.25, 1600, 129_600))
def test_hodrick_prescott(x, smoothing):
    agree("filters.hp_filter.hpfilter", x, smoothing)


@given(
    series(ar=(0.5,)),
    one_of("additive", "mul"),
    one_of(None, [0.2, 0.5, 0.3], [0.1, 0.2, 0.3, 0.4]),
    one_of(4, 7),
    flags,
    one_of(0, 2, "period"),
)
def test_seasonal_decompose(x, model, weights, period, two_sided, extrapolation):
    period = None if period == 4 and hasattr(x, "index") else period
    pair = run(
        "seasonal.seasonal_decompose", x + 20, model, weights, period, two_sided, extrapolation
    )
    same_parts(pair, "observed; trend; seasonal; resid; weights; nobs")
    pair = run("seasonal.seasonal_decompose", sample(1, 40, columns=2) + 9, model, period=4)
    same_parts(pair, "trend; seasonal; resid")


@given(seeds, one_of(("aq", 4), ("qm", 3), ("other", 5)), st.integers(2, 9), st.integers(0, 2))
def test_denton(seed, kind, count, extra):
    freq, k = kind
    rng = np.random.default_rng(seed)
    options = {"k": k} if freq == "other" else {}
    fine = rng.uniform(1, 2, count * k + extra)
    totals = rng.uniform(5, 9, count)
    agree("interp.denton.dentonm", fine, totals, freq, **options)


@given(series(), one_of(None, 5, [2, 7]), flags, st.integers(0, 3), one_of(None, 4), flags)
def test_residual_checks(x, lags, flag, count, period, automatic):
    automatic = automatic and lags is None and period is None
    if period is None or lags is None:
        agree("api.acorr_ljungbox", x, lags, flag, count, period, auto_lag=automatic)
    agree("api.het_arch", x, period, ddof=count, result_object=flag)
    regressors = np.column_stack([np.ones(len(x)), sample(1, len(x), columns=2)])
    agree("api.het_breuschpagan", x, regressors, flag)
    for values in (x, regressors[:, 1:]):
        agree("api.durbin_watson", values)
        agree("api.jarque_bera", values)


@given(
    one_of([1], [1, -0.5], [1, -0.5, -0.2], [1, 0, 0.8]),
    one_of([1], [1, 0.2, -0.2], [1, 2.0], [1, 1, 4]),
    seeds,
)
def test_arma_process(ar, ma, seed):
    pair = run("arima_process.ArmaProcess", ar, ma, 20)
    same_parts(
        pair,
        "acf(); acovf(5); pacf(7); arma2ar(9); arma2ma(9); impulse_response(); arroots; maroots; "
        "isstationary; isinvertible; invertroots()[0]; invertroots(True).ma; arcoefs; "
        "macoefs; "
        "arpoly.coef; __mul__(it).ma; from_coeffs([0.5], [0.1]).ar; from_roots([2], [3, -4]).ar; "
        "__str__(); generate_sample((4, 3), 2, np.random.default_rng(seed).standard_normal, 1, 5)",
        seed=seed,
    )
    agree("arima_process.arma_periodogram", ar, ma, seed % 9 + 2, seed % 2)
    agree("arima_process.arma_periodogram", ar, ma)
    agree("arima_process.arma_acovf", ar, ma, 4, 2.5)
    n_terms = 6 if seed % 2 else None
    agree("arima_process.deconvolve", np.convolve(ar, ma) + 0.5, ar, n_terms)
    agree("arima_process.lpol2index", np.array(ar))


def test_lag_polynomials_and_the_global_seed():
    for name in ("lpol_fima", "lpol_fiar"):
        agree(f"arima_process.{name}", 0.3, 12)
    agree("arima_process.lpol_sdiff", 4)
    agree("arima_process.index2lpol", [1, 0.5], [0, 3])
    target = run("arima_process.lpol_fiar", 0.3)[1]
    same(*(fit[:2] for fit in run("arima_process.ar2arma", target, 2, 2)), 1e-4)
    samples = []
    for process in run("arima_process.ArmaProcess", [1, -0.5], [1, 0.3]):
        np.random.seed(3)  # noqa: NPY002
        samples.append(process.generate_sample(20, burnin=4))
    same(*samples)


@pytest.mark.parametrize("df", [1, 2, 7, 100, 10_000, 1_000_000])
def test_tails_against_scipy(df):
    distributions = [
        ("normal", stats.norm, ()),
        ("t", stats.t, (df,)),
        ("chi2", stats.chi2, (df,)),
    ]
    distributions += [("F", stats.f, (df_num, df)) for df_num in (1, 3, 200)]
    for name, distribution, shape in distributions:
        for tail in (0.999, 0.7, 0.4, 0.05, 1e-4, 1e-12):
            x = _core.upper_quantile(name, tail, *shape)
            assert distribution.sf(x, *shape) == pytest.approx(tail, rel=1e-8, abs=0)
            assert _core.survival(name, 1.1 * x, *shape) == pytest.approx(
                distribution.sf(1.1 * x, *shape), rel=1e-8, abs=1e-290
            )
