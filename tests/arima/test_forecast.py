"""Forecasts, smoothing and updates of a fit."""

import pickle
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.sarimax import SARIMAX

import timegrain as tg
from strategies import models, uneven_samples

AIRLINE = tg.Arima(d=1, ma=[-0.4], seasonal_d=1, seasonal_ma=[-0.6], period=12)


def fit_like(model, x, **options):
    return tg.fit(x, model.order, seasonal_order=model.seasonal_order, **options)


def peer_at_same_params(fit, x, exog):
    """statsmodels' smoother, run at the parameters of our fit."""
    model = fit.model
    options = {"order": fit.order, "seasonal_order": fit.seasonal_order, "use_exact_diffuse": True}
    params = [*fit.beta, *model.ar, *model.ma, *model.seasonal_ar, *model.seasonal_ma, model.sigma2]
    with warnings.catch_warnings(action="ignore"):
        return SARIMAX(x, exog, **options).smooth(params, cov_type="approx")


@pytest.mark.parametrize("gaps", [[], [30, 31, 77, 149]])
@pytest.mark.parametrize(
    "model",
    [
        tg.Arima([0.6, -0.3], 0, [0.5]),
        tg.Arima([0.5], 1, [0.4], sigma2=3),
        AIRLINE,
        tg.Arima([0.5], 0, [0.3], seasonal_ar=[0.6], period=4),
    ],
    ids=str,
)
def test_forecasts_smoothing_and_standard_errors_match_statsmodels(model, gaps):
    exog = np.random.default_rng(0).normal(size=(165, 2))
    x = model.simulate(150, rng=1) + exog[:150] @ [2, -1]
    x[gaps] = np.nan
    fit = fit_like(model, x, exog=exog[:150], mean=False)
    peer = peer_at_same_params(fit, x, exog[:150])
    forecast = fit.forecast(15, exog=exog[150:], alpha=0.2)
    expected = peer.get_forecast(15, exog=exog[150:])
    assert_allclose(forecast.mean, expected.predicted_mean, rtol=1e-7, atol=1e-7)
    assert_allclose(forecast.stderr, expected.se_mean, rtol=1e-7)
    assert_allclose(
        np.column_stack([forecast.lower, forecast.upper]), expected.conf_int(alpha=0.2), atol=1e-6
    )
    assert_allclose(fit.smooth().mean, peer.smoother_results.smoothed_forecasts[0], atol=1e-6)
    # statsmodels lists the two regressors first.
    assert_allclose(np.roll(list(fit.stderr.values())[:-1], 2), peer.bse[:-1], rtol=2e-3)
    assert fit.stderr["sigma2"] == pytest.approx(peer.bse[-1], rel=2e-3)


def test_a_random_walks_total_has_its_exact_variance():
    fit = tg.fit(tg.Arima(d=1, mean=2).simulate(60, rng=0), (0, 1, 0), mean=True)
    total = fit.forecast(1, span=12)
    assert total.mean[0] == pytest.approx(fit.forecast(12).mean.sum())
    assert total.stderr[0] ** 2 == pytest.approx(fit.model.sigma2 * np.sum(np.arange(1, 13) ** 2))
    assert fit.forecast(1, span=12, how="mean").stderr == pytest.approx(total.stderr / 12)


@pytest.mark.parametrize("model", [tg.Arima([0.7], 0, [0.3], mean=5), AIRLINE], ids=str)
def test_intervals_cover(model):
    covered = []
    for seed in range(600):
        x = model.simulate(212, rng=seed)
        forecast = fit_like(model, x[:200]).forecast(12)
        covered.append((forecast.lower < x[200:]) & (x[200:] < forecast.upper))
    assert 0.93 <= np.mean(covered) <= 0.97


@settings(max_examples=30)
@pytest.mark.filterwarnings("ignore::timegrain.IdentificationWarning")
@given(uneven_samples(models(max_order=1, max_d=1), longest_span=2), st.integers(1, 4))
def test_updates_equal_filtering_the_whole_series(sample, size):
    truth, x, spans, how = sample
    fit = fit_like(truth, x[:-5], span=spans[:-5], how=how, mean=True)
    whole = fit.update(x[-5:], span=spans[-5:])
    compact = fit.compact()
    for start in range(len(x) - 5, len(x), size):
        part = np.s_[start : start + size]
        compact = pickle.loads(pickle.dumps(compact.update(x[part], span=spans[part])))
    # The residual of a zero after the end is minus the forecast.
    expected = fit.model.residuals([*x, 0], span=[*spans, 1], how=how)
    for updated in (whole, compact):
        assert updated.params == fit.params
        assert_allclose(list(updated.stderr.values()), list(fit.stderr.values()))
        assert updated.loglike == pytest.approx(fit.model.loglike(x, span=spans, how=how), rel=1e-7)
        assert updated.nobs == np.isfinite(expected[:-1]).sum()
        assert_allclose(updated.forecast(1, span=1).mean, -expected[-1], rtol=1e-6, atol=1e-6)
    assert_allclose(whole.residuals, expected[:-1], atol=1e-6 * np.nanstd(x))


def test_updates_take_regressors_by_name():
    a, b = np.random.default_rng(0).normal(size=(2, 80))
    x = 3 * a - b + 0.01 * tg.Arima().simulate(80, rng=0)
    fit = tg.fit(x[:78], (1, 0, 0), exog={"a": a[:78], "b": b[:78]})
    updated = fit.update(x[78], exog={"b": b[78:79], "a": a[78:79]})
    assert updated.forecast(1, exog=[[a[79], b[79]]]).mean[0] == pytest.approx(x[79], abs=0.04)
    assert fit.nobs == 78


def test_a_compacted_fit_is_small_whatever_the_length():
    fit = tg.fit(tg.Arima([0.7], 0, [0.4]).simulate(100_000, rng=0), (1, 0, 1))
    assert len(pickle.dumps(fit.compact())) < 2000
    assert fit.compact().forecast(3).to_dict() == fit.forecast(3).to_dict()


def test_a_short_trend_gets_a_drift_and_not_a_second_difference():
    fits = [tg.fit(tg.Arima(d=1, mean=2).simulate(25, rng=seed)) for seed in range(30)]
    assert all(fit.order[1] == 1 for fit in fits)
    slopes = [np.diff(fit.forecast(20).mean)[-1] for fit in fits]
    np.testing.assert_allclose(slopes, 2, atol=0.7)


def test_a_slope_that_wanders_still_gets_a_second_difference():
    fits = [tg.fit(tg.Arima(d=2).simulate(400, rng=seed)) for seed in range(30)]
    assert np.mean([fit.order[1] == 2 for fit in fits]) >= 0.8
