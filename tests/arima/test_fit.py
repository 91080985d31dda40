"""Maximum likelihood fits and the selection of orders."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from statsmodels.tsa.arima.model import ARIMA

import timegrain as tg
from sources import external, fish
from strategies import models, samples
from twins import arima as twin


def peer_fit(x, order):
    """statsmodels' fit of the differenced series, with a mean."""
    p, d, q = order
    with warnings.catch_warnings(action="ignore"):
        return ARIMA(np.diff(x, d), order=(p, 0, q), trend="c").fit()


@given(samples(models(max_order=2, seasonal=False), 40, 90))
def test_the_likelihood_is_the_models_own_and_no_lower_than_the_truths(sample):
    model, x = sample
    fit = tg.fit(x, model.order, mean=True)
    assert fit.loglike == pytest.approx(twin.loglike(fit.model, x), rel=1e-7)
    assert fit.loglike >= model.loglike(x)
    for factor in (0.999, 1.001):
        assert replace(fit.model, sigma2=factor * fit.model.sigma2).loglike(x) < fit.loglike


@pytest.mark.parametrize(
    "model",
    [
        tg.Arima([1.2, -0.5], mean=3),
        tg.Arima([0.7], 0, [0.4]),
        tg.Arima([], 1, [-0.5, 0.2], mean=0.3),
        tg.Arima([0.5, -0.4], 2, [0.6]),
    ],
    ids=str,
)
def test_estimates_and_criteria_match_statsmodels(model):
    x = model.simulate(300, rng=2)
    fit = tg.fit(x, model.order, mean=True)
    peer = peer_fit(x, model.order)
    assert fit.converged
    assert fit.loglike >= peer.llf - 1e-7
    assert_allclose(
        [fit.model.mean, *fit.model.ar, *fit.model.ma, fit.model.sigma2], peer.params, atol=2e-3
    )
    assert_allclose([fit.aic, fit.aicc, fit.bic], [peer.aic, peer.aicc, peer.bic], atol=1e-3)
    assert_allclose(fit.residuals[model.d :], peer.resid, atol=5e-3)


def test_only_an_undifferenced_series_has_a_mean_by_default():
    x = tg.Arima(d=1, mean=1).simulate(100, rng=0)
    assert list(tg.fit(x, (1, 0, 0)).params) == ["ar1", "mean", "sigma2"]
    assert list(tg.fit(x, (0, 1, 1)).params) == ["ma1", "sigma2"]
    assert tg.fit(x, (0, 1, 0), mean=True).params["mean"] == pytest.approx(np.diff(x).mean())


@pytest.mark.parametrize(
    "model",
    [
        tg.Arima(),
        tg.Arima([0.6]),
        tg.Arima([1.2, -0.6]),
        tg.Arima(ma=[0.7]),
        tg.Arima([], 1, [0.6]),
    ],
    ids=str,
)
def test_selection_usually_finds_the_true_order(model):
    orders = [tg.fit(model.simulate(300, rng=seed)).order for seed in range(10)]
    assert orders.count(model.order) >= 7


def test_selection_on_real_series():
    assert tg.fit(fish()).order == (2, 0, 0)
    assert tg.fit(external("us_trade_balance", "balance")).order == (0, 1, 3)
