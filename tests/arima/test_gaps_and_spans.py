"""Likelihoods, fits and forecasts of series with missing values and uneven spans."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import timegrain as tg
from strategies import hows, models, seeds, uneven_samples
from twins import dense


@given(
    uneven_samples(models(invertible=False), longest_span=1) | uneven_samples(models(max_order=2))
)
def test_likelihood_and_residuals_match_the_dense_formulas(sample):
    model, x, spans, how = sample
    loglike, expected = dense.loglike_and_residuals(model, x, spans, how)
    assert model.loglike(x, span=spans, how=how) == pytest.approx(loglike, rel=1e-8)
    residuals = model.residuals(x, span=spans, how=how)
    assert_allclose(residuals, expected, atol=1e-6 * np.nanmax(np.abs(expected)))


@given(models(), st.integers(1, 13), hows, seeds)
@example(tg.Arima(d=2, seasonal_d=1, period=4), 12, "mean", 0)
def test_the_filter_agrees_with_the_aggregated_model(model, span, how, seed):
    x = tg.aggregate(model.simulate(40 * span, rng=seed), span, how)
    # The gap at the end changes nothing, but keeps the series off the fast path.
    filtered_loglike = model.loglike([*x, np.nan], span=span, how=how)
    assert filtered_loglike == pytest.approx(model.aggregate(span, how).loglike(x), rel=1e-8)


def test_a_span_of_zero_carries_no_information():
    model = tg.Arima([0.5], 1, [0.3])
    x = [1.0, 4.0, 2.0, 7.0]
    with_zero = model.loglike([9, 1, 4, 9, 2, 7], span=[0, 2, 3, 0, 1, 2])
    assert with_zero == pytest.approx(model.loglike(x, span=[2, 3, 1, 2]), rel=1e-12)


def test_gaps_keep_their_digits_near_a_unit_root():
    model = tg.Arima([2 * 0.99999, -(0.99999**2)])
    x = tg.Arima(d=2).simulate(50, rng=0)
    assert model.loglike([np.nan, *x]) == pytest.approx(model.loglike(x), rel=1e-10)


def assert_prediction_matches(prediction, means, variances, sample):
    """Only a seasonal difference may leave values open, with an infinite standard error."""
    known = np.isfinite(prediction.stderr)
    assert known.all() or sample.model.seasonal_d
    assert_allclose(prediction.mean[known], means[known], atol=1e-4 * np.nanstd(sample.x))
    assert_allclose(
        prediction.stderr[known] ** 2, variances[known], rtol=1e-4, atol=1e-5 * np.nanvar(sample.x)
    )


@pytest.mark.filterwarnings("ignore::timegrain.IdentificationWarning")
@given(uneven_samples(models(max_order=1, max_d=1)), st.integers(1, 3))
def test_fits_smooth_and_forecast_as_the_dense_formulas_do(sample, span):
    truth, x, spans, how = sample
    fit = tg.fit(
        x, truth.order, seasonal_order=truth.seasonal_order, mean=True, span=spans, how=how
    )
    assert fit.loglike == pytest.approx(fit.model.loglike(x, span=spans, how=how), rel=1e-7)
    assert fit.loglike >= truth.loglike(x, span=spans, how=how)

    mean, covariance = dense.predict(fit.model, x, spans, how, extra=4 * span)
    past = np.s_[: spans.sum()]
    assert_prediction_matches(fit.smooth(), mean[past], np.diag(covariance)[past], sample)

    ahead = np.s_[spans.sum() :]
    future = dense.observation_matrix([span] * 4, how)
    variances = np.diag(future @ covariance[ahead, ahead] @ future.T)
    assert_prediction_matches(fit.forecast(4, span=span), future @ mean[ahead], variances, sample)

    observed = ~np.isnan(x)
    aggregated = tg.aggregate(fit.smooth().mean, spans, how)
    assert_allclose(aggregated[observed], x[observed], atol=1e-8 * np.nanstd(x))


def test_a_season_never_observed_is_left_open():
    x = tg.Arima(seasonal_d=1, period=4).simulate(40, rng=0)
    x[1::4] = np.nan
    fit = tg.fit(x, (0, 0, 0), seasonal_order=(0, 1, 0, 4))
    assert np.isinf(fit.forecast(4).stderr).tolist() == [False, True, False, False]
    assert (np.isinf(fit.smooth().stderr) == np.isnan(x)).all()


def test_a_fine_ar1_is_recovered_from_totals_with_calibrated_standard_errors():
    totals = (tg.aggregate(tg.Arima([0.8]).simulate(1200, rng=seed), 3) for seed in range(300))
    fits = [tg.fit(x, (1, 0, 0), span=3) for x in totals]
    assert np.mean([fit.model.ar[0] for fit in fits]) == pytest.approx(0.8, abs=0.015)
    for name in ("ar1", "mean", "sigma2"):
        deviation = np.std([fit.params[name] for fit in fits])
        assert np.mean([fit.stderr[name] for fit in fits]) == pytest.approx(deviation, rel=0.12)


def test_regressors_are_given_at_the_fine_grain():
    spans = np.tile([28, 31, 30], 40)
    price = tg.Arima([0.9]).simulate(3560, rng=1)
    totals = tg.aggregate(5 + 2 * price + tg.Arima([0.5]).simulate(3560, rng=0), spans)
    fit = tg.fit(totals, (1, 0, 0), span=spans, exog={"price": price})
    assert (fit.model.mean, fit.beta[0]) == pytest.approx((5, 2), abs=0.1)
    assert np.corrcoef(fit.smooth().mean, price)[0, 1] > 0.9


@pytest.mark.parametrize(
    ("model", "span", "cause"),
    [
        (tg.Arima([-0.8]), 2, "signs"),
        (tg.Arima(ma=[0.5]), 2, "equally well"),
        (tg.Arima([0.8], 0, [0.5, 0.3]), 3, "equally well"),
    ],
)
def test_models_that_cannot_be_told_apart_give_a_warning(model, span, cause):
    x = tg.aggregate(model.simulate(300 * span, rng=0), span, "last")
    with pytest.warns(tg.IdentificationWarning, match=cause):
        fit = tg.fit(x, model.order, span=span, how="last")
    if cause == "signs":
        assert fit.model.ar[0] == pytest.approx(0.8, abs=0.06)


def test_monthly_totals_forecast_and_smooth_by_the_calendar():
    days = pd.date_range("2019-01-01", "2023-12-31")
    totals = tg.aggregate(
        pd.Series(tg.Arima([0.9], mean=100).simulate(len(days), rng=0), days), "month"
    )
    fit = tg.fit(totals, (1, 0, 0), span=tg.calendar_spans(totals.index, "day"))
    assert fit.smooth().mean.index.equals(days)
    months = fit.forecast(2).mean
    daily = fit.forecast(60, span=1).mean
    assert str(months.index[1].date()) == "2024-02-01"
    assert str(daily.index[-1].date()) == "2024-02-29"
    assert_allclose(months, tg.aggregate(daily, "month"))
    assert fit.update(3100).forecast(1).mean.iloc[0] == pytest.approx(2900, abs=20)
