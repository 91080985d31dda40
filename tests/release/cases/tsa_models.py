"""The models of `timegrain.tsa`, their results, and all that the results can do.

Each `..._uses` function calls every method of one kind of result. The pickles use them too.
"""

from functools import partial
from types import SimpleNamespace

import numpy as np

from release import inputs
from release.cases.tsa_functions import printing
from release.entries import Condensed, attempt
from release.inputs import airline, ar1, by_period, dated, regimes, regressors, system, table, walk
from timegrain.tsa import api as tsa
from timegrain.tsa.vector_ar.var_model import VARProcess

AR1 = (1, 0, 0)


def summary_views(summary):
    views = [summary.as_text(), summary.as_html(), summary.as_csv(), repr(summary)]
    tables = [
        [each.as_text(), each.as_html(), each.as_csv(), list(each)] for each in summary.tables
    ]
    return [str(summary), Condensed(views), Condensed(tables)]


def estimates(results):
    """The figures that change with the options of a fit."""
    return SimpleNamespace(
        params=results.params, bse=results.bse, llf=results.llf, summary=str(results.summary())
    )


def inference_uses(results):
    restrictions = np.eye(len(results.params))[:2]
    return SimpleNamespace(
        cov_params=results.cov_params(),
        conf_int=results.conf_int(0.1),
        t_test=results.t_test(restrictions),
        t_summary=Condensed(str(results.t_test(restrictions).summary())),
        f_test=results.f_test(restrictions),
        wald_test=results.wald_test((restrictions, [1.0, 0.5]), use_f=False),
        summary=summary_views(results.summary()),
    )


def prediction_uses(prediction):
    return [prediction, prediction.conf_int(alpha=0.1), prediction.summary_frame()]


def arima_uses(results):
    return SimpleNamespace(
        inference=inference_uses(results),
        predict=results.predict(),
        dynamic=results.predict(30, 70, dynamic=5),
        prediction=prediction_uses(results.get_prediction(50, 65)),
        forecast=results.forecast(4),
        get_forecast=results.get_forecast(4).se_mean,
        simulate=results.simulate(5, anchor="end", repetitions=2, rng=1),
        shocked=results.simulate(5, state_shocks=inputs.noise(5), rng=1),
        impulse_responses=results.impulse_responses(5, orthogonalized=True, cumulative=True),
        normality=results.test_normality("jarquebera"),
        heteroskedasticity=results.test_heteroskedasticity("breakvar"),
        serial_correlation=results.test_serial_correlation("ljungbox", lags=4),
        loglike=results.model.loglike(results.params),
        loglikeobs=results.model.loglikeobs(results.params),
        filtered=results.model.filter(results.params).llf,
        smoothed=results.model.smooth(results.params).llf,
        applied=results.apply(ar1(30, seed=2)).forecast(2),
    )


def autoreg_uses(results):
    return SimpleNamespace(
        inference=inference_uses(results),
        predict=results.predict(),
        dynamic=results.predict(30, 70, dynamic=5),
        prediction=prediction_uses(results.get_prediction(50, 65)),
        forecast=results.forecast(4),
        normality=results.test_normality(),
        heteroskedasticity=results.test_heteroskedasticity(3),
        serial_correlation=results.test_serial_correlation(5),
        loglike=results.model.loglike(results.params),
        by_model=results.model.predict(results.params, 58, 62),
        applied=results.apply(ar1(30, seed=2), refit=True).params,
    )


def regression_uses(results):
    exog = np.asarray(results.model.exog)[:3]
    return SimpleNamespace(
        inference=inference_uses(results),
        predict=results.predict(exog),
        by_model=results.model.predict(results.params, exog),
        whitened=results.model.whiten(exog),
        at_alpha=str(results.summary(alpha=0.1)),
    )


def markov_uses(results):
    model = results.model
    return SimpleNamespace(
        inference=inference_uses(results),
        predict=results.predict(),
        conditional=results.predict(5, 20, "filtered", conditional=True),
        loglike=model.loglike(results.params),
        loglikeobs=model.loglikeobs(results.params),
        filtered=model.filter(results.params).filtered_marginal_probabilities,
        smoothed=model.smooth(results.params).smoothed_marginal_probabilities,
    )


def process_uses(process):
    history = system(10)
    return SimpleNamespace(
        is_stable=printing(process.is_stable, verbose=True),
        long_run_effects=process.long_run_effects(),
        mean=process.mean(),
        intercept_longrun=process.intercept_longrun(),
        ma_rep=process.ma_rep(4),
        orth_ma_rep=process.orth_ma_rep(4),
        acf=process.acf(3),
        acorr=process.acorr(3),
        forecast=process.forecast(history, 3),
        mse=process.mse(3),
        forecast_cov=process.forecast_cov(3),
        forecast_interval=process.forecast_interval(history, 3, alpha=0.1),
        simulate_var=process.simulate_var(8, rng=1),
    )


def var_uses(results):
    tests = {
        "causality": results.test_causality(1, [0]),
        "wald": results.test_causality(0, kind="wald", signif=0.1),
        "instantaneous": results.test_inst_causality(0),
        "whiteness": results.test_whiteness(6, adjusted=True),
        "normality": results.test_normality(),
    }
    return SimpleNamespace(
        process=process_uses(results),
        cov_params=results.cov_params(),
        equation=results.get_eq_index(results.names[1]),
        sample=[results.sample_acov(2), results.sample_acorr(2)],
        residual=[results.resid_acov(2), results.resid_acorr(2)],
        irf_resim=results.irf_resim(repl=5, steps=3, rng=1, burn=10),
        irf_errband_mc=results.irf_errband_mc(True, 20, 3, rng=1, burn=10, cum=True),
        tests=tests,
        test_summaries=Condensed([str(test.summary()) for test in tests.values()]),
        summary=str(results.summary()),
    )


def impulse_response_uses(responses):
    methods = ("cov", "cum_effect_cov", "lr_effect_cov")
    methods += ("stderr", "cum_effect_stderr", "lr_effect_stderr")
    uses = {name: getattr(responses, name)() for name in methods}
    for name in methods:
        uses[f"orthogonal {name}"] = attempt(getattr(responses, name), orth=True)
    uses["errband_mc"] = responses.errband_mc(repl=20, rng=1, burn=10)
    uses["cum_errband_mc"] = responses.cum_errband_mc(repl=20, rng=1, burn=10)
    return uses


def whole(model, uses, **options):
    results = model.fit(**options)
    return SimpleNamespace(model=model, results=results, uses=uses(results))


def forecasting(model, steps=3, exog=None, **options):
    results = model.fit(**options)
    return [estimates(results), results.forecast(steps, exog=exog)]


def lengthened(build):
    """A fit that is given further dated values, with and without a new estimate."""
    x = dated(ar1(60))
    results = build(x.iloc[:50]).fit()
    later = [results.append(x.iloc[50:]), results.append(x.iloc[50:], refit=True)]
    if hasattr(results, "extend"):
        later.append(results.extend(x.iloc[50:]))
    return [[each.params, each.forecast(2)] for each in later]


def predicted_by_date():
    results = tsa.ARIMA(by_period(ar1(40)), order=AR1).fit()
    return [results.predict("2009Q1", "2012Q2", dynamic="2010Q1"), results.forecast("2011Q4")]


def ols(labelled=False):
    x = system(60)
    if labelled:
        frame = table(x, dated(x[:, 0]).index)
        return tsa.OLS(frame["b"], tsa.add_constant(frame[["a", "c"]]))
    return tsa.OLS(x[:, 1], tsa.add_constant(x[:, [0, 2]]))


def glsar():
    return tsa.GLSAR(ar1(60), tsa.add_constant(regressors(60, 2)), rho=2)


def iterated():
    model = glsar()
    results = model.iterative_fit(maxiter=5)
    return [model, results]


def var(labelled=False):
    if labelled:
        return tsa.VAR(table(system(70), by_period(ar1(70)).index))
    return tsa.VAR(system(70))


def var_estimates(model, *args, **options):
    results = model.fit(*args, **options)
    return [results.params, results.stderr, results.info_criteria, str(results.summary())]


def var_process():
    coefs = np.array([[[0.5, 0.1, 0.0], [0.2, 0.3, 0.0], [0.0, -0.1, 0.4]]])
    return VARProcess(coefs, np.array([[1.0], [0.0], [2.0]]), np.eye(3) + 0.25)


def with_uses(result, uses):
    return [result, uses(result)]


def markov_estimates(k_regimes=2, fit_options=None, **options):
    model = tsa.MarkovRegression(regimes(120), k_regimes, **options)
    return estimates(model.fit(**fit_options or {}))


def selected_lags(**options):
    selection = tsa.ar_select_order(inputs.arma(100, [0.5, 0, -0.3]), 4, **options)
    return [selection, selection.model.fit().params]


CASES = {
    "arima_array": lambda: whole(tsa.ARIMA(ar1(60), order=(1, 0, 1)), arima_uses),
    "arima_pandas": lambda: whole(
        tsa.ARIMA(dated(walk(60)), order=(1, 1, 0), trend="t"), arima_uses
    ),
    "arima_seasonal": lambda: forecasting(
        tsa.ARIMA(by_period(airline(60, 4)), order=(0, 1, 1), seasonal_order=(0, 1, 1, 4))
    ),
    "arima_gaps": lambda: forecasting(tsa.ARIMA(inputs.with_gaps(ar1(60)), order=AR1, trend="ct")),
    "arima_regressors": lambda: forecasting(
        tsa.ARIMA(ar1(60), regressors(60, 2), AR1), exog=regressors(3, 2)
    ),
    "arima_given_dates": lambda: forecasting(
        tsa.ARIMA(ar1(60), order=AR1, dates=dated(ar1(60)).index, freq="MS")
    ),
    "arima_params_only": lambda: tsa.ARIMA(ar1(60), order=(2, 0, 0)).fit(return_params=True),
    "arima_lengthened": partial(lengthened, partial(tsa.ARIMA, order=AR1)),
    "arima_by_date": predicted_by_date,
    "autoreg_array": lambda: whole(tsa.AutoReg(ar1(60), 2), autoreg_uses),
    "autoreg_pandas": lambda: whole(tsa.AutoReg(dated(ar1(60)), [1, 3], "ct"), autoreg_uses),
    "autoreg_seasonal": lambda: forecasting(tsa.AutoReg(by_period(ar1(60)), 1, seasonal=True)),
    "autoreg_regressors": lambda: forecasting(
        tsa.AutoReg(ar1(60), 1, "n", exog=regressors(60, 2), hold_back=4), exog=regressors(3, 2)
    ),
    "autoreg_robust": lambda: forecasting(tsa.AutoReg(ar1(60), 1), cov_type="HC1", use_t=True),
    "autoreg_lengthened": partial(lengthened, partial(tsa.AutoReg, lags=1)),
    "autoreg_selection": selected_lags,
    "autoreg_global_selection": partial(selected_lags, ic="aic", glob=True, trend="n"),
    "ols_array": lambda: whole(ols(), regression_uses),
    "ols_pandas": lambda: whole(ols(labelled=True), regression_uses, method="qr"),
    "ols_hac": lambda: estimates(ols().fit(cov_type="HAC", cov_kwds={"maxlags": 3})),
    "ols_no_constant": lambda: estimates(tsa.OLS(ar1(60), regressors(60, 9)).fit()),
    "ols_long": lambda: estimates(tsa.OLS(ar1(3000), system(3000)).fit()),
    "ols_collinear": lambda: tsa.OLS(ar1(60), system(60)[:, [0, 1, 1]]).fit().params,
    "ols_dropped_rows": lambda: estimates(
        tsa.OLS(inputs.with_gaps(ar1(60)), system(60), missing="drop").fit()
    ),
    "glsar": lambda: estimates(glsar().fit()),
    "glsar_iterated": iterated,
    "markov_array": lambda: whole(tsa.MarkovRegression(regimes(120), 2), markov_uses),
    "markov_pandas": lambda: whole(
        tsa.MarkovRegression(dated(regimes(120)), 2, switching_variance=True), markov_uses
    ),
    "markov_three_regimes": lambda: markov_estimates(3),
    "markov_regressors": lambda: markov_estimates(
        exog=regressors(120, 2), switching_exog=[True, False]
    ),
    "markov_trend": lambda: markov_estimates(trend="ct", fit_options={"cov_type": "opg"}),
    "markov_robust": lambda: markov_estimates(fit_options={"cov_type": "robust", "em_iter": 0}),
    "markov_search": lambda: markov_estimates(fit_options={"search_reps": 4, "rng": 1}),
    "var_array": lambda: whole(var(), var_uses, maxlags=2),
    "var_pandas": lambda: whole(var(labelled=True), var_uses, maxlags=1),
    "var_selected": lambda: var_estimates(var(), 4, ic="aic"),
    "var_regressors": lambda: var_estimates(tsa.VAR(system(70), regressors(70, 1)), 1),
    "var_order": lambda: with_uses(var().select_order(3), lambda order: str(order.summary())),
    "var_process": lambda: with_uses(var_process(), process_uses),
    "var_impulse_responses": lambda: with_uses(var().fit(2).irf(4), impulse_response_uses),
    "var_decomposition": lambda: with_uses(
        var().fit(2).fevd(4), lambda fevd: printing(fevd.summary)
    ),
}
for kind in ("oim", "approx", "robust", "robust_approx", "none"):
    CASES[f"arima_covariance_{kind}"] = lambda kind=kind: estimates(
        tsa.ARIMA(ar1(60), order=(1, 0, 1)).fit(cov_type=kind)
    )
for kind in ("HC0", "HC1", "HC2", "HC3"):
    CASES[f"ols_{kind}"] = lambda kind=kind: estimates(ols().fit(cov_type=kind))
for trend in ("n", "ct", "ctt"):
    CASES[f"var_trend_{trend}"] = lambda trend=trend: var_estimates(var(), 1, trend=trend)
