"""The manual's tables, the paper's figures, and awkward input."""

import importlib
import inspect
import pickle
import re
import runpy
import subprocess
import sys
import warnings

import mpmath
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from statsmodels.tools import sm_exceptions

import timegrain as tg
import timegrain.tsa.api as tsa
from sources import ROOT
from tsa.pairs import agree, both, quietly, run, same, sample

X = sample(0)
TABLE = sample(1, columns=2)
ARGUMENTS = {
    "ARIMA": (X,),
    "AutoReg": (X, 1),
    "MarkovRegression": (X, 2),
    "OLS": (X, TABLE),
    "SARIMAX": (X,),
    "VAR": (TABLE,),
    "VECM": (TABLE,),
    "ETSModel": (sample(0, dated=True),),
    "ExponentialSmoothing": (X,),
}


def listed(heading):
    """The rows of a table in the manual, each as its first name and its other names."""
    text = (ROOT / "docs/tsa.md").read_text("utf-8").split(f"| {heading} |\n")[1].split("\n\n")[0]
    rows = [re.findall("`(.*?)`", row.split("; each")[0]) for row in text.splitlines()[1:]]
    return [(row[0], row[1:]) for row in rows]


@pytest.mark.parametrize(("module", "names"), listed("Module | Names"))
def test_listed_names_have_statsmodels_signatures(module, names):
    # statsmodels' STL is compiled, and has no signature to read.
    for name in set(names) - {"STL"}:
        ours, theirs = (inspect.signature(f).parameters.values() for f in both(f"{module}.{name}"))
        assert [(p.name, p.kind, p.default) for p in ours] == [
            (p.name, p.kind, p.default) for p in theirs
        ]
    exported = importlib.import_module(f"timegrain.tsa.{module}").__all__
    if module != "api":
        assert {name for name in exported if name.islower()} <= set(names)


@pytest.mark.parametrize(("path", "names"), listed("Path | Names"))
def test_listed_paths_exist_in_both(path, names):
    for package in ("timegrain", "statsmodels"):
        module = importlib.import_module(f"{package}.{path}")
        assert [name for name in names if not hasattr(module, name)] == []


@pytest.mark.parametrize(("model", "names"), listed("Fit | What else it has"))
def test_listed_results_exist_in_both(model, names):
    for each in run(f"api.{model}", *ARGUMENTS[model]):
        fit = quietly(each.fit)
        assert [name for name in names if not hasattr(fit, name)] == []
        assert "coef" in str(fit.summary())
        same(pickle.loads(pickle.dumps(fit)).resid, fit.resid)
        if model != "VECM":
            same(pickle.loads(pickle.dumps(fit)).params, fit.params)


@pytest.mark.parametrize(("where", "options"), listed("Model | Option"))
def test_listed_options_are_refused_by_name(where, options):
    name = where.removesuffix(".fit")
    for option in options:
        keywords = eval(f"dict({option})")
        model_keywords = keywords if where == name else {}
        fit_keywords = {} if where == name else keywords
        with pytest.raises(NotImplementedError, match=next(iter(keywords))):
            getattr(tsa, name)(*ARGUMENTS[name], **model_keywords).fit(**fit_keywords)


def test_the_tour_gives_the_papers_figures():
    tour = runpy.run_path(str(ROOT / "examples/tsa_tour.py"))
    assert tour["ols"].params.round(3).tolist() == [-1.502, 0.430, 0.886]
    assert tsa.pacf(tour["ols"].resid, 4)[1:] == pytest.approx(
        [0.982, -0.497, -0.062, -0.227], abs=1e-3
    )
    assert tour["process"].pacf(6) == pytest.approx(
        [1, 0.666, -0.035, 0.137, -0.034, 0.034], abs=1e-3
    )
    test = tour["var"].test_causality("realinv", "realcons")
    assert test.test_statistic == pytest.approx(22.528593566, abs=1e-9)
    assert (test.df, test.pvalue) == ((2, 579), pytest.approx(3.78428e-10, rel=1e-5, abs=0))
    for figure in tour["figures"].values():
        figure.canvas.draw()
    pyplot.close("all")


def test_other_plots_hold_their_results():
    dated = sample(0, dated=True)
    parts = tsa.seasonal_decompose(dated)
    ar = tsa.AutoReg(dated, 2).fit()
    var = tsa.VAR(TABLE).fit(1)
    cumulative = var.irf(4).plot_cum_effects(True, impulse=1, stderr_type="mc", repl=20)
    for figure, panel, values in [
        (parts.plot(), 1, parts.trend),
        (ar.plot_predict(70, 90), 0, ar.predict(70, 90)),
        (ar.plot_diagnostics(), 0, ar.resid / ar.sigma2**0.5),
        (var.plot(), 1, TABLE[:, 1]),
        (cumulative, 0, var.irf(4).orth_cum_effects[:, 0, 1]),
        (tsa.plot_pacf(dated, lags=5), 0, tsa.pacf(dated, 5, "ywm")),
    ]:
        figure.canvas.draw()
        same(figure.axes[panel].lines[-1].get_ydata(), np.asarray(values))
    assert len(var.plot_acorr().axes) == 4
    pyplot.close("all")


def test_importing_loads_no_heavy_library():
    code = "import sys, timegrain.tsa.api; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"pandas", "matplotlib", "scipy", "statsmodels"} & set(loaded.stdout.split())


def test_statsmodels_handlers_and_filters_apply():
    with_gaps = np.where(np.arange(80) % 2, np.nan, X)
    for missing in ("none", "raise"):
        with pytest.raises(sm_exceptions.MissingDataError, match="row 1") as caught:
            tsa.acf(with_gaps, missing=missing)
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), tsa.MissingDataError)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sm_exceptions.InterpolationWarning)
        assert tsa.kpss(np.diff(X))[1] == 0.1


@pytest.mark.parametrize("method", ["yw", "ywm"])
def test_pacf_of_a_near_pure_sine(method):
    x = np.sin(np.arange(300) / 3) + 1e-7 * sample(0, 300)
    with mpmath.workdps(60):
        exact = [mpmath.mpf(value) for value in x]
        exact = np.array(exact) - sum(exact) / 300
        covariances = []
        for lag in range(21):
            divisor = 300 - lag if method == "yw" else 300
            covariances.append(exact[lag:] @ exact[: 300 - lag] / divisor)
        partials = []
        for order in range(1, 21):
            toeplitz = [[covariances[abs(i - j)] for i in range(order)] for j in range(order)]
            coefficients = mpmath.lu_solve(toeplitz, covariances[1 : order + 1])
            partials.append(coefficients[order - 1])
    same(quietly(tsa.pacf, x, 20, method)[1:], np.array(partials, float), 1e-7)
    assert np.abs(tsa.pacf(x, 20, "burg")).max() <= 1


def test_var_on_16_rows_of_8_series():
    model = tsa.VAR(sample(0, 16, columns=8))
    assert model.select_order().aic == 0
    with pytest.raises(ValueError, match="maxlags can be at most 0"):
        model.select_order(1)
    with pytest.raises(ValueError, match="singular"):
        _ = model.fit(1).aic


@pytest.mark.parametrize("seed", [0, 1, 5])
def test_two_regimes_in_a_random_walk(seed):
    ours, theirs = run("api.MarkovRegression", sample(seed, 200, 1.0), 2, switching_variance=True)
    assert ours.fit().llf >= quietly(theirs.fit).llf - 1e-6


@pytest.mark.parametrize(
    "call",
    [
        tsa.acf,
        tsa.pacf,
        tsa.adfuller,
        tsa.kpss,
        tsa.jarque_bera,
        tsa.yule_walker,
        lambda x: tsa.MarkovRegression(x, 2).fit(),
        lambda x: tsa.VAR(np.c_[x, X]).fit(),
    ],
)
def test_a_constant_series_is_refused(call):
    with pytest.raises(tg.InputError, match=r"constant|vary"):
        call(np.full(80, 0.1))


def test_integers_and_fortran_order():
    table = np.asfortranarray((sample(0, columns=3) * 100).astype(np.int32))
    for name in ("stattools.acf", "stattools.adfuller", "filters.api.hpfilter"):
        agree(name, table[:, 1])
        agree(name, np.ascontiguousarray(table)[::-1, 1])
    agree("filters.api.bkfilter", table)
    same(*(model.fit(2).params for model in run("api.VAR", table)))
    same(*(model.fit().params for model in run("api.OLS", table[:, 0], table[:, 1:])))


def test_a_dataframe_is_decomposed_and_years_are_continued():
    frame = sample(0, columns=2, dated=True)
    same(
        tsa.seasonal_decompose(frame).trend["b"].to_numpy(),
        tsa.seasonal_decompose(frame["b"]).trend.to_numpy(),
    )
    fit = tsa.ARIMA(pd.Series(X, np.arange(1900, 1980)), trend="ct").fit()
    assert fit.forecast(2).index.tolist() == [1980, 1981]
    same(fit.extend([1.0]).forecast(2), fit.append([1.0]).forecast(2))
