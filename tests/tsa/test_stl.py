"""STL, MSTL and STLForecast beside statsmodels."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import timegrain as tg
from tsa.pairs import both, flags, one_of, quietly, run, same, same_parts, sample, seeds

PARTS = "observed; seasonal; trend; resid; weights"
degrees = st.tuples(*[st.integers(0, 1)] * 3)
jumps = st.tuples(*[one_of(1, 1, 2, 5)] * 3)


def seasonal(seed, n, period, dated=False):
    x = sample(seed, n, 0.8, dated=dated) + 3 * np.sin(np.arange(n) * 2 * np.pi / period) + 20
    return x + 15 * (np.arange(n) % 37 == 11)


@settings(max_examples=60)
@given(
    seeds, st.integers(60, 300), st.integers(2, 13), one_of(5, 7, 35), degrees, jumps, flags, flags
)
def test_stl(seed, n, period, window, degree, jump, robust, dated):
    x = seasonal(seed, n, period, dated)
    models = run("seasonal.STL", x, period, window, None, None, *degree, robust, *jump)
    same(*(model.config for model in models))
    # Many rounds of reweighting can magnify rounding, in both libraries alike.
    same_parts([model.fit(outer_iter=3 if robust else None) for model in models], PARTS, 1e-10)


@pytest.mark.parametrize(("n", "period"), [(348, 12), (10_000, 24), (50, 7), (30, 2)])
@pytest.mark.parametrize("robust", [False, True])
def test_stl_with_its_defaults(n, period, robust):
    pair = [m.fit() for m in run("seasonal.STL", seasonal(1, n, period), period, robust=robust)]
    same_parts(pair, "seasonal; trend", 1e-10)


@settings(max_examples=10)
@given(seeds, one_of((7, 3), (12,), (5, 90, 20)), one_of(None, 0.5, "auto"), flags, flags)
def test_mstl(seed, periods, power, robust, dated):
    x = seasonal(seed, 170, 7, dated)
    options = {"robust": robust, "outer_iter": 2 if robust else 0}
    pair = [
        quietly(model, x, periods=periods, lmbda=power, stl_kwargs=dict(options)).fit()
        for model in both("seasonal.MSTL")
    ]
    same_parts(pair, PARTS, 1e-5 if power == "auto" else 1e-10)


@pytest.mark.parametrize("dated", [False, True])
def test_forecasts_add_the_last_season(dated):
    x = seasonal(0, 83, 4, dated)
    pair = [
        quietly(forecaster(x, model, model_kwargs={"lags": 2}, period=4).fit)
        for forecaster, model in zip(both("api.STLForecast"), both("api.AutoReg"), strict=True)
    ]
    same_parts(
        pair,
        "forecast(9); get_prediction(70, 90).summary_frame(); period; result.trend; "
        "get_prediction(83, 90).predicted_mean; get_prediction(60, 90, 10).predicted_mean",
    )
    assert "STL Configuration" in str(pair[0].summary())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "pass period"),
        ({"period": 1}, "period"),
        ({"period": 4, "seasonal": 8}, "seasonal must be an odd"),
        ({"period": 12, "trend": 11}, "trend must be an odd integer above 12"),
        ({"period": 100}, "less than one season"),
    ],
)
def test_faulty_settings_are_refused(options, cause):
    with pytest.raises(tg.InputError, match=cause):
        both("seasonal.STL")[0](sample(0), **options)
