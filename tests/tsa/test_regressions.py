"""Models fitted by least squares, against statsmodels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsa.pairs import flags, one_of, quietly, run, same, same_parts, sample, series

ESTIMATES = "params; bse; tvalues; pvalues; conf_int(0.1); cov_params(); llf; aic; bic; nobs; "
ESTIMATES += "resid; fittedvalues; df_model; df_resid; ssr; scale; rsquared"
covariances = one_of(
    *((kind, None) for kind in ("nonrobust", "HC0", "HC1", "HC2", "HC3")),
    ("HAC", {"maxlags": 3}),
    ("HAC", {"maxlags": 2, "use_correction": True}),
)


def regressors(y, n_exog):
    return sample(7, len(y), columns=n_exog, dated=hasattr(y, "index")) if n_exog else None


@given(series(), st.integers(1, 3), flags, covariances, one_of(None, True, False))
def test_ols(y, n_exog, constant, covariance, use_t):
    x = run("api.add_constant", regressors(y, n_exog))[1] if constant else regressors(y, n_exog)
    pair = [model.fit("pinv", *covariance, use_t) for model in run("api.OLS", y, x)]
    same_parts(
        pair,
        f"{ESTIMATES}; rsquared_adj; fvalue; f_pvalue; ess; mse_resid; mse_total; "
        "condition_number; "
        "normalized_cov_params; model.exog_names; predict(x[:5]); t_test(r).pvalue; "
        "t_test((r, np.ones(len(r)))).tvalue.ravel(); "
        "f_test(r).fvalue; f_test(r).pvalue; wald_test(r, use_f=False).pvalue",
        x=x,
        r=np.eye(x.shape[1])[-2:],
    )


def test_ols_on_collinear_columns_dummies_and_missing_rows():
    y = sample(1)
    x = sample(2, columns=2)
    dummies = np.eye(4)[np.arange(80) % 4]
    for table in (np.column_stack([x, x.sum(axis=1)]), np.column_stack([dummies, x])):
        same_parts([m.fit() for m in run("api.OLS", y, table)], f"{ESTIMATES}; fvalue")
    y[3] = np.nan
    x[9, 1] = np.nan
    same_parts([m.fit() for m in run("api.OLS", y, x, missing="drop")], ESTIMATES)


@given(series(ar=(0.7,)), one_of(1, 3, [0.5]), st.integers(1, 12))
def test_glsar(y, rho, maxiter):
    models = run("api.GLSAR", y, run("api.add_constant", regressors(y, 2))[1], rho)
    pair = [quietly(model.iterative_fit, maxiter) for model in models]
    same_parts(pair, f"{ESTIMATES}; model.rho; wresid; fvalue; converged; history['rho']")


@given(
    series(),
    one_of(0, 1, 3, [1, 4]),
    one_of("n", "c", "t", "ct"),
    flags,
    st.integers(0, 2),
    one_of(None, 6),
    covariances,
    flags,
)
def test_autoreg(y, lags, trend, seasonal, n_exog, hold_back, covariance, use_t):
    # A model needs at least one regressor.
    if lags == 0 and trend == "n":
        lags = 1
    period = None if hasattr(y, "index") else 4
    models = run(
        "ar_model.AutoReg", y, lags, trend, seasonal, regressors(y, n_exog), hold_back, period
    )
    pair = [model.fit(*covariance, use_t) for model in models]
    future = np.ones((5, n_exog)) if n_exog else None
    calls = "append(np.arange(5.0), future).resid; apply(y[::-1], x).llf"
    if hasattr(y, "index"):
        calls = "predict('2003', '2005', dynamic='2004-01-01')"
    same_parts(
        pair,
        f"{ESTIMATES}; aicc; hqic; fpe; sigma2; roots; arfreq; ar_lags; model.exog_names; "
        "predict(); predict(10, 30, dynamic=5); forecast(5, future); test_normality(); "
        "test_heteroskedasticity(3); model.loglike(it.params); "
        "get_prediction(n - 3, n + 4, exog_oos=future).summary_frame(); "
        f"get_prediction(n, n + 4, exog_oos=future).conf_int(0.2); {calls}",
        future=future,
        n=len(y),
        y=y,
        x=regressors(y, n_exog),
    )
    # statsmodels' own method gives only NaN.
    ljung_box = run("api.acorr_ljungbox", pair[1].resid, 8, model_df=2)[1]
    same(pair[0].test_serial_correlation(8, 2).to_numpy()[2:, :2], ljung_box.to_numpy()[2:])


@given(series(), st.integers(1, 5), one_of("aic", "bic", "hqic"), flags, one_of("c", "ct"), flags)
def test_ar_select_order(y, maxlag, ic, glob, trend, seasonal):
    pair = run("ar_model.ar_select_order", y, maxlag, ic, glob, trend, seasonal, period=4)
    same_parts(pair, "ar_lags; aic; bic; hqic; model.fit().params")


@given(
    st.integers(2, 3).flatmap(lambda k: series(k, ar=(0.0, 0.6))),
    st.integers(1, 3),
    one_of("n", "c", "ct", "ctt"),
    st.integers(0, 2),
    flags,
)
def test_var(y, lags, trend, n_exog, flag):
    x = regressors(y, n_exog)
    x = x.add_prefix("x") if hasattr(x, "index") else x
    pair = [model.fit(lags, trend=trend) for model in run("vector_ar.var_model.VAR", y, x)]
    figures = ("test_statistic", "pvalue", "crit_value", "df", "conclusion")
    tests = [
        "test_causality(it.names[0], it.names[1:])",
        "test_causality(it.names[1:], 0, 'wald')",
        "test_inst_causality(1, 0.2)",
        "test_whiteness(8, adjusted=flag)",
        "test_normality()",
    ]
    same_parts(
        pair,
        "params; bse; tvalues; pvalues; cov_params(); sigma_u; sigma_u_mle; resid; fittedvalues; "
        "llf; "
        "info_criteria; aic; detomega; coefs; coefs_exog; intercept; exog_names; endog_lagged; "
        "df_resid; "
        "resid_corr; sample_acorr(3); resid_acov(2); ma_rep(4); "
        "orth_ma_rep(4); mse(3); "
        "is_stable(); roots.__abs__(); long_run_effects(); "
        "forecast_interval(it.endog, 4, 0.1, future); "
        "fevd(5).decomp; irf(4).orth_cum_effects; irf(4).orth_lr_effects; irf(4).stderr(flag); "
        "irf(4).cov(flag); irf(4).cum_effect_stderr(flag); irf(4).lr_effect_stderr(); "
        + "; ".join(f"{test}.{figure}" for test in tests for figure in figures),
        future=np.ones((4, n_exog)) if n_exog else None,
        flag=flag,
    )
    if pair[1].is_stable():
        same_parts(pair, "acf(5); acorr(3)")


@given(
    series(3, ar=(0.0, 0.6)),
    one_of(None, 4),
    one_of("n", "c", "ct"),
    one_of("aic", "bic", "hqic", "fpe"),
)
def test_var_order(y, maxlags, trend, ic):
    models = run("vector_ar.var_model.VAR", y)
    same_parts(
        [model.select_order(maxlags, trend) for model in models], "ics; selected_orders; aic"
    )
    same_parts([model.fit(maxlags, ic=ic) for model in models], "k_ar; params")


@pytest.mark.parametrize("orth", [False, True])
def test_simulated_bands_are_near_the_asymptotic_ones(orth):
    ours, theirs = (
        model.fit(1).irf(3) for model in run("vector_ar.var_model.VAR", sample(1, 900, columns=2))
    )
    for band, errors in [
        (ours.errband_mc(orth, rng=0), theirs.stderr(orth)),
        (ours.cum_errband_mc(orth, rng=0), theirs.cum_effect_stderr(orth)),
    ]:
        np.testing.assert_allclose(band.upper - band.lower, 2 * 1.96 * errors, rtol=0.15, atol=1e-9)


def test_a_simulated_var_has_the_models_moments():
    fit = run("vector_ar.var_model.VAR", sample(1, 200, columns=2))[0].fit(2)
    rows = fit.simulate_var(200_000, rng=0, initial_values=fit.mean())
    same(rows.mean(axis=0), fit.mean(), 0.02)
    same(np.cov(rows.T), fit.acf(0)[0], 0.02)
