"""Disaggregation, against the R package tempdisagg and against dense algebra."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, optimize, signal

import timegrain as tg
from sources import external
from strategies import hows, seeds
from twins import dense

REGRESSION_METHODS = ["chow-lin", "fernandez", "litterman"]
METHODS = [*REGRESSION_METHODS, "denton", "arima"]
span_lists = st.lists(st.integers(1, 6), min_size=6, max_size=12)
pytestmark = pytest.mark.filterwarnings("ignore::timegrain.ConvergenceWarning")


def whitener(method, rho, steps):
    """The matrix that turns a regression method's errors into white noise."""
    polynomial = {"chow-lin": [1, -rho], "fernandez": [1, -1], "litterman": [1, -1 - rho, rho]}
    matrix = signal.lfilter(polynomial[method], [1], np.eye(steps), axis=0)
    matrix[0, 0] = np.sqrt(1 - rho**2) if method == "chow-lin" else 1
    return matrix


@pytest.mark.parametrize(
    ("column", "names", "options"),
    [
        ("cl_fix", ["exports", "imports"], {"rho": 0.6}),
        ("cl_log", ["exports", "imports"], {"rho": -0.317888884}),
        ("fer", ["exports", "imports"], {"method": "fernandez"}),
        ("lit_fix", ["exports", "imports"], {"method": "litterman", "rho": 0.6}),
        ("dencho_ind_p_1", ["exports"], {"method": "denton"}),
        ("dencho_ind_a_1", ["exports"], {"method": "denton", "criterion": "additive"}),
        ("dencho_ind_p_2", ["exports"], {"method": "denton", "differences": 2}),
        ("dencho_p_1", [], {"method": "denton"}),
    ],
)
def test_the_r_package_tempdisagg(column, names, options):
    sales = external("swisspharma_annual", "sales")
    indicators = None
    offset = 0
    if names:
        indicators = {name: external("swisspharma_quarterly", name) for name in names}
        # The quarterly indicators start three years before the sales.
        offset = 12
    result = tg.disaggregate(sales, 4, indicators=indicators, offset=offset, **options)
    expected = external("swisspharma_tempdisagg", column)
    assert_allclose(result.values, expected[~np.isnan(expected)], rtol=0, atol=1e-6)


class DenseFit(NamedTuple):
    """A regression method at one value of rho."""

    loss: float
    """Minus the concentrated log-likelihood, up to a constant."""
    beta: np.ndarray
    sum_squares: float
    fine_covariance: np.ndarray


def dense_fit(method, rho, matrix, regressors, x):
    """Regress `x` on the aggregates of the fine regressors, by generalised least squares."""
    whiten = whitener(method, rho, len(regressors))
    covariance = np.linalg.inv(whiten.T @ whiten)
    cholesky = np.linalg.cholesky(matrix @ covariance @ matrix.T)
    design = np.linalg.solve(cholesky, matrix @ regressors)
    response = np.linalg.solve(cholesky, x)
    beta, (sum_squares,) = np.linalg.lstsq(design, response)[:2]
    loss = len(x) / 2 * np.log(sum_squares) + np.log(np.diag(cholesky)).sum()
    return DenseFit(loss, beta, sum_squares, covariance)


@given(span_lists, hows, st.sampled_from(REGRESSION_METHODS), seeds)
def test_regression_methods_match_the_dense_formulas(spans, how, method, seed):
    rng = np.random.default_rng(seed)
    steps = sum(spans) + 5
    matrix = np.pad(dense.observation_matrix(spans, how), ((0, 0), (2, 3)))
    indicator = 50 + rng.normal(size=steps).cumsum()
    x = matrix @ (2 * indicator + rng.normal(size=steps).cumsum())
    regressors = np.column_stack([np.ones(steps), indicator])

    result = tg.disaggregate(x, spans, indicators=indicator, method=method, how=how, offset=2)
    expected = dense_fit(method, result.rho or 0, matrix, regressors, x)
    mean, covariance = dense.kriging(
        np.zeros(steps), expected.fine_covariance, regressors - [0, 50], matrix, x
    )
    variances = np.diag(covariance) * expected.sum_squares / (len(x) - 2)
    assert_allclose(result.values, mean, rtol=1e-6)
    assert_allclose(result.beta, expected.beta, rtol=1e-6)
    assert_allclose(result.stderr**2, variances, rtol=1e-4, atol=1e-6)

    grid = np.linspace(0, 0.999, 30)
    losses = [dense_fit(method, rho, matrix, regressors, x).loss for rho in grid]
    assert expected.loss <= min(losses) + 1e-7


def test_arima_recovers_a_fine_series_with_honest_errors():
    fine = tg.Arima([0.5], 1).simulate(3000, rng=0)
    result = tg.disaggregate(tg.aggregate(fine, 3), 3, method="arima")
    assert result.model.d == 1
    assert np.std((result.values - fine) / result.stderr) == pytest.approx(1, abs=0.15)


volatile_totals = st.lists(st.sampled_from([900, 3, 1, 700, 0, 40, 1e-3]), min_size=4, max_size=9)


@given(volatile_totals, seeds, hows, st.sampled_from(METHODS), st.booleans())
@example([900, 700, 1, 0], 137, "mean", "fernandez", True)
def test_every_result_adds_back_up(x, seed, how, method, nonnegative):
    spans = np.random.default_rng(seed).integers(1, 32, len(x))
    values = tg.disaggregate(x, spans, method=method, how=how, nonnegative=nonnegative).values
    assert_allclose(
        tg.aggregate(values, spans, how), x, rtol=1e-10, atol=0 if nonnegative else 1e-11
    )
    if nonnegative:
        assert values.min() >= 0


@given(
    volatile_totals, st.integers(2, 7), st.sampled_from(["chow-lin", "litterman", "denton"]), seeds
)
@example([3, 3, 3, 900, 900], 6, "chow-lin", 6)
def test_nonnegative_is_the_constrained_optimum(x, span, method, seed):
    steps = span * len(x)
    indicator = np.random.default_rng(seed).uniform(1, 3, steps)
    if method == "denton":
        options = {}
        penalty = np.diff(np.diag(1 / indicator), axis=0)
    else:
        options = {"rho": 0.8}
        whiten = whitener(method, 0.8, steps)
        design = whiten @ np.column_stack([np.ones(steps), indicator])
        penalty = linalg.null_space(design.T).T @ whiten
    result = tg.disaggregate(
        x, span, indicators=indicator, method=method, nonnegative=True, **options
    )
    # A heavy weight on the totals turns them into constraints.
    weight = 1e5
    totals = weight * dense.observation_matrix([span] * len(x), "sum")
    targets = np.concatenate([weight * np.array(x), np.zeros(len(penalty))])
    expected, _ = optimize.nnls(np.vstack([totals, penalty]), targets)
    assert_allclose(result.values, expected, atol=1e-5 * max(x) + 1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_totals_proportional_to_the_days_give_a_flat_dated_series(method):
    months = pd.date_range("2023-01-01", periods=15, freq="MS")
    totals = pd.Series(7.5 * months.days_in_month, months, name="sales")
    values = tg.disaggregate(totals, "day", method=method).values
    assert values.index.equals(pd.date_range("2023-01-01", "2024-03-31"))
    assert values.name == "sales"
    assert_allclose(values, 7.5, rtol=1e-9)


@pytest.mark.parametrize(
    ("years", "quarters"),
    [
        (pd.period_range("2001", "2010", freq="Y"), pd.period_range("2000Q2", "2011Q2", freq="Q")),
        (pd.date_range("2001", "2011", freq="YE"), pd.date_range("2000-04", "2011-04", freq="QS")),
        (pd.date_range("2001", "2010", freq="YS"), pd.date_range("2000-06", "2011-07", freq="QE")),
    ],
)
def test_dates_align_the_indicators(years, quarters):
    indicator = 20 + tg.Arima(d=1).simulate(45, rng=0)
    x = tg.aggregate(indicator[3:43], 4) + tg.Arima().simulate(10, rng=1)
    result = tg.disaggregate(pd.Series(x, years), 4, indicators=pd.Series(indicator, quarters))
    assert result.stderr.index.equals(quarters)
    assert_allclose(result.values, tg.disaggregate(x, 4, indicators=indicator, offset=3).values)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_do_not_matter_and_gaps_are_filled(method, unit):
    indicator = 20 + tg.Arima(d=1).simulate(60, rng=0)
    x = tg.aggregate(indicator + tg.Arima([0.8]).simulate(60, rng=1), 3)
    x[7] = np.nan
    original = tg.disaggregate(x, 3, indicators=indicator, method=method)
    scaled = tg.disaggregate(x * unit, 3, indicators=indicator / unit, method=method)
    assert np.isfinite(original.values).all()
    assert_allclose(scaled.values / unit, original.values, rtol=1e-5)
