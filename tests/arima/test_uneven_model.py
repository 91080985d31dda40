"""The time-varying ARMA model of a process that is aggregated over uneven spans."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import timegrain as tg
from strategies import hows, models
from twins import arima, dense


def test_a_sampled_ar1():
    spans = np.array([2, 1, 3, 7, 400])
    uneven = tg.Arima([0.8], sigma2=2).aggregate_uneven(spans, "last")
    assert_allclose(uneven.ar[:, 0], [np.nan, *0.8 ** spans[1:]], atol=1e-15)
    assert_allclose(uneven.sigma2[1:], 2 * (1 - 0.64 ** spans[1:]) / (1 - 0.64))
    assert uneven.ma.shape == (5, 0)


A = 0.7
B = -0.2


@pytest.mark.parametrize(
    ("now", "before", "coefficients", "error_weights"),
    [
        (1, 1, [A, B], [1]),
        (2, 1, [A**2 + B, A * B], [1, A]),
        (1, 2, [A + B / A, -(B**2) / A], [1, -B / A]),
        (2, 2, [A**2 + 2 * B, -(B**2)], [1, A, -B]),
    ],
)
def test_a_sampled_ar2(now, before, coefficients, error_weights):
    uneven = tg.Arima([A, B]).aggregate_uneven([1, before, now], "last")
    assert_allclose(uneven.ar, [[np.nan] * 2, [np.nan] * 2, coefficients])
    assert uneven.sigma2[2] == pytest.approx(np.dot(error_weights, error_weights))


def test_a_singular_system_is_an_error():
    with pytest.raises(tg.InputError, match="observation 2 is singular"):
        tg.Arima([0, 0.5]).aggregate_uneven([1, 2, 1], "last")


def set_lags(matrix, t, coefficients):
    """Write the coefficients of lags 1, 2, ... leftwards from the diagonal in row `t`."""
    matrix[t, :t][::-1][: len(coefficients)] = coefficients[:t]


@given(
    models(max_order=2, max_d=1, seasonal=False),
    st.lists(st.integers(1, 4), min_size=8, max_size=14),
    hows,
)
def test_the_rows_whiten_the_observations(model, spans, how):
    try:
        uneven = model.aggregate_uneven(spans, how)
    except tg.InputError:
        assume(False)
    first = np.isnan(uneven.sigma2).sum()
    n = len(spans)
    ar = np.eye(n)
    ma = np.eye(n)
    for t in range(first, n):
        set_lags(ar, t, -uneven.ar[t])
        set_lags(ma, t, uneven.ma[t])
    filtered = ar[first:] @ dense.observation_matrix(spans, how)
    expected = filtered @ dense.fine_law(model, sum(spans)).covariance @ filtered.T
    ma = ma[first:, first:]
    assert_allclose(ma * uneven.sigma2[first:] @ ma.T, expected, atol=1e-8 * expected.max())


@pytest.mark.parametrize("how", ["sum", "mean", "last", "first"])
@pytest.mark.parametrize(
    "model",
    [
        tg.Arima([1.3, -0.45], 0, [0.4]),
        tg.Arima([0.5], 1),
        tg.Arima([0, 0, 0.5]),
        tg.Arima(ma=[0.5] * 4),
    ],
    ids=str,
)
def test_equal_spans_tend_to_the_aggregated_model(model, how):
    uneven = model.aggregate_uneven([3] * 150, how)
    limit = model.aggregate(3, how)
    ar = -np.convolve(arima.ar_polynomial(limit), arima.differencing(limit))[1:]
    for coefficients, expected in ((uneven.ar[-1], ar), (uneven.ma[-1], limit.ma)):
        assert_allclose(
            coefficients, np.pad(expected, (0, len(coefficients) - len(expected))), atol=1e-9
        )
    assert uneven.sigma2[-1] == pytest.approx(limit.sigma2)
