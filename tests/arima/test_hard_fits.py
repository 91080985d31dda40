"""Kinds of input that break other libraries."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import timegrain as tg
from sources import example

SEASONAL = tg.Arima([0.5], seasonal_d=1, seasonal_ma=[-0.5], period=12).simulate(150, rng=0)


@pytest.mark.parametrize("unit", [1e-120, 1e-6, 1e6])
@pytest.mark.parametrize("order", [None, (2, 0, 2)])
def test_the_unit_does_not_change_the_model(unit, order):
    original = tg.fit(SEASONAL, order, period=12)
    scaled = tg.fit(SEASONAL * unit, order, period=12)
    assert scaled.order == original.order
    assert scaled.seasonal_order == original.seasonal_order
    assert_allclose(scaled.forecast(6).mean / unit, original.forecast(6).mean, atol=1e-3)
    assert scaled.model.sigma2 / unit**2 == pytest.approx(original.model.sigma2, rel=1e-4)


@pytest.mark.parametrize("value", [0, 0.1, -7e9])
@pytest.mark.parametrize("order", [None, (0, 0, 0), (2, 0, 1), (1, 1, 1)])
@pytest.mark.parametrize("gap", [False, True])
def test_a_constant_series_forecasts_its_constant(value, order, gap):
    x = np.full(40, float(value))
    if gap:
        x[5] = np.nan
    fit = tg.fit(x, order, period=4)
    forecast = fit.forecast(5)
    assert_allclose([forecast.mean, forecast.lower, forecast.upper], value, rtol=1e-12, atol=1e-140)
    assert np.isfinite(fit.loglike)
    assert "ARIMA" in fit.summary()


@pytest.mark.parametrize("noise", [1e-3, 1e-6, 1e-10, 0])
@pytest.mark.parametrize("order", [(4, 0, 2), None])
@pytest.mark.filterwarnings("ignore::timegrain.ConvergenceWarning")
def test_an_almost_exact_line_is_continued(noise, order):
    line = 5 + 2 * np.arange(105.0)
    forecast = tg.fit(line[:100] + noise * tg.Arima().simulate(100, rng=0), order).forecast(5)
    assert_allclose(forecast.mean, line[100:], atol=0.02)
    assert (forecast.stderr < 0.1).all()


@pytest.mark.parametrize("x", [example("nile"), example("us_gdp_growth"), SEASONAL[:60]])
def test_a_larger_order_never_has_a_lower_likelihood(x):
    loglikes = np.array([[tg.fit(x, (p, 0, q)).loglike for q in range(5)] for p in range(5)])
    assert min(np.diff(loglikes, axis=0).min(), np.diff(loglikes, axis=1).min()) > -1e-7


def test_a_larger_seasonal_order_never_has_a_lower_likelihood():
    loglikes = [
        tg.fit(SEASONAL, (p, 0, q), seasonal_order=(sp, 1, sq, 12)).loglike
        for p, q, sp, sq in itertools.product(range(2), repeat=4)
    ]
    by_order = np.reshape(loglikes, [2] * 4)
    for axis in range(4):
        assert np.diff(by_order, axis=axis).min() > -1e-7


@pytest.mark.parametrize("order", [(0, 1, 0), (1, 1, 1), None])
def test_a_distant_random_walk_has_no_huge_first_residual(order):
    residuals = tg.fit(1e6 + tg.Arima(d=1).simulate(200, rng=0), order).residuals
    assert np.isnan(residuals[0])
    assert np.abs(residuals[1:]).max() < 5


@pytest.mark.parametrize("n", range(16))
@pytest.mark.parametrize(
    ("options", "min_length"),
    [
        ({}, 2),
        ({"period": 4}, 2),
        ({"order": (2, 1, 2)}, 6),
        ({"order": (0, 1, 1), "seasonal_order": (0, 1, 1, 4)}, 8),
    ],
)
def test_short_series_give_a_fit_or_a_clear_error(n, options, min_length):
    if n < min_length:
        with pytest.raises(tg.InputError, match=f"empty|too short.* at least {min_length}"):
            tg.fit(SEASONAL[:n], **options)
    else:
        fit = tg.fit(SEASONAL[:n], **options)
        assert np.isfinite([fit.forecast(3).lower, fit.forecast(3).upper]).all()
        assert "ARIMA" in fit.summary()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_long_season_fits_in_little_memory():
    program = """
import timegrain as tg
model = tg.Arima([0.6], seasonal_d=1, seasonal_ma=[-0.7], period=96)
fit = tg.fit(model.simulate(35_000, rng=0), (1, 0, 1), seasonal_order=(0, 1, 1), period=96)
fit.forecast(96)
print(fit.model.seasonal_ma[0], open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
    output = subprocess.check_output([sys.executable, "-c", program])
    estimate, kilobytes = map(float, output.split())
    assert estimate == pytest.approx(-0.7, abs=0.02)
    assert kilobytes < 200_000


A, B, C = np.random.default_rng(0).normal(size=(3, 150))


@pytest.mark.parametrize(
    ("exog", "order", "cause"),
    [
        (
            {"a": A, "b": B, "c": C, "both": A - 1e6 * C},
            None,
            "'both' is collinear with 'a' and 'c'",
        ),
        ({"on": A > 0, "off": A <= 0}, (1, 0, 0), "'off' is collinear with the mean and 'on'"),
        ({"a": A, "flat": np.full(150, 3)}, (0, 1, 1), "'flat' is zero .* once differenced"),
        (np.column_stack([A, A]), (0, 0, 0), "'x2' is collinear with 'x1'"),
    ],
)
def test_collinear_regressors_are_named(exog, order, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.fit(SEASONAL, order, exog=exog)


def test_regressors_of_any_size_and_origin_give_the_same_fit():
    original = tg.fit(SEASONAL + A, (1, 0, 0), exog=A)
    moved = tg.fit(SEASONAL + A, (1, 0, 0), exog=1e-9 * (A + 1e7))
    assert moved.beta * 1e-9 == pytest.approx(original.beta, rel=1e-6)
    assert moved.stderr["x1"] * 1e-9 == pytest.approx(original.stderr["x1"], rel=1e-4)


def test_failure_to_converge_is_a_flag_and_a_warning():
    # The likelihood of a pure sine wave rises without bound towards a unit root.
    with pytest.warns(tg.ConvergenceWarning):
        fit = tg.fit(np.sin(np.arange(200) / 3), (2, 0, 0))
    assert not fit.converged
    assert "did not converge" in fit.summary()
