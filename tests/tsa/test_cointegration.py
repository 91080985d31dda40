"""Johansen's tests and error-correction models, beside statsmodels'."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from matplotlib import pyplot

import timegrain as tg
from timegrain.tsa.vector_ar.vecm import VECM, coint_johansen, select_coint_rank
from tsa.pairs import flags, one_of, quietly, run, same, same_parts, sample, seeds

terms = one_of("n", "co", "ci", "lo", "li", "colo", "coli", "cilo", "cili")
BLOCKS = ("alpha", "beta", "gamma", "det_coef", "det_coef_coint")


def tied(seed, n_series=3, dated=False):
    """Series that share one random walk."""
    walk = sample(seed + 1, 120, 1.0, columns=1)
    return sample(seed, 120, columns=n_series, dated=dated) + walk * np.arange(1, n_series + 1)


@settings(max_examples=20)
@given(seeds, one_of(-1, 0, 1), one_of(1, 3), flags)
def test_johansen(seed, order, n_lags, dated):
    pair = run("vector_ar.vecm.coint_johansen", tied(seed, dated=dated), order, n_lags)
    same_parts(pair, "eig; trace_stat; max_eig_stat; cvt; cvm; r0t; ind; evec[:, 0]", 1e-7)
    same(*(np.abs(test.evec) for test in pair), 1e-6)
    for method in ("trace", "maxeig"):
        pair = run("vector_ar.vecm.select_coint_rank", tied(seed), order, n_lags, method, 0.1)
        same_parts(pair, "rank; test_stats; crit_vals; r_1", 1e-7)


@pytest.mark.parametrize("n_lags", [0, 2])
def test_the_trace_is_a_ratio_of_likelihoods(n_lags):
    # With no lags statsmodels pairs each change with the level after it, and so fails this.
    likelihoods = [
        quietly(run("api.VECM", tied(0), k_ar_diff=n_lags, coint_rank=rank)[1].fit).llf
        for rank in (1, 2, 3)
    ]
    ratios = 2 * (likelihoods[-1] - np.array(likelihoods[:-1]))
    same(coint_johansen(tied(0), -1, n_lags).trace_stat[1:], ratios, 1e-7)


@settings(max_examples=20)
@given(seeds, terms, one_of(0, 1, 2), one_of(1, 2), one_of(0, 4), flags)
def test_a_fit(seed, deterministic, n_lags, rank, seasons, has_exog):
    regressors = [sample(seed + i, 125, columns=1) if has_exog else None for i in (2, 3)]
    models = run(
        "api.VECM",
        tied(seed),
        *(x if x is None else x[:120] for x in regressors),
        k_ar_diff=n_lags,
        coint_rank=rank,
        deterministic=deterministic,
        seasons=seasons,
        first_season=1,
    )
    pair = [quietly(model.fit) for model in models]
    blocks = BLOCKS if rank == 1 else ("alpha", "gamma", "det_coef")
    parts = [f"{kind}_{block}" for kind in ("stderr", "tvalues", "pvalues") for block in blocks]
    same_parts(pair, "; ".join([*BLOCKS, *parts]), 1e-6)
    same(*(np.sort(fit.stderr_coint, axis=None) for fit in pair), 1e-6)
    same_parts(
        pair,
        "llf; sigma_u; resid; fittedvalues; var_rep; const; seasonal; lin_trend; exog_coefs; "
        "const_coint; lin_trend_coint; exog_coint_coefs; cov_params_default; cov_var_repr; "
        "conf_int_alpha(0.1)['lower']; predict(5, None, *future); predict(4, 0.1, *future)[2]; "
        "orth_ma_rep(4); irf(4).stderr(); irf(4).cum_effects; irf(4).stderr(True); "
        "test_whiteness(8, adjusted=True).pvalue; test_normality().pvalue; "
        "test_granger_causality(0).pvalue; test_granger_causality('y2', [0]).df; "
        "test_inst_causality(1).pvalue",
        1e-6,
        future=[x if x is None else x[120:] for x in regressors],
    )


def test_each_entry_of_beta_has_its_own_standard_error():
    # statsmodels has the same numbers in other places, so that this does not hold there.
    fit = VECM(tied(0, 4), coint_rank=2).fit()
    rescaled = VECM(tied(0, 4) * [1, 1, 1, 1000], coint_rank=2).fit()
    same(rescaled.tvalues_beta, fit.tvalues_beta, 1e-7)


@settings(max_examples=5)
@given(seeds, one_of("n", "lo"), one_of(0, 4))
def test_the_order(seed, deterministic, seasons):
    pair = run("vector_ar.vecm.select_order", tied(seed), 4, deterministic, seasons)
    same_parts(pair, "aic; bic; hqic; fpe; ics['aic']; ics['fpe']")


def test_summaries_and_plots_hold_the_results():
    fit = VECM(tied(0, dated=True), deterministic="coli").fit()
    relation = fit.summary().tables[-1].data
    assert [row[0] for row in relation[1:]] == ["a", "b", "c", "lin_trend"]
    assert float(relation[2][1]) == pytest.approx(fit.beta[1, 0], abs=1e-4)
    same(fit.plot_forecast(4, n_last_obs=9).axes[1].lines[-1].get_ydata()[1:], fit.predict(4)[:, 1])
    same(fit.irf(4).plot(impulse="a").axes[1].lines[-1].get_ydata(), fit.ma_rep(4)[:, 1, 0])
    same(fit.plot_data().axes[2].lines[-1].get_ydata(), fit.y_all[2, 2:])
    pyplot.close("all")
    assert "rank 2" in str(select_coint_rank(tied(0), 0, 1, signif=0.01))


def test_mistakes_are_named():
    with pytest.raises(tg.InputError, match="fix a series"):
        VECM(pd.DataFrame(tied(0)).assign(copy=lambda frame: 2 * frame[0])).fit()
    with pytest.raises(tg.InputError, match="exog_fc must give 5"):
        VECM(tied(0), sample(1, 120)).fit().predict()
    with pytest.warns(tg.TimegrainWarning, match="critical values"):
        assert np.isnan(coint_johansen(tied(0), 2, 1).cvt).all()
