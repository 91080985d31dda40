"""The model of an aggregated process, against its definition and the published tables."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import timegrain as tg
from sources import PUBLISHED, rows
from strategies import hows, models
from twins import aggregation as twin
from twins import arima

LAGS = 8


def with_roots(*inverse_roots, **arguments):
    """The model whose AR polynomial has the reciprocals of these numbers as its roots."""
    return tg.Arima(-np.poly(inverse_roots)[1:].real, **arguments)


def conjugate_pair(radius, angle):
    return radius * np.exp(1j * angle), radius * np.exp(-1j * angle)


HARD_MODELS = {
    "double root": with_roots(0.8, 0.8),
    "fourfold root": with_roots(0.7, 0.7, 0.7, 0.7, ma=[0.3]),
    "nearly equal roots": with_roots(0.8, 0.8 + 1e-7, 0.8 - 1e-5),
    "nearly opposite roots": with_roots(0.8, -0.8 + 1e-9),
    "double pair": with_roots(*conjugate_pair(0.9, np.pi / 3) * 2),
    "near one": with_roots(0.99999),
    "two near one": with_roots(0.999, 0.998, d=1),
    "near minus one": with_roots(-0.9999),
    "underflowing": with_roots(1e-5, 0.5),
    "hidden period": tg.Arima([0, 0, 0.5]),
    "MA root at one": tg.Arima([0.5], 0, [-1]),
    "MA root at minus one": tg.Arima(ma=[1]),
    "double MA root at one": tg.Arima(ma=[-2, 1]),
    "overdifferenced": tg.Arima(d=1, ma=[-1]),
    "MA pair on the circle": tg.Arima([0.3], 0, [1, 1]),
    "cancelling": tg.Arima([0.6], 0, [-0.6]),
    "airline": tg.Arima(d=1, ma=[-0.4], seasonal_d=1, seasonal_ma=[-0.6], period=12),
    "seasonal AR": tg.Arima([0.9], seasonal_ar=[0.9**12], period=12),
}


def assert_matches_definition(model, span, how):
    expected = twin.acovf(model, span, how, LAGS)
    assert_allclose(
        model.aggregate(span, how).acovf(LAGS), expected, rtol=0, atol=1e-9 * expected[0]
    )


@given(models(invertible=False), st.integers(1, 13), hows)
def test_autocovariances_and_mean_match_the_definition(model, span, how):
    assert_matches_definition(model, span, how)
    weights, divisor = twin.fine_weights(model, span, how)
    assert model.aggregate(span, how).mean == pytest.approx(model.mean * weights.sum() / divisor)


@pytest.mark.parametrize("how", ["sum", "last"])
@pytest.mark.parametrize("name", HARD_MODELS)
def test_hard_models_match_the_definition(name, how):
    for span in (2, 3, 6, 12, 100):
        assert_matches_definition(HARD_MODELS[name], span, how)


@pytest.mark.parametrize("name", ["double root", "near one", "underflowing", "overdifferenced"])
def test_a_span_of_ten_thousand_matches_the_definition(name):
    assert_matches_definition(HARD_MODELS[name], 10_000, "mean")


@given(models(max_order=2), st.integers(1, 6), st.integers(1, 6), hows)
def test_aggregating_twice_equals_aggregating_once(model, first, second, how):
    twice = model.aggregate(first, how).aggregate(second, how)
    once = model.aggregate(first * second, how)
    assert_allclose(arima.differencing(twice), arima.differencing(once))
    assert_allclose(twice.acovf(LAGS), once.acovf(LAGS), rtol=0, atol=1e-9 * once.acovf(1)[0])
    assert twice.mean == pytest.approx(once.mean)


@given(models(invertible=False), st.integers(2, 8), hows)
def test_the_moving_average_is_invertible(model, span, how):
    assert np.abs(np.roots([1, *model.aggregate(span, how).ma])).max(initial=0) < 1 + 1e-6


@given(models(), st.integers(2, 8), hows)
def test_link_weights_are_the_response_of_the_filtered_aggregate(model, span, how):
    weights, divisor = twin.fine_weights(model, span, how)
    coarse_ar = arima.ar_polynomial(model.aggregate(span, how))
    numerator = np.convolve(arima.lag_polynomial(coarse_ar[1:], 1, span), weights / divisor)
    numerator = np.convolve(numerator, arima.ma_polynomial(model))
    expected = arima.expand(numerator, arima.ar_polynomial(model), len(numerator))
    link_weights = model.link_weights(span, how)
    padded = np.pad(link_weights, (0, len(expected) - len(link_weights)))
    assert_allclose(padded, expected, rtol=1e-7, atol=1e-7)


def test_hidden_periodicity_lowers_the_order():
    model = tg.Arima([0, 0, 0.5]).aggregate(3)
    assert model.ar == pytest.approx([0.5])
    assert model.ma == ()
    assert model.sigma2 == pytest.approx(3)


@pytest.mark.parametrize(
    ("span", "d", "seasonal_order"),
    [(3, 1, (0, 1, 0, 4)), (5, 1, (0, 1, 0, 12)), (8, 1, (0, 1, 0, 3)), (12, 2, (0, 0, 0, 0))],
)
def test_the_period_is_divided_by_what_it_shares_with_the_span(span, d, seasonal_order):
    model = HARD_MODELS["airline"].aggregate(span)
    assert model.d == d
    assert model.seasonal_order == seasonal_order


def assert_matches_row(model, row, table):
    expected = [*row["agg_ar"], *row["agg_ma"], row["agg_sigma2"]]
    tolerance = PUBLISHED[table]["tolerance"]
    assert_allclose([*model.ar, *model.ma, model.sigma2], expected, rtol=0, atol=tolerance)


@rows("aggregation")
def test_published_models(row):
    model = tg.Arima(row["ar"], 0, row["ma"]).aggregate(row["span"])
    assert_matches_row(model, row, "aggregation")


@rows("aggregation_corrected")
def test_corrected_models(row):
    model = tg.Arima(row["ar"], row["d"], row["ma"], sigma2=row["sigma2"]).aggregate(row["span"])
    assert_matches_row(model, row, "aggregation_corrected")


def test_aggregated_data_have_white_residuals_of_unit_size():
    model = tg.Arima([0.8], 1, [0.3], sigma2=2, mean=0.1)
    totals = tg.aggregate(model.simulate(60_000, rng=0), 3)
    residuals = model.residuals(totals, span=3, standardized=True)[1:]
    assert (residuals.mean(), residuals.std()) == pytest.approx((0, 1), abs=0.02)
    assert not tg.white_noise_test(residuals).reject
