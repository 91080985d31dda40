"""Breaks, partial cross-correlations, linear filters and small tools, beside statsmodels'."""

import numpy as np
import pytest
from hypothesis import given, settings
from matplotlib import pyplot

import timegrain as tg
import timegrain.tsa.api as tsa
from tsa.pairs import agree, flags, one_of, quietly, run, same, same_parts, sample, seeds, series

breaks = one_of("c", "t", "ct")


@settings(max_examples=15)
@given(series(lengths=(100, 150)), breaks, one_of("AIC", "t-stat", None), one_of(0.1, 0.3))
def test_zivot_andrews(x, regression, autolag, trim):
    ours, theirs = run("stattools.zivot_andrews", x, trim, 4, regression, autolag)
    same((ours[0], *ours[3:]), (theirs[0], *theirs[3:]))
    # The two tables come from different simulations.
    assert ours[1] == pytest.approx(theirs[1], abs=0.015)


@pytest.mark.parametrize(
    ("regression", "published"),
    [("c", [-5.34, -4.80, -4.58]), ("t", [-4.93, -4.42, -4.11]), ("ct", [-5.57, -5.08, -4.82])],
)
def test_zivot_and_andrews_own_critical_values(regression, published):
    critical = tsa.zivot_andrews(sample(0), regression=regression)[2]
    assert list(critical.values()) == pytest.approx(published, abs=0.1)


@settings(max_examples=15)
@given(series(), seeds, one_of("ywm", "yw", "ols"), one_of(None, 0.1))
def test_pccf(x, seed, method, alpha):
    y = np.roll(x, 1) + np.random.default_rng(seed).uniform(size=len(x))
    agree("stattools.pccf", x, y, nlags=5, method=method, alpha=alpha)


def test_plot_pccf():
    x, y = sample(0, columns=2).T
    markers = tsa.graphics.plot_pccf(x, y, lags=[0, 2, 5]).axes[0].lines[-1]
    same(markers.get_ydata(), tsa.pccf(x, y, nlags=5)[[1, 4]])
    pyplot.close("all")


@settings(max_examples=20)
@given(
    seeds, one_of(None, 2), one_of(0.25, 9), one_of("increasing", "decreasing", "two-sided"), flags
)
def test_breakvar(seed, columns, length, alternative, use_f):
    x = sample(seed, columns=columns)
    x[3] = np.nan
    agree("stattools.breakvar_heteroskedasticity_test", x, length, alternative, use_f)


@settings(max_examples=15)
@given(seeds, one_of("mse", "mae", "mape", "poly"), flags, one_of(1, 7))
def test_diebold_mariano(seed, criterion, is_adjusted, horizon):
    options = {"criterion": criterion, "power": 3, "harvey_adj": is_adjusted, "horizon": horizon}
    pair = run("stattools.diebold_mariano_test", *sample(seed, columns=3).T, **options)
    same_parts(pair, "statistic; pvalue; lags; harvey_adj_factor")


@pytest.mark.parametrize("n_blocks", [-1, 7])
def test_block_jackknife(n_blocks):
    for statistic in (np.var, lambda x: np.quantile(x, [0.2, 0.7])):
        agree("stattools.block_jackknife", sample(0), statistic, n_blocks)


@settings(max_examples=20)
@given(series() | series(2), one_of(1, 8), one_of(1, 4))
def test_hamilton_filter(x, h, p):
    agree("filters.hamilton_filter.hamilton_filter", x, h, p)


@settings(max_examples=20)
@given(series(), seeds, one_of(2, 3, 4), one_of(1, 2))
def test_linear_filters(x, seed, length, nsides):
    weights = np.random.default_rng(seed).uniform(-0.3, 0.3, (length, 2))
    table = sample(seed, columns=2)
    agree("filters.filtertools.convolution_filter", x, weights[:, 0], nsides)
    agree("filters.filtertools.convolution_filter", table, weights)
    agree("filters.filtertools.recursive_filter", x, *weights.T[:nsides])
    agree("filters.filtertools.miso_lfilter", [1, -0.5, 0.2], weights, table, [1.0, 2.0])


@settings(max_examples=30)
@given(one_of(None, 1, -1), one_of(1, 3), flags, one_of(True, False, 0, 2, -1, -2, 9))
def test_add_lag(col, lags, drop, insert):
    agree("tsatools.add_lag", sample(0, columns=3), col, lags, drop, insert)


def test_small_tools():
    for freq in ("YE", "QS-OCT", "2MS", "W-MON", "D", "B", "h"):
        agree("tsatools.freq_to_period", freq)
    with pytest.raises(tg.InputError, match="implies no season"):
        tsa.tsatools.freq_to_period("min")
    matrix = sample(0, 3, columns=3)
    for name, arguments in {
        "vec": [matrix],
        "vech": [matrix],
        "unvec": [matrix.ravel()],
        "unvech": [matrix.ravel()[:6]],
        "duplication_matrix": [3],
        "elimination_matrix": [3],
        "commutation_matrix": [2, 3],
    }.items():
        agree(f"tsatools.{name}", *arguments)
    for original in ("in", "ex"):
        agree("tsatools.lagmat", sample(0), [0], original=original)


def test_var_takes_records():
    records = sample(0, columns=2, dated=True).to_records(index=False).view(np.ndarray)
    same_parts([model.fit(1) for model in run("api.VAR", records)], "names; coefs")


def test_markov_regression_matches_a_lag_by_position():
    y = sample(0, dated=True) + 6 * (np.arange(80) // 20 % 2)
    models = run("api.MarkovRegression", y.iloc[1:], 2, exog=y.iloc[:-1])
    params = np.array([0.9, 0.1, 1, 4, 0.5, 0.4, 2])
    pair = [quietly(model.smooth, params) for model in models]
    same_parts(pair, "llf; smoothed_marginal_probabilities")
    for kind in ("predicted", "filtered", "smoothed"):
        same_parts(pair, f"{kind}_joint_probabilities")
    same_parts(models, "predict(params, 3, 9, 'filtered')", params=params)
    same(*(np.asarray(fit.cov_params_opg) for fit in pair), 1e-5)


@settings(max_examples=15)
@given(series())
def test_the_range_test(x):
    agree("stattools.range_unit_root_test", x)


@pytest.mark.parametrize("ar", [[1], [1, -0.7]])
def test_the_innovations_algorithm(ar):
    autocovariances = tsa.ArmaProcess(ar, [1, 0.4, -0.3]).acovf(80).round(12)
    ours, theirs = run("stattools.innovations_algo", autocovariances)
    same(ours, theirs)
    agree("stattools.innovations_filter", sample(0, dated=True), ours[0])


def test_a_var_in_another_order():
    table = sample(0, columns=3, dated=True)
    pair = [model.fit(2) for model in run("api.VAR", table)]
    same_parts(pair, "cov_ybar(); reorder(['c', 'a', 'b']).orth_ma_rep(3)")
    same(pair[0].reorder([1, 0, 2]).params, tsa.VAR(table[["b", "a", "c"]]).fit(2).params)
    agree("vector_ar.var_model.var_acf", pair[0].coefs, np.eye(3), 4)
    drawn = pair[0].plotsim(9, rng=0).axes[1].lines[-1].get_ydata()
    same(drawn, pair[0].simulate_var(9, rng=0)[:, 1])
    pyplot.close("all")
