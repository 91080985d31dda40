"""The weights, moments, likelihood and simulations of a given model."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

import timegrain as tg
from strategies import models, samples
from twins import arima as twin


@given(models())
def test_psi_and_pi_weights_expand_the_polynomials(model):
    ar = np.convolve(twin.ar_polynomial(model), twin.differencing(model))
    ma = twin.ma_polynomial(model)
    assert_allclose(model.psi_weights(30), twin.expand(ma, ar, 30), rtol=1e-9, atol=1e-9)
    assert_allclose(model.pi_weights(30), twin.expand(ar, ma, 30), rtol=1e-9, atol=1e-9)


@given(models(invertible=False))
def test_autocovariances_solve_the_yule_walker_equations(model):
    expected = twin.acovf(model, 25)
    assert_allclose(model.acovf(25), expected, rtol=0, atol=1e-12 * expected[0])


@given(models(max_order=1, invertible=False))
def test_spectrum_transforms_to_the_autocovariances(model):
    density = model.spectrum(np.linspace(0, np.pi, 4097))
    expected = twin.acovf(model, 10)
    assert_allclose(2 * np.pi * np.fft.irfft(density)[:10], expected, atol=1e-9 * expected[0])


@given(samples(models(invertible=False)))
def test_likelihood_and_residuals_match_the_dense_formulas(sample):
    model, x = sample
    innovations, deviations = twin.innovations(model, x)
    lost_to_differencing = [np.nan] * (len(x) - len(innovations))
    assert model.loglike(x) == pytest.approx(twin.loglike(model, x), rel=1e-8)
    assert_allclose(
        model.residuals(x), [*lost_to_differencing, *innovations], atol=1e-7 * deviations[-1]
    )
    assert_allclose(
        model.residuals(x, standardized=True),
        [*lost_to_differencing, *innovations / deviations],
        atol=1e-7,
    )


def test_likelihood_matches_statsmodels_after_the_gains_settle():
    model = tg.Arima([0.5, -0.3], 0, [0.4], sigma2=2, mean=1)
    x = model.simulate(3000, rng=0)
    expected = ARIMA(x, order=(2, 0, 1)).loglike([1, 0.5, -0.3, 0.4, 2])
    assert model.loglike(x) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("ar", [0.999, 1 - 1e-9])
def test_likelihood_keeps_its_digits_near_a_unit_root(ar):
    x = tg.Arima(d=1).simulate(50, rng=0)
    first = stats.norm.logpdf(x[0], scale=((1 - ar) * (1 + ar)) ** -0.5)
    expected = first + stats.norm.logpdf(x[1:] - ar * x[:-1]).sum()
    assert tg.Arima([ar]).loglike(x) == pytest.approx(expected, rel=1e-12)


def test_simulated_series_are_stationary_from_the_first_value():
    model = tg.Arima([0.9], 0, [0.5], sigma2=4, mean=7)
    draws = np.array([model.simulate(4, rng=seed) for seed in range(8000)])
    assert_allclose(draws.mean(axis=0), 7, atol=0.25)
    assert_allclose(np.cov(draws.T), twin.covariance(model, 4), rtol=0.06)


def test_simulated_innovations_are_independent_and_normal():
    x = tg.Arima().simulate(1_000_000, rng=0)
    assert stats.kstest(x, "norm").pvalue > 0.01
    assert np.sum(np.abs(x) > 4) == pytest.approx(2e6 * stats.norm.sf(4), abs=25)
    for power in (1, 2):
        assert abs(np.corrcoef(x[1:] ** power, x[:-1] ** power)[0, 1]) < 0.004


def test_seeds():
    def draw(rng):
        return tg.Arima().simulate(3, rng=rng).tolist()

    generator = np.random.default_rng(5)
    assert draw(1) == draw(1) != draw(2)
    assert draw(None) != draw(None)
    assert draw(generator) == draw(np.random.default_rng(5)) != draw(generator)
